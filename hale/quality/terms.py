"""The EQ-5D's health states, and how often each term of a value set counts in each."""

from functools import cache
from itertools import permutations, product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

DIMENSIONS = ["mo", "sc", "ua", "pd", "ad"]
POWER = "power"  # in a value set, the power to which the sum of the decrements is raised


@cache
def all_states(levels: int) -> pd.DataFrame:
    """The five answers of every state, in numerical order."""
    rows = list(product(range(1, levels + 1), repeat=len(DIMENSIONS)))
    names = pd.Index(["".join(map(str, row)) for row in rows], name="state")
    return pd.DataFrame(rows, names, DIMENSIONS)


def state_positions(answers: pd.DataFrame, levels: int = 3) -> NDArray[np.intp]:
    """The position in `all_states` of each row of complete, valid `answers`."""
    positions = np.zeros(len(answers), np.intp)
    for dimension in DIMENSIONS:
        positions = positions * levels + answers[dimension].to_numpy(np.intp) - 1
    return positions


@cache
def term_counts(levels: int) -> pd.DataFrame:
    """How many times each term (columns) counts in each state (rows)."""
    states = all_states(levels)
    level = {dimension.upper(): states[dimension].to_numpy() for dimension in DIMENSIONS}
    at = {f"{d}{k}": level[d] == k for d in level for k in range(1, levels + 1)}
    n = {k: (states.to_numpy() == k).sum(axis=1) for k in range(1, 6)}

    def beyond_first(count: NDArray[np.intp]) -> NDArray[np.intp]:
        return np.maximum(count - 1, 0)

    terms = at | {"ALL": n[1] >= 0, "N2": n[1] < 5}
    if levels == 3:
        terms |= {
            "N3": n[3] > 0,
            "D1": beyond_first(n[2] + n[3]),
            "I2": beyond_first(n[2]),
            "I2square": beyond_first(n[2]) ** 2,
            "I3": beyond_first(n[3]),
            "I3square": beyond_first(n[3]) ** 2,
            "C2square": n[2] ** 2,
            "C3square": n[3] ** 2,
            "O2": (n[2] > 0) & (n[3] == 0),
            "O3": (n[3] > 0) & (n[2] == 0),
            "Z2": (n[2] > 0) & (n[3] > 0),
            "Z3": n[2] * (n[3] > 0),
            "X5": n[1] == 0,
            "A3": n[3] == 5,
        }
    else:
        terms |= {f"{d}45": level[d] >= 4 for d in level} | {
            "N4": n[4] + n[5] > 0,
            "N5": n[5] > 0,
            "I45square": beyond_first(n[4] + n[5]) ** 2,
        }
    for one, other in permutations(level, 2):
        terms[f"{one}x{other}"] = (level[one] - 1) * (level[other] - 1)
        for j, k in product(range(2, levels + 1), repeat=2):
            terms[f"{one}{j}{other}{k}"] = at[f"{one}{j}"] & at[f"{other}{k}"]
    return pd.DataFrame(np.array(list(terms.values()), np.int8).T, states.index, list(terms))


@cache
def known_terms(levels: int) -> frozenset[str]:
    """All that a value set may list: the terms, the power, and the states themselves."""
    return frozenset([*term_counts(levels).columns, POWER, *all_states(levels).index])


def level_terms(*levels: int) -> list[str]:
    """The plain terms of some levels.

    >>> level_terms(4, 5)[:3]
    ['MO4', 'MO5', 'SC4']
    """
    return [f"{dimension.upper()}{level}" for dimension in DIMENSIONS for level in levels]
