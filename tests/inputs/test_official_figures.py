"""What agencies add to Sullivan's sum: ages outside the survey, and chance in the deaths."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hale
from hale import InputError, health_expectancy
from hale.inputs.options import parse_extend

RATES = pd.DataFrame({"age": [0, 15, 65, 85], "mx": [0.0005, 0.004, 0.04, 0.2]})
ADULTS = pd.DataFrame({"age": ["15-64", "65-84"], "healthy": [0.8, 0.5], "n": [400, 100]})
TABLE = hale.read_life_table(RATES).set_index("age")
YEARS = (TABLE["Lx"] / TABLE["lx"][0]).to_numpy()


def notes(frame):
    return " ".join(frame.attrs["notes"])


@pytest.mark.parametrize(
    ("rule", "health", "young", "old"),
    [
        ("half", [0.9, 0.8, 0.5, 0.5], 0.5, 1),
        ("youngest", [0.8, 0.8, 0.5, 0.5], 1, 1),
        ({0: 1.1, 85: 0.6}, [0.88, 0.8, 0.5, 0.3], 1.1, 0.6),
    ],
)
def test_the_added_ages_rest_on_the_nearest_bands_respondents(rule, health, young, old):
    found = health_expectancy(RATES, ADULTS, extend=rule)
    variance = (young * YEARS[0] + YEARS[1]) ** 2 * 0.16 / 400
    variance += (YEARS[2] + old * YEARS[3]) ** 2 * 0.25 / 100
    assert_allclose(found.loc[0, ["age", "he", "se"]], [0, YEARS @ health, variance**0.5])
    assert ("taken as open, 65+" in notes(found)) == isinstance(rule, str)


@pytest.mark.parametrize(
    ("rule", "health", "said"),
    [
        ("eurostat", ADULTS, "Choose half or youngest"),
        ({0: -1}, ADULTS, "a ratio above 0"),
        ({40: 0.9}, ADULTS, "only below 15 and above 65"),
        ({0: 1.3}, ADULTS, "1.040 from age 0, which is above 1"),
        ("half", ADULTS[1:], "starts at age 65, too late"),
        ("half", ADULTS.replace("15-64", "0-64"), "children's own health"),
    ],
)
def test_rules_that_cannot_be_used(rule, health, said):
    with pytest.raises(InputError, match=said):
        health_expectancy(RATES, health, extend=rule)


@pytest.mark.parametrize("text", ["0=1,0=2", "young=1.1", "0=high"])
def test_ratios_that_cannot_be_read(text):
    with pytest.raises(InputError, match="Give each age once"):
        parse_extend(text)


@pytest.mark.parametrize("outcome", ["limited", "severely_limited"])
def test_france_in_2024(outside, outcome):
    folder = outside / "survey"
    adults = pd.read_csv(folder / "france-limitation.csv").query("age >= 15")
    options = {"year": 2024, "columns": {"disabled": outcome}, "extend": "half"}
    found = health_expectancy(folder / "france-mortality.csv", adults, **options)
    printed = pd.read_csv(folder / "france-published.csv").query("outcome == @outcome")
    both = found.merge(printed)
    assert len(both) == 4
    assert_allclose(both["he"], both["published"], rtol=0, atol=0.1)


def test_the_uk_in_2013_to_2015(outside):
    survey = pd.read_csv(outside / "survey" / "ons-uk-2013-2015-survey.csv", index_col="age")
    factors = survey["census_factor"].dropna()  # each is a ratio to its neighbour
    ratios = factors.loc[:10][::-1].cumprod().to_dict() | factors.loc[85:].cumprod().to_dict()
    adults = (survey["weighted_good"] / survey["weighted_base"]).dropna().rename("healthy")
    deaths = outside / "survey" / "ons-uk-2013-2015-mortality.csv"
    found = health_expectancy(deaths, adults.reset_index(), extend=ratios).loc[0]
    assert found[["le", "he"]].astype(float).round(1).tolist() == [79.2, 63.1]


def town(adults, random=None):
    rates = hale.datasets.un_death_rates("USA", 2010, "male").loc[20:85]
    years = hale.life_table(rates)["Lx"]
    population = adults * years / years.sum()
    deaths = population * rates if random is None else random.poisson(population * rates)
    return pd.DataFrame({"population": population, "deaths": deaths}).reset_index()


HEALTH = pd.DataFrame({"age": ["20-64", "65+"], "healthy": [0.8, 0.6], "n": [3000, 1000]})


def test_a_note_says_when_the_deaths_matter_and_the_flag_matches_simulated_deaths():
    assert "--mortality-variance" not in notes(health_expectancy(town(5e6), HEALTH))
    alone = health_expectancy(town(20_000), HEALTH)
    both = health_expectancy(town(20_000), HEALTH, mortality_variance=True)
    times = both["se"][0] / alone["se"][0]
    assert f"would be {times:.1f} times as wide. To include it, give --mort" in notes(alone)
    assert "--mortality-variance" not in notes(both)
    random, healthy = np.random.default_rng(1), pd.Series({20: 0.8, 65: 0.6})
    draws = [town(20_000, random).set_index("age") for _ in range(200)]
    years = [hale.sullivan(hale.life_table(d.deaths / d.population), healthy).he[20] for d in draws]
    assert np.std(years) == pytest.approx(np.sqrt(both.se[0] ** 2 - alone.se[0] ** 2), rel=0.15)


def test_deaths_in_a_gap_count_twice_for_two_tables_and_cancel_for_one():
    options = {"mortality_variance": True, "compare": {"area": "A"}}
    deaths, health = (pd.concat([f.assign(area=a) for a in "AB"]) for f in (town(20_000), HEALTH))
    one = health_expectancy(town(20_000), HEALTH, mortality_variance=True)["se"][0]
    survey = health_expectancy(town(20_000), HEALTH)["se"][0]
    separate, one_table, one_survey = (
        health_expectancy(*files, **options)["se"][0]
        for files in [(deaths, health), (town(20_000), health), (deaths, HEALTH)]
    )
    assert separate == pytest.approx(2**0.5 * one)
    assert one_table == pytest.approx(2**0.5 * survey)
    assert one_survey == pytest.approx((2 * (one**2 - survey**2)) ** 0.5)
    untested = health_expectancy(deaths, HEALTH, compare={"area": "A"})
    assert untested["se"].isna().all()
    assert "no interval" in notes(untested)
