"""Sullivan's method for a group of respondents, and the gap between two groups of one survey."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.core.design import Errors
from hale.core.sullivan import sullivan, tested, years_by_band

_MOST_BANDS = 200


def simple_errors(bands: pd.DataFrame, measure: str, number: int) -> Errors | None:
    """The errors of a simple random sample, if `bands` has the ``respondents`` and ``sd`` for them.

    Samples with another `number` are independent of this one.
    """
    mean = bands["mean"].to_numpy()
    spread = bands["sd"].to_numpy() ** 2 if measure == "utility" else mean * (1 - mean)
    se = np.sqrt(spread / bands["respondents"].to_numpy())
    sources = number * _MOST_BANDS + np.arange(len(se))
    return None if np.isnan(se).any() else Errors(np.diag(se), sources)


@dataclass(frozen=True)
class Estimate:
    """A life table and a sample's mean health by band, with the errors of those means if known."""

    table: pd.DataFrame
    means: pd.Series
    errors: Errors | None
    discount: float
    mortality_variance: bool

    @cached_property
    def result(self) -> pd.DataFrame:
        """As `sullivan` gives it."""
        given: dict[str, Any] = {"mortality_variance": self.mortality_variance}
        if self.errors is not None:
            ages = self.means.index
            given["covariance"] = pd.DataFrame(self.errors.covariance, ages, ages)
            given["degrees_of_freedom"] = self.errors.freedom
        return sullivan(self.table, utility=self.means, discount=self.discount, **given)

    @cached_property
    def se_with_deaths(self) -> pd.Series:
        """``se`` with chance in the deaths; NaN if they were not counted, or are in it already."""
        se = self.result["se"]
        if self.mortality_variance or not has_counts(self.table):
            return se * np.nan
        return (se**2 + _from_deaths(self.table, self.means, self.discount)) ** 0.5

    def years(self, table: pd.DataFrame, ages: pd.Index) -> Array:
        """The weight of each band (columns) in the expectancy at `ages` (rows), under `table`."""
        return years_by_band(table, self.means.index, self.discount).loc[ages].to_numpy()


def has_counts(table: pd.DataFrame) -> bool:
    return "deaths" in table and not table["deaths"].isna().any()


def gap(first: Estimate, second: Estimate) -> pd.DataFrame:
    """The columns of `health_difference`, allowing for any PSUs or life table in common."""
    ages = first.result.index.intersection(second.result.index)
    difference = (first.result["he"] - second.result["he"])[ages]
    weights = first.years(first.table, ages), second.years(second.table, ages)
    survey, freedom = _from_survey(first, second, *weights)
    if not first.mortality_variance:
        return tested(difference, survey, 0.0, freedom)
    if first.table is second.table:  # only the gap in health is then exposed to chance in deaths
        means = pd.concat([first.means, second.means], axis=1).sort_index().ffill().dropna()
        third = (means.iloc[:, 0] - means.iloc[:, 1]) / 3  # which keeps it in a utility's range
        deaths = 9 * _from_deaths(first.table, third, first.discount)
    else:
        deaths = _from_deaths(first.table, first.means, first.discount)
        deaths += _from_deaths(second.table, second.means, second.discount)
    return tested(difference, np.nan_to_num(survey), deaths[ages].to_numpy(), freedom)


def health_part(first: Estimate, second: Estimate, age: int) -> pd.Series:
    """The part from health of the gap at `age`, as `decompose_gap` has it, with its survey error.

    Each sample enters that part through the mean of its expectancies on the two life tables.
    """
    ages = pd.Index([age])
    ours, theirs = (
        (sample.years(first.table, ages) + sample.years(second.table, ages)) / 2
        for sample in (first, second)
    )
    part = pd.Series(ours @ first.means.to_numpy() - theirs @ second.means.to_numpy(), ages)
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


def _from_deaths(table: pd.DataFrame, means: pd.Series, discount: float) -> pd.Series:
    return sullivan(table, utility=means, discount=discount, mortality_variance=True)["se"] ** 2
