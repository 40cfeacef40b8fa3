"""One change of class, made at each of many ages, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hale.cohort.conventions import Conventions
from hale.cohort.epidemiology import Epidemiology
from hale.cohort.lives import Lives, live
from hale.cohort.rates import Change, Cohort

# The first two cohorts of `live_changing`. Those who change come after them.
HEALTHY, STAYING = range(2)


@dataclass(frozen=True)
class Move:
    """A `Change` in any number of risk factors at once, at an age yet to be chosen."""

    before: Mapping[str, str]
    after: Mapping[str, str]
    half_life: float

    def at(self, age: int, population: Epidemiology) -> Cohort:
        """The cohort that makes it at `age`."""
        first = {name: factor.classes[0] for name, factor in population.factors.items()}
        before, after = {**first, **self.before}, {**first, **self.after}
        return {
            name: Change(
                before.get(name, ""), after.get(name, ""), age=age, half_life=self.half_life
            )
            for name in {**self.before, **self.after}
        }


def live_changing(
    population: Epidemiology, change: Move, ages: Sequence[int], conventions: Conventions
) -> Lives:
    """Follow the healthy living, those who stay as they are, and those who change at each age.

    Every cohort starts at the population's first age, and is named ``healthy``, ``staying`` or
    after its age of change.
    """
    changing = {str(age): change.at(age, population) for age in ages}
    return live(population, {"healthy": {}, "staying": change.before, **changing}, conventions)


def gains(
    population: Epidemiology, change: Move, ages: Sequence[int], conventions: Conventions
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
    changing = [lives.cohorts.index(str(age)) for age in ages]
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
