"""The states of a model, and the labels by which a user names them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.core.frames import flat
from hale.errors import InputError

Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Move = tuple[int, int]  # the positions of two states
ALIVE, ALL = "alive", "all"  # in results: the total of the states, and a mix of starting states
OLDEST = 130
MOST_STATES = 20


def tidy(label: Any) -> Any:
    """`label` as a plain value. pandas turns 1 into 1.0 where a column has gaps."""
    label = label.item() if isinstance(label, np.generic) else label
    return int(label) if isinstance(label, float) and label.is_integer() else label


def key(label: Any) -> str:
    """The text by which labels are matched, which is empty for a missing one.

    >>> key(3.0), key("3"), key(" Dead"), key(np.nan)
    ('3', '3', 'dead', '')
    """
    is_missing = pd.api.types.is_scalar(label) and pd.isna(label)
    return "" if is_missing else str(tidy(label)).strip().casefold()


def several(given: Any) -> list[Any]:
    """None, one value or several, as a list."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]


def in_words(labels: Iterable[object]) -> str:
    return ", ".join(map(str, labels))


def whole_ages(name: str, given: Any) -> list[int]:
    """The ages in the argument `name`, in order."""
    ages = [tidy(age) for age in several(given)]
    for age in ages or [given]:
        if type(age) is not int or not 0 <= age <= OLDEST:
            raise InputError(f"`{name}` has {age!r}. Give whole years, from 0 to {OLDEST}.")
    return sorted(set(ages))


def in_order(values: pd.Series) -> list[Any]:
    """The distinct `values`: in the order of their categories if they have any, or else sorted."""
    found = values.dropna().drop_duplicates()
    is_uniform = values.dtype != object or len(set(map(type, found))) == 1
    return [tidy(v) for v in found.sort_values(key=None if is_uniform else lambda v: v.map(key))]


def positions(values: pd.Series, labels: Sequence[Any]) -> Ints:
    """Where each of `values` is among `labels`, or -1."""
    where = {key(label): position for position, label in enumerate(labels)}
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    return np.array([where.get(key(value), -1) for value in distinct], np.intp)[codes]


def require_columns(name: str, frame: object, columns: Sequence[str]) -> pd.DataFrame:
    """`frame`, which must have rows and each of `columns`. A named index counts as columns."""
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise InputError(f"{name} must be a DataFrame with rows of {in_words(columns)}.")
    frame = flat(name, frame)
    for column in columns:
        if column not in frame:
            raise InputError(f"{name} has no column {column}. It has: {in_words(frame.columns)}.")
    return frame.reset_index(drop=True)


@dataclass(frozen=True)
class States:
    """The labels of the living states, and then those of death."""

    labels: list[Any]
    living: int

    @classmethod
    def among(cls, found: Iterable[Any], dead: Any) -> "States":
        """Sort the labels that were `found`, each once, into the living and the `dead`."""
        labels: dict[str, Any] = {}
        for label in found:
            labels.setdefault(key(label), tidy(label))
        if len(labels) > MOST_STATES:
            raise InputError(
                f"There are {len(labels):,} different states, and the limit is {MOST_STATES}. "
                "Group them into a few, such as healthy, ill and dead."
            )
        deaths = dict.fromkeys(map(key, several(dead)))
        if not deaths or deaths.keys() - labels.keys():
            raise InputError(
                f"`dead` is {in_words(several(dead))!r}, but the states are: "
                f"{in_words(labels.values())}. Say which of them is death."
            )
        living = [label for text, label in labels.items() if text not in deaths]
        if not living:
            raise InputError("Every state is death. Name only the states of death in `dead`.")
        for label in living if len(living) > 1 else []:
            if key(label) in (ALIVE, ALL):
                raise InputError(
                    f"A state is called {label}, as the results' totals are. Rename it."
                )
        return cls([*living, *(labels[text] for text in deaths)], len(living))

    def find(self, argument: str, label: Any, *, alive: bool = False) -> int:
        """The position of the state `label`, which the user gave in `argument`."""
        choices = self.labels[: self.living] if alive else self.labels
        if key(label) not in (keys := [key(choice) for choice in choices]):
            raise InputError(
                f"`{argument}` has {label!r}, which is no {'living ' * alive}state. "
                f"Choose from: {in_words(choices)}."
            )
        return keys.index(key(label))

    def moves(self, argument: str, pairs: Any) -> list[Move]:
        """The transitions that the user gave in `argument`, each once and in order."""
        found = set()
        for pair in several(pairs):
            if len(ends := several(pair)) != 2 or key(ends[0]) == key(ends[1]):
                raise InputError(
                    f"`{argument}` has {pair!r}. Give a list of pairs of different states, "
                    f"such as [{(self.labels[0], self.labels[-1])}]."
                )
            found.add((self.find(argument, ends[0], alive=True), self.find(argument, ends[1])))
        return sorted(found)

    def name(self, move: Move) -> str:
        """A transition, as messages name it."""
        return f"{self.labels[move[0]]} to {self.labels[move[1]]}"


def reach(direct: Flags) -> Flags:
    """Whether any number of `direct` moves, or none, leads from each state to each."""
    steps = np.eye(len(direct)) + direct
    return np.linalg.matrix_power(steps, len(direct)) > 0
