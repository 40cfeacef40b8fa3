"""The Danish study as the first release's chapters call it, under the paper's plain reading."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hale.core.bands import band_of, spread
from hale.core.life_table import life_table
from hale.core.sullivan import sullivan
from hale.core.survey import band_means
from hale.datasets.danish import AGES, CATEGORIES, Population
from hale.smoking.peto_lopez import smoking_fractions
from hale.smoking.risk_categories import category_rates, mixed_rate

FIRST_AGE = 20

Rates = Mapping[str, pd.DataFrame]  # by sex: death rates by age, a column for each category


def smoking_share(population: Population, *, conservative: bool = True) -> pd.Series:
    """The share of all deaths that is due to smoking, in the bands of the population's counts."""
    ages, deaths = population.counts.index, population.causes["all_causes"]
    share = smoking_fractions(population.causes, population.reference, conservative=conservative)
    # Where the causes come in narrower bands than the counts, their deaths are pooled.
    band = ages[np.maximum(band_of(deaths.index, ages), 0)]
    pooled = (share["all_causes"] * deaths).groupby(band).sum() / deaths.groupby(band).sum()
    return spread(pooled, ages).fillna(0.0)


def smoking_rates(
    populations: Mapping[str, Population],
    relative_risks: Mapping[str, float],
    *,
    conservative: bool = True,
) -> dict[str, pd.DataFrame]:
    """Each sex's death rates from age 20: for each smoking category, and ``all`` as observed."""
    rates = {}
    for sex, population in populations.items():
        counts = population.counts.loc[FIRST_AGE:]
        observed = counts["deaths"] / counts["person_years"]
        never = observed * (1 - smoking_share(population, conservative=conservative)[counts.index])
        rates[sex] = category_rates(never, relative_risks).assign(all=observed)
    return rates


def rates_from_respondents(
    observed: Mapping[str, pd.Series],
    people: pd.DataFrame,
    relative_risks: Mapping[str, float],
    starts: Sequence[int],
) -> dict[str, pd.DataFrame]:
    """As `smoking_rates`, from the control equation and the smoking of `people` in these bands."""
    rates = {}
    for sex, all_ages in observed.items():
        group, overall = people[people["sex"] == sex], all_ages.loc[FIRST_AGE:]
        shares = band_shares(group["age"], group["smoking"], starts)
        multiples = category_rates(pd.Series(1.0, overall.index), relative_risks)
        never = overall / mixed_rate(multiples, shares)
        rates[sex] = category_rates(never, relative_risks).assign(all=overall)
    return rates


def survey_from_respondents(
    people: pd.DataFrame, health: str, starts: Sequence[int]
) -> pd.DataFrame:
    """The `survey` of `health_expectancies`, from rows with sex, age, smoking and healthy."""
    with_all = pd.concat([people, people.assign(smoking="all")], ignore_index=True)
    groups = with_all.groupby(["sex", "smoking"])
    bands = {key: band_means(rows["age"], rows["healthy"], starts) for key, rows in groups}
    survey = pd.concat(bands, names=["sex", "smoking"]).rename(columns={"mean": "healthy"})
    return survey.drop(columns="sd").reset_index().assign(health=health)


def life_expectancies(rates: Rates) -> pd.DataFrame:
    """``le`` by sex, age and smoking category."""
    rows = {
        (sex, age, smoking): le
        for sex, frame in rates.items()
        for smoking in frame.columns
        for age, le in life_table(frame[smoking])["ex"].loc[AGES].items()
    }
    return pd.Series(rows).rename_axis(["sex", "age", "smoking"]).sort_index().to_frame("le")


def health_expectancies(rates: Rates, survey: pd.DataFrame) -> pd.DataFrame:
    """Sullivan's results, in years and as a percentage of life, by health, sex, age and smoking.

    `survey` has the columns health, sex, smoking, age, healthy and respondents.
    """
    tables = {(sex, name): life_table(f[name]) for sex, f in rates.items() for name in f.columns}
    parts = {}
    for (health, sex, smoking), rows in survey.groupby(["health", "sex", "smoking"]):
        bands = rows.set_index("age")
        table = tables[str(sex), str(smoking)]
        result = sullivan(table, bands["healthy"], respondents=bands["respondents"])
        parts[health, sex, smoking] = result.loc[AGES]
    results = pd.concat(parts, names=["health", "sex", "smoking", "age"]).swaplevel().sort_index()
    for limit in ("", "_low", "_high"):
        results[f"percent{limit}"] = 100 * results[f"he{limit}"] / results["le"]
    return results


def against_never_smokers(results: pd.DataFrame) -> pd.DataFrame:
    """``le_lost``, ``healthy_lost`` and ``unhealthy_added`` for those who smoke or once did."""
    years = results[["le", "he"]].unstack("smoking")
    lost = pd.DataFrame(
        {
            f"{name}_lost": years[column][CATEGORIES[1:]]
            .rsub(years[column]["never"], axis=0)
            .stack()
            for name, column in (("le", "le"), ("healthy", "he"))
        }
    )
    return lost.assign(unhealthy_added=lost["healthy_lost"] - lost["le_lost"]).sort_index()


def band_shares(ages: pd.Series, categories: pd.Series, starts: Sequence[int]) -> pd.DataFrame:
    """The share of each band's respondents in each category."""
    return pd.DataFrame(
        {name: band_means(ages, categories == name, starts)["mean"] for name in categories.unique()}
    )
