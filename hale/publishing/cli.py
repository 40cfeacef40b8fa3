"""The ``hale`` command. It imports neither pandas nor Jupyter, so a mistake is refused at once."""

import argparse
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

from hale.errors import InputError, suggest
from hale.inputs.downloads import DATA_SETS, DownloadError, fetch
from hale.publishing.book import Book, Chapter
from hale.publishing.build import build_book, run_chapter
from hale.publishing.parameter_file import read_parameter_file
from hale.publishing.parameters import spell
from hale.publishing.runner import BuildError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. Returns 0, or 2 for bad input, 1 for a failure, 130 if interrupted."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        _dispatch(_parse(arguments), Book())
    except (InputError, BuildError, DownloadError) as error:
        _report(f"hale: {error}")
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:  # as in `hale list | head`
        return 1
    except OSError as error:
        _report(f"hale: {error.filename or 'cannot go on'}: {error.strerror}.")
        return 1
    except KeyboardInterrupt:
        resume = "The same command resumes, and keeps the finished chapters."
        _report(
            f"hale: interrupted. {'Nothing was saved.' if arguments[:1] == ['fetch'] else resume}"
        )
        return 130
    return 0


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="hale",
        description="Build the book on health expectancy, or run a chapter with other parameters.",
        epilog="Example: hale run danish_health_expectancy -p rr_heavy 2.7",
        allow_abbrev=False,
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    build = command("build", "run the chapters and build the book")
    build.add_argument(
        "--out", type=Path, default="_build", metavar="DIR", help="where to write (default: _build)"
    )
    build.add_argument(
        "--params", type=Path, metavar="FILE.yml", help="parameters to change, listed by chapter"
    )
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
    listing = command("list", "show the chapters and their parameters")
    listing.add_argument("chapter", nargs="?", metavar="CHAPTER", help="only this one")
    download = command("fetch", "download an optional data set, and print its folder")
    download.add_argument("name", metavar="NAME", help=f"one of: {', '.join(DATA_SETS)}")

    if arguments and arguments[0][:1] != "-" and arguments[0] not in commands.choices:
        hint = suggest(arguments[0], commands.choices)
        raise InputError(f"There is no command {arguments[0]!r}. {hint}")
    return parser.parse_args(arguments)


def _dispatch(options: argparse.Namespace, book: Book) -> None:
    if options.command == "list":
        chapters = [book.chapter(options.chapter)] if options.chapter else book.chapters.values()
        print("\n\n".join(map(_describe, chapters)), flush=True)
        return
    if options.command == "fetch":
        folder = fetch(options.name, _report)
        print(folder, flush=True)
        chapter_name = DATA_SETS[options.name].chapter
        _report(f'Done. Try: hale run {chapter_name} -p inputs "{folder}"')
        return
    if options.command == "build":
        by_chapter = read_parameter_file(options.params, book) if options.params else {}
        page = build_book(book, by_chapter, options.out, _report)
    else:
        chapter = book.chapter(options.chapter)
        out = options.out or Path("_build", "runs", chapter.name)
        page = run_chapter(book, chapter, chapter.changes(options.settings), out, _report)
    _report(f"Done. Open {page}")


def _describe(chapter: Chapter) -> str:
    lines = [f"{chapter.name}: {chapter.title}"]
    for parameter in chapter.parameters.values():
        default = spell(parameter.default) or '""'
        lines.append(f"  {parameter.name} = {default}  ({parameter.allowed})")
        lines.append(textwrap.indent(textwrap.fill(parameter.meaning, 74), " " * 6))
    return "\n".join(lines)


def _report(message: str) -> None:
    sys.stderr.write(f"{message}\n")  # one write, so that parallel chapters' lines stay whole
    sys.stderr.flush()
