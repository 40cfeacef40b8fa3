"""Smokers against never smokers, in one form for both studies, so that their parts can be swapped.

Ill health is 1 minus health: the share who are ill, or the loss from a valuation of 1. Not smoking
*saves* the smokers' unhealthy years less the never smokers'. That is the sign of the result files;
the page shows its opposite, the change in unhealthy years.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from hale.cohort.lives import Lives
from hale.cohort.study import LIFETIME
from hale.core.bands import spread
from hale.core.decomposition import decompose_gap
from hale.core.life_table import life_table

AGES = pd.Index(LIFETIME, name="age")
OLD = 65  # the second age at which the Danish paper reports


@dataclass(frozen=True)
class Group:
    """People's death rates and their ill health, at each of `AGES`."""

    rates: pd.Series
    ill: pd.Series

    @cached_property
    def table(self) -> pd.DataFrame:
        return life_table(self.rates)

    @cached_property
    def years(self) -> pd.Series:
        """Years lived at each age, per person at the first."""
        return self.table["Lx"] / float(self.table["lx"].iloc[0])

    @property
    def unhealthy(self) -> float:
        return float(self.years @ self.ill)


@dataclass(frozen=True)
class Contrast:
    """One study's two groups, for one sex and one measure of health."""

    never: Group
    smokers: Group

    @property
    def saved(self) -> float:
        return self.smokers.unhealthy - self.never.unhealthy

    @property
    def life_lost(self) -> float:
        return float(self.never.years.sum() - self.smokers.years.sum())

    @property
    def risk(self) -> pd.Series:
        """The smokers' relative risk of death at each age."""
        return self.smokers.rates / self.never.rates

    @property
    def ill_ratio(self) -> float:
        """Smokers' unhealthy years, over those they would have at never smokers' health."""
        return self.smokers.unhealthy / float(self.smokers.years @ self.never.ill)

    @property
    def break_even(self) -> float:
        """The `ill_ratio` at which nothing is saved. Above it there is compression."""
        return self.never.unhealthy / float(self.smokers.years @ self.never.ill)


def from_survey(rates: pd.DataFrame, survey: pd.DataFrame, smokers: str) -> Contrast:
    """From one sex's `rates` by category, and its rows of `survey` for one measure."""

    def group(category: str) -> Group:
        healthy = survey[survey["smoking"] == category].set_index("age")["healthy"].sort_index()
        return Group(spread(rates[category], AGES), 1 - spread(healthy, AGES))

    return Contrast(group("never"), group(smokers))


def from_cohorts(lives: Lives, sex: str) -> Contrast:
    """From the healthy-living and smoking cohorts.

    Their survivors go through the book's life table, which counts part of the year of death. So
    start-of-year sums give a slightly different saving.
    """

    def group(cohort: str) -> Group:
        at = np.s_[:, 0, lives.cohorts.index(cohort), lives.population.sexes.index(sex), 0]
        alive = lives.course.alive[at]
        last = float(np.log(alive[-2] / alive[-1]))
        table = life_table(lx=pd.Series(alive[:-1], AGES), open_mx=last)
        return Group(table["mx"], pd.Series(1 - lives.health[at], AGES))

    return Contrast(group("healthy"), group("smoking"))


def two_forces(contrast: Contrast) -> pd.Series:
    """The saving in parts: ``health_young`` before `OLD`, ``health_old``, and ``mortality``."""
    never, smokers = contrast.never, contrast.smokers
    parts = decompose_gap(smokers.table, smokers.ill, never.table, never.ill)
    young = parts.index < OLD
    return pd.Series(
        {
            "health_young": parts["health"][young].sum(),
            "health_old": parts["health"][~young].sum(),
            "mortality": parts["mortality"].sum(),
            "saved": parts["total"].sum(),
        }
    )


def frontier(contrast: Contrast, strengths: Iterable[float]) -> pd.Series:
    """`break_even` by years of life lost, as the smokers' excess death rate is multiplied."""
    never, smokers = contrast.never, contrast.smokers
    excess = smokers.rates - never.rates
    trials = [Contrast(never, replace(smokers, rates=never.rates + s * excess)) for s in strengths]
    return pd.Series([t.break_even for t in trials], [t.life_lost for t in trials])


def stepped(contrast: Contrast) -> Contrast:
    """With ill health flat before and from `OLD`, and the same unhealthy years on each side.

    Two printed percentages do not fix a shape. A step suits them as well as a curve does.
    """

    def flat(group: Group) -> Group:
        side = AGES >= OLD
        unhealthy = (group.years * group.ill).groupby(side).transform("sum")
        return replace(group, ill=unhealthy / group.years.groupby(side).transform("sum"))

    return Contrast(flat(contrast.never), flat(contrast.smokers))
