"""The tables of a report on a user's own groups: their expectancies, and the gaps between them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hale.core.bands import band_labels, regroup
from hale.core.decomposition import decompose_gap
from hale.core.samples import health_part
from hale.core.sullivan import sullivan
from hale.errors import InputError
from hale.inputs import comparisons
from hale.inputs.analysis import Analysis, Group
from hale.inputs.comparisons import matching, varying

SEX_NAMES = {"male": "Men", "female": "Women", "both": "Both sexes"}
MOST_ROWS, MOST_SAMPLES, MOST_BANDS, LATER_AGE = 40, 8, 10, 65
_PLACES = {"sex": 0, "year": 2}  # in a group's name, with the other columns between them


@dataclass(frozen=True)
class Pair:
    """A group and its reference, with their names for the page."""

    first: Group
    second: Group
    first_name: str
    second_name: str

    @property
    def shares_deaths(self) -> bool:
        return self.first.table_key == self.second.table_key

    @property
    def shares_health(self) -> bool:
        return self.first.health_key == self.second.health_key

    @property
    def shares_respondents(self) -> bool:
        return comparisons.shares_respondents(self.first, self.second)

    def parts(self, age: int, discount: float) -> pd.DataFrame:
        """The first's expectancy minus the second's, by age."""
        first, second = ((g.table, g.health["mean"]) for g in (self.first, self.second))
        return decompose_gap(*first, *second, age=age, discount=discount)


@dataclass(frozen=True)
class Comparison:
    """Each group against the `reference` value of `column`, where its other columns are equal."""

    column: str
    reference: str
    within: list[str]
    pairs: list[Pair]
    unpaired: list[str]  # the names of groups whose reference is not in the data


def name(group: Group, columns: Sequence[str]) -> str:
    """A group by its values in `columns`. They are the user's words, so only sexes are renamed."""

    def word(column: str, value: str) -> str:
        if column == "sex":
            return SEX_NAMES.get(value, value)
        return f"{_title(column)} {value}" if value.isdigit() and column != "year" else value

    return ", ".join(word(c, group.key[c]) for c in _in_order(columns)) or "Everyone"


def names(analysis: Analysis) -> list[str]:
    columns = varying(analysis) or [column for column in analysis.by if column != "year"]
    return [name(group, columns) for group in analysis.groups]


def heading(analysis: Analysis) -> str:
    """What the parts of a group's name are."""
    text = ", ".join(map(_title, _in_order(varying(analysis)))) or "group"
    return text[0].upper() + text[1:]


def latest(analysis: Analysis) -> Analysis:
    """The groups of the latest period. That is all of them if the files name none."""
    last = max(group.key.get("year", "") for group in analysis.groups)
    return replace(analysis, groups=[g for g in analysis.groups if g.key.get("year", "") == last])


def health_as_read(analysis: Analysis) -> pd.DataFrame:
    """Each sample's health by band, without the columns that the file does not give."""
    samples = {tuple(group.health_key.values()): group for group in analysis.groups}.values()
    columns = [c for c in varying(analysis) if c in analysis.groups[0].health_key]
    frames = [group.health.set_axis(band_labels(group.health.index)) for group in samples]
    table = pd.concat(frames, keys=[name(g, columns) for g in samples], names=["group", "ages"])
    known = {"mean": analysis.measure, "people": "respondents", "respondents": "effective"}
    table = table.rename(columns=known)
    table["respondents"] = table["respondents"].fillna(table["effective"])
    unused = ["sd"] * (analysis.measure == "healthy")
    if np.allclose(table["effective"], table["respondents"], equal_nan=True):  # no weights
        unused.append("effective")
    return table.drop(columns=unused).dropna(axis=1, how="all")


def first_samples(health: pd.DataFrame) -> pd.DataFrame:
    """As much of `health_as_read` as a page can hold."""
    groups = health.index.get_level_values("group")
    return health[groups.isin(groups.unique()[:MOST_SAMPLES])]


def report_ages(analysis: Analysis, wanted: int) -> list[int]:
    """The first age from `wanted` on at which every group has a result, and 65 if that is later."""
    common = sorted(set.intersection(*(set(group.result.index) for group in analysis.groups)))
    if not common:
        raise InputError(
            "The groups have no age in common, so they cannot go in one report. "
            "Give them the same age bands, or run each by itself."
        )
    if wanted > common[-1]:
        raise InputError(
            f"age is {wanted}, but the last age with a result for every group is {common[-1]}. "
            "Choose that or a lower one."
        )
    first = next(age for age in common if age >= wanted)
    return [first, *[LATER_AGE] * (first < LATER_AGE and LATER_AGE in common)]


def summary(analysis: Analysis, ages: list[int]) -> pd.DataFrame:
    """Each group's result at `ages`, and two more columns.

    ``all`` is its years under the same discount as ``he``. ``se_with_deaths`` adds chance in the
    deaths to ``se``, where the mortality file counts them.
    """
    frames = []
    for group in analysis.groups:
        years = group.result["le"]
        if analysis.discount:
            years = sullivan(group.table, pd.Series({0: 1.0}), discount=analysis.discount)["he"]
        both = pd.Series(group.estimate.se_with_deaths, group.result.index)
        frames.append(group.result.assign(all=years, se_with_deaths=both).loc[ages])
    table = pd.concat(frames, keys=names(analysis), names=["group", "age"]).swaplevel()
    table["percent"] = 100 * table["he"] / table["all"]
    return table.iloc[np.argsort(table.index.get_level_values("age"), kind="stable")]


def extremes(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """`table` if it is short enough to show, or else its ten highest and ten lowest."""
    if len(table) <= MOST_ROWS:
        return table
    ranked = table.sort_values(column, ascending=False, kind="stable")
    return pd.concat({"Highest ten": ranked.head(10), "Lowest ten": ranked.tail(10)}, names=["end"])


def comparison(analysis: Analysis, column: str = "", reference: str = "") -> Comparison | None:
    """The pairs to compare; None for one group.

    Without a `column`, any other comes before sex, and sex before year. Without a `reference`,
    it is men, the earliest year, or else the column's first value.
    """
    columns = varying(analysis)
    if not columns:
        if column or reference:
            raise InputError("There is only one group. Leave out compare and reference.")
        return None
    values = {c: list(dict.fromkeys(group.key[c] for group in analysis.groups)) for c in columns}
    if column:
        column = matching(columns, column, "compare", "no column that tells the groups apart")
    else:
        holding = [c for c in columns if reference.casefold() in map(str.casefold, values[c])]
        column = max(holding or columns, key=lambda c: {"year": 0, "sex": 1}.get(c, 2))
    if reference:
        reference = matching(values[column], reference, "reference", f"no value of {column}")
    elif column == "year":
        reference = min(values[column])
    else:
        reference = "male" if column == "sex" and "male" in values[column] else values[column][0]

    within, partners = comparisons.references(analysis, column, reference)
    called = dict(zip(map(id, analysis.groups), names(analysis), strict=True))
    pairs = [Pair(g, other, called[id(g)], called[id(other)]) for g, other in partners if other]
    unpaired = [called[id(group)] for group, other in partners if other is None]
    return Comparison(column, reference, within, pairs, unpaired)


def gaps(analysis: Analysis, pairs: Sequence[Pair], age: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each pair's gap at `age` with its test and its two parts; and those parts by age."""
    by_age = [pair.parts(age, analysis.discount) for pair in pairs]
    rows = []
    for pair, parts in zip(pairs, by_age, strict=True):
        life = pair.first.result["le"][age] - pair.second.result["le"][age]
        row = {"reference": pair.second_name, "life": life}
        tested = comparisons.difference(pair.first, pair.second)
        row |= {column: tested[column][age] for column in tested.columns}
        row |= {"mortality": parts["mortality"].sum(), "health": parts["health"].sum()}
        margin = np.nan
        if not pair.shares_respondents:
            part = health_part(pair.first.estimate, pair.second.estimate, age)
            margin = part["difference_high"] - part["difference"] if part["se"] > 0 else np.nan
        limits = {"health_low": row["health"] - margin, "health_high": row["health"] + margin}
        rows.append(row | limits)
    keys = [(pair.first_name, pair.second_name) for pair in pairs]
    return (
        pd.DataFrame(rows, pd.Index([first for first, _ in keys], name="group")),
        pd.concat(by_age, keys=keys, names=["group", "reference"]),
    )


def featured(pairs: Sequence[Pair], table: pd.DataFrame) -> int:
    """The position of the pair with the widest gap in `table`, in the latest year."""
    ranks = [
        (pair.first.key.get("year", ""), abs(gap))
        for pair, gap in zip(pairs, table["difference"], strict=True)
    ]
    return ranks.index(max(ranks))


def in_wide_bands(parts: pd.DataFrame) -> pd.DataFrame:
    """`parts` in few enough bands to draw, under their labels."""
    starts = list(parts.index)
    if len(starts) > MOST_BANDS:
        step = 10 if starts[0] < 50 else 5
        round_ages = [age for age in starts[1:] if age % step == 0 and age <= max(90, starts[0])]
        thinned = starts[:: -(-len(starts) // MOST_BANDS)]
        starts = [starts[0], *round_ages] if len(round_ages) > 2 else thinned
    return regroup(parts, starts).set_axis(pd.Index(band_labels(starts), name="ages"))


def _in_order(columns: Sequence[str]) -> list[str]:
    return sorted(columns, key=lambda column: _PLACES.get(column, 1))


def _title(column: str) -> str:
    return column.replace("_", " ")
