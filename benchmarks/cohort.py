"""Time the batched cohort model against a loop over scipy's solve_ivp, and measure its memory.

Both sides solve equations 3 and 4 for the same cohorts, from the same prepared rates, and add up
LE and HALE in the same way. The loop is tried with several methods and tolerances, and the
baseline is the fastest that agrees with the batch within 0.01 years.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.figure import Figure, Invalid, alone, best_time, memory, own_peak
from hale.cohort.conventions import PAPER, PROGRAM
from hale.cohort.equations import follow
from hale.cohort.lives import live
from hale.cohort.study import COHORTS
from hale.cohort.valuation import multiplicative
from hale.datasets.dutch.folders import load

DRAWS, SAMPLE, AGREEMENT = 1000, 24, 0.01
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


def expectancies(lives):
    return np.stack([lives.le[0, 0], lives.hale[0, 0]], axis=-1)


def figures():
    rng = np.random.default_rng(2006)
    population = drawn(load().population, rng)
    whole = {
        name: best_time(lambda c=conventions: expectancies(live(population, COHORTS, c)))[0]
        for name, conventions in {"paper": PAPER, "program": PROGRAM}.items()
    }
    peak = own_peak()
    lives = live(population, COHORTS, PAPER)
    seconds, batch = best_time(
        lambda: expectancies(replace(lives, course=follow(lives.rates, PAPER)))
    )
    count = batch[..., 0].size
    picks = [tuple(pick) for pick in rng.integers(0, batch.shape[:3], (SAMPLE, 3))]
    cohorts = [one_cohort(lives, *pick) for pick in picks]
    loops = {False: [], True: []}
    for method, rtol, restart in SETTINGS:
        setting = method, rtol, restart
        taken, results = best_time(lambda s=setting: [solve(cohort, *s) for cohort in cohorts])
        gap = np.abs(np.array(results) - [batch[pick] for pick in picks]).max()
        if gap <= AGREEMENT:
            loops[restart].append(
                (SAMPLE / taken, f"{method}, `rtol={rtol:g}`, gap {gap:.4f} years")
            )
    if not all(loops.values()):
        raise Invalid(f"No loop agrees with the batch within {AGREEMENT} years.")

    def against(name, restart, **target):
        speed, how = max(loops[restart])
        measured = f"{count / seconds:,.0f} and {speed:.0f} cohorts a second; {how}"
        return Figure(f"Speed ÷ {name}", count / seconds / speed, measured, **target)

    return [
        against("a plain `solve_ivp` loop's", restart=False, at_least=500),
        against("a loop's that restarts each year", restart=True),
        *(
            Figure(
                f"Time with Appendix B, `{name}` ÷ the batch's",
                taken / seconds,
                f"{count / taken:,.0f} cohorts a second",
            )
            for name, taken in whole.items()
        ),
        memory(f"Peak of {count:,} cohorts", peak),
    ]


def measure():
    yield from alone(figures)
