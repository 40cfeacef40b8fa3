"""Health expectancy from a mortality file and a health file: pair their groups, then Sullivan."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import pandas as pd

from hale.core.samples import on_table
from hale.errors import InputError
from hale.inputs.files.sheets import Source
from hale.inputs.health.read import health_groups
from hale.inputs.mortality.life_tables import mortality_groups
from hale.inputs.pairing import pairs, same_sexes, same_years, sharing
from hale.inputs.tables import group_columns
from hale.inputs.tables import outcomes as groups
from hale.inputs.tables.codes import Codes, Columns
from hale.inputs.tables.outcomes import Key, Outcomes, Remark, label, listed

PREFIX = "mortality."


@dataclass(frozen=True)
class Group:
    """One group's inputs and result, each by age."""

    key: dict[str, str]
    table: pd.DataFrame  # from `life_table`
    health: pd.DataFrame  # mean, sd, effective respondents, and people; NaN where not known
    result: pd.DataFrame  # from `sullivan`
    table_key: dict[str, str]  # groups in which this is equal share their life table
    health_key: dict[str, str]  # likewise their respondents, so they are not independent

    @property
    def label(self) -> str:
        """The group's values, as in "2019, male"."""
        return label(self.key.values())


@dataclass(frozen=True)
class Analysis:
    """Every group, and what was read and assumed. The notes hold text from the user's files."""

    by: list[str]
    groups: list[Group]
    measure: str  # healthy or utility
    discount: float
    notes: list[str]
    left_out: list[str]  # the labels of the groups that could not be computed

    @property
    def warnings(self) -> list[str]:
        """The notes that cast doubt on the results."""
        return [note for note in self.notes if note.startswith(groups.WARNING)]

    def frame(self) -> pd.DataFrame:
        """The results in one table."""
        return groups.stacked(self.by, {tuple(g.key.values()): g.result for g in self.groups})


def health_expectancy(
    mortality: Source,
    health: Source,
    *,
    discount: float = 0.0,
    sex: str | None = None,
    year: str | int | None = None,
    per: float | None = None,
    open_mx: float | None = None,
    by: Sequence[str] | None = None,
    bands: Sequence[int] | None = None,
    rows: Literal["bands", "respondents"] | None = None,
    columns: Columns | None = None,
    codes: Codes | None = None,
    sheets: Sequence[str] | None = None,
    skip_bad_groups: bool = False,
) -> pd.DataFrame:
    """Healthy or quality-adjusted years for each group in two files, as ``hale sullivan`` prints.

    Groups are paired by the grouping columns that both files have. Where only one file has a
    column, its groups share the other file's figures, and a note says so.

    Parameters
    ----------
    mortality : str, Path or DataFrame
        Anything that `read_life_table` takes.
    health : str, Path or DataFrame
        Anything that `read_health` takes. Its bands need not be the life table's.
    discount : float
        Yearly rate, such as 0.035.
    sex, year, per, open_mx, skip_bad_groups
        As for `read_life_table`. `year` chooses the life table.
    by, bands, rows
        As for `read_health`.
    columns, codes, sheets
        As for `read_health`. To apply one to `mortality`, start its name with ``mortality.``, as
        in ``codes={"mortality.sex": {1: "male", 2: "female"}}``.

    Returns
    -------
    DataFrame
        The grouping columns, ``age``, and the columns of `sullivan`: ``le``, ``he``, ``se``,
        ``he_low`` and ``he_high``. The intervals hold the survey's sampling error only. What was
        read and assumed is in ``attrs["notes"]``, and is logged to the logger ``hale``.

    Raises
    ------
    InputError
        If a file cannot be read without guessing, or a group cannot be computed; names each.

    Examples
    --------
    >>> rates = pd.DataFrame({"age": ["65+"], "mx": [0.05]})
    >>> survey = pd.DataFrame({"sex": ["M", "F"], "age": "65+", "healthy": [0.5, 0.6], "n": 100})
    >>> health_expectancy(rates, survey).round(1)
          sex  age    le    he   se  he_low  he_high
    0    male   65  20.0  10.0  1.0     8.0     12.0
    1  female   65  20.0  12.0  1.0    10.1     13.9
    """
    analysis = analyse(**locals())  # which takes the same arguments
    discounted = [f"he is discounted at {100 * discount:g}% a year, and le is not."]
    return groups.with_notes(analysis.frame(), analysis.notes + discounted * bool(discount))


def analyse(
    mortality: Source,
    health: Source,
    *,
    discount: float = 0.0,
    sex: str | None = None,
    year: str | int | None = None,
    per: float | None = None,
    open_mx: float | None = None,
    by: Sequence[str] | None = None,
    bands: Sequence[int] | None = None,
    rows: Literal["bands", "respondents"] | None = None,
    columns: Columns | None = None,
    codes: Codes | None = None,
    sheets: Sequence[str] | None = None,
    skip_bad_groups: bool = False,
) -> Analysis:
    """`health_expectancy`, with each group's life table and health. Nothing is logged."""
    if not (isinstance(discount, int | float) and 0 <= discount < 1):
        raise InputError(f"discount is {discount!r}. Give a yearly share: 0.035 for 3.5%.")
    sex = group_columns.sex_option(sex)
    for_deaths, (columns, codes, sheets) = zip(*map(_parted, (columns, codes, sheets)), strict=True)
    try:
        deaths = mortality_groups(mortality, sex, year, per, open_mx, *for_deaths)
    except InputError as error:
        raise InputError(_prefixed(str(error))) from None
    deaths = replace(deaths, notes=[_prefixed(note) for note in deaths.notes])
    shared = [column for column in deaths.by if column != "year"]
    survey, measure = health_groups(
        health, sex, None, by, bands, columns, codes, rows=rows, sheets=sheets, shared=shared
    )
    deaths, survey = same_sexes(*same_years(deaths, survey, year))
    names = [*deaths.by, *(column for column in survey.by if column not in deaths.by)]
    shares = sharing(deaths, survey)

    tables: Outcomes[pd.DataFrame] = Outcomes(deaths.name)
    healths: Outcomes[pd.DataFrame] = Outcomes(survey.name)
    results: Outcomes[Group] = Outcomes("Results")

    def compute(key: dict[str, str], ours: Key | None, theirs: Key, say: Remark) -> Group:
        if ours is None:
            raise InputError(f"{survey.name} has this group, but {deaths.name} has not.")
        for source, own, outcomes in ((deaths, ours, tables), (survey, theirs, healths)):
            groups.compute_group(source, own, outcomes)
            if own in outcomes.failed:
                fault = outcomes.failed[own]
                raise InputError(_prefixed(fault) if source is deaths else fault)
        table, banded = tables.done[ours], healths.done[theirs]
        result = on_table(table, banded, measure, discount)
        if result.index[0] != banded.index[0]:
            say(f"they start at {result.index[0]}, the first row that both files cover.")
        return Group(key, table, banded, result, deaths.named(ours), survey.named(theirs))

    unused = dict.fromkeys(deaths.rows)
    for ours, theirs in pairs(deaths, survey):
        known = survey.named(theirs) | ({} if ours is None else deaths.named(ours))
        key = {column: known[column] for column in names if column in known}
        results.attempt(tuple(key.values()), partial(compute, key, ours, theirs))
        if ours is not None:
            unused.pop(ours, None)
    notes = [*deaths.notes, *map(_prefixed, tables.notes())]
    notes += [*survey.notes, *healths.notes(), *shares]
    if unused:
        notes.append(f"No health data, so no results, for: {listed(map(label, unused), 1000)}.")
    notes += results.notes() + results.faults(skip_bad_groups)
    done, left_out = list(results.done.values()), list(map(label, results.failed))
    return Analysis(names, done, measure, discount, groups.in_order(notes), left_out)


def _parted(setting: Any) -> tuple[Any, Any]:
    """The part of a mapping or a list whose names start with ``mortality.``, and the rest."""
    names = [setting] if isinstance(setting, str | int) else list(setting or [])
    ours = {name: str(name).removeprefix(PREFIX) for name in names if str(name).startswith(PREFIX)}
    rest = [name for name in names if name not in ours]
    if isinstance(setting, Mapping):
        return {ours[n]: setting[n] for n in ours}, {n: setting[n] for n in rest}
    return list(ours.values()), rest


def _prefixed(advice: str) -> str:
    """Advice about the mortality file, with its flags as `hale sullivan` takes them."""
    return re.sub(r"--(?:column|codes|sheet) ", rf"\g<0>{PREFIX}", advice)
