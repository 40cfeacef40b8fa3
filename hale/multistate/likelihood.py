"""The log-likelihood of a panel, and its exact gradient.

A spell is cut into pieces in which the rates are constant. With ``Q`` the rates among the living
states, a piece of length ``t`` carries the chances of each state forward by ``exp(Q t)``. A move
into a dated state is never unseen, so it counts in ``Q`` only as a way out. At the spell's end:

- a state that is seen contributes its chance;
- an unknown state contributes the chances of all living states together;
- entry into a dated state, such as death, contributes each state's chance times its rate of entry.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.multistate.exponential import exponential
from hale.multistate.panel import UNKNOWN, Panel
from hale.multistate.states import OLDEST, Flags, Ints, Move
from hale.multistate.terms import Terms

_SPELLS = (
    2_500  # in a batch: few enough to stay in the processor's cache, whatever the panel's size
)
_TINY = 1e-200  # the least chance of a spell, so that a wild step of the search stays finite
FASTEST = 12.0  # the highest log rate, for the same reason: a stay of three minutes


def rates_of(coefficients: Array, terms: Array) -> Array:
    rates: Array = np.exp(np.minimum(coefficients @ terms, FASTEST))
    return rates


@dataclass(frozen=True)
class _Batch:
    """Some spells, longest first. Pieces of one kind have the same terms and length."""

    spells: Ints
    kind: Ints  # of each piece: every spell's first piece, then every second piece, and so on
    steps: list[slice]  # where those runs of pieces are
    last: Ints  # each spell's last piece
    terms: Array  # of each kind
    length: Array


class Likelihood:
    """Of one panel under one set of transitions. Coefficients are by transition and term."""

    def __init__(
        self, panel: Panel, terms: Terms, moves: Sequence[Move], dated: Flags, *, yearly: bool
    ) -> None:
        living = panel.states.living
        self._panel, self._weights, self._entries = panel, panel.weights, panel.entries(dated)
        self._source, self._target = np.array(moves).T
        shape = np.zeros((living, living, len(moves)))  # how each rate enters Q
        for number, (source, target) in enumerate(moves):
            shape[source, source, number] = -1
            if not dated[target]:
                shape[source, target, number] = 1
        self._shape = shape.reshape(living * living, -1)
        self._batches = list(_batches(panel, terms, yearly))

    def __call__(self, coefficients: Array) -> tuple[float, Array]:
        """The weighted log-likelihood, and its gradient."""
        total, gradient = 0.0, np.zeros_like(coefficients)
        for batch in self._batches:
            value, slopes = self._of_batch(batch, coefficients)
            total += value
            gradient += slopes @ batch.terms.T
        return total, gradient

    def scores(self, coefficients: Array, free: Flags) -> Array:
        """Each person's part of the gradient, for the `free` coefficients."""
        scores = np.zeros((len(self._panel.people), free.sum()))
        for batch in self._batches:
            terms, length = batch.terms[:, batch.kind], batch.length[batch.kind]
            apart = replace(batch, kind=np.arange(len(length)), terms=terms, length=length)
            slopes = self._of_batch(apart, coefficients)[1]
            spells = np.concatenate(
                [batch.spells[: step.stop - step.start] for step in batch.steps]
            )
            person = self._panel.person[spells]
            first = person.min()
            for column, (move, term) in enumerate(np.argwhere(free)):
                sums = np.bincount(person - first, slopes[move] * terms[term])
                scores[first : first + len(sums), column] += sums
        return scores

    def mean_rates(self, coefficients: Array) -> Array:
        """Each transition's rate, averaged over all the time in the panel."""
        total = sum(
            rates_of(coefficients, batch.terms)[:, batch.kind] @ batch.length[batch.kind]
            for batch in self._batches
        )
        return np.asarray(total / self._panel.lengths.sum())

    def _of_batch(self, batch: _Batch, coefficients: Array) -> tuple[float, Array]:
        """The log-likelihood, and its slope in each transition's log rate in each kind of piece."""
        living, spells, kinds = self._panel.states.living, batch.spells, len(batch.length)
        rates = rates_of(coefficients, batch.terms)
        flows = rates * batch.length
        chances, backwards = exponential((self._shape @ flows).reshape(living, living, kinds))
        chances = chances[:, :, batch.kind]

        end, is_entry, final = (
            self._panel.end[spells],
            self._entries[spells],
            batch.kind[batch.last],
        )
        entering = rates[:, final] * (is_entry & (self._target[:, None] == end))
        seen = ~is_entry & ((np.arange(living)[:, None] == end) | (end == UNKNOWN))
        closing = seen + np.eye(living)[:, self._source] @ entering

        forward = np.eye(living)[:, self._panel.start[spells]]
        before, after = np.empty((2, living, len(batch.kind)))
        for step in batch.steps:
            under_way = forward[:, : step.stop - step.start]
            before[:, step] = under_way
            under_way[:] = np.einsum("im,ijm->jm", under_way, chances[:, :, step])
        chance = np.maximum((forward * closing).sum(axis=0), _TINY)

        pull = self._weights[spells] / chance
        backward = closing * pull
        for step in reversed(batch.steps):
            under_way = backward[:, : step.stop - step.start]
            after[:, step] = under_way
            under_way[:] = np.einsum("ijm,jm->im", chances[:, :, step], under_way)
        in_chances = [[np.bincount(batch.kind, b * a, kinds) for a in after] for b in before]
        slopes = self._shape.T @ backwards(np.array(in_chances)).reshape(-1, kinds) * flows
        for row, of_entries in zip(slopes, entering * forward[self._source] * pull, strict=True):
            row += np.bincount(final, of_entries, kinds)
        return float(self._weights[spells] @ np.log(chance)), slopes


def _batches(panel: Panel, terms: Terms, yearly: bool) -> Iterator[_Batch]:
    """Cut each gap at the birthdays if `yearly`, and lay the pieces out for the two passes."""
    for first in range(0, len(panel.start), _SPELLS):
        bounds = panel.first_gap[first : first + _SPELLS + 1]
        gaps = slice(bounds[0], bounds[-1])
        opens, closes = panel.opens[gaps], panel.closes[gaps]
        of_groups = terms.of_groups(panel.covariates.iloc[gaps])
        if yearly:
            pieces = (np.ceil(closes) - np.floor(opens)).astype(np.intp)
            gap = np.repeat(np.arange(len(pieces)), pieces)
            birthday = np.floor(opens)[gap] + _count_within(pieces)
            length = np.minimum(closes[gap], birthday + 1) - np.maximum(opens[gap], birthday)
            age = birthday + 0.5
            group = np.unique(of_groups, axis=1, return_inverse=True)[1].ravel()[gap]
            likeness = np.where(length == 1, group * OLDEST + birthday, -1 - np.arange(len(gap)))
        else:
            pieces, length, age = np.ones(len(opens), np.intp), closes - opens, opens
            gap = likeness = np.arange(len(opens))

        sizes = np.add.reduceat(pieces, bounds[:-1] - bounds[0])
        order = np.argsort(-sizes, kind="stable")
        depth = _count_within(sizes)
        laid_out = np.lexsort((np.repeat(np.argsort(order), sizes), depth))
        edges = np.append(0, np.cumsum(np.bincount(depth)))
        kind = pd.factorize(likeness[laid_out])[0]
        sample = laid_out[np.unique(kind, return_index=True)[1]]
        yield _Batch(
            spells=first + order,
            kind=kind,
            steps=list(map(slice, edges[:-1], edges[1:])),
            last=edges[sizes[order] - 1] + np.arange(len(order)),
            terms=terms.at(age[sample], of_groups[:, gap[sample]]),
            length=length[sample],
        )


def _count_within(sizes: Ints) -> Ints:
    """
    >>> _count_within(np.array([3, 2]))
    array([0, 1, 2, 0, 1])
    """
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
