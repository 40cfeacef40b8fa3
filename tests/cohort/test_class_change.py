"""Changes of risk class against the closed cohorts, a closed form and two independent solutions."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp
from scipy.linalg import expm
from test_disease_cohort import YEARS, any_conventions, constant, exposure, toy

import hale
from hale.cohort.class_change import STAYING, Move, gains, live_changing
from hale.cohort.conventions import PAPER, PROGRAM, walk
from hale.cohort.epidemiology import COHORT, DISEASE, Diseases, along
from hale.cohort.lives import live
from hale.cohort.mixed_population import live_mixed
from hale.cohort.rates import Change, cohort_rates, gap_left
from hale.cohort.study import COHORTS, at_ages
from hale.datasets.dutch.folders import load

SMOKER, DUSTY = COHORTS["smoking"], {"dust": "yes"}
QUIT = Move(SMOKER, {}, 8)


@pytest.fixture(scope="module")
def dutch():
    return load().population


def assert_same_lives(ours, cohort, closed, twin):
    """Equal to the last bit."""
    for pick in (lambda x: x.course.prevalence, lambda x: x.course.alive, lambda x: x.hale):
        np.testing.assert_array_equal(pick(ours)[:, :, cohort], pick(closed)[:, :, twin])


@pytest.mark.parametrize("conventions", walk().values(), ids=walk())
@pytest.mark.parametrize("name", ["smoking", "obese"])
def test_with_no_change_the_closed_cohorts_come_back_exactly(dutch, name, conventions):
    closed, at_risk = live(dutch, COHORTS, conventions), list(COHORTS).index(name)
    never_fades = live_changing(dutch, Move(COHORTS[name], {}, math.inf), [20, 50], conventions)
    for cohort, twin in enumerate([0, at_risk, at_risk, at_risk]):
        assert_same_lives(never_fades, cohort, closed, twin)
    from_the_start = live_changing(dutch, Move(COHORTS[name], {}, 0), [20], conventions)
    assert_same_lives(from_the_start, -1, closed, 0)


@pytest.mark.parametrize("conventions", [PAPER, PROGRAM])
def test_with_no_quitting_a_generation_is_its_closed_cohorts_added_up(dutch, conventions):
    closed = live(dutch, COHORTS, conventions).table().loc[0].unstack("cohort")
    mixed = live_mixed(dutch, QUIT, [0], conventions).loc[0]
    for s, sex in enumerate(dutch.sexes):
        share = dutch.factors["smoking"].shares[0, 0, 1, s, 0]
        heads = closed["alive"].loc[sex][["healthy", "smoking"]] * [1 - share, share]
        alive = heads.sum(axis=1)
        expected = {"alive": alive, "at_risk": heads["smoking"] / alive}
        expected |= {m: (heads * closed[m].loc[sex]).sum(axis=1) / alive for m in ("le", "hale")}
        for column, values in expected.items():
            np.testing.assert_allclose(mixed[column][sex], values, rtol=1e-12)


@pytest.mark.parametrize("conventions", [PAPER, PROGRAM])
def test_quitters_are_smokers_until_the_birthday_and_keep_their_diseases(dutch, conventions):
    course = live_changing(dutch, replace(QUIT, half_life=0), [50], conventions).course
    for values in (course.alive, course.prevalence):
        np.testing.assert_array_equal(values[:31, :, -1], values[:31, :, STAYING])
    never, smoker, quitter = course.prevalence[31, dutch.related.names.index("copd"), :, 0, 0]
    assert (never + smoker) / 2 < quitter < smoker


@pytest.mark.parametrize("half_life", [1e-9, 0.3, 8, 1e9])
def test_the_share_left_is_the_years_mean_of_a_halving_curve(half_life):
    means = [quad(lambda t: 0.5 ** (t / half_life), year, year + 1)[0] for year in range(30)]
    left = gap_left(np.arange(-2, 30), half_life)
    assert left == pytest.approx([1, 1, *means], abs=1e-8)


def test_survival_without_diseases_has_a_closed_form():
    population = toy(m=0.02, factors=exposure(0.5, 3, 1))  # 0.01 a year, and 0.03 in the dust
    alive = live_changing(population, Move(DUSTY, {}, 5), [45], PAPER).course.alive
    t = np.arange(YEARS + 1)
    exposed = np.minimum(t, 25) + (1 - 0.5 ** (np.maximum(t - 25, 0) / 5)) * 5 / np.log(2)
    assert alive[:, 0, -1, 0, 0] == pytest.approx(np.exp(-0.01 * t - 0.02 * exposed), rel=1e-12)


@pytest.mark.parametrize("after", [{}, {"smoking": "former"}])
def test_a_solver_with_smoothly_fading_risks_gives_the_same_gains(dutch, after):
    """Men who stop at 50. The solver has no yearly means, of the risk or of the years lived."""
    rates, unrelated = cohort_rates(dutch, [SMOKER, after], PAPER), dutch.unrelated

    def expectancies(half_life):
        def slope(t, state, year):
            def now(array):
                return array[year, :, 0, 0, 0]

            left = 0.5 ** (max(t - 30, 0) / half_life)
            i, other = (
                array[year, :, :, 0, 0] @ [left, 1 - left]
                for array in (rates.incidence, rates.other_mortality)
            )
            n, p = state[0], state[3:]
            deaths = other.item() + now(rates.attributed_mortality) @ p
            health = np.prod(1 - p * now(dutch.related.dutch_weight))
            health *= np.prod(1 - now(unrelated.prevalence) * now(unrelated.dutch_weight))
            change = (i - now(rates.excess_mortality) * p) * (1 - p) - now(rates.remission) * p
            return [-deaths * n, n, n * health, *change]

        state = np.array([1, 0, 0, *rates.first_prevalence[0, :, 0, 0, 0]])
        for year in range(YEARS):
            if year == 30:
                state[:3] = 1, 0, 0  # count from the 50th birthday, per man alive
            state = solve_ivp(slope, (year, year + 1), state, args=[year], rtol=1e-6).y[:, -1]
        return state[1:3]

    ours = gains(dutch, Move(SMOKER, after, 8), [50], PAPER).loc["male", 50]
    exact = expectancies(8) - expectancies(math.inf)
    assert ours[["le_gain", "hale_gain"]].to_numpy() == pytest.approx(exact, abs=0.005)


@pytest.mark.parametrize(("chance", "half_life"), [(0.05, 8), (0.3, 0), (1, 3)])
def test_a_markov_chain_that_moves_people_gives_the_same_generation(chance, half_life):
    """It counts heads by the diseases they have and the years since they left the dust."""
    i, rr, em, r, w, p = np.array(
        [[0.004, 0.02], [9, 2], [0.15, 0.02], [0, 0.1], [0.5, 0.2], [0.01, 0.05]]
    )
    other, other_rr, share = 0.01, 2.5, 0.4
    states = np.array(list(product([0, 1], repeat=2)))

    def year_of(left):
        flows = np.zeros((4, 4))
        for a, has in enumerate(states):
            for d in range(2):
                flows[a, a ^ (2 >> d)] = r[d] if has[d] else i[d] * (1 + (rr[d] - 1) * left)
            flows[a, a] = -flows[a].sum() - has @ em - other * (1 + (other_rr - 1) * left)
        return expm(flows)

    fading = [
        quad(lambda t: 0.5 ** (t / half_life), n, n + 1)[0] if half_life else 0
        for n in range(YEARS)
    ]
    steps = np.array([year_of(left) for left in [0, 1, *fading]])
    heads = np.zeros((len(steps), 4))  # never exposed, exposed, then by years since leaving
    heads[:2] = np.outer([1 - share, share], np.where(states, p, 1 - p).prod(1))
    counts = []
    for _ in range(YEARS):
        counts.append([heads.sum(), heads[1].sum(), heads.sum(0) @ (1 - states * w).prod(1)])
        heads = np.einsum("ga,gab->gb", heads, steps)
        heads[3:] = heads[2:-1].copy()
        heads[2], heads[1] = chance * heads[1], (1 - chance) * heads[1]
    alive, exposed, healthy = np.array(counts).T

    def by_disease(values):
        return constant(1) * along(DISEASE, values)

    # The population whose Appendix B gives those rates back.
    mean_rr = 1 + share * (rr - 1)
    dying = [other + (em * p / mean_rr).sum(), other * other_rr + (em * p * rr / mean_rr).sum()]
    dust = exposure(share, dying[1] / dying[0], 1)["dust"]
    risks = np.concatenate([by_disease([1, 1]), by_disease(rr)], COHORT)
    population = replace(
        toy(m=np.dot(dying, [1 - share, share])),
        related=Diseases(("cough", "ache"), *map(by_disease, (p, w, w))),
        incidence=by_disease(i * mean_rr),
        remission=by_disease(r),
        excess_mortality=by_disease(em),
        cause_mortality=by_disease(em * p),
        factors={"dust": replace(dust, disease_risk=risks)},
    )
    at_birthdays = replace(PAPER, start_of_year=True)
    ours = live_mixed(population, Move(DUSTY, {}, half_life), [chance], at_birthdays)
    assert ours["alive"].to_numpy() == pytest.approx(alive, rel=1e-5)
    assert ours["at_risk"].to_numpy() == pytest.approx(exposed / alive, rel=1e-5)
    assert ours["healthy_years"].to_numpy() == pytest.approx(healthy, rel=1e-5)
    assert ours[["le", "hale"]].iloc[0].tolist() == pytest.approx([sum(alive), sum(healthy)], 1e-6)


@settings(max_examples=15)
@given(any_conventions, st.floats(0, 50), st.lists(st.integers(20, 119), min_size=1, unique=True))
def test_the_gain_from_20_is_the_gain_at_the_age_times_the_share_who_reach_it(
    dutch, conventions, half_life, ages
):
    ages = ages[:5]
    table = gains(dutch, replace(QUIT, half_life=half_life), ages, conventions)
    closed = at_ages(live(dutch, COHORTS, conventions), ages).unstack("cohort").loc[table.index]
    for m in ("le", "hale"):
        from_start = table["reach"] * table[f"{m}_gain"]
        np.testing.assert_allclose(table[f"{m}_gain_from_start"], from_start, atol=1e-11)
        np.testing.assert_allclose(table[f"{m}_staying"], closed[m, "smoking"])
        np.testing.assert_allclose(table[f"{m}_loss"], closed[m, "healthy"] - closed[m, "smoking"])


@pytest.mark.parametrize("conventions", [PAPER, PROGRAM])
def test_stopping_sooner_or_recovering_faster_gives_more_but_never_the_whole_loss(
    dutch, conventions
):
    tables = [
        gains(dutch, replace(QUIT, half_life=h), range(30, 81), conventions) for h in (0, 4, 8, 50)
    ]
    for m in ("le", "hale"):
        gain = np.array([table[f"{m}_gain"].unstack() for table in tables])  # half-life, sex, age
        assert (np.diff(gain, axis=0) < 0).all()
        assert (np.diff(gain, axis=2) < 0).all()
        assert gain.min() > 0
        assert (tables[0][f"{m}_gain"] < tables[0][f"{m}_loss"]).all()


@settings(max_examples=10)
@given(st.floats(0, 1))
def test_a_generations_gain_is_its_quitters_gains_added_up(dutch, chance):
    start = live_mixed(dutch, QUIT, [0, chance], PROGRAM).xs(20, level="age")
    each = gains(dutch, QUIT, range(21, 120), PROGRAM)["hale_gain_from_start"]
    for s, sex in enumerate(dutch.sexes):
        without, having = start["hale"].xs(sex, level="sex")
        quitting = start["at_risk"].iloc[s] * chance * (1 - chance) ** np.arange(99)
        assert having - without == pytest.approx(quitting @ each[sex], abs=1e-10)


def test_of_random_draws_the_first_is_reported(dutch):
    drawn = replace(dutch, incidence=dutch.incidence * np.array([1, 1.1, 0.9]))
    for solve, values in [(gains, [40, 60]), (live_mixed, [0, 0.1])]:
        first, alone = (solve(each, QUIT, values, PROGRAM) for each in (drawn, dutch))
        np.testing.assert_allclose(first, alone, atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: Change("a", "b", age=20, half_life=-1), "half-life must be 0 years or more"),
        (
            lambda p: Change("a", "b", age=20, half_life=math.nan),
            "half-life must be 0 years or more",
        ),
        (lambda p: gains(p, QUIT, [19], PAPER), "whole number from 20 to 119"),
        (lambda p: gains(p, QUIT, [120], PAPER), "whole number from 20 to 119"),
        (lambda p: gains(p, QUIT, [40.5], PAPER), "whole number from 20 to 119"),
        (lambda p: gains(p, Move(SMOKER, {"smoking": "formr"}, 8), [40], PAPER), "mean former"),
        (lambda p: live_mixed(p, QUIT, [3], PAPER), "from 0 to 1, not 3"),
        (lambda p: live_mixed(p, Move({"smokin": "current"}, {}, 8), [0], PAPER), "mean smoking"),
    ],
)
def test_an_impossible_change_is_refused(dutch, call, message):
    with pytest.raises(hale.InputError, match=message):
        call(dutch)
