"""Run chapters side by side on this machine, each in a process of its own."""

import json
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Event

from hale.errors import BuildError, InputError
from hale.publishing.building.book import Changes, Chapter
from hale.publishing.building.limits import Limits
from hale.publishing.building.process import POLL, cause_of_death, python

Report = Callable[[str], None]
FAILURE = "hale failure: "  # what the worker prints before its account of one, in JSON
NOTES, STDERR = "notes.txt", "stderr.txt"


@dataclass(frozen=True)
class Run:
    """A chapter with its parameters, and the folder that holds the outcome once it has run."""

    chapter: Chapter
    changes: Changes
    folder: Path

    @property
    def notebook(self) -> Path:
        """The executed chapter, in MyST."""
        return self.folder / "notebooks" / f"{self.chapter.name}.ipynb"

    @property
    def exhibits(self) -> list[dict[str, object]]:
        """The tables and figures on the chapter's page, in order."""
        path = self.folder / "exhibits.json"
        shown = json.loads(path.read_text(encoding="utf-8")) if path.exists() else []
        return [{"chapter": self.chapter.name, **exhibit} for exhibit in shown]

    @property
    def notes(self) -> list[str]:
        """What the chapter said about the user's inputs."""
        return self._lines(NOTES)

    @property
    def warnings(self) -> list[str]:
        """What the chapter wrote to standard error, as a note, which stays off its page."""
        lines = self._lines(STDERR)
        more = [f"and {len(lines) - 10:,} more lines, in {self.folder / STDERR}"] * (
            len(lines) > 10
        )
        note = "\n    ".join([f"{self.chapter.name} wrote to standard error:", *lines[:10], *more])
        return [note] if lines else []

    def _lines(self, name: str) -> list[str]:
        path = self.folder / name
        return path.read_text(encoding="utf-8").splitlines() if path.exists() else []


@dataclass(frozen=True)
class Outcome:
    """How a run ended."""

    run: Run
    seconds: float = 0
    error: InputError | BuildError | None = None


def as_note(text: str) -> str:
    """A line for the terminal. A reader's warning has a label of its own."""
    return text if text.startswith("Warning: ") else f"Note: {text}"


def run_here(
    runs: Sequence[Run], limits: Limits, starting: Callable[[Run], None] = lambda _: None
) -> Generator[Outcome | None]:
    """Each run's outcome as it ends, and None while waiting. Closing this stops them all."""
    stop = Event()
    ended: SimpleQueue[Future[Outcome]] = SimpleQueue()

    def attempt(run: Run) -> Outcome:
        starting(run)
        return execute(run, limits, stop.is_set)

    pool = ThreadPoolExecutor(limits.at_once)
    try:
        for run in runs:
            pool.submit(attempt, run).add_done_callback(ended.put)
        left = len(runs)
        while left:
            try:
                future = ended.get(timeout=POLL)
            except Empty:
                yield None
            else:
                left -= 1
                yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()


def execute(run: Run, limits: Limits, stopped: Callable[[], bool] = lambda: False) -> Outcome:
    """Run the chapter in ``run.folder``, which must be new."""
    started = time.monotonic()
    run.folder.mkdir(parents=True)
    source = run.chapter.path.resolve()
    arguments = [str(source), json.dumps(run.changes), str(limits.cell_timeout)]
    worker = "hale.publishing.building.worker"
    status, printed = python(worker, arguments, run.folder, source.parents[1], stopped)
    if not status:
        return Outcome(run, time.monotonic() - started)
    if FAILURE in printed:
        bad_input, message = json.loads(printed.rpartition(FAILURE)[2].partition("\n")[0])
        return Outcome(run, error=(InputError if bad_input else BuildError)(message))
    message = f"{run.chapter.name} stopped before it finished. {cause_of_death(status, printed)}"
    return Outcome(run, error=BuildError(message))
