"""Time the bootstrap against refitting with statsmodels, and check that both give the same."""

import time

import numpy as np

from benchmarks.figure import Figure, Invalid, alone, memory, own_peak
from hale.datasets.eq5d_sets import PAPER_SETS, value_set
from hale.datasets.qale_study import assumed_sample, severity
from hale.quality.eq5d import DIMENSIONS, value_table
from hale.quality.regression import design, regress, resamples
from hale.quality.severity import simulate
from hale.quality.survey import GROUP, count_survey
from hale.quality.terms import state_positions

REPLICATES, SEED, REPEATS, AGREEMENT = 1000, 2011, 5, 1e-8
REFITS = 50  # the replicates that statsmodels runs; its time is scaled to all of them
BASELINES = {
    "each": ("`OLS`, a fit for each value set", 200),
    "all": ("`OLS`, one fit for all six", 200),
    "cells": ("`WLS` on cell means", None),
}


def inputs(scale):
    """Simulated respondents, in the order in which `regress` numbers them, and the value sets."""
    people = simulate(severity(), scale * assumed_sample(), SEED)
    values = value_table({name: value_set(name) for name in PAPER_SETS})
    return people.sort_values([*GROUP, "education", *DIMENSIONS]), values


def with_hale(scale):
    """From rows of respondents to every replicate's coefficients and group means."""
    people, values = inputs(scale)
    times = []
    for _ in range(REPEATS):
        started = time.process_time()
        coefficients = regress(count_survey(people), values, REPLICATES, SEED).coefficients[1:]
        times.append(time.process_time() - started)
    return len(people), np.median(times), own_peak(), coefficients


def with_statsmodels(method, refits):
    """The first `refits` replicates. Scores and terms are made once, outside the timing."""
    from statsmodels.regression.linear_model import OLS, WLS

    people, values = inputs(1)
    x, y = design(people).to_numpy(), values.to_numpy()[state_positions(people)]
    distinct, cell = np.unique(x, axis=0, return_inverse=True)

    def each_set(drawn):
        terms = x[drawn]
        return np.column_stack([OLS(s, terms, hasconst=True).fit().params for s in y[drawn].T])

    def all_sets(drawn):
        return OLS(y[drawn], x[drawn], hasconst=True).fit().params

    def cell_means(drawn):
        cells = cell[drawn]
        sizes = np.bincount(cells, minlength=len(distinct))
        sums = np.column_stack([np.bincount(cells, s, len(distinct)) for s in y[drawn].T])
        seen = sizes > 0
        means = sums[seen] / sizes[seen, None]
        return WLS(means, distinct[seen], sizes[seen], hasconst=True).fit().params

    refit = {"each": each_set, "all": all_sets, "cells": cell_means}[method]
    refit(np.arange(len(x)))  # so that first-call costs are not scaled up
    started = time.process_time()
    coefficients = [refit(drawn) for drawn in resamples(len(x), refits, SEED)]
    return (time.process_time() - started) * REPLICATES / refits, np.array(coefficients)


def measure():
    size, seconds, peak, ours = alone(with_hale, 1)
    for method, (name, target) in BASELINES.items():
        theirs, coefficients = alone(with_statsmodels, method, REFITS)
        gap = np.abs(coefficients - ours[:REFITS]).max()
        if not gap <= AGREEMENT:
            raise Invalid(f"A coefficient differs by {gap:.0e} from statsmodels {name}.")
        measured = f"{seconds:.2f} s, {theirs:.0f} s; gap {gap:.0e}"
        yield Figure(f"Speed ÷ statsmodels {name}", theirs / seconds, measured, at_least=target)
    yield memory(f"Peak with {size:,} respondents", peak)
    _, longer, peak, _ = alone(with_hale, 10)
    yield Figure(
        "Time with ten times the respondents ÷ before",
        longer / seconds,
        f"{longer:.2f} s, {seconds:.2f} s; {peak / 1e6:.0f} MB",
        at_most=12,
    )
