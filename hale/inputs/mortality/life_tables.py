"""Life tables from a file of counts, rates, probabilities or survivors."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from hale.core.bands import Array
from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.files.sheets import Source
from hale.inputs.mortality.rows import Builder
from hale.inputs.mortality.two_files import with_population
from hale.inputs.reading import Request, opened, read_layout
from hale.inputs.tables import group_columns
from hale.inputs.tables import outcomes as groups
from hale.inputs.tables.ages import Ages
from hale.inputs.tables.choices import choice, chosen, label_of
from hale.inputs.tables.codes import Codes, Columns, own_headings
from hale.inputs.tables.column_meanings import MORTALITY
from hale.inputs.tables.layouts import Layout, Wanted, without_totals
from hale.inputs.tables.outcomes import Groups
from hale.inputs.tables.table import Figures, Number, Table

COLUMNS = ["mx", "qx", "lx", "dx", "Lx", "Tx", "ex"]
_NEEDS = (
    "It needs age with mx, qx, lx, or deaths and population. "
    "If yours has another heading, name it, as in: --column deaths=HEADING"
)
_KINDS = {
    "deaths": "deaths and population",
    "mx": "death rates (mx)",
    "qx": "probabilities of dying (qx)",
    "lx": "survivors (lx)",
}


def read_life_table(
    path: Source,
    *,
    sex: str | None = None,
    year: str | int | None = None,
    per: float | None = None,
    open_mx: float | None = None,
    columns: Columns | None = None,
    codes: Codes | None = None,
    sheets: Sequence[str] | None = None,
    skip_bad_groups: bool = False,
    where: Mapping[str, Any] | None = None,
    population: Source | None = None,
) -> pd.DataFrame:
    """The life table of each group in a file, as ``hale life-table`` prints it.

    Life expectancy is computed by `life_table`. One that the file prints serves as a check.

    Parameters
    ----------
    path : str, Path or DataFrame
        A table with ``age`` and one of ``deaths`` with ``population``, ``mx``, ``qx`` and ``lx``;
        or an agency's download. It may be text, a workbook, or a file of Stata, SPSS, SAS or R.
    sex : "male", "female" or "both", optional
    year : str or int, optional
        A year, or a period such as "2018-2020". Without these two, every group is computed.
    per : float, optional
        The unit of ``mx`` or ``qx``, such as 1000.
    open_mx : float, optional
        Deaths per person-year from the last age on, in place of the file's or the closing rule's.
    columns : mapping, optional
        The file's heading for a name, such as ``{"population": "Residents"}``. An empty heading
        leaves the name out, and ``"cells"`` stands for figures whose headings name no quantity.
    codes : mapping, optional
        What a column's codes mean, such as ``{"sex": {1: "male", 2: "female"}}``.
    sheets : list of str, optional
        The sheets of a workbook to read. The default is every visible one with such a table.
    skip_bad_groups : bool
        Name the groups that cannot be computed in the notes, and go on with the others.
    where : mapping, optional
        The rows to read, by one or more values of a column, such as ``{"geo": ["FR", "DE"]}``.
    population : str, Path or DataFrame, optional
        The population or exposure by the same ages and groups, where `path` has only the deaths.

    Returns
    -------
    DataFrame
        The grouping columns, ``age``, ``mx``, ``qx``, ``lx``, ``dx``, ``Lx``, ``Tx`` and ``ex``.
        What was read and assumed is in ``attrs["notes"]``, and is logged to the logger ``hale``.
        A note that casts doubt on the results starts with "Warning:", and comes last.

    Raises
    ------
    InputError
        If the file cannot be read without guessing; names the place and the fix.

    Examples
    --------
    >>> rates = pd.DataFrame({"Age": ["65-84", "85+"], "Death rate per 1,000": [30, 200]})
    >>> read_life_table(rates)["ex"].round(1).tolist()
    [18.7, 5.0]
    """
    sex = group_columns.sex_option(sex)
    request = Request(path, columns, codes, sheets, choice(where))
    found = mortality_groups(mortality_layout(request, population, sex, year), sex, per, open_mx)
    if year is not None and "year" not in found.by:
        raise InputError(f"{found.name} does not say which year it is for. Leave out --year.")
    whole = groups.each_group(found.without_both_sexes(), skip_bad_groups)
    return whole[[*found.by, "age", *COLUMNS]]


def mortality_layout(
    request: Request, population: Source | None, sex: str | None, year: str | int | None
) -> Layout:
    """The rows asked for of a mortality file's tidy frame, with any `population` joined on."""

    def read(request: Request, role: str, quantities: list[str], only: str = "") -> Layout:
        own = _with_one_kind(own_headings(request.columns, MORTALITY))
        needs = f"It needs age and {only}. To name that, give --column {only}=HEADING"
        labels = list(map(label_of, request.where))
        wanted = Wanted(
            quantities, quantities[:5], needs if only else _NEEDS, own, labels, True, only
        )
        layout = read_layout(opened(request, role), wanted, request)
        return chosen(without_totals(layout, banded=True), sex, year)

    if population is None:
        return read(request, "the mortality table", MORTALITY)
    own = own_headings(request.columns, MORTALITY)
    ours = {name: typed for name, typed in own.items() if name != "population"}
    theirs = {name: typed for name, typed in own.items() if name != "deaths"}
    # A column that chooses rows need be in only one of the two files.
    first = replace(request, columns=ours, optional=request.where)
    deaths = read(first, "the table of deaths", ["deaths"], "deaths")
    other = replace(first, source=population, columns=theirs, sheets=None)
    other = replace(other, optional=[*request.optional, *deaths.asked])
    people = read(other, "the table of population", ["population"], "population")
    return replace(with_population(deaths, people), asked=[*deaths.asked, *people.asked])


def mortality_groups(
    layout: Layout, sex: str | None, per: float | None, open_mx: float | None
) -> Groups:
    """The groups of a mortality file, ready to give their life tables."""
    for option, value in (("per", per), ("open_mx", open_mx)):
        if value is not None and not (isinstance(value, int | float) and 0 < value < math.inf):
            raise InputError(f"{option} is {value!r}. It must be a number above 0.")
    own = layout.named
    layout, kind = _with_kind(layout, per, own)
    table, name = layout.table, layout.table.document.name

    ages = Ages.of(table)
    ages.refuse_numbering()
    keys = group_columns.banded_keys(layout, ages.first, group_columns.usual_groupings(layout))
    used = ["deaths", "population"] if kind == "deaths" else [kind, "qx", "lx", "Lx"]
    used = [column for column in dict.fromkeys([*used, "ax"]) if column in table.text]
    figures = Figures(table, dict.fromkeys(used, Number(low=-math.inf, blank=True)))
    units = [f" {c} is per {table.units[c]:,g}." for c in used if table.units.get(c, 1) > 1]
    units += [f" {c} is in thousands." for c in used if table.units.get(c, 1) < 1]
    unused = [column for column in MORTALITY if column in table.text and column not in used]
    notes = [f"Computed life tables from the {_KINDS[kind]} in {name}.{''.join(units)}"]
    notes += layout.notes + ages.notes() + group_columns.description(layout, keys, unused)
    if sex and layout.sex not in ("", sex):
        raise InputError(f"{table.path}: the column named is for the {layout.sex} sex only.")
    if sex and "sex" not in keys:
        keys["sex"] = sex
        notes.append(f"{name} does not say which sex it is for, so it is taken as {sex}.")
    rows = group_columns.split(table, keys)
    span, is_named = ages.usual_span(rows.values()), bool(own.get(kind)) and not own.get("Lx")
    builder = Builder(ages, figures, kind, open_mx, span, _printed(table, used), is_named)
    return Groups(name, list(keys.columns), rows, builder.table, notes, layout.sex)


def _with_one_kind(own: dict[str, str]) -> dict[str, str]:
    """The user's headings. Figures that they name set aside any that would be used first."""
    kinds = ["mx", "qx", "lx"]
    if not (named := [kind for kind in kinds if own.get(kind)]):
        return own
    counts = [] if own.get("deaths") or own.get("population") else ["deaths", "population"]
    return dict.fromkeys(counts + kinds[: kinds.index(named[0])], "") | own


def _printed(table: Table, used: list[str]) -> Array | None:
    """The file's own life expectancy. It is only a check, so no cell of it is refused."""
    if "ex" not in table.text:
        return None
    mark = table.decimal_marks([*used, "ex"])[0]
    return table.convert("ex", lambda _, cell: cells.number(cell, mark)).to_numpy(float)


def _with_kind(layout: Layout, per: float | None, own: Columns) -> tuple[Layout, str]:
    """The most basic figures that the table has, with their unit."""
    table = layout.table
    empty = [c for c in MORTALITY if c in table.text and (table.text[c] == "").all()]
    for column in set(empty) & {c for c in MORTALITY[:5] if own.get(c)}:
        raise InputError(f"{table.path}: {own[column]} is empty. Name another column as {column}.")
    units = {c: unit for c, unit in table.units.items() if c not in ("lx", "Lx")}  # only a radix
    table = replace(table, text=table.text.drop(columns=empty), units=units)
    if "Lx" in table.text and not {"mx", "qx", "lx"} & set(table.text) and not own.get("Lx"):
        top = table.numbers({"Lx": Number(blank=True)})["Lx"].max()
        if top > 0 and math.log10(top) % 1 == 0:  # survivors, with the capital of a heading
            table = replace(table, text=table.text.rename(columns={"Lx": "lx"}))
    kinds = [k for k in _KINDS if k in table.text and (k != "deaths" or "population" in table.text)]
    if not kinds:
        has = ", ".join(column for column in MORTALITY if column in table.text) or "no figures"
        others = groups.listed([*layout.labels.values(), *table.others])
        needs = _NEEDS
        if has == "deaths":
            needs = (
                "Name the population, as in --column population=HEADING, or give --population FILE."
            )
        raise InputError(
            f"{table.path} has {has}{others and f', and the columns {others}'}. {needs}"
        )
    if per is not None:
        if kinds[0] not in ("mx", "qx"):
            raise InputError(f"{table.path} has {_KINDS[kinds[0]]}, not rates. Leave out --per.")
        if table.units.get(kinds[0], 1) not in (1, per):
            raise InputError(f"{table.path}: the heading gives another unit. Leave out --per.")
        table = replace(table, units={**table.units, kinds[0]: per})
    return replace(layout, table=table), kinds[0]
