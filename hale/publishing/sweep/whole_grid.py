"""The course of a sweep: find what has run, run the rest, join it all, and replace the old."""

import shutil
import time
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

from hale.errors import BuildError, InputError
from hale.publishing.building.book import Book, Chapter
from hale.publishing.building.output import Output
from hale.publishing.building.runner import Report
from hale.publishing.sweep.grid import Point
from hale.publishing.sweep.join import RUNS, join
from hale.publishing.sweep.local import run_here
from hale.publishing.sweep.outcome import Outcome, Watch
from hale.publishing.sweep.store import Store


def sweep(
    book: Book,
    chapter: Chapter,
    points: Sequence[Point],
    out: Path,
    report: Report,
    scheduler: str | None = None,
) -> None:
    """Put the joined tables in ``out/results``. If some runs fail, join the others, then raise."""
    if scheduler is not None:
        _check_scheduler(scheduler)
    book.check_output(out)
    output = Output(out, f"hale sweep {chapter.name}")
    with output.held():
        scratch = output.work / "sweep-scratch"
        shutil.rmtree(scratch, ignore_errors=True)  # what a killed sweep left
        scratch.mkdir(exist_ok=True)
        watch = Watch(book, chapter, (point.changes for point in points))
        store = Store(output.work / "sweep" / chapter.name, book, chapter)
        waiting = [point for point in points if not store.get(point.changes)]
        kept = len(points) - len(waiting)
        report(f"{chapter.name}: {len(waiting):,} to run, {kept:,} kept from before")
        try:
            failures = {}
            with closing(_run(book, chapter, waiting, scratch, scheduler, report)) as ending:
                started = time.monotonic()
                for done, (point, outcome) in enumerate(ending, 1):
                    watch.check()
                    if outcome.problem:
                        failures[point] = outcome
                    else:
                        store.put(point.changes, outcome)
                    left = (time.monotonic() - started) / done * (len(waiting) - done)
                    report(f"[{kept + done}/{len(points)}] {point}: {_news(outcome, left)}")
            watch.check()
            if len(failures) < len(points):
                _publish(points, store, failures, output, scratch, report)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    if failures:
        raise _failure(list(failures.values()), len(points), out)


def _check_scheduler(address: str) -> None:
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786.")
    if not find_spec("distributed"):
        raise InputError(
            '--scheduler needs Dask, which is not installed. Run: pip install "dask[distributed]"'
        )


def _run(
    book: Book,
    chapter: Chapter,
    points: Sequence[Point],
    scratch: Path,
    scheduler: str | None,
    report: Report,
) -> Generator[tuple[Point, Outcome]]:
    if scheduler is None or not points:
        return run_here(chapter, points, scratch)
    from hale.publishing.sweep.cluster import run_on_cluster
    from hale.publishing.sweep.parcel import Packer

    return run_on_cluster(scheduler, Packer(book, chapter), points, report)


def _news(outcome: Outcome, seconds_left: float) -> str:
    if outcome.problem:
        return f"failed. {outcome.problem}"
    left = f", about {seconds_left / 60:,.0f} min to go" if seconds_left >= 90 else ""
    return f"ran in {outcome.seconds:.0f} s{left}"


def _publish(
    points: Sequence[Point],
    store: Store,
    failures: Mapping[Point, Outcome],
    output: Output,
    scratch: Path,
    report: Report,
) -> None:
    notes: dict[str, None] = {}

    def outcome_of(point: Point) -> Outcome:
        outcome = failures.get(point) or store.get(point.changes)
        if not outcome:
            raise BuildError(f"The run with {point} has gone missing. Give the command again.")
        notes.update(dict.fromkeys(outcome.notes))
        return outcome

    tables = {f"results/{path.name}": path for path in join(points, outcome_of, scratch, report)}
    for note in [*notes, *output.publish(tables, "")]:
        report(f"Note: {note}")


def _failure(failures: Sequence[Outcome], runs: int, out: Path) -> Exception:
    kind = InputError if all(failure.bad_input for failure in failures) else BuildError
    if len(failures) == runs:
        return kind(f"Every run failed, so nothing in {out / 'results'} was changed.")
    return kind(
        f"{len(failures):,} of {runs:,} runs failed, and the tables in {out / 'results'} lack "
        f"their rows. {RUNS} lists them. The same command tries only those again."
    )
