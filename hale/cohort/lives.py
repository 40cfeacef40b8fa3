"""Life expectancy and health-adjusted life expectancy of cohorts: van Baal et al.'s equation 1."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hale.cohort.conventions import Conventions
from hale.cohort.epidemiology import AGE, COHORT, SEX, VARIANT, Epidemiology, along, unbuffered
from hale.cohort.equations import Course, follow
from hale.cohort.rates import UNCHANGED, Cohort, Rates, Scenario, cohort_rates
from hale.cohort.valuation import RULES, Burden, Rule, multiplicative
from hale.core.bands import Array


@dataclass(frozen=True)
class Valuation:
    """How diseases become a health state valuation. The defaults follow the conventions."""

    rule: Rule = multiplicative
    unrelated: bool = True  # count the diseases that no risk factor affects
    repeats: bool = True  # count those that overlap another, unless the conventions do not


@dataclass(frozen=True)
class Lives:
    """Cohorts followed to the last age. `replace` its valuation to value the same lives anew."""

    population: Epidemiology
    cohorts: tuple[str, ...]
    conventions: Conventions
    scenarios: Sequence[Scenario]
    rates: Rates
    course: Course
    valuation: Valuation = Valuation()

    def during(self, at_birthdays: Array) -> Array:
        """The value that stands for each year of age: at its start, or the mean of its two ends."""
        if self.conventions.start_of_year:
            return at_birthdays[:-1]
        both = at_birthdays[:-1] + at_birthdays[1:]
        both *= 0.5
        return both

    def burdens(self, year: int) -> list[Burden]:
        """Prevalences and weights in one `year`, counted from 0: related, then unrelated."""
        related, unrelated = self.population.related, self.population.unrelated
        gbd = self.conventions.gbd_weights
        own, shared = (d.gbd_weight if gbd else d.dutch_weight for d in (related, unrelated))
        now = slice(year, year + 1)
        repeats = self.valuation.repeats and not self.conventions.no_repeats
        once = 1 if repeats else 1 - self.population.repeated[now]
        counted = self.valuation.unrelated * once
        return [
            (self.during(self.course.prevalence[year : year + 2]), own[now]),
            (unrelated.prevalence[now] * counted, shared[now]),
        ]

    @cached_property
    def years(self) -> Array:
        """Years lived at each age, per person who started."""
        return self.during(self.course.alive)

    @cached_property
    def health(self) -> Array:
        """The health state valuation at each age."""
        extra = along(VARIANT, [scenario.extra_disability for scenario in self.scenarios])
        # A year at a time, so that no second array as large as the prevalences is made.
        with unbuffered():
            health = [self.valuation.rule(self.burdens(year)) for year in range(len(self.years))]
        return np.asarray(np.concatenate(health) - extra * self.population.all_cause_disability)

    @cached_property
    def le(self) -> Array:
        """Years left to those alive at each age."""
        return self._ahead(self.years)

    @cached_property
    def hale(self) -> Array:
        """The same, each weighted by its valuation: Sullivan's sum for all cohorts at once."""
        return self._ahead(self.years * self.health)

    def _ahead(self, years: Array) -> Array:
        return np.asarray(years[::-1].cumsum(AGE)[::-1] / self.course.alive[:-1])

    def table(self) -> pd.DataFrame:
        """Everything by variant (counted from 0), sex, age and cohort.

        ``alive`` is at the birthday and ``years`` in the year after it, per person who started.
        ``unhealthy`` is ``le - hale``, and ``unhealthy_share`` its share of ``le``.
        """
        columns = {
            "alive": self.course.alive[:-1],
            "years": self.years,
            "health": self.health,
            "le": self.le,
            "hale": self.hale,
            "unhealthy": self.le - self.hale,
            "unhealthy_share": 1 - self.hale / self.le,
        }
        shape = self.hale.shape
        index = pd.MultiIndex.from_product(
            [range(shape[VARIANT]), self.population.sexes, self.population.ages, self.cohorts],
            names=["variant", "sex", "age", "cohort"],
        )
        order = (VARIANT, SEX, AGE, COHORT)
        return pd.DataFrame(
            {
                name: np.moveaxis(np.broadcast_to(values, shape), order, range(4)).ravel()
                for name, values in columns.items()
            },
            index,
        )


def live(
    population: Epidemiology,
    cohorts: Mapping[str, Cohort],
    conventions: Conventions,
    scenarios: Sequence[Scenario] = UNCHANGED,
) -> Lives:
    """Follow the named `cohorts` of each sex through every scenario, or every draw."""
    rates = cohort_rates(population, list(cohorts.values()), conventions, scenarios)
    course = follow(rates, conventions)
    valuation = Valuation(RULES[conventions.comorbidity])
    return Lives(population, tuple(cohorts), conventions, scenarios, rates, course, valuation)


def compression(change: float) -> str:
    """What a `change` in unhealthy years (absolute), or in their share of life (relative), is.

    >>> compression(-0.4), compression(0.4), compression(0)
    ('compression', 'expansion', 'no change')
    """
    if abs(change) < 1e-9:
        return "no change"
    return "compression" if change < 0 else "expansion"
