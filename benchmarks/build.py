"""A cold build against the same book with only its chapters' imports, and against no change."""

import ast
import re
import shutil
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import jupytext

from benchmarks.figure import Figure, timed
from hale.publishing.building.book import Book

REPEATS = 5
# What the other pages take from the chapters' results, which the cut-down book does not have.
QUOTED = re.compile(r"```\{(glue:any|scorecard)\}.*?```|\{glue:text\}`[^`]*`", re.S)


def imports_only(chapter):
    """The chapter's title, an empty cell of parameters, and every import that it makes.

    The labels that other pages link to stay too, because a broken link fails a build.
    """
    source = chapter.path.read_text(encoding="utf-8")
    labels = re.findall(r"^# \([\w:.-]+\)=$", source, re.M)
    kinds = ast.Import | ast.ImportFrom
    imports = [ast.unparse(node) for node in ast.walk(ast.parse(source)) if isinstance(node, kinds)]
    imports += sorted(set(re.findall(r"\bhale\.[\w.]+(?=\()", source)))  # imported on first use
    cells = ["# %% [markdown]", *labels, f"# # {chapter.title}", '\n# %% tags=["parameters"]']
    return "\n".join([*cells, "\n# %%", *imports, ""])


def cut_down(book, root):
    """Copy `book` to `root`, with each chapter cut down to its imports."""
    for folder in ("book", "data", "notebooks"):
        shutil.copytree(book.root / folder, root / folder)
    for path in book.root.iterdir():
        if path.is_file():
            shutil.copy(path, root)
    for chapter in Book(root).chapters.values():
        chapter.path.write_text(imports_only(chapter), encoding="utf-8")
    for page in (root / "book").glob("*.md"):
        page.write_text(QUOTED.sub("", page.read_text(encoding="utf-8")), encoding="utf-8")


def build(root, out):
    return timed(sys.executable, "-m", "hale", "build", "--out", out, HALE_BOOK=str(root))[0]


def one_chapter(book, folder):
    """``hale run`` against papermill on the same notebook, in turns."""
    notebook = jupytext.read(book.chapters["sullivan"].path)
    notebook.metadata["kernelspec"] = {"name": "python3", "language": "python", "display_name": ""}
    jupytext.write(notebook, folder / "alone.ipynb")
    alone = ["-m", "papermill", folder / "alone.ipynb", folder / "done.ipynb", "--cwd", folder]
    runs = (["-m", "hale", "run", "sullivan", "--out", folder / f"run{n}"] for n in range(REPEATS))
    times = [[timed(sys.executable, *command)[0] for command in (run, alone)] for run in runs]
    ours, bare = map(median, zip(*times, strict=True))
    name = "`hale run sullivan` ÷ its notebook alone"
    yield Figure(name, ours / bare, f"{ours:.1f} s, {bare:.1f} s", at_most=1.5)
    size = sum(path.stat().st_size for path in (folder / "run0").rglob("*") if path.is_file())
    yield Figure("Its output ÷ 6 MB", size / 6e6, f"{size / 1e6:.2f} MB", at_most=1)


def measure():
    book = Book.find()
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        cold = build(book.root, folder / "whole")  # first, so that it pays for any cold disk cache
        again = median(build(book.root, folder / "whole") for _ in range(REPEATS))
        yield Figure(
            "Build with nothing changed ÷ cold build",
            again / cold,
            f"{again:.2f} s, {cold:.0f} s",
            at_most=0.15,
        )
        cut_down(book, folder / "book")
        bare = build(folder / "book", folder / "bare")
        yield Figure(
            "Cold build ÷ the same with only the chapters' imports",
            cold / bare,
            f"{cold:.0f} s, {bare:.0f} s; {len(book.chapters)} chapters",
            at_most=1.5,
        )
        yield from one_chapter(book, folder)
