"""Death rates of the categories of a risk factor, and the mixture that ties them to the total."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hale.core.bands import by_age, require, spread
from hale.errors import InputError


def category_rates(
    baseline: pd.Series, relative_risks: Mapping[str, float], *, full_risk_from: int = 45
) -> pd.DataFrame:
    """Death rates by category: the `baseline` rate times each relative risk.

    Parameters
    ----------
    baseline : Series
        Deaths per person-year among the unexposed, by first age of band.
    relative_risks : mapping
        Each category's death rate as a multiple of the baseline.
    full_risk_from : int
        Bands that start below this age get half of the excess risk, ``(RR + 1)/2``, because harm
        takes years to show. Brønnum-Hansen and Juel (2001) use 45; 0 turns it off.

    Returns
    -------
    DataFrame
        By age, a column of rates for each category.

    Examples
    --------
    >>> category_rates(pd.Series({40: 0.002, 45: 0.004}), {"heavy": 3})["heavy"].to_dict()
    {40: 0.004, 45: 0.012}
    """
    baseline = by_age(baseline, "baseline")
    require(baseline, baseline >= 0, "baseline", "A death rate cannot be negative.")
    for category, rr in relative_risks.items():
        if not 0 < rr < np.inf:
            raise InputError(f"The relative risk of {category} is {rr:g}. It must be above 0.")
    strength = np.where(baseline.index < full_risk_from, 0.5, 1.0)
    return pd.DataFrame(
        {category: baseline * (1 + strength * (rr - 1)) for category, rr in relative_risks.items()}
    )


def mixed_rate(rates: pd.DataFrame, shares: pd.DataFrame) -> pd.Series:
    """The rate of a population made of these categories: the sum of share times rate."""
    return (spread(shares, rates.index) * rates[shares.columns]).sum(axis=1, skipna=False)


def baseline_rate(
    overall: pd.Series, shares: pd.DataFrame, relative_risks: Mapping[str, float]
) -> pd.Series:
    """The baseline at which the categories, mixed by their `shares`, give the `overall` rate."""
    multiples = category_rates(pd.Series(1.0, index=overall.index), relative_risks)
    return overall / mixed_rate(multiples, shares)
