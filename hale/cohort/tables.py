"""One table of a population: its columns, what they may hold, and its series by age.

Frames that a user types and files that a chapter reads both come through `Table`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from hale.core.bands import Array, band_of, limits, require_no_gap, warn_of_lost_row
from hale.errors import InputError, suggest

ALL_CAUSES = "all_cause_mortality"
EVERYONE = "all"  # the one sex of a population that names none


@dataclass(frozen=True)
class Layout:
    """A table's columns besides ``sex`` and ``age``: those that name a series, and its numbers."""

    keys: Sequence[str]
    needed: Sequence[str]
    optional: Sequence[str] = ()


LAYOUTS = {
    "mortality": Layout([], ["mortality"]),
    "diseases": Layout(
        ["disease"],
        ["incidence", "prevalence", "disability_weight"],
        [
            "remission",
            "excess_mortality",
            "cause_mortality",
            "case_fatality",
            "gbd_1990_weight",
            "from_relative_survival",
        ],
    ),
    "risk_factors": Layout(["risk_factor", "risk_class"], ["share"]),
    "relative_risks": Layout(["risk_factor", "risk_class", "outcome"], ["relative_risk"]),
    "other_diseases": Layout(
        ["disease"], ["prevalence", "disability_weight"], ["gbd_1990_weight", "repeats_another_row"]
    ),
    "all_cause_disability": Layout([], ["disability"]),
}

_FLAGS = ["from_relative_survival", "repeats_another_row"]
_MAY_BE_EMPTY = ["gbd_1990_weight", "dutch_weight", *_FLAGS]
_PER_YEAR = "Give it per person-year, not per 100, 1,000 or 100,000."
_RATES = {
    "mortality": 1,
    "incidence": 1,
    "remission": 20,
    "excess_mortality": 20,
    "cause_mortality": 20,
}

Key = tuple[str, ...]


class Table:
    """A checked copy of `frame`. Without ``sex`` or ``age``, a row holds for every sex or age.

    `source` is what messages call it. `sexes` and `first_age` are what it must cover, and default
    to its own.
    """

    def __init__(
        self,
        frame: pd.DataFrame,
        layout: Layout,
        source: str,
        sexes: Sequence[str] | None = None,
        first_age: int | None = None,
    ) -> None:
        self.source, self.keys = source, list(layout.keys)
        self.columns = _number_columns(frame, layout, source)
        self._groups = [c for c in [*self.keys, "sex"] if c in frame]
        self._has_age = "age" in frame
        self.rows = pd.DataFrame({c: self._names(frame[c]) for c in self._groups})
        self.rows["age"], ends = limits(frame["age"] if self._has_age else [0] * len(frame), source)
        self._values = np.column_stack([self._numbers(frame[c]) for c in self.columns])

        self._ages = self.rows["age"].to_numpy()
        self.sexes = tuple(sexes or (self.unique("sex") if "sex" in frame else [EVERYONE]))
        self.first_age = int(self._ages.min()) if first_age is None else first_age
        by = [self.rows[c] for c in self.keys] + [self.rows.get("sex", self.rows["age"] * 0)]
        self._series: dict[Key, np.ndarray] = {}
        for key, found in self.rows.groupby(by, sort=False).indices.items():
            at = np.asarray(found)
            *names, sex = key if isinstance(key, tuple) else (key,)
            for each in [sex] if "sex" in frame else self.sexes:
                self._series[*names, each] = at[np.argsort(self._ages[at], kind="stable")]
        self._check_series(ends)

    def unique(self, column: str) -> list[str]:
        """The names in a `column`, in the order in which they first appear."""
        return list(self.rows[column].unique())

    def names(self) -> list[Key]:
        """What the series are called, without their sex."""
        return list(dict.fromkeys(key[:-1] for key in self._series))

    def starts(self, *key: str) -> np.ndarray:
        """The first age of each band of one series."""
        return np.asarray(self._ages[self._series[key]])

    def array(self, column: str, ages: range, keys: Sequence[Key] = ((),)) -> Array:
        """The `column` on the model's axes, with `keys` along that of disease; NaN if absent."""
        values = np.full((len(ages), len(keys), 1, len(self.sexes), 1), np.nan)
        if column in self.columns:
            numbers, years = self._values[:, self.columns.index(column)], np.array(ages)
            for (k, key), (s, sex) in product(enumerate(keys), enumerate(self.sexes)):
                if (at := self._series.get((*key, sex))) is not None:
                    values[:, k, 0, s, 0] = numbers[
                        at[self._ages[at].searchsorted(years, "right") - 1]
                    ]
        return values

    def refuse(self, bad: Iterable[bool], problem: str) -> None:
        """Name the first row that is `bad`, if there is one."""
        if (found := np.flatnonzero(np.asarray(bad))).size:
            row = self.rows.iloc[found[0]]
            place = [self.source, *row[self._groups], *[f"age {row['age']}"] * self._has_age]
            raise InputError(f"{', '.join(place)}: {problem}")

    def _names(self, column: pd.Series) -> np.ndarray:
        codes, distinct = pd.factorize(column)
        if (codes < 0).any():
            raise InputError(
                f"{self.source}, row {column.index[int(codes.argmin())]}: {column.name} is empty. "
                "Fill it in on every row."
            )
        return np.asarray(np.array([str(name) for name in distinct], dtype=object)[codes])

    def _numbers(self, cells: pd.Series) -> Array:
        name = str(cells.name)
        values: Array = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)
        empty = cells.isna().to_numpy()

        def refuse(bad: np.ndarray, fix: str) -> None:
            if bad.any():
                self.refuse(bad, f"{name} is {cells.iloc[int(bad.argmax())]}. {fix}")

        self.refuse(empty & (name not in _MAY_BE_EMPTY), f"{name} is empty. Give a number.")
        refuse(~np.isfinite(values) & ~empty, "It must be a number, such as 0.25.")
        refuse(values < 0, "It must be at least 0.")
        if name in ("mortality", "relative_risk"):
            refuse(values == 0, "It must be above 0.")
        if name in _FLAGS:
            refuse(~empty & (values != 0) & (values != 1), "It must be 0 or 1.")
        elif _RATES.get(name) == 1:
            self.refuse(values >= 1, f"{name} is 1 or more. {_PER_YEAR}")
        elif name in _RATES:
            refuse(values > _RATES[name], _PER_YEAR)
        elif name == "relative_risk":
            refuse(values > 1000, "It must be at most 1000.")
        else:
            refuse(values > 1, "It must be at most 1. Divide percentages by 100.")
        return values

    def _check_series(self, ends: Array) -> None:
        """Every series is there once for every sex, with no age missing."""
        for sex in {key[-1] for key in self._series} - set(self.sexes):
            raise InputError(
                f"{self.source} has the sex {sex!r}, which mortality lacks. Its sexes are: "
                f"{', '.join(self.sexes)}. Use those, or leave the column out."
            )
        for names, sex in product(self.names(), self.sexes):
            group = ", ".join([*names, *[sex] * ("sex" in self._groups)]) or "the population"
            if (*names, sex) not in self._series:
                raise InputError(
                    f"{self.source} has no rows for {group}. Add them. For a disease of one sex, "
                    "give the other rates of 0 and relative risks of 1."
                )
            at = self._series[*names, sex]
            starts = self._ages[at]
            for age in starts[1:][starts[1:] == starts[:-1]]:
                place = f"{group}, age {age}" if self._has_age else group
                raise InputError(f"{self.source} has two rows for {place}. Keep one.")
            require_no_gap(starts, ends[at], f"{self.source}, {group}")
            others = [self._series.get((*names, other)) for other in self.sexes]
            known = [self._ages[other] for other in others if other is not None]
            if (age := _missing_age(starts, known, self.first_age)) is not None:
                later = f" Or set start_age to {starts[0]}." if age < starts[0] else ""
                raise InputError(
                    f"{self.source} has no row for {group}, age {age}. Add it, even if its "
                    f"values are those of the band beside it.{later}"
                )
            for other in known:
                warn_of_lost_row(starts, other, f"{self.source}, {group}")


def _number_columns(frame: pd.DataFrame, layout: Layout, source: str) -> list[str]:
    needed = [*layout.keys, *layout.needed]
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise InputError(
            f"{source} must be a pandas DataFrame with rows, and the columns {', '.join(needed)}."
        )
    known = [*needed, *layout.optional, "sex", "age"]
    for name in frame.columns[frame.columns.duplicated()]:
        raise InputError(f"{source} has two columns called {name}. Keep one.")
    for name in frame.columns.difference(known, sort=False):
        raise InputError(
            f"{source} has the column {name!r}, which the model would not use. Rename it or drop "
            f"it. {suggest(str(name), known)}"
        )
    for level in {*frame.index.names} & {*known} - {*frame.columns}:
        raise InputError(f"{source} has {level} as its index. Call reset_index() on it.")
    for name in [name for name in needed if name not in frame]:
        raise InputError(f"{source} has no column {name}. It needs: {', '.join(needed)}.")
    return [name for name in [*layout.needed, *layout.optional] if name in frame]


def _missing_age(starts: np.ndarray, every_sex: list[np.ndarray], first: int) -> int | None:
    """An age whose row seems to be lost. Bands may be of any width, so it takes a sign.

    One sign is a hole in a run of equal bands. The other is an age that another sex has, unless
    this sex has equal bands that reach as far.
    """
    if starts[0] > first:
        return first
    starts = starts[band_of([first], starts)[0] :]
    widths = np.diff(starts)
    if len(widths) == 0:
        return None
    is_even = widths.min() == widths.max()
    for other in every_sex:
        if not is_even or other[-1] >= starts[-1] + widths[0]:
            lacking = np.setdiff1d(other[other > starts[0]], starts)
            if len(lacking):
                return int(lacking[0])
    for band in [] if is_even else range(2, len(widths) - 2):
        around = widths[[band - 2, band - 1, band + 1, band + 2]]
        if around.min() == around.max() < widths[band]:
            return int(starts[band] + around[0])
    return None
