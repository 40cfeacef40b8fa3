"""How replicate weights were made, and so what each one's squared deviation counts for.

A *factor* is a replicate weight divided by the full weight: a row for each respondent.
"""

import re

import numpy as np

from hale.core.bands import Array
from hale.core.design import Positions
from hale.errors import InputError

METHODS = "jk1, jk2, jkn, brr, bootstrap, or fay=RHO, as in fay=0.3"


def recognised(factors: Array) -> str:
    """The method whose pattern the `factors` have. Weights adjusted afterwards have none."""
    away = np.abs(factors - 1)
    step = float(np.median(away))
    if step > 0.02 and _is_all(np.abs(away - step) < 0.01):
        return "brr" if step > 0.99 else f"fay={1 - step:.3f}"
    if _raised(factors) is not None:
        if _is_all((factors == 0).sum(axis=1) == 1):
            return "jkn"
        if _is_all((away > 0.5).sum(axis=1) == 1):
            return "jk2"
    raise InputError(
        "the replicate weights do not show how they were made. Look it up in the survey's "
        f"documentation, and give --replicate-method with one of: {METHODS}."
    )


def scales_of(method: str, factors: Array, strata: Positions | None) -> tuple[Array, str]:
    """The multiplier of each replicate under `method`, and the method in words."""
    count, method = factors.shape[1], str(method).strip().lower()
    if method == "jkn":
        return _stratified(factors, strata), "the jackknife that drops each PSU in turn"
    known = {
        "jk1": ((count - 1) / count, "the unstratified jackknife"),
        "jk2": (1.0, "the paired jackknife"),
        "brr": (1 / count, "balanced repeated replication"),
        "bootstrap": (1 / count, "the bootstrap"),
    }
    if match := re.fullmatch(r"fay\s*=\s*(0?\.\d+|0)", method):
        rho = float(match[1])
        known[method] = 1 / (count * (1 - rho) ** 2), f"Fay's method with rho = {rho:g}"
    if method not in known:
        raise InputError(f"--replicate-method is {method!r}. Choose from: {METHODS}.")
    return np.full(count, known[method][0]), known[method][1]


def _stratified(factors: Array, strata: Positions | None) -> Array:
    """``(n - 1)/n``, where n is the number of PSUs in the stratum that each replicate thins."""
    is_dropped = factors == 0
    if not is_dropped.any(axis=0).all():
        raise InputError(
            "a replicate gives nobody a weight of 0, so this is no jackknife. Check "
            "--replicates, or choose another --replicate-method."
        )
    if (raised := _raised(factors)) is not None:
        n = np.round(raised / (raised - 1))
    elif strata is not None:
        thinned = strata[is_dropped.argmax(axis=0)]
        n = np.bincount(thinned)[thinned]
    else:
        raise InputError(
            "these jackknife weights do not show how many PSUs each stratum has. Give --column "
            "stratum=HEADING, or --replicate-method jk1 if the survey has no strata."
        )
    return np.asarray((n - 1) / n)


def _raised(factors: Array) -> Array | None:
    """Each replicate's one factor above 1, if all its others are 0 or 1."""
    top = factors.max(axis=0)
    is_raised = factors - 1 > (top - 1) / 2
    if (top < 1.0001).any():
        return None
    raised = (factors * is_raised).sum(axis=0) / is_raised.sum(axis=0)
    expected = np.where(is_raised, raised, factors > 0)
    is_near = np.abs(factors - expected) < 0.02 * (raised - 1)
    return raised if _is_all(is_near[expected != 1]) and _is_all(is_near) else None


def _is_all(holds: np.ndarray) -> bool:
    """But for a few, whose small weights were rounded."""
    return bool(holds.mean() > 0.99)
