"""Follow cohorts through life: equations 3 and 4 of van Baal et al. (2006).

With incidence i, case fatality f, remission r, and excess and attributed mortality em and am::

    new   = i (1 - p)
    dp/dt = new (1 - (1 - p) f) - em p (1 - p) - r p
    dN/dt = -(other + sum over diseases of (am p + new f)) N

The printed equations have neither f nor r. Cohorts, sexes and variants advance together as arrays.
"""

import math
from dataclasses import dataclass

import numpy as np

from hale.model.bands import Array
from hale.model.cohort_conventions import Conventions
from hale.model.cohort_rates import Rates
from hale.model.epidemiology import AGE, DISEASE

_STEEPEST = 1.5  # the largest rate times step for which Runge-Kutta stays accurate
_HIGHEST_RISK = 0.999  # of death in a year: somebody must be left to have an expectancy


@dataclass(frozen=True)
class Course:
    """Cohorts at each birthday, from the first age to the end of the last."""

    alive: Array  # share of those who started
    prevalence: Array  # among the living


def follow(rates: Rates, conventions: Conventions) -> Course:
    """Each cohort's survivors and prevalences, year by year."""
    by_disease = [
        rates.incidence,
        rates.case_fatality,
        rates.remission,
        rates.excess_mortality,
        rates.attributed_mortality,
    ]
    every = [*by_disease, rates.first_prevalence, rates.other_mortality]
    years, diseases, *runs = np.broadcast_shapes(*(array.shape for array in every))
    prevalence = np.empty((years + 1, diseases, *runs))
    prevalence[:1] = rates.first_prevalence
    mortality = np.broadcast_to(rates.other_mortality, (years, 1, *runs)).copy()

    step = yearly_step if conventions.yearly_steps else runge_kutta_step
    for year in range(years):
        prevalence[year + 1], deaths = step(prevalence[year], *(rate[year] for rate in by_disease))
        mortality[year] += deaths.sum(0)

    survival = (
        1 - np.minimum(mortality, _HIGHEST_RISK) if conventions.yearly_steps else np.exp(-mortality)
    )
    alive = np.concatenate([np.ones_like(survival[:1]), survival]).cumprod(AGE)
    return Course(alive, prevalence)


def death_rates(rates: Rates, course: Course, conventions: Conventions) -> Array:
    """Each year's deaths per head: from each disease, and last from other causes."""
    step = yearly_step if conventions.yearly_steps else runge_kutta_step
    _, deaths = step(
        course.prevalence[:-1],
        rates.incidence,
        rates.case_fatality,
        rates.remission,
        rates.excess_mortality,
        rates.attributed_mortality,
    )
    other = np.broadcast_to(rates.other_mortality, deaths[:, :1].shape)
    return np.concatenate([deaths, other], DISEASE)


def yearly_step(
    p: Array, i: Array, f: Array, r: Array, em: Array, am: Array
) -> tuple[Array, Array]:
    """Next year's prevalence and this year's deaths, from one-year risks.

    New cases are exposed to recovery and death for half of the year.
    """
    free = 1 - p
    new = i * free
    change = new * (1 - free * f) * (1 - (em + r) / 2) - (em * free + r) * p
    return np.clip(p + change, 0, 1), am * p + new * (f + (1 - f) * am / 2)


def runge_kutta_step(
    p: Array, i: Array, f: Array, r: Array, em: Array, am: Array
) -> tuple[Array, Array]:
    """Next year's prevalence and this year's mean death rate, by the classical fourth-order rule.

    A year is one step, unless a rate is so high that it needs several.
    """
    acute = i * f if f.any() else None
    # dp/dt = a - b p + c p^2
    a, b, c = i, i + (em + r), em
    if acute is not None:
        a, b, c = a - acute, b - 2 * acute, c - acute
    steps = max(1, math.ceil((b if acute is None else b + 2 * acute).max() / _STEEPEST))
    if steps > 1:
        a, b, c = a / steps, b / steps, c / steps

    p, mean = _advance(p, a, b, c)
    for done in range(1, steps):
        p, next_mean = _advance(p, a, b, c)
        mean += (next_mean - mean) / (done + 1)
    return p, am * mean if acute is None else am * mean + acute * (1 - mean)


def _advance(p: Array, a: Array, b: Array, c: Array) -> tuple[Array, Array]:
    """One step of length 1: p at its end, and the mean of p during it.

    Nearly all of the model's time is spent here, so arrays are reused where they can be.
    """

    k1, k2, k3, at = np.empty((4, *p.shape))

    def slope(where: Array, k: Array) -> None:
        np.multiply(c, where, out=k)
        k -= b
        k *= where
        k += a

    def ahead(k: Array, part: float, out: Array) -> Array:
        np.multiply(k, part, out=out)
        out += p
        return out

    slope(p, k1)
    slope(ahead(k1, 1 / 2, at), k2)
    slope(ahead(k2, 1 / 2, at), k3)
    k2 += k3
    k3 += p
    slope(k3, at)  # k4
    k1 += k2  # k1 + k2 + k3
    at += k2
    at += k1  # k1 + 2 k2 + 2 k3 + k4
    return ahead(at, 1 / 6, at), ahead(k1, 1 / 6, k1)
