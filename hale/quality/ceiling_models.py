"""Two regressions for scores that pile up at full health: the tobit and the two-part model.

Both have the terms of the pooled regression, and give each group's expected score. Where a value
set gives full health less than 1, the scores are raised to that ceiling for the fit.
"""

import warnings

import numpy as np
import pandas as pd
from scipy.special import expit, log_ndtr, ndtr
from statsmodels.genmod.families import Binomial
from statsmodels.genmod.generalized_linear_model import GLM
from statsmodels.regression.linear_model import WLS
from statsmodels.tools.sm_exceptions import ModelWarning

from hale.core.bands import Array
from hale.errors import InputError
from hale.quality.regression import design
from hale.quality.survey import Survey


def tobit(survey: Survey, values: pd.Series) -> pd.Series:
    """Health is normal around the regression, and whatever lies above 1 is recorded as 1.

    The result is the expected *recorded* score, since a year cannot count for more than a year.
    """
    x, scores = _checked(survey, values, "tobit")
    coefficients, sigma = fit_tobit(x[survey.cell], scores, survey.mass)
    room = (1 - x @ coefficients) / sigma
    return survey.average(values.max() - sigma * (room * ndtr(room) + np.exp(_log_density(room))))


def two_part(survey: Survey, values: pd.Series) -> pd.Series:
    """A logistic regression for being in full health, and least squares for everyone else."""
    x, scores = _checked(survey, values, "two-part")
    full, others = (survey.totals(is_so.astype(float)) for is_so in (scores == 1, scores < 1))
    seen, ill = full + others > 0, others > 0
    with warnings.catch_warnings():
        # Where a group is all well or all ill, a coefficient runs away but its chance settles.
        warnings.simplefilter("ignore", ModelWarning)
        warnings.simplefilter("ignore", RuntimeWarning)
        logit = GLM(np.column_stack([full, others])[seen], x[seen], Binomial()).fit()
    if not logit.converged:
        raise InputError("The two-part model does not converge on these respondents.")
    means = survey.totals(scores * (scores < 1))[ill] / others[ill]
    rest = WLS(means, x[ill], others[ill]).fit()
    chance = expit(x @ logit.params)
    return survey.average(chance + (1 - chance) * (x @ rest.params) - (1 - values.max()))


def fit_tobit(x: Array, scores: Array, counts: Array) -> tuple[Array, float]:
    """Coefficients and standard deviation by maximum likelihood, with scores censored at 1.

    In the parameters (coefficients, 1)/sigma the log-likelihood is concave, so Newton's method
    with halved steps finds its only maximum.
    """
    rows, top = np.column_stack([x, -scores]), scores >= 1
    uncensored = counts[~top].sum()

    def log_likelihood(theta: Array) -> float:
        if theta[-1] <= 0:
            return -np.inf
        z = rows @ theta
        each = np.where(top, log_ndtr(z), _log_density(z))
        return float(counts @ each + uncensored * np.log(theta[-1]))

    theta = np.append(np.zeros(x.shape[1]), 1.0)
    for _ in range(100):
        z = rows @ theta
        hazard = np.exp(_log_density(z) - log_ndtr(z))
        slope = rows.T @ (counts * np.where(top, hazard, -z))
        curvature = (rows.T * (counts * np.where(top, hazard * (z + hazard), 1.0))) @ rows
        slope[-1] += uncensored / theta[-1]
        curvature[-1, -1] += uncensored / theta[-1] ** 2
        step = np.linalg.lstsq(curvature, slope)[0]
        if slope @ step < 1e-12 * counts.sum():
            theta = theta + step
            return theta[:-1] / theta[-1], float(1 / theta[-1])
        reached = log_likelihood(theta)
        while log_likelihood(theta + step) < reached:
            step /= 2
        theta = theta + step
    raise InputError("The tobit model does not converge on these respondents.")


def _checked(survey: Survey, values: pd.Series, model: str) -> tuple[Array, Array]:
    """Each cell's terms, scaled to at most 1, and each entry's score."""
    x = design(survey.cells.to_frame(index=False)).to_numpy()
    x, scores = x / x.max(axis=0), (values + (1 - values.max())).round(12).to_numpy()[survey.state]
    ill = x[np.unique(survey.cell[scores < 1])]
    if len(ill) < x.shape[1] or np.linalg.matrix_rank(ill) < x.shape[1]:
        raise InputError(f"Too few respondents are below full health to fit the {model} model.")
    return x, scores


def _log_density(z: Array) -> Array:
    return np.asarray(-(z**2 + np.log(2 * np.pi)) / 2)
