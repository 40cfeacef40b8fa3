"""Scoring, and the readers of value sets and surveys."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import hale
from hale import InputError
from hale.datasets import eq5d_sets as eq5d
from hale.datasets.surveys import read_respondents
from hale.datasets.un import country_names, un_death_rates
from hale.publishing.page.published_tables import published
from hale.quality.eq5d import DIMENSIONS, LEVEL_TERMS, STATES, state_values

SURVEY = """country,sex,age,education,mo,sc,ua,pd,ad
GBR,female,67,2,2,1,2,3,2
JPN,male,34,3,1,1,1,1,1
GBR,male,99,1,3,3,3,3,3
"""


@pytest.fixture
def file(tmp_path):
    def write(content):
        path = tmp_path / "mine.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.mark.parametrize("name", eq5d.VALUE_SETS)
def test_all_243_states_agree_with_other_software(outside, name):
    known = pd.read_csv(outside / "eq5d" / "eq5d3l_243.csv")
    assert len(known) == 243
    assert_allclose(hale.eq5d_index(known, hale.value_set(name)), known[name], rtol=0, atol=1e-9)


def test_the_minima_are_the_printed_ones():
    for name, minimum in published("heijink-2011-table-1").to_numpy():
        assert state_values(hale.value_set(name)).min() == minimum


def test_the_us_formula_by_hand():
    levels = 0.146 + 0.175 + 0.140 + 0.537 + 0.450
    expected = 1 - levels + 4 * 0.140 - 2**2 * 0.011 + 0.122 + 0.015
    assert state_values(hale.value_set("usa"))["22233"] == pytest.approx(expected)


@given(st.lists(st.floats(0, 0.3), min_size=10, max_size=10), st.sampled_from(list(STATES.index)))
def test_without_extra_terms_a_state_loses_the_sum_of_its_levels(decrements, state):
    value_set = pd.Series(decrements, LEVEL_TERMS)
    lost = sum(value_set.get(d.upper() + n, 0) for d, n in zip(DIMENSIONS, state, strict=True))
    assert hale.eq5d_index(STATES, value_set)[state] == pytest.approx(1 - lost, abs=1e-11)


@pytest.mark.parametrize(
    ("answers", "value_set", "message"),
    [
        (STATES.replace(3, 5), {"N2": 0.1}, "ad is 5 in row 11113.*EQ-5D-5L"),
        (STATES - 1, {"N2": 0.1}, "mo is 0 in row 11111"),
        (STATES.assign(sc="some"), {"N2": 0.1}, "sc is some"),
        (STATES.drop(columns="ua"), {"N2": 0.1}, "columns mo, sc, ua"),
        (STATES, {"MO4": 0.1}, "term 'MO4'"),
        (STATES, {"MO2": np.nan}, "no number for MO2"),
        (STATES, {"MO2": -0.1}, "more than full health"),
    ],
)
def test_scoring_refuses_what_cannot_be_right(answers, value_set, message):
    with pytest.raises(InputError, match=message):
        hale.eq5d_index(answers, pd.Series(value_set))


@pytest.mark.parametrize(
    "content",
    [
        "term,decrement\nN2,0.081\nI2square,0.011\n",
        "Our tariff\nDecrement;Term;Note\n0,081;n2;\n0,011;I2 square;x\nSource: our study\n",
    ],
)
def test_a_value_set_from_a_file(file, content):
    assert hale.value_set(file(content)).to_dict() == {"N2": 0.081, "I2square": 0.011}
    sets, name, notes = eq5d.with_value_set(str(file(content)), ["GBR"])
    assert list(sets) == ["GBR", name]
    assert "no MO2, MO3" in notes[1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("MO2,0.1\nmo2,0.2", "line 3: MO2 is there twice"),
        ("Constant,0.1", "line 2.*is N2"),
        ("=1+1,0.1", "line 2: term is '=1"),
        ("MO2,", "line 2: decrement is empty"),
        ("MO2,-0.069", "positive number"),
        ("MO2,69", "worth -68"),
    ],
)
def test_a_bad_value_set_is_refused(file, rows, message):
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        hale.value_set(file(f"term,decrement\n{rows}\n"))


def test_missing_answers_give_no_score(file):
    content = "id,MO,SC,UA,PD,AD\n1,1,1,1,1,1\n2,2,1,9,2,1\n3,1,,1,1,2\n4,3,3,3,3,3\n"
    scores = hale.read_eq5d(file(content), "GBR")["index"]
    assert_allclose(scores, [1, np.nan, np.nan, -0.594])


def test_five_level_answers_are_recognised(file):
    with pytest.raises(InputError, match=r"line 3: pd in state 12341.*EQ-5D-5L"):
        hale.read_eq5d(file("id,state\n1,11111\n2,12341\n3,21155\n"), "GBR")


@pytest.mark.parametrize(
    "content",
    [
        SURVEY.encode("utf-16"),
        SURVEY.replace("67", "6.7E+01"),
        "Wave 1\n\n" + SURVEY.replace(",", ";").replace("\n", "\r\n"),
        SURVEY.replace("67,2,2", "67.6,2.0,2.0").replace("GBR", "United Kingdom"),
        "Country,Gender,Age,Education,Mobility,Self-care,Usual activities,Pain/discomfort,Anxiety\n"
        "uk,F,67,Secondary,2,1,2,3,2\nJapan,M,34,high,1,1,1,1,1\ngbr,M,99,low,3,3,3,3,3\n",
        "country,sex,age,education,state\nGBR,female,67,2,21232\nJPN,male,34,3,11111.0\n"
        'GBR,male,99+,1,"33,333"\n',
    ],
)
def test_a_survey_as_people_save_it_reads_like_the_clean_one(file, content):
    assert read_respondents(file(content), []).people.to_numpy().tolist() == [
        [2, 1, 2, 3, 2, 67, "female", "GBR", 2],
        [1, 1, 1, 1, 1, 34, "male", "JPN", 3],
        [3, 3, 3, 3, 3, 99, "male", "GBR", 1],
    ]


def test_everyone_left_out_is_counted_once(file):
    more = ["GBR,male,,,1,9,1,1,1", "GBR,male,NA,1,1,1,1,1,1", "GBR,,40,1,1,1,1,1,1"]
    more += [",male,40,1,1,1,1,1,1", "GBR,male,40,9,1,1,1,1,1", "GBR,male,19,1,1,1,1,1,1"]
    content = SURVEY.replace("ad\n", "ad,weight\n") + "\n".join(more)
    used, left_out, _, unused, _ = read_respondents(
        file(content), ["GBR"], columns={"weight": ""}
    ).notes
    assert "2 of the 9" in used
    assert left_out == (
        "Left out: 1 from other countries, 1 with a missing answer, 1 with no age, 1 with no sex, "
        "1 with no country, 1 with no education, 1 under 20."
    )
    assert "weight" in unused


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("country", "place", "no column called country.*-p countries"),
        (",ad", ",x", "no column is called ad"),
        ("female", "2", "line 2.*number the sexes"),
        ("JPN", "Japn", "line 3.*Did you mean JPN"),
        ("JPN", "<b>", "line 3.*ISO alpha-3"),
        ("67", "65-74", "line 2.*five-year groups"),
        ("67", "999", "line 2: age is '999'"),
        ("67,2", "67,6", "line 2: education is '6'"),
        ("3,1,1,1", "3,0,1,1", "line 3: mo is '0'"),
        ("34,3", "34,", "no usable respondent from JPN.*1 with no education"),
    ],
)
def test_a_bad_survey_is_refused_by_name_and_place(file, old, new, message):
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        read_respondents(file(SURVEY.replace(old, new)), [])


def test_the_bundled_death_rates_are_the_uns(outside):
    known = pd.read_csv(outside / "wpp" / "mx_2000.csv", index_col="age")
    assert len(known) == 660
    for key, rows in known.groupby(["country", "year", "sex"]):
        assert_allclose(un_death_rates(*key)[rows.index], rows["mx"], rtol=1e-6)


def test_every_country_has_death_rates_and_no_other_does():
    assert len(country_names()) == 187
    assert all((un_death_rates(code, 2020, "male") >= 0).all() for code in country_names())
    with pytest.raises(InputError, match="country is 'XXX'"):
        un_death_rates("XXX", 2000, "male")
