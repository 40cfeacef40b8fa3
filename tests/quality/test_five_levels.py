"""Five-level answers, from a file to scores, to QALE and to its bootstrap."""

from io import StringIO

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import hale
from hale import InputError, datasets, quality
from hale.cli.main import main
from hale.datasets.examples import EXAMPLE_MORTALITY
from hale.quality.ceiling_models import tobit, two_part
from hale.quality.eq5d import DIMENSIONS, state_values
from hale.quality.regression import design
from hale.quality.survey import count_survey
from hale.quality.terms import all_states

TABLES = datasets.un_life_tables("GBR", 2020)
THREE = datasets.simulated_eq5d_survey("GBR").drop(columns="country")


@pytest.fixture(scope="module")
def people():
    """Made-up answers: some problems become levels 2 to 4, and extreme ones 4 or 5."""
    levels = THREE[DIMENSIONS].to_numpy()
    random = np.random.default_rng(5)
    five = np.choose(
        levels - 1, [1, *(random.integers(*r, levels.shape) for r in [(2, 5), (4, 6)])]
    )
    changed = THREE.assign(**dict(zip(DIMENSIONS, five.T, strict=True)))
    return hale.read_eq5d_survey(changed, instrument="5L")


def command(capsys, *words):
    status = main(list(map(str, words)))
    out, said = capsys.readouterr()
    return pd.read_csv(StringIO(out)) if status == 0 else None, said


@pytest.mark.parametrize(
    ("flags", "mean"),
    [
        ("--instrument 5L --value-set GBR", 0.710860),
        ("--instrument 5L --value-set ENG", 0.711647),
        ("--instrument 5l --value-set usa", 0.645555),
        ("--crosswalk --value-set GBR", 0.637723),
    ],
)
def test_real_respondents_have_their_known_mean(outside, capsys, flags, mean):
    path = outside / "eq5d-sets" / "respondents_5l.csv"
    assert command(capsys, "eq5d", path, *flags.split())[0]["index"].mean().round(6) == mean


@pytest.mark.parametrize("code", ["MAR", "IRN", "CAN"])
def test_the_score_of_every_state_reaches_sullivans_sum(tmp_path, capsys, code):
    path = tmp_path / "answers.csv"
    pd.DataFrame({"age": 70, "Q7": all_states(5).index}).to_csv(path, index=False)
    flags = ["--instrument", "5L", "--value-set", code, "--column", "state=Q7"]
    scored, said = command(capsys, "eq5d", path, *flags)
    assert f"as EQ-5D-5L, under {code} (" in said
    assert scored.iloc[0, 3:].to_dict() == {
        "instrument": "5L",
        "value_set": code,
        "method": "direct",
    }
    scored.round(3).to_csv(path, index=False)  # which makes one Iranian score -1
    result, said = command(capsys, "sullivan", EXAMPLE_MORTALITY, path, "--bands", "70")
    assert "used 3,125 of 3,125" in said
    assert_allclose(result["he"], result["le"] * scored["index"].round(3).mean())


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("state\n11114", "", "line 2.*give --instrument 5L"),
        ("eq5d5l_state\n11112", "", "headings name the EQ-5D-5L, so give --instrument 5L"),
        ("state\n11112", "", "taken to have had three levels.*--instrument 5L"),
        ("EQ-5D-Y\nstate\n11112", "", "names the EQ-5D-Y-3L.*--instrument Y3L"),
        ("state\n11112", "--instrument 5L", "No answer is 4 or 5"),
        ("state\n11116", "--instrument 5L", "Write 1, 2, 3, 4 or 5"),
        ("state\n11114", "--instrument Y3L", "no value set for the EQ-5D-Y-5L"),
        ("state\n11112", "--instrument 3L --crosswalk", "crosswalk is for five-level answers"),
        ("state\n11114", "--instrument 5L", "eq5dsuite has 0.224 for AD4"),
    ],
)
def test_the_instrument_is_never_guessed_silently(tmp_path, capsys, text, flags, message):
    (path := tmp_path / "a.csv").write_text(text)
    said = command(capsys, "eq5d", path, "--value-set", "DEU", *flags.split())[1]
    assert pd.Series([said]).str.contains(message).item(), said


def test_a_file_with_both_questionnaires_gives_the_one_asked_for():
    both = pd.DataFrame({"eq5d3l_state": [11121], "EQ5D5L state": [11141], "method": "post"})
    assert hale.read_eq5d(both, "GBR")["index"].item() == 0.796
    scored = hale.read_eq5d(both, hale.value_set("ENG", "5L"))
    assert scored.iloc[0, 2:].tolist() == ["post", 0.724, "5L", "ENG", "direct"]
    with pytest.raises(InputError, match="value_set is for the EQ-5D-3L"):
        hale.read_eq5d(both, hale.value_set("GBR"), instrument="5L")


def test_answers_in_words_take_codes():
    answers = pd.DataFrame([["Severe", 1, 1, 1, 1], ["8", 1, 1, 1, 1]], columns=DIMENSIONS)
    scored = hale.read_eq5d(answers, "ENG", instrument="5L", codes={"mo": {"severe": 4, 8: None}})
    assert scored["mo"].tolist() == ["Severe", "8"]
    assert_allclose(scored["index"], [0.793, np.nan])


@pytest.fixture
def mapping(tmp_path):
    """A made-up mapping in which the value shows the column, and the row of 11112."""
    headings = ["male_18-64", "Women 65+", "female_18-64", "male_65+"]
    table = pd.DataFrame([[0.1, 0.2, 0.3, 0.4]] * 3125, all_states(5).index, headings)
    table.loc["11112"] += 0.5
    table[::-1].to_csv(tmp_path / "map.csv")
    return tmp_path / "map.csv"


def test_a_mapping_goes_by_state_sex_and_age(mapping):
    rows = [("M", 64.9, 11111), ("M", 65, 11112), ("F", "18-24", 55555), ("F", "85+", 11111)]
    rows += [("F", 17, 11111), ("", 40, 11111), ("M", "", 11111), ("M", 40, 11119)]
    survey = pd.DataFrame(rows, columns=["sex", "age", "state"])
    scored = hale.read_eq5d(survey, mapping, instrument="5L")
    assert_allclose(scored["index"], [0.1, 0.9, 0.3, 0.2, *[np.nan] * 4])
    assert "1 with no age; 1 under 18; 1 not given as male" in " ".join(scored.attrs["notes"])
    assert (scored.attrs["value_set"], scored.attrs["method"]) == ("map.csv", "mapping")
    for changed, message in [
        (survey.assign(age="60-69"), "mapping changes at 65"),
        (survey.assign(sex=1), "--codes sex:1=male"),
        (survey.drop(columns="age"), "--column age=HEADING"),
    ]:
        with pytest.raises(InputError, match=message):
            hale.read_eq5d(changed, mapping, instrument="5L")
    with pytest.raises(InputError, match="Give --instrument 5L"):
        hale.read_eq5d(survey, mapping)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("55555,0.1,0.2,0.3,0.4\n", "", "no row for state 55555"),
        ("55554", "55555", "line 3: state is '55555'"),
        ("55554,0.1", "55554,10", "line 3: male_18-64 is '10'"),
        ("male_18-64", "male_18-54", "no gap between the bands"),
        ("Women 65+", "note", "one column for each sex"),
    ],
)
def test_a_bad_mapping_is_refused(mapping, old, new, message):
    mapping.write_text(mapping.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=f"map.csv.*{message}"):
        hale.read_eq5d(pd.DataFrame({"state": [11111]}), mapping, instrument="5L")


def test_nices_mapping_is_looked_up_in_every_cell(outside):
    path = outside / "eq5d-sets" / "dsu_mapping_gbr.csv"
    cells = pd.read_csv(path).melt("state")
    cells[["sex", "age"]] = cells.pop("variable").str.extract(r"(\w+)_(\d+)")
    assert_allclose(hale.read_eq5d(cells, path, instrument="5L")["index"], cells["value"])


@pytest.mark.parametrize("code", ["GBR", "CAN", "MAR"])
def test_the_fit_is_least_squares_on_each_persons_score(people, code):
    own = hale.value_set(code, "5L")
    fit = quality.fit_scores(people, own, resamples=0)
    plain = sm.OLS(hale.eq5d_index(people, own), design(people.assign(country="GBR"))).fit()
    assert_allclose(fit.coefficients()["coefficient"], plain.params, atol=1e-8)
    assert quality.qale(fit, TABLES).attrs["value_set"] == code


def test_the_crosswalk_of_the_same_answers_gives_the_same_qale_and_interval():
    same = THREE.replace({name: {2: 3, 3: 5} for name in DIMENSIONS})
    five = hale.read_eq5d_survey(same, instrument="5L")
    fits = [
        quality.fit_scores(THREE, hale.value_set("GBR"), resamples=50),
        quality.fit_scores(five, hale.value_set("GBR", "5L", crosswalk=True), resamples=50),
    ]
    pd.testing.assert_frame_equal(*(quality.qale(fit, TABLES) for fit in fits))
    pd.testing.assert_frame_equal(*(quality.split_gap(f, TABLES, {"sex": "male"}) for f in fits))


def test_mild_five_level_answers_are_not_scored_as_three_level_ones(people):
    mild = people[people[DIMENSIONS].max(axis=1) < 4]
    with pytest.raises(InputError, match="read as EQ-5D-5L, but the value set is for the EQ-5D-3L"):
        quality.fit_scores(mild, hale.value_set("GBR"))
    with pytest.raises(InputError, match="read as EQ-5D-3L"):
        hale.eq5d_index(THREE, hale.value_set("GBR", "5L"))
    with pytest.raises(InputError, match="instrument='5L'"):
        hale.read_eq5d_survey(people)


@pytest.mark.parametrize("model", [tobit, two_part])
def test_the_ceiling_is_wherever_the_set_puts_full_health(people, model):
    survey = count_survey(people.assign(country="GBR"), 85, 5)
    values = state_values(hale.value_set("ENG", "5L"))
    assert_allclose(model(survey, values - 0.05), model(survey, values) - 0.05, atol=1e-7)
