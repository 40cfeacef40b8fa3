"""Notice that a file has changed while something was being made from it."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path


class Guard:
    """Watches the files that `listing` gives, from now on. Start it before taking their checksums.

    It goes by the files' times, because a checksum would miss an edit that was undone after a
    chapter had read it.
    """

    def __init__(self, listing: Callable[[], Iterable[Path]]) -> None:
        self._listing = listing
        self._before = self._stamps()

    def changed(self) -> Path | None:
        """A file that has been edited, added or removed."""
        return min((stamp[0] for stamp in self._before ^ self._stamps()), default=None)

    def _stamps(self) -> set[tuple[Path, int, int, int]]:
        stamps = set()
        for path in set(self._listing()):
            with suppress(FileNotFoundError):
                stat = path.stat()
                if not _is_our_log(stat):
                    # A file that is moved away and back keeps its mtime, but not its ctime.
                    stamps.add((path, stat.st_mtime_ns, stat.st_ctime_ns, stat.st_size))
        return stamps


def _is_our_log(stat: os.stat_result) -> bool:
    """As in ``hale run CHAPTER -p inputs . 2> log.txt``."""
    with suppress(OSError):
        return any(os.path.samestat(stat, os.fstat(stream)) for stream in (1, 2))
    return False
