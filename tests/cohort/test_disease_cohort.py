"""The cohort model against closed forms, identities and an independent solver."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import hale
from hale.cohort.baseline_rates import baseline, baseline_mortality
from hale.cohort.causes import OTHER_CAUSES, lost_years, unhealthy_years
from hale.cohort.conventions import PAPER, PROGRAM, SWITCHES, Conventions, walk
from hale.cohort.epidemiology import COHORT, DISEASE, Diseases, Epidemiology, RiskFactor, along
from hale.cohort.equations import yearly_step
from hale.cohort.lives import Valuation, live
from hale.cohort.rates import Scenario, cohort_rates
from hale.cohort.study import COHORTS, at_age, five_scenarios, from_healthy
from hale.cohort.valuation import additive, multiplicative, worst_disease
from hale.datasets.dutch.folders import load

YEARS = 100
T = np.arange(YEARS + 1)
ONE = {"only": {}}
any_conventions = st.builds(Conventions, **dict.fromkeys(SWITCHES, st.booleans()))


@pytest.fixture(scope="module")
def dutch():
    return load().population


def constant(value):
    return np.full((YEARS, 1, 1, 1, 1), float(value))


def toy(m=0.02, i=0, p=0, r=0, f=0, em=0, c=0, w=0, factors=None):
    """One sex and one disease, whose rates are the same at every age."""
    return Epidemiology(
        range(20, 20 + YEARS),
        ("female",),
        constant(m),
        Diseases(("cough",), constant(p), constant(w), constant(w / 2)),
        *map(constant, (i, r, f, em, 0, c)),
        factors or {},
        Diseases(("itch",), constant(0), constant(0), constant(0)),
        constant(0),
        constant(0.5),
    )


def exposure(share, death_risk, disease_risk):
    arrays = ([1 - share, share], [1, death_risk], [1, disease_risk])
    return {"dust": RiskFactor(("no", "yes"), *(constant(1) * along(COHORT, a) for a in arrays))}


def test_a_constant_death_rate_gives_exponential_or_geometric_survival():
    smooth = live(toy(m=0.05), ONE, PAPER)
    assert smooth.course.alive.ravel() == pytest.approx(np.exp(-0.05 * T))
    assert smooth.le[0].item() == pytest.approx((1 - np.exp(-5)) / 0.05, abs=0.005)
    assert live(toy(m=0.05), ONE, PROGRAM).le[0].item() == pytest.approx((1 - 0.95**YEARS) / 0.05)


@pytest.mark.parametrize(("i", "r"), [(0.03, 0), (0.02, 0.18), (0.1, 0.95), (2, 18)])
def test_a_harmless_disease_approaches_its_equilibrium(i, r):
    exact = i / (i + r) * (1 - np.exp(-(i + r) * T))
    p = live(toy(i=i, r=r), ONE, PAPER).course.prevalence.ravel()
    assert p == pytest.approx(exact, abs=1e-6 if r < 0.5 else 1e-3)


@pytest.mark.parametrize(("i", "em"), [(0.01, 0.1), (0.05, 0.02), (0.01, 6)])
def test_illness_and_death_follow_the_three_state_solution(i, em):
    """With am = em, the well and the ill can be written down."""
    p, other = 0.01, 0.02
    well = (1 - p) * np.exp(-i * T)
    ill = p * np.exp(-em * T) + (1 - p) * i / (em - i) * (np.exp(-i * T) - np.exp(-em * T))
    course = live(toy(m=other + em * p, i=i, p=p, em=em, c=em * p), ONE, PAPER).course
    close = 1e-5 if em < 1 else 1e-3
    assert course.prevalence.ravel() == pytest.approx(ill / (well + ill), abs=close / 10)
    assert course.alive.ravel() == pytest.approx((well + ill) * np.exp(-other * T), rel=close)


def test_a_disease_that_always_kills_at_onset_leaves_no_patients():
    population = toy(m=0.03, i=0.01, f=1, c=0.01)
    course = live(population, ONE, replace(PAPER, acute_deaths=True)).course
    assert course.prevalence == pytest.approx(0)
    assert course.alive.ravel() == pytest.approx(np.exp(-0.03 * T))


def test_a_yearly_step_by_hand():
    p, deaths = yearly_step(p=0.2, i=0.1, f=0.25, r=0.1, em=0.3, am=0.2)
    new = 0.1 * 0.8
    assert p == pytest.approx(0.2 + new * 0.8 * 0.8 - 0.3 * 0.2 * 0.8 - 0.1 * 0.2)
    assert deaths == pytest.approx(0.2 * 0.2 + new * 0.25 + new * 0.75 * 0.1)


def test_appendix_b_by_hand():
    population = toy(m=0.03, i=0.004, p=0.1, em=0.05, c=0.01, factors=exposure(0.5, 2, 3))
    base = baseline(population, PAPER)
    assert baseline_mortality(population) == pytest.approx(0.02)
    assert base.incidence == pytest.approx(0.002)
    assert base.attributed_mortality == pytest.approx(0.1)
    assert base.other_risks["dust"][0].ravel() == pytest.approx([1, 0.025 / 0.015])
    assert base.other_mortality == pytest.approx(0.015)

    def switched(name):
        return baseline(population, replace(PAPER, **{name: True}))

    assert switched("capped_mortality").attributed_mortality == pytest.approx(0.05)
    assert switched("disease_free_incidence").incidence == pytest.approx(0.002 / 0.9)


def test_the_floor_lifts_a_risk_that_the_diseases_overspend():
    population = toy(m=0.02, p=0.1, c=0.01, factors=exposure(0.5, 1, 3))
    assert baseline(population, PAPER).other_risks["dust"][0, 0, 1] == pytest.approx(1 / 3)
    floored = baseline(population, replace(PAPER, floored_other_risks=True))
    assert floored.other_risks["dust"] == pytest.approx(1)


@given(any_conventions)
def test_the_classes_mix_back_to_the_population(dutch, conventions):
    smoking, bmi = dutch.factors["smoking"], dutch.factors["bmi"]
    pairs = list(product(range(3), range(3)))
    cohorts = [{"smoking": smoking.classes[j], "bmi": bmi.classes[k]} for j, k in pairs]
    shares = np.stack([smoking.shares[:, :, j] * bmi.shares[:, :, k] for j, k in pairs], COHORT)
    rates = cohort_rates(dutch, cohorts, conventions)
    p = dutch.related.prevalence

    at_risk = 1 - p if conventions.disease_free_incidence else 1
    new = (shares * rates.incidence).sum(COHORT, keepdims=True) * at_risk
    np.testing.assert_allclose(new, dutch.incidence, rtol=1e-12)

    f, am = rates.case_fatality, rates.attributed_mortality
    deaths = am * p + new * f + conventions.yearly_steps * new * (1 - f) * am / 2
    other = (shares * rates.other_mortality).sum(COHORT, keepdims=True)
    np.testing.assert_allclose(other + deaths.sum(DISEASE, keepdims=True), dutch.mortality, 1e-12)


def test_each_class_gets_back_its_all_cause_risk(dutch):
    smoking = dutch.factors["smoking"]
    alone = replace(dutch, factors={"smoking": smoking})
    rates = cohort_rates(alone, [{"smoking": name} for name in smoking.classes], PAPER)
    p = dutch.related.prevalence * smoking.disease_risk / smoking.mean(smoking.disease_risk)
    total = rates.other_mortality + (rates.attributed_mortality * p).sum(DISEASE, keepdims=True)
    np.testing.assert_allclose(total, baseline_mortality(alone) * smoking.death_risk, rtol=1e-12)


@pytest.mark.parametrize("acute", [False, True])
def test_runge_kutta_agrees_with_solve_ivp(dutch, acute):
    """The solver integrates LE and HALE too, so this also tests the mean of a year's two ends."""
    lives = live(dutch, {"smoking": COHORTS["smoking"]}, replace(PAPER, acute_deaths=acute))
    rates, unrelated = lives.rates, dutch.unrelated

    def slope(_, state, year):
        def now(array):
            return array[year, :, 0, 0, 0]

        n, p, f = state[0], state[3:], now(rates.case_fatality)
        new = now(rates.incidence) * (1 - p)
        deaths = now(rates.other_mortality).item() + now(rates.attributed_mortality) @ p
        health = np.prod(1 - p * now(dutch.related.dutch_weight))
        health *= np.prod(1 - now(unrelated.prevalence) * now(unrelated.dutch_weight))
        out = (now(rates.excess_mortality) * (1 - p) + now(rates.remission)) * p
        return [-(deaths + (new * f).sum()) * n, n, n * health, *(new * (1 - (1 - p) * f) - out)]

    state = np.array([1, 0, 0, *rates.first_prevalence[0, :, 0, 0, 0]])
    for year in range(YEARS):
        state = solve_ivp(slope, (0, 1), state, args=[year], rtol=1e-7, atol=1e-10).y[:, -1]
    assert at_age(lives).iloc[0][["le", "hale"]].to_numpy() == pytest.approx(state[1:3], abs=0.01)
    assert lives.course.prevalence[-1, :, 0, 0, 0] == pytest.approx(state[3:], rel=1e-5)


@pytest.mark.parametrize("conventions", [PAPER, PROGRAM])
def test_the_batched_sum_is_sullivans(dutch, conventions):
    table = live(dutch, COHORTS, conventions, list(five_scenarios().values())[3:]).table()
    for _, rows in table.groupby(["variant", "sex", "cohort"]):
        rows = rows.droplevel(["variant", "sex", "cohort"])
        life = pd.DataFrame({"lx": rows["alive"], "Lx": rows["years"]})
        summed = hale.sullivan(life, utility=rows["health"])
        np.testing.assert_allclose(summed[["le", "he"]], rows[["le", "hale"]], rtol=1e-10)


@pytest.mark.parametrize("conventions", [PAPER, PROGRAM])
def test_a_batch_of_draws_and_scenarios_equals_one_run_at_a_time(dutch, conventions):
    factors = np.random.default_rng(1).lognormal(0, 0.1, (1, 22, 1, 1, 5))
    scenarios = list(five_scenarios().values())
    drawn = replace(dutch, incidence=dutch.incidence * factors)
    batch = live(drawn, COHORTS, conventions, scenarios).hale
    for k, scenario in enumerate(scenarios):
        one = replace(dutch, incidence=dutch.incidence * factors[..., [k]])
        alone = live(one, {"obese": COHORTS["obese"]}, conventions, [scenario]).hale
        np.testing.assert_allclose(batch[:, :, 2, :, k], alone[:, :, 0, :, 0], rtol=1e-12)


def test_scenarios_follow_the_papers_recursions():
    population = toy(i=0.01, p=0.1, c=0.005, w=0.2, factors=exposure(0.5, 2, 3))
    scenarios = [Scenario(), *five_scenarios(0.02, 0.1, 0.3).values()]
    lives = live(population, {"no": {}, "yes": {"dust": "yes"}}, PAPER, scenarios)
    i, am, other = (
        getattr(lives.rates, name)[2, 0, :, 0]
        for name in ("incidence", "attributed_mortality", "other_mortality")
    )
    assert i[0] / i[0, 0] == pytest.approx([1, 1, 0.98**2, 0.98**2, 1, 1])
    assert am[0] / am[0, 0] == pytest.approx([1, 0.98**2, 1, 0.98**2, 1, 1])
    for rate in (i, other):
        risk = rate[1] / rate[0]
        assert risk[4] == pytest.approx(((risk[0] - 1) * 0.9 + 1 - 1) * 0.9 + 1)
    assert lives.health[..., 0] - lives.health[..., 5] == pytest.approx(0.3 * 0.5)


@given(st.lists(st.tuples(st.floats(0, 1), st.floats(0, 1)), min_size=2, max_size=6))
def test_comorbidity_rules_equal_a_count_of_every_combination(diseases):
    p, w = np.array(diseases).T
    has = np.array(list(product([0, 1], repeat=len(p))))
    chance = np.where(has, p, 1 - p).prod(1)
    burdens = [(along(DISEASE, p[s]), along(DISEASE, w[s])) for s in (slice(1), slice(1, None))]
    assert multiplicative(burdens).item() == pytest.approx(chance @ (1 - has * w).prod(1))
    assert additive(burdens).item() == pytest.approx(chance @ (1 - (has * w).sum(1)), abs=1e-9)
    assert worst_disease(burdens).item() == pytest.approx(chance @ (1 - (has * w).max(1)), abs=1e-9)


def test_unrelated_and_repeated_diseases_can_be_left_out():
    two = constant(1) * along(DISEASE, [0.2, 0.4])
    population = replace(
        toy(p=0.5, w=0.2),
        unrelated=Diseases(("a", "b"), two, 0 * two + 0.5, 0 * two + 0.5),
        repeated=constant(1) * along(DISEASE, [0, 1]),
    )
    lives = live(population, ONE, PAPER)
    assert lives.health == pytest.approx(0.9 * 0.9 * 0.8)
    assert replace(lives, valuation=Valuation(repeats=False)).health == pytest.approx(0.9 * 0.9)
    assert replace(lives, valuation=Valuation(unrelated=False)).health == pytest.approx(0.9)
    assert live(population, ONE, replace(PAPER, gbd_weights=True)).health == pytest.approx(
        0.95 * 0.72
    )


@given(
    any_conventions,
    st.floats(0.01, 0.9),
    *[st.floats(0, 20)] * 2,
    *[st.floats(0, 1)] * 2,
    st.floats(1, 50),
)
def test_any_rates_give_possible_lives(conventions, m, r, em, f, w, risk):
    factors = exposure(0.1, risk, risk)
    population = toy(m=m, i=m / 10, p=0.05, r=r, f=f, em=em, c=m / 10, w=w, factors=factors)
    lives = live(population, {"no": {}, "yes": {"dust": "yes"}}, conventions)
    assert (abs(lives.course.prevalence - 0.5) <= 0.5 + 1e-9).all()
    assert (np.diff(lives.course.alive, axis=0) <= 0).all()
    assert 0 < lives.hale[0].min() <= lives.le[0].max() <= YEARS
    assert (lives.hale <= lives.le * (1 + 1e-9)).all()


@pytest.mark.parametrize("conventions", [PAPER, PROGRAM])
def test_the_causes_add_up_and_blame_only_related_diseases(dutch, conventions):
    lives = live(dutch, COHORTS, conventions)
    results, lost = at_age(lives), lost_years(lives)
    total = lost.sum(axis=1).groupby(["sex", "cohort"], sort=False).sum()
    np.testing.assert_allclose(total, -from_healthy(results)["hale"], atol=1e-9)
    unhealthy = unhealthy_years(lives).groupby(["sex", "cohort"], sort=False).sum()
    np.testing.assert_allclose(unhealthy, results["unhealthy"], atol=1e-9)
    obese = lost.xs(("male", "obese"), level=["sex", "cohort"])
    assert obese.loc["lung_cancer"].abs().max() < 1e-3
    assert obese.loc["knee_arthrosis", "death"] == 0 < obese.loc["knee_arthrosis", "illness"]
    assert obese.loc[OTHER_CAUSES, "illness"] == 0 < obese.loc[OTHER_CAUSES, "death"]


def test_the_walk_changes_one_thing_at_a_time_and_each_matters(dutch):
    steps = list(walk().values())
    assert (steps[0], steps[-1]) == (PAPER, PROGRAM)
    assert [sum(getattr(step, s) for s in SWITCHES) for step in steps] == list(range(8))
    hales = np.array([at_age(live(dutch, COHORTS, step))["hale"] for step in steps])
    assert (np.abs(np.diff(hales, axis=0)).max(1) > 0.05).all()


@pytest.mark.parametrize(
    ("population", "cohort", "message"),
    [
        (toy(i=0.1, f=0.5), {}, "female, age 20.*all deaths.*cough"),
        (toy(p=0.1, em=1, c=0.015, factors=exposure(0.5, 9, 1)), {}, "age 20.*class no of dust"),
        (toy(factors=exposure(0.5, 2, 2)), {"dust": "yess"}, "Did you mean yes"),
        (toy(factors=exposure(0.5, 2, 2)), {"dost": "yes"}, "Did you mean dust"),
    ],
)
def test_an_impossible_population_or_cohort_is_refused(population, cohort, message):
    with pytest.raises(hale.InputError, match=message):
        live(population, {"only": cohort}, PROGRAM)
