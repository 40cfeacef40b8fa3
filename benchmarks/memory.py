"""Each chapter's peak memory, in all of its processes together. Needs Linux."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.figure import Invalid, alone, memory
from hale.publishing.building.book import Book
from hale.publishing.building.limits import USUAL
from hale.publishing.building.runner import Run, execute


def peak(chapter):
    """The sum of the peaks of the processes that run `chapter`: papermill's and the kernel's.

    Linux keeps each one's peak, so a short one between two readings still counts.
    """
    peaks = {}
    with TemporaryDirectory() as folder, ThreadPoolExecutor(1) as pool:
        running = pool.submit(execute, Run(chapter, {}, Path(folder, "run")), USUAL)
        while not running.done():
            for process in psutil.Process().children(recursive=True):
                with suppress(OSError):  # it has just ended
                    status = Path(f"/proc/{process.pid}/status").read_text()
                    if found := re.search(r"VmHWM:\s*(\d+) kB", status):
                        peaks[process.pid] = int(found[1]) * 1024
            time.sleep(0.02)
        if error := running.result().error:
            raise error
    if not peaks:
        raise Invalid("A chapter's memory is read from /proc, which only Linux has.")
    return sum(peaks.values())


def measure():
    for chapter in Book.find().chapters.values():
        yield memory(f"Peak of `{chapter.name}`", alone(peak, chapter))
