"""Check the arguments and tidy frames that a user hands to the public functions."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import pandas as pd

from hale.core.bands import in_age_order
from hale.core.frames import flat
from hale.errors import InputError

# What a life table or a table of norms measures. Any other column may tell populations apart.
_MEASURES = {"age", "mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex", "deaths", "population", "se"}
_MEASURES |= {"ex_low", "ex_high", "utility", "sd", "respondents", "people"}


def as_list(name: str, given: object) -> list[Any]:
    """One value or several, as a list without repeats."""
    is_many = isinstance(given, Iterable) and not isinstance(given, str)
    values = list(given) if isinstance(given, Iterable) and is_many else [given]
    if not values or not all(map(pd.api.types.is_scalar, values)):
        raise InputError(f"{name} must be one value, or a list of one or more.")
    return list(dict.fromkeys(values))


def number(name: str, value: Any, low: float, high: float, fix: str) -> float:
    """`value`, which must be a number from `low` to `high`."""
    is_number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if not (is_number and low <= value <= high):
        raise InputError(f"{name} is {value!r}. {fix}")
    return float(value)


def whole_number(name: str, value: Any) -> int:
    """`value`, which must be 0, 1, 2 and so on."""
    fix = "Give a whole number, 0 or more."
    if number(name, value, 0, math.inf, fix) % 1:
        raise InputError(f"{name} is {value!r}. {fix}")
    return int(value)


def discount_rate(value: object) -> float:
    return number("discount", value, 0, 0.999, "Give a yearly share: 0.035 for 3.5%.")


def with_columns(name: str, frame: object, columns: Iterable[str], source: str) -> pd.DataFrame:
    """`frame`, which must have rows, and each of `columns` once. A named index counts as columns.

    `source` names what makes such a frame.
    """
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise InputError(f"{name} must be a DataFrame with rows, such as {source} gives.")
    frame = flat(name, frame)
    for column in columns:
        if column not in frame:
            raise InputError(f"{name} has no column {column}. {source} gives all that is needed.")
    return frame


def rows_of(name: str, frame: pd.DataFrame, group: Mapping[str, object]) -> pd.DataFrame:
    """One `group`'s rows, by age. Where `frame` lacks a column, all its groups share the rows."""
    for column, value in group.items():
        if column in frame:
            labels = frame[column].astype(str)
            if not (labels == str(value)).any():
                raise InputError(
                    f"{name} has no {column} {value}. It has: {', '.join(labels.unique())}. Add "
                    "the rows, or match the spelling."
                )
            frame = frame[labels == str(value)]
    if frame["age"].duplicated().any():
        for other in frame.columns:
            if other not in _MEASURES and frame[other].nunique() > 1:
                raise InputError(
                    f"{name} has more than one {other}, and nothing says which to use. "
                    "Keep the rows of one."
                )
        twice = frame["age"][frame["age"].duplicated()].iloc[0]
        raise InputError(f"{name} has age {twice} twice for one population. Keep one row.")
    return in_age_order(frame, name)
