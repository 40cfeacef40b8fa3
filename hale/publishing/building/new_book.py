"""``hale new``: an editable copy of the book."""

import shutil
from importlib.metadata import version
from pathlib import Path

from hale.datasets.locations import SHIPPED
from hale.errors import InputError
from hale.publishing.building.fingerprint import files_in

_SOURCES = ["_config.yml", "_toc.yml", "LICENSE", "book", "data", "notebooks"]
_LEFTOVERS = {"results", "figures", ".ipynb_checkpoints"}  # of chapters run in JupyterLab
_README = """\
# A copy of hale

Made by `hale new` from version {version}. Inside this folder, `hale build`, `run`, `list` and
`sweep` use these chapters, pages and data.

```sh
hale build   # then open _build/html/index.html
```

`book/your_copy.md` says how to change it and add a chapter.
"""


def copy_book(folder: Path) -> None:
    """Copy the sources of the shipped book into `folder`, which must be new or empty."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a new or an empty folder.")
    if folder.exists() and (found := min(folder.iterdir(), default=None)):
        raise InputError(f"{folder} is not empty: it holds {found.name}. Name a new folder.")
    sources = {name: SHIPPED / name for name in _SOURCES if (SHIPPED / name).is_file()}
    for part in _SOURCES:
        for name, path in files_in(SHIPPED / part).items():
            if path.suffix != ".ipynb" and not _LEFTOVERS & set(Path(name).parts):
                sources[f"{part}/{name}"] = path
    for name, source in sources.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)  # not its mode: an installation may be read-only
    readme = _README.format(version=version("hale-compendium"))
    (folder / "README.md").write_text(readme, encoding="utf-8")
    (folder / ".gitignore").write_text("_build/\n.ipynb_checkpoints/\n", encoding="utf-8")
