"""What draws say about a result: its interval, the chance of a sign, and where its spread is from.

Each function takes a Series whose index has a level ``draw``, and gives a row for each group of
the other levels. A Monte Carlo error is the half-width of a 95% interval for what endless draws
would give.
"""

from collections.abc import Hashable, Mapping
from typing import TypeVar

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.core.life_table import Z95
from hale.errors import InputError

Name = TypeVar("Name", bound=Hashable)
_TAIL = 0.025


def limits(values: pd.Series) -> pd.DataFrame:
    """``low`` and ``high``, the 2.5th and 97.5th percentiles, and ``error``, for the less exact.

    The number of draws below a true percentile is binomial. The error is half of the distance
    between the draws at the two ends of that number's 95% range.
    """
    table = _by_draw(values)
    reach = Z95 * np.sqrt(_TAIL * (1 - _TAIL) / table.shape[1])
    levels = np.add.outer([-reach, 0, reach], [_TAIL, 1 - _TAIL]).clip(0, 1)
    below, (low, high), above = np.quantile(table.to_numpy(), levels, axis=1)
    error = (above - below).max(axis=0) / 2
    return pd.DataFrame({"low": low, "high": high, "error": error}, table.index)


def chance(happens: pd.Series) -> pd.DataFrame:
    """The ``share`` of draws in which something `happens`, with Wilson's 95% limits.

    ``low`` and ``high`` cover the Monte Carlo error alone. They stay apart when no draw differs.
    """
    table = _by_draw(happens)
    share, prior = table.mean(axis=1), Z95**2 / table.shape[1]
    middle, reach = share + prior / 2, np.sqrt(prior * share * (1 - share) + prior**2 / 4)
    ends = {"low": (middle - reach) / (1 + prior), "high": (middle + reach) / (1 + prior)}
    return pd.DataFrame({"share": share} | ends)


def variance_shares(values: pd.Series, inputs: Mapping[Name, Array]) -> pd.DataFrame:
    """The share of the variance that goes with each family of `inputs`, in a column of its own.

    A family has a row for each member and a column for each draw number. The result is regressed
    on all members at once. A family's share is the covariance of its fitted part with the result,
    over the result's variance. The shares add up to R squared, and chance can put one just below 0.
    """
    table = _by_draw(values)
    x, y, slopes = _regression(table, inputs)
    products = x[table.columns.to_numpy(int)].T @ y
    ends = np.cumsum([len(family) for family in inputs.values()])
    members = np.split(slopes * products / (y**2).sum(axis=0), ends[:-1])
    shares = (family.sum(axis=0) for family in members)
    return pd.DataFrame(dict(zip(inputs, shares, strict=True)), table.index)


def unexplained(values: pd.Series, inputs: Mapping[Name, Array]) -> pd.Series:
    """The share of the variance that the regression of `variance_shares` misses.

    Many inputs fit part of any noise, so 1 less R squared is too small. This is 1 less its
    adjusted form.
    """
    table = _by_draw(values)
    x, y, slopes = _regression(table, inputs)
    x = x[table.columns.to_numpy(int)]
    free = len(x) - 1 - np.linalg.matrix_rank(x.T @ x, hermitian=True)
    return pd.Series(
        ((y - x @ slopes) ** 2).sum(axis=0) / free / y.var(axis=0, ddof=1), table.index
    )


def filled_in(values: pd.Series, inputs: Mapping[Name, Array]) -> pd.Series:
    """The `values` for every draw of the `inputs`, with the missing ones taken from a regression.

    That is a guess at what refused draws would have given, to see how much their loss matters.
    """
    table = _by_draw(values)
    x, _, slopes = _regression(table, inputs)
    every = (x @ slopes + table.mean(axis=1).to_numpy()).T
    every[:, table.columns.to_numpy(int)] = table.to_numpy()
    return pd.Series(pd.DataFrame(every, table.index).rename_axis(columns="draw").stack())


def _regression(table: pd.DataFrame, inputs: Mapping[Name, Array]) -> tuple[Array, Array, Array]:
    """Every draw's inputs and the `table`'s results, less their means in its draws, and slopes."""
    draws = table.columns.to_numpy(int)
    x, y = np.concatenate(list(inputs.values())).T, table.to_numpy().T
    if len(draws) <= x.shape[1] + 1:
        raise InputError(
            f"{len(draws)} possible draws cannot tell {x.shape[1]} inputs apart. Raise draws."
        )
    x, y = x - x[draws].mean(axis=0), y - y.mean(axis=0)
    known = x[draws]
    return x, y, np.linalg.lstsq(known.T @ known, known.T @ y, rcond=1e-11)[0]


def _by_draw(values: pd.Series) -> pd.DataFrame:
    table = values.astype(float).unstack("draw")
    if table.isna().any(axis=None):
        raise InputError("The groups have different draws. Summarise one sample at a time.")
    return table.loc[values.droplevel("draw").index.unique()]
