"""Split a gap in QALE between two populations into mortality, health states and values."""

from collections.abc import Callable, Mapping, Sequence
from itertools import permutations, product

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.quality.expectancies import with_limits
from hale.quality.regression import Regression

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


def decompose(
    years: pd.DataFrame, regression: Regression, countries: Sequence[str]
) -> pd.DataFrame:
    """Both splits for every pair of `countries`, each of which has a value set of its name.

    The rows are by ``reference``, ``sex`` and ``country``. ``gap`` is the reference's QALE less
    the country's own ``qale``. The factors and ``remainder`` are the swaps one at a time, and
    ``shapley_<factor>`` the Shapley split. Each column has 95% limits, ``_low`` and ``_high``.
    """
    all_countries, sexes, bands = regression.groups.levels
    quality = regression.quality.reshape(
        -1, *regression.groups.levshape, len(regression.value_sets)
    )
    weights = {country: years.xs(country).loc[sexes, bands].to_numpy() for country in countries}

    def outcome(mortality: str, health: str, values: str) -> Array:  # by sample and sex
        scores = quality[
            :, all_countries.get_loc(health), ..., regression.value_sets.get_loc(values)
        ]
        return np.asarray((scores * weights[mortality]).sum(axis=-1))

    rows = {}
    for reference, country in permutations(countries, 2):
        outcomes = corners(outcome, country, reference)
        own = outcomes[frozenset()]
        parts = {"qale": own, "gap": outcomes[frozenset(FACTORS)] - own} | one_at_a_time(outcomes)
        parts |= {f"shapley_{factor}": part for factor, part in shapley(outcomes).items()}
        columns = [
            with_limits(part, sexes, name).drop(columns="se") for name, part in parts.items()
        ]
        rows[reference, country] = pd.concat(columns, axis=1)
    table = pd.concat(rows, names=["reference", "country"])
    return table.reorder_levels(["reference", "sex", "country"]).sort_index()
