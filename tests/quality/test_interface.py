"""The public functions, against statsmodels, Sullivan's method and surveys with a known answer."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import hale
from hale import InputError, datasets, quality
from hale.quality.ceiling_models import tobit, two_part
from hale.quality.eq5d import DIMENSIONS, value_table
from hale.quality.regression import resamples
from hale.quality.survey import count_survey

UK = hale.value_set("GBR")
TABLES = datasets.un_life_tables(["GBR", "JPN"], 2000)
BRITISH = TABLES.query("country == 'GBR'")
NORMS = datasets.eq5d_norms("GBR")
MODEL = "u ~ A + I(A**2) + I(A**3) + G + G:A + education + J + J:A + J:G"


@pytest.fixture(scope="module")
def people():
    """With weights far below 1, in the order in which the bootstrap numbers them."""
    everyone = datasets.simulated_eq5d_survey(["GBR", "JPN"], seed=3)
    everyone["weight"] = np.random.default_rng(0).lognormal(-9, 1, len(everyone))
    order = ["country", "sex", "age", "education", *DIMENSIONS, "weight"]
    return everyone.sort_values(order, ignore_index=True)


@pytest.fixture(scope="module")
def fit(people):
    return quality.fit_scores(people, UK, by="country", resamples=1000, seed=4)


def with_statsmodels(people):
    """The weighted fit, each group's weighted means, and QALE at 20 by country and sex."""
    data = people.reset_index(drop=True).assign(
        A=lambda d: d["age"] / 5 + 2,
        G=lambda d: 1.0 * (d["sex"] == "female"),
        J=lambda d: 1.0 * (d["country"] == "JPN"),
        u=lambda d: hale.eq5d_index(d, UK),
    )
    model = smf.wls(MODEL, data, weights=data["weight"]).fit(cov_type="HC0")
    sums = pd.DataFrame({"observed": data["u"], "predicted": model.fittedvalues, "n": 1})
    sums = sums.mul(data["weight"], axis=0).groupby([data[c] for c in ("country", "sex", "age")])
    means = sums.sum().pipe(lambda s: s.div(s.pop("n"), axis=0))
    qales = [
        table["Lx"].groupby(table["age"].clip(upper=85)).sum().dot(means["predicted"][key])
        / table["lx"].iloc[0]
        for key, table in TABLES.query("age >= 20").groupby(["country", "sex"])
    ]
    return model, means, qales


def test_weighted_estimates_and_resamples_are_those_of_statsmodels(people, fit):
    model, means, qales = with_statsmodels(people)
    names = {"Constant": "Intercept", "Age": "A", "Education": "education", "JPN*gender": "J:G"}
    ours = fit.coefficients().set_index("term").loc[list(names)]
    assert_allclose(ours["coefficient"], model.params[list(names.values())], atol=1e-9)
    assert_allclose(ours["se"], model.bse[list(names.values())], rtol=0.1)
    assert_allclose(fit.means()[["observed", "predicted"]], means, atol=1e-10)
    assert fit.means()["respondents"].sum() == len(people)
    assert_allclose(fit.explained()["adjusted_r_squared"], model.rsquared_adj)
    result = quality.qale(fit, TABLES)
    assert_allclose(result["qale"], qales, atol=1e-8)

    drawn = quality.qale_resamples(fit, TABLES)
    second = list(resamples(len(people), 2, 4))[1]
    expected = with_statsmodels(people.iloc[second])[2]
    assert_allclose(drawn.query("resample == 2")["qale"], expected, atol=1e-8)
    assert_allclose(drawn.groupby(["country", "sex"])["qale"].std(), result["se"])


def test_intervals_cover_the_population_where_the_ill_are_oversampled():
    population = datasets.simulated_eq5d_survey(seed=0).drop(columns="country")
    ill = hale.eq5d_index(population, UK).to_numpy() < 1
    chance = np.where(ill, 3.0, 1.0) * np.random.default_rng(0).uniform(0.5, 1.5, len(ill))

    def estimates(people, resamples, seed=0):
        fitted = quality.fit_scores(people, UK, resamples=resamples, seed=seed)
        both = [quality.qale(fitted, BRITISH), quality.split_gap(fitted, BRITISH, {"sex": "male"})]
        return pd.concat(
            [t.rename(columns=lambda c: c.replace("difference", "qale")) for t in both]
        )

    truth, covered = estimates(population, 0)["qale"].to_numpy(), []
    for seed in range(40):
        sample = population.assign(weight=1 / chance).sample(
            2000, replace=True, weights=chance, random_state=seed
        )
        found = estimates(sample, 200, seed)
        covered.append((found["qale_low"] < truth) & (truth < found["qale_high"]))
    assert 0.9 < np.mean(covered) < 0.99
    assert (estimates(sample.drop(columns="weight"), 100)["qale_high"][:2] < truth[:2]).all()


@pytest.mark.parametrize("model", [tobit, two_part])
def test_a_weight_of_two_is_two_people_in_the_ceiling_models(people, model):
    times = 1 + np.arange(len(people)) % 3
    weighted = count_survey(people.assign(weight=times))
    repeated = count_survey(people.drop(columns="weight").loc[people.index.repeat(times)])
    values = value_table({"GBR": UK})["GBR"]
    assert_allclose(model(weighted, values), model(repeated, values), atol=1e-6)


def test_order_scale_and_names_change_nothing_and_the_frames_stay(people, fit):
    other = people.sample(frac=1, random_state=0).assign(weight=lambda d: 1e9 * d["weight"])
    other["zone"] = pd.Categorical(other.pop("country").map({"GBR": 1, "JPN": 2}), [3, 2, 1])
    tables = TABLES.rename(columns={"country": "zone"}).replace({"GBR": "1", "JPN": "2"})[::-1]
    before = other.copy(), tables.copy()
    result = quality.qale(quality.fit_scores(other, UK, by="zone", seed=4), tables, age=[20, 65])
    assert result["zone"].tolist() == [1, 1, 2, 2] * 2
    expected = quality.qale(fit, TABLES, age=[20, 65])
    assert_frame_equal(result.iloc[:, 1:], expected.iloc[:, 1:])
    assert other.equals(before[0]) and tables.equals(before[1])


def test_discounting_at_a_single_year_of_age_is_sullivans(fit):
    tables = datasets.un_life_tables(["GBR", "JPN"], 2010, single_years=True)
    ours = quality.qale(fit, tables, age=67, discount=0.03).iloc[-1]
    table, means = (
        t.query("country == 'JPN' and sex == 'male'").set_index("age")
        for t in (tables, fit.means())
    )
    expected = hale.sullivan(table, utility=means["predicted"], discount=0.03).loc[67]
    assert_allclose(ours[["le", "qale"]].astype(float), expected[["le", "he"]])


def test_the_split_adds_up_and_agrees_with_the_split_by_age(fit):
    parts = quality.split_gap(fit, TABLES, {"country": "JPN"}).query("sex == 'male'")
    sides = [
        frame.query("country == @code and sex == 'male'").set_index("age")
        for code in ("GBR", "JPN")
        for frame in (TABLES, fit.means())
    ]
    by_age = hale.decompose_gap(sides[0], sides[1]["predicted"], sides[2], sides[3]["predicted"])
    assert parts["part"].tolist() == list(by_age)
    assert_allclose(parts["difference"], by_age.sum())


def test_groups_that_share_a_life_table_differ_only_in_health(people):
    fitted = quality.fit_scores(people, UK, by="education", resamples=0)
    parts = quality.split_gap(fitted, BRITISH, {"education": 3}).groupby("part")["difference"]
    assert list(map(str, parts.get_group("mortality"))) == ["0.0"] * 4
    assert (parts.get_group("health") < 0).all()


def test_a_states_decrements_add_up_to_its_value():
    values = quality.states(datasets.value_sets()).set_index(["value_set", "state"])["index"]
    assert len(values) == 35 * 243
    assert values["GBR", "11223"] == 0.255  # 1 - 0.081 - 0.036 - 0.123 - 0.236 - 0.269
    for code, state in [("USA", "21232"), ("USA", "33333"), ("GBR", "11111")]:
        lost = quality.decrements(state, hale.value_set(code))["loss"].sum()
        assert 1 - lost == pytest.approx(values[code, state])


def test_the_shortfall_under_a_constant_hazard_has_a_closed_form():
    table = hale.life_table(pd.Series({50: 0.05}))
    norms = pd.DataFrame({"age": [50], "utility": [0.8]})
    result = quality.shortfall(
        table, norms, age=50, women=0.3, discount=0, mortality_ratio=2, quality_ratio=0.5
    )
    assert_allclose(result.iloc[0], [50, 16, 4, 12, 0.75])


def test_a_shortfall_of_women_needs_no_men_and_takes_abridged_tables():
    single = datasets.un_life_tables("GBR", 2000, single_years=True).query("sex == 'female'")
    utility = NORMS.query("sex == 'female'").set_index("age")["utility"]
    expected = hale.sullivan(single.set_index("age"), utility=utility, discount=0.035)["he"][63]
    women = BRITISH.query("sex == 'female'")
    result = quality.shortfall(women, NORMS, age=63, women=1, discount=0.035, qalys=2)
    assert result["absolute"].item() == pytest.approx(expected - 2)


SURVEY = pd.DataFrame(
    {
        "Years": ["34", "80+", "91", "17", "50", "60", "70"],
        "S": [1, 2, 2, 1, 1, 2, 1],
        "Area": ["North", "north", "South", "South", "South", "South", ""],
        "Q": [11111, 21232, 11121, 11111, 88888, 11111, 11111],
        "wt": [0.5, 2, 1, 1, 1, 0, 1],
    }
)
READING = {
    "by": "area",
    "columns": {"age": "Years", "sex": "S", "state": "Q"},
    "codes": {"sex": {1: "male", 2: "female"}, "Q": {88888: None}},
}


def test_a_survey_is_read_with_its_headings_codes_groups_and_weights(tmp_path):
    SURVEY.to_csv(tmp_path / "survey.csv", sep=";", decimal=",", index=False)
    for source in (SURVEY, tmp_path / "survey.csv"):
        people = hale.read_eq5d_survey(source, **READING)
        assert people[["age", "sex", "area", "pd", "weight"]].to_numpy().tolist() == [
            [34, "male", "North", 1, 0.5],
            [80, "female", "North", 3, 2],
            [80, "female", "South", 2, 1],
        ]
        assert people.attrs["notes"][1] == (
            "Left out: 1 with a missing answer, 1 with no area, 1 under 20, 1 with a weight of 0."
        )


@pytest.mark.parametrize(
    ("added", "changed", "message"),
    [
        ({}, {"codes": None}, "state 88888"),
        ({}, {"by": "aera"}, "no column aera"),
        ({}, {"columns": {"age": "Yeers", "sex": "S"}}, "no column Yeers for age"),
        ({}, {"columns": {"wieght": "wt"}}, "columns has wieght"),
        ({}, {"columns": ["wt"]}, "must be a mapping"),
        ({"height": 170}, {}, "may be body weight"),
        ({"pweight": 1}, {}, "may each be the survey weight"),
        ({"wt": -1}, {}, "at least 0"),
        ({"wt": 0}, {}, "no usable respondent"),
    ],
)
def test_a_survey_that_needs_a_guess_is_refused(added, changed, message):
    with pytest.raises(InputError, match=message):
        hale.read_eq5d_survey(SURVEY.assign(**added), **READING | changed)


def test_as_text_a_heading_overrules_an_empty_one(people, fit, tmp_path):
    people.replace({"male": "1", "female": "2"}).to_csv(tmp_path / "s.csv", index=False)

    def qales(**reading):
        read = hale.read_eq5d_survey(tmp_path / "s.csv", countries="", **reading)
        return quality.qale(quality.fit_scores(read, UK, by="country", resamples=0), TABLES)["qale"]

    codes = "sex:1=male,2=female"
    plain = quality.fit_scores(people.drop(columns="weight"), UK, by="country", resamples=0)
    assert_allclose(qales(codes=codes, columns="weight=;"), quality.qale(plain, TABLES)["qale"])
    named = qales(codes=codes, columns="weight=;weight=weight")
    assert_allclose(named, quality.qale(fit, TABLES)["qale"])


def test_countries_become_codes_and_choose_the_respondents():
    survey = pd.DataFrame({"country": ["UK", "Japan", "gbr"], "age": 40, "sex": "male"})
    survey["state"] = 11111

    def countries(frame, wanted, **more):
        return hale.read_eq5d_survey(frame, countries=wanted, **more)["country"].tolist()

    assert countries(survey, "") == countries(survey, "JPN,uk") == ["GBR", "JPN", "GBR"]
    assert countries(survey, ["Japan"]) == ["JPN"]
    assert countries(survey.drop(columns="country"), "KOR") == ["KOR"] * 3
    with pytest.raises(InputError, match="by and countries"):
        countries(survey, "", by="country")


def lacking(tables=BRITISH, norms=NORMS, **changed):
    settings = {"age": 60, "women": 0.5, "discount": 0.035, "qalys": 3}
    return quality.shortfall(tables, norms, **settings | changed)


MISTAKES = {
    "instrument is 5": lambda p, f: hale.value_set("GBR", instrument=5),
    "codes is 'UK'": lambda p, f: datasets.value_sets("UK"),
    "country is 'KEN'": lambda p, f: datasets.eq5d_norms("KEN"),
    "Did you mean Germany": lambda p, f: datasets.un_life_tables("Germny", 2000),
    "value_sets must be": lambda p, f: quality.fit_scores(p, "GBR"),
    "Did you mean country": lambda p, f: quality.fit_scores(p, UK, by="contry"),
    "no column sex": lambda p, f: quality.fit_scores(p.drop(columns="sex"), UK),
    "sex is 1 in row 0": lambda p, f: quality.fit_scores(p.assign(sex=1), UK),
    "weight is nan": lambda p, f: quality.fit_scores(p.assign(weight=np.nan), UK),
    "age is 45-49": lambda p, f: quality.fit_scores(p.assign(age="45-49"), UK),
    "EQ-5D-5L": lambda p, f: quality.fit_scores(p.assign(mo=4), UK),
    "Set open_age to 75": lambda p, f: quality.fit_scores(p.query("age < 80"), UK),
    "resamples is -1": lambda p, f: quality.fit_scores(p, UK, resamples=-1),
    "fit must be": lambda p, f: quality.qale(p, TABLES),
    "no country JPN": lambda p, f: quality.qale(f, BRITISH),
    "age 0 twice": lambda p, f: quality.qale(f, pd.concat([TABLES, TABLES])),
    "cut off": lambda p, f: quality.qale(f, TABLES.query("age < 80")),
    "age is 22": lambda p, f: quality.qale(f, TABLES, age=22),
    "starts at 20": lambda p, f: quality.qale(f, TABLES, age=0),
    "discount is 3.5": lambda p, f: quality.qale(f, TABLES, discount=3.5),
    "one column and its value": lambda p, f: quality.split_gap(f, TABLES, "GBR"),
    "country is 'UK'": lambda p, f: quality.split_gap(f, TABLES, {"country": "UK"}),
    "named after": lambda p, f: quality.split_gap(f, TABLES, {"country": "GBR"}, own_values=True),
    "more than one country": lambda p, f: lacking(TABLES),
    "women is 50": lambda p, f: lacking(women=50),
    "either the patients' qalys": lambda p, f: lacking(mortality_ratio=2),
    "norms starts at 18": lambda p, f: lacking(age=5),
    "utility is 94": lambda p, f: lacking(norms=NORMS.assign(utility=94)),
    "proportional is 85": lambda p, f: quality.severity_weight(3, 85),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_newcomers_mistake_is_named(people, fit, message):
    with pytest.raises(InputError, match=message):
        MISTAKES[message](people, fit)


@pytest.mark.parametrize("single_years", [False, True])
def test_shortfall_takes_a_life_table_from_a_file(tmp_path, single_years):
    tables = datasets.un_life_tables("GBR", 2020, single_years=single_years)
    tables[["sex", "age", "mx"]].to_csv(tmp_path / "rates.csv", index=False)
    group = {"age": 62, "women": 0.4, "discount": 0.03, "mortality_ratio": 3}
    expected = quality.shortfall(tables, NORMS, **group)
    printed = tables[["sex", "age", "lx", "Lx"]].round()
    # From single years' rates alone, the reader puts deaths a little off the middle of the year.
    for table in (hale.read_life_table(tmp_path / "rates.csv"), printed):
        assert_allclose(quality.shortfall(table, NORMS, **group), expected, atol=0.005)


def test_shortfall_at_a_constant_hazard_is_a_geometric_series():
    table = hale.life_table(pd.Series(0.05, pd.Index(range(50, 111), name="age")))[["lx", "Lx"]]
    norms = pd.DataFrame({"age": ["50-64", "65+"], "utility": 0.8})
    found = quality.shortfall(table, norms, age=62, women=0.4, discount=0.03, mortality_ratio=3)
    m = np.array([0.05, 0.15])
    exact = 0.8 * (1 - np.exp(-m)) / m / (1 - np.exp(-m) / 1.03)
    assert_allclose(found.loc[0, ["qale", "patients"]], exact, atol=0.01)


@pytest.mark.parametrize("heading", ["Weight", "weights"])
def test_a_weight_under_a_near_name_is_not_passed_over(people, heading):
    with pytest.raises(InputError, match=f"{heading}', which would not be used"):
        quality.fit_scores(people.rename(columns={"weight": heading}), UK, resamples=0)


def test_a_missing_sex_is_not_offered_the_other(fit):
    with pytest.raises(InputError, match=r"has no sex female\. It has: male\."):
        quality.qale(fit, TABLES.query("sex == 'male'"))
