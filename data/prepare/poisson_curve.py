"""The one fit behind the curves that stand in for Danish and Dutch inputs."""

import numpy as np

from hale.core.bands import Array


def fit_curve(terms: Array, counts: Array, exposure: Array, ridge: float = 0.0) -> Array:
    """The `beta` for which ``exposure * exp(terms @ beta)`` fits `counts` by Poisson likelihood.

    Newton's method, with steps of bounded length. The first term is the constant, which `ridge`
    does not shrink.
    """
    penalty = ridge * np.diag([0] + [1] * (terms.shape[1] - 1))
    beta = np.zeros(terms.shape[1])
    for _ in range(500):
        fitted = exposure * np.exp(terms @ beta)
        score = terms.T @ (counts - fitted) - penalty @ beta
        step = np.linalg.solve(terms.T * fitted @ terms + penalty, score)
        beta += step / max(1, np.abs(terms @ step).max())
        if np.abs(step).max() < 1e-10:
            return beta
    raise ArithmeticError(f"No curve fits {counts}")
