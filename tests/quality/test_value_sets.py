"""Every bundled value set and the crosswalk against other software, and the format they share."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import hale
from hale import InputError, datasets, quality
from hale.datasets.locations import data_file
from hale.quality.eq5d import DIMENSIONS, state_values
from hale.quality.terms import all_states, level_terms

FIVE = pd.Series(0.1, level_terms(2, 3, 4, 5))


def values(instrument, code):
    """A set under the names of the known answers, whose US coefficients are unrounded."""
    if instrument.startswith("crosswalk") or instrument == "3L":
        code = "USA_UNROUNDED" if code == "USA" else code
    if instrument.startswith("crosswalk"):
        return state_values(hale.value_set(code, "5L", crosswalk=True))
    return state_values(hale.value_set(code, instrument))


@pytest.fixture(scope="module")
def listed():
    return datasets.list_value_sets()


def test_every_known_score_and_sum_is_met(outside):
    sums = pd.read_csv(outside / "eq5d-sets" / "known_sums.csv")
    scores = pd.read_csv(outside / "eq5d-sets" / "known_scores.csv", dtype={"state": str})
    scores = scores.set_index(["instrument", "value_set", "state"])["value"].sort_index()
    assert (len(sums), len(scores)) == (120, 7200)
    for row in sums.itertuples():
        ours, known = values(row.instrument, row.value_set), scores[row.instrument, row.value_set]
        assert_allclose(ours[known.index], known, 0, row.tolerance + 1e-12, err_msg=str(row))
        if row.instrument != "crosswalk":  # those tables are rounded
            weighted = (ours * np.arange(1, len(ours) + 1)).mean()
            assert_allclose([ours.sum(), weighted], [row.sum, row.weighted_sum], 0, 1e-4, str(row))


@pytest.mark.parametrize(
    ("instrument", "code", "state", "value"),
    [
        ("5L", "GBR", "55555", -0.567),
        ("5L", "ENG", "55555", -0.285),
        ("5L", "CAN", "11111", 0.9489),
        ("5L", "CAN", "55555", -0.1482),
        ("5L", "MAR", "55555", -1.491),
        ("3L", "AUS", "12133", 0.154),
        ("3L", "SWE", "11111", 0.9694),
        ("3L", "LKA", "11331", 0.207),
        ("3L", "USA", "33333", -0.109071),
        ("Y3L", "IDN", "33333", -0.086104),
        ("Y3L", "CHN", "33332", 0.18),
        ("crosswalk", "GBR", "55555", -0.594),
        ("crosswalk", "GBR", "11121", 0.836569),
    ],
)
def test_some_answers_of_the_r_packages(instrument, code, state, value):
    assert values(instrument, code)[state] == pytest.approx(value, abs=1e-6)


def test_the_list_has_every_file_with_its_study(listed):
    assert listed["instrument"].value_counts().to_dict() == {"5L": 49, "3L": 35, "Y3L": 13}
    folder = data_file("inputs/eq5d/value-sets")
    files = {(p.parent.name.replace(folder.name, "3L"), p.stem) for p in folder.rglob("*.csv")}
    named = set(zip(listed["instrument"], listed["value_set"], strict=True))
    assert files ^ named == {("3L", "USA_UNROUNDED")}
    assert listed["study"].str.fullmatch(r"\D+ (19|20)\d\d").all()
    assert listed.query("doi == ''")["value_set"].tolist() == ["CHN_2018", "ECU"]
    assert (listed["lowest"] < -1).sum() == 6
    assert listed.query("full_health < 1")["value_set"].tolist() == ["SWE", "CAN", "SWE_2020"]


def test_an_entry_says_where_the_packages_disagree(outside, listed):
    pairs = pd.read_csv(outside / "eq5d-sets" / "peer_comparison.csv").query("verdict == 'differs'")
    notes = listed.set_index(["instrument", "value_set"])["note"]
    assert len(pairs) > 20
    for instrument, code in pairs[["instrument", "value_set"]].replace("crosswalk", "3L").values:
        assert "eq5d" in notes[instrument, code].lower(), (instrument, code)


def test_the_crosswalk_keeps_the_states_that_both_questionnaires_describe():
    for code in ("AUS", "SVN", "USA"):  # with single states, a power, and counts
        three = state_values(hale.value_set(code))
        five = state_values(hale.value_set(code, "5L", crosswalk=True))
        assert_allclose(five[three.index.str.translate(str.maketrans("23", "35"))], three)


@given(st.sampled_from(list(all_states(3).index)), st.sampled_from(["AUS", "SVN", "ARG", "SWE"]))
def test_the_working_adds_up_to_the_value(state, code):
    own = hale.value_set(code)
    lost = quality.decrements(state, own)["loss"].sum()
    assert 1 - lost == pytest.approx(state_values(own)[state])


@given(st.lists(st.floats(0, 0.2), min_size=20, max_size=20), st.floats(0.5, 2), st.data())
def test_a_state_loses_the_sum_of_its_levels_raised_to_the_power(decrements, power, data):
    own = pd.Series([*decrements, power], [*FIVE.index, "power"])
    answers = {name: data.draw(st.integers(1, 5)) for name in DIMENSIONS}
    lost = sum(own.get(f"{name.upper()}{level}", 0) for name, level in answers.items())
    score = hale.eq5d_index(pd.DataFrame([answers]), own).item()
    assert score == pytest.approx(1 - lost**power, abs=1e-6)


def test_a_users_file_is_read_as_a_bundled_one_is(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("Term;Decrement\nmo2;0,2\nMO2 UA2;0,1\nPower;2\n33333;1,5\n")
    own = state_values(hale.value_set(path, "Y3L"))
    assert own[["21111", "21211", "33333"]].tolist() == [0.96, 0.91, -0.5]
    walked = hale.value_set(path, "5L", crosswalk=True)
    walked.to_csv(path)
    assert_allclose(hale.value_set(path, "5L"), walked)
    with pytest.raises(InputError, match=r"mine.csv has terms for five levels"):
        hale.value_set(path)
    with pytest.raises(InputError, match=r"GBR.csv has no terms for levels 4 and 5.*crosswalk"):
        hale.value_set(data_file("inputs/eq5d/value-sets/GBR.csv"), "5L")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["ENG"], "a set only for the EQ-5D-5L"),
        (["UK", "5L"], r"Did you mean GBR \(Rowen et al. 2026\)"),
        (["CHN"], "CHN_2014 .* or CHN_2018"),
        (["Sweden", "5L"], "SWE_2020 .* or SWE_2022"),
        (["NLD_2006", "5L"], r"Did you mean NLD \(Versteegh"),
        (["GBR", "Y3L"], "only for the EQ-5D-3L and the EQ-5D-5L. Choose from: AUS"),
        (["GBR", "Y5L"], "instrument is 'Y5L'"),
    ],
)
def test_a_set_that_is_not_there_is_never_swapped_for_another(arguments, message):
    with pytest.raises(InputError, match=message):
        hale.value_set(*arguments)


@pytest.mark.parametrize(
    ("own", "message"),
    [
        (FIVE.drop("AD5"), "of five levels, but no AD5"),
        (pd.concat([FIVE, pd.Series({"N3": 0.1})]), "mixes N3"),
        (pd.Series({"MO2": 0.1, "power": 0}), "power of 0"),
        (pd.Series({"MO2": -0.1, "power": 0.5}), "more than full health"),
        (pd.Series({"MO2": 1e308, "MO3": 1e308, "N2": 1e308}), "would be worth -inf"),
    ],
)
def test_a_set_that_cannot_be_right_is_refused(own, message):
    with pytest.raises(InputError, match=message):
        state_values(own)


def test_sets_for_different_questionnaires_are_not_mixed():
    for other in ("5L", "Y3L"):
        with pytest.raises(InputError, match="a for the EQ-5D-3L and b for the"):
            quality.states({"a": hale.value_set("DEU"), "b": hale.value_set("DEU", other)})
    walked = quality.states(datasets.value_sets(["GBR", "JPN"], instrument="5L", crosswalk=True))
    assert len(walked) == 2 * 3125
    assert walked.attrs == {"instrument": "5L", "value_set": "GBR, JPN", "method": "crosswalk"}
