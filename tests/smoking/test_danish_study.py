"""The bundled inputs and the study's steps, against the paper and against the exact files."""

import re

import calibrate_danish_health
import danish_cause_curves
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from hale.core.life_table import SEXES
from hale.datasets import danish as denmark
from hale.datasets.examples import nhanes
from hale.datasets.locations import PACKAGE
from hale.datasets.un import un_death_rates
from hale.publishing.page.published_tables import printed_for, published
from hale.smoking import study

PRINTED = published("bronnum-hansen-2001-tables-1-2")


def rates(folder="", **risks):
    return study.smoking_rates(denmark.load(str(folder)).populations, study.PAPER_RISKS | risks)


def results(**risks):
    everything = study.health_expectancies(rates(**risks), denmark.load().survey())
    return everything.drop(denmark.NO_RESPIRATORY)


@pytest.mark.parametrize(("age", "tolerance"), [(20, 1.1), (65, 0.3)])
def test_life_expectancy_is_reproduced(age, tolerance):
    lives = study.life_expectancies(rates()).query("age == @age")
    assert len(lives) == 10
    assert_allclose(lives, printed_for(lives, PRINTED, ["le"]), rtol=0, atol=tolerance)


def test_interval_widths_that_were_left_out_of_the_fit():
    overall = results().query("smoking == 'all'")
    printed = printed_for(overall, PRINTED, ["he_low", "he_high"])
    assert len(overall) == 8
    assert_allclose(*(t["he_high"] - t["he_low"] for t in (overall, printed)), rtol=0, atol=0.15)


def test_the_stored_calibration_is_the_scripts_and_gives_the_printed_percentages():
    stored = pd.read_csv(denmark.BUNDLED / "health.csv")
    pd.testing.assert_frame_equal(calibrate_danish_health.calibrate(), stored, atol=2e-6)
    assert_allclose(results()[["percent"]], printed_for(results(), PRINTED, ["percent"]), atol=1e-3)


def test_a_changed_risk_moves_only_that_categorys_healthy_years():
    change = (results(heavy=2.7) - results())["he"].unstack()
    assert (change["heavy"] < -0.1).all()
    assert (change.drop(columns="heavy") == 0).all(axis=None)


def test_table_3_follows_from_the_printed_tables_1_and_2():
    losses = study.against_never_smokers(PRINTED.set_index(["health", "sex", "age", "smoking"]))
    good = losses.loc[denmark.GOOD]
    columns = ["le_lost", "good_health_years_lost", "poor_health_years_added"]
    printed = printed_for(good, published("bronnum-hansen-2001-table-3"), columns)
    assert_allclose(good, printed, rtol=0, atol=0.11)  # the paper rounds each table separately


def test_the_model_and_its_inputs_never_read_printed_results():
    sources = [path for layer in ("model", "inputs") for path in (PACKAGE / layer).rglob("*.py")]
    assert sources
    ways_in = re.compile(r"""["'/]published["'/]|(import|from) hale\.publishing""")
    assert ways_in.search((PACKAGE / "publishing" / "printed.py").read_text(encoding="utf-8"))
    assert not [path for path in sources if ways_in.search(path.read_text(encoding="utf-8"))]


def test_the_exact_files_give_the_independently_computed_life_expectancies(outside):
    exact = study.life_expectancies(rates(outside / "denmark"))["le"].unstack()[study.CATEGORIES]
    assert_allclose(exact.loc["male", 20], [56.31, 55.37, 53.72, 48.54], rtol=0, atol=0.01)
    assert_allclose(exact.loc["female", 65], [19.10, 18.41, 17.23, 13.73], rtol=0, atol=0.01)


def test_the_curves_move_life_expectancy_by_at_most_0_02(outside):
    exact, smooth = (study.life_expectancies(rates(f)) for f in (outside / "denmark", ""))
    assert 0 < (exact - smooth).abs().max(axis=None) <= 0.02


def test_the_stored_curves_are_the_scripts(outside):
    fitted = danish_cause_curves.curves(outside / "denmark" / "deaths-by-cause-1991-1995.csv")
    stored = pd.read_csv(denmark.BUNDLED / "cause-curves.csv", index_col=["sex", "cause"])
    assert_allclose(fitted, stored.loc[fitted.index], atol=1e-6)


def test_bundled_counts_and_cps2_equal_an_independent_extract(outside):
    ours, theirs = denmark.load(), denmark.load(str(outside / "denmark"))
    for sex in SEXES:
        assert_allclose(ours.populations[sex].counts, theirs.populations[sex].counts, atol=0.011)
        assert ours.populations[sex].reference.equals(theirs.populations[sex].reference)


def test_nhanes_has_the_known_numbers_of_respondents():
    counts = nhanes()["smoking"].fillna("unknown").value_counts().to_dict()
    assert counts == {"never": 2809, "ex": 1182, "moderate": 590, "heavy": 296, "unknown": 13}


def test_us_categories_mix_back_to_the_national_rate():
    people = nhanes().dropna(subset="smoking")
    national = {"male": un_death_rates("USA", 2010, "male")}
    by_category = study.rates_from_respondents(national, people, study.PAPER_RISKS, [20, 50])[
        "male"
    ]
    older_men = people.query("sex == 'male' and age >= 50")["smoking"]
    assert by_category.loc[70, older_men].mean() == pytest.approx(national["male"][70])
