"""The rates that cohorts live by: the baseline, times their relative risks, under scenarios."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hale.cohort.baseline_rates import baseline
from hale.cohort.conventions import Conventions
from hale.cohort.epidemiology import AGE, COHORT, VARIANT, Epidemiology, along
from hale.core.bands import Array
from hale.errors import InputError, suggest

Cohort = Mapping[str, str]  # a class by risk factor; the reference class of any that is not named


@dataclass(frozen=True)
class Scenario:
    """A future in which things change. Each decline is a share a year, from the first age on."""

    mortality_decline: float = 0  # of attributed mortality
    incidence_decline: float = 0
    disease_risk_decline: float = 0  # of RR - 1, for the diseases
    other_risk_decline: float = 0  # of RR - 1, for other causes of death
    extra_disability: float = 0  # share of all-cause disability taken off every valuation


UNCHANGED = (Scenario(),)


@dataclass(frozen=True)
class Rates:
    """The terms of equations 3 and 4 of van Baal et al. (2006), on the model's five axes."""

    first_prevalence: Array
    incidence: Array
    case_fatality: Array
    remission: Array
    excess_mortality: Array
    attributed_mortality: Array
    other_mortality: Array


def cohort_rates(
    population: Epidemiology,
    cohorts: Sequence[Cohort],
    conventions: Conventions,
    scenarios: Sequence[Scenario] = UNCHANGED,
) -> Rates:
    """Rates for `cohorts` who never change class (B2.1 and B3.6).

    All of them start with the population's prevalence. `scenarios` lie along the last axis, so
    if the `population` holds random draws, give one scenario or one for each draw.
    """
    for cohort in cohorts:
        for name, chosen in cohort.items():
            _require("risk factor", name, population.factors)
            _require(f"class of {name}", chosen, population.factors[name].classes)
    years = along(AGE, range(len(population.ages)))

    def left(declines: Iterable[float]) -> Array:
        return (1 - along(VARIANT, list(declines))) ** years

    base = baseline(population, conventions)
    disease_excess = left(s.disease_risk_decline for s in scenarios)
    other_excess = left(s.other_risk_decline for s in scenarios)
    disease_risk, other_risk = left(s.incidence_decline for s in scenarios), np.ones_like(years)
    for name, factor in population.factors.items():
        classes = [factor.classes.index(c.get(name, factor.classes[0])) for c in cohorts]
        disease_risk = disease_risk * _shrunk(
            factor.disease_risk.take(classes, COHORT), disease_excess
        )
        other_risk = other_risk * _shrunk(
            base.other_risks[name].take(classes, COHORT), other_excess
        )
    return Rates(
        population.related.prevalence[:1],
        base.incidence * disease_risk,
        base.case_fatality,
        base.remission,
        base.excess_mortality,
        base.attributed_mortality * left(s.mortality_decline for s in scenarios),
        base.other_mortality * other_risk,
    )


def _shrunk(risk: Array, left: Array) -> Array:
    return risk if np.all(left == 1) else 1 + (risk - 1) * left


def _require(kind: str, name: str, known: Iterable[str]) -> None:
    if name not in known:
        raise InputError(f"There is no {kind} called {name!r}. {suggest(name, known)}")
