"""Countries as people name them, and their life tables from the UN's death rates."""

import re
from collections.abc import Sequence
from functools import cache

import pandas as pd

from hale.core.life_table import SEXES, life_table
from hale.datasets.un import country_names, similar_countries, un_death_rates
from hale.errors import InputError, suggest
from hale.inputs.files import cells
from hale.quality import patients
from hale.quality.frames import as_list

_OTHER_NAMES = {"uk": "GBR", "us": "USA"}
# Names for which the nearest spelling is another country.
_EASILY_MISTAKEN = {
    r"england|scotland|wales|northern ireland": "The UN has only the whole United Kingdom (GBR). ",
    r"congo|^drc$": "Did you mean Democratic Republic of the Congo (COD) or Congo (COG)? ",
}


def un_life_tables(
    countries: str | Sequence[str], year: int, *, single_years: bool = False
) -> pd.DataFrame:
    """Life tables from birth for each sex of some countries, for the functions of `hale.quality`.

    **Source:** `hale.life_table` on `un_death_rates`, which are from the UN's *World Population
    Prospects 2024*. **Terms:** CC BY 3.0 IGO, so credit the UN.

    Parameters
    ----------
    countries : str or list of str
        ISO alpha-3 codes or English names, as in `un_countries`. The result spells them as you do.
    year : int
        2000, 2010 or 2020.
    single_years : bool
        Split the UN's five-year bands into single years, keeping each band's deaths and years.

    Returns
    -------
    DataFrame
        ``country``, ``sex``, ``age``, and the columns of `hale.life_table` from ``mx`` to ``ex``.

    Examples
    --------
    >>> tables = hale.datasets.un_life_tables("Denmark", 2020)
    >>> tables.query("age == 65")["ex"].round(1).tolist()[0]
    18.3
    """
    tables = {}
    for country in as_list("countries", countries):
        code = find_country(str(country))
        for sex in SEXES:
            rates = un_death_rates(code, year, sex)
            table = life_table(rates, sex="male" if sex == "male" else "female")
            tables[country, sex] = patients.single_years(table) if single_years else table
    return pd.concat(tables, names=["country", "sex"]).loc[:, "mx":"ex"].reset_index()


def find_country(text: str) -> str:
    """The code of the country that `text` names."""
    try:
        return country_code("country", text)
    except InputError:
        near = similar_countries(text)
        hint = f"Did you mean {' or '.join(near)}? " if near else ""
        for pattern, advice in _EASILY_MISTAKEN.items():
            hint = advice if re.search(pattern, text, re.I) else hint
        raise InputError(
            f"country is {text!r}, which has no UN death rates here. {hint}Give an English name "
            "or an ISO alpha-3 code, as in data/inputs/un-countries.csv."
        ) from None


def country_code(place: str, text: str) -> str:
    """The ISO alpha-3 code of a country with UN death rates, from its code or its name."""
    codes = _codes_by_name()
    if cells.name(text) not in codes:
        near = suggest(text, [name for name in codes if len(name) > 3])
        code = codes.get(near.removeprefix("Did you mean ").rstrip("?"))
        hint = f"Did you mean {code}?" if code else "Use its ISO alpha-3 code, such as GBR or DEU."
        raise InputError(f"{place}: there are no UN death rates for a country {text!r}. {hint}")
    return codes[cells.name(text)]


def country_codes(countries: str | Sequence[str]) -> list[str]:
    """The sorted codes of `countries`, in a list or between commas. Empty, or ALL, gives none.

    >>> country_codes("uk,Japan"), country_codes("")
    (['GBR', 'JPN'], [])
    """
    if isinstance(countries, str):
        if countries.upper() in ("", "ALL"):
            return []
        countries = countries.split(",")
    return sorted({country_code("countries", str(c)) for c in as_list("countries", countries)})


@cache
def _codes_by_name() -> dict[str, str]:
    names = country_names()
    return {cells.name(n): code for code in names for n in (code, names[code])} | _OTHER_NAMES
