"""The finished runs in an output folder, for ``hale run``, ``hale build`` and ``hale sweep``."""

import shutil
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from uuid import uuid4

from hale.errors import BuildError
from hale.publishing.building.book import Book, Changes, Chapter
from hale.publishing.building.fingerprint import (
    files_in,
    key_of,
    own_files,
    run_keys,
    shared_files,
)
from hale.publishing.building.guard import Guard
from hale.publishing.building.runner import Outcome, Run

# Makes each run's folder, here or on a cluster, and gives the outcomes as the runs end. While it
# waits it gives None now and then. Closing it stops the runs that are under way.
Engine = Callable[[Sequence[Run]], Generator[Outcome | None]]
_SEAL = "seal"
_SECONDS_BETWEEN_CHECKS = 1


class Cache:
    """A folder for each of the `jobs`, named for the key of everything that it is made from.

    The keys are taken now, so a run is kept only if none of those files has changed since. A new
    run replaces its chapter's last one, or with `every_setting` the last with the same parameters.
    """

    def __init__(
        self,
        folder: Path,
        book: Book,
        jobs: Sequence[tuple[Chapter, Changes]],
        *,
        every_setting: bool = False,
    ) -> None:
        self._drafts = folder / ".drafts"
        settings = {(chapter, *pair) for chapter, changes in jobs for pair in changes.items()}
        chapters = {chapter for chapter, _ in jobs}

        def sources() -> Iterator[Path]:
            yield from shared_files(book).values()
            yield from (chapter.path for chapter in chapters)
            for chapter, name, value in settings:
                yield from own_files(chapter, {name: value}).values()

        self._guard = Guard(sources)
        self.runs = []
        for (chapter, changes), key in zip(jobs, run_keys(book, jobs), strict=True):
            slot = f"{chapter.name}-{key_of(changes)}" if every_setting else chapter.name
            self.runs.append(Run(chapter, changes, folder / slot / key))
        self.waiting = [run for run in self.runs if not _is_whole(run.folder)]

    def fill(self, engine: Engine) -> Generator[Outcome]:
        """Have `engine` make the waiting runs, keep the good ones, and give each one's outcome."""
        if not self.waiting:
            return
        shutil.rmtree(self._drafts, ignore_errors=True)  # what a killed command left
        runs = {self._drafts / uuid4().hex[:16]: run for run in self.waiting}
        drafts = [replace(run, folder=folder) for folder, run in runs.items()]
        try:
            with closing(engine(drafts)) as ending:
                checked = time.monotonic()
                for outcome in ending:
                    if outcome or time.monotonic() - checked > _SECONDS_BETWEEN_CHECKS:
                        self.check()
                        checked = time.monotonic()
                    if outcome:
                        draft = outcome.run.folder
                        if not outcome.error:
                            _keep(draft, runs[draft].folder)
                        shutil.rmtree(draft, ignore_errors=True)
                        yield replace(outcome, run=runs[draft])
        finally:
            shutil.rmtree(self._drafts, ignore_errors=True)

    def check(self) -> None:
        """Raise if the keys no longer describe the files."""
        if path := self._guard.changed():
            raise BuildError(
                f"{path} changed while hale was running, so it has stopped. Give the command "
                "again, and leave the file as it is until the end."
            )


def _keep(draft: Path, folder: Path) -> None:
    seal = _contents(draft)
    (draft / _SEAL).write_text(seal, encoding="utf-8")
    shutil.rmtree(folder.parent, ignore_errors=True)
    folder.parent.mkdir(exist_ok=True)
    draft.rename(folder)


def _is_whole(folder: Path) -> bool:
    """Whether the run is there, and as it was when it ended. A power cut can cut files short."""
    seal = folder / _SEAL
    return seal.is_file() and seal.read_bytes() == _contents(folder).encode()


def _contents(folder: Path) -> str:
    files = {n: p for n, p in files_in(folder).items() if n != _SEAL and p.name[0] != "."}
    return key_of("", files)
