"""The terms of the log rates: a constant, age, and the covariates."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.core.bands import Array
from hale.errors import InputError
from hale.multistate.states import in_order, in_words, key, positions, several, tidy

_FEW, _MOST_LEVELS = 5, 30


@dataclass(frozen=True)
class Covariate:
    """A number, which has one term, or a category, with a term for each level but the first."""

    name: str
    usual: list[Any]  # the values to report at: a category's levels, a few numbers, or the mean
    is_number: bool
    centre: float = 0  # with `scale`, it puts a number near 0, where the search is well behaved
    scale: float = 1
    span: tuple[float, float] = (0, 0)  # a number's lowest and highest

    @classmethod
    def of(cls, name: str, values: pd.Series, weights: Array) -> "Covariate":
        """From its `values` in the panel, each of which counts by its weight."""
        values = values.infer_objects()
        levels = list({key(level): level for level in in_order(values)}.values())
        if len(levels) < 2:
            raise InputError(
                f"{name} is {levels[0]} for everyone, so it has no effect to estimate."
            )
        if values.dtype.kind not in "iuf":
            if len(levels) > _MOST_LEVELS:
                raise InputError(
                    f"{name} has {len(levels):,} categories, such as {levels[-1]!r}, and the limit "
                    f"is {_MOST_LEVELS}. Merge them, or make every value a plain number."
                )
            return cls(name, levels, is_number=False)
        numbers = values.to_numpy(float)
        if not np.isfinite(numbers).all():
            raise InputError(f"{name} has an infinite value. Correct it, or leave it empty.")
        mean = float(np.average(numbers, weights=weights))
        span = (levels[0], levels[-1])
        if len(levels) <= _FEW:
            return cls(name, levels, True, mean, span[1] - span[0], span)
        return cls(name, [mean], True, mean, float(numbers.std()), span)

    @property
    def terms(self) -> list[str]:
        return [self.name] if self.is_number else [f"{self.name}={v}" for v in self.usual[1:]]

    def columns(self, values: pd.Series) -> Array:
        """A row for each term."""
        if self.is_number:
            return np.asarray((values.to_numpy(float)[None] - self.centre) / self.scale)
        columns: Array = np.eye(len(self.usual))[1:, positions(values, self.usual)]
        return columns

    def chosen(self, given: Any) -> list[Any]:
        """The values that a user asks for."""
        values, given = pd.Series(several(given), dtype=object), in_words(several(given))
        if self.is_number:
            numbers = pd.to_numeric(values, errors="coerce").to_numpy(float)
            if not (len(numbers) and np.isfinite(numbers).all()):
                raise InputError(f"`at` has {given!r} for {self.name}. Give one or more numbers.")
            return list(dict.fromkeys(map(tidy, numbers)))
        found = positions(values, self.usual)
        if not len(found) or found.min() < 0:
            raise InputError(
                f"`at` has {given!r} for {self.name}. Choose from: {in_words(self.usual)}."
            )
        return [self.usual[position] for position in dict.fromkeys(found)]


@dataclass(frozen=True)
class Terms:
    """Age, and then the covariates."""

    age: Covariate
    covariates: list[Covariate]

    @property
    def owners(self) -> list[Covariate]:
        """The covariate of each term."""
        constant = Covariate("intercept", [], is_number=True)
        return [constant, *(c for c in [self.age, *self.covariates] for _ in c.terms)]

    @property
    def names(self) -> list[str]:
        return ["intercept", *(term for c in [self.age, *self.covariates] for term in c.terms)]

    def of_groups(self, groups: pd.DataFrame) -> Array:
        """The covariates' terms, with a column for each row of `groups`."""
        columns = [covariate.columns(groups[covariate.name]) for covariate in self.covariates]
        return np.vstack([np.empty((0, len(groups))), *columns])

    def at(self, ages: NDArray[np.floating], of_groups: Array) -> Array:
        """All the terms, with a column for each of `ages`."""
        return np.vstack([np.ones_like(ages), (ages - self.age.centre) / self.age.scale, of_groups])

    def uncentred(self) -> Array:
        """The matrix that turns one transition's coefficients into the covariates' own units."""
        matrix = np.diag([1 / owner.scale for owner in self.owners])
        matrix[0] -= [owner.centre / owner.scale for owner in self.owners]
        return matrix

    def groups(self, at: Mapping[str, Any] | None) -> pd.DataFrame:
        """Every combination of the covariates' values: those in `at`, or else the usual ones."""
        values = {covariate.name: covariate.usual for covariate in self.covariates}
        if not isinstance(at, Mapping | None):
            raise InputError("`at` must be a mapping, such as {'sex': 'female', 'bmi': [22, 32]}.")
        for name, given in (at or {}).items():
            if name not in values:
                raise InputError(
                    f"`at` has {name}. The covariates are: {in_words(values) or 'none'}."
                )
            values[name] = self.covariates[list(values).index(name)].chosen(given)
        return pd.DataFrame(list(product(*values.values())), columns=list(values))
