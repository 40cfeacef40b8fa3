"""Check a panel, and cut each person's history into spells from one known state to the next."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.errors import InputError
from hale.multistate.states import (
    OLDEST,
    Flags,
    Ints,
    Move,
    States,
    in_order,
    key,
    positions,
    reach,
    require_columns,
    several,
    tidy,
)

UNKNOWN = -1
DESIGN = ["weight", "stratum", "psu"]


@dataclass(frozen=True)
class Panel:
    """The gaps between a person's rows, and the spells that they make up.

    A spell starts at a row with a known state, and ends at the next such row or the person's last.
    """

    states: States
    people: pd.DataFrame  # ``id``, and those of `DESIGN` that were given; with people left out too
    covariates: pd.DataFrame  # of each gap, from the row that opens it
    opens: Array  # the two ages of each gap
    closes: Array
    first_gap: Ints  # of each spell, and then the number of gaps
    person: Ints  # of each spell
    start: Ints
    end: Ints

    @property
    def weights(self) -> Array:
        """Of each spell, scaled so that the people who have spells count for 1 on average."""
        if "weight" not in self.people:
            return np.ones(len(self.person))
        weights: Array = self.people["weight"].to_numpy(float)
        return weights[self.person] / float(weights[np.unique(self.person)].mean())

    @property
    def lengths(self) -> Array:
        """Of each spell, in years."""
        return np.add.reduceat(self.closes - self.opens, self.first_gap[:-1])

    def counts(self, weights: Array | None = None) -> Array:
        """How many spells lead from each state to each."""
        size, known = len(self.states.labels), self.end != UNKNOWN
        pairs = (self.start * size + self.end)[known]
        counts = np.bincount(pairs, None if weights is None else weights[known], size * size)
        return counts.reshape(size, size).astype(float)

    def entries(self, dated: Flags) -> Flags:
        """Whether each spell ends at the very moment of a move."""
        entries: Flags = (self.end != UNKNOWN) & (self.end != self.start) & dated[self.end]
        return entries

    def forbidden(self, moves: Sequence[Move], dated: Flags) -> str:
        """Words for the first thing in the panel that `moves` cannot explain, or none."""
        labels, living = self.states.labels, self.states.living
        direct = np.zeros((len(labels), len(labels)), bool)
        for move in moves:
            direct[move] = True
        unseen = reach(direct & ~dated)
        ends = (self.start, self.end)
        allowed = np.where(self.entries(dated), (unseen @ direct)[ends], unseen[ends])
        wrong = np.flatnonzero(~allowed & (self.end != UNKNOWN))
        for spell in wrong[:1]:
            start, end = self.start[spell], self.end[spell]
            others = f" There are {len(wrong):,} such moves in all." * (len(wrong) > 1)
            why = " without a row for a dated state on the way" * bool(reach(direct)[start, end])
            return (
                f"Person {self.people['id'].iloc[self.person[spell]]} goes from {labels[start]} at "
                f"age {self.opens[self.first_gap[spell]]:g} to {labels[end]} at "
                f"{self.closes[self.first_gap[spell + 1] - 1]:g}, which the transitions do not "
                f"allow{why}.{others} Correct the rows, or add {labels[start]} to {labels[end]} to "
                "`transitions`."
            )
        for state in np.flatnonzero(~reach(direct)[:living, living:].any(axis=1)):
            return (
                f"No transition leads from {labels[state]} towards death. Add one to `transitions`."
            )
        return ""


def checked(frame: object, dead: Any, unknown: Any, covariates: list[str]) -> Panel:
    """The spells in a user's `frame`. A warning counts any people or rows that are left out."""
    rows = require_columns("panel", frame, ["id", "age", "state", *covariates])
    for row in np.flatnonzero(rows["id"].isna()):
        raise InputError(f"Row {row + 1} of the panel has no id. Say whose it is, or delete it.")
    person, ids = pd.factorize(rows["id"])
    names = [tidy(label) for label in ids]
    age = _numbers(rows, "age", OLDEST, f"Give the age in years, from 0 to {OLDEST}.")
    order = np.lexsort((age, person))
    rows, person, age = rows.iloc[order].reset_index(drop=True), person[order], age[order]
    states, state = _states(rows, dead, unknown)

    goes_on = np.append(person[1:] == person[:-1], False)
    for row in np.flatnonzero(goes_on & (age == np.roll(age, -1))):
        raise InputError(
            f"Person {names[person[row]]} has two rows at age {age[row]:g}. Keep one, or give "
            "their ages with decimals, so that their order is known."
        )
    for row in np.flatnonzero(goes_on & (state >= states.living)):
        raise InputError(
            f"Person {names[person[row]]} died at age {age[row]:g}, but has a later row at "
            f"{age[row + 1]:g}. Correct the ages, or delete the rows after the death."
        )

    people = pd.DataFrame({"id": pd.Series(names, dtype=object)})
    for column in [column for column in DESIGN if column in rows]:
        people[column] = _one_each(rows, column, person)
    values = rows[covariates].replace("", np.nan).groupby(person).ffill()
    usable = _usable(person, goes_on, state != UNKNOWN, values, people)
    gaps = np.flatnonzero(usable & goes_on)
    first = np.append(np.flatnonzero(state[gaps] != UNKNOWN), len(gaps))
    opening, closing = gaps[first[:-1]], gaps[first[1:] - 1] + 1
    for never in sorted(set(range(states.living)) - set(state[opening])):
        raise InputError(
            f"Nobody has a row after being in the state {states.labels[never]}, so nothing shows "
            "how it is left. If it means alive with the state unknown, give it as `unknown`. If it "
            "is a kind of death, add it to `dead`."
        )
    ends = (person[opening], state[opening], state[closing])
    return Panel(states, people, values.iloc[gaps], age[gaps], age[gaps + 1], first, *ends)


def _numbers(rows: pd.DataFrame, column: str, most: float, fix: str) -> Array:
    given = rows[column]
    is_time = given.dtype.kind in "mM"
    values: Array = pd.to_numeric(given, errors="coerce").to_numpy(float, na_value=np.nan)
    for row in np.flatnonzero(~((values >= 0) & (values <= most)) | is_time):
        who, value = tidy(rows["id"].iloc[row]), tidy(given.iloc[row])
        raise InputError(f"Person {who} has the {column} {value!r}. {fix}")
    return values


def _states(rows: pd.DataFrame, dead: Any, unknown: Any) -> tuple[States, Ints]:
    hidden = set(map(key, several(unknown)))
    for label in hidden & set(map(key, several(dead))):
        raise InputError(f"The state {label} is given as both `dead` and `unknown`. Choose one.")
    if "" not in hidden:
        for row in np.flatnonzero(positions(rows["state"], [""]) == 0):
            raise InputError(
                f"Person {tidy(rows['id'][row])} has no state at age {rows['age'][row]}. If an "
                'empty state means alive with the state unknown, give "" as `unknown`. If the '
                "person may have been dead, delete the row."
            )
    found = [state for state in in_order(rows["state"]) if key(state) not in hidden]
    if not isinstance(rows["state"].dtype, pd.CategoricalDtype):
        # Codes go in order. Of names the commonest goes first, which is usually good health.
        counts = rows["state"].value_counts()
        found.sort(key=lambda s: int(key(s)) if key(s).isdecimal() else -counts[s])
    states = States.among(found, dead)
    return states, positions(rows["state"], states.labels)


def _one_each(rows: pd.DataFrame, column: str, person: Ints) -> pd.Series:
    """Each person's weight, stratum or psu, which may be on one of their rows or on all."""
    values = rows[column].replace("", np.nan)
    if column == "weight":
        given = rows[values.notna()]
        numbers = _numbers(given, column, np.finfo(float).max, "Give a number, 0 or more.")
        values = pd.Series(numbers, given.index).reindex(rows.index)
    for who in rows["id"][values.groupby(person).transform("nunique") > 1]:
        raise InputError(
            f"Person {tidy(who)} has more than one {column}. Give each person the survey's "
            f"{column} at their first interview, or leave the column out."
        )
    return values.groupby(person).first()


def _usable(
    person: Ints, goes_on: Flags, known: Flags, covariates: pd.DataFrame, people: pd.DataFrame
) -> Flags:
    """Whether each row comes at or after the first at which all that is needed is known."""
    needs = {"state": pd.Series(known).groupby(person).cummax().to_numpy()}
    needs |= {str(name): covariates[name].notna().to_numpy() for name in covariates}
    needs |= {str(name): people[name].notna().to_numpy()[person] for name in people}
    if "weight" in people:
        needs["weight above 0"] = needs.pop("weight") & (people["weight"].to_numpy() > 0)[person]
    usable, lost = np.ones(len(person), bool), []
    for name, is_met in needs.items():
        if len(lacking := person[usable & ~is_met & goes_on]):
            count, example = len(np.unique(lacking)), people["id"].iloc[lacking[0]]
            whose = f"{count:,} people, such as person" if count > 1 else "person"
            lost.append(f"Left out the time with no {name} of {whose} {example}.")
        usable &= is_met
    if not (usable & goes_on).any():
        raise InputError(
            " ".join(
                ["Nobody has two usable rows.", *lost, "Give a row for each visit of each id."]
            )
        )
    for words in lost:
        warnings.warn(words, stacklevel=4)
    return usable
