"""The inputs and results of the QALE chapters, as those of the first release ask for them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.datasets.countries import country_codes
from hale.datasets.qale_study import life_tables, simulated_respondents
from hale.datasets.surveys import read_respondents
from hale.errors import InputError
from hale.quality.counterfactuals import FACTORS, corners, one_at_a_time, shapley
from hale.quality.expectancies import LifeTables, band_years, qale_samples, ranks, with_limits
from hale.quality.regression import Regression
from hale.quality.survey import Survey, count_survey, empty_groups
from hale.quality.terms import term_counts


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
) -> Study:
    """The survey in the file `respondents`, or a simulated one, with its countries' life tables.

    `countries` has codes between commas. If it is empty or ``ALL``, the whole survey is used.
    """
    if age > open_age:
        raise InputError(f"age is {age}, above open_age, {open_age}. Lower age or raise open_age.")
    wanted = country_codes(countries)
    if respondents:
        own = read_respondents(Path(respondents), wanted, open_age, {"weight": ""})
        people, notes = own.people, [*own.notes, f"The death rates are the UN's, for year {year}."]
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


def qale_table(years: pd.DataFrame, regression: Regression) -> pd.DataFrame:
    """By stratum and value set: ``qale``, its ``se`` and 95% limits, and the country's ``rank``.

    The limits are normal ones around the survey's own figure. Death rates are taken as known.
    """
    table = with_limits(*qale_samples(years, regression), "qale")
    return table.assign(rank=ranks(table["qale"]))


def decompose(
    years: pd.DataFrame, regression: Regression, countries: Sequence[str]
) -> pd.DataFrame:
    """Both splits for every pair of `countries`, each of which has a value set of its name.

    The rows are by ``reference``, ``sex`` and ``country``. ``gap`` is the reference's QALE less
    the country's own ``qale``. The factors and ``remainder`` are the swaps one at a time, and
    ``shapley_<factor>`` the Shapley split. Each column has 95% limits, ``_low`` and ``_high``.
    """
    all_countries, sexes, bands = regression.groups.levels
    quality = regression.quality.reshape(
        -1, *regression.groups.levshape, len(regression.value_sets)
    )
    weights = {country: years.xs(country).loc[sexes, bands].to_numpy() for country in countries}

    def outcome(mortality: str, health: str, values: str) -> Array:  # by sample and sex
        scores = quality[
            :, all_countries.get_loc(health), ..., regression.value_sets.get_loc(values)
        ]
        return np.asarray((scores * weights[mortality]).sum(axis=-1))

    rows = {}
    for reference, country in permutations(countries, 2):
        outcomes = corners(outcome, country, reference)
        own = outcomes[frozenset()]
        parts = {"qale": own, "gap": outcomes[frozenset(FACTORS)] - own} | one_at_a_time(outcomes)
        parts |= {f"shapley_{factor}": part for factor, part in shapley(outcomes).items()}
        columns = [
            with_limits(part, sexes, name).drop(columns="se") for name, part in parts.items()
        ]
        rows[reference, country] = pd.concat(columns, axis=1)
    table = pd.concat(rows, names=["reference", "country"])
    return table.reorder_levels(["reference", "sex", "country"]).sort_index()


def state_terms() -> pd.DataFrame:
    """How many times each term counts in each of the 243 states."""
    return term_counts(3).astype(int)
