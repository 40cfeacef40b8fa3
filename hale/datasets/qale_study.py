"""The inputs of the QALE chapters: UN life tables, and simulated respondents or a user's own."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from hale.core.life_table import life_table
from hale.datasets.un import un_death_rates
from hale.errors import InputError
from hale.inputs.eq5d.surveys import BUNDLED, country_code, read_respondents
from hale.quality.expectancies import STRATUM, LifeTables, band_years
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
    respondents: str, countries: str, *, year: int, age: int, open_age: int, seed: int
) -> Study:
    """The survey in the file `respondents`, or a simulated one, with its countries' life tables.

    `countries` has codes between commas. If it is empty or ``ALL``, the whole survey is used.
    """
    if age > open_age:
        raise InputError(f"age is {age}, above open_age, {open_age}. Lower age or raise open_age.")
    listed = [] if countries.upper() in ("", "ALL") else countries.split(",")
    codes = sorted({country_code("countries", code) for code in listed})
    if respondents:
        own = read_respondents(Path(respondents), codes, open_age)
        people, notes = own.people, [*own.notes, f"The death rates are the UN's, for year {year}."]
    else:
        people, notes = simulated_respondents(seed, codes), []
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


def life_tables(strata: Iterable[tuple[str, str]], year: int) -> LifeTables:
    """A life table from age 20 for each country and sex, from the UN's death rates."""
    return {(c, sex): life_table(un_death_rates(c, year, sex).loc[FIRST_AGE:]) for c, sex in strata}


def assumed_sample() -> pd.Series:
    """How many respondents are simulated, by country, sex, age and education."""
    table = pd.read_csv(BUNDLED / "assumed-sample.csv", index_col=GROUP)
    table.columns = pd.Index([1, 2, 3], name="education")
    return pd.Series(table.stack())


def severity(left_out: str = NONE_LEFT_OUT) -> Severity:
    """The calibrated model; or the one fitted without the value set `left_out`."""
    shared = pd.read_csv(BUNDLED / "severity-shared.csv", index_col="left_out")
    strata = pd.read_csv(BUNDLED / "severity-strata.csv", index_col=STRATUM)
    return Severity(shared.T[left_out], strata[strata.pop("left_out") == left_out])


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
