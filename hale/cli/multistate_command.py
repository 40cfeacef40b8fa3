"""``hale multistate``: a panel in, the years in each state out."""

import argparse
import re
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from hale.cli.table_commands import column_option, print_table, where_option
from hale.cli.terminal import Command
from hale.errors import InputError
from hale.inputs.options import parse_codes, parse_columns, parse_list, parse_where

if TYPE_CHECKING:
    import pandas as pd

# The library's messages name its arguments, which here are flags.
_ARGUMENTS = re.compile("`(dead|unknown|dated|transitions|covariates|acts_on|ages|last_age|at)`")


def declare(command: Command) -> None:
    """Add the command."""
    parser = command("multistate", "print the years in each state, from people followed over time")
    add = parser.add_argument
    add("file", metavar="FILE", help="id, age and state, with a row for each visit or event")
    lists = {
        "--dead": ("STATES", "the state of death, whose rows have exact ages (default: dead)"),
        "--unknown": ("STATES", "what stands for 'alive, state unknown'; NA for an empty cell"),
        "--dated": ("STATES", "living states into which every move has a row at its exact age"),
        "--transitions": (
            "FROM:TO,...",
            "the possible moves, as in 1:2,1:3,2:3 (default: those seen)",
        ),
        "--covariates": ("COLUMNS", "columns that act on the rates, such as sex,smoking"),
        "--ages": ("AGES", "the ages to count from, such as 65,80 (default: every fifth)"),
    }
    for flag, (value, words) in lists.items():
        add(flag, type=parse_list, action="extend", metavar=value, help=words)
    add("--last-age", type=int, metavar="AGE", help="count no years beyond it (default: 120)")
    settings = {
        "--acts-on": ("NAME=FROM:TO,...", "the only moves on which age or a covariate acts"),
        "--at": ("NAME=VALUES", "a covariate's values to report at, such as bmi=22,32"),
        "--codes": ("COLUMN:CODE=MEANING,...", "what codes mean, such as state:1=well,2=ill"),
    }
    for flag, (value, words) in settings.items():
        add(flag, action="append", default=[], metavar=value, help=f"{words}; repeat for more")
    column_option(parser, "FILE", "state=adl")
    add("--sheet", metavar="NAME", help="the sheet of a workbook to read")
    where_option(parser)
    parser.set_defaults(act=_multistate)


def _multistate(options: argparse.Namespace) -> None:
    acts_on = _by_name("--acts-on", options.acts_on, "sex=1:2,1:3")
    reading = {
        "covariates": options.covariates,
        "columns": parse_columns(options.column),
        "codes": parse_codes(options.codes),
        "sheet": options.sheet,
        "where": parse_where(options.where),
    }
    model = {
        "dead": options.dead or "dead",
        "dated": options.dated,
        "transitions": options.transitions and _pairs("--transitions", options.transitions),
        "covariates": options.covariates,
        "acts_on": {name: _pairs("--acts-on", moves) for name, moves in acts_on.items()},
    }
    report = {
        "ages": options.ages and [int(age) if age.isdecimal() else age for age in options.ages],
        "last_age": options.last_age,
        "at": _by_name("--at", options.at, "bmi=22,32"),
    }
    print_table(lambda: _years(options.file, options.unknown, reading, model, report))


def _years(
    file: str,
    unknown: list[str] | None,
    reading: dict[str, Any],
    model: dict[str, Any],
    report: dict[str, Any],
) -> "pd.DataFrame":
    from hale.inputs.panel import is_missing, read_panel
    from hale.inputs.tables.outcomes import WARNING, printable, with_notes
    from hale.multistate import expectancy, fit_rates

    panel = read_panel(file, **reading)
    panel.attrs.clear()
    hidden = None if unknown is None else ["" if is_missing(s) else s for s in unknown or [""]]
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", UserWarning)
        try:
            fit = fit_rates(panel, unknown=hidden, **model)
            years = expectancy(fit, **report)
        except InputError as error:
            raise InputError(printable(f"{file}: {_with_flags(error)}")) from None
    notes = [f"{WARNING}{_with_flags(doubt.message)}" for doubt in doubts]
    return with_notes(years, [*str(fit).splitlines(), *notes])


def _with_flags(message: object) -> str:
    return _ARGUMENTS.sub(lambda name: f"--{name[1].replace('_', '-')}", str(message))


def _pairs(flag: str, moves: Iterable[str]) -> list[list[str]]:
    pairs = [[state.strip() for state in move.split(":")] for move in moves]
    for pair in pairs:
        if len(pair) != 2 or pair[0] == pair[1]:
            raise InputError(
                f"{flag} has {':'.join(pair)!r}. Write each move as FROM:TO, like 1:2."
            )
    return pairs


def _by_name(flag: str, settings: Iterable[str], example: str) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for setting in settings:
        name, sign, values = setting.partition("=")
        if not sign:
            raise InputError(f"{flag} has {setting!r}. Write it as in: {flag} {example}")
        found.setdefault(name.strip(), []).extend(parse_list(values))
    return found
