"""The rates that cohorts live by: the baseline, times their relative risks, under scenarios."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real

import numpy as np
from scipy.special import exprel

from hale.cohort.baseline_rates import baseline
from hale.cohort.conventions import Conventions
from hale.cohort.epidemiology import AGE, COHORT, VARIANT, Epidemiology, RiskFactor, along
from hale.core.bands import Array
from hale.errors import InputError, suggest


@dataclass(frozen=True)
class Change:
    """A move from the class `before` to the class `after`, for good, on the birthday of `age`.

    People keep the diseases that they have. Their relative risks, of each disease and of other
    causes of death, are ``new + (old - new) * 2 ** (-t / half_life)`` at ``t`` years after.

    Parameters
    ----------
    before, after : str
        Classes of one risk factor. The Dutch class ``former`` is an average over recent and
        long-ago quitters, and so holds a lag already: give it a `half_life` of 0, or let the
        risks fall to those of ``never``.
    age : int
    half_life : float
        In years, or 0 for a change of risk at once. The default is for stopping smoking: the
        rounded mean for four diseases in the abstract of Lee et al. (2014).

    Examples
    --------
    >>> quitter = {"smoking": hale.cohort.Change("current", "never", age=45)}
    """

    before: str
    after: str
    _: KW_ONLY
    age: int
    half_life: float = 8

    def __post_init__(self) -> None:
        if not isinstance(self.half_life, Real) or not self.half_life >= 0:
            raise InputError(f"The half-life must be 0 years or more, not {self.half_life!r}.")


# A class by risk factor. A cohort is in the reference class of any factor that it does not name.
Cohort = Mapping[str, str | Change]


def gap_left(years_since: Array, half_life: float) -> Array:
    """The share of the gap in risk that is left, as its mean over the year that starts then.

    >>> gap_left(np.array([-1, 0, 1]), 1).round(2).tolist()
    [1.0, 0.72, 0.36]
    """
    decay = math.log(2) / half_life if half_life else math.inf
    fading = math.exp(-decay) ** np.maximum(years_since, 0) * exprel(-decay)
    return np.where(years_since < 0, 1.0, fading)


@dataclass(frozen=True)
class Scenario:
    """A future in which things change. Each decline is a share a year, from the first age on.

    After ``t`` years, ``(1 - decline) ** t`` is left. Mortality and incidence may also rise, with
    a decline down to -0.05.

    Parameters
    ----------
    mortality_decline : float
        Of the rate at which patients die of each disease, deaths at onset aside.
    incidence_decline : float
        Of each disease's incidence.
    disease_risk_decline, other_risk_decline : float
        Of each relative risk's excess over 1: for the diseases, and for other causes of death.
    extra_disability : float
        The share of the population's ``all_cause_disability`` to take off every valuation.

    Examples
    --------
    >>> fewer_cases = hale.cohort.Scenario(incidence_decline=0.01)
    """

    mortality_decline: float = 0
    incidence_decline: float = 0
    disease_risk_decline: float = 0
    other_risk_decline: float = 0
    extra_disability: float = 0

    def __post_init__(self) -> None:
        for name, share in vars(self).items():
            low = -0.05 if name in ("mortality_decline", "incidence_decline") else 0
            if not isinstance(share, Real) or not low <= float(share) <= 1:
                raise InputError(f"{name} is {share!r}. Give a share from {low} to 1: 0.01 for 1%.")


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
    ageing: Array | float = 1  # multiplies the deaths from every cause


def cohort_rates(
    population: Epidemiology,
    cohorts: Sequence[Cohort],
    conventions: Conventions,
    scenarios: Sequence[Scenario] = UNCHANGED,
) -> Rates:
    """Rates for `cohorts` (B2.1 and B3.6).

    All of them start with the population's prevalence. `scenarios` lie along the last axis, so
    if the `population` holds random draws, give one scenario or one for each draw.
    """
    for cohort in cohorts:
        for name, chosen in cohort.items():
            _require("risk factor", name, population.factors)
            for each in [chosen.before, chosen.after] if isinstance(chosen, Change) else [chosen]:
                _require(f"class of {name}", str(each), population.factors[name].classes)
            if isinstance(chosen, Change) and chosen.age not in population.ages:
                first, last = population.ages[0], population.ages[-1]
                raise InputError(
                    f"The age of change must be a whole number from {first} to {last}."
                )
    years = along(AGE, range(len(population.ages)))

    def left(declines: Iterable[float]) -> Array:
        return (1 - along(VARIANT, list(declines))) ** years

    base = baseline(population, conventions)
    disease_excess = left(s.disease_risk_decline for s in scenarios)
    other_excess = left(s.other_risk_decline for s in scenarios)
    disease_risk = left(s.incidence_decline for s in scenarios)
    other_risk = along(COHORT, np.ones(len(cohorts)))
    for name, factor in population.factors.items():
        own = factor, [c.get(name, factor.classes[0]) for c in cohorts], population.ages
        disease_risk = disease_risk * _shrunk(
            _of_cohorts(factor.disease_risk, *own), disease_excess
        )
        other_risk = other_risk * _shrunk(_of_cohorts(base.other_risks[name], *own), other_excess)
    return Rates(
        population.related.prevalence[:1],
        base.incidence * disease_risk,
        base.case_fatality,
        base.remission,
        base.excess_mortality,
        base.attributed_mortality * left(s.mortality_decline for s in scenarios),
        base.other_mortality * other_risk,
        population.ageing if conventions.rising_mortality else 1,
    )


def _of_cohorts(
    risk: Array, factor: RiskFactor, chosen: Sequence[str | Change], ages: range
) -> Array:
    """A `risk` by class, as each cohort has it."""
    moves = [c if isinstance(c, Change) else Change(c, c, age=ages[0]) for c in chosen]
    new = risk.take([factor.classes.index(str(move.after)) for move in moves], COHORT)
    if all(move.before == move.after for move in moves):
        return new
    old = risk.take([factor.classes.index(str(move.before)) for move in moves], COHORT)
    left = np.concatenate([gap_left(along(AGE, ages) - m.age, m.half_life) for m in moves], COHORT)
    return np.asarray(np.where(old == new, new, left * old + (1 - left) * new))


def _shrunk(risk: Array, left: Array) -> Array:
    return risk if np.all(left == 1) else 1 + (risk - 1) * left


def _require(kind: str, name: str, known: Iterable[str]) -> None:
    if name not in known:
        raise InputError(f"There is no {kind} called {name!r}. {suggest(str(name), known)}")
