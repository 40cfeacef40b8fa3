"""Time the batched cohort model against a loop over scipy's solve_ivp, and measure its memory.

Both sides solve equations 3 and 4 for the same cohorts, from the same prepared rates, and add up
LE and HALE in the same way. The loop is tried with several methods and tolerances, and the
baseline is the fastest that agrees with the batch within 0.01 years. Needs Linux or macOS.

    python benchmarks/cohort.py
"""

import resource
import sys
import time
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp

from hale.inputs.netherlands import load
from hale.model.cohort_conventions import PAPER, PROGRAM
from hale.model.cohort_expectancy import live
from hale.model.cohort_study import COHORTS
from hale.model.disease_cohort import follow
from hale.model.health_valuation import multiplicative

DRAWS, SAMPLE, REPEATS, AGREEMENT = 1000, 24, 5, 0.01
SETTINGS = [
    *((method, rtol, False) for method in ("RK23", "RK45", "LSODA") for rtol in (1e-3, 1e-4, 1e-5)),
    *((method, 1e-3, True) for method in ("RK23", "RK45")),
]


def drawn(population, rng):
    """Each disease's incidence and excess mortality, times a log-normal factor in every draw."""
    shape = (1, len(population.related.names), 1, 1, DRAWS)
    return replace(
        population,
        incidence=population.incidence * rng.lognormal(0, 0.1, shape),
        excess_mortality=population.excess_mortality * rng.lognormal(0, 0.1, shape),
    )


def one_cohort(lives, cohort, sex, draw):
    """Plain arrays by age and disease, so that the loop pays nothing for the batch's layout."""

    def own(array):
        full = np.broadcast_to(array, array.shape[:2] + lives.course.alive.shape[2:])
        return full[:, :, cohort, sex, draw].copy()

    rates, population = lives.rates, lives.population
    unrelated = multiplicative(
        [(population.unrelated.prevalence, population.unrelated.dutch_weight)]
    )
    return (
        own(rates.first_prevalence)[0],
        own(rates.incidence),
        own(rates.excess_mortality),
        own(rates.remission),
        own(rates.attributed_mortality),
        own(rates.other_mortality)[:, 0],
        own(population.related.dutch_weight),
        own(unrelated)[:, 0],
    )


def solve(cohort, method, rtol, restart):
    """LE and HALE. With `restart`, the solver starts anew wherever the rates jump: every year."""
    first, incidence, excess, remission, attributed, other, weight, unrelated = cohort
    years = len(other)

    def slope(t, state, year=None):
        year = min(int(t), years - 1) if year is None else year
        p, change = state[1:], np.empty_like(state)
        change[0] = -(other[year] + attributed[year] @ p) * state[0]
        change[1:] = (incidence[year] - excess[year] * p) * (1 - p) - remission[year] * p
        return change

    states, birthdays = [np.append(1, first)], range(years + 1)
    options = {"method": method, "rtol": rtol, "atol": rtol / 1000}
    if restart:
        for span in pairwise(birthdays):
            path = solve_ivp(slope, span, states[-1], args=span[:1], first_step=1, **options)
            states.append(path.y[:, -1])
        states = np.array(states)
    else:
        states = solve_ivp(slope, (0, years), states[0], t_eval=birthdays, **options).y.T
    middle = (states[:-1] + states[1:]) / 2
    health = unrelated * (1 - middle[:, 1:] * weight).prod(1)
    return middle[:, 0].sum(), middle[:, 0] @ health


def best_time(work):
    """The least processor time of several runs, and the last result."""
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def expectancies(lives):
    return np.stack([lives.le[0, 0], lives.hale[0, 0]], axis=-1)


def main():
    rng = np.random.default_rng(2006)
    population = drawn(load().population, rng)
    whole = {
        name: best_time(lambda c=conventions: expectancies(live(population, COHORTS, c)))[0]
        for name, conventions in {"paper": PAPER, "program": PROGRAM}.items()
    }
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )

    lives = live(population, COHORTS, PAPER)
    seconds, batch = best_time(
        lambda: expectancies(replace(lives, course=follow(lives.rates, PAPER)))
    )
    count = batch[..., 0].size
    speed = count / seconds
    print(f"Batch of {count:,} cohorts, Runge-Kutta: {speed:,.0f} a second")
    for name, taken in whole.items():
        print(f"With Appendix B, {name} conventions: {count / taken:,.0f} a second")
    print(f"Peak memory of the process: {peak / 1e6:,.0f} MB\n")

    picks = [tuple(pick) for pick in rng.integers(0, batch.shape[:3], (SAMPLE, 3))]
    cohorts = [one_cohort(lives, *pick) for pick in picks]
    ratios = {False: [], True: []}
    print("solve_ivp           rtol   a second   largest gap   batch is faster by")
    for setting in SETTINGS:
        taken, results = best_time(lambda s=setting: [solve(cohort, *s) for cohort in cohorts])
        gap = np.abs(np.array(results) - [batch[pick] for pick in picks]).max()
        ratio = speed * taken / SAMPLE
        if gap <= AGREEMENT:
            ratios[setting[2]].append(ratio)
        name = setting[0] + (", by year" if setting[2] else "")
        print(f"{name:15}{setting[1]:9.0e}{SAMPLE / taken:11.1f}{gap:14.5f}{ratio:21,.0f}")
    print(f"\nAgainst the fastest loop within {AGREEMENT} years:")
    print(f"  with one call for each cohort, {min(ratios[False]):,.0f} times")
    print(f"  with one call for each year, {min(ratios[True]):,.0f} times")


if __name__ == "__main__":
    main()
