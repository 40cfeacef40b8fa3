"""The exponentials of many small matrices at once, and their derivative.

A stack of matrices has the axes row, column and matrix. NumPy then works along the long last axis,
which is many times as quick as SciPy's `expm` on each.
"""

from collections.abc import Callable

import numpy as np

from hale.core.bands import Array

_TERMS, _SMALL = 8, 0.125  # at this norm, the first term of the series that is left out is 2e-14


def times(left: Array, right: Array) -> Array:
    """The product of each pair of matrices."""
    product: Array = np.einsum("ijm,jkm->ikm", left, right)
    return product


def exponential(matrices: Array) -> tuple[Array, Callable[[Array], Array]]:
    """``exp(matrices)``, by halving each until Taylor's series is short, and squaring back.

    The function that comes with it goes through the same steps backwards. It turns a gradient with
    respect to the result into one with respect to `matrices`.

    >>> exponential(np.array([[-1.0, 1], [0, 0]])[..., None])[0][..., 0].round(3)
    array([[0.368, 0.632],
           [0.   , 1.   ]])
    """
    norm = np.abs(matrices).sum(axis=1).max()
    halvings = int(np.ceil(np.log2(max(norm / _SMALL, 1))))
    small, one = matrices / 2.0**halvings, np.eye(len(matrices))[..., None]
    series = [one + small / _TERMS]
    for term in range(_TERMS - 1, 0, -1):
        series.append(one + times(small, series[-1]) / term)
    squares = [series.pop()]
    for _ in range(halvings):
        squares.append(times(squares[-1], squares[-1]))

    def backwards(gradient: Array) -> Array:
        for square in reversed(squares[:-1]):
            turned = square.swapaxes(0, 1)
            gradient = times(gradient, turned) + times(turned, gradient)
        total = np.zeros_like(gradient)
        for term, inner in enumerate(reversed(series), 1):
            gradient = gradient / term
            total += times(gradient, inner.swapaxes(0, 1))
            gradient = times(small.swapaxes(0, 1), gradient)
        total += gradient / _TERMS
        return total / float(2**halvings)

    return squares[-1], backwards
