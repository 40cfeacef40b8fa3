"""Strata, PSUs and replicate weights: R's answers, sums by hand, coverage, and each message."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.linalg import hadamard

import hale
from hale import InputError, health_expectancy
from hale.cli.main import main
from hale.inputs.analysis import analyse
from hale.publishing.chapters import report

ONE_YEAR = pd.DataFrame({"age": ["20+"], "mx": [1.0]})  # so that he is the healthy share
RATES = pd.DataFrame({"age": [20, 50], "mx": [0.002, 0.04]})
GOOD = {"excellent": "yes", "very_good": "yes", "good": "yes", "fair": "no", "poor": "no"}
NHANES = {"columns": {"healthy": "self_rated_health"}, "codes": {"healthy": GOOD}}
MALE = {"sex": "male"}


def survey(seed=1, strata=7, size=700):
    """Two PSUs in each stratum, whose people are alike. Half of everybody is healthy."""
    random = np.random.default_rng(seed)
    psu = np.arange(size) % (2 * strata)
    healthy = random.random(size) < random.uniform(0.2, 0.8, 2 * strata)[psu]
    columns = {"stratum": psu // 2, "psu": psu % 2 + 1, "healthy": healthy.astype(int)}
    columns |= {"sex": random.choice(["male", "female"], size)}
    columns |= {"age": random.choice(["20-49", "50+"], size)}
    return pd.DataFrame(columns | {"weight": random.uniform(500, 4000, size).round(2)})


PEOPLE = survey()


def notes(frame):
    return " ".join(frame.attrs["notes"])


def with_replicates(people, factors):
    weights = pd.DataFrame(factors * people[["weight"]].to_numpy()).add_prefix("rw")
    return people.drop(columns=["stratum", "psu"]).join(weights)


def jackknife(people):
    factors = []
    for (stratum, psu), _ in people.groupby(["stratum", "psu"]):
        own = people["stratum"] == stratum
        n = people["psu"][own].nunique()
        factors.append(np.where(own, (people["psu"] != psu) * n / (n - 1), 1))
    return np.array(factors).T


def half_samples(people, rho):
    signs = hadamard(8)[1:][people["stratum"]] * np.where(people[["psu"]] == 1, 1, -1)
    return 1 + (1 - rho) * signs


def nhanes(outside, years):
    rates = "nchs-2019" if years == "2017-2018" else "un-2010"
    people = pd.read_csv(outside / "survey" / f"nhanes-{years}.csv")
    return outside / "survey" / f"us-mortality-{rates}.csv", people


def both_sexes_and_their_gap(rates, people, **options):
    options |= NHANES | {"by": ["sex"], "bands": range(20, 85, 5)}
    gaps = health_expectancy(rates, people, compare=MALE, **options)
    gaps = gaps.rename(columns=lambda name: name.replace("difference", "he"))
    results = [health_expectancy(rates, people, **options), gaps.assign(sex="female-male")]
    return pd.concat(results).set_index(["sex", "age"])


@pytest.mark.parametrize("years", ["2003-2006", "2011-2014", "2017-2018"])
@pytest.mark.parametrize("method", ["taylor", pytest.param("jkn", marks=pytest.mark.slow), "kish"])
def test_nhanes_against_r(outside, years, method):
    expected = pd.read_csv(outside / "survey" / "design-expected.csv").query("survey == @years")
    rates, people = nhanes(outside, years)
    options = {}
    people = people[["stratum", "psu", "weight", "sex", "age", "self_rated_health"]]
    if method == "jkn":
        people, options = with_replicates(people, jackknife(people)), {"replicates": "rw*"}
    elif method == "kish":
        people = people.drop(columns=["stratum", "psu"])
    found = both_sexes_and_their_gap(rates, people, **options)
    found = found.loc[pd.MultiIndex.from_frame(expected[["sex", "age"]])]
    assert_allclose(found[["he", "se"]], expected[["he", f"se_{method}"]], rtol=0, atol=1e-6)
    t = stats.t.ppf(0.975, np.inf if method == "kish" else expected["df"])
    assert_allclose(found["he_high"] - found["he"], t * found["se"], rtol=1e-6)


def test_small_groups_keep_the_whole_design(outside):
    expected = pd.read_csv(outside / "survey" / "design-expected-by-smoking.csv")
    expected = expected.query("sex == 'female' and group in ['current', 'ex', 'never']")
    assert len(expected)
    for years, rows in expected.groupby("survey"):
        options = NHANES | {"sex": "female", "by": ["smoking"], "bands": [20, 45, 65]}
        found = health_expectancy(*nhanes(outside, years), **options).set_index(["smoking", "age"])
        found = found.loc[pd.MultiIndex.from_frame(rows[["group", "age"]])]
        assert_allclose(found[["he", "se"]], rows[["he", "se_taylor"]], rtol=0, atol=1e-6)


def test_the_command_on_the_file_as_it_is(outside, capsys):
    files = [str(outside / "survey" / f) for f in ("us-mortality-nchs-2019", "nhanes-2017-2018")]
    codes = "healthy:" + ",".join(f"{answer}={meaning}" for answer, meaning in GOOD.items())
    flags = ["--by", "sex", "--column", "healthy=self_rated_health", "--codes", codes]
    main(["sullivan", *(f"{file}.csv" for file in files), *flags, "--compare", "Sex=Men"])
    out = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(out) == [
        "sex",
        "age",
        "difference",
        "se",
        "difference_low",
        "difference_high",
        "z",
        "p",
    ]
    assert out.loc[0, ["difference", "se"]].tolist() == pytest.approx([3.717, 0.615], abs=5e-4)


def test_rs_own_covariance_gives_rs_answer(outside):
    folder = outside / "survey"
    pairs = pd.read_csv(folder / "design-covariance-2017-2018.csv")
    pairs = pairs.query("sex_1 == sex_2 == 'male'")
    upper = pairs.pivot(index="age_1", columns="age_2", values="covariance")
    men = "survey == '2017-2018' and sex == 'male'"
    healthy = pd.read_csv(folder / "design-bands.csv").query(men).set_index("age")["healthy"]
    table = hale.read_life_table(folder / "us-mortality-nchs-2019.csv", sex="male").set_index("age")
    result = hale.sullivan(table, healthy, covariance=upper.fillna(upper.T), degrees_of_freedom=15)
    assert result["se"][20] == pytest.approx(0.73899778, abs=1e-7)
    with pytest.raises(InputError, match="Fill in both triangles"):
        hale.sullivan(table, healthy, covariance=upper)


def test_two_psus_in_each_stratum_by_hand():
    """The variance of a total is then the sum of the squared differences within the strata."""
    weight, healthy = PEOPLE["weight"], PEOPLE["healthy"]
    share = np.average(healthy, weights=weight)
    totals = (weight * (healthy - share) / weight.sum()).groupby([PEOPLE.stratum, PEOPLE.psu]).sum()
    se = np.sqrt((totals.unstack().diff(axis=1)[2] ** 2).sum())
    found = health_expectancy(ONE_YEAR, PEOPLE.assign(age="20+"), by=[]).loc[0]
    assert_allclose(found[["he", "se", "he_high"]], [share, se, share + 2.364624 * se], rtol=1e-6)


def test_disabled_and_utility_have_the_same_errors_as_healthy():
    expected = health_expectancy(RATES, PEOPLE)
    rest, healthy = PEOPLE.drop(columns="healthy"), PEOPLE["healthy"]
    assert_allclose(health_expectancy(RATES, rest.assign(disabled=1 - healthy)).se, expected.se)
    halved = health_expectancy(RATES, rest.assign(utility=0.5 + healthy / 2))
    assert_allclose(halved["se"], expected["se"] / 2)


def test_intervals_cover_where_those_from_weights_alone_do_not():
    surveys = [survey(seed, size=420).assign(area=seed, age="20+") for seed in range(200)]
    people = pd.concat(surveys).drop(columns="sex").eval("stratum = stratum + 7 * area")

    def covered(**columns):
        found = health_expectancy(ONE_YEAR, people, columns=columns)
        return ((found["he_low"] < 0.5) & (found["he_high"] > 0.5)).mean()

    assert 0.91 < covered() < 0.99
    assert covered(stratum="", psu="") < 0.8


@pytest.mark.parametrize(
    ("factors", "said"),
    [
        (jackknife(PEOPLE), "drops each PSU"),
        (jackknife(PEOPLE)[:, ::2], "paired jackknife"),
        (half_samples(PEOPLE, 0), "balanced repeated"),
        (half_samples(PEOPLE, 0.3), "rho = 0.3."),
    ],
)
def test_each_kind_of_replicate_is_recognised_and_is_exact_for_a_linear_estimate(factors, said):
    """With equal weights and PSUs of equal size, a mean is linear, and every method agrees."""
    people = PEOPLE.assign(age="20+", weight=1000).drop(columns="sex")
    expected = health_expectancy(ONE_YEAR, people)
    found = health_expectancy(ONE_YEAR, with_replicates(people, factors), replicates="rw")
    assert_allclose(found[["se", "he_low"]], expected[["se", "he_low"]], rtol=1e-9)
    assert said in notes(found)
    assert "replicates vary" not in notes(found)


def test_adjusted_replicates_need_their_method_and_a_wrong_one_is_noticed():
    noise = np.random.default_rng(1).normal(1, 0.03, (len(PEOPLE), 14))
    people = with_replicates(PEOPLE, jackknife(PEOPLE) * noise)
    with pytest.raises(InputError, match=r"do not show how they were made.*fay=0.3"):
        health_expectancy(RATES, people, replicates="rw*")
    with pytest.raises(InputError, match="--column stratum=HEADING"):
        health_expectancy(RATES, people, replicates="rw*", replicate_method="jkn")
    people["stratum"] = PEOPLE["stratum"]
    right = health_expectancy(RATES, people, replicates="rw*", replicate_method="jkn")
    assert_allclose(right["se"], health_expectancy(RATES, PEOPLE)["se"], rtol=0.05)
    assert "Warning" not in notes(right)
    wrong = health_expectancy(RATES, people, replicates="rw*", replicate_method="brr")
    assert "Warning: the health table: the replicates vary 0.14 times" in notes(wrong)


def test_many_replicates_with_other_headings_in_a_file(tmp_path):
    people = survey(strata=30, size=1200)
    path = tmp_path / "survey.csv"
    wide = with_replicates(people, jackknife(people)).round(2)
    wide.rename(columns=lambda c: c.replace("rw", "WT_").replace("weight", "WT")).to_csv(path)
    found = health_expectancy(RATES, path, replicates="wt*")
    assert "60 replicate weights, WT_0 to WT_59" in notes(found)
    assert "t with 30 degrees" in notes(found)
    assert_allclose(found["se"], health_expectancy(RATES, people)["se"], rtol=0.01)


def test_choosing_a_sex_drops_no_psu():
    people = PEOPLE.assign(sex=PEOPLE["sex"].mask(PEOPLE.index % 14 == 0, "male"))
    women = health_expectancy(RATES, people, sex="female")
    assert_allclose(women["se"], health_expectancy(RATES, people).query("sex == 'female'")["se"])
    assert "Warning" not in notes(women)
    assert_allclose((women["he_high"] - women["he"]) / women["se"], stats.t.ppf(0.975, 6))


def test_own_headings_for_the_design_make_no_groups():
    people = PEOPLE.rename(columns={"stratum": "VESTR", "psu": "VEREP"})
    found = health_expectancy(RATES, people, columns={"stratum": "VESTR", "psu": "VEREP"})
    pd.testing.assert_frame_equal(found, health_expectancy(RATES, PEOPLE))
    assert "no effect" not in notes(found)


def test_a_lonely_psu_is_named_and_counts_against_the_mean():
    people = PEOPLE.query("stratum != 3 or psu == 1").assign(age="20+")
    found = health_expectancy(ONE_YEAR, people, by=[])
    assert "only one PSU in the stratum 3." in found.attrs["notes"][-1]
    parts = people["weight"] * (people["healthy"] - found["he"][0]) / people["weight"].sum()
    totals = parts.groupby([people["stratum"], people["psu"]]).sum().unstack(fill_value=0)
    assert found["se"][0] == pytest.approx(np.hypot.reduce(totals[1] - totals[2]))


def test_a_group_inside_one_psu_has_no_intervals():
    people = PEOPLE.assign(area=np.where(PEOPLE.index % 14 == 0, "Village", "Rest"))
    found = health_expectancy(RATES, people, by=["area"])
    assert found.groupby("area")["se"].count().to_dict() == {"Rest": 2, "Village": 0}
    assert "so it has no intervals. This concerns Village." in notes(found)


JACKKNIFED = with_replicates(PEOPLE, jackknife(PEOPLE))
IN_ONE_PSU = np.where((PEOPLE.index % 14 == 0), "50+", "20-49")


@pytest.mark.parametrize(
    ("people", "options", "said"),
    [
        (PEOPLE.assign(psu=PEOPLE.psu.mask(PEOPLE.index == 5)), {}, "row 6: psu is empty"),
        (PEOPLE.assign(stratum=PEOPLE.stratum.replace(2, -9)), {}, "stratum is '-9'"),
        (PEOPLE.assign(psu=1), {}, "no stratum has two PSUs"),
        (PEOPLE.query("sex == 'male' or age != '50+'"), {}, "female: .*Nobody aged 50\\+"),
        (PEOPLE, {"replicates": "rw*"}, "0 of the headings"),
        (PEOPLE, {"replicate_method": "brr"}, "needs the weights too"),
        (JACKKNIFED, {"replicates": "rw*", "replicate_method": "fay"}, "as in fay=0.3"),
        (JACKKNIFED.drop(columns="weight"), {"replicates": "rw*"}, "need the full weight"),
        (JACKKNIFED.assign(rw3=1), {"replicates": "rw*"}, "rw3 adds up to"),
        (JACKKNIFED.assign(rw3=""), {"replicates": "rw*"}, "row 1: rw3 is empty"),
        (JACKKNIFED.assign(age=IN_ONE_PSU), {"replicates": "rw*"}, "leaves out everyone aged 50"),
        (PEOPLE, {"compare": {"gender": "x"}}, "no value of sex. Choose from"),
        (PEOPLE, {"compare": {"area": "x"}}, "no column that tells the groups apart"),
        (PEOPLE, {"compare": "sex=male"}, "as in {'sex': 'male'}"),
        (PEOPLE, {"compare": MALE, "by": []}, "only one group"),
        (PEOPLE, {"mortality_variance": True}, "needs the numbers of deaths"),
    ],
)
def test_refusals(people, options, said):
    with pytest.raises(InputError, match=said):
        health_expectancy(RATES, people, **options)


def test_a_row_with_no_weight_needs_no_place_in_the_design():
    more = pd.concat([PEOPLE, PEOPLE.head(3).assign(weight=0, psu="", stratum="")])
    assert_allclose(health_expectancy(RATES, more)["se"], health_expectancy(RATES, PEOPLE)["se"])


def test_the_report_uses_the_covariance_and_health_difference_warns_that_it_cannot(caplog):
    expected = health_expectancy(RATES, PEOPLE, compare=MALE).loc[0]
    analysis = analyse(RATES, PEOPLE)
    [row] = report.gaps(analysis, report.comparison(analysis).pairs, 20)[0].to_dict("records")
    assert row["se"] == pytest.approx(expected["se"])
    assert row["health_high"] == pytest.approx(expected["difference_high"])  # one life table
    each = health_expectancy(RATES, PEOPLE).set_index(["sex", "age"])
    caplog.clear()
    apart = hale.health_difference(each.loc["female"], each.loc["male"])
    assert "compare=" in caplog.text
    assert apart["se"][20] > 1.2 * expected["se"]
