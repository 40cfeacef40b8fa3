"""From one row per respondent to the figures by age band that Sullivan's method takes."""

from collections.abc import Sequence

import pandas as pd

from hale.errors import InputError
from hale.model.bands import band_labels, band_of


def band_means(ages: pd.Series, values: pd.Series, starts: Sequence[int]) -> pd.DataFrame:
    """The ``mean`` and ``sd`` of `values`, and the number of ``respondents``, in each band."""
    bands = values.astype(float).groupby(band_of(ages, starts))
    table = pd.DataFrame({"mean": bands.mean(), "sd": bands.std(), "respondents": bands.count()})
    table = table.reindex(range(len(starts)))
    for label, size in zip(band_labels(starts), table["respondents"], strict=True):
        if not size > 0:
            raise InputError(f"Nobody aged {label} answered. Use wider bands.")
    return table.set_axis(pd.Index(starts, name="age"))


def band_shares(ages: pd.Series, categories: pd.Series, starts: Sequence[int]) -> pd.DataFrame:
    """The share of each band's respondents in each category."""
    return pd.DataFrame(
        {name: band_means(ages, categories == name, starts)["mean"] for name in categories.unique()}
    )
