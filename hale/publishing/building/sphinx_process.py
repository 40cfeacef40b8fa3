"""Jupyter Book in a process of its own, which does its slow imports while the chapters run."""

import shutil
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from threading import Event

from hale.publishing.building.process import python

_READY = "ready"  # the file that says that the pages are all there
_SLOW = ["myst_nb.sphinx_ext", "sphinx_book_theme", "sphinxcontrib.bibtex", "IPython.lib.lexers"]

Sphinx = Callable[[], tuple[int, str]]  # builds, and gives the status and all that was printed


@contextmanager
def sphinx_in(stage: Path, book: Path) -> Iterator[Sphinx]:
    """Make the empty folder `stage`, and a function that builds what is then put there."""
    shutil.rmtree(stage, ignore_errors=True)
    stage.mkdir(parents=True)
    stop, pool = Event(), ThreadPoolExecutor(1)

    def build() -> tuple[int, str]:
        (stage / _READY).touch()
        return outcome.result()

    try:
        arguments = ["build", ".", "-q", "-W", "--keep-going"]
        outcome = pool.submit(python, __name__, arguments, stage, book, stop.is_set)
        yield build
    finally:
        stop.set()
        pool.shutdown()
        shutil.rmtree(stage, ignore_errors=True)


if __name__ == "__main__":
    from jupyter_book.cli.main import main

    for name in [*_SLOW, "sphinx.application", "sphinx.builders.html", "sphinx.ext.autodoc"]:
        import_module(name)
    while not Path(_READY).exists():
        time.sleep(0.02)
    main()
