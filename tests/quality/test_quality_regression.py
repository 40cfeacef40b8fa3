"""The regressions and the bootstrap, against statsmodels on one row for each respondent."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import hale
from hale import InputError
from hale.datasets import eq5d_sets as eq5d
from hale.datasets import qale_study
from hale.quality.ceiling_models import fit_tobit, tobit, two_part
from hale.quality.eq5d import DIMENSIONS, value_table
from hale.quality.regression import adjusted_r_squared, design, regress, resamples
from hale.quality.survey import GROUP, count_survey, empty_groups

SETS = {name: hale.value_set(name) for name in eq5d.PAPER_SETS}
VALUES = value_table(SETS)
ONE_COUNTRY = "A + I(A**2) + I(A**3) + G + G:A"
POOLED = f"{ONE_COUNTRY} + education + C(country) + C(country):A + C(country):G"


@pytest.fixture(scope="module")
def people():
    """In the order in which the bootstrap numbers them."""
    everyone = qale_study.simulated_respondents(1, ["ARM", "GBR", "JPN"])
    return everyone.sort_values([*GROUP, "education", *DIMENSIONS], ignore_index=True)


def rows(people, name="GBR", open_age=85):
    band = (people["age"] // 5 * 5).clip(upper=open_age)
    score = hale.eq5d_index(people, SETS[name])
    return people.assign(age=band, A=band / 5 + 2, G=1.0 * (people["sex"] == "female"), u=score)


def by_group(data, predictions):
    return data.assign(p=np.asarray(predictions)).groupby(GROUP)["p"].mean()


def test_the_survey_and_its_resamples_match_statsmodels(people):
    result = regress(count_survey(people), VALUES, 20, seed=5)
    drawn = [people.index, *resamples(len(people), 20, 5)]
    names = {
        "Constant": "Intercept",
        "Age": "A",
        "Age cubic": "I(A ** 3)",
        "Education": "education",
        "Gender*age": "G:A",
        "GBR": "C(country)[T.GBR]",
        "JPN*age": "C(country)[T.JPN]:A",
        "GBR*gender": "C(country)[T.GBR]:G",
    }
    for sample, name in zip([0, 1, 15, 16, 17, 20], SETS, strict=True):
        data = rows(people, name).iloc[drawn[sample]].reset_index(drop=True)
        theirs, column = smf.ols(f"u ~ {POOLED}", data).fit(), list(SETS).index(name)
        ours = pd.Series(result.coefficients[sample, :, column], result.terms)
        assert len(ours) == len(theirs.params)
        assert_allclose(ours[list(names)], theirs.params[list(names.values())], atol=1e-9)
        means = by_group(data, theirs.fittedvalues)
        quality = pd.Series(result.quality[sample, :, column], result.groups)
        assert_allclose(quality[means.index], means, atol=1e-10)


def test_errors_p_values_and_fit_are_those_of_robust_least_squares(people):
    survey, data = count_survey(people), rows(people)
    table = regress(survey, VALUES, 2000, seed=1).table("GBR")
    theirs = smf.ols(f"u ~ {POOLED}", data).fit(cov_type="HC0")
    ours, same = table.loc[["Education", "Gender", "Age"]], ["education", "G", "A"]
    assert_allclose(ours["se"], theirs.bse[same], rtol=0.06)  # 2,000 replicates give 1.6%
    assert_allclose(ours["p_value"], theirs.pvalues[same], atol=0.03)
    explained = adjusted_r_squared(survey, VALUES["GBR"], table["coefficient"])
    assert explained == pytest.approx(theirs.rsquared_adj)


def test_the_seed_decides_the_replicates_and_the_order_of_rows_does_not(people):
    def replicates(data, seed):
        return regress(count_survey(data), VALUES, 5, seed).quality[1:]

    assert_array_equal(replicates(people, 3), replicates(people.sample(frac=1, random_state=0), 3))
    assert not np.allclose(replicates(people, 3), replicates(people, 4))


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from([60, 75, 85]), st.booleans(), st.booleans())
def test_predictions_keep_each_strata_mean_score(people, seed, open_age, one_sex, no_education):
    some = people.sample(1500, random_state=seed)
    some = some[some["sex"] == "male"] if one_sex else some
    survey = count_survey(some.drop(columns=["education"] * no_education), open_age)
    totals = regress(survey, VALUES).means()["NLD"] * survey.respondents
    scores = hale.eq5d_index(some, SETS["NLD"]).groupby([some["country"], some["sex"]])
    assert_allclose(totals.groupby(["country", "sex"]).sum(), scores.sum())


def test_observed_means_are_plain_means_and_empty_groups_have_none(people):
    gap = (people["country"] == "GBR") & (people["sex"] == "male") & (people["age"] == 40)
    survey = count_survey(people[~gap])
    observed = survey.observed(VALUES["GBR"])
    assert_allclose(observed.dropna(), rows(people[~gap]).groupby(GROUP)["u"].mean())
    assert np.isnan(observed["GBR", "male", 40])
    assert empty_groups(survey, 20) == ["GBR male 40–44"]
    assert empty_groups(survey, 45) == []
    bridged = regress(survey, VALUES).means()["GBR"]["GBR", "male"]
    assert bridged[35] > bridged[40] > bridged[45]


@pytest.mark.parametrize(
    ("keep", "message"),
    [
        ("country != 'JPN' or sex == 'male'", "JPN has no female respondents"),
        ("country != 'JPN' or age < 80", "JPN has no female respondents aged 80 or more.*to 75"),
        ("age >= 50", "aged 20–24. Set age to 50"),
        ("age in (20, 50, 85)", "term Age cubic in the survey"),
        ("(country == 'ARM' and education == 1) or (country == 'GBR' and education == 2)", "GBR"),
    ],
)
def test_a_survey_with_too_little_is_refused(people, keep, message):
    with pytest.raises(InputError, match=message):
        survey = count_survey(people.query(keep))
        empty_groups(survey, 20)
        regress(survey, VALUES)


def test_a_resample_that_cannot_be_fitted_is_refused_not_dropped(people):
    few = people.query("country == 'GBR' and sex == 'male'").groupby("age").head(1).head(5)
    survey = count_survey(few.drop(columns="education"), 40)
    with pytest.raises(InputError, match="in bootstrap replicate"):
        regress(survey, VALUES, 50)


def test_the_two_part_model_matches_statsmodels(people):
    data = rows(people).assign(full=lambda d: 1 * (d["u"] == 1))
    chance = smf.logit(f"full ~ {POOLED}", data).fit(disp=False).predict(data)
    rest = smf.ols(f"u ~ {POOLED}", data[data["u"] < 1]).fit().predict(data)
    expected = by_group(data, chance + (1 - chance) * rest)
    assert_allclose(two_part(count_survey(people), VALUES["GBR"]), expected, atol=1e-7)


def test_the_tobit_maximises_the_censored_likelihood():
    random = np.random.default_rng(0)
    x = np.column_stack([np.ones(2000), random.normal(size=2000)])
    y = np.minimum(x @ [0.9, -0.2] + 0.3 * random.normal(size=2000), 1)
    counts = random.integers(1, 4, 2000).astype(float)

    def loss(p):
        normal = stats.norm(x @ p[:2], p[2])
        return -counts @ np.where(y < 1, normal.logpdf(y), normal.logsf(1))

    best = optimize.minimize(loss, [1, 0, 0.5], method="Nelder-Mead", options={"xatol": 1e-8}).x
    coefficients, sigma = fit_tobit(x, y, counts)
    assert_allclose([*coefficients, sigma], best, atol=1e-6)
    assert_allclose(best, [0.9, -0.2, 0.3], atol=0.03)


def test_the_tobit_predicts_the_mean_of_the_censored_score(people):
    data = rows(people.query("country == 'GBR'").drop(columns="education"))
    x = design(data).to_numpy()
    coefficients, sigma = fit_tobit(x / x.max(axis=0), data["u"].to_numpy(), np.ones(len(x)))
    latent = stats.norm((x / x.max(axis=0))[-1] @ coefficients, sigma)
    expected = latent.expect(ub=1) + latent.sf(1)
    assert tobit(count_survey(data), VALUES["GBR"]).iloc[-1] == pytest.approx(expected)


@pytest.mark.parametrize("model", [tobit, two_part])
def test_the_ceiling_models_need_people_below_the_ceiling(people, model):
    with pytest.raises(InputError, match="below full health"):
        model(count_survey(people.assign(**dict.fromkeys(DIMENSIONS, 1))), VALUES["GBR"])


def check_real_survey(people, raw, open_age):
    survey = count_survey(people, open_age)
    data = rows(raw[raw["age"] >= 20].dropna(), open_age=open_age)
    assert len(people) == len(data)
    theirs = smf.ols(f"u ~ {ONE_COUNTRY}", data).fit()
    ours = regress(survey, VALUES, 50).table("GBR")
    assert_allclose(ours["coefficient"], theirs.params, atol=1e-9)
    assert (ours["se"] > 0).all()
    least_squares = survey.respondents.dot(regress(survey, VALUES).means()["GBR"])
    for model in (tobit, two_part):
        total = survey.respondents.dot(model(survey, VALUES["GBR"]))
        assert total == pytest.approx(least_squares, rel=0.03)


def load(path, country):
    return hale.read_eq5d_survey(path, countries=country, columns={"weight": ""})


def test_a_korean_survey_with_no_country_or_education(outside):
    path = outside / "eq5d" / "knhanes_2020.csv"
    scores = hale.read_eq5d(path, "GBR")["index"]
    assert scores.mean() == pytest.approx(0.9166, abs=5e-5)
    people = load(path, "KOR")
    with pytest.raises(InputError, match=r"KOR .* 85 or more. Set open_age to 80"):
        hale.quality.fit_scores(people, SETS["GBR"], by="country", resamples=0)
    check_real_survey(people, pd.read_csv(path), 80)


def test_a_patient_survey_with_blank_ages_and_sexes(outside, tmp_path):
    path = outside / "eq5d" / "cdta_patients.csv"
    scores = hale.read_eq5d(path, "GBR")["index"]
    assert scores.mean() == pytest.approx(0.6365, abs=5e-5)
    with pytest.raises(InputError, match="no column is called sex"):
        load(path, "GBR")
    # The source does not explain its codes. Either reading of them tests the arithmetic.
    raw = pd.read_csv(path)
    raw["sex"] = raw.pop("sex_code").map({1: "male", 2: "female"})
    raw.to_csv(tmp_path / "patients.csv", index=False)
    people = load(tmp_path / "patients.csv", "GBR")
    assert "22 with no age" in people.attrs["notes"][1]
    check_real_survey(people, raw.drop(columns="education_code"), 85)
