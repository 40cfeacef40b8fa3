"""The simulated respondents of the QALE chapters, and the life tables that they were fitted to."""

from collections.abc import Iterable, Sequence

import pandas as pd

from hale.core.life_table import life_table
from hale.datasets.countries import country_codes
from hale.datasets.locations import data_file
from hale.datasets.un import un_death_rates
from hale.errors import InputError
from hale.quality.expectancies import STRATUM, LifeTables
from hale.quality.frames import whole_number
from hale.quality.severity import Severity, simulate
from hale.quality.survey import FIRST_AGE, GROUP

PAPER_YEAR = 2000
NONE_LEFT_OUT = "none"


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
        ISO alpha-3 codes, in a list or between commas. The default is all 15. A country's
        respondents do not depend on which others are chosen.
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
    wanted = [] if countries is None else country_codes(countries)
    people = simulated_respondents(whole_number("seed", seed), wanted).reset_index(drop=True)
    people.attrs["instrument"] = "3L"
    return people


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
