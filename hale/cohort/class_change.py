"""People who change risk class once, at a birthday: they stop smoking, say, or lose weight.

Only their rates change. The diseases that they have stay with them, at the usual excess mortality
and remission. The gap between their old rates and their new ones then halves at a steady pace::

    rate(t years after) = new + (old - new) * 2 ** (-t / half_life)

That holds for the incidence of every disease, and for deaths from other causes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import exprel

from hale.cohort.conventions import Conventions
from hale.cohort.epidemiology import AGE, COHORT, Epidemiology, along
from hale.cohort.equations import follow
from hale.cohort.lives import Lives
from hale.cohort.rates import UNCHANGED, Cohort, cohort_rates
from hale.core.bands import Array
from hale.errors import InputError

# The first two cohorts of `live_changing`. Those who change come after them.
HEALTHY, STAYING = range(2)


@dataclass(frozen=True)
class Change:
    """A move from the classes `before` to the classes `after`, for good."""

    before: Cohort
    after: Cohort
    half_life: float  # years: 0 for a change of risk at once, infinity for none

    def __post_init__(self) -> None:
        if not self.half_life >= 0:
            raise InputError(f"The half-life must be 0 years or more, not {self.half_life}.")

    def left(self, years_since: Array) -> Array:
        """The share of the gap that is left, as its mean over the year that starts then.

        >>> Change({"smoking": "current"}, {}, 1).left(np.array([-1, 0, 1])).round(2).tolist()
        [1.0, 0.72, 0.36]
        """
        decay = math.log(2) / self.half_life if self.half_life else math.inf
        fading = math.exp(-decay) ** np.maximum(years_since, 0) * exprel(-decay)
        return np.where(years_since < 0, 1.0, fading)


def live_changing(
    population: Epidemiology, change: Change, ages: Sequence[int], conventions: Conventions
) -> Lives:
    """Follow the healthy living, those who stay as they are, and those who change at each age.

    Every cohort starts at the population's first age, and is named ``healthy``, ``staying`` or
    after its age of change.
    """
    for age in ages:
        if age not in population.ages:
            first, last = population.ages[0], population.ages[-1]
            raise InputError(f"The age of change must be a whole number from {first} to {last}.")
    closed = cohort_rates(population, [{}, change.before, change.after], conventions)
    left = change.left(along(AGE, population.ages) - along(COHORT, ages))

    def through_change(rate: Array) -> Array:
        healthy, before, after = np.split(rate, 3, COHORT)
        return np.concatenate([healthy, before, left * before + (1 - left) * after], COHORT)

    rates = replace(
        closed,
        incidence=through_change(closed.incidence),
        other_mortality=through_change(closed.other_mortality),
    )
    names = ("healthy", "staying", *map(str, ages))
    return Lives(population, names, conventions, UNCHANGED, rates, follow(rates, conventions))


def gains(
    population: Epidemiology, change: Change, ages: Sequence[int], conventions: Conventions
) -> pd.DataFrame:
    """What the `change` gives back at each of `ages`, by sex and age, in the first variant.

    There are four columns for ``le``, and the same for ``hale``:

    - ``le_staying``: the years left to a person alive at that age who does not change.
    - ``le_gain``: how many more that person has by changing.
    - ``le_loss``: how many more the healthy living have at that age.
    - ``le_gain_from_start``: the gain per person at the population's first age. It is smaller,
      because only the share ``reach`` of them live to make the change.
    """
    lives = live_changing(population, change, ages, conventions)
    then = np.asarray(ages, dtype=int) - population.ages[0]
    changing = STAYING + 1 + np.arange(len(ages))
    columns = {"reach": lives.course.alive[then, 0, STAYING, :, 0]}
    for name, expectancy in {"le": lives.le, "hale": lives.hale}.items():
        years = expectancy[:, 0, :, :, 0]  # by age, cohort and sex
        columns |= {
            f"{name}_staying": years[then, STAYING],
            f"{name}_gain": years[then, changing] - years[then, STAYING],
            f"{name}_loss": years[then, HEALTHY] - years[then, STAYING],
            f"{name}_gain_from_start": years[0, changing] - years[0, STAYING],
        }
    index = pd.MultiIndex.from_product([population.sexes, ages], names=["sex", "age"])
    return pd.DataFrame({name: values.T.ravel() for name, values in columns.items()}, index)
