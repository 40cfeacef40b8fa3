"""What a sweep keeps of a run: its tables and its notes."""

import csv
import io
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from hale.errors import BuildError
from hale.publishing.building.runner import NOTES, STDERR, Outcome, Run


def tables(run: Run) -> dict[str, str]:
    """The text of each table, by the name of its file."""
    return {path.name: _table(path) for path in sorted(run.folder.glob("results/*.csv"))}


def kept(run: Run) -> dict[str, bytes]:
    """The files that are worth keeping, by their place in the run's folder."""
    paths = [path for place in (NOTES, STDERR, "results/*.csv") for path in run.folder.glob(place)]
    return {path.relative_to(run.folder).as_posix(): path.read_bytes() for path in paths}


def restore(run: Run, files: dict[str, bytes]) -> None:
    """Make the run's folder hold these `files` alone."""
    shutil.rmtree(run.folder, ignore_errors=True)
    (run.folder / "results").mkdir(parents=True)
    for name, content in files.items():
        if name not in (NOTES, STDERR, f"results/{Path(name).name}"):
            raise BuildError(f"A sweep cannot keep a file called {name}.")
        (run.folder / name).write_bytes(content)


def trimmed(outcome: Outcome) -> Outcome:
    """Drop a run's figures and notebook. It fails after all if its tables cannot be joined."""
    if not outcome.error:
        try:
            tables(outcome.run)
            restore(outcome.run, kept(outcome.run))
        except BuildError as error:
            return replace(outcome, error=error)
    return outcome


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
