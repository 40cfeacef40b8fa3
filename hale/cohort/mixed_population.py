"""A generation in which some are at risk, and a share of those change class at every birthday.

The chance of changing does not depend on a person's diseases. So we may give everyone, at the
start, the age at which they will change if they live. The generation is then a weighted sum of
cohorts that each change at one age. Nobody's diseases or time since the change are averaged away,
as they would be in one pool of former smokers.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hale.cohort.class_change import HEALTHY, Move, live_changing
from hale.cohort.conventions import Conventions
from hale.cohort.epidemiology import AGE, COHORT, SEX, VARIANT, Epidemiology, along
from hale.core.bands import Array
from hale.errors import InputError


def live_mixed(
    population: Epidemiology, change: Move, chances: Sequence[float], conventions: Conventions
) -> pd.DataFrame:
    """A generation under each yearly chance of the `change`: by chance, sex and age.

    It starts with the population's share in the classes ``change.before``, and the rest are the
    healthy living. Nobody joins those classes later. The first change is at the next birthday.

    ``alive`` is at the birthday, and ``years`` and ``healthy_years`` are in the year after it, all
    per person who started. ``le`` and ``hale`` are per person alive. ``at_risk`` is the share of
    the living who are yet to change, once that birthday's changes are made. Of a population with
    random draws, the first is taken.
    """
    for chance in chances:
        if not 0 <= chance <= 1:
            raise InputError(f"The yearly chance of changing must be from 0 to 1, not {chance}.")
    ages = population.ages
    lives = live_changing(population, change, ages[1:], conventions)
    weights = _weights(_first_share(population, change.before), chances, len(ages) - 1)
    # The healthy living are never at risk, and those who stay always are.
    yet_to_change = along(AGE, ages) < along(COHORT, [ages.start, ages.stop, *ages[1:]])

    def mixed(by_cohort: Array) -> Array:
        return np.asarray((weights * by_cohort[..., :1]).sum(COHORT, keepdims=True))

    alive, years = mixed(lives.course.alive[:-1]), mixed(lives.years)
    healthy_years = mixed(lives.years * lives.health)
    columns = {
        "alive": alive,
        "at_risk": mixed(lives.course.alive[:-1] * yet_to_change) / alive,
        "years": years,
        "healthy_years": healthy_years,
        "le": years[::-1].cumsum(AGE)[::-1] / alive,
        "hale": healthy_years[::-1].cumsum(AGE)[::-1] / alive,
    }
    index = pd.MultiIndex.from_product(
        [chances, population.sexes, ages], names=["chance", "sex", "age"]
    )
    order = (VARIANT, SEX, AGE)
    return pd.DataFrame(
        {name: np.moveaxis(values, order, range(3)).ravel() for name, values in columns.items()},
        index,
    )


def _first_share(population: Epidemiology, cohort: Mapping[str, str]) -> Array:
    share = along(SEX, np.ones(len(population.sexes)))
    for name, chosen in cohort.items():
        factor = population.factors[name]
        share = share * factor.shares[:1, ..., :1].take([factor.classes.index(chosen)], COHORT)
    return share


def _weights(at_risk: Array, chances: Sequence[float], birthdays: int) -> Array:
    """Each cohort's share of the generation, with the `chances` along the last axis."""
    chance = along(VARIANT, chances)
    changing = chance * (1 - chance) ** along(COHORT, range(birthdays))
    staying = (1 - chance) ** birthdays
    shares = at_risk * np.concatenate([staying, changing], COHORT)
    return np.asarray(np.insert(shares, [HEALTHY], 1 - at_risk, COHORT))
