"""QALY shortfalls and the norms behind them, against other people's answers and identities."""

import re

import numpy as np
import pandas as pd
import pytest

import hale
from hale import InputError, eq5d_index, life_table, sullivan, value_set
from hale.core.bands import regroup
from hale.core.life_table import SEXES
from hale.core.survey import band_means
from hale.datasets import eq5d_sets as eq5d
from hale.datasets import norm_tables as norms
from hale.datasets.countries import find_country
from hale.datasets.locations import ROOT
from hale.datasets.un import country_names, un_death_rates
from hale.publishing.chapters.norm_words import basis, cautions, describe, severity
from hale.quality import severity_weight
from hale.quality.patients import (
    Patients,
    raised,
    shortfall,
    single_years,
)

SIX = ["DEU", "DNK", "ESP", "GBR", "NLD", "USA"]
BRITISH = norms.published("GBR").from_birth


def close(actual, expected, within=1e-9):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=within)


def un_tables(country, year):
    return {
        sex: single_years(life_table(un_death_rates(country, year, sex), sex=sex)) for sex in SEXES
    }


def england(outside, case):
    """The shortfall calculator's tables, scores and answers, under one of its sets of norms."""
    inputs, expected = (
        pd.read_csv(outside / "eq5d" / f"shortfall_{name}.csv").loc[lambda f: f["case"] == case]
        for name in ("inputs", "expected")
    )
    lx, dx, scores = (
        inputs.pivot(index="age", columns="sex", values=c) for c in ("lx", "dx", "hrqol")
    )
    lx.loc[101], scores.loc[101] = lx.loc[100] - dx.loc[100], 0  # nothing counts after age 100
    tables = {sex: life_table(lx=lx[sex], ax="midpoint", open_mx=1) for sex in lx}
    return tables, scores, expected.set_index(["discount_rate", "age", "sex"])["qale"].sort_index()


@pytest.mark.parametrize("case", ["mvh", "co", "cw"])
@pytest.mark.parametrize("discount", [0, 0.015, 0.035])
def test_the_english_calculator_for_any_mix_of_the_sexes(outside, case, discount):
    tables, scores, expected = england(outside, case)
    for age, women in [(0, 1), (17, 0), (45, 0.3), (62, 0.5), (88, 0.9)]:
        theirs = expected[discount, age] @ pd.Series({"female": women, "male": 1 - women})
        result = shortfall(tables, scores, Patients(age, women, qalys=2), discount)
        close(result, [theirs, 2, theirs - 2, 1 - 2 / theirs], 0.005)


@pytest.mark.parametrize("discount", [0, 0.035])
def test_five_year_bands_split_again_give_the_single_year_answers(outside, discount):
    tables, scores, expected = england(outside, "mvh")
    starts = [0, 1, *range(5, 101, 5), 101]
    for sex, table in tables.items():
        bands = table.loc[starts].assign(Lx=regroup(table["Lx"], starts))
        he = sullivan(single_years(bands), utility=scores[sex], discount=discount)["he"]
        close(he.loc[:99], expected[discount].xs(sex, level="sex"), 0.02)


def test_the_stated_distance_of_our_uk_from_the_english_calculator(outside):
    page = (ROOT / "book" / "norms.md").read_text("utf-8")
    tables = un_tables("GBR", 2020)
    ours = {
        age: shortfall(tables, BRITISH, Patients(age, 0.5), 0.035)["qale"]
        for age in (0, 20, 40, 60, 80)
    }
    for case in ("mvh", "co"):
        theirs = england(outside, case)[2]
        gaps = [f"{qale - theirs[0.035, age].mean():+.2f}" for age, qale in ours.items()]
        assert " | ".join(gaps).replace("-", "−") in page


@pytest.mark.parametrize(
    ("absolute", "proportional", "weight"),
    [
        (11.99, 0.849, 1),
        (12, 0.1, 1.2),
        (1, 0.85, 1.2),
        (17.99, 0.949, 1.2),
        (18, 0.86, 1.7),
        (13, 0.95, 1.7),
        (16.06 - 4.06, 0.5, 1.2),  # a hair below 12 in binary
        (-3, -0.2, 1),
    ],
)
def test_the_higher_of_nices_two_weights_applies(absolute, proportional, weight):
    assert severity_weight(absolute, proportional) == weight


def test_a_weight_is_given_only_at_nices_rate_and_with_its_doubt():
    rows = pd.DataFrame({"absolute": [11.5, 12.5], "proportional": 0.6})
    assert "weight of 1.2. So would every row" in severity(rows.loc[1], rows.loc[[1]], 0.035)
    assert re.search(r"weight of 1\. But .* from 1 to 1\.2", severity(rows.loc[0], rows, 0.035))
    assert "weight" not in severity(rows.loc[1], rows, 0.03)


def test_raised_death_rates_and_lowered_scores_as_in_briggs(outside):
    inputs = pd.read_csv(outside / "eq5d" / "briggs_inputs.csv", index_col="age")
    expected = pd.read_csv(outside / "eq5d" / "briggs_expected.csv", index_col="age")
    tables = [life_table(qx=inputs[f"qx_{sex}"], open_mx=2) for sex in SEXES]
    assert len(expected) == 30
    for (ratio, quality, rate), rows in expected.groupby(["smr", "qcm", "discount_rate"]):
        men, women = (raised(table, ratio)["lx"] for table in tables)
        pooled = (men**2 + women**2) / (men + women)  # the workbook's own rule
        table = life_table(lx=pooled, ax="midpoint", open_mx=2)
        he = sullivan(table, utility=quality * inputs["hrqol"], discount=rate)["he"]
        close(he[rows.index], rows["dqaly"], 1e-6)


def test_constant_rates_have_a_closed_form():
    tables = dict.fromkeys(SEXES, life_table(pd.Series({70: 0.05})))
    scores = pd.DataFrame({"male": [0.6], "female": [1.0]}, index=[0])
    result = shortfall(tables, scores, Patients(70, 0.25, 4, 0.5), 0)
    close(result, [14, 14 / 8, 14 * 7 / 8, 7 / 8])


@pytest.mark.parametrize("age", [0, 3, 62, 99])
def test_patients_like_everyone_lack_nothing(age):
    tables = un_tables("NGA", 2000)
    close(shortfall(tables, BRITISH, Patients(age, 0.4), 0.035)["absolute"], 0)
    close(shortfall(tables, BRITISH, Patients(age, 0.4, 1, 0.7), 0.035)["proportional"], 0.3)


def test_every_country_computes_and_keeps_its_life_expectancy():
    assert len(country_names()) == 187
    choices = [norms.choose("KEN", whose, values, 0) for whose in SIX for values in eq5d.VALUE_SETS]
    for position, (code, name) in enumerate(country_names().items()):
        assert find_country(name) == find_country(code.lower()) == code
        # The countries take the other settings in turn, which keeps the test quick.
        year, age = (2000, 2010, 2020)[position % 3], (0, 37, 99, 62)[position % 4]
        rate, scores = (0, 0.015, 0.035, 0.06, 0.2)[position % 5], choices[position % len(choices)]
        tables = {}
        for sex in SEXES:
            abridged = life_table(un_death_rates(code, year, sex), sex=sex)
            tables[sex] = single_years(abridged)
            close(tables[sex]["ex"][abridged.index], abridged["ex"], 1e-6)
        result = shortfall(tables, scores.from_birth, Patients(age, 0.5, 15, 0.7), rate)
        life = np.mean([table["ex"][age] for table in tables.values()])
        assert 0 < result["patients"] < 0.7 * result["qale"] < 0.7 * life, code


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("Germny", r"Did you mean Germany \(DEU\)\?"),
        ("Korea", r"South Korea \(KOR\) or North Korea \(PRK\)"),
        ("ivory coast", r"\(CIV\)"),
        ("Cote d'Ivoire", r"\(CIV\)"),
        ("Syria", r"\(SYR\)"),
        ("England", r"here\. The UN has only the whole United Kingdom \(GBR\)"),
        ("DR Congo", r"\(COD\) or Congo \(COG\)"),
        ("", "here. Give an English name or an ISO"),
        ("XQZ", "here. Give an English name or an ISO"),
    ],
)
def test_a_misspelt_country_gets_a_hint(text, hint):
    try:
        code = find_country(text)
    except InputError as error:
        assert pd.Series([str(error)]).str.contains(hint)[0]
    else:
        assert code in hint  # a spelling that the reader of names accepts


def test_borrowing_and_rescaling_are_said_when_and_only_when_they_happen():
    def said(country, whose="auto", values="auto"):
        chosen = norms.choose(country, whose, values, 60)
        text = " ".join(cautions(chosen, country, 2010, 60))
        assert ("simulated" in text) == ("simulated" in describe(chosen)) == chosen.is_rescaled
        assert ("borrowed" in basis(chosen, country)) == ("borrowed" in text)
        assert ("same scores" in text) == (chosen.country != "GBR")
        assert "last band starts at 75" in text
        assert ("give value_set as JPN" in text) == (country == "JPN" != values)
        return chosen.country, chosen.value_set, "borrowed" in text, chosen.is_rescaled

    assert said("DNK") == said("DNK", "DNK", "DNK") == ("DNK", "DNK", False, False)
    assert said("KEN") == said("JPN") == ("GBR", "GBR", True, False)
    assert said("DNK", "USA") == ("USA", "USA", True, False)
    assert said("DNK", values="USA") == ("DNK", "USA", False, True)
    assert said("JPN", values="JPN") == ("GBR", "JPN", True, True)


def test_the_bundled_norms_are_the_published_ones(outside):
    theirs = pd.read_csv(outside / "eq5d" / "norms_szende_2014.csv")
    for country, rows in theirs.groupby("country"):
        assert norms.published(country).entry["years"][:4] == rows["survey_years"].iloc[0][:4]
        if country != "GBR":
            close(norms.published(country).scores["male"][rows["age_from"]], rows["hrqol"])
    kind = pd.read_csv(outside / "eq5d" / "norms_uk_kind_1999.csv")
    british = kind.pivot(index="age_from", columns="sex", values="hrqol")
    assert norms.published("GBR").scores.to_dict() == british.to_dict()


def test_a_value_set_with_twice_the_decrements_doubles_the_loss(tmp_path):
    (2 * value_set("DEU")).to_csv(tmp_path / "double.csv")
    chosen = norms.choose("DEU", "auto", str(tmp_path / "double.csv"), 60)
    close(1 - chosen.scores, 2 * (1 - norms.published("DEU").scores))

    (tmp_path / "harsh.csv").write_text("term,decrement\nN2,2.9\n")
    with pytest.raises(InputError, match="no better off than dead"):
        norms.choose("GBR", "auto", str(tmp_path / "harsh.csv"), 60)


def test_rescaling_against_real_respondents_scored_under_both_sets(outside):
    """The figures in book/norms.md."""
    people = pd.read_csv(outside / "eq5d" / "knhanes_2020.csv")
    table, starts = un_tables("KOR", 2020)["female"], norms.published("GBR").scores.index
    true = {
        code: band_means(people["age"], eq5d_index(people, value_set(code)), starts)[["mean"]]
        for code in eq5d.VALUE_SETS
    }

    def qale(scores):
        return sullivan(table, utility=scores["mean"])["he"][20]

    errors = pd.DataFrame(
        [
            qale(norms.under(norms.Norms(true[old], old, old), new).scores) - qale(true[new]),
            qale(true[old]) - qale(true[new]),
        ]
        for old in SIX
        for new in eq5d.VALUE_SETS
        if new != old
    ).abs()
    assert len(errors) == 36
    close([errors.mean(), errors.max()], [[0.20, 0.93], [0.62, 2.30]], 0.005)


def test_every_further_table_of_norms_is_the_published_one(outside):
    theirs = pd.read_csv(outside / "eq5d-sets" / "norms.csv")
    listed = hale.datasets.list_eq5d_norms()
    ours = [(row.country, hale.datasets.eq5d_norms(row.norms)) for row in listed.itertuples()]
    tables = theirs.groupby(["population", "instrument", "value_set"])
    assert len(ours) == tables.ngroups == 49
    for (place, _, values), rows in tables:
        women = rows.query("sex == 'female'") if rows["sex"].nunique() > 1 else rows
        wanted = women.sort_values("age_from")["hrqol"].to_numpy()
        found = [t.query("sex == 'female'")["utility"] for country, t in ours if country == place]
        is_there = any(len(t) == len(wanted) and np.allclose(t, wanted, 0, 1e-4) for t in found)
        assert is_there or (place, values) == ("GBR", "own TTO"), (place, values)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("CAN_5L", {"instrument": "3L"}, "five-level set, but instrument is 3L"),
        ("ENG_2018", {"instrument": "5L", "value_set": "GBR"}, "three-level set, but instrument"),
        ("Kenya", {"instrument": "5L", "otherwise": "GBR"}, "Choose norms from BEL_5L, CAN_5L"),
        ("CAN_5L", {"value_set": "GBR"}, "cannot be turned into scores under another"),
        ("DEU_VAS", {"value_set": "DEU"}, "visual analogue set"),
        ("Canada", {}, "under a three-level set. Choose from CAN_5L"),
    ],
)
def test_scales_that_do_not_match_are_not_mixed(source, options, message):
    with pytest.raises(InputError, match=message):
        hale.datasets.eq5d_norms(source, **options)


def test_a_country_gets_its_own_norms_for_the_instrument():
    def found(country, **options):
        table = hale.datasets.eq5d_norms(country, otherwise="GBR", **options)
        return table.attrs["scale"], table.attrs["value_set"]

    assert found("Romania") == ("3L", "ROU")
    assert found("Romania", instrument="5L", value_set="ROU") == ("5L", "ROU")
    assert found("Canada") == found("ENG_2018", value_set="gbr") == ("3L", "GBR")
    single_years = hale.datasets.eq5d_norms("ENG_2014", value_set="USA")
    assert (single_years["utility"] > hale.datasets.eq5d_norms("ENG_2014")["utility"]).all()
