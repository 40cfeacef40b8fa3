"""An EQ-5D survey as counts. People who agree in all that the regression reads are one row."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.core.bands import Array, band_labels, band_of
from hale.core.design import Clusters
from hale.errors import InputError
from hale.quality.terms import all_states, state_positions

FIRST_AGE, WIDTH = 20, 5
GROUP = ["country", "sex", "age"]
DESIGN = ["stratum", "psu"]


@dataclass(frozen=True)
class Survey:
    """Respondents counted by cell and health state.

    A *group* is a country, sex and five-year age band. A *cell* is a level of education within a
    group. `cells` lists every combination, answered or not, with education changing fastest. The
    three arrays have an entry for each pair of cell and state that occurs. Any other kind of
    population may stand in the place of the country.
    """

    cells: pd.MultiIndex
    cell: NDArray[np.intp]
    state: NDArray[np.intp]
    count: NDArray[np.intp]
    weights: Array | None = None  # of each respondent, entry after entry, with a mean of 1
    clusters: Clusters | None = None  # of the respondents in the same order

    @cached_property
    def entry(self) -> NDArray[np.intp]:
        """The entry of each respondent."""
        return np.repeat(np.arange(len(self.count)), self.count)

    @cached_property
    def mass(self) -> Array:
        """The summed weight of each entry's respondents. Without weights it is their count."""
        return np.bincount(self.entry, self.weights).astype(float)

    @cached_property
    def groups(self) -> pd.MultiIndex:
        return pd.MultiIndex.from_product(self.cells.levels[:3])

    def totals(self, values: Array | float = 1.0) -> Array:
        """The weighted sum over a cell's respondents of `values`, which has one for each entry."""
        sums = np.bincount(self.cell, self.mass * values, len(self.cells))
        return sums.astype(float)

    @cached_property
    def respondents(self) -> pd.Series:
        """The number in each group."""
        by_cell = np.bincount(self.cell, self.count, len(self.cells)).astype(float)
        return pd.Series(self._by_group(by_cell).sum(axis=1).astype(int), self.groups)

    def mix(self, counts: Array | None = None) -> Array:
        """The share of each group (rows) at each level of education (columns).

        With `counts` by resample and cell, there is a table for each resample. A group that one
        missed keeps the survey's own shares.
        """
        if counts is None:
            return self._own_mix
        by_group = np.ascontiguousarray(counts).reshape(-1, *self._own_mix.shape)
        sizes = np.einsum("rge->rg", by_group)[:, :, None]
        return np.where(sizes > 0, by_group / np.where(sizes > 0, sizes, 1), self._own_mix)

    def average(self, predictions: Array) -> pd.Series:
        """The mean over each group's respondents of `predictions`, which has one for each cell."""
        return pd.Series((self.mix() * self._by_group(predictions)).sum(axis=1), self.groups)

    def observed(self, values: pd.Series) -> pd.Series:
        """Each group's mean score under the states' `values`; NaN where nobody answered."""
        sums = self._by_group(self.totals(values.to_numpy()[self.state])).sum(axis=1)
        sizes = pd.Series(self._by_group(self.totals()).sum(axis=1), self.groups)
        return pd.Series(sums, self.groups) / sizes.where(sizes > 0)

    @cached_property
    def _own_mix(self) -> Array:
        """A group without respondents takes the shares of its country and sex."""
        counts = self._by_group(self.totals())
        bands = len(self.cells.levels[2])
        stratum = counts.reshape(-1, bands, counts.shape[1]).sum(axis=1).repeat(bands, axis=0)
        counts = np.where(counts.any(axis=1, keepdims=True), counts, stratum)
        return np.asarray(counts / counts.sum(axis=1, keepdims=True))

    def _by_group(self, by_cell: Array) -> Array:
        return by_cell.reshape(len(self.groups), -1)


def count_survey(people: pd.DataFrame, open_age: int = 85, answer_levels: int = 3) -> Survey:
    """Count `people`, whose last age band starts at `open_age`. Their order does not matter.

    Each has a ``country``, ``sex``, ``age`` from 20, five answers, and optionally ``education``,
    a positive ``weight``, a ``stratum`` and a ``psu``.
    """
    if people.empty or people.isna().any(axis=None) or people["age"].min() < FIRST_AGE:
        raise InputError(f"The regression needs complete respondents aged {FIRST_AGE} or more.")
    bands = list(range(FIRST_AGE, open_age + 1, WIDTH))
    education = people.get("education", pd.Series(0, people.index))
    country, countries = pd.factorize(people["country"], sort=True)
    sex, sexes = pd.factorize(people["sex"], sort=True)
    level, levels = pd.factorize(education, sort=True)
    age, ages = pd.factorize(people["age"])
    cells = pd.MultiIndex.from_product(
        [countries, sexes, pd.Index(bands), levels], names=[*GROUP, "education"]
    )
    cell = np.ravel_multi_index((country, sex, band_of(ages, bands)[age], level), cells.levshape)
    states = len(all_states(answer_levels))
    pair = cell * states + state_positions(people, answer_levels)
    given = {name: people[name].to_numpy() for name in [*DESIGN, "weight"] if name in people}
    given |= {n: pd.factorize(given[n].astype(str), sort=True)[0] for n in DESIGN if n in given}
    order = np.lexsort((*given.values(), pair)) if given else slice(None)
    weights, clusters = None, None
    if "weight" in given:
        weights = given["weight"][order] / given["weight"].max()
        weights /= weights.mean()
    if given.keys() & DESIGN:
        clusters = Clusters.of(
            given.get("stratum", np.zeros(len(pair), np.intp))[order],
            given["psu"][order] if "psu" in given else np.arange(len(pair)),
        )
    pairs, count = np.unique(pair, return_counts=True)
    survey = Survey(cells, pairs // states, pairs % states, count, weights, clusters)
    strata = survey.respondents.groupby(["country", "sex"]).sum()
    for place, who in strata.index[strata == 0]:
        raise InputError(f"{place} has no {who} respondents. Leave it out, or keep one sex.")
    return survey


def empty_groups(survey: Survey, age: int) -> list[str]:
    """The groups from `age` on that have no respondents, but younger and older ones around them.

    The regression bridges those. A group with nobody younger or nobody older is refused, because
    a cubic in age cannot be trusted beyond its data.
    """
    table = survey.respondents.unstack("age")
    bands = table.columns.to_numpy(dtype=int)
    labels = dict(zip(bands, band_labels(bands), strict=True))
    empty = []
    for (country, sex), sizes in zip(table.index, table.to_numpy(), strict=True):
        answered = bands[sizes > 0]
        who = f"{country} has no {sex} respondents aged"
        if answered[-1] < bands[-1]:
            raise InputError(
                f"{who} {answered[-1] + WIDTH} or more. Set open_age to {answered[-1]} or lower, "
                "so that the last age group stands for all older people."
            )
        if answered[0] > age:
            raise InputError(
                f"{who} {labels[age // WIDTH * WIDTH]}. Set age to {answered[0]} or higher."
            )
        missed = [band for band in bands[sizes == 0] if band >= age]
        empty += [f"{country} {sex} {labels[band]}" for band in missed]
    return empty
