"""A model that simulates EQ-5D-3L answers from one hidden level of ill health per person.

A person draws ``z`` from the standard normal. Given ``z``, each dimension ``d`` is independent::

    eta = 1.2 exp(spread) z + AGE_SLOPES[d] exp(ageing) (age - 50)/10 + severity
          + anxiety [d is ad] - education (level - 2) - threshold[d]
    P(level >= 2) = Phi(eta)        P(level = 3) = Phi(eta - exp(gap[d] + severe))

``age`` is the middle of the five-year group. The model is a stand-in for survey data that are not
public, and its parameters describe no real population.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from hale.core.bands import Array
from hale.quality.eq5d import DIMENSIONS

LOADING = 1.2
AGE_SLOPES = np.array([0.40, 0.30, 0.30, 0.30, 0.08])
THRESHOLDS = [f"threshold_{dimension}" for dimension in DIMENSIONS]
GAPS = [f"gap_{dimension}" for dimension in DIMENSIONS]
SHARED = [*THRESHOLDS, *GAPS, "education"]
OWN = ["severity", "severe", "anxiety", "spread", "ageing"]
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)


@dataclass(frozen=True)
class Severity:
    """The model's parameters."""

    shared: pd.Series  # by the names in SHARED
    strata: pd.DataFrame  # the columns OWN, by country and sex


def state_shares(model: Severity, cells: pd.MultiIndex) -> Array:
    """The chance of each of the 243 states (columns) in each cell (rows)."""
    some, extreme = _chances(model, cells, np.broadcast_to(_NODES, (len(cells), len(_NODES))))
    mo, sc, ua, pain, ad = np.moveaxis(np.stack([1 - some, some - extreme, extreme], -1), 2, 0)

    def joint(first: Array, second: Array) -> Array:
        return (first[..., :, None] * second[..., None, :]).reshape(*first.shape[:2], -1)

    weighted = joint(mo, sc) * (_WEIGHTS / _WEIGHTS.sum())[:, None]
    shares = weighted.transpose(0, 2, 1) @ joint(joint(ua, pain), ad)
    return np.asarray(shares.reshape(len(cells), -1))


def simulate(model: Severity, sample: pd.Series, seed: int) -> pd.DataFrame:
    """Simulated respondents, as many as `sample` gives by country, sex, age and education."""
    cells = pd.MultiIndex.from_frame(sample.index.to_frame()).repeat(sample.to_numpy())
    random = np.random.default_rng([seed, 0])
    some, extreme = _chances(model, cells, random.standard_normal((len(cells), 1)))
    luck = random.random(some.shape)
    levels = 1 + (luck < some).astype(int) + (luck < extreme)
    return cells.to_frame(index=False).join(pd.DataFrame(levels[:, 0], columns=DIMENSIONS))


def _chances(model: Severity, cells: pd.MultiIndex, z: Array) -> tuple[Array, Array]:
    """P(level >= 2) and P(level = 3), by cell, column of `z` and dimension."""
    own = model.strata[OWN].reindex(cells.droplevel(["age", "education"]))
    severity, severe, anxiety, spread, ageing = own.to_numpy().T[:, :, None, None]
    age, level = (cells.get_level_values(n).to_numpy()[:, None, None] for n in ("age", "education"))
    eta = (
        LOADING * np.exp(spread) * z[:, :, None]
        + AGE_SLOPES * np.exp(ageing) * (age + 2.5 - 50) / 10
        + severity
        + anxiety * np.equal(DIMENSIONS, "ad")
        - model.shared["education"] * (level - 2)
        - model.shared[THRESHOLDS].to_numpy()
    )
    return ndtr(eta), ndtr(eta - np.exp(model.shared[GAPS].to_numpy() + severe))
