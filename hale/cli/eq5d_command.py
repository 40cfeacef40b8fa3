"""``hale eq5d`` scores a file of answers, and ``hale value-sets`` lists what it can score under."""

import argparse

from hale.cli.table_commands import column_option, print_table, where_option
from hale.cli.terminal import Command
from hale.inputs.options import parse_codes, parse_columns, parse_where

_INSTRUMENTS = "3L, 5L, or Y3L for the youth version"


def declare(command: Command) -> None:
    """Add the two commands."""
    eq5d = command("eq5d", "print a file of EQ-5D answers with each row's index")
    add = eq5d.add_argument
    add("file", metavar="FILE", help="mo, sc, ua, pd and ad, or a five-digit state")
    add(
        "--value-set",
        required=True,
        metavar="SET",
        help="a code from `hale value-sets`, such as GBR; or a file of decrements, or of a mapping",
    )
    add("--instrument", metavar="NAME", help=f"the questionnaire: {_INSTRUMENTS} (default: 3L)")
    add("--crosswalk", action="store_true", help="score five-level answers under a three-level SET")
    column_option(eq5d, "FILE", "mo=Q1")
    add(
        "--codes",
        action="append",
        default=[],
        metavar="COLUMN:CODE=MEANING,...",
        help="what codes in FILE mean, such as mo:none=1,slight=2; repeat for more",
    )
    add("--sheet", metavar="NAME", help="the sheet of a workbook to read")
    where_option(eq5d)
    eq5d.set_defaults(act=_eq5d)

    sets = command("value-sets", "list the EQ-5D value sets, with their studies")
    sets.add_argument("--instrument", metavar="NAME", help=f"{_INSTRUMENTS} (default: all)")
    sets.set_defaults(act=_value_sets)


def _eq5d(options: argparse.Namespace) -> None:
    columns, codes = parse_columns(options.column), parse_codes(options.codes)
    sheet, where = options.sheet, parse_where(options.where)
    from hale.datasets.scoring import scale_of
    from hale.inputs.eq5d.scores import score_file

    scale = scale_of(options.value_set, options.instrument, options.crosswalk)
    print_table(lambda: score_file(options.file, scale, columns, codes, sheet, where), is_long=True)


def _value_sets(options: argparse.Namespace) -> None:
    from hale.datasets.eq5d_sets import list_value_sets

    print_table(lambda: list_value_sets(options.instrument))
