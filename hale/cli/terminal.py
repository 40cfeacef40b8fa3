"""What the modules of commands share."""

import sys
from argparse import ArgumentParser
from collections.abc import Callable

Command = Callable[[str, str], ArgumentParser]  # from a command's name and summary to its parser


def report(message: str) -> None:
    """Tell the user something on standard error, which leaves standard output to results."""
    sys.stderr.write(f"{message}\n")  # one write, so that parallel chapters' lines stay whole
    sys.stderr.flush()
