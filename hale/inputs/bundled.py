"""The bundled data sets that serve more than one paper. ``data/README.md`` gives their sources."""

import pandas as pd

from hale.inputs.locations import INPUTS


def un_death_rates(country: str, year: int, sex: str) -> pd.Series:
    """Deaths per person-year by first age of band, from UN World Population Prospects 2024."""
    rates = pd.read_csv(INPUTS / "un-death-rates.csv").set_index("age")
    chosen = (rates["country"] == country) & (rates["year"] == year) & (rates["sex"] == sex)
    return rates.loc[chosen, "mx"]


def nhanes() -> pd.DataFrame:
    """NHANES 2017-18 respondents aged 20 or more who rated their health. Age 80 means 80+.

    ``healthy`` is true for good, very good and excellent. ``smoking`` is missing for smokers who
    did not say how much.
    """
    people = pd.read_csv(INPUTS / "nhanes-2017-2018.csv")
    return people.assign(healthy=~people["self_rated_health"].isin(["fair", "poor"]))
