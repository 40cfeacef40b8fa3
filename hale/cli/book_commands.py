"""The commands that work on the book: ``build``, ``run``, ``list``, ``new`` and ``fetch``.

The machinery of a build is imported only for a build, so that the other commands start sooner.
"""

import textwrap
from argparse import Namespace
from pathlib import Path

from hale.cli.terminal import Command, limit_options, report
from hale.datasets.downloads import DATA_SETS, fetch
from hale.publishing.building.book import Book, Chapter
from hale.publishing.building.limits import Limits
from hale.publishing.building.parameter_file import read_parameter_file
from hale.publishing.building.parameters import spell


def declare(command: Command) -> None:
    build = command("build", "run the chapters and build the book")
    build.add_argument(
        "--out", type=Path, default="_build", metavar="DIR", help="where to write (default: _build)"
    )
    build.add_argument(
        "--params", type=Path, metavar="FILE.yml", help="parameters to change, listed by chapter"
    )
    build.add_argument(
        "--pdf", action="store_true", help="also print the whole book to one PDF in DIR/html"
    )
    build.add_argument(
        "--no-solutions",
        action="store_true",
        help="leave the exercises' solutions and checks out, for a marked course",
    )
    limit_options(build)
    build.set_defaults(act=_build)

    run = command("run", "run one chapter and make its page")
    run.add_argument("chapter", metavar="CHAPTER", help="a name that `hale list` shows")
    run.add_argument(
        "-p",
        dest="settings",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="change a parameter; repeat for more",
    )
    run.add_argument(
        "--out", type=Path, metavar="DIR", help="where to write (default: _build/runs/CHAPTER)"
    )
    limit_options(run, jobs=False)
    run.set_defaults(act=_run)

    listing = command("list", "show the chapters and their parameters")
    listing.add_argument("chapter", nargs="?", metavar="CHAPTER", help="only this one")
    listing.set_defaults(act=_list)

    new = command("new", "make an editable copy of the book, for a course or a study")
    new.add_argument("folder", type=Path, metavar="DIR", help="a new or an empty folder")
    new.set_defaults(act=_new)

    download = command("fetch", "download an optional data set, and print its folder")
    download.add_argument("name", metavar="NAME", help=f"one of: {', '.join(DATA_SETS)}")
    download.set_defaults(act=_fetch)


def _build(options: Namespace) -> None:
    from hale.publishing.building.browser import require_printer
    from hale.publishing.building.build import build_book
    from hale.publishing.building.site import PDF

    book = Book.find()
    by_chapter = read_parameter_file(options.params, book) if options.params else {}
    if options.pdf:
        require_printer()
    limits = Limits(options.jobs, options.cell_timeout)
    page = build_book(
        book,
        by_chapter,
        options.out,
        report,
        limits,
        pdf=options.pdf,
        solutions=not options.no_solutions,
    )
    report(f"Done. Open {page}" + (f" or {page.with_name(PDF)}" if options.pdf else ""))


def _run(options: Namespace) -> None:
    from hale.publishing.building.build import run_chapter

    book = Book.find()
    chapter = book.chapter(options.chapter)
    out = options.out or Path("_build", "runs", chapter.name)
    limits = Limits(cell_timeout=options.cell_timeout)
    page = run_chapter(book, chapter, chapter.changes(options.settings), out, report, limits)
    report(f"Done. Open {page}")


def _list(options: Namespace) -> None:
    book = Book.find()
    chapters = [book.chapter(options.chapter)] if options.chapter else book.chapters.values()
    print("\n\n".join(map(_describe, chapters)), flush=True)


def _describe(chapter: Chapter) -> str:
    lines = [f"{chapter.name}: {chapter.title}"]
    for parameter in chapter.parameters.values():
        default = spell(parameter.default) or '""'
        lines.append(f"  {parameter.name} = {default}  ({parameter.allowed})")
        lines.append(textwrap.indent(textwrap.fill(parameter.meaning, 74), " " * 6))
    return "\n".join(lines)


def _new(options: Namespace) -> None:
    from hale.publishing.building.new_book import copy_book

    copy_book(options.folder)
    report(f"Done. Edit the files in {options.folder}, and run `hale build` there.")


def _fetch(options: Namespace) -> None:
    folder = fetch(options.name, report)
    print(folder, flush=True)
    report(f'Done. Try: hale run {DATA_SETS[options.name].chapter} -p inputs "{folder}"')
