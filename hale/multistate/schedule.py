"""Rates or probabilities on an even grid of ages, from a fit or from a user's table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hale.core.bands import Array, limits, require_no_gap
from hale.errors import InputError
from hale.multistate.estimate import filled
from hale.multistate.fit import TAKEN, RateFit
from hale.multistate.likelihood import FASTEST, rates_of
from hale.multistate.states import (
    ALL,
    OLDEST,
    States,
    in_words,
    key,
    positions,
    require_columns,
    whole_ages,
)

LAST_AGE = 120  # of a fit, unless the user gives another
NUDGE = 1e-3  # in standard errors, for the delta method
_ENDS = ["from_state", "to_state"]
_ROUNDING = 0.002  # how far the printed probabilities of one state may be from adding up to 1


@dataclass(frozen=True)
class Schedule:
    """What a life table needs. The first variant is the estimate.

    Any other variants are nudged up, and then down, along each independent axis of its error.
    """

    states: States
    groups: pd.DataFrame
    ages: list[int]  # those to report
    grid: range  # the first age of each step; it stops at the last age
    moves: Array  # by variant, group, step, living state and other state; 0 for staying
    are_rates: bool
    is_open: bool  # the last step repeats for life


def schedule_of(
    model: object, ages: Any, last_age: Any, dead: Any, at: Mapping[str, Any] | None
) -> Schedule:
    """From the first of `ages` to `last_age`."""
    chosen = None if ages is None else whole_ages("ages", ages)
    last = None if last_age is None else whole_ages("last_age", [last_age])[0]
    if isinstance(model, RateFit):
        return _of_fit(model, chosen, LAST_AGE if last is None else last, at)
    if at is not None:
        raise InputError(
            "`at` is for the covariates of a fit. From a table, pass the rows you want."
        )
    return _of_table(model, chosen, last, dead)


def _before(ages: list[int], last: int | None) -> list[int]:
    if last is not None and ages[-1] >= last:
        raise InputError(
            f"The years are counted up to {last}, so start earlier, or raise `last_age`."
        )
    return ages


def _of_fit(
    fit: RateFit, ages: list[int] | None, last: int, at: Mapping[str, Any] | None
) -> Schedule:
    youngest, oldest = (int(np.ceil(age)) for age in fit._terms.age.span)
    ages = ages or [age for age in range(youngest, min(oldest, last)) if age % 5 == 0] or [youngest]
    grid, groups = range(_before(ages, last)[0], last), fit._terms.groups(at)
    terms, estimate, states = (
        fit._terms_at(groups, np.array(grid) + 0.5),
        fit._estimate,
        fit._states,
    )
    sizes, directions = np.linalg.eigh(estimate.covariance)
    axes = (directions * np.sqrt(sizes.clip(0))).T * NUDGE
    nudges = np.array([filled(estimate.free, axis) for axis in [0 * axes[0], *axes, *-axes]])
    rates = rates_of(estimate.coefficients + nudges, terms)
    moves = np.zeros((len(rates), terms.shape[1], states.living, len(states.labels)))
    sources, targets = np.array(fit._moves).T
    moves[:, :, sources, targets] = rates.swapaxes(1, 2)
    moves = moves.reshape(len(rates), len(groups), len(grid), *moves.shape[2:])
    return Schedule(states, groups, ages, grid, moves, are_rates=True, is_open=False)


def _of_table(model: object, ages: list[int] | None, last: int | None, dead: Any) -> Schedule:
    table = require_columns("model", model, ["age", *_ENDS])
    measures = [column for column in ("rate", "probability") if column in table]
    if len(measures) != 1:
        raise InputError("model needs a column rate, or a column probability, and not both.")
    [measure], by = measures, [column for column in table.columns if column not in TAKEN]
    for column in [*by, *_ENDS]:
        if (positions(table[column], [""]) == 0).any():
            raise InputError(f"model has a row with no {column}. Fill it in, or drop the column.")
    states = States.among(pd.concat([table[end].astype(object) for end in _ENDS]).unique(), dead)
    first, ends = limits(table["age"], "model")
    starts, sample, band = np.unique(first, return_index=True, return_inverse=True)
    require_no_gap(starts, ends[sample], "model")
    whole_ages("model", starts)
    groups, moves = _by_band(table.assign(age=first), by, measure, states, band)

    step = 1 if measure == "rate" or len(starts) == 1 else int(starts[1] - starts[0])
    for age in starts[:-1][np.diff(starts) != step] if measure != "rate" else []:
        raise InputError(
            f"model: the step from age {age} is not as long as the first. Give probabilities at "
            "even steps of age, or give rates."
        )
    ages = _before(ages or [int(a) for a in starts if a < (last or OLDEST + 1)] or [OLDEST], last)
    for age in [*ages, *[last] * (last is not None)]:
        if age < starts[0] or (age - starts[0]) % step:
            raise InputError(
                f"model starts at age {starts[0]} and goes in steps of {step}, so it has no age "
                f"{age}. Choose other ages."
            )
    grid = range(ages[0], last or max(int(starts[-1]), ages[-1]) + step, step)
    moves = moves[None, :, np.searchsorted(starts, grid, side="right") - 1]
    return Schedule(states, groups, ages, grid, moves, measure == "rate", is_open=last is None)


def _by_band(
    table: pd.DataFrame, by: list[str], measure: str, states: States, band: np.ndarray
) -> tuple[pd.DataFrame, Array]:
    """The groups, and their figures by band, living state and other state."""
    group = table.groupby(by, sort=False).ngroup().to_numpy() if by else np.zeros(len(table), int)
    groups = table.loc[np.unique(group, return_index=True)[1], by].reset_index(drop=True)
    source, target = (positions(table[end], states.labels) for end in _ENDS)
    values = pd.to_numeric(table[measure], errors="coerce").to_numpy(float, na_value=np.nan)
    ages, size = np.unique(table["age"]), len(states.labels)

    def refuse(wrong: np.ndarray, problem: str) -> None:
        """`wrong` is by group, band, state, and perhaps the other state."""
        for which, age, *ends in np.argwhere(wrong)[:1]:
            whose = "".join(f", {name} {value}" for name, value in groups.iloc[which].items())
            move = " to ".join(str(states.labels[end]) for end in ends)
            raise InputError(f"model, at age {ages[age]}{whose}, from {move}: {problem}")

    rows, moves = np.zeros((2, len(groups), len(ages), size, size))
    np.add.at(rows, (group, band, source, target), 1)
    moves[group, band, source, target] = values
    staying, is_dead = np.eye(size, dtype=bool), np.arange(size)[:, None] >= states.living
    refuse(rows > 1, "there are two rows. Keep one, or add a column that tells them apart.")
    hint = f" The columns that divide the table into groups are: {in_words(by)}." * bool(by)
    lacking = (rows == 0) & rows.any(axis=(0, 1))
    refuse(lacking, f"there is no row. Add one, with 0 if nobody moves so.{hint}")
    refuse((moves != 0) & is_dead & ~staying, "the dead cannot move. Delete the row.")
    if measure == "rate":
        refuse((rows > 0) & staying, "staying has no rate. Delete the row.")
        refuse(~((moves >= 0) & (moves < np.exp(FASTEST))), "give a rate a year, of 0 or more.")
    else:
        refuse(~((moves >= 0) & (moves <= 1)), "give a probability from 0 to 1, not a percentage.")
        total, is_whole = moves.sum(axis=3), rows[..., staying] > 0
        refuse(total > 1 + _ROUNDING, "the probabilities add up to more than 1. Correct them.")
        refuse(is_whole & (total < 1 - _ROUNDING), "the probabilities add up to less than 1.")
        moves /= np.where(is_whole | (total > 1), total, 1)[..., None]
    for state in np.flatnonzero(rows.sum(axis=(0, 1, 3))[: states.living] == 0):
        raise InputError(
            f"model has moves to {states.labels[state]}, but none from it. Add them, check the "
            "spelling, or add that state to `dead`."
        )
    return groups, (moves * ~staying)[:, :, : states.living]


def start_of(schedule: Schedule, start: Any) -> tuple[list[Any], Array]:
    """The starters' labels, and their shares by group, age, starter and living state."""
    states, groups = schedule.states, schedule.groups
    each, shape = np.eye(states.living), (len(groups), len(schedule.ages))
    if start is None:
        return states.labels[: states.living], np.broadcast_to(each, (*shape, *each.shape))
    if isinstance(start, Mapping | pd.Series):
        start = pd.DataFrame(list(start.items()), columns=["state", "prevalence"])
    if not isinstance(start, pd.DataFrame):
        state = states.find("start", start, alive=True)
        return [states.labels[state]], np.broadcast_to(each[state], (*shape, 1, states.living))

    mix = require_columns("start", start, ["state", "prevalence"])
    state_of = np.array([states.find("start", label, alive=True) for label in mix["state"]])
    values = pd.to_numeric(mix["prevalence"], errors="coerce").to_numpy(float, na_value=np.nan)
    keys = mix[[column for column in [*groups.columns, "age"] if column in mix]].map(key)
    shares = np.zeros((*shape, 1, states.living))
    for group, age in np.ndindex(shape):
        wanted = {**{c: groups[c].iloc[group] for c in groups.columns}, "age": schedule.ages[age]}
        rows = (keys == [key(wanted[column]) for column in keys.columns]).all(axis=1).to_numpy()
        whose = "".join(f", for {column} {wanted[column]}" for column in keys.columns)
        if len(set(state_of[rows])) < rows.sum():
            raise InputError(f"`start` has a state twice{whose}. Keep one row.")
        if not (abs(values[rows].sum() - 1) <= _ROUNDING and values[rows].min() >= 0):
            raise InputError(
                f"The shares in `start` add up to {values[rows].sum():g}{whose}. "
                "Give each living state's share, from 0 to 1, so that they add up to 1."
            )
        shares[group, age, 0, state_of[rows]] = values[rows] / values[rows].sum()
    return [ALL], shares
