"""EQ-5D-3L: five answers make a health state, and a value set gives each state one number."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.core.sullivan import LOWEST_VALUE
from hale.errors import InputError, suggest

DIMENSIONS = ["mo", "sc", "ua", "pd", "ad"]
LEVEL_TERMS = [f"{dimension.upper()}{level}" for dimension in DIMENSIONS for level in (2, 3)]
TERMS = [*LEVEL_TERMS, "N2", "N3", "D1", "I2square", "I3", "I3square"]


_LEVELS = list(product((1, 2, 3), repeat=5))
STATES = pd.DataFrame(
    _LEVELS, pd.Index(["".join(map(str, row)) for row in _LEVELS], name="state"), DIMENSIONS
)


def state_terms() -> pd.DataFrame:
    """How many times each term of a value set counts in each of the 243 states."""
    some, extreme = (STATES == 2).sum(axis=1), (STATES == 3).sum(axis=1)
    further_extreme = (extreme - 1).clip(lower=0)
    terms = {term: STATES[term[:2].lower()] == int(term[2]) for term in LEVEL_TERMS} | {
        "N2": some + extreme > 0,
        "N3": extreme > 0,
        "D1": (some + extreme - 1).clip(lower=0),
        "I2square": (some - 1).clip(lower=0) ** 2,
        "I3": further_extreme,
        "I3square": further_extreme**2,
    }
    return pd.DataFrame(terms).astype(int)


def state_values(value_set: pd.Series) -> pd.Series:
    """The value of each of the 243 states: 1, less each term's count times its decrement."""
    if not isinstance(value_set, pd.Series) or value_set.empty:
        raise InputError("value_set must be a Series of decrements, such as hale.value_set('GBR').")
    decrements = pd.to_numeric(value_set, errors="coerce").astype(float)
    for term, decrement in decrements.items():
        if term not in TERMS:
            raise InputError(f"value_set has the term {term!r}. {suggest('', TERMS)}")
        if not np.isfinite(decrement):
            raise InputError(f"value_set has no number for {term}. Give one, or leave it out.")
    if decrements.index.has_duplicates:
        twice = decrements.index[decrements.index.duplicated()][0]
        raise InputError(f"value_set has {twice} twice. Keep one.")
    # Rounding removes binary noise, so that equal values are equal and full health is exactly 1.
    values = (1 - state_terms()[decrements.index].dot(decrements)).round(12)
    if values.max() > 1:
        raise InputError(
            f"State {values.idxmax()} would be worth {values.max():g}, more than full health. "
            "A decrement is subtracted, so write a loss as a positive number."
        )
    if values.min() < LOWEST_VALUE:
        raise InputError(
            f"State {values.idxmin()} would be worth {values.min():g}. "
            "Give decrements on the scale from death, 0, to full health, 1."
        )
    return pd.Series(values, name="index")


def value_table(value_sets: Mapping[str, pd.Series]) -> pd.DataFrame:
    """The 243 states (rows) under each of `value_sets` (columns)."""
    values = {name: state_values(decrements) for name, decrements in value_sets.items()}
    return pd.DataFrame(values).rename_axis(columns="value_set")


def state_positions(answers: pd.DataFrame) -> NDArray[np.intp]:
    """The position in `STATES` of each row of complete, valid `answers`."""
    return np.asarray((answers[DIMENSIONS].to_numpy(np.intp) - 1) @ 3 ** np.arange(4, -1, -1))


def eq5d_index(answers: pd.DataFrame, value_set: pd.Series) -> pd.Series:
    """The EQ-5D-3L index of each respondent, where 1 is full health and 0 is death.

    ``index = 1 - sum(decrement * term)``, as in equations 1 and 2 of Heijink et al. (2011).

    Parameters
    ----------
    answers : DataFrame
        The columns ``mo``, ``sc``, ``ua``, ``pd`` and ``ad``: mobility, self-care, usual
        activities, pain or discomfort, and anxiety or depression. Each is 1, 2, 3 or missing.
    value_set : Series
        Decrements by term, from `value_set`. A term that is left out costs nothing.

    Returns
    -------
    Series
        On the index of `answers`. It is NaN where an answer is missing.

    Raises
    ------
    InputError
        If an answer is no level of the EQ-5D-3L; names the first such row.

    Examples
    --------
    >>> answers = pd.DataFrame({"mo": [1, 2], "sc": 1, "ua": 1, "pd": [1, 3], "ad": 1})
    >>> eq5d_index(answers, pd.Series({"N2": 0.1, "MO2": 0.05, "PD3": 0.4})).tolist()
    [1.0, 0.45]
    """
    columns = list(answers) if isinstance(answers, pd.DataFrame) else []
    if any(columns.count(dimension) != 1 for dimension in DIMENSIONS):
        raise InputError(f"answers must be a DataFrame with the columns {', '.join(DIMENSIONS)}.")
    given = answers[DIMENSIONS]
    levels = given.apply(pd.to_numeric, errors="coerce").astype(float)
    for row, column in np.argwhere((given.notna() & ~levels.isin([1, 2, 3])).to_numpy())[:1]:
        five = " The answers look like EQ-5D-5L." if levels.iat[row, column] in (4, 5) else ""
        raise InputError(
            f"{DIMENSIONS[column]} is {given.iat[row, column]!s} in row {given.index[row]}. "
            f"It must be 1, 2, 3 or missing.{five}"
        )
    values = state_values(value_set).to_numpy()[state_positions(levels.fillna(1))]
    complete = levels.notna().all(axis=1).to_numpy()
    return pd.Series(np.where(complete, values, np.nan), answers.index, name="index")
