"""Death rates of the categories of a risk factor, and the mixture that ties them to the total."""

from collections.abc import Mapping
from numbers import Real

import numpy as np
import pandas as pd

from hale.core.bands import by_age, require, spread
from hale.errors import InputError


def category_rates(
    baseline: pd.Series,
    relative_risks: Mapping[str, float],
    *,
    full_risk_from: int = 45,
    excess_from: int = 0,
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
    excess_from : int
        Bands that start below this age get no excess risk. `hale.smoking.life_tables` uses 35.

    Returns
    -------
    DataFrame
        By age, a column of rates for each category.

    Examples
    --------
    >>> never = pd.Series({40: 0.002, 45: 0.004})
    >>> hale.category_rates(never, {"heavy": 3})["heavy"].to_dict()
    {40: 0.004, 45: 0.012}
    """
    baseline = by_age(baseline, "baseline")
    require(baseline, baseline >= 0, "baseline", "A death rate cannot be negative.")
    for name, age in {"full_risk_from": full_risk_from, "excess_from": excess_from}.items():
        if not isinstance(age, Real) or np.isnan(age):
            raise InputError(f"{name} is {age!r}. Give an age in years.")
    ages = baseline.index
    strength = np.where(ages < full_risk_from, 0.5, 1.0) * (ages >= excess_from)
    risks = checked_risks(relative_risks)
    return pd.DataFrame({name: baseline * (1 + strength * (rr - 1)) for name, rr in risks.items()})


def checked_risks(relative_risks: Mapping[str, float]) -> dict[str, float]:
    """`relative_risks` as a dict, if each is a number above 0."""
    if not hasattr(relative_risks, "items") or hasattr(relative_risks, "columns"):
        raise InputError("relative_risks must be a dict, such as {'ex': 1.1, 'heavy': 2.2}.")
    for category, rr in relative_risks.items():
        if not isinstance(rr, Real) or not 0 < rr < np.inf:
            shown = f"{rr:g}" if isinstance(rr, Real) else repr(rr)
            raise InputError(f"The relative risk of {category} is {shown}. Give a number above 0.")
    return dict(relative_risks.items())


def mixed_rate(rates: pd.DataFrame, shares: pd.DataFrame) -> pd.Series:
    """The rate of a population made of these categories: the sum of share times rate."""
    return (spread(shares, rates.index) * rates[shares.columns]).sum(axis=1, skipna=False)
