"""Child processes that ignore the user's start-up settings, and never outlive their parent.

``python -m hale.publishing.building.process MODULE ARGUMENT...`` runs MODULE until it ends, or
until the process in ``HALE_PARENT`` does.
"""

import gc
import os
import re
import runpy
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from threading import Thread

import psutil

from hale.errors import LESS_MEMORY, shortage

POLL = 0.25  # seconds
_SET = {
    "OMP_NUM_THREADS": "1",  # chapters already run side by side
    "OPENBLAS_NUM_THREADS": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "MATPLOTLIBRC": str(Path(__file__).with_name("matplotlibrc")),
    "DOCUTILSCONFIG": "",
    "PYTHONIOENCODING": "utf-8",  # on Windows a pipe would get the local code page
}
_UNSET = {"PYTHONDEVMODE", "PYTHONINSPECT", "PYTHONOPTIMIZE", "PYTHONVERBOSE", "PYTHONWARNINGS"}


def python(
    module: str,
    arguments: list[str],
    folder: Path,
    book: Path,
    stopped: Callable[[], bool] = lambda: False,
) -> tuple[int, str]:
    """Run `module` in `folder`, on the data of `book`. Returns its status and all that it printed.

    Raises `CancelledError` once `stopped` is true. However it ends, so does what it started.
    """
    inherited = {name: value for name, value in os.environ.items() if name not in _UNSET}
    child = subprocess.Popen(
        [sys.executable, "-m", "hale.publishing.building.process", module, *arguments],
        cwd=folder,
        env=inherited | _SET | {"HALE_BOOK": str(book.resolve()), "HALE_PARENT": str(os.getpid())},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    family: set[psutil.Process] = set()  # noted on the way, as a dead child has no children
    try:
        while child.poll() is None:
            family |= _descendants(child.pid)
            if stopped():
                raise CancelledError
            with suppress(subprocess.TimeoutExpired):
                printed = child.communicate(timeout=POLL)[0]
                return child.returncode, without_colours(printed)
    finally:
        if child.poll() is None:
            family |= _descendants(child.pid)
            child.kill()
        _kill(family)
        child.wait()
    printed = child.communicate()[0]
    return child.returncode, without_colours(printed)


def without_colours(text: str) -> str:
    return re.sub(r"\x1b\[[\d;]*m", "", text)


def cause_of_death(status: int, printed: str) -> str:
    """Why a process ended without a report of its own."""
    if advice := shortage(printed):
        return advice
    if status >= 0:
        return (printed.strip().splitlines() or [f"It exited with the status {status}."])[-1]
    name = next((known.name for known in signal.Signals if known == -status), -status)
    if name != "SIGKILL":
        return f"It was ended by the signal {name}."
    return f"It was killed, perhaps by the system for lack of memory. {LESS_MEMORY}"


def is_orphan() -> bool:
    """Whether the process that wanted this one has gone."""
    parent = int(os.environ["HALE_PARENT"])
    if os.name == "nt":  # where a virtual environment puts a launcher between the two
        return not psutil.pid_exists(parent)
    return os.getppid() != parent


def _descendants(pid: int) -> set[psutil.Process]:
    with suppress(psutil.Error):
        return set(psutil.Process(pid).children(recursive=True))
    return set()


def _kill(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def _follow_parent() -> None:
    while not is_orphan():
        time.sleep(POLL)
    _kill(_descendants(os.getpid()))
    os._exit(1)


if __name__ == "__main__":
    Thread(target=_follow_parent, daemon=True).start()
    gc.set_threshold(100_000)  # imports and pages make many objects, and little garbage
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
