"""Weighted estimates for the United States, from the survey NHANES 2011–14."""

import pandas as pd

from hale.datasets import us_estimates
from hale.datasets.locations import data_file
from hale.errors import one_of
from hale.inputs.files.sheets import Source


def us_health() -> pd.DataFrame:
    """How US adults rated their own health in 2011–14, by sex and ten-year band.

    The shares are weighted, and stand for adults who do not live in institutions.

    **Source:** our estimates from NHANES 2011–14, of the US National Center for Health Statistics.
    Its files were taken second-hand. **Terms:** the survey is in the public domain.

    Returns
    -------
    DataFrame
        ``sex``; ``age``, from 20 to 80+; the share ``healthy``; Kish's effective number of
        ``respondents``, which allows for the weights and not for the clusters; and the shares
        ``excellent``, ``very_good``, ``good``, ``fair`` and ``poor``. The first three are healthy.

    Examples
    --------
    >>> hale.datasets.us_health().query("age == 80")[["sex", "healthy"]].round(2)
           sex  healthy
    6     male     0.74
    13  female     0.72
    """
    return pd.read_csv(data_file("inputs/us-survey/health.csv"))


def us_risk_groups(factor: str = "smoking", *, respondents: Source | None = None) -> pd.DataFrame:
    """The size, mortality and health of US risk groups in 2011–14, with jackknife replicates.

    **Source:** our estimates from NHANES 2011–14 and its deaths to the end of 2019, of the US
    National Center for Health Statistics. Its files were taken second-hand. **Terms:** the survey
    is in the public domain.

    Parameters
    ----------
    factor : str
        ``"smoking"`` has the groups never, ex and current. ``"amount"`` splits current smokers into
        moderate and heavy, at 15 cigarettes a day. ``"schooling"`` is ``"smoking"`` with each group
        reweighted to the same schooling. ``"obesity"`` has normal, overweight and obese.
    respondents : str, Path or DataFrame, optional
        The respondents themselves, to compute the estimates from. The book's page on data lists
        their columns.

    Returns
    -------
    DataFrame
        For each ``replicate``, ``sex``, ``group`` and ``age``: the group's ``share`` of the band,
        its ``relative_risk`` of death against the first group, the share ``healthy`` by their own
        rating, the share ``unlimited`` in their activities, and the effective number of
        ``respondents``. Replicate 0 is the whole survey, and each other leaves out one PSU. Any
        result has the variance ``sum(scale * (replicate's result - whole survey's result)**2)``.

    Examples
    --------
    >>> men = hale.datasets.us_risk_groups().query("replicate == 0 and sex == 'male'")
    >>> men.groupby("group", sort=False)["relative_risk"].first().round(2).to_dict()
    {'never': 1.0, 'ex': 1.19, 'current': 3.05}
    """
    one_of("factor", factor, us_estimates.GROUPS)
    if respondents is None:
        return pd.read_csv(data_file(f"inputs/us-survey/{factor}.csv"))
    return us_estimates.risk_groups(us_estimates.read_respondents(respondents), factor)
