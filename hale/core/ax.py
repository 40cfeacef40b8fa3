"""The default ``ax``: years lived in a band by those who die in it.

In infancy this is Coale and Demeny's rule, in the form given by Preston, Heuveline and Guillot
(2001, table 3.3; second-hand). At other ages the hazard is taken to rise within the band at a
fixed slope. At low rates that is Greville's ``n/2 - n**2/12 * (m - slope)``; unlike Greville's
formula or the midpoint, it gives a probability of dying below 1 at any rate.
"""

from functools import lru_cache
from statistics import fmean

import numpy as np

from hale.core.bands import Array

SLOPE = 0.095  # yearly growth of the adult hazard: it doubles in about seven years
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)

# a0 and 4a1 as (intercept, slope on m0, limit at high mortality).
_COALE_DEMENY = {
    "male": ((0.045, 2.684, 0.330), (1.651, -2.816, 1.352)),
    "female": ((0.053, 2.800, 0.350), (1.522, -1.518, 1.361)),
}


def rising_hazard_ax(hazard: Array, n: Array) -> Array:
    """``ax`` of bands `n` years wide, in which a share ``exp(-hazard)`` survives."""
    total = np.maximum(hazard, 1e-12)
    so_far = total[:, None] * _elapsed(tuple(n.tolist()))
    still_to_die = np.exp(-so_far) * np.expm1(so_far - total[:, None])
    return np.asarray(n * (still_to_die @ _WEIGHTS) / (2 * np.expm1(-total)))


@lru_cache(maxsize=64)
def _elapsed(n: tuple[float, ...]) -> Array:
    """The share of each band's hazard that has passed at each of the nodes."""
    growth = SLOPE * np.array(n)[:, None]
    return np.asarray(np.expm1(growth * (_NODES + 1) / 2) / np.expm1(growth))


def rising_hazard(mx: Array, n: Array) -> Array:
    """The cumulative hazard over each band that gives it the death rate `mx`."""
    # To start with, the first correction for a hazard that rises within the band.
    hazard = np.maximum(n * mx * (1 + np.minimum(SLOPE * n**2 * mx / 12, 1)), 1e-300)
    for _ in range(1000):
        dying = -np.expm1(-hazard)
        years = n * np.exp(-hazard) + rising_hazard_ax(hazard, n) * dying
        step = np.where(mx > 0, mx * years / dying, 1.0)
        hazard = hazard * step
        if np.abs(step - 1).max(initial=0) <= 1e-11:
            break
    return np.where(mx > 0, hazard, 0.0)


def childhood_ax(ages: np.ndarray, m0: float, sex: str | None) -> Array:
    """``ax`` of the closed bands that infant deaths skew, and NaN for the others."""
    ax = np.full(len(ages) - 1, np.nan)
    if len(ages) < 2 or ages[0] != 0:
        return ax
    if ages[1] == 1:
        rules = [_COALE_DEMENY[sex]] if sex else list(_COALE_DEMENY.values())
        ax[0] = fmean([min(a + b * m0, limit) for (a, b, limit), _ in rules])
        if len(ages) > 2 and ages[2] == 5:
            ax[1] = fmean([max(a + b * m0, limit) for _, (a, b, limit) in rules])
    elif ages[1] <= 15:
        ax[0] = ages[1] / 6  # a first band such as 0-4, whose deaths are mostly infants'
    return ax
