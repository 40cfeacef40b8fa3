"""What a year of life is worth, given the diseases that people have in it.

Diseases are independent of each other. A weight runs from 0 (no loss) to 1 (as bad as death).
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from hale.cohort.epidemiology import DISEASE
from hale.core.bands import Array

Burden = tuple[Array, Array]  # prevalence and weight, for some diseases
Rule = Callable[[Sequence[Burden]], Array]


def multiplicative(burdens: Sequence[Burden]) -> Array:
    """Each disease takes its share of what the others leave: equation 2 of van Baal et al.

    >>> from hale.cohort.epidemiology import along
    >>> multiplicative([(along(DISEASE, [0.5, 0.2]), along(DISEASE, [0.2, 0.5]))]).item()
    0.81
    """
    return np.asarray(math.prod((1 - p * w).prod(DISEASE, keepdims=True) for p, w in burdens))


def additive(burdens: Sequence[Burden]) -> Array:
    """A person's weights add up."""
    return np.asarray(1 - sum((p * w).sum(DISEASE, keepdims=True) for p, w in burdens))


def worst_disease(burdens: Sequence[Burden]) -> Array:
    """Only a person's worst disease counts."""
    prevalence, weight = (joined(arrays) for arrays in zip(*burdens, strict=True))
    prevalence, weight = np.broadcast_arrays(prevalence, weight)
    worst_first = np.argsort(-weight, DISEASE)
    p, w = (np.take_along_axis(array, worst_first, DISEASE) for array in (prevalence, weight))
    none_worse = np.concatenate([np.ones_like(p[:, :1]), 1 - p[:, :-1]], DISEASE).cumprod(DISEASE)
    return np.asarray(1 - (none_worse * p * w).sum(DISEASE, keepdims=True))


RULES = {"multiplicative": multiplicative, "additive": additive, "worst": worst_disease}


def joined(arrays: Sequence[Array]) -> Array:
    """The diseases of all `arrays` in one."""
    years, _, *runs = np.broadcast_shapes(*((len(a), 1, *a.shape[2:]) for a in arrays))
    return np.concatenate([np.broadcast_to(a, (years, a.shape[1], *runs)) for a in arrays], DISEASE)
