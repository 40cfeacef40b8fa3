"""``hale life-table`` and ``hale sullivan``: files in, CSV on standard output.

The readers are imported only when a command runs, so that ``hale --help`` needs no pandas.
"""

import argparse
import io
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hale.cli.terminal import Command
from hale.inputs.options import (
    parse_codes,
    parse_columns,
    parse_extend,
    parse_list,
    parse_reference,
    parse_where,
)

if TYPE_CHECKING:
    import pandas as pd

_SAID = ("columns", "codes", "sheets", "where")  # what a user says about one file


def declare(command: Command) -> None:
    """Add the two commands."""
    table = command("life-table", "print the life table of each group in a file")
    mortality = "age with mx, qx, lx, or deaths and population; or an agency's life table"
    table.add_argument("file", metavar="FILE", help=mortality)
    _shared_options(table, "FILE", "population=Residents")
    table.set_defaults(act=_life_table)

    sullivan = command("sullivan", "print healthy or quality-adjusted life expectancy")
    sullivan.add_argument("mortality", metavar="MORTALITY", help=mortality)
    sullivan.add_argument(
        "health",
        metavar="HEALTH",
        help="age with healthy, disabled or utility: by band, with respondents for intervals, "
        "or one row per respondent, with an optional weight, stratum and psu",
    )
    sullivan.add_argument(
        "--discount", type=float, default=0.0, metavar="RATE", help="a year, such as 0.035"
    )
    sullivan.add_argument(
        "--by",
        type=lambda text: [] if text.lower() == "none" else parse_list(text),
        metavar="COLUMNS",
        help="HEALTH's grouping columns, such as sex,smoking, or none (default: the usual names)",
    )
    sullivan.add_argument(
        "--bands",
        type=parse_list,
        metavar="AGES",
        help="first ages of the bands for respondents, such as 16,45,65 (default: five-year bands)",
    )
    sullivan.add_argument(
        "--rows",
        choices=["bands", "respondents"],
        help="what a row of HEALTH is (default: worked out from the file)",
    )
    add = sullivan.add_argument
    add(
        "--compare", metavar="COLUMN=VALUE", help="print each group less this one, such as sex=male"
    )
    add(
        "--extend",
        metavar="RULE",
        help="health at ages outside the survey. For children: half the ill health of the youngest "
        "band, or that band itself. Write half, youngest, or ratios by age such as 0=1.01,85=0.82",
    )
    add("--mortality-variance", action="store_true", help="add chance in the deaths to intervals")
    add("--replicates", metavar="PATTERN", help='headings of replicate weights, such as "repwt*"')
    add(
        "--replicate-method",
        metavar="METHOD",
        help="jk1, jk2, jkn, brr, bootstrap or fay=RHO (default: what the weights show)",
    )
    _shared_options(sullivan, "HEALTH", "healthy=srh")
    sullivan.epilog = (
        "To apply --column, --codes or --sheet to MORTALITY, start its value with 'mortality.', "
        "as in: --codes mortality.sex:1=male,2=female"
    )
    sullivan.set_defaults(act=_sullivan)


def _shared_options(parser: argparse.ArgumentParser, file: str, example: str) -> None:
    add = parser.add_argument
    add("--sex", metavar="S", help="male, female or both (default: each sex)")
    add("--year", metavar="Y", help="a year, or a period such as 2018-2020 (default: each)")
    add("--per", type=float, metavar="N", help="the unit of mx or qx, such as 1000")
    add("--open-mx", type=float, metavar="RATE", help="the death rate from the last age on")
    column_option(parser, file, example)
    add(
        "--codes",
        action="append",
        default=[],
        metavar="COLUMN:CODE=MEANING,...",
        help=f"what codes in {file} mean, such as sex:1=male,2=female; repeat for more",
    )
    add(
        "--sheet",
        action="append",
        dest="sheets",
        metavar="NAME",
        help=f"a sheet of {file} to read; repeat for more (default: each that has such a table)",
    )
    where_option(parser)
    add("--population", metavar="FILE", help="the population or exposure, if it is a second file")
    add("--as-read", action="store_true", help=f"print {file} as it was read, before any check")
    add("--skip-bad-groups", action="store_true", help="name the groups that fail, and go on")


def column_option(parser: argparse.ArgumentParser, file: str, example: str) -> None:
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="NAME=HEADING",
        help=f"what {file} calls a column, such as {example}; repeat for more",
    )


def where_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="read only these rows, such as geo=FR; repeat for more values or columns",
    )


def _shared(options: argparse.Namespace) -> dict[str, Any]:
    names = ("sex", "year", "per", "open_mx", "sheets", "skip_bad_groups", "population")
    return {name: getattr(options, name) for name in names} | {
        "columns": parse_columns(options.column),
        "codes": parse_codes(options.codes),
        "where": parse_where(options.where),
    }


def _life_table(options: argparse.Namespace) -> None:
    shared = _shared(options)
    from hale.inputs.mortality.life_tables import mortality_layout, read_life_table
    from hale.inputs.reading import Request, as_read

    if options.as_read:
        request = Request(options.file, *(shared[name] for name in _SAID))
        choices = options.population, options.sex, options.year
        print_table(lambda: as_read(mortality_layout(request, *choices)))
    else:
        print_table(lambda: read_life_table(options.file, **shared))


def _sullivan(options: argparse.Namespace) -> None:
    names = [
        "discount",
        "by",
        "bands",
        "rows",
        "replicates",
        "replicate_method",
        "mortality_variance",
    ]
    shared = _shared(options) | {name: getattr(options, name) for name in names}
    if options.extend is not None:
        shared["extend"] = parse_extend(options.extend)
    if options.compare is not None:
        shared["compare"] = parse_reference(options.compare)
    from hale.inputs.analysis import requests
    from hale.inputs.expectancy import health_expectancy
    from hale.inputs.health.read import health_layout
    from hale.inputs.reading import as_read

    if options.as_read:
        request = requests(options.mortality, options.health, *(shared[n] for n in _SAID))[1]
        print_table(lambda: as_read(health_layout(request)[0]))
    else:
        print_table(lambda: health_expectancy(options.mortality, options.health, **shared))


def print_table(read: Callable[[], "pd.DataFrame"], *, is_long: bool = False) -> None:
    """The notes to standard error, and the table to standard output as UTF-8."""
    import logging

    from hale.publishing.export import formula_safe, write_long_csv

    logger, handler = logging.getLogger("hale"), logging.StreamHandler(sys.stderr)
    logger.addHandler(handler)
    try:
        frame = read()
    finally:
        logger.removeHandler(handler)
    frame.attrs.clear()  # pandas would copy them at every step
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    if is_long:
        write_long_csv(frame, sys.stdout)
    else:
        formula_safe(frame).to_csv(sys.stdout, index=False, lineterminator="\n")
    sys.stdout.flush()
