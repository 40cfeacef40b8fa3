"""The pooled regression of EQ-5D scores on age, sex, education and country, and its bootstrap.

Least squares needs only each cell's number of respondents and their summed scores. So a refit
costs a count of the resample and one small system of equations, which all value sets share.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg.lapack import dposv
from scipy.special import ndtr

from hale.core.bands import Array
from hale.errors import InputError
from hale.quality.survey import FIRST_AGE, WIDTH, Survey

FIRST_NUMBER = 6  # of the age group 20-24. It changes the coefficients, but no prediction
_BATCH = 16  # replicates summed at once: few enough to stay in the processor's cache
_DEPENDENT = 1e-10  # a term with less than this share of its own is a sum of the earlier terms


@dataclass(frozen=True)
class Regression:
    """Least squares under several value sets. The first axis of each array is the sample.

    Sample 0 is the survey itself, and the rest are the bootstrap's replicates.
    """

    terms: pd.Index
    groups: pd.MultiIndex
    value_sets: pd.Index
    coefficients: Array  # sample, term, value set
    quality: Array  # sample, group, value set: the mean prediction

    def table(self, value_set: str) -> pd.DataFrame:
        """Each term's ``coefficient``, bootstrap ``se`` and two-sided normal ``p_value``."""
        samples = self.coefficients[:, :, self.value_sets.get_loc(value_set)]
        table = pd.DataFrame({"coefficient": samples[0], "se": bootstrap_se(samples)}, self.terms)
        z = table["coefficient"] / table["se"].where(table["se"] > 1e-12)
        return table.assign(p_value=2 * ndtr(-z.abs()))

    def means(self) -> pd.DataFrame:
        """The survey's mean prediction for each group (rows) and value set (columns)."""
        return pd.DataFrame(self.quality[0], self.groups, self.value_sets)


def bootstrap_se(samples: Array) -> Array:
    """The standard deviation over the replicates, which follow sample 0; NaN with under two."""
    if len(samples) < 3:
        return np.full(samples.shape[1:], np.nan)
    return np.asarray(samples[1:].std(axis=0, ddof=1))


def design(rows: pd.DataFrame, first_number: int = FIRST_NUMBER) -> pd.DataFrame:
    """The terms of Table 2 in Heijink et al. (2011), for `rows` by group and education.

    Age is the number of the five-year group, and gender is 1 for women. The first country in the
    alphabet is the baseline. Terms in sex or education are left out where that does not vary.
    """
    age = ((rows["age"] - FIRST_AGE) // WIDTH + first_number).to_numpy(dtype=float)
    female = (rows["sex"] == "female").to_numpy(dtype=float)
    codes, names = pd.factorize(rows["country"], sort=True)
    countries = {name: (codes == code).astype(float) for code, name in enumerate(names) if code}
    terms = {"Constant": np.ones(len(rows)), "Age": age, "Age squared": age**2, "Age cubic": age**3}
    if "education" in rows and rows["education"].nunique() > 1:
        terms["Education"] = rows["education"].to_numpy(dtype=float)
    both_sexes = rows["sex"].nunique() > 1
    if both_sexes:
        terms |= {"Gender": female, "Gender*age": female * age}
    terms |= countries | {f"{name}*age": own * age for name, own in countries.items()}
    if both_sexes:
        terms |= {f"{name}*gender": own * female for name, own in countries.items()}
    return pd.DataFrame(terms, rows.index).rename_axis(columns="term")


def resamples(size: int, replicates: int, seed: int) -> Iterator[NDArray[np.int64]]:
    """Positions of `size` respondents drawn with replacement, once for each replicate."""
    random = np.random.default_rng([seed, 1])  # not the stream that simulates respondents
    return (random.integers(size, size=size) for _ in range(replicates))


def regress(survey: Survey, values: pd.DataFrame, replicates: int = 0, seed: int = 0) -> Regression:
    """Fit the scores under each column of `values`, to the survey and to its resamples.

    `values` has a row for each health state. A replicate draws from all respondents
    together, and serves every value set, so differences between value sets are paired. A
    respondent who is drawn keeps their weight. A survey with a design has its PSUs drawn instead.
    """
    terms = design(survey.cells.to_frame(index=False))
    x = sparse.csr_array(terms.to_numpy())
    (n_cells, n_terms), n_groups, n_sets = x.shape, len(survey.groups), values.shape[1]
    products = _outer_products(x)
    # From counts by entry, `members` gives counts by cell, and `summed` then `moments` give X'y.
    entries = np.arange(len(survey.cell))
    members = sparse.csr_array(
        (np.ones(len(entries)), (survey.cell, entries)), (n_cells, len(entries))
    )
    scores = values.to_numpy()[survey.state]
    summed = sparse.vstack([members * column for column in scores.T], format="csr")
    moments = sparse.block_diag([x.T] * n_sets, format="csr")

    coefficients = np.empty((replicates + 1, n_terms, n_sets))
    quality = np.empty((replicates + 1, n_groups, n_sets))
    samples = _counts(survey, replicates, seed)
    for first in range(0, replicates + 1, _BATCH):
        counts = np.array(list(islice(samples, _BATCH)), dtype=float).T.copy()
        sizes = members @ counts
        grams = (products @ sizes).T.reshape(-1, n_terms, n_terms)
        targets = (moments @ (summed @ counts)).T.reshape(-1, n_sets, n_terms)
        for sample, (gram, target) in enumerate(zip(grams, targets, strict=True), first):
            root, coefficients[sample], failed = dposv(gram, target.T)
            weak = root.diagonal() ** 2 <= _DEPENDENT * gram.diagonal()
            if failed or weak.any():
                raise _too_few(terms.columns[failed - 1 if failed else weak.argmax()], sample)
        batch = slice(first, first + _BATCH)
        predictions = (terms.to_numpy() @ coefficients[batch]).reshape(
            len(grams), n_groups, -1, n_sets
        )
        quality[batch] = (survey.mix(sizes.T)[:, :, None, :] @ predictions)[:, :, 0]
    return Regression(terms.columns, survey.groups, values.columns, coefficients, quality)


def adjusted_r_squared(survey: Survey, values: pd.Series, coefficients: pd.Series) -> float:
    """The share of the variance in respondents' scores that the regression explains."""
    scores = values.to_numpy()[survey.state]
    fitted = design(survey.cells.to_frame(index=False)).dot(coefficients).to_numpy()[survey.cell]
    n = survey.count.sum()
    total = survey.mass @ (scores - survey.mass @ scores / n) ** 2 / (n - 1)
    if np.ptp(scores) == 0 or n <= len(coefficients):
        return np.nan
    return float(1 - survey.mass @ (scores - fitted) ** 2 / (n - len(coefficients)) / total)


def _counts(survey: Survey, replicates: int, seed: int) -> Iterator[NDArray[np.intp] | Array]:
    """The weighted count of each entry: in the survey, then in each resample."""
    yield survey.mass
    entry, weights = survey.entry, survey.weights
    if survey.clusters is not None:
        random = np.random.default_rng([seed, 1])
        for _ in range(replicates):
            factors = survey.clusters.resampled(random)
            yield np.bincount(entry, factors if weights is None else factors * weights)
        return
    for drawn in resamples(len(entry), replicates, seed):
        own = None if weights is None else weights.take(drawn)
        yield np.bincount(entry.take(drawn), own, len(survey.count))


def _outer_products(x: sparse.csr_array) -> sparse.csr_array:
    """The matrix that turns counts by cell into the upper triangle of X'X, row after row."""
    size = x.shape[1]
    places, cells, products = [], [], []
    for cell in range(x.shape[0]):
        own = slice(*x.indptr[cell : cell + 2])
        columns, values = x.indices[own], x.data[own]
        upper = columns[:, None] <= columns
        places.append((columns[:, None] * size + columns)[upper])
        products.append((values[:, None] * values)[upper])
        cells.append(np.full(len(places[-1]), cell))
    entries = np.concatenate(products), (np.concatenate(places), np.concatenate(cells))
    return sparse.csr_array(entries, shape=(size * size, x.shape[0]))


def _too_few(term: str, sample: int) -> InputError:
    where = f"bootstrap replicate {sample}" if sample else "the survey"
    return InputError(
        f"There are too few respondents to estimate the term {term} in {where}. The regression "
        "needs at least four age groups, and several respondents of each sex and of different "
        "ages in every population. Education, if given, must vary within one."
    )
