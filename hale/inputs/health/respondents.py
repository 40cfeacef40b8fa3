"""Health by band from a table with one row for each respondent."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.core.bands import Array, Banded, band_labels
from hale.core.design import Errors
from hale.core.survey import bands_of, merged_bands, weighted_means
from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.health.answers import is_refusal, read_answers
from hale.inputs.health.sample import Sample
from hale.inputs.tables import group_columns
from hale.inputs.tables.ages import are_codes, refuse_units_row, respondent_age
from hale.inputs.tables.outcomes import Groups, Remark, Rows, listed
from hale.inputs.tables.table import Table

FEWEST = 10  # people in a band, below which it is merged or remarked on
OPEN_AGE = 85


def respondent_groups(
    sample: Sample, measure: str, by: list[str], bands: Sequence[int] | None
) -> Groups:
    """The groups of a survey, ready to give their health by band."""
    layout, weights = sample.layout, sample.weights
    table, name = layout.table, layout.table.document.name
    ages, ends = _ages(table)
    values, missing = read_answers(table, measure, sample.marks)
    keys = group_columns.compact_keys(table, by)
    keys = keys.loc[:, (keys != "").any()] if by else keys
    unplaced = {c: _is_unplaced(keys[c], c) for c in keys.columns}
    codes = f" ({listed(missing)})" * bool(missing)
    faults = {
        "with no age": np.isnan(ages),
        f"with no answer{codes}": np.isnan(values),
        "with no weight, or a weight of 0": ~(weights > 0),
        **{f"with no {c}": rows for c, rows in unplaced.items() if c != "sex"},
    }
    if "sex" in keys:
        faults["not given as male or female"] = unplaced["sex"]
    if bands:
        faults[f"under {bands[0]}"] = ages < bands[0]
    kept, counts = np.ones(len(ages), bool), []
    for fault, has_it in faults.items():
        if count := (kept & has_it).sum():
            counts.append(f"{count:,} {fault}")
        kept &= ~has_it
    left_out = f" Left out: {'; '.join(counts)}." if counts else ""
    if not kept.any():
        raise InputError(f"{table.path} has no usable respondent.{left_out}")

    ends[~kept] = np.nan
    starts, merge = _bands(table, np.where(kept, ages, np.nan), ends, bands)
    notes = [
        f"Read {measure} from {name}, one row for each respondent: used {kept.sum():,} of "
        f"{len(kept):,}.{left_out}",
        *sample.notes,
        f"Age bands of the survey: {', '.join(band_labels(starts))}.",
        *layout.notes,
        *_repeated_ids(table, keys),
        *_extreme_weight(table, np.where(kept, weights, np.nan)),
        *group_columns.description(
            layout, keys[kept], [c for c in ("respondents", "sd") if c in table.text]
        ),
    ]
    # A group whose every respondent was left out stays, so that it is named and not lost.
    named = np.flatnonzero(kept | ~np.any(list(unplaced.values()), axis=0))
    parts = group_columns.split(table, keys.iloc[named])
    rows = {key: named[at][kept[named[at]]] for key, at in parts.items()}
    oldest = np.where(np.isnan(ends), ages + 1, ends) if merge or bands else ends
    values = 1 - values if measure == "disabled" else values
    survey = _Survey(sample, ages, oldest, values, starts, merge, measure)
    errors = None if sample.design is None else survey.errors
    return Groups(name, list(keys.columns), rows, survey.health, notes, errors=errors)


@dataclass(frozen=True)
class _Survey:
    """From one group's respondents to its health by band."""

    sample: Sample
    ages: Array
    ends: Array  # the age that each respondent is known to be under, if any
    values: Array
    starts: list[int]
    merge: bool
    measure: str

    @property
    def path(self) -> str:
        return self.sample.layout.table.path

    def errors(self, rows: Rows, health: Banded, say: Remark) -> Errors | None:
        """The errors of a group's `health` under the design."""
        design, places = self.sample.design, self.sample.places[rows]
        if design is None or design.freedom(places) < 1:
            say("the group is in only one PSU of each of its strata, so it has no intervals.")
            return None
        band = bands_of(self.ages[rows], health.ages)
        residuals = self.values[rows] - health["mean"][band]
        errors = design.errors(places, band, residuals, self.sample.weights[rows])
        sizes = np.abs(errors.moves).max(axis=1)
        for at in np.flatnonzero(np.isnan(sizes))[:1]:
            raise InputError(
                f"{self.path}: a replicate leaves out everyone aged "
                f"{band_labels(health.ages)[at]}. Give wider bands with --bands."
            )
        if ((sizes < 1e-12) & (health["sd"] > 1e-9)).any():
            say("a band lies within one PSU, so the intervals are too narrow. Widen the bands.")
        return errors

    def health(self, key: Mapping[str, str], rows: Rows, say: Remark) -> Banded:
        if not len(rows):
            raise InputError(f"{self.path}: every respondent of this group was left out.")
        ages = self.ages[rows]
        starts = merged_bands(ages, self.starts, FEWEST if self.merge else 1)
        if starts[0] != self.starts[0]:
            say("nobody is in the youngest band, so the results start at a later age.")
        if not self.merge and ages.min() >= starts[0] + 5:
            say(f"the band from {starts[0]} has nobody of its first five years. Check --bands.")
        wanted = [start for start in self.starts if start >= starts[0]]
        if self.merge and starts != wanted:
            say(f"bands of fewer than {FEWEST} people are merged with a neighbour.")
        try:
            values, weights = self.values[rows], self.sample.weights[rows]
            health = weighted_means(ages, values, weights, starts if self.merge else wanted)
        except InputError as error:
            raise InputError(f"{self.path}: {error} Give wider bands with --bands.") from None
        if self.measure == "utility" and health["sd"].isna().any():
            band = band_labels(health.index)[health["sd"].isna().argmax()]
            raise InputError(
                f"{self.path}: one person aged {band} answered, which gives no spread. "
                "Give wider bands with --bands."
            )
        if (reach := self.ends[rows].max()) <= 75:
            decade = math.ceil(reach / 5) * 5
            say(f"nobody is {decade} or older, yet the last band's health stands for those ages.")
        if (health["people"] < FEWEST).any():
            say(f"a band has fewer than {FEWEST} people, so the intervals are rough.")
        if (health["sd"] < 1e-9).any():
            say("in some bands everyone gave the same answer, so the intervals are too narrow.")
        return Banded.of(health)


def _is_unplaced(values: pd.Series, column: str) -> NDArray[np.bool_]:
    """Whether each respondent lacks a value in a grouping column."""
    lacking = ["", "both" if column == "sex" else "NA", *filter(is_refusal, values.unique())]
    return values.isin(lacking).to_numpy()


def _repeated_ids(table: Table, keys: pd.DataFrame) -> list[str]:
    if "id" not in table.text:
        return []
    ids = table.text["id"].to_numpy()
    if np.diff(np.sort(np.fromiter(map(hash, ids), np.int64, len(ids)))).all():
        return []  # quicker than `is_unique` for a million
    count = (keys.assign(id=ids).duplicated() & (ids != "")).sum()
    note = (
        f"Rows of {table.document.name} that repeat an id within a group: {count:,}. Each counts "
        "as another person, so if they are the same people, the intervals are too narrow."
    )
    return [note] * bool(count)


def _extreme_weight(table: Table, weights: Array) -> list[str]:
    at = int(np.nanargmax(weights))
    if (times := weights[at] / np.nanmedian(weights)) < 50:
        return []
    return [
        f"The largest weight in {table.document.name}, {weights[at]:.10g}, is {times:,.0f} times "
        f"the median. If it means no weight, give --codes weight:{weights[at]:.10g}="
    ]


def _ages(table: Table) -> tuple[Array, Array]:
    """Each respondent's age or first age of band, and the end of that band; NaN where none."""
    if not (cells.is_blank(first := table.text["age"].iloc[0]) or is_refusal(first)):
        refuse_units_row(table)
    ages = table.convert("age", lambda place, cell: _age(place, cell)[0]).to_numpy(float, True)
    ends = table.convert("age", lambda place, cell: _age(place, cell)[1]).to_numpy(float, True)
    for code in (97, 98, 99):
        count = ((ages == code) & np.isnan(ends)).sum()
        if count >= 3 and count > ((ages >= 90) & (ages < 97)).sum():
            raise InputError(
                f"{table.path}: {count:,} people are aged {code}, more than all aged 90 to 96. If "
                f"it means no answer, give --codes age:{code}= and if not, "
                f"--codes age:{code}={code}+"
            )
    distinct = np.sort(pd.unique(ages[~np.isnan(ages)]))
    if len(distinct) and (distinct[-1] <= 15 or are_codes(distinct)) and np.isnan(ends).all():
        raise InputError(
            f"{table.path}: the ages are {listed(f'{age:g}' for age in distinct)}, so they look "
            "like codes for bands. Say what they mean, as in: --codes age:1=16-44,2=45-64,3=65+"
        )
    return ages, ends


def _age(place: str, cell: str) -> tuple[float, float]:
    if (
        cells.is_blank(cell)
        or is_refusal(cell)
        or re.fullmatch(r"(?:99[7-9]|9999)(?:[.,]0+)?", cell)
    ):
        return math.nan, math.nan
    first, end = respondent_age(place, cell)
    return first, math.nan if end is None else end


def _bands(
    table: Table, ages: Array, ends: Array, given: Sequence[int] | None
) -> tuple[list[int], bool]:
    """The first age of each band, and whether thin ones may be merged."""
    distinct = [int(age) for age in np.sort(pd.unique(ages[~np.isnan(ages)]))]
    labelled = ~np.isnan(ends)
    is_banded = (ends[labelled] - ages[labelled] > 1).sum() > 0.5 * (~np.isnan(ages)).sum()
    gaps = [after - age for age, after in pairwise(distinct) if age]
    is_banded = is_banded or (not labelled.any() and min(gaps, default=4) >= 4)
    if given:
        starts = list(given)
    elif is_banded:
        starts = distinct
    else:
        fifths = range(distinct[0] // 5 * 5 + 5, min(distinct[-1], OPEN_AGE) + 1, 5)
        inside = {(a, e) for a, e in zip(ages[labelled], ends[labelled], strict=True)}
        starts = [distinct[0], *(x for x in fifths if not any(a < x < e for a, e in inside))]
    if not labelled.any():
        return starts, not given and not is_banded
    shared = np.isin(ends - 1, ages[labelled]) & (ends - 1 > ages)  # as in 20-30 and 30-40
    following = np.append(starts, np.inf)[np.searchsorted(starts, ages, side="right")]
    for at in np.flatnonzero(ends - shared > following)[:1]:
        raise InputError(
            f"{table.place(table.text.index[at])}: age is {table.text['age'].iloc[at]!r}, but "
            f"another band starts at {following[at]:g}. Give --bands that no label straddles."
        )
    if is_banded and ends[oldest := int(np.nanargmax(ages))] < OPEN_AGE:
        cell = table.text["age"].iloc[oldest]
        raise InputError(
            f"{table.path}: the last band is {cell}, so the survey says nothing of older people. "
            f"To let that band stand for them, give --codes age:{cell}={ages[oldest]:g}+"
        )
    if is_banded and not given:
        for at in np.flatnonzero((ends < following) & (following < np.inf))[:1]:
            raise InputError(
                f"{table.path}: nobody aged {ends[at]:g}-{following[at] - 1:g} answered. "
                "Give wider bands with --bands."
            )
    return starts, not given and not is_banded
