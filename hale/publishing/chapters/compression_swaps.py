"""Turn one study of smokers into another, an ingredient at a time.

The ingredients have the names that `counterfactuals` uses:

- ``mortality``: the two groups' death rates, and so the gap between them.
- ``health``: how the smokers' ill health compares with the never smokers' at each age.
- ``values``: the never smokers' own ill health at each age, which the chapter calls the background.
"""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from hale.cohort.draws import scaled_odds
from hale.core.bands import Array
from hale.errors import InputError
from hale.publishing.chapters.compression_contrast import Contrast, Group
from hale.quality.counterfactuals import FACTORS, Corners, corners, shapley

# How a gap between two groups' ill health is laid on another `base`.
Scale = Callable[[Array, Array, Array], Array]
SCALES: Mapping[str, Scale] = {
    "ratio": lambda base, never, smokers: base * smokers / never,
    "odds": lambda base, never, smokers: scaled_odds(
        base, smokers / (1 - smokers) * (1 - never) / never
    ),
    "difference": lambda base, never, smokers: base + smokers - never,
}


def swaps(first: Contrast, second: Contrast, scale: str = "ratio") -> Corners:
    """The unhealthy years saved with each set of ingredients taken from the `second` study.

    A mixture that puts the smokers' ill health below 0 or above 1 is refused.
    """
    studies = {"first": first, "second": second}

    def saved(mortality: str, health: str, values: str) -> Array:
        base, gap = studies[values].never.ill.to_numpy(), studies[health]
        ill = SCALES[scale](base, gap.never.ill.to_numpy(), gap.smokers.ill.to_numpy())
        if not ((ill >= 0) & (ill <= 1)).all():
            raise InputError(
                f"Carried across by the {scale}, the health gap puts smokers' ill health outside "
                "0 to 1. Use the scale odds."
            )
        lives = studies[mortality]
        return np.array(lives.smokers.years @ ill - lives.never.years @ base)

    return corners(saved, "first", "second")


def on_rates_of(first: Contrast, second: Contrast) -> Contrast:
    """The `second` study with the never smokers' death rates of the `first`, and its own risk."""
    rates = first.never.rates
    return Contrast(Group(rates, second.never.ill), Group(rates * second.risk, second.smokers.ill))


def steps(outcomes: Corners) -> pd.DataFrame:
    """Each ingredient's step: swapped ``first``, its ``least`` and ``most``, and the ``mean``.

    The mean is over the six orders, which is the Shapley split. Only those add up to the whole.
    """
    means, rows = shapley(outcomes), {}
    for factor in FACTORS:
        each = {s: outcomes[s | {factor}] - outcomes[s] for s in outcomes if factor not in s}
        every = np.array(list(each.values()))
        rows[factor] = [each[frozenset()], every.min(), every.max(), means[factor]]
    return pd.DataFrame.from_dict(rows, "index", float, ["first", "least", "most", "mean"])
