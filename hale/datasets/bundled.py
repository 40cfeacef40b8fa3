"""The bundled data sets that serve more than one paper. ``data/README.md`` gives their sources."""

from difflib import get_close_matches
from functools import cache

import pandas as pd

from hale.datasets.locations import INPUTS
from hale.errors import InputError

EXAMPLE_MORTALITY = INPUTS / "examples" / "mortality.csv"
EXAMPLE_HEALTH = INPUTS / "examples" / "health.csv"
_ALSO_CALLED = {
    "burma": "MMR",
    "cape verde": "CPV",
    "czechia": "CZE",
    "great britain": "GBR",
    "holland": "NLD",
    "ivory coast": "CIV",
    "russian federation": "RUS",
    "swaziland": "SWZ",
    "türkiye": "TUR",
    "united states of america": "USA",
}


@cache
def country_names() -> dict[str, str]:
    """The name of each country that has UN death rates, by its ISO alpha-3 code."""
    table = pd.read_csv(INPUTS / "un-countries.csv")
    return dict(zip(table["country"], table["name"], strict=True))


def similar_countries(text: str) -> list[str]:
    """Up to three countries that `text` may be a slip or a short form for.

    >>> similar_countries("Korea"), similar_countries("Germny")
    (['South Korea (KOR)', 'North Korea (PRK)'], ['Germany (DEU)'])
    """
    wanted = text.strip().casefold()
    codes = {name.casefold(): code for code, name in country_names().items()} | _ALSO_CALLED
    starting = [name for name in codes if len(wanted) > 2 and f" {wanted}" in f" {name}"]
    near = starting or get_close_matches(wanted, codes, cutoff=0.7)
    found = list(dict.fromkeys(codes[name] for name in near))[:3]
    return [f"{country_names()[code]} ({code})" for code in found]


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
