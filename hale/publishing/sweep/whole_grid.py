"""The course of a sweep: find what has run, run the rest, join it all, and replace the old."""

import shutil
import time
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

from hale.errors import BuildError, InputError
from hale.publishing.building.book import Book, Chapter
from hale.publishing.building.cache import Cache
from hale.publishing.building.limits import USUAL, Limits
from hale.publishing.building.output import Output
from hale.publishing.building.runner import Outcome, Report, Run, as_note, run_here
from hale.publishing.sweep.grid import Point
from hale.publishing.sweep.join import RUNS, Entry, join
from hale.publishing.sweep.tables import tables, trimmed


def sweep(
    book: Book,
    chapter: Chapter,
    points: Sequence[Point],
    out: Path,
    report: Report,
    scheduler: str | None = None,
    limits: Limits = USUAL,
) -> None:
    """Put the joined tables in ``out/results``. If some runs fail, join the others, then raise."""
    if scheduler is not None:
        _check_scheduler(scheduler, limits)
    book.check_output(out)

    def engine(runs: Sequence[Run]) -> Generator[Outcome | None]:
        if scheduler is None:
            ending = run_here(runs, limits)
        else:
            from hale.publishing.sweep.cluster import run_on_cluster
            from hale.publishing.sweep.parcel import Packer

            ending = run_on_cluster(scheduler, Packer(book, chapter, limits), runs, report)
        with closing(ending):
            yield from (outcome and trimmed(outcome) for outcome in ending)

    output = Output(out, f"hale sweep {chapter.name}")
    with output.held():
        jobs = [(chapter, point.changes) for point in points]
        cache = Cache(output.work / "runs", book, jobs, every_setting=True)
        runs = dict(zip(points, cache.runs, strict=True))
        point_of = {run.folder: point for point, run in runs.items()}
        waiting, kept = len(cache.waiting), len(points) - len(cache.waiting)
        report(f"{chapter.name}: {waiting:,} to run, {kept:,} kept from before")
        failures: dict[Point, Exception] = {}
        with closing(cache.fill(engine)) as ending:
            started = time.monotonic()
            for done, outcome in enumerate(ending, 1):
                point = point_of[outcome.run.folder]
                if outcome.error:
                    failures[point] = outcome.error
                left = (time.monotonic() - started) / done * (waiting - done)
                report(f"[{kept + done}/{len(points)}] {point}: {_news(outcome, left)}")
        if len(failures) < len(points):
            _publish(runs, failures, output, report)
    if failures:
        raise _failure(list(failures.values()), len(points), out)


def _check_scheduler(address: str, limits: Limits) -> None:
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786.")
    if limits.jobs:
        raise InputError("--jobs is for this machine. On a cluster, set each worker's --nthreads.")
    if not find_spec("distributed"):
        raise InputError(
            '--scheduler needs Dask, which is not installed. Run: pip install "dask[distributed]"'
        )


def _news(outcome: Outcome, seconds_left: float) -> str:
    if outcome.error:
        return f"failed. {outcome.error}"
    left = f", about {seconds_left / 60:,.0f} min to go" if seconds_left >= 90 else ""
    return f"ran in {outcome.seconds:.0f} s{left}"


def _publish(
    runs: Mapping[Point, Run], failures: Mapping[Point, Exception], output: Output, report: Report
) -> None:
    notes: dict[str, None] = {}

    def entry(point: Point) -> Entry:
        if point in failures:
            return Entry({}, str(failures[point]), failed=True)
        run = runs[point]
        if not run.folder.is_dir():
            raise BuildError(f"The run with {point} has gone missing. Give the command again.")
        notes.update(dict.fromkeys([*run.notes, *run.warnings]))
        return Entry(tables(run), " ".join(run.notes))

    stage = output.work / "stage"
    stage.mkdir(exist_ok=True)
    try:
        joined = {f"results/{path.name}": path for path in join(list(runs), entry, stage, report)}
        for note in [*notes, *output.publish(joined, "")]:
            report(as_note(note))
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _failure(errors: Sequence[Exception], runs: int, out: Path) -> Exception:
    kind = InputError if all(isinstance(error, InputError) for error in errors) else BuildError
    if len(errors) == runs:
        return kind(f"Every run failed, so nothing in {out / 'results'} was changed.")
    return kind(
        f"{len(errors):,} of {runs:,} runs failed, and the tables in {out / 'results'} lack "
        f"their rows. {RUNS} lists them. The same command tries only those again."
    )
