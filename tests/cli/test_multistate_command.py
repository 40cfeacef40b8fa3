"""``hale multistate`` as a user types it, and the reader of panels."""

import io
import shlex

import pandas as pd
import pytest
from pytest import approx

import hale
from hale.cli.main import main
from hale.multistate import expectancy, fit_rates

FOUR = """id,age,state,smoker
a,70,well,0\na,74,dead,0\nb,70,well,0\nb,86,well,0
c,70,well,1\nc,72,dead,1\nd,70,well,1\nd,73,well,1
"""
PLAIN = "--acts-on age= --ages 70 --last-age 71"


@pytest.fixture
def run(tmp_path, capsys):
    def command(text, flags=""):
        path = tmp_path / "panel.csv"
        path.write_text(text, encoding="utf-8")
        status = main(["multistate", str(path), *shlex.split(flags)])
        out, said = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out)) if status == 0 else status), said

    return command


def test_paquids_women_live_17_83_years_without_dementia_and_2_60_with_it(outside, run):
    flags = "--dead 3 --unknown 99 --covariates male --ages 65 --last-age 115"
    years, said = run((outside / "multistate/paquid.csv").read_text(), flags)
    assert ",".join(years) == "male,age,start_state,state,years,se,years_low,years_high"
    assert years.round(2).iloc[:3, :5].to_numpy().tolist() == [
        [0, 65, 1, "1", 17.83],
        [0, 65, 1, "2", 2.6],
        [0, 65, 1, "alive", 20.43],
    ]
    assert "1 to 2 (186), 1 to 3 (597), 2 to 3 (127)" in said
    assert "Warning" not in said


def test_each_flag_reaches_the_library_and_a_spreadsheets_file_is_read(run):
    panel = hale.datasets.olmsted().dropna().query("id < 2500").drop(columns="fatty_liver")
    panel["weight"] = 1.5 + panel["id"] % 3
    model = {"dated": "ill", "covariates": ["sex", "bmi"], "acts_on": {"bmi": [("well", "ill")]}}
    wanted = expectancy(fit_rates(panel, **model), ages=[50, 70], last_age=95, at={"bmi": [22, 32]})
    typed = panel.assign(state=panel["state"].cat.codes, sex=panel["sex"].str[0].str.upper())
    typed.columns = ["Person ID", "Age", "Health", "Gender", "BMI", "w"]
    years, said = run(
        "Our study\n\n" + typed.to_csv(sep=";", decimal=",", index=False),
        "--column state=Health --column weight=w --codes state:0=well,1=ill,2=dead --dated ill "
        "--covariates sex,bmi --acts-on bmi=well:ill --at bmi=22,32 --ages 50,70 --last-age 95 "
        "--transitions well:ill,well:dead,ill:dead",
    )
    both = years.merge(wanted, on=["sex", "bmi", "age", "start_state", "state"])
    assert len(both) == len(years) == len(wanted) == 48
    assert both[["years_x", "se_x"]].to_numpy() == approx(both[["years_y", "se_y"]], rel=1e-4)
    assert "The intervals are robust" in said


def test_an_empty_state_may_be_unknown_and_none_may_be_a_state(run):
    text = FOUR.replace("b,86,well", "b,86,NA").replace("well", "none") + "d,,,1\n"
    years, said = run(text, f"{PLAIN} --unknown NA --covariates smoker")
    assert years["years"][::2].tolist() == approx([0.975412, 0.906346], abs=1e-5)  # 1/20 and 1/5
    assert "neither an age nor a state: 1" in said


def test_a_warning_is_a_note_and_a_label_is_never_a_formula(run):
    years, said = run(FOUR.replace("well", "=A1"), "--acts-on age= --ages 60")
    assert years["state"][0] == "'=A1"
    assert said.splitlines()[-1].startswith("Warning: From age 60")
    assert "--last-age" in said


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        (FOUR.replace("a,74", "a,seventy"), "", "panel.csv, line 3: age is 'seventy'"),
        (FOUR.replace("a,74", ",74"), "", "line 3: id is empty"),
        (FOUR.replace("a,74", "a,70"), "", "panel.csv: Person a has two rows at age 70"),
        (FOUR.replace("state", "adl"), "", "--column state=HEADING"),
        (FOUR.replace("b,86,well", "b,86,99"), "", "give it as --unknown"),
        (
            FOUR.replace("smoker", "weight").replace("\n", ",170\n").replace("170", "height", 1),
            "",
            "body weight",
        ),
        (FOUR, "--dead 3", "--dead is '3', but the states are: well, dead"),
        (FOUR, "--covariates smokes", "Did you mean smoker?"),
        (FOUR, "--covariates age", "Age is in the model already"),
        (FOUR, "--transitions well-dead", "FROM:TO"),
        (FOUR, "--acts-on age", "Write it as in"),
        (FOUR, "--acts-on age= --ages 70.5", "--ages has '70.5'"),
        (FOUR, f"{PLAIN} --covariates smoker --at smoker=yes", "--at has 'yes' for smoker"),
    ],
    ids=range(13),
)
def test_a_mistake_gets_its_place_and_a_fix(run, text, flags, words):
    status, said = run(text, flags)
    assert status == 2
    assert words in said
