"""One run of a sweep, wherever it happens, and what is kept of it: its tables and its notes."""

import csv
import io
import json
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from hale.datasets.locations import PACKAGE
from hale.errors import BuildError, InputError
from hale.publishing.building.book import Book, Changes, Chapter
from hale.publishing.building.fingerprint import data_files
from hale.publishing.building.runner import Run, execute


@dataclass(frozen=True)
class Outcome:
    """A finished run's tables, as the text of their files, or the `problem` that stopped it."""

    tables: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    seconds: float = 0
    problem: str = ""
    bad_input: bool = False

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Outcome":
        return cls(**json.loads(text))


def attempt(chapter: Chapter, changes: Changes, scratch: Path) -> Outcome:
    """Run the chapter in the folder `scratch`, which is removed afterwards."""
    run = Run(chapter, changes, scratch / "run")
    try:
        seconds = execute(run, lambda _: None)
        paths = sorted((run.folder / "results").glob("*.csv"))
        return Outcome({path.name: _table(path) for path in paths}, run.notes, seconds)
    except (InputError, BuildError) as error:
        return Outcome(problem=str(error), bad_input=isinstance(error, InputError))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def rows(text: str) -> Iterator[list[str]]:
    """The header and rows of a table. Cells stay text, so that NA and 007 come through."""
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    return filter(None, csv.reader(io.StringIO(text, newline=""), strict=True))


def _table(path: Path) -> str:
    try:
        text = path.read_bytes().decode("utf-8-sig")
        if len({len(row) for row in rows(text)}) <= 1:
            return text
    except (UnicodeDecodeError, csv.Error):
        pass
    raise BuildError(
        f"results/{path.name} cannot be joined: it is not UTF-8 CSV with rows of one length. "
        "Write it with page.save."
    )


class Watch:
    """Notices a change, from now on, in any file that a run depends on.

    A run is filed under the contents that those files had when the sweep began, so one that ends
    after a change cannot be trusted, even if the change was undone.
    """

    def __init__(self, book: Book, chapter: Chapter, settings: Iterable[Changes]) -> None:
        self._book, self._chapter = book, chapter
        self._values = {pair for changes in settings for pair in changes.items()}
        self._before = self._stamps()

    def check(self) -> None:
        if changed := self._before ^ self._stamps():
            raise BuildError(
                f"{min(changed)[0]} changed while the sweep was running, so it has stopped. "
                "Give the command again."
            )

    def _stamps(self) -> set[tuple[Path, int, int]]:
        paths = [self._chapter.path, *PACKAGE.rglob("*.py"), *data_files(self._book).values()]
        for name, value in self._values:
            paths += self._chapter.parameters[name].files(value)
        stats = {path: path.stat() for path in paths if path.exists()}
        return {(path, stat.st_mtime_ns, stat.st_size) for path, stat in stats.items()}
