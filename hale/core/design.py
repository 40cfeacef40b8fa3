"""A survey's design, and the sampling errors that it gives to the means of age bands.

Every design gives them in one form, `Errors`. Health expectancy is a weighted sum of the bands'
means, so its variance follows from that form, and so does the variance of a gap between groups.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hale.core.bands import Array

Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Errors:
    """How far each source of chance (columns) moves each of some estimates (rows).

    A row's variance is the sum of its squares. A source is a PSU, a replicate, or one band of a
    simple sample. Estimates that have a source in common are correlated.
    """

    moves: Array
    sources: Positions  # a number for each column, in rising order
    design: "Clusters | Replicates | None" = None
    respondents: Positions | None = None  # those of the design who are behind the estimates

    @property
    def covariance(self) -> Array:
        return self.moves @ self.moves.T

    @property
    def freedom(self) -> float:
        """The degrees of freedom of the variances."""
        if self.design is None or self.respondents is None:
            return math.inf
        return self.design.freedom(self.respondents)

    def of_sums(self, weights: Array) -> "Errors":
        """The errors of weighted sums of the estimates, with a row of `weights` for each."""
        return replace(self, moves=weights @ self.moves)

    def beside(self, other: "Errors") -> "Errors":
        """The errors of these estimates and then the `other`'s, from the same survey."""
        sources = np.union1d(self.sources, other.sources)
        moves = np.zeros((len(self.moves) + len(other.moves), len(sources)))
        moves[: len(self.moves), sources.searchsorted(self.sources)] = self.moves
        moves[len(self.moves) :, sources.searchsorted(other.sources)] = other.moves
        both = [rows for rows in (self.respondents, other.respondents) if rows is not None]
        return Errors(moves, sources, self.design, np.concatenate(both) if both else None)


@dataclass(frozen=True)
class Clusters:
    """Primary sampling units (PSUs), drawn with replacement within strata."""

    psu: Positions  # of each respondent; the PSUs of a stratum are numbered in a row
    stratum: Positions  # of each PSU

    @classmethod
    def of(cls, strata: Positions, psus: Positions) -> "Clusters":
        """From each respondent's two codes, from 0. A PSU's code counts within its stratum."""
        width = psus.max() + 1
        pairs, psu = np.unique(strata * width + psus, return_inverse=True)
        return cls(psu, pairs // width)

    @cached_property
    def sizes(self) -> Positions:
        """The number of PSUs in each stratum."""
        return np.bincount(self.stratum)

    def freedom(self, rows: Positions) -> float:
        """PSUs less strata, counting those that hold any of the respondents `rows`."""
        held = np.flatnonzero(np.bincount(self.psu[rows]))
        return len(held) - len(np.unique(self.stratum[held]))

    def errors(self, rows: Positions, band: Positions, residuals: Array, weights: Array) -> Errors:
        """Taylor linearisation. `residuals` are the answers of `rows` less their band's mean.

        A PSU with none of these respondents still counts in its stratum. One that is alone in its
        stratum is compared with the mean of all, which is R's ``survey.lonely.psu = "adjust"``.
        """
        shares = weights * residuals / np.bincount(band, weights)[band]
        psu, bands = self.psu[rows], band.max() + 1
        is_met = np.bincount(self.stratum[psu], minlength=len(self.sizes)) > 0
        sources, n = np.flatnonzero(is_met[self.stratum]), self.sizes[is_met]
        cells = band * len(sources) + sources.searchsorted(psu)
        sums = np.bincount(cells, shares, bands * len(sources)).reshape(bands, -1)
        means = np.add.reduceat(sums, n.cumsum() - n, axis=1) / n * (n > 1)
        moves = (sums - means.repeat(n, axis=1)) * np.sqrt(n / np.maximum(n - 1, 1)).repeat(n)
        return Errors(moves, sources, self, rows)

    def resampled(self, random: np.random.Generator) -> Array:
        """Each respondent's factor on their weight in one bootstrap sample (Rao and Wu).

        A stratum of ``n`` PSUs has ``n - 1`` draws, each of which counts ``n / (n - 1)`` times. A
        PSU that is alone counts twice or not at all, which varies as much as `errors` has it.
        """
        n, first = self.sizes, self.sizes.cumsum() - self.sizes
        owner = np.repeat(np.arange(len(n)), np.maximum(n - 1, 0))
        times = np.bincount(first[owner] + random.integers(n[owner]), minlength=n.sum())
        size = n[self.stratum]
        alone = 2.0 * random.integers(2, size=len(size))
        return np.where(size > 1, times * size / np.maximum(size - 1, 1), alone)[self.psu]

    def jackknife(self, weights: Array) -> "Replicates":
        """A replicate for each PSU, which drops it and makes up the weight within its stratum."""
        n = self.sizes[self.stratum]
        factors = np.where(self.stratum[:, None] == self.stratum, n / (n - 1), 1.0)
        np.fill_diagonal(factors, 0)
        return Replicates(weights, weights[:, None] * factors[self.psu], (n - 1) / n)


@dataclass(frozen=True)
class Replicates:
    """Other sets of weights. The variance is the sum of ``scale * (replicate - estimate)**2``."""

    full: Array
    weights: Array  # a row for each respondent, and a column for each replicate
    scales: Array

    @cached_property
    def _rank(self) -> int:
        changes = self.weights - self.full[:, None]
        # The tolerance keeps the rounding of published weights from passing as information.
        sizes = np.linalg.eigvalsh(changes.T @ changes)
        return int((sizes > 1e-6 * sizes[-1]).sum())

    def freedom(self, rows: Positions) -> float:
        """The number of independent replicates, which for a jackknife is PSUs less strata."""
        return self._rank

    def errors(self, rows: Positions, band: Positions, residuals: Array, weights: Array) -> Errors:
        """As `Clusters.errors`. A band that a replicate drops whole gets NaN."""
        members = (band == np.arange(band.max() + 1)[:, None]).astype(float)
        own = self.weights[rows]
        with np.errstate(invalid="ignore"):
            moves = (members * residuals) @ own / (members @ own)
        return Errors(moves * np.sqrt(self.scales), np.arange(len(self.scales)), self, rows)
