"""Age bands. A band is named by its first age, ends where the next begins, and the last is open."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.errors import InputError

Array = NDArray[np.float64]
ByAge = TypeVar("ByAge", pd.Series, pd.DataFrame)

_LABEL = re.compile(r"(\d+)(?:\.0)?\s*(?:\+|[-–]\s*(\d+))?")


@dataclass(frozen=True, eq=False)
class Banded:
    """Columns by age, as plain arrays. Making a frame for each of many groups costs far more."""

    ages: NDArray[np.int64]
    columns: dict[str, Array]

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "Banded":
        return cls(frame.index.to_numpy(), {str(c): v.to_numpy() for c, v in frame.items()})

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    def onwards(self, age: int) -> "Banded":
        """The bands that start at `age` or later."""
        first = self.ages.searchsorted(age)
        return Banded(self.ages[first:], {c: v[first:] for c, v in self.columns.items()})

    def require(self, column: str, ok: NDArray[np.bool_], fix: str) -> None:
        """As the function `require`. `ok` may leave out the last bands."""
        if not ok.all():
            at = ok.argmin()
            raise InputError(f"{column} is {self[column][at]:g} at age {self.ages[at]}. {fix}")

    @cached_property
    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.columns, pd.Index(self.ages, name="age"))


def by_age(values: pd.Series, name: str, ages: pd.Index | None = None) -> pd.Series:
    """`values` as finite floats in order of age. With `ages`, it must have exactly those."""
    found = banded(values, name, ages)
    return pd.Series(found[name], pd.Index(found.ages, name="age"), name=values.name)


def banded(values: pd.Series, name: str, ages: pd.Index | np.ndarray | None = None) -> Banded:
    """`by_age` as arrays, with the one column `name`."""
    if not isinstance(values, pd.Series) or values.empty:
        raise InputError(f"{name} must be a pandas Series indexed by the first age of each band.")
    index = values.index
    if not pd.api.types.is_numeric_dtype(index) or not all(map(_is_age, index.tolist())):
        raise InputError(
            f"{name} must be indexed by the first age of each band, in whole years: 0, 1, 5, ..."
        )
    if isinstance(index, pd.RangeIndex) and index.name is None and are_numbered(index):
        raise InputError(
            f"{name} is indexed by row numbers, not by age. Use set_index('age') first. "
            "If these are ages, name the index 'age'."
        )
    starts = index.to_numpy(np.int64)
    if len(set(starts.tolist())) < len(starts):
        twice = starts[index.duplicated()][0]
        raise InputError(f"{name} has age {twice} twice. Pass one population at a time.")
    floats = values if values.dtype == float else pd.to_numeric(values, errors="coerce")
    array = floats.to_numpy(float, na_value=np.nan)
    for row in np.flatnonzero(np.isnan(array)).tolist():
        if values.notna().iloc[row]:
            raise InputError(
                f"{name} is {values.iloc[row]!r} at age {starts[row]}. Write it as a plain number."
            )
    order = starts.argsort()
    found = Banded(starts[order], {name: array[order]})
    found.require(name, np.isfinite(found[name]), "Every band needs a number.")
    if ages is not None and not np.array_equal(found.ages, ages):
        odd = np.setxor1d(found.ages, ages)[0]
        verb = "lacks" if odd in ages else "has an extra band at"
        raise InputError(f"{name} {verb} age {odd}. Give it the same bands as its companion.")
    return found


def _is_age(label: Any) -> bool:
    return label is not pd.NA and label >= 0 and label % 1 == 0


def limits(ages: Iterable[object], name: str) -> tuple[NDArray[np.int64], Array]:
    """The first age of each band, and its last where a label gives one.

    >>> limits([20, "25-29", "30+"], "deaths")
    (array([20, 25, 30]), array([nan, 29., nan]))
    """
    codes, distinct = pd.factorize(pd.Series(ages), use_na_sentinel=False)
    bands = []
    for age in distinct:
        if not (band := _LABEL.fullmatch(str(age).strip())):
            raise InputError(
                f"{name} has the age {age}. Give each band's first age in whole years, "
                "or a label such as 20-24 or 85+."
            )
        bands.append([float(band[1]), float(band[2] or "nan")])
    first, last = np.array(bands)[codes].T
    return first.astype(int), last


def require_no_gap(first: np.ndarray, last: Array, name: str) -> None:
    """Refuse rising bands, as from `limits`, that do not meet or whose last is not open."""
    for band in np.flatnonzero(abs(last[:-1] + 1 - first[1:]) > 0):
        raise InputError(
            f"{name}: one band ends at {last[band]:g} and the next starts at {first[band + 1]}. "
            "Make them meet."
        )
    if last[-1] >= 0:
        raise InputError(
            f"{name}: the last band ends at {last[-1]:g}, but would hold for life. Add the older "
            f"ages, or write {first[-1]}+."
        )


def in_age_order(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """One group's `rows`, indexed by their column ``age``, which may hold labels such as 20-24."""
    first, last = limits(rows["age"], name)
    ages = by_age(pd.Series(0.0, pd.Index(first, name="age")), name).index
    order = np.argsort(first)
    require_no_gap(first[order], last[order], name)
    return rows.iloc[order].drop(columns="age").set_axis(ages)


def warn_of_lost_row(ages: np.ndarray, other_sex: np.ndarray, name: str) -> None:
    """Warn where one sex has the other's bands but for one, or but for the oldest."""
    lacking = np.setdiff1d(other_sex, ages)
    if len(ages) < 2 or not len(lacking) or not np.isin(ages, other_sex).all():
        return
    if lacking[0] > ages[-1] or (len(lacking) == 1 and lacking[0] > ages[0]):
        warnings.warn(
            f"{name} has no row for age {lacking[0]}, though the other sex has. The band before "
            "it was taken to cover that age. If a row is lost, add it.",
            stacklevel=2,
        )


def are_numbered(ages: pd.Index | np.ndarray) -> bool:
    """Whether these rising `ages` count up from 0 or 1, and stop too soon to span a life.

    >>> are_numbered(np.arange(1, 19)), are_numbered(np.arange(101))
    (True, False)
    """
    return bool(3 <= len(ages) <= 45 and ages[0] <= 1 and ages[-1] - ages[0] == len(ages) - 1)


def require(values: pd.Series, ok: Iterable[bool], name: str, fix: str) -> None:
    """Refuse the first of `values` that is not `ok`, naming its age."""
    if not np.all(passed := np.asarray(ok)):
        bad = values[~passed]
        raise InputError(f"{name} is {bad.iloc[0]:g} at age {bad.index[0]}. {fix}")


def widths(ages: pd.Index | np.ndarray) -> Array:
    """Years in each band; infinite for the last."""
    starts, years = np.asarray(ages), np.full(len(ages), np.inf)
    years[:-1] = starts[1:] - starts[:-1]
    return years


def band_of(ages: Iterable[int], starts: Iterable[int]) -> NDArray[np.intp]:
    """The position in `starts` of the band that holds each age; -1 below the first."""
    return np.searchsorted(list(starts), list(ages), side="right") - 1


def spread(values: ByAge, ages: pd.Index) -> ByAge:
    """Give each of `ages` the value of the band that holds it; NaN below the first band."""
    return values.reindex(ages, method="ffill")


def regroup(counts: ByAge, starts: Iterable[int]) -> ByAge:
    """Add up `counts` into wider bands, leaving out the ages below the first.

    >>> regroup(pd.Series({0: 1, 20: 2, 40: 3, 60: 4}), [20, 60]).to_dict()
    {20: 5, 60: 4}
    """
    wanted = pd.Index(starts, name="age")
    absent = wanted.difference(counts.index)
    if len(absent):
        raise InputError(f"No band starts at age {absent[0]}. Split the band that holds that age.")
    kept = counts.loc[wanted[0] :]
    return kept.groupby(wanted[band_of(kept.index, wanted)]).sum()


def band_labels(ages: Iterable[int]) -> list[str]:
    """Bands as people write them.

    >>> band_labels([0, 1, 5])
    ['0', '1–4', '5+']
    """
    starts = list(ages)
    closed = [
        str(start) if end == start + 1 else f"{start}–{end - 1}" for start, end in pairwise(starts)
    ]
    return [*closed, f"{starts[-1]}+"]
