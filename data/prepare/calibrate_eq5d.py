"""Write the assumed sample, and fit the model that simulates its answers to Heijink's Table 3.

python data/prepare/calibrate_eq5d.py

The model is fitted seven times: to all six value sets, and without each in turn. The fit uses
expected scores, so no seed enters it. Table 3 cannot say how health varies with age or education,
so the fit also takes from Table 2 the coefficient of education and the countries' age slopes.
"""

import numpy as np
import pandas as pd
from scipy.optimize import brentq, least_squares

from hale.core.bands import Array
from hale.datasets.eq5d_sets import PAPER_SETS, value_set
from hale.datasets.locations import INPUTS
from hale.datasets.qale_study import NONE_LEFT_OUT, PAPER_YEAR, life_tables
from hale.publishing.chapters.heijink_tables import printed_term
from hale.publishing.page.published_tables import published
from hale.quality.eq5d import value_table
from hale.quality.expectancies import STRATUM, band_years
from hale.quality.regression import design
from hale.quality.severity import OWN, SHARED, Severity, state_shares
from hale.quality.survey import FIRST_AGE, WIDTH

# The pooled survey as the paper describes it.
RESPONDENTS, MEN, MEAN_AGE, EDUCATION = 41_562, 0.46, 47, {1: 0.31, 2: 0.57, 3: 0.12}
BANDS = list(range(FIRST_AGE, 90, WIDTH))
# Table 3 cannot settle every parameter, so each is drawn towards its starting value.
START = np.array([1.5, 2.7, 1.6, 0.7, 1.2, *np.log([3.0, 2.0, 2.0, 2.2, 2.1]), 0.3])
PULL = 0.2
TERM_WEIGHT = 1000  # a miss of 0.001 in a coefficient counts like a year of QALE


def assumed_sample(years: pd.DataFrame) -> pd.Series:
    """Equal countries, and the same education everywhere.

    Ages follow the life table, tilted towards the young until their mean is the paper's.
    """
    middles = np.array(BANDS) + WIDTH / 2
    sexes = np.where(years.index.get_level_values("sex") == "male", MEN, 1 - MEN)

    def shares(tilt: float) -> pd.DataFrame:
        ages = years.mul(np.exp(-tilt * middles))
        return ages.mul(sexes / sexes.sum() / ages.sum(axis=1), axis=0)

    tilt = brentq(lambda t: shares(t).sum().to_numpy() @ middles - MEAN_AGE, -0.1, 0.1)
    by_level = {level: share * shares(tilt).stack() for level, share in EDUCATION.items()}
    expected = RESPONDENTS * pd.concat(by_level, axis=1, names=["education"]).stack()
    return pd.Series(np.diff(expected.cumsum().round(), prepend=0).astype(int), expected.index)


def coefficient_weights(sample: pd.Series) -> pd.DataFrame:
    """What each cell's mean score (rows) adds to the coefficients that are fitted (columns)."""
    terms = design(sample.index.to_frame(index=False))
    weighted = terms.to_numpy().T * sample.to_numpy()
    weights = np.linalg.solve(weighted @ terms.to_numpy(), weighted).T
    slopes = [f"{country}*age" for country in sample.index.unique("country")[1:]]
    table = pd.DataFrame(weights, columns=terms.columns)[["Education", *slopes]]
    return table.rename(columns=printed_term)


def ties(strata: pd.Index) -> Array:
    """The matrix from the free parameters to all: a country's two sexes share their ageing."""
    names = [*SHARED]
    for country, sex in strata:
        names += [f"{country} {name}" + f" {sex}" * (name != "ageing") for name in OWN]
    positions, free = pd.Index(names).factorize()
    return np.asarray(np.eye(len(free))[positions])


def fit(years: pd.DataFrame, sample: pd.Series, printed: pd.DataFrame) -> Severity:
    """Least squares on the `printed` QALEs, by stratum (rows) and value set, and on Table 2."""
    values = value_table({name: value_set(name) for name in [*printed.columns, "GBR"]})
    cells = pd.MultiIndex.from_frame(sample.index.to_frame())
    mix, weights = np.array(list(EDUCATION.values())), coefficient_weights(sample)
    table_2 = published("heijink-2011-table-2").set_index("term")["coefficient"][weights.columns]
    n_sets, tied = printed.shape[1], ties(years.index)
    start = np.append(START, np.zeros(tied.shape[1] - len(START)))

    def model(theta: Array) -> Severity:
        own = pd.DataFrame(theta[len(SHARED) :].reshape(len(years), -1), years.index, OWN)
        return Severity(pd.Series(theta[: len(SHARED)], SHARED), own)

    def parts(theta: Array) -> Array:
        """By stratum: its QALE under each printed set, then its part of each coefficient."""
        scores = state_shares(model(theta), cells) @ values.to_numpy()
        by_band = scores[:, :n_sets].reshape(*years.shape, len(mix), n_sets)
        added = weights.to_numpy() * scores[:, [values.columns.get_loc("GBR")]]
        qale = np.einsum("sb,e,sbev->sv", years, mix, by_band)
        return np.column_stack([qale, added.reshape(len(years), -1, len(table_2)).sum(axis=1)])

    def joined(by_stratum: Array) -> Array:
        return np.append(by_stratum[:, :n_sets], TERM_WEIGHT * by_stratum[:, n_sets:].sum(axis=0))

    target = np.append(printed.loc[years.index], TERM_WEIGHT * table_2)

    def residuals(free: Array) -> Array:
        return np.append(joined(parts(tied @ free)) - target, PULL * (free - start))

    def jacobian(free: Array) -> Array:
        """Strata do not touch each other, so one step moves the same parameter in all of them."""
        theta, step = tied @ free, 1e-6
        here = parts(theta)
        kind = np.append(np.arange(len(SHARED)), len(SHARED) + np.tile(range(len(OWN)), len(years)))
        slopes = [(parts(theta + step * (kind == k)) - here) / step for k in np.unique(kind)]
        columns = [joined(slope) for slope in slopes[: len(SHARED)]]
        for alone in np.eye(len(years)):
            columns += [joined(slope * alone[:, None]) for slope in slopes[len(SHARED) :]]
        return np.vstack([np.column_stack(columns) @ tied, PULL * np.eye(len(free))])

    result = least_squares(residuals, start, jacobian, ftol=1e-10)
    if not result.success:
        raise RuntimeError(result.message)
    error = np.sqrt(np.mean(result.fun[: printed.size] ** 2))
    print(f"{len(start)} parameters, RMSE {error:.3f} years on", *printed.columns)
    return model(tied @ result.x)


def main() -> None:
    printed = published("heijink-2011-table-3").set_index([*STRATUM, "value_set"])["qale"].unstack()
    years = band_years(life_tables(printed.index, PAPER_YEAR), BANDS, FIRST_AGE)
    sample = assumed_sample(years)
    models = {
        left_out: fit(years, sample, printed[[name for name in PAPER_SETS if name != left_out]])
        for left_out in [NONE_LEFT_OUT, *PAPER_SETS]
    }
    shared = pd.DataFrame({name: model.shared for name, model in models.items()}).T
    strata = pd.concat({name: model.strata for name, model in models.items()}, names=["left_out"])
    tables = {
        "assumed-sample": sample.unstack().set_axis(["primary", "secondary", "university"], axis=1),
        "severity-shared": shared.rename_axis("left_out"),
        "severity-strata": strata,
    }
    for name, table in tables.items():
        table.round(4).to_csv(INPUTS / "eq5d" / f"{name}.csv", lineterminator="\n")


if __name__ == "__main__":
    main()
