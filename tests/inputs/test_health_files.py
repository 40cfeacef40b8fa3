"""Health by band or by respondent: the statistics by hand, each guess, and pairing with deaths."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hale import InputError, health_expectancy, read_eq5d, read_health, read_life_table

RATES = pd.DataFrame({"age": [20, 45, 65], "mx": [0.001, 0.006, 0.05]})
BANDED = pd.DataFrame({"age": ["20-44", "45-64", "65+"], "healthy": [0.9, 0.75, 0.5], "n": 200})
SEXES = {"sex": {1: "male", 2: "female"}}


def survey(size=600, seed=1):
    random = np.random.default_rng(seed)
    columns = {
        "id": range(size),
        "sex": random.choice(["male", "female"], size),
        "age": random.integers(20, 90, size),
        "healthy": (random.random(size) < 0.7).astype(int),
        "weight": random.uniform(0.2, 4, size).round(4),
    }
    return pd.DataFrame(columns)


PEOPLE = survey()
CLEAN = read_health(PEOPLE)


def notes(frame):
    return " ".join(frame.attrs["notes"])


@pytest.mark.parametrize("measure", ["healthy", "disabled", "utility"])
def test_weighted_means_and_their_intervals_against_plain_sums(measure):
    random = np.random.default_rng(2)
    values = random.uniform(-0.3, 1, 600).round(3) if measure == "utility" else PEOPLE["healthy"]
    people = PEOPLE[["age", "weight"]].assign(**{measure: values})
    table, he, variance = read_life_table(RATES), 0, 0
    for (low, high), lived in zip([(20, 45), (45, 65), (65, 99)], table["Lx"] / 1e5, strict=True):
        band = people[people["age"].between(low, high - 1)]
        w, x = band["weight"], band[measure]
        mean, kish = sum(w * x) / sum(w), sum(w) ** 2 / sum(w * w)
        spread = np.cov(x, aweights=w) if measure == "utility" else mean * (1 - mean)
        he += lived * (1 - mean if measure == "disabled" else mean)
        variance += lived**2 * spread / kish
    result = health_expectancy(RATES, people, bands=[20, 45, 65]).iloc[0]
    assert [result["he"], result["se"]] == pytest.approx([he, math.sqrt(variance)])


def test_the_interval_matches_the_scatter_of_repeated_weighted_surveys():
    draws = (survey(400, seed).drop(columns="sex") for seed in range(100))
    results = pd.DataFrame(health_expectancy(RATES, d, bands=[20, 45, 65]).iloc[0] for d in draws)
    # The sd of 100 draws is itself uncertain by 7%.
    assert results["he"].std() == pytest.approx(results["se"].mean(), rel=0.15)
    assert results["he"].mean() == pytest.approx(0.7 * results["le"].mean(), rel=0.01)


def test_discounting_against_a_sum_year_by_year():
    rates = pd.DataFrame({"age": range(60, 111), "mx": 0.01 * 1.09 ** np.arange(51)})
    health = pd.DataFrame({"age": [60, 75], "utility": [0.8, 0.6], "sd": [0.2, 0.3], "n": [50, 30]})
    years = read_life_table(rates)["Lx"] / 1e5 / 1.035 ** np.arange(51)
    young, old = years[:15].sum(), years[15:].sum()
    se = math.sqrt(young**2 * 0.04 / 50 + old**2 * 0.09 / 30)
    result = health_expectancy(rates, health, discount=0.035).iloc[0]
    assert [result["he"], result["se"]] == pytest.approx([0.8 * young + 0.6 * old, se], abs=1e-4)
    assert result["le"] == pytest.approx(read_life_table(rates)["ex"][0])


@settings(max_examples=25)
@given(
    words=st.sampled_from([("0", "1"), ("No", "Yes"), ("FALSE", "TRUE"), ("n", "y")]),
    form=st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", ".")]),
    scale=st.sampled_from([1, 0.001, 1234.5]),
    is_reversed=st.booleans(),
    seed=st.integers(0, 99),
)
def test_every_spelling_of_a_survey_gives_the_same_health(
    tmp_path_factory, words, form, scale, is_reversed, seed
):
    answers = np.array(words)[PEOPLE["healthy"].to_numpy() ^ int(is_reversed)]
    people = PEOPLE.assign(healthy=answers, weight=scale * PEOPLE["weight"], note="x")
    people = people.rename(columns={"healthy": "Disability" if is_reversed else "Good health"})
    path = tmp_path_factory.getbasetemp() / "survey.csv"
    people = people.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)
    people.to_csv(path, sep=form[0], decimal=form[1], index=False)
    ours, clean = (t.set_index(["sex", "age"]).sort_index() for t in (read_health(path), CLEAN))
    pd.testing.assert_frame_equal(ours, clean)


def test_a_surveys_bands_give_what_its_respondents_give():
    pd.testing.assert_frame_equal(health_expectancy(RATES, CLEAN), health_expectancy(RATES, PEOPLE))


def test_numbered_sexes_and_answers_are_never_guessed():
    coded = PEOPLE.assign(sex=1 + (PEOPLE["sex"] == "female"), healthy=2 - PEOPLE["healthy"])
    answers = {"healthy": {1: "yes", 2: "no"}}
    with pytest.raises(InputError, match=r"healthy is '2'.*--codes healthy:"):
        read_health(coded, codes=SEXES)
    with pytest.raises(InputError, match=r"sex is '[12]'.*--codes sex:"):
        read_health(coded, codes=answers)
    assert read_health(coded, codes=SEXES | answers).equals(CLEAN)


@pytest.mark.parametrize(
    ("column", "cell", "said"),
    [
        ("healthy", "", "with no answer"),
        ("healthy", 9, r"with no answer \(9\)"),
        ("healthy", -8, r"with no answer \(-8\)"),
        ("healthy", "Don't know", "with no answer"),
        ("age", 999, "with no age"),
        ("age", -1, "with no age"),
        ("weight", 0, "with no weight"),
        ("sex", "Prefer not to say", "not given as male or female"),
        ("region", -9, "with no region"),
        ("region", "Refused", "with no region"),
    ],
)
def test_people_with_a_missing_value_are_left_out_and_counted(column, cell, said):
    people = PEOPLE.assign(region="North")
    health = read_health(pd.concat([people, people[:7].assign(**{"id": "", column: cell})]))
    assert health.drop(columns="region").equals(CLEAN)
    assert re.search(f"used 600 of 607. Left out: 7 {said}", notes(health))


def test_a_last_row_of_totals_is_no_respondent():
    total = pd.DataFrame([{"id": "Total", "sex": "male", "age": 55, "healthy": 1, "weight": 900}])
    assert read_health(pd.concat([PEOPLE, total])).equals(CLEAN)


def test_usual_groupings_are_stated_and_can_be_changed():
    people = PEOPLE.assign(region=["North", "South"] * 300, smoker=["no", "no", "yes"] * 200)
    health = read_health(people)
    assert list(health)[:3] == ["sex", "region", "age"]
    assert re.search("not used: id, smoker.*split by region.*--by", notes(health))
    assert list(read_health(people, by=["Smoker"]))[:2] == ["smoker", "age"]
    assert read_health(people, by=["sex"]).equals(CLEAN)
    assert read_health(people, by=[]).equals(read_health(PEOPLE.drop(columns="sex")))


UTILITIES = pd.DataFrame({"age": BANDED["age"], "utility": [0.9, 0.8, 0.7]})


@pytest.mark.parametrize(
    ("table", "message", "remedy"),
    [
        (PEOPLE.rename(columns={"id": "n"}), "count of people", {"rows": "respondents"}),
        (pd.concat([UTILITIES] * 2), "a few rows for each age band", {"rows": "respondents"}),
        (PEOPLE.assign(height=170), "body weight", {"columns": {"weight": "weight"}}),
        (PEOPLE.eval("weight = 60 + 9 * weight"), "body weight", {"columns": {"weight": ""}}),
        (PEOPLE.eval("healthy = 2 * healthy - 1"), "never no", {"codes": {"healthy": {-1: "no"}}}),
        (PEOPLE.replace({"age": {20: 99}}), "aged 99", {"codes": {"age": {99: None}}}),
        (PEOPLE.assign(age_group="20+"), "age and age_group", {"columns": {"age": "age"}}),
        (PEOPLE.assign(utility=0.5), "both healthy and", {"columns": {"utility": "utility"}}),
        (
            PEOPLE.eval("age = 1 + (age > 64)"),
            "codes for bands",
            {"codes": {"age": {1: "20-64", 2: "65+"}}},
        ),
    ],
)
def test_a_file_with_two_readings_is_refused_until_told_which(table, message, remedy):
    with pytest.raises(InputError, match=message):
        read_health(table)
    assert read_health(table, **remedy)["respondents"].gt(1).all()


def test_a_guess_from_the_ages_is_stated_and_can_be_overruled():
    health = read_health(UTILITIES)
    assert health["utility"].tolist() == [0.9, 0.8, 0.7]
    assert "is an age band. If not, give --rows respondents" in notes(health)
    people = PEOPLE[["age", "healthy"]]
    assert "is a person. If not, give --rows bands" in notes(read_health(people))
    with pytest.raises(InputError, match="both are for age 20"):
        read_health(people, rows="bands")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.concat([BANDED, BANDED[:1]]).drop(columns="n"), "both are for age 20"),
        (BANDED.assign(age=["20-44", "45-64", "65-74"]), "last band must be open"),
        (BANDED.assign(age=["20-44", "50-64", "65+"]), "45-49 are missing"),
        (BANDED.assign(n=[200, 0, 200]), "age 45 has no respondents"),
        (BANDED.rename(columns={"n": "N (thousands)"}), "weighted total"),
        (BANDED.rename(columns={"healthy": "disabled %"}), "no value is above 1"),
        (PEOPLE.assign(healthy=PEOPLE["healthy"].mask(PEOPLE.index == 6, 0.5)), "row 7.*'0.5'"),
    ],
)
def test_health_that_cannot_be_right_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        read_health(table)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Healthy (%)", [90, 75, 50]),
        ("Healthy (%)", [0.9, 0.75, 0.5]),  # as a spreadsheet stores cells that show 90%
        ("healthy", ["90%", "75 %", "50%"]),
        ("% disabled", [10, 25, 50]),
    ],
)
def test_percentages_are_read_and_stated(heading, cells):
    health = read_health(BANDED.drop(columns="healthy").assign(**{heading: cells}))
    assert health["healthy"].tolist() == pytest.approx([0.9, 0.75, 0.5])
    assert "percent" in notes(health)


def test_people_who_are_there_twice_are_remarked_on():
    assert "repeat an id within a group: 9" in notes(read_health(pd.concat([PEOPLE, PEOPLE[:9]])))
    assert "repeat an id" not in notes(CLEAN)


def test_a_grouping_of_one_file_only_shares_the_other_and_says_so():
    result = health_expectancy(RATES, PEOPLE)
    assert result.groupby("age")["le"].nunique().eq(1).all()
    assert "death rates are not split by sex" in notes(result)
    by_sex = pd.concat([RATES.assign(sex="F"), RATES.assign(sex="M", mx=2 * RATES["mx"])])
    assert "health data are not split by sex" in notes(health_expectancy(by_sex, BANDED))


def test_groups_are_paired_by_name_and_not_by_order():
    rates = pd.concat([RATES.assign(area="Leeds"), RATES.assign(area="York", mx=0.1)])
    health = pd.concat([BANDED.assign(Area="YORK ", healthy=0.2), BANDED.assign(Area="leeds")])
    he = health_expectancy(rates, health).query("age == 20").set_index("area")["he"]
    assert he["Leeds"] == health_expectancy(RATES, BANDED)["he"][0]
    assert he["York"] == pytest.approx(0.2 / 0.1, abs=0.2)
    assert "no results, for: York" in notes(health_expectancy(rates, health[3:]))
    with pytest.raises(InputError, match=r"YORK: .*has this group"):
        health_expectancy(rates[:3], health)


def test_places_under_different_headings_are_not_crossed():
    rates = pd.concat([RATES.assign(area_name="Leeds"), RATES.assign(area_name="York")])
    with pytest.raises(InputError, match=r"by area_name and .* by region"):
        health_expectancy(rates, PEOPLE.assign(region=["E1", "E2"] * 300))
    assert len(health_expectancy(rates, PEOPLE.assign(region=["E1", "E2"] * 300), by=[])) == 6


def test_a_band_that_starts_far_below_the_youngest_respondent_is_remarked_on():
    assert "band from 0 has nobody" in notes(read_health(PEOPLE, bands=[0, 65]))
    assert "has nobody" not in notes(read_health(PEOPLE, bands=[20, 65]))


def test_300_areas_are_one_call_and_the_bad_one_is_named():
    names = pd.DataFrame({"area": [f"Area {n}" for n in range(300)]})
    rates, health = names.merge(RATES, how="cross"), names.merge(BANDED, how="cross")
    health["healthy"] = health["healthy"].astype(object).mask(health.index == 3 * 123, "[c]")
    result = health_expectancy(rates, health, skip_bad_groups=True)
    assert set(names["area"]) - set(result["area"]) == {"Area 123"}
    assert re.search(r"Left out the group Area 123.*row 370.*\[c\]", notes(result))


def test_the_mortality_file_takes_its_own_codes_and_the_advice_says_how():
    rates = pd.concat([RATES.assign(sex=1), RATES.assign(sex=2)])
    with pytest.raises(InputError, match=r"--codes mortality\.sex:1=male"):
        health_expectancy(rates, PEOPLE, codes=SEXES)
    result = health_expectancy(rates, PEOPLE, codes={"mortality.sex": SEXES["sex"]})
    assert sorted(result["he"]) == pytest.approx(
        sorted(health_expectancy(RATES, PEOPLE)["he"]), 1e-3
    )


def test_one_workbook_serves_as_both_files(tmp_path):
    path = tmp_path / "all.xlsx"
    with pd.ExcelWriter(path) as writer:
        for name, frame in {"A": RATES, "B": RATES.eval("mx = 0.1"), "Survey": PEOPLE}.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    result = health_expectancy(path, path, sheets=["mortality.A"])
    assert result.equals(health_expectancy(RATES, PEOPLE))


def test_scored_answers_are_a_health_file():
    people = PEOPLE[["age", "weight"]].assign(state=np.where(PEOPLE["healthy"], 11111, 11121))
    utility = read_health(read_eq5d(people, "GBR"), bands=[20])["utility"][0]
    share = np.average(PEOPLE["healthy"], weights=PEOPLE["weight"])
    assert utility == pytest.approx(share + 0.796 * (1 - share))
