"""Time the bootstrap against refitting with statsmodels, and check that both give the same.

python benchmarks/bootstrap.py [--refits N]

Each measurement has its own process and one thread, and counts processor time. Memory is read
with `resource`, so this runs on Linux. docs/bootstrap-benchmark.md has the figures.
"""

import argparse
import os
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd

from hale.inputs.eq5d import PAPER_SETS, value_set
from hale.inputs.qale_study import assumed_sample, severity
from hale.model.eq5d import DIMENSIONS, state_positions, value_table
from hale.model.quality_regression import design, regress, resamples
from hale.model.quality_survey import GROUP, count_survey
from hale.model.severity import simulate

REPLICATES, SEED, REPEATS = 1000, 2011, 5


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
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return len(people), np.median(times), peak, coefficients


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


def alone(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "--refits",
        type=int,
        default=50,
        choices=range(1, REPLICATES + 1),
        metavar="N",
        help="replicates that statsmodels runs; its time is scaled to 1,000 (default: 50)",
    )
    refits = parser.parse_args().refits
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

    size, seconds, peak, ours = alone(with_hale, 1)
    print(f"hale, {size:,} respondents: {seconds:.2f} s, {peak:.0f} MB")
    size, longer, peak, _ = alone(with_hale, 10)
    print(f"hale, {size:,}: {longer:.2f} s, {longer / seconds:.1f} times as long, {peak:.0f} MB")
    methods = {
        "each": "OLS, a fit for each value set",
        "all": "OLS, one fit for all six",
        "cells": "WLS on cell means, one fit",
    }
    rows = {}
    for method, title in methods.items():
        theirs, coefficients = alone(with_statsmodels, method, refits)
        gap = np.abs(coefficients - ours[:refits]).max()
        rows[title] = f"{theirs:.1f}", f"{theirs / seconds:.0f}", f"{gap:.0e}"
    print(pd.DataFrame(rows, ["seconds", "times hale's", "largest gap"]).T)


if __name__ == "__main__":
    main()
