"""QALE, its decomposition, the simulated respondents, and the three lines of evidence."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from calibrate_eq5d import assumed_sample
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import hale
from hale import InputError, datasets
from hale.datasets import eq5d_sets as eq5d
from hale.datasets import qale_study
from hale.datasets.norm_tables import other_norms, uk_norms
from hale.publishing.chapters import heijink_tables
from hale.publishing.chapters.qale_words import check_settings, rmse
from hale.quality.counterfactuals import FACTORS, corners, one_at_a_time, shapley
from hale.quality.eq5d import value_table
from hale.quality.expectancies import band_years, qale, qale_samples, with_limits
from hale.quality.regression import regress
from hale.quality.severity import simulate, state_shares
from hale.quality.survey import count_survey
from hale.quality.terms import state_positions

VALUES = value_table({name: hale.value_set(name) for name in eq5d.PAPER_SETS})
PRINTED = heijink_tables.table_3()
PRINTED_UK = PRINTED["qale"].xs("GBR", level="value_set")


@pytest.fixture(scope="module")
def study():
    """The book's simulated respondents, with the years that their countries live from age 20."""
    people = qale_study.simulated_respondents(2011)
    tables = qale_study.life_tables(PRINTED_UK.index.sort_values(), 2000)
    years = band_years(tables, range(20, 90, 5), 20)
    return SimpleNamespace(people=people, tables=tables, years=years)


@pytest.fixture(scope="module")
def regression(study):
    return regress(count_survey(study.people), VALUES, 200, 2011)


def qale_table(years, regression):
    return with_limits(*qale_samples(years, regression), "qale")


def expected_scores(model, sample):
    scores = pd.DataFrame(state_shares(model, sample.index) @ VALUES, columns=VALUES.columns)
    return scores.set_axis(sample.index)


@pytest.mark.parametrize(("age", "discount"), [(20, 0), (65, 0), (85, 0), (40, 0.035)])
def test_the_weights_give_what_sullivan_gives(study, regression, age, discount):
    key, quality = ("HUN", "male"), regression.means()["ESP"]
    years = band_years({key: study.tables[key]}, range(20, 90, 5), age, discount)
    direct = hale.sullivan(study.tables[key], utility=quality[key], discount=discount)
    assert qale(years, quality)[key] == pytest.approx(direct["he"][age], rel=1e-12)
    at_20 = hale.sullivan(study.tables[key], utility=quality[key])["he"][20]
    assert qale_table(study.years, regression)["qale"][*key, "ESP"] == pytest.approx(at_20)


def test_a_group_without_a_mean_gives_no_qale_unless_it_is_not_needed(study, regression):
    key, quality = ("HUN", "male"), regression.means()["ESP"].copy()
    quality[*key, 30] = np.nan
    assert qale(study.years, quality).isna().to_dict() == {s: s == key for s in study.years.index}
    later = band_years({key: study.tables[key]}, range(20, 90, 5), 35)
    assert qale(later, quality)[key] > 0


def test_intervals_cover_the_mean_of_many_surveys_95_times_in_100(study):
    model, sample = qale_study.severity(), qale_study.assumed_sample().loc[["BEL", "HUN"]]
    surveys = (count_survey(simulate(model, sample, seed)) for seed in range(60))
    runs = pd.concat(qale_table(study.years, regress(s, VALUES[["GBR"]], 100)) for s in surveys)
    truth = runs["qale"].groupby(["country", "sex"]).transform("mean")
    assert 0.91 < truth.between(runs["qale_low"], runs["qale_high"]).mean() < 0.99


@given(st.lists(st.floats(-10, 10), min_size=6, max_size=6))
def test_the_split_of_a_product_has_a_closed_form(numbers):
    (m, h, v), (m1, h1, v1) = numbers[:3], numbers[3:]
    parts = {"own": (m, h, v), "reference": (m1, h1, v1)}
    outcomes = corners(lambda a, b, c: parts[a][0] * parts[b][1] * parts[c][2], "own", "reference")
    gap, fair, alone = m1 * h1 * v1 - m * h * v, shapley(outcomes), one_at_a_time(outcomes)
    assert fair["mortality"] == pytest.approx(
        (m1 - m) * ((h * v + h1 * v1) / 3 + (h * v1 + h1 * v) / 6), abs=1e-9
    )
    assert alone["health"] == pytest.approx(m * (h1 - h) * v, abs=1e-9)
    assert [sum(fair.values()), sum(alone.values())] == pytest.approx([gap, gap], abs=1e-9)


def test_the_counterfactuals_are_sullivan_with_one_input_swapped(study, regression):
    sets = eq5d.value_sets(eq5d.PAPER_SETS)
    tables = datasets.un_life_tables(study.people["country"].unique(), 2000)
    fit = hale.quality.fit_scores(study.people, sets, by="country", resamples=200, seed=2011)
    splits = heijink_tables.paper_splits(fit, tables, eq5d.PAPER_SETS, 20)
    means = regression.means()

    def direct(mortality, health, values):
        utility = means[values][health, "male"]
        return hale.sullivan(study.tables[mortality, "male"], utility=utility)["he"][20]

    swaps = [("DEU", "ESP", "ESP"), ("ESP", "DEU", "ESP"), ("ESP", "ESP", "DEU"), ["DEU"] * 3]
    expected = [direct(*swap) - direct("ESP", "ESP", "ESP") for swap in swaps]
    assert_allclose(splits.loc[("DEU", "male", "ESP"), [*FACTORS, "gap"]], expected)
    assert len(splits) == 6 * 5 * 2
    fair = splits[[f"shapley_{factor}" for factor in FACTORS]]
    assert_allclose(fair.sum(axis=1), splits["gap"])
    assert_allclose(fair.swaplevel(0, 2).sort_index(), -fair)
    assert splits["remainder"].abs().max() > 1


def test_simulated_answers_have_the_models_distribution():
    model = qale_study.severity()
    cell = qale_study.assumed_sample().loc[[("ARM", "female", 70, 1)]]
    shares = state_shares(model, cell.index)[0]
    drawn = np.bincount(state_positions(simulate(model, 0 * cell + 200_000, 0)), minlength=243)
    assert shares.sum() == pytest.approx(1)
    assert np.abs((drawn - 200_000 * shares) / np.sqrt(200_000 * shares + 1)).max() < 4.5


def test_the_assumed_sample_is_the_scripts_and_has_the_papers_totals(study):
    assert assumed_sample(study.years).to_dict() == qale_study.assumed_sample().to_dict()
    people = study.people
    assert len(people) == 41_562
    summary = [(people["sex"] == "male").mean(), people["education"].mean()]
    assert summary == pytest.approx([0.46, 1.81], abs=0.005)
    assert people["age"].mean() + 2.5 == pytest.approx(47, abs=0.05)


def test_a_countrys_simulated_people_depend_on_the_seed_alone(study):
    japan = study.people[study.people["country"] == "JPN"]
    assert qale_study.simulated_respondents(2011, ["JPN"]).equals(japan)
    assert not qale_study.simulated_respondents(2012, ["JPN"]).equals(japan)


def test_settings_that_cannot_work_are_refused():
    for countries, message in {"FRA": "no simulated respondents for FRA", "GER": "'GER'"}.items():
        with pytest.raises(InputError, match=message):
            datasets.simulated_eq5d_survey(countries)
    with pytest.raises(InputError, match="open_age"):
        check_settings("", "", "", age=85, open_age=80)


@pytest.mark.parametrize("sex", ["male", "female"])
def test_uk_norms_give_the_printed_qale_with_nothing_fitted(study, sex):
    result = hale.sullivan(study.tables["GBR", sex], utility=uk_norms()[sex])
    assert result["he"][20] == pytest.approx(PRINTED_UK["GBR", sex], abs=0.15)


def test_the_bundled_norms_are_the_published_ones(outside):
    uk = pd.read_csv(outside / "eq5d" / "norms_uk_kind_1999.csv")
    others = pd.read_csv(outside / "eq5d" / "norms_szende_2014.csv")
    for ours, theirs, by in [(uk_norms(), uk, "sex"), (other_norms(), others, "country")]:
        assert ours.equals(theirs.pivot(index="age_from", columns=by, values="hrqol")[ours.columns])


def test_table_2_gives_table_3_but_for_greece_and_the_us(study):
    implied, cubic = heijink_tables.from_table_2(study.years, 6)
    misses = implied - PRINTED_UK
    assert cubic == pytest.approx(-1.013e-4, abs=5e-8)
    assert set(misses[misses.abs() > 1].index.get_level_values("country")) == {"GRC", "USA"}
    assert [rmse(misses), rmse(misses.drop(["GRC", "USA"]))] == pytest.approx(
        [0.89, 0.37], abs=5e-3
    )


def test_each_possible_cause_closes_its_gap(study):
    causes = heijink_tables.possible_causes(study.years, 6)
    implied, life = heijink_tables.from_table_2(study.years, 6)[0], study.years.sum(axis=1)
    for closed in (
        implied + 0.040 * (causes["education"] - 1.81) * life,
        implied * (1 + causes["life"] / life),
    ):
        assert_allclose(closed[causes.index], PRINTED_UK[causes.index])
    # What the chapter and the errata say of them.
    assert set(causes.index.unique("country")) == {"GRC", "JPN", "NLD", "SVN", "USA"}
    assert causes.index[~causes["education"].between(1, 3)].tolist() == [("GRC", "female")]
    assert (causes["rounding"] < causes["miss"].abs()).all()


def test_simulated_respondents_come_within_0_4_years_of_table_3(study, regression):
    misses = qale_table(study.years, regression)["qale"] - PRINTED["qale"]
    assert len(misses) == 180
    assert rmse(misses) <= 0.4


@pytest.mark.parametrize("name", eq5d.PAPER_SETS)
def test_a_value_set_that_was_left_out_fits_worse(study, name):
    def error(left_out):
        scores = expected_scores(qale_study.severity(left_out), qale_study.assumed_sample())[name]
        quality = scores.unstack("education").dot([0.31, 0.57, 0.12])
        return rmse(qale(study.years, quality) - PRINTED["qale"].xs(name, level="value_set"))

    assert error("none") < min(error(name), 0.2)


def test_the_claims_that_fail_are_those_in_the_errata():
    claims = heijink_tables.claims(PRINTED)
    expected = [58.54, 0.63, 100 * 28 / 30, 100 * 22 / 30, 100 * 22 / 30]
    assert_allclose(claims.loc[~claims["holds"], "found"], expected)
    spoilt = PRINTED.copy()
    spoilt.loc[("JPN", "male", "NLD"), "rank"] = 2
    assert heijink_tables.claims(spoilt)["holds"].sum() == claims["holds"].sum() - 2
