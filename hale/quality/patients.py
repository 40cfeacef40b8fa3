"""QALY shortfall: the quality-adjusted years that patients lack, against others of their age."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from hale.core.ax import rising_hazard_ax
from hale.core.bands import Array, widths
from hale.core.life_table import life_table
from hale.core.sullivan import sullivan

_STEEPEST = 5.0  # a hazard that changes 150-fold in a year, which no life table has
NICE_DISCOUNT = 0.035


@dataclass(frozen=True)
class Patients:
    """A group of one age, and what its illness does to it for the rest of life."""

    age: int
    women: float  # their share at `age`
    mortality_ratio: float = 1.0  # times everyone's death rates
    quality_ratio: float = 1.0  # times everyone's mean score
    qalys: float | None = None  # their discounted QALYs from elsewhere, in place of the two ratios

    @property
    def shares(self) -> dict[str, float]:
        """The share of each sex that has any."""
        both = {"female": self.women, "male": 1 - self.women}
        return {sex: share for sex, share in both.items() if share}


def shortfall(
    tables: Mapping[str, pd.DataFrame],
    norms: pd.DataFrame | Mapping[str, pd.Series],
    patients: Patients,
    discount: float,
) -> pd.Series:
    """Everyone's ``qale``, the ``patients``' own, and the ``absolute`` and ``proportional`` gap.

    `tables` are by sex and single years of age, and `norms` has mean scores by age and sex. The
    sexes are mixed at the patients' age, and each then dies at its own rates.
    """
    everyone = theirs = 0.0
    for sex, share in patients.shares.items():
        table, scores = tables[sex].loc[patients.age :], norms[sex]
        everyone += share * sullivan(table, utility=scores, discount=discount)["he"].iloc[0]
        if patients.qalys is None:
            ill, lower = raised(table, patients.mortality_ratio), patients.quality_ratio * scores
            theirs += share * sullivan(ill, utility=lower, discount=discount)["he"].iloc[0]
    theirs = theirs if patients.qalys is None else patients.qalys
    gap = everyone - theirs
    return pd.Series(
        {"qale": everyone, "patients": theirs, "absolute": gap, "proportional": gap / everyone}
    )


def rescaled(norms: pd.DataFrame, old_loss: pd.Series, new_loss: pd.Series) -> pd.DataFrame:
    """An estimate of `norms` under another value set.

    The losses are how far one set of respondents falls short of full health in each of the norms'
    bands, under the norms' value set and under the new one. The norms' own loss changes in the
    same proportion.

    >>> rescaled(pd.DataFrame({"male": [0.8]}), pd.Series([0.1]), pd.Series([0.05]))
       male
    0   0.9
    """
    return 1 - (1 - norms).mul(new_loss / old_loss, axis=0)


def raised(table: pd.DataFrame, ratio: float) -> pd.DataFrame:
    """`table` with its hazard of death multiplied by `ratio` at every age.

    >>> raised(life_table(lx=pd.Series({60: 10, 61: 9}), open_mx=0.1), 2)["lx"].round().tolist()
    [100000.0, 81000.0]
    """
    surviving = table["lx"] / table["lx"].iloc[0]
    hazard, n = -np.diff(np.log(surviving)), widths(table.index)[:-1]
    earlier = rising_hazard_ax(ratio * hazard, n) / rising_hazard_ax(hazard, n)
    ax = table["ax"] * np.append(earlier, 1)
    return life_table(lx=surviving**ratio, ax=ax, open_mx=ratio * table["mx"].iloc[-1])


def single_years(table: pd.DataFrame) -> pd.DataFrame:
    """An abridged life table by single years of age, up to its open band.

    Within a band the hazard changes at the one steady rate that gives the band its ``Lx``. So
    survivors and life expectancy stay as they were at the start of every band.
    """
    lx = table["lx"].to_numpy()
    bands = zip(widths(table.index)[:-1], lx, lx[1:], table["Lx"], strict=False)
    survivors = np.concatenate([*(_within(*band) for band in bands), lx[-1:]])
    ages = np.arange(table.index[0], table.index[-1] + 1)
    ax = table["ax"][widths(table.index) == 1].reindex(ages, fill_value=0.5)
    return life_table(lx=pd.Series(survivors, ages), ax=ax, open_mx=table["mx"].iloc[-1])


def _within(width: float, start: float, end: float, years: float) -> Array:
    """Survivors to each birthday in a band, but for its end, that live `years` between them."""

    def survivors(slope: float) -> Array:
        so_far = np.cumsum(np.exp(slope * np.arange(width)))
        return np.asarray(start * (end / start) ** np.append(0, so_far[:-1] / so_far[-1]))

    def excess(slope: float) -> float:
        return float(survivors(slope).sum() - (start - end) / 2 - years)

    if width == 1 or not excess(-_STEEPEST) < 0 < excess(_STEEPEST):  # as when nobody dies
        return survivors(0.0)
    return survivors(brentq(excess, -_STEEPEST, _STEEPEST))
