"""Checksums that tell whether a chapter or the book must be made again."""

import hashlib
import sys
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

from hale.datasets.locations import PACKAGE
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
    "vl-convert-python",
]


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_in(folder: Path) -> dict[str, Path]:
    """Every file below `folder`, by its relative path."""
    paths = sorted(p for p in folder.rglob("*") if p.is_file() and "__pycache__" not in p.parts)
    return {path.relative_to(folder).as_posix(): path for path in paths}


def data_files(book: Book) -> dict[str, Path]:
    """What a chapter could read in ``data/``: all but its notes and scripts."""
    files = files_in(book.root / "data")
    return {name: path for name, path in files.items() if path.suffix not in (".md", ".py")}


def chapter_key(book: Book, chapter: Chapter, changes: Changes) -> str:
    """Changes with the chapter's source, its parameters, the code, or any data it could read."""
    files = [chapter.path, *data_files(book).values()]
    for name, value in changes.items():
        files += chapter.parameters[name].files(value)
    return _key([_code(), sorted(changes.items())], files)


def site_key(book: Book, chapter_keys: Iterable[str]) -> str:
    """Changes with any chapter, page or setting of the book."""
    settings = [book.root / name for name in ("_config.yml", "_toc.yml")]
    pages = files_in(book.root / "book").values()
    return _key([_code(), *chapter_keys], [*settings, *book.data_notes, *pages])


def code_checksum() -> str:
    """Of the package's own source."""
    sources = sorted(
        p for p in PACKAGE.rglob("*.py") if "_book" not in p.relative_to(PACKAGE).parts
    )
    return _key([], sources)


@cache
def _code() -> str:
    return _key([sys.version, *map(version, LIBRARIES), code_checksum()], [])


def _key(facts: list[object], files: Iterable[Path]) -> str:
    contents = [(path.name, checksum(path)) for path in files]
    return hashlib.sha256(repr([facts, contents]).encode()).hexdigest()[:16]
