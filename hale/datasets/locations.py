"""Which book is in use: a copy that the user is working in, or the one that came with hale."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
# Beside the package in a clone, and inside it in a wheel.
SHIPPED = PACKAGE / "_book" if (PACKAGE / "_book").is_dir() else PACKAGE.parent


def find_root() -> Path:
    """The folder in ``HALE_BOOK``, or the book around the working folder, or the shipped one."""
    if chosen := os.environ.get("HALE_BOOK"):
        return Path(chosen).resolve()
    try:
        return next(filter(_is_book, [Path.cwd(), *Path.cwd().parents]), SHIPPED)
    except OSError:  # the working folder is gone, or may not be read
        return SHIPPED


def _is_book(folder: Path) -> bool:
    """Whether this is a copy of hale, as opposed to any other Jupyter Book."""
    config = folder / "_config.yml"
    return config.is_file() and b"hale.publishing" in config.read_bytes()


ROOT = find_root()
INPUTS = ROOT / "data" / "inputs"


def data_file(name: str) -> Path:
    """The file ``data/NAME`` of the book in use. If a copy lacks it, the package's own."""
    own = ROOT / "data" / name
    return own if own.exists() else SHIPPED / "data" / name
