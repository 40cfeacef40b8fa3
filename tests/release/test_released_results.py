"""What only the released chapters call gives the same results as today's library."""

import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import hale
from hale import datasets, quality
from hale._compat.qale import decompose, load, qale_table
from hale._compat.shortfall import yearly_qalys
from hale.core.life_table import SEXES
from hale.datasets import norm_tables
from hale.publishing.chapters.heijink_tables import paper_splits
from hale.quality.eq5d import value_table
from hale.quality.patients import Patients, shortfall, single_years
from hale.quality.regression import regress


def test_qale_and_its_splits_are_the_same():
    codes = ["DEU", "GBR", "JPN"]
    study = load("", "ARM,DEU,GBR,JPN", year=2000, age=20, open_age=85, seed=2011)
    regression = regress(study.survey, value_table({c: hale.value_set(c) for c in codes}), 20, 1)
    simulated = datasets.simulated_eq5d_survey(study.countries)
    tables, sets = datasets.un_life_tables(study.countries, 2000), datasets.value_sets(codes)
    fitted = quality.fit_scores(simulated, sets, by="country", resamples=20, seed=1)
    ours = quality.qale(fitted, tables).set_index(["country", "sex", "value_set"])
    theirs = qale_table(study.years, regression).drop(columns="rank")
    assert_frame_equal(ours[theirs.columns], theirs)
    assert_frame_equal(
        paper_splits(fitted, tables, codes, 20), decompose(study.years, regression, codes)
    )


def test_a_survey_from_a_file_is_read_alike(tmp_path):
    path = tmp_path / "survey.csv"
    datasets.simulated_eq5d_survey("JPN").drop(columns="country").to_csv(path, index=False)
    study = load(str(path), "KOR", year=2020, age=20, open_age=85, seed=0)
    assert_frame_equal(
        study.people.reset_index(drop=True),
        hale.read_eq5d_survey(path, countries="KOR").reset_index(drop=True),
        check_like=True,
    )


@pytest.mark.parametrize("age", [0, 3, 62, 99])
def test_the_yearly_qalys_add_up_to_the_shortfalls_terms(age):
    tables = {
        sex: single_years(hale.life_table(datasets.un_death_rates("NGA", 2000, sex), sex=sex))
        for sex in SEXES
    }
    norms = norm_tables.published("GBR").from_birth
    patients, scores = Patients(age, 0.4, 3, 0.7), norms.reindex([*norms.index, 100]).fillna(0)
    terms = yearly_qalys(tables, scores, patients, 0.035)[["qale", "patients"]]
    expected = shortfall(tables, scores, patients, 0.035)[terms.columns]
    assert_allclose(terms.sum(), expected, rtol=0, atol=1e-9)
