"""Pair the groups of a mortality file and a health file, and apply Sullivan's method to each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import pandas as pd

from hale.core.bands import Banded
from hale.core.design import Errors
from hale.core.samples import Estimate, has_counts, simple_errors
from hale.core.unsurveyed import Rule, check_rule, extended
from hale.errors import InputError
from hale.inputs.files.sheets import Source
from hale.inputs.health.read import health_groups
from hale.inputs.mortality.life_tables import mortality_groups, mortality_layout
from hale.inputs.pairing import pairs, same_sexes, same_years, sharing
from hale.inputs.reading import Request
from hale.inputs.tables import group_columns
from hale.inputs.tables import outcomes as groups
from hale.inputs.tables.choices import choice
from hale.inputs.tables.codes import Codes, Columns
from hale.inputs.tables.outcomes import Groups, Key, Outcomes, Remark, label, listed

PREFIX = "mortality."
_WIDER = 1.1  # how much chance in the deaths must widen an interval to deserve a note

_Sample = tuple[Banded, Errors | None]


@dataclass(frozen=True)
class Group:
    """One group's inputs and result, each by age."""

    key: dict[str, str]
    estimate: Estimate
    table_key: dict[str, str]  # groups in which this is equal share their life table
    health_key: dict[str, str]  # likewise their respondents, so they are not independent

    @property
    def table(self) -> pd.DataFrame:
        """From `life_table`."""
        return self.estimate.table

    @property
    def result(self) -> pd.DataFrame:
        """From `sullivan`."""
        return self.estimate.result.frame

    @property
    def health(self) -> pd.DataFrame:
        """``mean``, ``sd``, effective ``respondents``, and ``people``; NaN where not known."""
        return self.estimate.health.frame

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
    def is_design_based(self) -> bool:
        """Whether the intervals come from strata and PSUs, or from replicate weights."""
        return any(g.estimate.errors and g.estimate.errors.design for g in self.groups)

    @property
    def has_mortality_variance(self) -> bool:
        return self.groups[0].estimate.mortality_variance

    @property
    def warnings(self) -> list[str]:
        """The notes that cast doubt on the results."""
        return [note for note in self.notes if note.startswith(groups.WARNING)]

    def frame(self) -> pd.DataFrame:
        """The results in one table."""
        results = {tuple(g.key.values()): g.estimate.result for g in self.groups}
        return groups.stacked(self.by, results)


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
    replicates: str | None = None,
    replicate_method: str | None = None,
    mortality_variance: bool = False,
    extend: Rule | None = None,
    where: Mapping[str, Any] | None = None,
    population: Source | None = None,
) -> Analysis:
    """`health_expectancy`, with each group's life table and health. Nothing is logged."""
    if not (isinstance(discount, int | float) and 0 <= discount < 1):
        raise InputError(f"discount is {discount!r}. Give a yearly share: 0.035 for 3.5%.")
    if extend is not None:
        check_rule(extend)
    if replicate_method is not None and replicates is None:
        raise InputError('--replicate-method needs the weights too, as in: --replicates "repwt*"')
    sex = group_columns.sex_option(sex)
    of_deaths, of_health = requests(mortality, health, columns, codes, sheets, where)
    try:
        layout = mortality_layout(of_deaths, population, sex, year)
        deaths = mortality_groups(layout, sex, per, open_mx)
    except InputError as error:
        raise InputError(_prefixed(str(error))) from None
    deaths = replace(deaths, notes=[_prefixed(note) for note in deaths.notes])
    shared = [column for column in deaths.by if column != "year"]
    of_health = replace(of_health, optional=set(of_health.optional) & set(layout.asked))
    design = replicates, replicate_method
    survey, measure = health_groups(
        of_health, sex, None, by, bands, rows=rows, shared=shared, design=design
    )
    deaths, survey = same_sexes(*same_years(deaths, survey, year))
    names = [*deaths.by, *(column for column in survey.by if column not in deaths.by)]
    shares = sharing(deaths, survey)

    tables: Outcomes[Banded] = Outcomes(deaths.name)
    samples: Outcomes[_Sample] = Outcomes(survey.name)
    results: Outcomes[Group] = Outcomes("Results")

    def compute(key: dict[str, str], ours: Key | None, theirs: Key, say: Remark) -> Group:
        if ours is None:
            raise InputError(f"{survey.name} has this group, but {deaths.name} has not.")
        groups.compute_group(deaths, ours, tables)
        if ours in tables.failed:
            raise InputError(_prefixed(tables.failed[ours]))
        samples.attempt(
            theirs, partial(_sample, survey, theirs, len(samples.done), measure, extend)
        )
        if theirs in samples.failed:
            raise InputError(samples.failed[theirs])
        table, (banded, errors) = tables.done[ours], samples.done[theirs]
        if mortality_variance and not has_counts(table):
            raise InputError(
                f"--mortality-variance needs the numbers of deaths, and {deaths.name} is read "
                "without them. Give deaths and population, or leave it out."
            )
        estimate = Estimate(table, banded, errors, discount, mortality_variance)
        if (start := estimate.result.ages[0]) != banded.ages[0]:
            say(f"they start at {start}, the first row that both files cover.")
        return Group(key, estimate, deaths.named(ours), survey.named(theirs))

    unused = dict.fromkeys(deaths.rows)
    for ours, theirs in pairs(deaths, survey):
        known = survey.named(theirs) | ({} if ours is None else deaths.named(ours))
        key = {column: known[column] for column in names if column in known}
        results.attempt(tuple(key.values()), partial(compute, key, ours, theirs))
        if ours is not None:
            unused.pop(ours, None)
    notes = [*deaths.notes, *map(_prefixed, tables.notes())]
    notes += [*survey.notes, *samples.notes(), *shares]
    if unused:
        notes.append(f"No health data, so no results, for: {listed(map(label, unused), 1000)}.")
    notes += results.notes() + results.faults(skip_bad_groups)
    done, left_out = list(results.done.values()), list(map(label, results.failed))
    if mortality_variance:
        notes = [
            n.replace("There are no intervals", "The survey's error is unknown") for n in notes
        ]
        notes.append("The intervals include chance in the deaths, by Chiang's variance.")
    notes += _deaths_that_matter(done)
    return Analysis(names, done, measure, discount, groups.in_order(notes), left_out)


def _sample(
    survey: Groups, key: Key, number: int, measure: str, extend: Rule | None, say: Remark
) -> _Sample:
    """One group's health by band, at every age that `extend` reaches, with its errors."""
    said: list[Any] = []
    health = survey.compute(survey.named(key), survey.rows[key], said.append)
    if survey.errors is None:
        errors = simple_errors(health, measure, number)
    else:
        errors = survey.errors(survey.rows[key], health, said.append)
    if extend is not None:
        first, last = health.ages[0], health.ages[-1]
        means, owed = extended(health.frame["mean"], extend)
        health = Banded.of(health.frame.reindex(means.index).assign(mean=means))
        errors = errors and errors.of_sums(owed)
        if means.index[-1] > last:
            said = [remark for remark in said if "last band" not in str(remark)]
        said.append(_rule_in_words(extend, first, last))
    for remark in said:
        say(remark)
    return health, errors


def _rule_in_words(rule: Rule, first: int, last: int) -> str:
    if isinstance(rule, str):
        share = "half the ill health" if rule == "half" else "the health"
        return f"people under {first} are given {share} of the youngest band."
    steps = [
        f"from {age}, {rule[age]:g} times that of the band from {first if age < first else last}"
        for age in sorted(rule)
    ]
    return f"outside the survey's ages, health is taken to be: {'; '.join(steps)}."


def _deaths_that_matter(done: list[Group]) -> list[str]:
    """A note if the intervals leave out chance in the deaths that would widen them much."""
    wider = {
        group.label: group.estimate.se_with_deaths[0] / se
        for group in done
        if has_counts(group.estimate.life) and (se := group.estimate.result["se"][0]) > 0
    }
    wider = {name: times for name, times in wider.items() if times > _WIDER}
    if not wider:
        return []
    whose = "" if len(wider) == len(done) else f" for {listed(wider)}"
    return [
        f"The deaths are few, and the intervals leave out their chance. With it, those at the "
        f"first age would be {'up to ' * (len(wider) > 1)}{max(wider.values()):.1f} times as "
        f"wide{whose}. To include it, give --mortality-variance."
    ]


def requests(
    mortality: Source,
    health: Source,
    columns: Columns | None,
    codes: Codes | None,
    sheets: Sequence[str] | None,
    where: Mapping[str, Any] | None,
) -> tuple[Request, Request]:
    """What is said of each file. A bare choice of rows is for whichever has its column."""
    columns_, codes_, sheets_ = map(_parted, (columns, codes, sheets))
    first, rest = _parted(choice(where))
    second, either = _parted(rest, "health.")
    return (
        Request(
            mortality,
            columns_[0],
            codes_[0],
            sheets_[0],
            either | first,
            either.keys() - first.keys(),
        ),
        Request(
            health,
            columns_[1],
            codes_[1],
            sheets_[1],
            either | second,
            either.keys() - second.keys(),
        ),
    )


def _parted(setting: Any, prefix: str = PREFIX) -> tuple[Any, Any]:
    """The part of a mapping or a list whose names start with `prefix`, and the rest."""
    names = [setting] if isinstance(setting, str | int) else list(setting or [])
    ours = {name: str(name).removeprefix(prefix) for name in names if str(name).startswith(prefix)}
    rest = [name for name in names if name not in ours]
    if isinstance(setting, Mapping):
        return {ours[n]: setting[n] for n in ours}, {n: setting[n] for n in rest}
    return list(ours.values()), rest


def _prefixed(advice: str) -> str:
    """Advice about the mortality file, with its flags as `hale sullivan` takes them."""
    return re.sub(r"--(?:column|codes|sheet) ", rf"\g<0>{PREFIX}", advice)
