"""Finer age bands, because a relative risk on a wide band's average rate overstates the loss."""

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from hale.core.ax import SLOPE
from hale.core.bands import Array
from hale.errors import InputError

OPEN_FROM = 95  # so few reach this age that an open band does no harm


def split(counts: pd.DataFrame, starts: pd.Index) -> pd.DataFrame:
    """`counts` with a band at each of `starts` too, which must lie among its closed bands.

    A monotone spline through the running totals divides a band, so its counts keep their sum.
    """
    ages = counts.index.union(starts).rename("age")
    if ages.equals(counts.index):
        return counts
    running = PchipInterpolator(counts.index, counts.cumsum() - counts)(ages)
    parts = np.vstack([np.diff(running, axis=0), counts.iloc[-1]]).clip(min=0)
    return pd.DataFrame(parts, ages, counts.columns)


def split_open_band(counts: pd.DataFrame, deaths: str) -> pd.DataFrame:
    """`counts` with its open band in five-year bands, up to `OPEN_FROM` or just beyond.

    The hazard rises by 9.5% a year, from the level that keeps the band's life expectancy. The
    column ``person_years`` is divided like the years lived, and all others like the `deaths`.
    """
    age, last = int(counts.index[-1]), counts.iloc[-1]
    if age >= OPEN_FROM:
        return counts
    rate = last[deaths] / last["person_years"]
    if not 0.03 < rate <= 1:
        raise InputError(
            f"The death rate at {age}+ is {rate:.3g} per person-year, which is no rate of old age. "
            "Check the units, and that the last band holds the oldest people."
        )
    time = np.arange(6001) / 100

    def alive(level: float) -> Array:
        return np.asarray(np.exp(-level * np.expm1(SLOPE * time) / SLOPE))

    def lived(level: float) -> Array:  # in each hundredth of a year
        return np.convolve(alive(level), [0.005, 0.005], "valid")

    level = brentq(lambda level: lived(level).sum() - 1 / rate, 1e-4, 2)
    ages = pd.Index(range(age, OPEN_FROM + 5, 5), name="age")
    cuts = 100 * (ages.to_numpy() - age)
    dying = -np.diff(alive(level)[cuts], append=0)
    bands = pd.DataFrame(np.outer(dying, last), ages, counts.columns)
    bands["person_years"] = last["person_years"] * rate * np.add.reduceat(lived(level), cuts)
    return pd.concat([counts.iloc[:-1], bands])
