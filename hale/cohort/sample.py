"""Run the cohort model on many draws, a batch at a time, and account for the impossible ones."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.cohort.baseline_rates import TooManyDeaths, baseline
from hale.cohort.conventions import Conventions
from hale.cohort.draws import Errors, with_errors
from hale.cohort.epidemiology import Epidemiology
from hale.cohort.lives import Lives, Valuation, live
from hale.cohort.rates import UNCHANGED, Cohort, Scenario
from hale.cohort.study import COHORTS
from hale.errors import InputError

BATCH = 32  # draws. Larger batches need more memory, and are no faster


@dataclass(frozen=True)
class Sample:
    """What became of every draw. Draws keep their numbers, so two samples can be paired."""

    results: pd.DataFrame  # le, hale, unhealthy and unhealthy_share, by sex, cohort and draw
    revalued: Mapping[str, pd.DataFrame]  # the same lives under other valuations
    refused: list[int]  # draws in which the diseases cause all deaths or more


def simulate(
    population: Epidemiology,
    errors: Errors,
    conventions: Conventions,
    valuations: Mapping[str, Valuation] | None = None,
    *,
    batch: int = BATCH,
) -> Sample:
    """The study's cohorts at the first age, in each draw that the model accepts.

    A draw that it refuses is listed, and is neither repaired nor replaced. So the results describe
    the stated distributions on condition that the inputs are possible together.
    """
    others = valuations or {}
    kept, tables = [], []
    for draws, lives in possible_lives(population, errors, COHORTS, conventions, batch=batch):
        kept.append(draws)
        valued = [lives, *(replace(lives, valuation=v) for v in others.values())]
        tables.append([_first_age(each) for each in valued])

    accepted = np.concatenate(kept)
    index = pd.MultiIndex.from_product(
        [population.sexes, list(COHORTS), accepted], names=["sex", "cohort", "draw"]
    )
    results, *revalued = (
        pd.DataFrame({"le": le.ravel(), "hale": hale.ravel()}, index).assign(
            unhealthy=(le - hale).ravel(), unhealthy_share=(1 - hale / le).ravel()
        )
        for le, hale in np.concatenate(tables, axis=-1)
    )
    refused = np.setdiff1d(_numbers(errors), accepted).tolist()
    return Sample(results, dict(zip(others, revalued, strict=True)), refused)


def possible_lives(
    population: Epidemiology,
    errors: Errors,
    cohorts: Mapping[str, Cohort],
    conventions: Conventions,
    scenarios: Sequence[Scenario] = UNCHANGED,
    batch: int = BATCH,
) -> Iterator[tuple[NDArray[np.intp], Lives]]:
    """Batch by batch, the numbers of the possible draws and their lives."""
    baseline(population, conventions)  # a fault of the inputs themselves is not that of a draw
    every, found = _numbers(errors), False
    for start in every[::batch]:
        draws, lives = every[start : start + batch], None
        while len(draws) and lives is None:
            drawn = with_errors(population, {f: e.take(draws, -1) for f, e in errors.items()})
            try:
                lives = live(drawn, cohorts, conventions, scenarios)
            except InputError as error:
                if not isinstance(error.__cause__, TooManyDeaths):
                    raise
                draws = draws[~error.__cause__.variants]
        if lives is not None:
            found = True
            yield draws, lives
    if not found:
        raise InputError(
            "In every draw the diseases cause all deaths or more. Lower risk_sd or rate_sd."
        )


def _numbers(errors: Errors) -> NDArray[np.intp]:
    return np.arange(next(iter(errors.values())).shape[-1])


def _first_age(lives: Lives) -> NDArray[np.float64]:
    """LE and HALE, by sex, cohort and draw."""
    return np.stack([lives.le[0, 0], lives.hale[0, 0]]).swapaxes(1, 2)
