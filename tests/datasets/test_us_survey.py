"""The bundled US estimates: R's answers, and the respondents that they were made from."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from hale import InputError, datasets, read_health
from hale.datasets import us_estimates


@pytest.fixture(scope="module")
def path(outside):
    return outside / "survey" / "nhanes-2011-2014.csv"


@pytest.mark.parametrize(
    ("sex", "group", "log_rr", "se"),  # from R's svyglm, whose errors are by linearisation
    [
        ("male", "ex", 0.17732688, 0.25920464),
        ("male", "current", 1.1151186, 0.18195339),
        ("female", "ex", 0.61430132, 0.20895763),
        ("female", "current", 0.8788868, 0.15738616),
    ],
)
def test_relative_risks_and_their_errors_against_r(sex, group, log_rr, se):
    rows = datasets.us_risk_groups().query("sex == @sex and group == @group and age == 20")
    logs = np.log(rows["relative_risk"].to_numpy())
    assert logs[0] == pytest.approx(log_rr, abs=1e-5)
    assert np.sqrt(rows["scale"] @ (logs - logs[0]) ** 2) == pytest.approx(se, rel=0.03)
    assert round(rows["scale"].sum()) == 32


@pytest.mark.parametrize("factor", us_estimates.GROUPS)
def test_the_respondents_give_the_bundled_estimates(path, factor):
    bundled = datasets.us_risk_groups(factor)
    again = datasets.us_risk_groups(factor, respondents=path)
    pd.testing.assert_frame_equal(again, bundled, rtol=0, atol=1.1e-5)
    assert_allclose(bundled.groupby(["replicate", "sex", "age"])["share"].sum(), 1, atol=1e-4)


def test_the_shares_are_those_that_the_reader_finds(path):
    people = us_estimates.read_respondents(path)[["sex", "age", "weight", "healthy", "smoking"]]
    for bundled, by, bands in [
        (datasets.us_health(), ["sex"], range(20, 90, 10)),
        (
            datasets.us_risk_groups().query("replicate == 0"),
            ["sex", "smoking"],
            [20, 35, 50, 65, 80],
        ),
    ]:
        found = read_health(people, by=by, bands=bands).rename(columns={"smoking": "group"})
        both = bundled.merge(found, on=[c for c in ("sex", "group", "age") if c in found])
        assert len(both) == len(bundled)
        assert_allclose(both["healthy_x"], both["healthy_y"], atol=1e-5)
        assert_allclose(both["respondents_x"], both["respondents_y"], atol=0.051)


def test_reweighting_gives_every_group_the_same_schooling(path):
    """So if graduates are called healthy, the groups' health becomes equal."""
    people = us_estimates.read_respondents(path)
    people["healthy"] = (people["education"] == 5).astype(float)
    plain, balanced = (
        us_estimates.risk_groups(people, factor)
        .query("age < 65")
        .groupby(["replicate", "sex", "age"])
        for factor in ("smoking", "schooling")
    )
    assert plain["healthy"].std().min() > 0.05
    assert balanced["healthy"].std().max() < 2e-5


def test_respondents_that_cannot_be_used(path):
    people = pd.read_csv(path)
    for changed, said in [
        (people.drop(columns="months"), "no column is called months"),
        (
            people.replace("current", "daily"),
            "smoking is 'daily'. Write one of: never, ex, current",
        ),
        (people.query("psu == 1"), "has one PSU"),
        (people.assign(died=0), "too few for the group male, never"),
    ]:
        with pytest.raises(InputError, match=said):
            datasets.us_risk_groups(respondents=changed)
