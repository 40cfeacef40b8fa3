"""Draws of the cohort model's inputs, and their summaries."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hale import InputError
from hale.cohort.baseline_rates import baseline
from hale.cohort.conventions import PAPER, PROGRAM
from hale.cohort.draws import Spread, draw_errors, scaled_excess, scaled_odds, with_errors
from hale.cohort.lives import Valuation, live
from hale.cohort.monte_carlo import chance, filled_in, limits, unexplained, variance_shares
from hale.cohort.sample import simulate
from hale.cohort.study import COHORTS, at_age, prevented
from hale.datasets.dutch.folders import load

WEIGHTS, DEATH = ("weight", "related"), ("death_risk", "smoking")
WIDE = Spread(0.4, 0.3, 0.5, 0.8)


@pytest.fixture(scope="module")
def dutch():
    return load().population


def one(errors, draw):
    return {family: e[:, [draw]] for family, e in errors.items()}


def by_draw(rows):
    return pd.DataFrame(rows).rename_axis(index="group", columns="draw").stack()


@pytest.mark.parametrize("rho", [0, 0.3, 1])
def test_errors_have_the_stated_spread_and_correlation(dutch, rho):
    errors = draw_errors(dutch, Spread(0.3, 0.1, 0.2, rho), 8000, 1)
    sds = {"death_risk": 0.3, "disease_risk": 0.3, "weight": 0.2}
    for (kind, _), e in errors.items():
        sd = sds.get(kind, 0.1)
        assert stats.kstest(e[-1], "norm", (0, sd)).statistic < 0.025
        assert e.mean(axis=0).std() == pytest.approx(sd * np.sqrt(rho + (1 - rho) / len(e)), 0.04)
    between = np.corrcoef([e.mean(axis=0) for e in errors.values()])
    assert between == pytest.approx(np.eye(len(errors)), abs=0.04)


def test_a_seed_fixes_the_draws_whatever_their_number_or_spread(dutch):
    few = draw_errors(dutch, Spread(), 5, 7)[WEIGHTS]
    assert draw_errors(dutch, Spread(weight_sd=0.4), 9, 7)[WEIGHTS][:, :5] == pytest.approx(2 * few)
    assert not np.isin(draw_errors(dutch, Spread(), 5, 8)[WEIGHTS], few).any()


@pytest.mark.parametrize("bad", [{"risk_sd": -1}, {"rate_sd": np.nan}, {"correlation": 1.1}])
def test_an_impossible_spread_is_refused(bad):
    with pytest.raises(InputError, match="must be"):
        Spread(**bad)


@given(st.floats(0, 1), st.floats(0.05, 50), st.floats(0.01, 100))
def test_scaling_stays_in_range_and_can_be_undone(share, risk, times):
    share, risk, times = (np.array([x]) for x in (share, risk, times))
    assert 0 <= scaled_odds(share, times) <= 1
    assert scaled_odds(scaled_odds(share, times), 1 / times) == pytest.approx(share)
    scaled = scaled_excess(risk, times)
    assert scaled > 0 and (scaled - 1) * (risk - 1) >= 0
    assert scaled_excess(scaled, 1 / times) == pytest.approx(risk)


def test_every_family_moves_the_results_and_only_the_fatal_ones_move_life(dutch):
    plain = at_age(live(dutch, COHORTS, PROGRAM))
    for family, e in draw_errors(dutch, Spread(), 1, 0).items():
        moved = at_age(live(with_errors(dutch, {family: 0 * e + 0.1}), COHORTS, PROGRAM)) - plain
        assert moved["hale"].abs().max() > 0.005, family
        only_disables = family[0] == "weight" or family == ("frequency", "unrelated")
        assert (moved["le"].abs().max() < 1e-9) == only_disables, family


def test_a_more_frequent_disease_has_the_same_deaths(dutch):
    drawn = with_errors(dutch, {("frequency", "related"): np.array([[0.3]])})
    assert drawn.incidence == pytest.approx(np.exp(0.3) * dutch.incidence)
    before, after = (baseline(p, PAPER).disease_deaths for p in (dutch, drawn))
    np.testing.assert_allclose(after, before)


@pytest.mark.parametrize("conventions", [PROGRAM, PAPER])
def test_no_doubt_gives_the_models_own_results(dutch, conventions):
    sample = simulate(dutch, draw_errors(dutch, Spread(0, 0, 0), 2, 0), conventions)
    own = at_age(live(dutch, COHORTS, conventions))
    pd.testing.assert_frame_equal(sample.results.xs(1, level="draw"), own)


@pytest.mark.parametrize(("conventions", "batch"), [(PROGRAM, 32), (PROGRAM, 1), (PAPER, 7)])
def test_each_draw_is_kept_or_listed_exactly_as_if_run_alone(dutch, conventions, batch):
    errors, narrow = draw_errors(dutch, WIDE, 20, 3), Valuation(unrelated=False)
    sample = simulate(dutch, errors, conventions, {"narrow": narrow}, batch=batch)
    changes, refused = prevented(sample.results), []
    for draw in range(20):
        try:
            lives = live(with_errors(dutch, one(errors, draw)), COHORTS, conventions)
        except InputError:
            refused.append(draw)
            continue
        for table, alone in [
            (sample.results, at_age(lives)),
            (sample.revalued["narrow"], at_age(replace(lives, valuation=narrow))),
        ]:
            # Runge-Kutta takes as many steps as the steepest draw of a batch needs.
            np.testing.assert_allclose(table.xs(draw, level="draw"), alone, atol=1e-3)
        hale = at_age(lives)["hale"]["female"]
        gain = changes["hale"]["female", "obese", draw]
        assert gain == pytest.approx(hale["healthy"] - hale["obese"], abs=1e-3)
    assert sample.refused == refused and 2 < len(refused) < 18
    assert sorted([*sample.results.index.unique("draw"), *refused]) == list(range(20))


def test_nothing_possible_is_an_error_that_blames_the_right_thing(dutch):
    with pytest.raises(InputError, match="In every draw"):
        simulate(dutch, {("cause_mortality", "related"): np.full((1, 3), 2.0)}, PAPER)
    with pytest.raises(InputError, match="For female, age 20"):
        simulate(replace(dutch, mortality=dutch.mortality / 9), {DEATH: np.zeros((1, 3))}, PAPER)


def test_limits_find_normal_percentiles_within_their_error():
    found = limits(by_draw(np.random.default_rng(0).standard_normal((400, 1200))))
    true = stats.norm.ppf(0.975)
    assert found[["low", "high"]].mean().tolist() == pytest.approx([-true, true], abs=0.02)
    assert 0.92 < ((found["high"] - true).abs() < found["error"]).mean() < 0.995


@pytest.mark.parametrize("count", [0, 7, 50])
def test_a_chance_has_wilsons_limits(count):
    found = chance(by_draw([np.arange(50) < count])).iloc[0]
    wilson = stats.binomtest(count, 50).proportion_ci(method="wilson")
    assert found.tolist() == pytest.approx([count / 50, *wilson], abs=1e-12)


def test_groups_with_different_draws_are_refused():
    with pytest.raises(InputError, match="different draws"):
        limits(by_draw([[1, 2, 3], [4, 5, 6]]).iloc[1:])


def test_variance_shares_of_a_known_sum_follow_the_draws_numbers():
    a, b, c, noise = np.random.default_rng(0).standard_normal((4, 20000))
    inputs = {"twins": np.stack([a, a]), "none": np.empty((0, 20000)), "pair": np.stack([b, c])}
    values = by_draw([2 * a + b - 2 * c + noise]).iloc[1::2]
    shares = variance_shares(values, inputs).iloc[0]
    assert shares.tolist() == pytest.approx([0.4, 0, 0.5], abs=0.02)
    with pytest.raises(InputError, match="Raise draws"):
        variance_shares(values.iloc[:5], inputs)


def test_many_idle_inputs_do_not_hide_the_noise():
    rng = np.random.default_rng(0)
    x, noise = rng.standard_normal((150, 300)), rng.standard_normal((200, 300))
    values, inputs = by_draw(x[0] + noise), {"all": x, "again": x[:50]}
    assert variance_shares(values, inputs).sum(axis=1).mean() == pytest.approx(0.75, abs=0.03)
    assert unexplained(values, inputs).mean() == pytest.approx(0.5, abs=0.03)


def test_filling_in_restores_a_lost_tail_and_leaves_the_known_draws():
    a, b, noise = np.random.default_rng(0).standard_normal((3, 2000))
    true = by_draw([5 + 2 * a - b + noise / 100, a])
    kept = true[np.tile(a < 1, 2)]
    found = filled_in(kept, {"both": np.stack([a, b])})
    np.testing.assert_allclose(found, true, atol=0.05)
    assert found[kept.index].tolist() == kept.tolist()
