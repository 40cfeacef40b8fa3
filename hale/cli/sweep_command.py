"""``hale sweep``: a chapter over a grid of parameters, here or on a Dask cluster."""

from argparse import Namespace
from pathlib import Path

from hale.cli.terminal import Command, limit_options, report
from hale.publishing.building.book import Book
from hale.publishing.building.limits import Limits
from hale.publishing.sweep.grid import read_grid


def declare(command: Command) -> None:
    parser = command("sweep", "run a chapter over a grid of parameters, and join the results")
    parser.add_argument("chapter", metavar="CHAPTER", help="a name that `hale list` shows")
    parser.add_argument(
        "grid", type=Path, metavar="GRID.yml", help="a line for each parameter, as `seed: [1, 2]`"
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="where to write (default: _build/sweeps/CHAPTER)"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler, in place of this machine"
    )
    limit_options(parser)
    parser.set_defaults(act=_sweep)


def _sweep(options: Namespace) -> None:
    book = Book.find()
    chapter = book.chapter(options.chapter)
    points = read_grid(options.grid, chapter)
    from hale.publishing.sweep.whole_grid import sweep  # with pandas, so only for a sound grid

    out = options.out or Path("_build", "sweeps", chapter.name)
    limits = Limits(options.jobs, options.cell_timeout)
    sweep(book, chapter, points, out, report, options.scheduler, limits)
    report(f"Done. The tables are in {out / 'results'}")
