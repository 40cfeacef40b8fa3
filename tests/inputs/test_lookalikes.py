"""Everyday files that resemble a good one. Each gives its true result or a refusal."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from hale import InputError, health_expectancy, read_eq5d, read_health, read_life_table, sullivan

AGES = [20, 45, 65, 85]
MEN, WOMEN = pd.Series([20, 70, 450, 1800]), pd.Series([10, 40, 300, 1500])  # deaths in 10,000
LONG = pd.concat(
    pd.DataFrame({"sex": sex, "age": AGES, "deaths": deaths, "population": 10_000})
    for sex, deaths in (("male", MEN), ("female", WOMEN))
)
CLEAN = read_life_table(LONG)
RATES = pd.DataFrame({"age": AGES, "mx": MEN / 10_000})
SHARES = [0.9, 0.8, 0.6, 0.4]


def same(found, expected):
    assert list(found["sex"]) == list(expected["sex"])
    assert_allclose(found["ex"], expected["ex"])


@pytest.mark.parametrize(
    "totals",
    [("Deaths", "Population"), ("Total deaths", "Total population"), ("Total deaths", "Pop")],
)
def test_columns_of_totals_do_not_hide_those_of_each_sex(totals):
    wide = pd.DataFrame({"Age": AGES, totals[0]: MEN + WOMEN, totals[1]: 20_000})
    pooled = read_life_table(wide)
    assert "sex" not in pooled
    for sex, deaths in (("men", MEN), ("women", WOMEN)):
        wide = wide.assign(**{f"Deaths {sex}": deaths, f"Population {sex}": 10_000})
    same(read_life_table(wide), CLEAN)
    same(read_life_table(wide, sex="male"), CLEAN[:4])
    assert_allclose(read_life_table(wide, sex="both")["ex"], pooled["ex"])


def test_total_in_a_heading_does_not_overrule_a_column_of_sexes():
    names = {"deaths": "Total deaths", "population": "Total population"}
    same(read_life_table(LONG.rename(columns=names)), CLEAN)


def test_the_sex_may_follow_the_unit():
    columns = {"Deaths per 1,000 men": MEN / 10, "Deaths per 1,000 women": WOMEN / 10}
    same(read_life_table(pd.DataFrame({"Age": AGES} | columns)), CLEAN)


def test_a_column_or_sheets_of_sexes_are_the_sex_under_any_name(tmp_path):
    renamed = LONG.rename(columns={"sex": "Sex name"})
    same(read_life_table(renamed), CLEAN)
    assert "sex" not in read_life_table(renamed, columns={"sex": ""})
    with pd.ExcelWriter(tmp_path / "rates.xlsx") as book:
        for sex, rows in LONG.groupby("sex", sort=False):
            rows.drop(columns="sex").to_excel(book, sheet_name=sex[0].upper(), index=False)
    same(read_life_table(tmp_path / "rates.xlsx", sex="male"), CLEAN[:4])


@pytest.mark.parametrize("name", ["agecat", "X"])
def test_numbered_bands_are_not_ages(name):
    health = pd.DataFrame({name: [1, 2, 3, 4], "healthy": SHARES})
    with pytest.raises(InputError, match="codes for bands, or row numbers"):
        read_health(health)
    with pytest.raises(InputError, match="codes for bands, or row numbers"):
        read_life_table(RATES.assign(age=[1, 2, 3, 4]))
    coded = read_health(health, codes={"age": dict(enumerate(AGES, 1))})
    assert list(coded["age"]) == AGES


def test_row_numbers_are_not_ages_in_the_library():
    table = read_life_table(RATES).set_index("age")
    health = read_health(pd.DataFrame({"age": AGES, "healthy": SHARES}))
    with pytest.raises(InputError, match=r"healthy is indexed by row numbers.*set_index"):
        sullivan(table, health["healthy"])


def test_respondents_in_eighteen_numbered_bands_are_refused():
    people = pd.DataFrame({"age": [*range(1, 19)] * 20, "healthy": "yes"})
    with pytest.raises(InputError, match="look like codes"):
        read_health(people)


def test_a_frequency_table_is_not_a_list_of_people():
    counts = pd.DataFrame({"age": AGES * 2, "healthy": ["yes"] * 4 + ["no"] * 4, "Freq": 50})
    with pytest.raises(InputError, match="Freq looks like a count of people"):
        read_health(counts)


def test_a_column_of_last_ages_shows_where_a_table_stops():
    bounded = RATES.rename(columns={"age": "age_from"})
    for last in ("", "+", 120, 999):
        whole = read_life_table(bounded.assign(age_to=[44, 64, 84, last]))
        assert_allclose(whole["ex"], CLEAN["ex"][:4])
    with pytest.raises(InputError, match="--open-mx"):
        read_life_table(bounded[:3].assign(age_to=[44, 64, 74]))
    with pytest.raises(InputError, match="ages 60-64 are missing"):
        read_life_table(bounded.assign(age_to=[44, 59, 84, ""]))


def test_a_table_that_seems_cut_off_is_remarked_on():
    cut = read_life_table(pd.DataFrame({"age": [20, 45, 70], "mx": [0.001, 0.008, 0.028]}))
    assert any("that no row is lost" in note for note in cut.attrs["notes"])
    assert not any("is lost" in note for note in CLEAN.attrs["notes"])


def test_none_is_an_answer_that_needs_a_meaning():
    people = pd.DataFrame({"age": 70, "disability": ["None", "None", "Some", "Severe"] * 5})
    codes = {"some": "no", "severe": "yes"}
    with pytest.raises(InputError, match="disabled is 'None'"):
        read_health(people, codes={"disabled": codes})
    assert read_health(people, codes={"disabled": codes | {"none": "no"}})["healthy"][0] == 0.75


def test_scores_beside_another_measure_need_a_choice():
    people = pd.DataFrame({"age": 70, "state": [11111, 11121] * 10, "disability": "yes"})
    scored = read_eq5d(people, "GBR")
    with pytest.raises(InputError, match="both disabled and utility"):
        read_health(scored)
    chosen = read_health(scored, columns={"utility": "index"})
    assert chosen["utility"][0] == pytest.approx((1 + 0.796) / 2)


def test_a_survey_of_working_ages_does_not_speak_for_the_old():
    people = pd.DataFrame({"age": ["20-44", "45-64"] * 20, "healthy": "yes"})
    with pytest.raises(InputError, match=r"last band.*--codes age:45-64=45\+"):
        health_expectancy(RATES, people)
    result = health_expectancy(RATES, people, codes={"age": {"45-64": "45+"}})
    assert_allclose(result["he"], result["le"])


@pytest.mark.parametrize("name", ["Observation", "value", "Percent", "Weighted count"])
@pytest.mark.parametrize("answers", [("yes", "no"), (1, 0)])
def test_a_frequency_table_is_known_by_its_shape(name, answers):
    counts = pd.DataFrame({"age": AGES * 2, "healthy": [a for a in answers for _ in AGES]})
    counts[name] = [90, 80, 60, 40, 10, 20, 40, 60]
    with pytest.raises(InputError, match=f"count of people in {name}"):
        read_health(counts)
    assert set(read_health(counts, rows="respondents")["healthy"]) == {0.5}
    assert_allclose(read_health(counts, columns={"weight": name})["healthy"], SHARES)


def test_counts_of_scores_are_not_a_list_of_people():
    scores = {"utility": [1 - k / 50 for k in range(24)], "Freq": range(100, 4, -4)}
    with pytest.raises(InputError, match="count of people in Freq"):
        read_health(pd.DataFrame({"age": AGES * 6} | scores))
    means = pd.DataFrame({"age": AGES, "utility": SHARES, "count": 100})
    assert_allclose(read_health(means)["utility"], SHARES)


@pytest.mark.parametrize("codes", [[3, 4, 5, 6], [1, 2, 3, 7], [2, 3, 4, 88]])
def test_numbered_bands_need_not_start_at_one_or_be_unbroken(codes):
    with pytest.raises(InputError, match="codes for bands"):
        read_health(pd.DataFrame({"age": codes, "healthy": SHARES}))
    with pytest.raises(InputError, match="codes for bands"):
        read_life_table(RATES.assign(age=codes))


@pytest.mark.parametrize("codes", [[*range(5, 19)], [*range(1, 8), 88]])
def test_nor_need_those_of_respondents(codes):
    with pytest.raises(InputError, match="look like codes"):
        read_health(pd.DataFrame({"age": codes * 20, "healthy": "yes"}))


def test_minus_two_is_no_score():
    people = pd.DataFrame({"age": 70, "utility": [1, 0.8, -0.3, -2] * 5})
    with pytest.raises(InputError, match=r"row 4: utility is -2.*--codes utility:-2="):
        read_health(people)
    assert read_health(people, codes={"utility": {-2: ""}})["utility"][0] == pytest.approx(0.5)


@pytest.mark.parametrize(("column", "code"), [("utility", -1), ("sd", 9), ("respondents", 0.25)])
def test_a_band_cannot_have_these_figures(column, code):
    bands = pd.DataFrame({"age": AGES, "utility": SHARES, "sd": 0.2, "respondents": 100.0})
    bands.loc[2, column] = code
    with pytest.raises(InputError, match=f"row 3: {column} is '?{code}"):
        read_health(bands)


def test_shares_among_percentages_are_caught():
    shares = pd.DataFrame({"year": 2018, "age": AGES, "Healthy (%)": SHARES})
    percentages = shares.assign(**{"year": 2019, "Healthy (%)": [90, 80, 60, 40]})
    with pytest.raises(InputError, match=r"row 1: healthy is '0\.9', which may be a share"):
        read_health(pd.concat([shares, percentages]))
    one = read_health(shares.assign(**{"Healthy (%)": [90, 0.8, 60, 40]}))
    assert any("1% or less at age 45" in note for note in one.attrs["notes"])
    with pytest.raises(InputError, match=r"row 1: disabled is '0\.8'"):
        read_health(pd.DataFrame({"age": AGES, "disabled": ["0.8", "5%", "15%", "40%"]}))
    rare = read_health(pd.DataFrame({"age": AGES, "Disabled (%)": [0.8, 5, 15, 40]}))
    assert_allclose(rare["healthy"], [0.992, 0.95, 0.85, 0.6])


def test_a_percentage_of_all_deaths_is_no_rate():
    spread = pd.DataFrame({"age": AGES, "Deaths (%)": [2, 13, 45, 40], "population": 10_000})
    with pytest.raises(InputError, match=r"the columns Deaths \(%\)"):
        read_life_table(spread)
    rates = pd.DataFrame({"age": AGES, "Deaths (%)": MEN / 100})
    assert_allclose(read_life_table(rates, columns={"mx": "Deaths (%)"})["ex"], CLEAN["ex"][:4])


def test_a_code_among_weights_or_deaths_is_remarked_on():
    people = pd.DataFrame({"age": 70, "healthy": "yes", "weight": [0.5, 1, 1, 2] * 5 + [999]})
    assert any("--codes weight:999=" in note for note in read_health(people).attrs["notes"])
    coded = read_health(people, codes={"weight": {999: ""}})
    assert not any("the median" in note for note in coded.attrs["notes"])
    spiked = read_life_table(LONG[:4].assign(deaths=[20, 9999, 450, 1800], population=100_000))
    assert any("at age 45 is over ten times" in note for note in spiked.attrs["notes"])
    assert not any("ten times" in note for note in CLEAN.attrs["notes"])


@pytest.mark.parametrize("offset", [0, 2, 4])
def test_middles_or_ends_of_bands_are_remarked_on(offset):
    table = pd.DataFrame({"age": range(65 + offset, 95, 5), "mx": 0.1, "healthy": 0.5})
    for read in (read_life_table, read_health):
        assert any("its middle" in note for note in read(table).attrs["notes"]) == bool(offset)


@pytest.mark.parametrize(
    ("title", "heading", "remarked"),
    [("EQ-5D-5L answers\n", "state", True), ("", "eq5d5l_profile", True), ("", "eq5d3l", False)],
)
def test_a_file_that_names_five_levels_is_remarked_on(tmp_path, title, heading, remarked):
    (tmp_path / "answers.csv").write_text(f"{title}id,{heading}\n5L,11121\n2,21231\n")
    scored = read_eq5d(tmp_path / "answers.csv", "GBR", columns={"state": heading})
    assert any("EQ-5D-5L" in note for note in scored.attrs["notes"]) == remarked


def test_a_row_of_questions_below_the_header_is_named_as_one(tmp_path):
    text = "age,healthy\nYour age,Are you well?\n" + "70,yes\n71,no\n" * 10
    (tmp_path / "units.csv").write_text(text)
    with pytest.raises(InputError, match=r"units\.csv, line 2 .* row of units.*Delete it"):
        read_health(tmp_path / "units.csv")


@pytest.mark.parametrize("age", ["", "Refused"])
def test_a_first_respondent_with_no_age_is_no_row_of_units(age):
    people = pd.DataFrame({"age": [age, *[70] * 20], "healthy": "yes"})
    assert read_health(people)["respondents"][0] == 20


@pytest.mark.parametrize(
    "name", ["se", "Std. Error", "95% CI", "ci_low", "Lower limit", "conf.low"]
)
def test_errors_by_band_are_said_to_be_unused(name):
    bands = pd.DataFrame({"age": AGES, "healthy": SHARES, "n": 400, "series": "a"})
    assert not any("standard errors" in note for note in read_health(bands).attrs["notes"])
    notes = read_health(bands.assign(**{name: 0.04})).attrs["notes"]
    assert any(f"({name}) are not used" in note and "se^2" in note for note in notes)


def test_respondents_in_the_numbers_of_a_population_are_doubted():
    def doubted(size):
        bands = read_health(pd.DataFrame({"age": AGES, "healthy": SHARES, "N": size}))
        return any("the intervals are too narrow" in note for note in bands.attrs["notes"])

    assert doubted([900_000, 800_000, 500_000, 40_000])
    assert not doubted(20_000)


def test_a_rate_that_only_centenarians_have_is_doubted_in_the_younger():
    def doubted(ages, rates):
        table = read_life_table(pd.DataFrame({"age": ages, "mx": rates}))
        return any("Check its unit" in note for note in table.attrs["notes"])

    assert doubted(AGES, [0.002, 0.007, 0.045, 9])
    assert not doubted([80, 90, 100, 110], [0.08, 0.2, 0.5, 3])
