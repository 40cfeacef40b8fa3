"""Calibrate Danish health prevalence to the results of Brønnum-Hansen and Juel (2001).

Each measure, sex and smoking category gets two shares in good health. The share from age 65 is
the printed percentage at 65. The share at 20-64 is the one that then gives the printed percentage
at 20, on our life table at the paper's risks. Respiratory disease has one printed figure, so it
gets one share: printed years over printed life expectancy. No printed interval enters.

Respondents are assumed: the paper's totals, spread over ages like the population and over the
categories by smoking-shares.csv.

    python data/prepare/calibrate_danish_health.py
"""

import pandas as pd

from hale.core.bands import regroup, spread
from hale.core.life_table import life_table
from hale.datasets import danish as denmark
from hale.publishing.page.published_tables import published
from hale.smoking.study import PAPER_RISKS, smoking_rates

RESPONDENTS = {"male": 2766, "female": 3045}
BANDS = pd.Index(range(20, 90, 5), name="age")


def two_shares(table: pd.DataFrame, at_20: float, at_65: float) -> pd.Series:
    """The shares before and from 65 that give these healthy shares of life."""
    total, late = table["Tx"][20], table["Tx"][65]
    return pd.Series({20: (at_20 * total - at_65 * late) / (total - late), 65: at_65})


def calibrate() -> pd.DataFrame:
    """The rows of health.csv."""
    populations = denmark.load().populations
    rates = smoking_rates(populations, PAPER_RISKS)
    printed = published("bronnum-hansen-2001-tables-1-2")
    shares = {}
    for (health, sex, smoking), rows in printed.groupby(["health", "sex", "smoking"]):
        percent = rows.set_index("age")["percent"] / 100
        table = life_table(rates[str(sex)][str(smoking)])
        shares[health, sex, smoking] = two_shares(table, percent[20], percent[65])
    lives = printed.query("health == @denmark.GOOD")
    for row in published("bronnum-hansen-2001-respiratory").merge(lives).to_dict("records"):
        share = 1 - row["respiratory_years"] / row["le"]
        shares[denmark.NO_RESPIRATORY, row["sex"], row["smoking"]] = pd.Series({20: share})

    parts = {}
    for (health, sex, smoking), healthy in shares.items():
        population = populations[str(sex)]
        people = regroup(population.counts["person_years"], BANDS)
        in_category = spread(population.shares.assign(all=1.0), BANDS)[str(smoking)]
        respondents = RESPONDENTS[str(sex)] * people / people.sum() * in_category
        parts[health, sex, smoking] = pd.DataFrame(
            {"healthy": spread(healthy, BANDS).round(6), "respondents": respondents.round(2)}
        )
    return pd.concat(parts, names=["health", "sex", "smoking"]).reset_index()


if __name__ == "__main__":
    calibrate().to_csv(denmark.BUNDLED / "health.csv", index=False, lineterminator="\n")
