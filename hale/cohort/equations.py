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

from hale.cohort.conventions import Conventions
from hale.cohort.epidemiology import AGE, DISEASE, unbuffered
from hale.cohort.rates import Rates
from hale.core.bands import Array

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
    with unbuffered():
        for year in range(years):
            now = (rate[year] for rate in by_disease)
            prevalence[year + 1], deaths = step(prevalence[year], *now)
            mortality[year] += deaths.sum(0)

    mortality *= rates.ageing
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
    return np.asarray(np.concatenate([deaths, other], DISEASE) * rates.ageing)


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
    if not f.any():  # the usual case, without the terms that would be 0
        p, mean = _solve_year(p, i, em + r, em)
        mean *= am
        return p, mean
    acute = i * f
    p, mean = _solve_year(p, i - acute, em + r - acute, em - acute)
    return p, am * mean + acute * (1 - mean)


def _solve_year(p: Array, inflow: Array, outflow: Array, c: Array) -> tuple[Array, Array]:
    """p after a year of ``dp/dt = inflow (1 - p) - outflow p + c p^2``, and its mean meanwhile."""
    steepest = inflow.max() + outflow.max() - 2 * min(c.min(), 0)
    steps = max(1, math.ceil(steepest / _STEEPEST))
    half = 0.5 / steps
    inflow, outflow, c = inflow * half, outflow * half, c * half
    p, total = _advance(p, inflow, inflow + outflow, c)
    for _ in range(1, steps):
        p, more = _advance(p, inflow, inflow + outflow, c)
        total += more
    total *= 1 / (3 * steps)
    return p, total


def _advance(p: Array, a: Array, b: Array, c: Array) -> tuple[Array, Array]:
    """p after one step, and three times its mean. Half a step changes q by ``a - b q + c q^2``.

    The rule is written in the points that its slopes k1 to k4 lead to, and works in place. That
    takes the fewest passes over the arrays, which is nearly all of the model's time.
    """
    start = p + a

    def half_step(slope_at: Array) -> Array:
        point = c * slope_at
        point -= b
        point *= slope_at
        point += start
        return point

    first = half_step(p)  # p + k1/2
    total = half_step(first)  # p + k2/2
    third = half_step(total)  # p + k3/2
    total += first
    total += third  # 3 p + (k1 + k2 + k3)/2
    third += third
    third -= p  # p + k3
    end = half_step(third)  # p + k4/2
    end -= first
    end += total
    end += total
    end *= 1 / 3
    end -= p  # p + (k1 + 2 k2 + 2 k3 + k4)/6
    return end, total
