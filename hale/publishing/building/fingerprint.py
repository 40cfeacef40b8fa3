"""What a run or a page is made from, and the keys that tell whether it must be made again."""

import hashlib
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from hale.datasets.locations import PACKAGE, SHIPPED
from hale.inputs.files.checksum import checksum
from hale.publishing.building.book import Book, Changes, Chapter

LIBRARIES = [
    "hale-compendium",
    "jupyter-book",
    "matplotlib",
    "myst-nb",
    "numpy",
    "pandas",
    "papermill",
    "scipy",
    "seaborn",
    "sphinx",
    "sphinx-book-theme",
    "statsmodels",
]


def files_in(folder: Path) -> dict[str, Path]:
    """Every file below `folder`, by its relative path."""
    paths = sorted(p for p in folder.rglob("*") if p.parent.name != "__pycache__" and p.is_file())
    return {path.relative_to(folder).as_posix(): path for path in paths}


def data_files(root: Path) -> dict[str, Path]:
    """What a chapter could read in the ``data/`` of a book: all but its notes and scripts."""
    files = files_in(root / "data")
    return {name: path for name, path in files.items() if path.suffix not in (".md", ".py")}


def package_files() -> dict[str, Path]:
    """The package and its bundled data, which stand in for any that a copy of the book lacks."""
    code = {
        name: path
        for name, path in files_in(PACKAGE).items()
        if not name.startswith("_book/") and not path.name.startswith(".")
    }
    return code | {f"_book/data/{name}": path for name, path in data_files(SHIPPED).items()}


def shared_files(book: Book) -> dict[str, Path]:
    """What every chapter of `book` depends on."""
    data = {f"data/{name}": path for name, path in data_files(book.root).items()}
    return data | {f"hale/{name}": path for name, path in package_files().items()}


def own_files(chapter: Chapter, changes: Changes) -> dict[str, Path]:
    """What one run also depends on: its source, and the user's files that its parameters name."""
    return {chapter.path.name: chapter.path} | {
        f"{name}/{path.name}": path
        for name, value in changes.items()
        for path in chapter.parameters[name].files(value)
    }


def page_files(book: Book) -> dict[str, Path]:
    """What the pages are made from, besides the runs."""
    settings = [book.root / name for name in ("_config.yml", "_toc.yml")]
    paths = [*settings, *book.data_notes, *files_in(book.root / "book").values()]
    return {path.relative_to(book.root).as_posix(): path for path in paths}


def versions() -> dict[str, str]:
    """Of Python and the main libraries."""
    found = {"Python": sys.version}
    for name in LIBRARIES:
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found


def key_of(
    facts: object, files: Mapping[str, Path] = {}, read: Callable[[Path], str] = checksum
) -> str:
    """Changes with the `facts`, and with the names or contents of the `files`."""
    contents = sorted((name, read(path)) for name, path in files.items())
    return hashlib.sha256(repr([facts, contents]).encode()).hexdigest()[:16]


def run_keys(book: Book, jobs: Iterable[tuple[Chapter, Changes]]) -> list[str]:
    """A key for each chapter with its changes. A file that several depend on is read once."""
    read = cache(checksum)
    shared = key_of(versions(), shared_files(book), read)
    return [
        key_of([shared, sorted(changes.items())], own_files(chapter, changes), read)
        for chapter, changes in jobs
    ]
