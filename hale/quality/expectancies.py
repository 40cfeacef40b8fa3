"""Quality-adjusted life expectancy (QALE) for many populations, value sets and resamples.

Sullivan's sum is linear in quality. So `sullivan` is asked once for the years that each age band
contributes, and every QALE after that is those years times a column of mean scores.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.core.life_table import Z95
from hale.core.sullivan import years_by_band
from hale.quality.regression import Regression, bootstrap_se

STRATUM = ["country", "sex"]
LifeTables = Mapping[tuple[str, str], pd.DataFrame]  # by country and sex


def band_years(
    tables: LifeTables, bands: Sequence[int], age: int, discount: float = 0.0
) -> pd.DataFrame:
    """The years that a person of `age` can expect in each of `bands` (columns), by stratum."""
    starts = pd.Index(bands, name="age")
    years = [years_by_band(table, starts, discount).loc[age] for table in tables.values()]
    strata = pd.MultiIndex.from_tuples(list(tables), names=STRATUM)
    return pd.DataFrame(years).set_axis(strata).sort_index()


def qale(years: pd.DataFrame, quality: pd.Series) -> pd.Series:
    """QALE by stratum, from `quality` by group. It is NaN where a needed group has no quality."""
    by_band = quality.unstack("age").loc[years.index, years.columns]
    return (years * by_band.where(years > 0, 0.0)).sum(axis=1, skipna=False)


def qale_samples(years: pd.DataFrame, regression: Regression) -> tuple[Array, pd.MultiIndex]:
    """QALE in the survey and each resample (rows), and each column's stratum and value set."""
    strata = regression.groups.droplevel("age").unique()
    weights = years.loc[strata, regression.groups.levels[2]].to_numpy()
    quality = regression.quality.reshape(len(regression.quality), *weights.shape, -1)
    samples = np.einsum("sb,rsbv->rsv", weights, quality).reshape(len(quality), -1)
    index = pd.MultiIndex.from_product([*regression.groups.levels[:2], regression.value_sets])
    return samples, index


def with_limits(samples: Array, index: pd.Index, name: str) -> pd.DataFrame:
    """Sample 0 as the column `name`, with the ``se`` and 95% limits that the replicates give."""
    estimate, se = samples[0], bootstrap_se(samples)
    limits = {f"{name}_low": estimate - Z95 * se, f"{name}_high": estimate + Z95 * se}
    return pd.DataFrame({name: estimate, "se": se} | limits, index)


def ranks(qales: pd.Series) -> pd.Series:
    """Each country's place for its sex and value set, from 1 for the highest. Ties share one."""
    return qales.groupby(["sex", "value_set"]).rank(ascending=False, method="min").astype(int)
