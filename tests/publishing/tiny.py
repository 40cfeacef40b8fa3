"""A book of two tiny chapters, and stand-ins for the kernel and Sphinx, which take seconds."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

from hale.errors import BuildError
from hale.publishing.building import build, fingerprint, runner, sphinx_process
from hale.publishing.building.book import Book
from hale.publishing.building.limits import USUAL
from hale.publishing.sweep.grid import read_grid
from hale.publishing.sweep.whole_grid import sweep

CHAPTER = """# %% [markdown]
# # Chapter NAME

# %% tags=["parameters"]
# A number.
x = 1  # -9 to 9
# A folder.
inputs = ""  # folder
# A file.
survey = ""  # file
# Python to run first.
do = ""  # text

# %%
import os, sys, time
from pathlib import Path
from hale.datasets.locations import INPUTS

exec(do)
if x == 7 and "GATE" in os.environ:
    Path(os.environ["GATE"], str(os.getpid())).touch()
    time.sleep(300)
paths = [*sorted(Path(inputs).iterdir() if inputs else []), *[Path(survey)] * bool(survey)]
seen = " ".join(f"{path.name}:{path.read_text()}" for path in paths)
Path("results").mkdir()
bundled = (INPUTS / "a.csv").read_text()
_ = Path("results/NAME.csv").write_text(f"y,bundled,seen\\n{8 // x},{bundled},{seen}")
"""
FILES = {
    "book/_config.yml": "only_build_toc_files: true\n"
    "execute: {execute_notebooks: 'off', stderr_output: error}\n"
    "sphinx: {extra_extensions: [hale.publishing.extensions]}",
    "book/_toc.yml": "format: jb-book\nroot: book/index\n"
    "chapters: [{file: notebooks/one}, {file: notebooks/two}]",
    "book/book/index.md": "# Front",
    "book/book/unlisted.md": "# Not in the contents",
    **{f"book/notebooks/{name}.py": CHAPTER.replace("NAME", name) for name in ("one", "two")},
    "book/data/inputs/a.csv": "007",
    "my data/b.csv": "NA",
    "survey.csv": "one",
    "shipped/hale/model.py": "",
    "shipped/data/inputs/new.csv": "",
}


class Study:
    """The book, a user's files, and an output folder. Their names look like patterns."""

    def __init__(self, folder):
        self.root = folder / "a {study} [1]"
        self.out, self.gate, self.messages = self.root / "run [2]", folder / "gate", []
        self.gate.mkdir()
        for name, text in FILES.items():
            self.write(name, text)

    @property
    def book(self):
        return Book(self.root / "book")

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")
        return self.root / name

    def build(self, **changes):
        self.messages.clear()
        build.build_book(self.book, changes, self.out, self.messages.append)
        return "\n".join(self.messages)

    def run(self, **changes):
        self.messages.clear()
        book = self.book
        return build.run_chapter(book, book.chapter("one"), changes, self.out, self.messages.append)

    def sweep(self, grid, scheduler=None, limits=USUAL):
        self.messages.clear()
        chapter = self.book.chapter("one")
        points = read_grid(self.write("grid.yml", grid), chapter)
        sweep(self.book, chapter, points, self.out, self.messages.append, scheduler, limits)

    @contextmanager
    def start(self, *arguments):
        """The real command, in a process group of its own as in a terminal."""
        with subprocess.Popen(
            [sys.executable, "-m", "hale", *arguments, "--out", self.out],
            cwd=self.root,
            env=os.environ | {"HALE_BOOK": str(self.book.root), "GATE": str(self.gate)},
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def waiting_kernel(self):
        """The process of a run with x = 7, once it is in the middle of its cell."""
        (sign,) = wait_for(lambda: list(self.gate.iterdir()))
        sign.unlink()
        return psutil.Process(int(sign.name))

    def table(self, name="one.csv"):
        return (self.out / "results" / name).read_text().splitlines()

    def pretend(self, monkeypatch, *, own_package=True):
        """Replace a chapter with its arithmetic and Sphinx with a copy. Lists each x that is run.

        ``meanwhile`` is called in the middle of a run, and ``while_paging`` in that of the pages.
        """
        ran = []
        self.meanwhile = self.while_paging = lambda *_: None

        def execute(run, limits, stopped):
            ran.append(x := run.changes.get("x", 1))
            (run.folder / "results").mkdir(parents=True)
            if not x:
                return runner.Outcome(run, error=BuildError("No."))
            (run.folder / "results" / f"{run.chapter.name}.csv").write_text(f"y\n{8 // x}\n")
            return runner.Outcome(run, error=self.meanwhile(run, stopped))

        def make_html(book, runs, stage, sphinx, **_):
            self.while_paging()
            (stage / "index.html").write_bytes(book.sources["book/index"].read_bytes())
            return stage

        monkeypatch.setattr(runner, "execute", execute)
        monkeypatch.setattr(build, "make_html", make_html)
        monkeypatch.setattr(sphinx_process, "python", lambda *_: None)
        if own_package:
            monkeypatch.setattr(fingerprint, "versions", dict)
            monkeypatch.setattr(fingerprint, "SHIPPED", self.root / "shipped")
            monkeypatch.setattr(fingerprint, "PACKAGE", self.root / "shipped" / "hale")
        return ran


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True
