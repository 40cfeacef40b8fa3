"""The ``hale`` command. It imports neither pandas nor Jupyter, so a mistake is refused at once.

A module of commands has ``declare(command)``. Each command sets ``act``, which takes the options.
"""

import argparse
import sys
from collections.abc import Sequence
from contextlib import suppress
from traceback import format_exception

from hale.cli import book_commands, eq5d_command, multistate_command, sweep_command, table_commands
from hale.cli.terminal import report
from hale.errors import BuildError, DownloadError, InputError, shortage, suggest

_MODULES = [table_commands, eq5d_command, multistate_command, book_commands, sweep_command]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. Returns 0, or 2 for bad input, 1 for a failure, 130 if interrupted."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        options = _parse(arguments)
        options.act(options)
    except (InputError, BuildError, DownloadError) as error:
        report(f"hale: {error}")
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:  # as in `hale list | head`
        return 1
    except Exception as error:
        if not (message := _trouble(error)):
            raise
        report(f"hale: {message}")
        return 1
    except KeyboardInterrupt:
        resumes = arguments[:1] in (["build"], ["run"], ["sweep"])
        resume = "The same command resumes, and keeps the finished runs."
        report(f"hale: interrupted. {resume if resumes else 'Nothing was saved.'}")
        return 130
    return 0


def _trouble(error: Exception) -> str:
    """What is wrong with the machine, or nothing if `error` is a fault of hale's own."""
    advice = shortage("".join(format_exception(error, limit=0)))  # with its causes
    if not isinstance(error, OSError):
        return advice
    try:
        sys.stdout.flush()
    except OSError:  # it is standard output that failed, and Python would try it again at exit
        with suppress(OSError):
            sys.stdout.close()
    place = error.filename2 if advice and error.filename2 else error.filename
    reason = advice or f"{error.strerror or error}."
    return f"{place}: {reason}" if place else reason


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="hale",
        description="Compute health expectancies from your own files, or build and rerun the book.",
        epilog="Example: hale run danish_health_expectancy -p rr_heavy 2.7",
        allow_abbrev=False,
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    for module in _MODULES:
        module.declare(command)
    if arguments and arguments[0][:1] != "-" and arguments[0] not in commands.choices:
        hint = suggest(arguments[0], commands.choices)
        raise InputError(f"There is no command {arguments[0]!r}. {hint}")
    return parser.parse_args(arguments)
