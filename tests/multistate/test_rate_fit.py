"""The fit, against msm, Poisson regression, R's survey, and lives with known rates."""

from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import simulated_lives
from pytest import approx
from scipy.linalg import expm

import hale
from hale.multistate import expectancy, fit_rates, lifetime_risk, prevalence

pytestmark = pytest.mark.filterwarnings("ignore:From age", "ignore:Every move into")

CAV = [(1, 2), (1, 4), (2, 1), (2, 3), (2, 4), (3, 2), (3, 4)]
ON_CAV, ON_PAQUID = {"dead": 4, "transitions": CAV}, {"dead": 3, "unknown": 99}
CONSTANT, HELD = {"acts_on": {"age": []}}, {"advance_age": False}
MSM = {
    "cav_constant": ON_CAV | CONSTANT,
    "cav_age_start": ON_CAV | HELD | {"covariates": "female", "acts_on": {"female": CAV[:2]}},
    "paquid_constant": ON_PAQUID | CONSTANT,
    "paquid_age_start": ON_PAQUID | HELD | {"covariates": "male"},
    "paquid_age_yearly": ON_PAQUID | {"covariates": "male"},
}
SIMULATED = {"unknown": "away", "covariates": "smoker"}


@cache
def cav():
    visits = hale.datasets.heart_transplants()
    return visits.assign(
        state=visits["state"].cat.codes + 1, female=1 * (visits["sex"] == "female")
    )


@cache
def lives():
    return simulated_lives.panel(800, seed=1)


def names(rows):
    ends = rows[["from_state", "to_state"] if "to_state" in rows else ["from", "to"]].astype(str)
    return rows["term"] + ":" + ends.agg("-".join, axis=1)


@pytest.mark.parametrize("model", MSM)
def test_msm_finds_the_same_likelihood_estimates_errors_and_years(outside, model):
    def known(name):
        return pd.read_csv(outside / f"multistate/msm-{name}.csv").query(f"model == '{model}'")

    [summary] = known("fits").to_dict("records")
    fit = fit_rates(pd.read_csv(outside / f"multistate/{summary['data']}.csv"), **MSM[model])
    assert -2 * fit.log_likelihood == approx(summary["minus2loglik"], abs=1e-6)

    ours, theirs = fit.coefficients(), known("coefficients")
    order = pd.Index(names(ours))
    centring = pd.DataFrame(np.eye(len(order)), order, order)
    for slope in order[ours["term"] == "age"]:
        centring.loc[slope.replace("age", "intercept"), slope] = summary["age_centre"]
    theirs = theirs.set_index(names(theirs)).loc[order]
    covariance = centring @ fit.covariance().set_axis(order).set_axis(order, axis=1) @ centring.T
    assert len(ours) == summary["parameters"]
    assert (centring.to_numpy() @ ours["coefficient"]) == approx(theirs["estimate"], abs=1e-3)
    assert np.sqrt(np.diag(covariance)) == approx(theirs["se"], rel=0.002)
    for _, row, column, value in known("covariance").itertuples(index=False):
        scale = theirs["se"][row] * theirs["se"][column]
        assert covariance.loc[row, column] == approx(value, abs=0.005 * scale)

    theirs = known("expectancies").dropna(axis=1)
    ours = expectancy(fit, ages=theirs["age"].unique(), last_age=theirs["last_age"].iloc[0])
    both = ours.astype({"state": str}).merge(theirs, on=list(ours.loc[:, :"state"]))
    assert len(both) == len(theirs) == len(ours)
    assert both["years_x"].to_numpy() == approx(both["years_y"], abs=5e-4)
    assert both["se_x"].to_numpy() == approx(both["se_y"], rel=0.002)
    if len(for_life := known("lifetime")):
        ours = expectancy(fit.rates(0), dead=MSM[model]["dead"]).query("state != 'alive'")
        assert ours["years"].to_numpy() == approx(for_life["years"], abs=1e-4)


def test_elects_years_are_ours_less_the_half_step_that_it_leaves_out(outside):
    rows = pd.read_csv(outside / "multistate/elect-data.csv")
    fit = fit_rates(rows.assign(age=rows["age"] + 70), dead=3, covariates="x", **HELD)
    assert -2 * fit.log_likelihood == approx(975.004610834, abs=1e-6)
    known = pd.read_csv(outside / "multistate/elect-expectancies.csv")
    known = known.query("quantity in ['e11', 'e12', 'e21', 'e22']")
    coarse, fine = (known.query(f"h == {h}")["years"].to_numpy() for h in (0.5, 0.02))
    ours = expectancy(fit, ages=70, last_age=120).query("state != 'alive'")["years"]
    assert ours.to_numpy() == approx(fine + (fine - coarse) * 0.02 / 0.48, abs=0.005)


def test_the_manual_of_msm_prints_these_rates_for_the_bundled_transplants():
    fit = fit_rates(cav(), **MSM["cav_constant"])
    assert -2 * fit.log_likelihood == approx(3968.798, abs=5e-4)
    rates = fit.rates(50)[["rate", "rate_low", "rate_high"]].to_numpy()
    printed = [[0.12787, 0.11135, 0.14684], [0.0425, 0.03412, 0.05294], [0.22512, 0.16755, 0.30247]]
    assert rates[:3] == approx(np.array(printed), rel=1e-3)
    years = expectancy(fit.rates(0), dead=4, start=1)["years"][:3]
    assert years.tolist() == approx([8.815917, 2.229817, 1.747804], abs=1e-3)


def test_msm_1_7_gave_these_answers_with_age_and_sex():
    fit = fit_rates(cav(), **MSM["cav_age_start"])
    assert -2 * fit.log_likelihood == approx(3926.38454414, abs=1e-6)
    effects = fit.coefficients().query("term == 'female'")
    assert effects["coefficient"].tolist() == approx([-0.562051, 0.350379], abs=1e-4)
    assert effects["se"].tolist() == approx([0.245968, 0.292241], rel=1e-3)
    years = expectancy(fit, ages=40, last_age=75, start=1, at={"female": 1})
    assert years["years"].tolist() == approx([9.894594, 1.492686, 1.189176, 12.576457], abs=1e-4)
    assert years["se"].tolist() == approx([1.279337, 0.317636, 0.271545, 1.410329], rel=1e-3)


def test_with_every_date_known_each_transition_is_a_poisson_regression():
    import statsmodels.formula.api as smf

    panel = hale.datasets.olmsted().dropna().query("id < 3000")
    ours = fit_rates(panel, dated="ill", covariates=["sex", "bmi"]).coefficients()
    later = panel.groupby("id")[["age", "state"]].shift(-1)
    spells = panel.assign(end=later["age"], then=later["state"]).dropna()
    years = spells.merge(pd.DataFrame({"x": range(18, 110)}), how="cross")
    years["lived"] = np.minimum(years["end"], years["x"] + 1) - np.maximum(years["age"], years["x"])
    years = years.query("lived > 0")
    for (source, target), found in ours.groupby(["from_state", "to_state"]):
        rows = years[years["state"] == source]
        rows = rows.assign(moved=1 * ((rows["then"] == target) & (rows["end"] <= rows["x"] + 1)))
        model = smf.poisson("moved ~ I(x + 0.5) + sex + bmi", rows, exposure=rows["lived"])
        theirs = model.fit(disp=False, maxiter=100)
        order = ["Intercept", "I(x + 0.5)", "sex[T.male]", "bmi"]
        assert found["coefficient"].to_numpy() == approx(theirs.params[order], abs=1e-4)
        assert found["se"].to_numpy() == approx(theirs.bse[order], rel=1e-4)


@pytest.mark.parametrize(
    ("design", "errors"),
    [([], [0.0966631178, 0.1458961942]), (["stratum", "psu"], [0.103632793, 0.140958180])],
)
def test_robust_errors_are_those_of_rs_survey(design, errors):
    """From svyglm(ill ~ sex + offset(log(years)), family = quasipoisson), on the well."""
    panel = hale.datasets.olmsted().query("id <= 3000")
    made_up = {"weight": 1 + panel["id"] % 5, "stratum": panel["id"] % 7, "psu": panel["id"] % 4}
    panel = panel.assign(**{column: made_up[column] for column in ["weight", *design]})
    onset = fit_rates(panel, dated="ill", covariates="sex", **CONSTANT).coefficients()[:2]
    assert onset["coefficient"].tolist() == approx([-4.0798422118, -0.0780721314], abs=1e-5)
    assert onset["se"].tolist() == approx(errors, rel=1e-5)


def test_a_weight_counts_as_copies_of_a_person_do_and_copies_in_one_psu_add_no_precision():
    rows = lives().assign(weight=lambda rows: 1 + rows["id"] % 2, psu=lambda rows: rows["id"])
    copies = pd.concat([rows, rows.query("weight == 2").assign(id=lambda rows: -rows["id"])])
    weighted = fit_rates(rows.assign(weight=1e4 * rows["weight"]), **SIMULATED).coefficients()
    copied = fit_rates(copies.drop(columns="weight"), **SIMULATED).coefficients()
    pd.testing.assert_frame_equal(weighted, copied, atol=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_likelihood_is_a_plain_product_of_matrices(seed):
    """Visits, a dated state, two causes of death, unknown states and a covariate that changes."""
    random = np.random.default_rng(seed)
    rows = simulated_lives.panel(250, seed).sort_values(["id", "age"])
    rows["smoker"] = random.integers(2, size=len(rows))
    rows["state"] = rows["state"].map({"well": 0, "ill": 1, "dead": 3, "away": 9})
    rows.loc[(rows["state"] == 3) & (rows["id"] % 2 == 0), "state"] = 4
    is_late = rows["age"] > rows.groupby("id")["age"].transform("min") + 5
    rows.loc[is_late & (rows["id"] % 3 == 0) & rows["state"].isin([0, 1, 9]), "state"] = 2
    effects = {"smoker": [(0, 1), (0, 2)], "age": [(0, 1), (1, 3), (2, 4)]}
    with pytest.warns(UserWarning, match="count as having made none"):
        fit = fit_rates(rows, dead=[3, 4], dated=2, unknown=9, covariates="smoker", acts_on=effects)
    rates = np.zeros((2, 110, 5, 5))
    for row in fit.rates(range(110)).itertuples():
        rates[row.smoker, row.age, row.from_state, row.to_state] = row.rate
    total = 0
    for _, person in rows.groupby("id"):
        chances = np.eye(3)[person["state"].iloc[0]]
        for before, after in pairwise(person.itertuples()):
            for age in range(int(before.age), int(after.age) + 1):
                q = rates[before.smoker, age, :3]
                unseen = q[:, :3] * [1, 1, 0] - np.diag(q.sum(axis=1))
                chances = chances @ expm(unseen * (min(after.age, age + 1) - max(before.age, age)))
            if after.state in (2, 3, 4) and after.state != before.state:
                chances = np.eye(3)[2] * (chances @ q[:, after.state])
            elif after.state != 9:
                chances = chances * np.eye(3)[after.state]
        total += np.log(chances.sum())
    assert fit.log_likelihood == approx(total, abs=1e-7)


def test_order_labels_and_units_change_nothing():
    other = lives().sample(frac=1, random_state=0).replace({"well": "A", "ill": "B", "away": None})
    other = other.assign(id=other["id"].map("p{}".format), smoker=2e6 + 1e5 * other["smoker"])
    years = expectancy(fit_rates(other, unknown="", covariates="smoker"), ages=70, start="A")
    as_text = lives().assign(smoker=lives()["smoker"].map({0: "no", 1: "yes"}))
    plain = expectancy(fit_rates(as_text, **SIMULATED), ages=70, start="well")
    assert years[["years", "se"]].to_numpy() == approx(plain[["years", "se"]].to_numpy(), rel=1e-4)


def coverage(studies, weighted):
    """How often the intervals hold the truth, and the mean error, in simulated studies."""
    truth = np.array([simulated_lives.true_years(smoker) for smoker in (0, 1)])
    truth, results = np.append(truth, truth[1] - truth[0]), []
    for seed in range(studies):
        rows = simulated_lives.panel(4000 if weighted else 1500, seed)
        if weighted:  # everyone who died is sampled, and a quarter of the others
            died = rows["id"].isin(rows.query("state == 'dead'")["id"])
            rows = rows.assign(weight=np.where(died, 1, 4))[died | (rows["id"] % 4 == 0)]
        fit = fit_rates(rows, **SIMULATED)
        years = expectancy(fit, ages=65, start="well", reference={"smoker": 0})
        gaps = years[3:].filter(like="years_difference")
        results.append(np.vstack([years[["years", "years_low", "years_high"]], gaps]))
    estimate, low, high = np.transpose(results, (2, 0, 1))
    return ((low < truth) & (truth < high)).mean(axis=0), (estimate - truth).mean(axis=0)


def test_simulated_lives_give_back_their_true_years():
    covered, bias = coverage(20, weighted=False)
    assert 0.88 <= covered.mean() < 1
    assert abs(bias).max() < 0.35  # two and a half standard errors of a mean of 20 differences


@pytest.mark.slow
@pytest.mark.parametrize("weighted", [False, True])
def test_the_intervals_cover_the_truth_in_400_studies(weighted):
    covered, bias = coverage(400, weighted)
    print(f"Coverage: {covered}. Bias in years: {bias.round(2)}.")
    assert covered == approx(0.95, abs=0.033)  # three standard errors
    assert abs(bias).max() < 0.1


def test_the_limits_of_risk_and_prevalence_are_those_of_drawn_coefficients():
    fit = fit_rates(lives(), unknown="away")
    terms = fit.coefficients()
    draws = np.random.default_rng(0).multivariate_normal(
        terms["coefficient"], fit.covariance(), 600
    )
    logs = draws[:, None, ::2] + draws[:, None, 1::2] * (np.arange(65, 80)[:, None] + 0.5)
    drawn = pd.DataFrame({"draw": range(600)}).merge(fit.rates(range(65, 80)), how="cross")
    drawn["rate"], options = np.exp(logs).ravel(), {"start": "well", "last_age": 80}
    for column, result in {
        "risk": lambda model: lifetime_risk(model, ages=65, **options),
        "prevalence": lambda model: prevalence(model, age=65, **options).query("age == 80"),
    }.items():
        ours = result(fit).query("state == 'ill'")[[f"{column}_low", f"{column}_high"]]
        theirs = result(drawn).query("state == 'ill'")[column].quantile([0.025, 0.975])
        assert ours.iloc[0].to_numpy() == approx(theirs, abs=0.01)


def test_an_effect_that_runs_off_is_named_and_the_advice_works():
    with pytest.raises(hale.InputError, match="cannot fix the effect of female on 2 to 4"):
        fit_rates(cav(), covariates="female", **ON_CAV)
    others = [move for move in CAV if move != (2, 4)]
    fit = fit_rates(cav(), covariates="female", acts_on={"female": others}, **ON_CAV)
    assert (fit.coefficients()["term"] == "female").sum() == 6


def test_a_rate_of_zero_is_left_out_only_if_it_was_not_asked_for():
    with pytest.warns(UserWarning, match="Left out the transition 1 to 3"):
        fit = fit_rates(cav(), dead=4, **CONSTANT)
    assert len(fit.coefficients()) == 8
    with pytest.raises(hale.InputError, match=r"rate of 1 to 3.*Leave it out"):
        fit_rates(cav(), dead=4, transitions=[*CAV, (1, 3), (3, 1)], **CONSTANT)


def test_time_without_a_state_a_covariate_or_a_weight_is_left_out_and_counted():
    rows = lives().assign(weight=1.0)
    is_first = ~rows["id"].duplicated()
    gappy = rows.assign(smoker=rows["smoker"].where(is_first & (rows["id"] != 3)))
    gappy["weight"] = rows["weight"].where(is_first).mask(rows["id"] < 2, 0)
    early = rows.query("id == 5")[:1].assign(age=20, state="away")
    with pytest.warns(UserWarning) as said:
        fit = fit_rates(pd.concat([gappy, early]), **SIMULATED)
    assert [str(warning.message) for warning in said] == [
        "Left out the time with no state of person 5.",
        "Left out the time with no smoker of person 3.",
        "Left out the time with no weight above 0 of 2 people, such as person 0.",
    ]
    assert "Followed 797 of 800 people" in repr(fit)
    rest = fit_rates(rows.query("id not in [0, 1, 3]"), **SIMULATED)
    assert fit.log_likelihood == approx(rest.log_likelihood)


def test_years_beyond_the_panels_ages_are_warned_of():
    fit = fit_rates(lives(), unknown="away")
    with pytest.warns(UserWarning, match=r"From age 40, up to \d\d% of the years lie outside"):
        expectancy(fit, ages=[40, 65])


def with_person(*history, **columns):
    rows = pd.DataFrame(history, columns=["age", "state"]).assign(id="Ann", smoker=0, **columns)
    return pd.concat([lives(), rows])


ONE_WAY = [("well", "ill"), ("well", "dead"), ("ill", "dead")]


@pytest.mark.parametrize(
    ("rows", "options", "said"),
    [
        (
            with_person((70, "dead"), (72, "well")),
            {},
            "Ann died at age 70, but has a later row at 72",
        ),
        (with_person((70, "well"), (70, "ill")), {}, "Ann has two rows at age 70"),
        (with_person((70, "well"), (1972, "ill")), {}, "Ann has the age 1972"),
        (with_person((70, "well"), ("90+", "ill")), {}, r"Ann has the age '90\+'"),
        (with_person((70, "well"), (72, None)), {}, "Ann has no state at age 72"),
        (with_person((70, "well"), (72, "il")), {}, "after being in the state il,"),
        (with_person((70, "well"), (72, "ill"), weight=[1, 2]), {}, "Ann has more than one weight"),
        (with_person((70, "well"), (72, "ill"), weight=-1), {}, "Ann has the weight -1"),
        (lives(), {"transitions": ONE_WAY}, r"Person \d+ goes from ill at age .* add ill to well"),
        (lives(), {"transitions": [*ONE_WAY[::2], ("ill", "well")], "dated": "ill"}, "on the way"),
        (lives(), {"transitions": ("well", "ill")}, "list of pairs"),
        (lives(), {"transitions": [("dead", "ill")]}, "no living state"),
        (lives(), {"transitions": []}, "do not allow"),
        (lives(), {"dead": 3}, "the states are: well, ill, dead"),
        (lives(), {"unknown": "dead"}, "both `dead` and `unknown`"),
        (lives(), {"covariates": "age"}, "Age is in the model already"),
        (lives(), {"covariates": "sex"}, "no column sex"),
        (lives(), {"acts_on": {"sex": []}}, "Choose from: age, smoker"),
        (lives().assign(smoker=1), {}, "smoker is 1 for everyone"),
        (
            lives().assign(x=1 - lives()["smoker"]),
            {"covariates": ["smoker", "x"]},
            "x follows from",
        ),
        (lives().assign(smoker=lives()["id"].astype(str)), {}, "800 categories"),
        (lives().assign(stratum=lives()["id"].clip(upper=1)), {}, "stratum 0 has only one person"),
        (lives().assign(id=range(len(lives()))), {}, "Nobody has two usable rows"),
        (lives().assign(state=lives()["age"]), {}, "different states"),
        (lives().query("state != 'dead'"), {}, "Say which of them is death"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_panel_that_cannot_be_right_is_refused_by_name(rows, options, said):
    with pytest.raises(hale.InputError, match=said):
        fit_rates(rows, **SIMULATED | options)
