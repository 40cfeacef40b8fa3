"""What the modules of commands share."""

import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable

from hale.publishing.building.limits import MOST_AT_ONCE, USUAL

Command = Callable[[str, str], ArgumentParser]  # from a command's name and summary to its parser


def limit_options(parser: ArgumentParser, *, jobs: bool = True) -> None:
    """Add the options that make a `Limits`."""
    parser.add_argument(
        "--cell-timeout",
        type=_count,
        default=USUAL.cell_timeout,
        metavar="SECONDS",
        help="stop a cell that takes longer; 0 for no limit (default: %(default)s)",
    )
    if jobs:
        parser.add_argument(
            "--jobs",
            type=_count,
            default=USUAL.jobs,
            metavar="N",
            help=f"how many to run at once (default: one on each core, up to {MOST_AT_ONCE})",
        )


def _count(text: str) -> int:
    if not (text.isdecimal() and len(text) < 10):
        raise ArgumentTypeError(f"give a whole number from 0 to 999999999, not {text!r}")
    return int(text)


def report(message: str) -> None:
    """Tell the user something on standard error, which leaves standard output to results."""
    sys.stderr.write(f"{message}\n")  # one write, so that parallel chapters' lines stay whole
    sys.stderr.flush()
