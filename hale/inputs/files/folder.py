"""A user's folder of inputs: which of its files replace bundled ones, and what to say of it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from hale.errors import InputError

TABLES = (".csv", ".tsv", ".xlsx")


def visible_files(folder: Path) -> list[Path]:
    """The files directly in `folder`, in order of name, without hidden ones."""
    if not folder.is_dir():
        raise InputError(f"inputs: {folder} is not a folder. Check the path.")
    return sorted(path for path in folder.iterdir() if path.is_file() and path.name[0] != ".")


def pick(
    files: Iterable[Path], wanted: Iterable[str], name_of: Callable[[str], str]
) -> dict[str, Path]:
    """The one file for each of the `wanted` names that has one. `name_of` takes a file's stem."""
    names = set(wanted)
    found: dict[str, Path] = {}
    for path in files:
        name = name_of(path.stem) if path.suffix.lower() in TABLES else ""
        if name in found:
            raise InputError(
                f"{path.parent} has both {found[name].name} and {path.name}. Keep one."
            )
        if name in names:
            found[name] = path
    return found


def as_notes(lists: Mapping[str, Sequence[str]]) -> list[str]:
    """A sentence for each titled list that is not empty."""
    return [f"{title}: {', '.join(names)}." for title, names in lists.items() if names]
