"""From a user's frame to the rows of a picture: their names, and their numbers, checked."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hale.errors import InputError, one_of

By = str | Sequence[str] | None
_NAME_LETTERS = 24  # on a line: longer names would leave a narrow figure no room for the data


@dataclass(frozen=True)
class Rows:
    """The rows of the caller's `argument`, with a name for each and a `title` for the names."""

    argument: str
    frame: pd.DataFrame
    names: list[str]
    title: str

    def numbers(self, column: str, *, gaps: bool = False) -> pd.Series:
        """A column as floats. With `gaps`, values may be missing."""
        if column not in self.frame:
            found = ", ".join(map(repr, self.frame))
            raise InputError(f"{self.argument} has no column {column!r}. It has: {found}.")
        given = self.frame[column]
        values = pd.to_numeric(given, errors="coerce").astype(float)
        self.require(np.isfinite(values) | (given.isna() & gaps), f"{column} is not a number")
        return values

    def require(self, ok: ArrayLike, fault: str, fix: str = "Mend that row or drop it.") -> None:
        if not np.all(ok):
            name = " ".join(self.names[int(np.argmin(ok))].split()) or "its only row"
            raise InputError(f"In {self.argument}, {fault} for {name}. {fix}")


def rows_of(argument: str, frame: pd.DataFrame, by: By) -> Rows:
    """`frame`'s rows, named by the columns or index levels `by`, or else by its index."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{argument} must be a DataFrame, with a row for each group.")
    if frame.empty:
        raise InputError(f"{argument} has no rows. Check how you selected them.")
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f"{argument} has two columns called {twice!r}. Rename or drop one.")
    index = frame.index.to_frame(index=False)
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    flat = pd.concat([index[levels], frame.reset_index(drop=True)], axis=1)
    groupings = [c for c in flat if not pd.api.types.is_float_dtype(flat[c]) or c == "age"]
    if by is not None:
        columns = list(by) if isinstance(by, list | tuple) else [by]
        for column in columns or [by]:
            if not isinstance(column, str | int) or column not in flat:
                one_of("by", column, groupings or flat)
        keys = flat[list(dict.fromkeys(columns))]
    elif any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        keys = index
    elif len(frame) == 1:
        return Rows(argument, flat, [""], "")
    else:
        choices = f" Choose from: {', '.join(map(repr, groupings))}." * bool(groupings)
        raise InputError(f"Give by, the column that names the rows of {argument}.{choices}")

    names = [_name(dict(zip(keys, row, strict=True))) for row in keys.itertuples(index=False)]
    if keys.duplicated().any():
        twice = names[int(np.argmax(keys.duplicated()))]
        same = flat[[name == twice for name in names]]
        varying = [str(c) for c in groupings if same[c].astype(str).nunique() > 1]
        fix = f"Select one {' and one '.join(varying)}, or add to by." if varying else "Keep one."
        raise InputError(f"{argument} has {len(same)} rows for {twice}. {fix}")
    numeric = keys.shape[1] == 1 and pd.api.types.is_numeric_dtype(keys.iloc[:, 0])
    wrapped = [textwrap.fill(name, _NAME_LETTERS) for name in names]
    return Rows(argument, flat, wrapped, in_words(keys.columns[0]) if numeric else "")


def in_words(column: object) -> str:
    text = str(column).replace("_", " ")
    return text[:1].upper() + text[1:]


def _name(key: dict[object, object]) -> str:
    """A row's values. Beside others, a bare number says what it counts, as in "male, age 65"."""

    def word(column: object, value: object) -> str:
        if not isinstance(value, int | float):
            return str(value)
        said = len(key) > 1 and isinstance(column, str) and column != "year"
        return f"{column} " * said + str(value).removesuffix(".0")

    return ", ".join(word(column, value) for column, value in key.items())
