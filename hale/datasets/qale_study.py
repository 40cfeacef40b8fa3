"""The inputs of the QALE chapters: UN life tables, and simulated respondents or a user's own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from hale.core.life_table import life_table
from hale.datasets.countries import country_code
from hale.datasets.locations import data_file
from hale.datasets.un import un_death_rates
from hale.errors import InputError
from hale.inputs.eq5d import respondents as reader
from hale.inputs.files import cells
from hale.inputs.options import parse_codes, parse_columns
from hale.inputs.tables.codes import Codes, Columns
from hale.quality.expectancies import STRATUM, LifeTables, band_years
from hale.quality.frames import as_list, whole_number
from hale.quality.severity import Severity, simulate
from hale.quality.survey import FIRST_AGE, GROUP, Survey, count_survey, empty_groups

PAPER_YEAR = 2000
NONE_LEFT_OUT = "none"


@dataclass(frozen=True)
class Study:
    """What the QALE chapters read."""

    people: pd.DataFrame
    survey: Survey
    tables: LifeTables
    years: pd.DataFrame  # from `band_years`
    simulated: bool
    notes: list[str]

    @property
    def countries(self) -> list[str]:
        return list(self.survey.groups.levels[0])


def load(
    respondents: str,
    countries: str,
    *,
    year: int,
    age: int,
    open_age: int,
    seed: int,
    columns: str = "",
    codes: str = "",
) -> Study:
    """The survey in the file `respondents`, or a simulated one, with its countries' life tables.

    `countries` has codes between commas. If it is empty or ``ALL``, the whole survey is used.
    `columns` and `codes` are the file's, as a chapter's parameters spell them.
    """
    if age > open_age:
        raise InputError(f"age is {age}, above open_age, {open_age}. Lower age or raise open_age.")
    listed = [] if countries.upper() in ("", "ALL") else countries.split(",")
    wanted = sorted({country_code("countries", code) for code in listed})
    if respondents:
        headings, meanings = parse_columns(_items(columns)), parse_codes(_items(codes))
        own = read_respondents(Path(respondents), wanted, open_age, headings, meanings)
        people, notes = own.people, [*own.notes, f"The death rates are the UN's, for year {year}."]
    elif columns or codes:
        raise InputError("columns and codes describe your own survey. Give it as respondents.")
    else:
        people, notes = simulated_respondents(seed, wanted), []
    try:
        survey = count_survey(people, open_age)
        empty = empty_groups(survey, age)
    except InputError as error:
        raise InputError(f"{respondents or 'Simulated respondents'}: {error}") from None
    if empty:
        notes.append(
            "Nobody answered in these groups, so their quality is the regression's prediction "
            f"from other ages, and they have no observed mean: {'; '.join(empty)}."
        )
    tables = life_tables(survey.groups.droplevel("age").unique(), year)
    years = band_years(tables, list(survey.groups.levels[2]), age)
    return Study(people, survey, tables, years, not respondents, notes)


def read_respondents(
    path: Path,
    countries: list[str],
    open_age: int = 85,
    columns: Columns | None = None,
    codes: Codes | None = None,
) -> reader.Respondents:
    """A survey of countries with UN death rates, cut down to `countries` if any are given.

    A file with no ``country`` column is of the one country in `countries`. Only a weight that
    `columns` names is used.
    """
    layout = reader.survey_table(path, ["country"], {"weight": "", **(columns or {})}, codes)
    table = layout.table
    if "country" in table.text:
        country = table.convert("country", _country)
    elif len(countries) == 1:
        country = pd.Series(countries[0], table.text.index)
    else:
        raise InputError(
            f"{path} has no column called country, and the death rates depend on it. "
            "Add one, or name the survey's one country, as in: -p countries KOR"
        )
    wanted = countries or sorted(country.dropna().unique())
    abroad = {"from other countries": country.notna() & ~country.isin(wanted)}
    found = reader.respondents(layout, country.to_frame("country"), open_age, abroad)
    people = found.people
    for code in sorted(set(wanted) - set(people["country"])) or ["any country"] * people.empty:
        reasons = f" Left out: {found.left_out}." if found.left_out else ""
        raise InputError(
            f"{path} has no usable respondent from {code}.{reasons} "
            "Correct the file, or choose other countries."
        )
    return found


def _items(text: str) -> list[str]:
    return [item for item in text.split(";") if item.strip()]


def _country(place: str, cell: str) -> str | None:
    return None if cells.is_blank(cell) else country_code(place, cell)


def life_tables(strata: Iterable[tuple[str, str]], year: int) -> LifeTables:
    """A life table from age 20 for each country and sex, from the UN's death rates."""
    return {(c, sex): life_table(un_death_rates(c, year, sex).loc[FIRST_AGE:]) for c, sex in strata}


def assumed_sample() -> pd.Series:
    """How many respondents are simulated, by country, sex, age and education."""
    table = pd.read_csv(data_file("inputs/eq5d/assumed-sample.csv"), index_col=GROUP)
    table.columns = pd.Index([1, 2, 3], name="education")
    return pd.Series(table.stack())


def severity(left_out: str = NONE_LEFT_OUT) -> Severity:
    """The calibrated model; or the one fitted without the value set `left_out`."""
    shared = pd.read_csv(data_file("inputs/eq5d/severity-shared.csv"), index_col="left_out")
    strata = pd.read_csv(data_file("inputs/eq5d/severity-strata.csv"), index_col=STRATUM)
    return Severity(shared.T[left_out], strata[strata.pop("left_out") == left_out])


def simulated_eq5d_survey(
    countries: str | Sequence[str] | None = None, *, seed: int = 2011
) -> pd.DataFrame:
    """**Simulated** EQ-5D-3L respondents of 15 countries, for `hale.quality.fit_scores`.

    They are no real people, and no evidence about any country. Use them to learn the method.

    **Source:** a model of ours, calibrated to Tables 2 and 3 of Heijink et al. (2011), whose
    41,562 respondents are not public. The countries' sample sizes and education are assumed.
    **Terms:** MIT, as hale itself.

    Parameters
    ----------
    countries : str or list of str, optional
        ISO alpha-3 codes. A country's respondents do not depend on which others are chosen.
    seed : int
        Starts the random draws. The default is the book's.

    Returns
    -------
    DataFrame
        ``country``, ``sex``, the first ``age`` of a five-year group, ``education`` from 1 to 3,
        and the answers ``mo``, ``sc``, ``ua``, ``pd`` and ``ad``.

    Examples
    --------
    >>> len(hale.datasets.simulated_eq5d_survey())
    41562
    """
    wanted = None if countries is None else list(map(str, as_list("countries", countries)))
    return simulated_respondents(whole_number("seed", seed), wanted).reset_index(drop=True)


def simulated_respondents(
    seed: int, countries: list[str] | None = None, left_out: str = NONE_LEFT_OUT
) -> pd.DataFrame:
    """Respondents drawn from the calibrated model. A country's do not depend on `countries`."""
    people = simulate(severity(left_out), assumed_sample(), seed)
    known = list(people["country"].unique())
    for country in sorted(set(countries or []) - set(known)):
        raise InputError(
            f"countries: there are no simulated respondents for {country}. "
            f"Give your own as respondents, or choose from: {', '.join(known)}."
        )
    return people[people["country"].isin(countries or known)]
