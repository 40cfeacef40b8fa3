"""The EQ-5D: five answers make a health state, and a value set gives each state one number.

A value set is a Series of decrements by term. Its terms show whether it has three levels or five.
Its ``attrs`` may name its instrument, itself and its method, and results repeat those.
"""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hale.core.sullivan import LOWEST_VALUE
from hale.errors import InputError
from hale.quality.terms import DIMENSIONS as DIMENSIONS
from hale.quality.terms import (
    POWER,
    all_states,
    known_terms,
    level_terms,
    state_positions,
    term_counts,
)

LEVELS = {"3L": 3, "5L": 5, "Y3L": 3}  # of each instrument
TITLES = {"3L": "EQ-5D-3L", "5L": "EQ-5D-5L", "Y3L": "EQ-5D-Y-3L"}
CHOICES = {3: "1, 2 or 3", 5: "1, 2, 3, 4 or 5"}
LEVEL_TERMS = level_terms(2, 3)
STATES = all_states(3)
OWN = "own"  # what a user's value set is called, whatever the name of its file
TERM_HINT = "Terms are like MO2, N2 and MO3SC3. The page 'Inputs for the EQ-5D chapters' has all."


def instrument_named(name: object) -> str:
    """One of `LEVELS`, however it is spelt.

    >>> instrument_named("5l"), instrument_named("EQ-5D-Y-3L")
    ('5L', 'Y3L')
    """
    spelling = str(name).upper().replace("-", "").removeprefix("EQ5D")
    if spelling not in LEVELS:
        raise InputError(
            f"instrument is {name!r}. Choose from: 3L (three levels), 5L (five levels), Y3L (the "
            "youth version with three levels)."
        )
    return spelling


def levels_of(value_set: pd.Series) -> int:
    """3 or 5, as the terms show."""
    if not isinstance(value_set, pd.Series) or value_set.empty:
        raise InputError("value_set must be a Series of decrements, such as hale.value_set('GBR').")
    terms = value_set.index.tolist()
    only_five = [term for term in terms if term not in known_terms(3)]
    if not only_five:
        return 3
    for term in only_five:
        if term not in known_terms(5):
            raise InputError(f"value_set has the term {term!r}. {TERM_HINT}")
    for term in sorted(set(terms) - known_terms(5)):
        raise InputError(f"value_set mixes {term}, of three levels, with {only_five[0]}, of five.")
    lacking = [term for term in level_terms(4, 5) if term not in terms]
    if lacking and not all_states(5).index[1:].isin(terms).all():
        raise InputError(
            f"value_set has the term {only_five[0]!r}, of five levels, but no {lacking[0]}. "
            "Give levels 4 and 5 of every dimension, with 0 for one that costs nothing."
        )
    return 5


def scoring_of(value_set: pd.Series) -> dict[Hashable, Any]:
    """The ``instrument``, ``value_set`` and ``method`` that a result under `value_set` states."""
    plain = {"instrument": f"{levels_of(value_set)}L", "value_set": OWN, "method": "direct"}
    return {key: value_set.attrs.get(key, usual) for key, usual in plain.items()}


def state_values(value_set: pd.Series) -> pd.Series:
    """The value of every state: 1, less the sum of count times decrement, raised to any power.

    A state that is itself a term loses that decrement and nothing else.
    """
    counts = term_counts(levels_of(value_set))
    decrements = pd.to_numeric(value_set, errors="coerce").astype(float)
    for term in decrements.index[~np.isfinite(decrements)]:
        raise InputError(f"value_set has no number for {term}. Give one, or leave it out.")
    for term in decrements.index[decrements.index.duplicated()]:
        raise InputError(f"value_set has {term} twice. Keep one.")
    if (power := decrements.get(POWER, 1.0)) <= 0 or power > 10:
        raise InputError(f"value_set has a power of {power:g}. Give one above 0, and up to 10.")
    terms = decrements[decrements.index.isin(counts.columns)]
    # Rounding removes binary noise, so that equal values are equal and full health is exactly 1.
    with np.errstate(over="ignore", invalid="ignore"):
        sums = counts[terms.index].to_numpy(float) @ terms.to_numpy()
        losses = np.sign(sums.round(12)) * np.abs(sums) ** power
        listed = decrements.reindex(counts.index).to_numpy()
        scores = (1 - np.where(np.isnan(listed), losses, listed)).round(12) + 0.0
    values = pd.Series(scores, counts.index, name="index")
    if values.max() > 1:
        raise InputError(
            f"State {values.idxmax()} would be worth {values.max():g}, more than full health. "
            "A decrement is subtracted, so write a loss as a positive number."
        )
    if values.min() <= LOWEST_VALUE:
        raise InputError(
            f"State {values.idxmin()} would be worth {values.min():g}. "
            "Give decrements on the scale from death, 0, to full health, 1."
        )
    return values


def value_table(value_sets: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Every state (rows) under each of `value_sets` (columns), which share an instrument."""
    scorings = pd.DataFrame({name: scoring_of(own) for name, own in value_sets.items()}).T
    instruments = scorings["instrument"].drop_duplicates()
    if len(instruments) > 1:
        which = " and ".join(f"{name} for the {TITLES[own]}" for name, own in instruments.items())
        raise InputError(f"value_sets has {which}. One survey answered one questionnaire.")
    values = {name: state_values(decrements) for name, decrements in value_sets.items()}
    table = pd.DataFrame(values).rename_axis(columns="value_set")
    table.attrs = {key: ", ".join(scorings[key].unique()) for key in scorings}
    return table


def checked_answers(answers: pd.DataFrame, instrument: str) -> pd.DataFrame:
    """The five answers as numbers, which must be levels of the `instrument` or missing."""
    columns = list(answers) if isinstance(answers, pd.DataFrame) else []
    if any(columns.count(dimension) != 1 for dimension in DIMENSIONS):
        raise InputError(f"answers must be a DataFrame with the columns {', '.join(DIMENSIONS)}.")
    if (asked := answers.attrs.get("instrument", instrument)) != instrument:
        raise InputError(
            f"The answers were read as {TITLES.get(asked, asked)}, but the value set is for the "
            f"{TITLES[instrument]}. Give the reader and hale.value_set the same instrument."
        )
    given, top = answers[DIMENSIONS], LEVELS[instrument]
    levels = given.apply(pd.to_numeric, errors="coerce").astype(float)
    numbers = levels.to_numpy()
    is_level = (numbers >= 1) & (numbers <= top) & (numbers == numbers.round())
    for row, column in np.argwhere(given.notna().to_numpy() & ~is_level)[:1]:
        five = " The answers look like EQ-5D-5L, so give hale.value_set instrument='5L'."
        raise InputError(
            f"{DIMENSIONS[column]} is {given.iat[row, column]!s} in row {given.index[row]}. "
            f"It must be {CHOICES[top]}, or missing.{five * (levels.iat[row, column] in (4, 5))}"
        )
    return pd.DataFrame(levels)


def eq5d_index(answers: pd.DataFrame, value_set: pd.Series) -> pd.Series:
    """The EQ-5D index of each respondent, where 1 is full health and 0 is death.

    ``index = 1 - sum(decrement * term)``, as in equations 1 and 2 of Heijink et al. (2011).

    Parameters
    ----------
    answers : DataFrame
        The columns ``mo``, ``sc``, ``ua``, ``pd`` and ``ad``: mobility, self-care, usual
        activities, pain or discomfort, and anxiety or depression. Each is missing, or a level from
        1 to 3, or to 5 under a five-level set.
    value_set : Series
        Decrements by term, from `value_set`. A term that is left out costs nothing.

    Returns
    -------
    Series
        On the index of `answers`. It is NaN where an answer is missing. Its ``attrs`` give the
        ``instrument``, the ``value_set`` and the ``method``.

    Raises
    ------
    InputError
        If an answer is no level of the value set's instrument; names the first such row.

    Examples
    --------
    >>> answers = pd.DataFrame({"mo": [1, 2], "sc": 1, "ua": 1, "pd": [1, 3], "ad": 1})
    >>> eq5d_index(answers, pd.Series({"N2": 0.1, "MO2": 0.05, "PD3": 0.4})).tolist()
    [1.0, 0.45]
    >>> eq5d_index(answers.assign(ad=4), hale.value_set("ENG", "5L")).tolist()
    [0.715, 0.573]
    """
    scoring, values = scoring_of(value_set), state_values(value_set).to_numpy()
    levels = checked_answers(answers, scoring["instrument"])
    scores = values[state_positions(levels.fillna(1), levels_of(value_set))]
    complete = levels.notna().to_numpy().all(axis=1)
    index = pd.Series(np.where(complete, scores, np.nan), answers.index, name="index")
    index.attrs = scoring
    return index
