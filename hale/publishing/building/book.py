"""The book's sources: its table of contents and its chapters."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from hale.datasets.locations import ROOT, find_root
from hale.errors import InputError, suggest
from hale.inputs.files.text import read_text
from hale.publishing.building.parameters import Parameter, Value, read_parameters

Changes = dict[str, Value]  # the parameters of one chapter that differ from their defaults


@dataclass(frozen=True)
class Chapter:
    """A notebook in jupytext's percent format."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def title(self) -> str:
        return _title(self.path)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        return read_parameters(self.path)

    def changes(self, settings: list[tuple[str, str]], base: Path = Path()) -> Changes:
        """Check each (name, text) of `settings`, and keep those that differ from the default."""
        values: Changes = {}
        for name, text in settings:
            if name not in self.parameters:
                hint = suggest(name, self.parameters)
                raise InputError(f"{self.name} has no parameter {name!r}. {hint}")
            if name in values:
                raise InputError(f"{name} is given twice. Keep one.")
            values[name] = self.parameters[name].parse(text, base)
        return {n: v for n, v in sorted(values.items()) if v != self.parameters[n].default}


@dataclass(frozen=True)
class Book:
    """A folder with ``_config.yml``, ``_toc.yml``, ``book/``, ``notebooks/`` and ``data/``."""

    root: Path = ROOT

    @classmethod
    def find(cls) -> "Book":
        """The copy of the book that the user is working in, or else the one that came with hale."""
        return cls(find_root())

    @property
    def config(self) -> dict[str, Any]:
        return _settings(self.root / "_config.yml")

    @property
    def toc(self) -> dict[str, Any]:
        return _settings(self.root / "_toc.yml")

    @cached_property
    def sources(self) -> dict[str, Path]:
        """Every page in the folder, whether the table of contents lists it or not."""
        paths = sorted([*self.root.glob("book/**/*.md"), *self.root.glob("notebooks/*.py")])
        return {path.relative_to(self.root).with_suffix("").as_posix(): path for path in paths}

    @cached_property
    def pages(self) -> list[str]:
        """Every page of the table of contents, in order, without its suffix."""
        pages = list(listed_in(self.toc))
        for page in pages:
            if page not in self.sources:
                raise InputError(
                    f"{self.root / '_toc.yml'} lists {page}, which is no .md file in book/ and no "
                    f".py file in notebooks/. Leave out the suffix. {suggest(page, self.sources)}"
                )
            if pages.count(page) > 1:
                raise InputError(f"{self.root / '_toc.yml'} lists {page} twice. Keep one.")
        return pages

    @cached_property
    def chapters(self) -> dict[str, Chapter]:
        """The pages that run code, by name."""
        paths = [self.sources[page] for page in self.pages if page.startswith("notebooks/")]
        return {path.stem: Chapter(path) for path in paths}

    @property
    def data_notes(self) -> list[Path]:
        """The READMEs beside the data, which the book's page of sources includes."""
        return sorted((self.root / "data").rglob("README.md"))

    def check_output(self, out: Path) -> None:
        """Refuse an output folder that is the book's own, or lies among its pages or its data."""
        target, root = out.resolve(), self.root.resolve()
        if target == root or any(target.is_relative_to(root / part) for part in ("book", "data")):
            raise InputError(f"{out} holds the book's sources. Use another --out.")

    def title(self, page: str) -> str:
        return _title(self.sources[page])

    def chapter(self, name: str) -> Chapter:
        if name not in self.chapters and f"notebooks/{name}" in self.sources:
            raise InputError(f"Add `- file: notebooks/{name}` to {self.root / '_toc.yml'} first.")
        if name not in self.chapters:
            raise InputError(f"There is no chapter {name!r}. {suggest(name, self.chapters)}")
        return self.chapters[name]


def _title(path: Path) -> str:
    mark = "# # " if path.suffix == ".py" else "# "
    lines = read_text(path).splitlines()
    return next((line[len(mark) :] for line in lines if line.startswith(mark)), path.stem)


def _settings(path: Path) -> dict[str, Any]:
    try:
        settings = yaml.safe_load(read_text(path))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise InputError(
            f"{place}: this is not valid YAML. Check the indents and colons."
        ) from None
    if not isinstance(settings, dict):
        raise InputError(f"{path} must hold lines such as `name: value`.")
    return settings


def listed_in(entry: Any, keys: tuple[str, ...] = ("root", "file")) -> Iterator[str]:
    """The values of `keys` in a table of contents, at any depth."""
    if isinstance(entry, list):
        for item in entry:
            yield from listed_in(item, keys)
    elif isinstance(entry, dict):
        for key, value in entry.items():
            yield from [str(value)] if key in keys else listed_in(value, keys)
