"""The QALE bootstrap of a survey with strata and PSUs."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hale
from hale import InputError, datasets, quality
from hale.core.design import Clusters

UK = hale.value_set("GBR")
TABLES = datasets.un_life_tables("GBR", 2000)
PEOPLE = datasets.simulated_eq5d_survey("GBR", seed=1).drop(columns=["country", "education"])


def errors(people, resamples=2000):
    return quality.qale(quality.fit_scores(people, UK, resamples=resamples), TABLES)["se"]


def test_resampled_totals_vary_as_the_textbook_formula_says():
    strata = np.repeat([0, 1, 2, 3], [2, 3, 5, 1])
    design = Clusters.of(strata, np.arange(len(strata)))
    random = np.random.default_rng(0)
    totals = pd.Series(random.normal(size=len(strata)))
    by_stratum = totals.groupby(strata)
    expected = (by_stratum.var() * by_stratum.size()).sum() + totals.iloc[-1] ** 2
    drawn = [design.resampled(random) @ totals.to_numpy() for _ in range(20_000)]
    assert np.mean(drawn) == pytest.approx(totals.sum(), abs=0.1)
    assert np.var(drawn) == pytest.approx(expected, rel=0.04)


def test_copies_of_a_person_in_one_psu_add_no_precision():
    copies = pd.concat([PEOPLE.assign(psu=range(len(PEOPLE)))] * 4, ignore_index=True)
    assert_allclose(errors(copies), errors(PEOPLE), rtol=0.07)
    assert_allclose(errors(copies.drop(columns="psu")), errors(PEOPLE) / 2, rtol=0.07)


def test_a_files_design_is_read_and_its_order_does_not_matter(tmp_path):
    place = np.arange(len(PEOPLE))
    PEOPLE.assign(SDMVSTRA=place % 20, cluster=place % 3).to_csv(tmp_path / "s.csv", index=False)
    people = hale.read_eq5d_survey(tmp_path / "s.csv", columns={"psu": "cluster"})
    assert any("design, from SDMVSTRA and cluster" in note for note in people.attrs["notes"])
    assert "of 60 PSUs" in repr(quality.fit_scores(people, UK, resamples=5))
    assert_allclose(errors(people, 50), errors(people.sample(frac=1, random_state=0), 50))


def test_strata_with_one_psu_are_counted_or_refused():
    place = np.arange(len(PEOPLE))
    with pytest.warns(UserWarning, match="1 of the 2 strata have only one PSU"):
        errors(PEOPLE.assign(stratum=place < 9, psu=np.where(place < 9, 0, place % 50)), 10)
    with pytest.raises(InputError, match="No stratum has two PSUs"):
        errors(PEOPLE.assign(stratum=place % 9, psu=1), 10)
