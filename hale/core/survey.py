"""From one row per respondent to the figures by age band that Sullivan's method takes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hale.core.bands import Array, band_labels, band_of
from hale.errors import InputError


def band_means(ages: pd.Series, values: pd.Series, starts: Sequence[int]) -> pd.DataFrame:
    """The ``mean`` and ``sd`` of `values`, and the number of ``respondents``, in each band."""
    bands = values.astype(float).groupby(band_of(ages, starts))
    table = pd.DataFrame({"mean": bands.mean(), "sd": bands.std(), "respondents": bands.count()})
    table = table.reindex(range(len(starts)))
    for label, size in zip(band_labels(starts), table["respondents"], strict=True):
        if not size > 0:
            raise InputError(f"Nobody aged {label} answered. Use wider bands.")
    return table.set_axis(pd.Index(starts, name="age"))


def bands_of(ages: Array, starts: Sequence[int] | np.ndarray) -> np.ndarray:
    """`band_of` for many people, by looking up each one's whole years."""
    years = ages.astype(np.intp)
    return band_of(range(years.max(initial=0) + 1), starts)[years]


def weighted_means(
    ages: Array, values: Array, weights: Array, starts: Sequence[int]
) -> pd.DataFrame:
    """The weighted ``mean`` and ``sd`` in each band, and its effective number of ``respondents``.

    That number is Kish's, ``sum(w)**2 / sum(w**2)``, and ``people`` is the head count. Equal
    weights give the figures of `band_means`. Nobody may be younger than the first band.

    >>> weighted_means(np.full(3, 20), np.array([1, 1, 0]), np.array([1, 1, 2]), [20]).round(2)
         mean    sd  respondents  people
    age
    20    0.5  0.63         2.67       3
    """
    band = bands_of(ages, starts)
    people = np.bincount(band, minlength=len(starts))
    if not people.all():
        raise InputError(f"Nobody aged {band_labels(starts)[people.argmin()]} answered.")
    weights = weights / weights.max()
    total = np.bincount(band, weights)
    mean = np.bincount(band, weights * values) / total
    effective = total**2 / np.bincount(band, weights**2)
    freedom = np.where(effective > 1, 1 - 1 / effective, np.nan)
    sd = np.sqrt(np.bincount(band, weights * (values - mean[band]) ** 2) / total / freedom)
    mean = mean.clip(values.min(), values.max())  # rounding can take a share just above 1
    columns = {"mean": mean, "sd": sd, "respondents": effective, "people": people}
    return pd.DataFrame(columns, pd.Index(starts, name="age"))


def merged_bands(ages: Array, starts: Sequence[int], least: int) -> list[int]:
    """Those of `starts` that leave at least `least` people in each band, merging from the oldest.

    The result begins with the first band that holds anyone.

    >>> merged_bands(np.array([31, 32, 41, 52, 60]), [20, 30, 40, 50, 60], 2)
    [30, 50]
    """
    people = np.bincount(bands_of(ages, starts), minlength=len(starts))
    kept, count = [], 0
    for start, size in zip(reversed(starts), people[::-1], strict=True):
        count += size
        if count >= least:
            kept.append(start)
            count = 0
    return [starts[int(np.argmax(people > 0))], *reversed(kept[:-1])]
