"""Split a gap in QALE between two populations into mortality, health states and values."""

from collections.abc import Callable, Mapping
from itertools import permutations, product

import numpy as np

from hale.core.bands import Array

FACTORS = ["mortality", "health", "values"]
Corners = Mapping[frozenset[str], Array]  # the outcome with each subset of the factors swapped


def corners(outcome: Callable[..., Array], own: object, reference: object) -> Corners:
    """``outcome(mortality, health, values)`` with each factor from `own` or from `reference`."""
    return {
        frozenset(f for f, swap in zip(FACTORS, swaps, strict=True) if swap): outcome(
            *(reference if swap else own for swap in swaps)
        )
        for swaps in product((False, True), repeat=len(FACTORS))
    }


def one_at_a_time(outcomes: Corners) -> dict[str, Array]:
    """The change when one factor alone is swapped, and the ``remainder`` of the whole gap."""
    start = outcomes[frozenset()]
    effects = {factor: outcomes[frozenset([factor])] - start for factor in FACTORS}
    return effects | {"remainder": outcomes[frozenset(FACTORS)] - start - sum(effects.values())}


def shapley(outcomes: Corners) -> dict[str, Array]:
    """Each factor's change, averaged over every order of swapping. They add up to the gap."""
    steps: dict[str, list[Array]] = {factor: [] for factor in FACTORS}
    for order in permutations(FACTORS):
        for done, factor in enumerate(order):
            before = frozenset(order[:done])
            steps[factor].append(outcomes[before | {factor}] - outcomes[before])
    return {factor: np.mean(changes, axis=0) for factor, changes in steps.items()}
