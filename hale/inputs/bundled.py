"""The bundled data sets that serve more than one paper. ``data/README.md`` gives their sources."""

from functools import cache

import pandas as pd

from hale.errors import InputError
from hale.inputs.locations import INPUTS


@cache
def country_names() -> dict[str, str]:
    """The name of each country that has UN death rates, by its ISO alpha-3 code."""
    table = pd.read_csv(INPUTS / "un-countries.csv")
    return dict(zip(table["country"], table["name"], strict=True))


def un_death_rates(country: str, year: int, sex: str) -> pd.Series:
    """Deaths per person-year by first age of band, from UN World Population Prospects 2024."""
    rates = _un_table()
    if (country, year, sex) not in rates.index:
        years = ", ".join(map(str, rates.index.unique("year")))
        raise InputError(
            f"There are no UN death rates for {country}, {year}, {sex}. "
            f"Give an ISO alpha-3 code, one of {years}, and male or female."
        )
    row = rates.to_numpy()[rates.index.get_loc((country, year, sex))]
    return pd.Series(row, rates.columns.astype(int).rename("age"), name="mx", copy=True)


@cache
def _un_table() -> pd.DataFrame:
    return pd.read_csv(INPUTS / "un-death-rates.csv", index_col=["country", "year", "sex"])


def nhanes() -> pd.DataFrame:
    """NHANES 2017-18 respondents aged 20 or more who rated their health. Age 80 means 80+.

    ``healthy`` is true for good, very good and excellent. ``smoking`` is missing for smokers who
    did not say how much.
    """
    people = pd.read_csv(INPUTS / "nhanes-2017-2018.csv")
    return people.assign(healthy=~people["self_rated_health"].isin(["fair", "poor"]))
