"""A user's tidy frames: checked, taken apart into groups by age, and put together again."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import permutations

import pandas as pd

from hale.core.bands import in_age_order, warn_of_lost_row
from hale.errors import InputError

Key = tuple[Hashable, ...]


def keys_of(frame: pd.DataFrame, name: str, needed: Sequence[str], *optional: str) -> list[str]:
    """Check that `frame` has the `needed` columns, and say which `optional` ones it has."""
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise InputError(f"{name} must be a DataFrame with rows, and columns {', '.join(needed)}.")
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f"{name} has the column {twice} twice. Keep one.")
    for column in needed:
        if column in frame.index.names and column not in frame:
            raise InputError(f"{name} has {column} in its index. Use reset_index() first.")
        if column not in frame:
            has = ", ".join(map(str, frame.columns))
            raise InputError(f"{name} needs a column {column}. It has: {has}.")
    if hidden := [c for c in optional if c in frame.index.names and c not in frame]:
        raise InputError(f"{name} has {hidden[0]} in its index. Use reset_index() first.")
    return [column for column in optional if column in frame]


def groups(frame: pd.DataFrame, name: str, keys: list[str]) -> dict[Key, pd.DataFrame]:
    """The rows of each combination of `keys`, indexed by age and in its order."""
    for column in [*keys, "age"]:
        if frame[column].isna().any():
            raise InputError(f"{name} has a row with no {column}. Fill it in, or drop the row.")
    frame = frame.reset_index(drop=True)
    parts = frame.groupby(keys, sort=False, observed=True) if keys else [((), frame)]
    found = {}
    for key, rows in parts:
        with about(key):
            found[key] = in_age_order(rows.drop(columns=keys), name)
    return found


def sexes_of(frame: pd.DataFrame, name: str, keys: list[str]) -> dict[Key, pd.DataFrame]:
    """The `groups` of a table of mortality, with a warning if one sex seems to have lost a row."""
    parts = groups(frame, name, keys)
    for (sex, rows), (_, other) in permutations(parts.items(), 2):
        warn_of_lost_row(rows.index.to_numpy(), other.index.to_numpy(), f"{name}, {sex[0]}")
    return parts


def partner(frame: pd.DataFrame, name: str, sex: Key) -> pd.DataFrame:
    """The rows of `frame` that go with this `sex`, which is empty if the user named none."""
    parts = groups(frame, name, ["sex"] if "sex" in frame else [])
    if () in parts or (not sex and len(parts) == 1):
        return next(iter(parts.values()))
    if sex not in parts:
        problem = f"has no sex {sex[0]!r}" if sex else "is by sex, and the deaths are not"
        valid = " or ".join(repr(key[0]) for key in parts)
        raise InputError(f"{name} {problem}. Give the deaths a column sex, with {valid}.")
    return parts[sex]


def tidy(parts: Mapping[Key, pd.DataFrame], keys: list[str]) -> pd.DataFrame:
    """The inverse of `groups`."""
    if not keys:
        return parts[()].reset_index()
    return pd.concat(parts, names=keys).reset_index()


@contextmanager
def about(key: Key) -> Iterator[None]:
    """Name the group in any complaint about its rows."""
    try:
        yield
    except InputError as error:
        lead = f"For {', '.join(map(str, key))}: " if key else ""
        raise InputError(f"{lead}{error}") from None
