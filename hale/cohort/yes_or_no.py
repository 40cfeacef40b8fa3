"""A yes-or-no measure of health for the cohort model: ill or not, with no weights."""

from collections.abc import Sequence

from hale.cohort.valuation import Burden, Rule, multiplicative
from hale.core.bands import Array


def free_of_disease(above: float = 0) -> Rule:
    """The share with no disease whose weight is `above` this. Diseases are independent.

    >>> from hale.cohort.epidemiology import DISEASE, along
    >>> burdens = [(along(DISEASE, [0.5, 0.2]), along(DISEASE, [0.1, 0.4]))]
    >>> free_of_disease()(burdens).item(), free_of_disease(0.3)(burdens).item()
    (0.4, 0.8)
    """

    def rule(burdens: Sequence[Burden]) -> Array:
        # Rounded, because a weight that was fitted as a curve can miss 0.1 by a hair either way.
        return multiplicative([(p, (w.round(4) > above).astype(float)) for p, w in burdens])

    return rule
