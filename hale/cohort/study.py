"""The design of van Baal et al. (2006): its cohorts, its scenarios and the shape of its tables."""

import pandas as pd

from hale.cohort.conventions import Conventions
from hale.cohort.epidemiology import Epidemiology
from hale.cohort.lives import Lives, live
from hale.cohort.rates import Scenario

LIFETIME = range(20, 120)
AGES = [20, 40, 65]
COHORTS: dict[str, dict[str, str]] = {
    "healthy": {},
    "smoking": {"smoking": "current"},
    "obese": {"bmi": "obese"},
}
MEASURES = {"le": "LE", "hale": "HALE", "unhealthy": "LE-HALE", "unhealthy_share": "(LE-HALE)/LE"}


def five_scenarios(
    annual_decline: float = 0.01, risk_decline: float = 0.01, extra_disability: float = 0.3
) -> dict[int, Scenario]:
    """The paper's scenarios by number. The defaults are the values that it states."""
    return {
        1: Scenario(mortality_decline=annual_decline),
        2: Scenario(incidence_decline=annual_decline),
        3: Scenario(mortality_decline=annual_decline, incidence_decline=annual_decline),
        4: Scenario(disease_risk_decline=risk_decline, other_risk_decline=risk_decline),
        5: Scenario(extra_disability=extra_disability),
    }


def at_age(lives: Lives, age: int = AGES[0]) -> pd.DataFrame:
    """The four `MEASURES` of the first variant, by sex and cohort."""
    return at_ages(lives, [age]).droplevel("age")


def at_ages(lives: Lives, ages: list[int]) -> pd.DataFrame:
    """The four `MEASURES` of the first variant, by sex, age and cohort."""
    table = lives.table().query("variant == 0").droplevel("variant")
    return table.loc[table.index.isin(ages, level="age"), list(MEASURES)]


def under_scenarios(
    population: Epidemiology, conventions: Conventions, scenarios: dict[int, Scenario]
) -> pd.DataFrame:
    """The four `MEASURES` at the first age, by scenario, sex and cohort."""
    table = live(population, COHORTS, conventions, list(scenarios.values())).table()
    first = table.loc[table.index.isin([AGES[0]], level="age"), list(MEASURES)].droplevel("age")
    names = dict(enumerate(scenarios))
    return first.rename(index=names, level="variant").rename_axis(index={"variant": "scenario"})


def from_healthy(results: pd.DataFrame) -> pd.DataFrame:
    """`results` less those of the healthy-living cohort in the same group."""
    groups = results.droplevel("cohort").index
    return results - results.xs("healthy", level="cohort").reindex(groups).to_numpy()


def prevented(results: pd.DataFrame) -> pd.DataFrame:
    """What prevention adds: the healthy living's `results` less each risk cohort's."""
    return -from_healthy(results).drop("healthy", level="cohort")


def by_measure(results: pd.DataFrame) -> pd.DataFrame:
    """`results` with a row for each measure, and the paper's bracketed differences."""
    named = results.rename(columns=MEASURES).rename_axis(columns="measure")
    table = pd.concat(
        {"value": named.stack(), "difference_from_healthy": from_healthy(named).stack()}, axis=1
    )
    bracketed = table.index.isin(["LE", "HALE"], level="measure")
    bracketed &= ~table.index.isin(["healthy"], level="cohort")
    table.loc[~bracketed, "difference_from_healthy"] = float("nan")
    return table
