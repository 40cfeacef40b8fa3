"""What a benchmark reports, and the ways of timing that several share.

A benchmark is a module of this folder whose ``measure()`` yields `Figure`s.
"""

import os
import resource
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from unittest.mock import patch

GIGABYTE = 1e9
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "NUMEXPR_NUM_THREADS": "1"}


class Invalid(Exception):
    """The work failed or gave a wrong answer, so its time means nothing."""


@dataclass(frozen=True)
class Figure:
    """A ratio, the measurements it comes `from_`, and its target if it has one."""

    name: str
    ratio: float
    from_: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self):
        too_high = self.at_most is not None and not self.ratio <= self.at_most
        return too_high or (self.at_least is not None and not self.ratio >= self.at_least)

    @property
    def target(self):
        limits = {"at most": self.at_most, "at least": self.at_least}
        return ", ".join(f"{word} {limit:g}" for word, limit in limits.items() if limit is not None)


def memory(name, peak):
    """The figure for `peak` bytes, against 1 GB."""
    return Figure(f"{name} ÷ 1 GB", peak / GIGABYTE, f"{peak / 1e6:,.0f} MB", at_most=1)


def own_peak():
    """The most bytes that this process has held."""
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def alone(function, *arguments):
    """Call `function` in a new process, on one thread."""
    with patch.dict(os.environ, ONE_THREAD), ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def best_time(work, repeats=5):
    """The least processor time of several runs, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def has_r_package(name):
    """Whether R is installed, with the package to compare against."""
    probe = ["Rscript", "-e", f"library({name})"]
    return shutil.which("Rscript") and not subprocess.run(probe, capture_output=True).returncode


def timed(*command, **environment):
    """The seconds that a user waits for `command`, and its standard output."""
    start = time.perf_counter()
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise Invalid(f"`{' '.join(map(str, command))}` failed:\n{done.stderr[-2000:]}")
    return seconds, done.stdout
