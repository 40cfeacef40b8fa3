"""Find the coefficients of greatest likelihood, and their covariance."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from hale.core.bands import Array
from hale.errors import InputError
from hale.multistate.likelihood import Likelihood
from hale.multistate.states import Flags

_STEP = 1e-6  # for the slope of the gradient
_FLAT = 1e-8  # the least information in any direction, so that it can always be inverted


@dataclass(frozen=True)
class Estimate:
    """`coefficients` are by transition and term, and the covariance is of the `free` ones."""

    coefficients: Array
    free: Flags
    covariance: Array
    log_likelihood: float
    converged: bool

    @property
    def errors(self) -> Array:
        """The standard errors, laid out as the coefficients are."""
        return filled(self.free, np.sqrt(np.diag(self.covariance)))


def filled(free: Flags, values: Array) -> Array:
    """`values` in the `free` places, and 0 in the others."""
    whole = np.zeros(free.shape)
    whole[free] = values
    return whole


def maximise(likelihood: Likelihood, start: Array, free: Flags) -> Estimate:
    """Search by BFGS from `start`. The covariance is the inverse of the observed information."""
    # The spread of people's scores is close to the information. In units of it the summit is
    # nearly round, so the search needs no scaling by hand, and as few steps for any panel's size.
    scores = likelihood.scores(start, free)
    units = np.linalg.inv(np.linalg.cholesky(scores.T @ scores + np.eye(free.sum()))).T

    def downhill(point: Array) -> tuple[float, Array]:
        value, gradient = likelihood(start + filled(free, units @ point))
        return -value, -gradient[free] @ units

    with np.errstate(all="ignore"):
        found = minimize(downhill, np.zeros(free.sum()), jac=True, options={"gtol": 1e-5})
    best = start + filled(free, units @ found.x)
    value, gradient = likelihood(best)
    nudged = [likelihood(best + filled(free, step))[1] for step in _STEP * np.eye(free.sum())]
    information = (gradient - np.array(nudged))[:, free] / _STEP
    sizes, directions = np.linalg.eigh((information + information.T) / 2)
    covariance = directions / np.maximum(sizes, _FLAT) @ directions.T
    still_to_gain = gradient[free] @ covariance @ gradient[free] / 2
    return Estimate(best, free, covariance, value, bool(still_to_gain < 1e-6))


def robust(covariance: Array, scores: Array, people: pd.DataFrame) -> Array:
    """The sandwich estimate, for sampling units that were drawn with replacement within strata.

    The units are the people themselves, unless they have a ``psu``.
    """
    stratum = people.get("stratum", pd.Series(0, people.index))
    unit = people.get("psu", people.index.to_series())
    totals = pd.DataFrame(scores).groupby([stratum, unit], observed=True, sort=False).sum()
    strata = totals.groupby(level=0, observed=True, sort=False)
    sizes = strata[0].transform("size").to_numpy()[:, None]
    for lonely, _ in totals.index[sizes[:, 0] == 1]:
        if "stratum" not in people:
            raise InputError("Everyone has the same psu. Leave that column out.")
        raise InputError(
            f"The stratum {lonely} has only one {'psu' if 'psu' in people else 'person'}, so its "
            "variance is unknown. Merge it with a similar stratum."
        )
    spread = (totals - strata.transform("mean")).to_numpy() * np.sqrt(sizes / (sizes - 1))
    sandwich: Array = covariance @ (spread.T @ spread) @ covariance
    return sandwich
