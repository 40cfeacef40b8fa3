"""Sullivan's method for a group of respondents, and the gap between two groups of one survey."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from hale.core.bands import Array, Banded
from hale.core.design import Errors
from hale.core.life_table import chiang_variance, with_intervals
from hale.core.sullivan import band_weights, rows_from, tested, with_limits

_MOST_BANDS = 200


def simple_errors(bands: Banded, measure: str, number: int) -> Errors | None:
    """The errors of a simple random sample, if `bands` has the ``respondents`` and ``sd`` for them.

    Samples with another `number` are independent of this one.
    """
    mean = bands["mean"]
    spread = bands["sd"] ** 2 if measure == "utility" else mean * (1 - mean)
    se = np.sqrt(spread / bands["respondents"])
    sources = number * _MOST_BANDS + np.arange(len(se))
    return None if np.isnan(se).any() else Errors(np.diag(se), sources)


@dataclass(frozen=True)
class Estimate:
    """A life table and a sample's mean health by band, with the errors of those means if known."""

    life: Banded  # from `life_columns`
    health: Banded  # with the column ``mean``
    errors: Errors | None
    discount: float
    mortality_variance: bool

    @cached_property
    def table(self) -> pd.DataFrame:
        """As `life_table` gives it."""
        return with_intervals(self.life)

    @cached_property
    def result(self) -> Banded:
        """The columns of `sullivan`."""
        (life, _, years), errors = self._weighted, self.errors
        survey = np.full(len(years), 0.0 if self.mortality_variance else np.nan)
        if errors is not None:
            survey = (years @ errors.covariance * years).sum(axis=1).clip(min=0)
        deaths = self.from_deaths if self.mortality_variance else 0.0
        freedom = math.inf if errors is None else errors.freedom
        return with_limits(life, years @ self.health["mean"], survey, deaths, freedom)

    @cached_property
    def from_deaths(self) -> Array:
        """The result's variance from chance in the deaths; NaN if they are not counted."""
        (life, shares, years), means = self._weighted, self.health["mean"]
        return chiang_variance(life, shares @ means, years @ means, self.discount)

    @property
    def se_with_deaths(self) -> Array:
        """``se`` with chance in the deaths; NaN if they were not counted, or are in it already."""
        added = np.nan if self.mortality_variance else self.from_deaths
        return np.sqrt(self.result["se"] ** 2 + added)

    def years(self, other: "Estimate", ages: np.ndarray) -> Array:
        """The weight of each band (columns) at `ages` (rows), under the `other`'s life table."""
        life, _, years = replace(self, life=other.life)._weighted
        return years[life.ages.searchsorted(ages)]

    @cached_property
    def _weighted(self) -> tuple[Banded, Array, Array]:
        life = rows_from(self.life, self.health.ages[0])
        return life, *band_weights(life, self.health.ages, self.discount)


def has_counts(table: Banded) -> bool:
    return not np.isnan(table["deaths"]).any()


def gap(first: Estimate, second: Estimate) -> pd.DataFrame:
    """The columns of `health_difference`, allowing for any PSUs or life table in common."""
    ages, ours, theirs = np.intersect1d(first.result.ages, second.result.ages, return_indices=True)
    difference = first.result["he"][ours] - second.result["he"][theirs]
    survey, freedom = _from_survey(
        first, second, first.years(first, ages), second.years(second, ages)
    )
    deaths: Array | float = 0.0
    if first.mortality_variance and first.life is second.life:
        # Only the gap in health is then exposed to chance in the deaths.
        means = pd.concat([each.health.frame["mean"] for each in (first, second)], axis=1)
        gaps = means.sort_index().ffill().dropna().dot([1, -1]).to_frame("mean")
        deaths = replace(first, health=Banded.of(gaps)).from_deaths
    elif first.mortality_variance:
        deaths = first.from_deaths[ours] + second.from_deaths[theirs]
    survey = np.nan_to_num(survey) if first.mortality_variance else survey
    return tested(pd.Series(difference, pd.Index(ages, name="age")), survey, deaths, freedom)


def health_part(first: Estimate, second: Estimate, age: int) -> pd.Series:
    """The part from health of the gap at `age`, as `decompose_gap` has it, with its survey error.

    Each sample enters that part through the mean of its expectancies on the two life tables.
    """
    ages = np.array([age])
    ours, theirs = (
        (sample.years(first, ages) + sample.years(second, ages)) / 2 for sample in (first, second)
    )
    part = pd.Series(ours @ first.health["mean"] - theirs @ second.health["mean"], ages)
    variance, freedom = _from_survey(first, second, ours, theirs)
    return tested(part, variance, 0.0, freedom).iloc[0]


def _from_survey(
    first: Estimate, second: Estimate, ours: Array, theirs: Array
) -> tuple[Array, float]:
    """The variance of sums over the first's bands less sums over the second's, and its freedom."""
    if first.errors is None or second.errors is None:
        return np.full(len(ours), np.nan), math.inf
    both, weights = first.errors.beside(second.errors), np.hstack([ours, -theirs])
    return (weights @ both.covariance * weights).sum(axis=1).clip(min=0), both.freedom
