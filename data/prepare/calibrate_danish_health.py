"""Calibrate Danish health prevalence to the results of Brønnum-Hansen and Juel (2001).

For each measure, sex and smoking category, the log odds of good health is a straight line in age.
Its level and slope are those that give the printed percentages at 20 and at 65, on our life table
at the paper's risks. Respiratory disease has one printed figure, so it gets one share: printed
years over printed life expectancy. No printed interval enters, and no result at other risks.

Respondents are assumed: the paper's totals, spread over ages like the population and over the
categories by smoking-shares.csv.

    python data/prepare/calibrate_danish_health.py
"""

import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit

from hale import datasets
from hale.core.bands import regroup, spread
from hale.datasets import danish as denmark
from hale.publishing.page.published_tables import published
from hale.smoking import life_tables

RESPONDENTS = {"male": 2766, "female": 3045}
AGES = pd.Index(range(20, 91), name="age")  # the last is open, so a curve is level from 90


def curve(years: pd.Series, at_20: float, at_65: float) -> pd.Series:
    """The logistic curve that gives these healthy shares of the `years` lived at each age."""
    decades = (AGES.to_numpy() - 65) / 10
    late = years * (AGES >= 65)

    def with_slope(slope: float) -> pd.Series:  # and the right share at 20
        level = brentq(lambda a: years @ (expit(a + slope * decades) - at_20), -60, 60)
        return pd.Series(expit(level + slope * decades), AGES)

    return with_slope(brentq(lambda b: late @ (with_slope(b) - at_65), -5, 5))


def calibrate() -> pd.DataFrame:
    """The rows of health.csv."""
    tables = life_tables(datasets.danish_deaths(), datasets.cps2(), denmark.PAPER_RISKS)
    lived = tables.set_index("age").groupby(["sex", "smoking"])["Lx"]
    printed = published("bronnum-hansen-2001-tables-1-2")
    shares = {}
    for (health, sex, smoking), rows in printed.groupby(["health", "sex", "smoking"]):
        percent = rows.set_index("age")["percent"] / 100
        years = regroup(lived.get_group((sex, smoking)), AGES)
        shares[health, sex, smoking] = curve(years, percent[20], percent[65])
    lives = printed.query("health == @denmark.GOOD")
    for row in published("bronnum-hansen-2001-respiratory").merge(lives).to_dict("records"):
        share = 1 - row["respiratory_years"] / row["le"]
        shares[denmark.NO_RESPIRATORY, row["sex"], row["smoking"]] = pd.Series(share, AGES[::5])

    populations, parts = denmark.load().populations, {}
    for (health, sex, smoking), healthy in shares.items():
        population = populations[str(sex)]
        people = regroup(population.counts["person_years"], healthy.index)
        in_category = spread(population.shares.assign(all=1.0), healthy.index)[str(smoking)]
        respondents = RESPONDENTS[str(sex)] * people / people.sum() * in_category
        parts[health, sex, smoking] = pd.DataFrame(
            {"healthy": healthy.round(6), "respondents": respondents.round(2)}
        )
    return pd.concat(parts, names=["health", "sex", "smoking"]).reset_index()


if __name__ == "__main__":
    calibrate().to_csv(denmark.BUNDLED / "health.csv", index=False, lineterminator="\n")
