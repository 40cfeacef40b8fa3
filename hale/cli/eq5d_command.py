"""``hale eq5d``: a file of answers in, the same file with each row's index out."""

import argparse

from hale.cli.table_commands import column_option, print_table
from hale.cli.terminal import Command
from hale.inputs.options import parse_columns


def declare(command: Command) -> None:
    """Add the command."""
    eq5d = command("eq5d", "print a file of EQ-5D-3L answers with each row's index")
    eq5d.add_argument("file", metavar="FILE", help="mo, sc, ua, pd and ad, or a five-digit state")
    eq5d.add_argument(
        "--value-set",
        required=True,
        metavar="SET",
        help="a country's code, such as GBR, or a file of decrements",
    )
    column_option(eq5d, "FILE", "mo=Q1")
    eq5d.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook to read")
    eq5d.set_defaults(act=_eq5d)


def _eq5d(options: argparse.Namespace) -> None:
    columns = parse_columns(options.column)
    from hale.datasets.scoring import scored_text

    print_table(lambda: scored_text(options.file, options.value_set, columns, options.sheet))
