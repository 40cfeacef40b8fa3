"""The bundled inputs and the study's steps, against the paper and against the exact files."""

import re
from functools import partial

import calibrate_danish_health
import danish_cause_curves
import pandas as pd
from numpy.testing import assert_allclose

from hale import datasets, smoking
from hale.core.life_table import SEXES
from hale.datasets import danish as denmark
from hale.datasets.danish import PAPER_RISKS, UPPER_RISKS
from hale.datasets.locations import PACKAGE
from hale.publishing.page.published_tables import printed_for, published
from hale.smoking.tables import tables_of

PRINTED = published("bronnum-hansen-2001-tables-1-2")
UPPER = published("bronnum-hansen-2001-upper-risks")
KEYS = ["sex", "age", "smoking"]


def tables(risks=PAPER_RISKS, folder="", corrected=True, **options):
    deaths, cps2 = datasets.danish_deaths(folder), datasets.cps2(folder, corrected=corrected)
    return smoking.life_tables(deaths, cps2, risks, **options)


def results(risks=PAPER_RISKS):
    years = smoking.healthy_years(tables(risks), datasets.danish_health())
    kept = years.query("age in (20, 65) and health != @denmark.NO_RESPIRATORY")
    return kept.set_index(["health", *KEYS]).sort_index()


def largest_gap(tables_at):
    pairs = [(PAPER_RISKS, PRINTED.drop_duplicates(KEYS)), (UPPER_RISKS, UPPER)]
    both = pd.concat(tables_at(risks).merge(printed, on=KEYS) for risks, printed in pairs)
    assert len(both) == 22
    return (both["ex"] - both["le"]).abs().max()


def test_all_22_printed_life_expectancies_are_met_and_it_takes_both_steps():
    assert largest_gap(tables) <= 0.35
    assert largest_gap(partial(tables, corrected=False)) > 0.5
    assert largest_gap(partial(tables, excess_from=0)) > 0.5


def test_risks_on_medical_causes_alone_come_about_as_close(outside):
    """So no excess risk under 35 is not the only cause that fits."""
    counts = pd.read_csv(outside / "denmark" / "deaths-by-cause-1991-1995.csv", index_col="age")

    def medical_only(risks):
        rates = {}
        for sex, rows in tables(risks, outside / "denmark", excess_from=0).groupby("sex"):
            mx, own = (
                rows.pivot(index="age", columns="smoking", values="mx"),
                counts[counts.sex == sex],
            )
            spared = own.eval("non_medical / all_causes").reindex(mx.index, method="ffill")
            medical = 1 - spared * mx["all"] / mx["never"]
            excess = mx[list(risks)].sub(mx["never"], axis=0).mul(medical, axis=0)
            rates[sex,] = excess.add(mx["never"], axis=0).assign(all=mx["all"])
        return tables_of(rates)

    assert largest_gap(medical_only) <= 0.35


def test_the_change_at_the_upper_risks_that_was_left_out_of_the_fit():
    change = (results(UPPER_RISKS) - results())["he"][denmark.NO_ILLNESS]
    printed = UPPER.set_index(KEYS)["illness_free_change"]
    assert_allclose(change[printed.index], printed, rtol=0, atol=0.15)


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
    change = (results(PAPER_RISKS | {"heavy": 2.7}) - results())["he"].unstack()
    assert (change["heavy"] < -0.1).all()
    assert (change.drop(columns="heavy") == 0).all(axis=None)


def test_table_3_follows_from_the_printed_tables_1_and_2():
    losses = smoking.years_lost(PRINTED).set_index(["health", *KEYS])
    good = losses.loc[denmark.GOOD, ["le_lost", "healthy_lost", "unhealthy_change"]]
    columns = ["le_lost", "good_health_years_lost", "poor_health_years_added"]
    printed = printed_for(good, published("bronnum-hansen-2001-table-3"), columns)
    printed["poor_health_years_added"] *= -1  # the paper takes never smokers from smokers
    assert_allclose(good, printed, rtol=0, atol=0.11)  # the paper rounds each table separately


def test_the_model_and_its_inputs_never_read_printed_results():
    layers = ("core", "smoking", "cohort", "quality", "inputs", "datasets")
    sources = [path for layer in layers for path in (PACKAGE / layer).rglob("*.py")]
    assert sources
    ways_in = re.compile(r"""["'/]published["'/]|(import|from) hale\.publishing""")
    assert ways_in.search((PACKAGE / "publishing/page/published_tables.py").read_text("utf-8"))
    assert not [path for path in sources if ways_in.search(path.read_text(encoding="utf-8"))]


def test_the_exact_files_give_the_independently_computed_life_expectancies(outside):
    plain = tables(folder=outside / "denmark", corrected=False, excess_from=0)
    exact = plain.set_index(KEYS)["ex"].unstack()[denmark.CATEGORIES]
    # The other sum took the lung cancer rate from WHO's deaths, and ours from the register's.
    assert_allclose(exact.loc["male", 20], [56.31, 55.37, 53.72, 48.54], rtol=0, atol=0.02)
    assert_allclose(exact.loc["female", 65], [19.10, 18.41, 17.23, 13.73], rtol=0, atol=0.02)


def test_the_curves_move_life_expectancy_by_at_most_0_03(outside):
    exact, smooth = (tables(folder=f).query("age in (20, 65)") for f in (outside / "denmark", ""))
    assert 0 < (exact["ex"] - smooth["ex"]).abs().max() <= 0.03


def test_only_cps2s_own_first_band_is_corrected(tmp_path):
    study = pd.read_csv(denmark.BUNDLED / "cps2.csv")
    study.loc[0, "lung_smoker_per_100000"] = 100
    study.to_csv(tmp_path / "cps2.csv", index=False)
    assert datasets.cps2(tmp_path).query("age == 35")["compare_from"].tolist() == [35, 45]
    assert "for male is not CPS-II's" in " ".join(denmark.load(tmp_path).notes)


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
    counts = datasets.nhanes()["smoking"].fillna("unknown").value_counts().to_dict()
    assert counts == {"never": 2809, "ex": 1182, "moderate": 590, "heavy": 296, "unknown": 13}
