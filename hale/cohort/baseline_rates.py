"""From a population's rates to those of people in the reference class of every risk factor.

This is Appendix B of van Baal et al. (2006). Risk factors are independent of each other, and
their relative risks multiply.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hale.cohort.conventions import Conventions
from hale.cohort.epidemiology import COHORT, DISEASE, VARIANT, Epidemiology, RiskFactor
from hale.core.bands import Array
from hale.errors import InputError


class TooManyDeaths(Exception):
    """The cause of a refusal. `variants` is true for each draw that has the fault."""

    def __init__(self, bad: np.ndarray) -> None:
        self.variants = np.asarray(bad.any(axis=tuple(range(VARIANT))))


@dataclass(frozen=True)
class Baseline:
    """The reference cohort's rates. With yearly steps they are read as one-year risks."""

    incidence: Array  # B2.2
    case_fatality: Array
    remission: Array
    excess_mortality: Array
    attributed_mortality: Array  # B3.2
    other_mortality: Array  # B3.7
    other_risks: Mapping[str, Array]  # B3.3, for each factor by class
    disease_deaths: Array  # per head of the whole population, as B3.1 subtracts them


def baseline_mortality(population: Epidemiology) -> Array:
    """The reference cohort's death rate from all causes (B1.2).

    The model does not use it: it adds up a cohort's death rate from its diseases.
    """
    rate = population.mortality
    for factor in population.factors.values():
        rate = rate / factor.mean(factor.death_risk)
    return rate


def baseline(population: Epidemiology, conventions: Conventions) -> Baseline:
    """Take the risk factors out of the `population`'s incidence and mortality."""
    prevalence = population.related.prevalence
    fatality = population.case_fatality
    if not conventions.acute_deaths:
        fatality = np.zeros((len(population.ages), 1, 1, 1, 1))
    excess, remission = population.excess_mortality, population.remission
    if conventions.yearly_steps:
        excess, remission = _excess_risk(population), _risk(remission)
    attributed, cap = excess, excess if conventions.capped_mortality else None
    if population.knows_causes:
        attributed = _attributed(population, fatality, cap)

    deaths = attributed * prevalence + population.incidence * fatality
    if conventions.yearly_steps:  # new cases have been ill for half of the year, on average
        deaths = deaths + population.incidence * (1 - fatality) * attributed / 2
    other = _other_mortality(population, deaths)

    incidence = population.incidence
    if conventions.disease_free_incidence:
        incidence = incidence / (1 - prevalence)
    other_risks = {}
    for name, factor in population.factors.items():
        incidence = incidence / factor.mean(factor.disease_risk)
        other_risks[name] = _other_risk(population, name, factor, deaths, conventions)
        other = other / factor.mean(other_risks[name])
    return Baseline(incidence, fatality, remission, excess, attributed, other, other_risks, deaths)


def _risk(rate: Array) -> Array:
    """A one-year risk, compounded by quarters as RIVM's program does."""
    return np.asarray(1 - np.maximum(1 - rate / 4, 0) ** 4)


def _excess_risk(population: Epidemiology) -> Array:
    """Patients' one-year risk of death, less other people's."""
    rate = population.excess_mortality
    # Relative survival compares patients with everybody, and applies to those who would survive.
    relative = -np.expm1(-rate) * (1 - population.mortality) / (1 - population.related.prevalence)
    return np.where(population.from_survival, relative, _risk(rate))


def _attributed(population: Epidemiology, fatality: Array, cap: Array | None) -> Array:
    """Registered deaths per patient (B3.2), without those at onset.

    Where deaths are registered but nobody has the disease, the result is the `cap`, or else 0.
    """
    prevalence = population.related.prevalence
    at_onset = population.incidence * fatality / (1 - prevalence)
    later = np.maximum(population.cause_mortality - at_onset, 0)
    rate = later / np.where(prevalence > 0, prevalence, np.inf)
    if cap is None:
        return rate
    return np.where((prevalence == 0) & (later > 0), cap, np.minimum(rate, cap))


def _other_mortality(population: Epidemiology, deaths: Array) -> Array:
    """The population's deaths from other causes (B3.1)."""
    other = population.mortality - deaths.sum(DISEASE, keepdims=True)
    if (other <= 0).any():
        (age, _, _, sex, variant), place = population.place(other <= 0)
        worst = np.broadcast_arrays(deaths, other)[0][age, :, 0, sex, variant].argmax()
        raise InputError(
            f"For {place}, the diseases cause all deaths or more, counting those at onset. Most "
            f"are from {population.related.names[worst]}: check its rates against mortality, "
            "at that age."
        ) from TooManyDeaths(other <= 0)
    return np.asarray(other)


def _other_risk(
    population: Epidemiology, name: str, factor: RiskFactor, deaths: Array, conventions: Conventions
) -> Array:
    """Each class's relative risk of death from other causes (B3.3 to B3.5).

    The paper's equations fix it only up to a multiple, so the reference class is given 1.
    """
    if not factor.knows_deaths:
        return np.ones_like(factor.death_risk)
    from_all = population.mortality * factor.death_risk / factor.mean(factor.death_risk)
    from_each = factor.disease_risk * (deaths / factor.mean(factor.disease_risk))
    left = from_all - from_each.sum(DISEASE, keepdims=True)
    reference = left.take([0], COHORT)
    impossible = (reference if conventions.floored_other_risks else left) <= 0
    if impossible.any():
        at, place = population.place(impossible)
        raise InputError(
            f"For {place}, the diseases cause all deaths or more in the class "
            f"{factor.classes[at[COHORT]]} of {name}. Check that mortality and the diseases' "
            "rates are for one population and the same age bands. Then check that factor's "
            "relative risks for all_cause_mortality against those for the diseases."
        ) from TooManyDeaths(impossible)
    return np.asarray(np.maximum(left / reference, 1 if conventions.floored_other_risks else 0))
