"""The multistate life table. Arrays are by variant, group and age, and then hold a matrix."""

import numpy as np

from hale.core.bands import Array
from hale.errors import InputError
from hale.multistate.exponential import exponential
from hale.multistate.schedule import Schedule
from hale.multistate.states import Flags, reach


def years(schedule: Schedule, counted: Flags | None = None) -> Array:
    """The years ahead in each living state, from each, in all steps or those `counted`."""
    chances, exposure = _steps(schedule)
    if not schedule.are_rates:  # those who move in a step do so at its middle
        exposure = schedule.grid.step * (exposure + chances) / 2
    gains = exposure if counted is None else exposure * counted[:, None, None]
    return _summed(schedule, chances, gains)


def risks(schedule: Schedule) -> Array:
    """The chance of ever being in each state, from each living one, at the schedule's ages."""
    columns = []
    for state in range(len(schedule.states.labels)):
        chances, exposure = _steps(schedule, final=state)
        risk = _summed(schedule, chances, exposure @ schedule.moves[..., [state]])
        risk[..., state : state + 1, :] = 1
        columns.append(risk)
    return np.concatenate(columns, axis=-1)


def survivors(schedule: Schedule, start: Array) -> Array:
    """The share in each living state at the start of each step, and at the end of the last."""
    chances = _steps(schedule)[0]
    shares = [np.broadcast_to(start, (len(chances), *start.shape))]
    for step in range(len(schedule.grid)):
        shares.append(shares[-1] @ chances[:, :, step])
    return np.stack(shares, axis=2)


def _steps(schedule: Schedule, final: int | None = None) -> tuple[Array, Array]:
    """For each step, the chances of the living states at its end, and the exposure to its moves.

    The exposure to a rate is the years spent in a state. That to a probability is being there at
    the step's start. Whoever enters the state `final` is followed no further.
    """
    size = schedule.states.living
    one, leaving = np.eye(size), schedule.moves.sum(axis=-1, keepdims=True)
    change = schedule.moves[..., :size] * (np.arange(size) != final) - one * leaving
    if not schedule.are_rates:
        return one + change, np.broadcast_to(one, change.shape)
    # The exponential of [[Q, I], [0, 0]] has exp(Q) and its integral over a year in its top half.
    block, tops = np.zeros((2 * size, 2 * size, change[0, ..., 0, 0].size)), []
    block[:size, size:] = one[..., None]
    for variant in change:
        block[:size, :size] = variant.reshape(-1, size, size).transpose(1, 2, 0)
        tops.append(exponential(block)[0][:size].transpose(2, 0, 1).copy())
    top = np.reshape(tops, (*change.shape[:-1], 2 * size))
    return top[..., :size], top[..., size:]


def _summed(schedule: Schedule, chances: Array, gains: Array) -> Array:
    """What lies ahead at each age: a step's `gains`, and its `chances` of what lies ahead next."""
    ahead, found = np.zeros_like(gains[:, :, -1]), {}
    if schedule.is_open:
        _require_death(schedule)
        ahead += np.linalg.solve(np.eye(chances.shape[-1]) - chances[:, :, -1], gains[:, :, -1])
    for step in reversed(range(len(schedule.grid))):
        found[schedule.grid[step]] = ahead = gains[:, :, step] + chances[:, :, step] @ ahead
    return np.stack([found[age] for age in schedule.ages], axis=2)


def _require_death(schedule: Schedule) -> None:
    states = schedule.states
    for moves in schedule.moves[0, :, -1]:
        direct = np.pad(moves > 0, [(0, len(states.labels) - states.living), (0, 0)])
        for state in np.flatnonzero(~reach(direct)[:, states.living :].any(axis=1)):
            raise InputError(
                f"model: in the last band, which holds for life, nobody in {states.labels[state]} "
                "ever dies. Correct it, or give `last_age`."
            )
