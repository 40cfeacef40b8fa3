import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from hale import (
    InputError,
    attributable_fraction,
    category_rates,
    smoking_fractions,
    synthetic_prevalence,
)

REFERENCE = pd.DataFrame(
    {"lung_never_per_100000": 10, "lung_smoker_per_100000": 410, "rr_vascular": 3.0}, [35, 75, 80]
)


def mixture(share):
    """Deaths where this `share` are reference smokers. Never smokers' rates total 1,010."""
    deaths = pd.DataFrame(
        {"lung_cancer": 10 + 400 * share, "vascular": 300 * (1 + 2 * share)}, [20, 35, 50, 75, 80]
    )
    return deaths.assign(all_causes=deaths.sum(axis=1) + 700, person_years=100_000)


@given(st.floats(0, 1.5))
def test_the_plain_fraction_recovers_never_smokers_from_a_known_mixture(share):
    deaths = mixture(share)
    assert_allclose(synthetic_prevalence(deaths, REFERENCE)["prevalence"], share, atol=1e-12)
    due = smoking_fractions(deaths, REFERENCE, conservative=False)["all_causes"]
    assert_allclose((deaths["all_causes"] * (1 - due)).loc[35:], 1010)
    assert due[20] == 0


@given(st.floats(0, 1), st.floats(1, 20))
def test_the_conservative_fraction_halves_the_excess_risk(share, rr):
    halved = attributable_fraction(share, (rr + 1) / 2)
    assert attributable_fraction(share, rr, conservative=True) == pytest.approx(halved)


def test_less_lung_cancer_than_never_smokers_blames_nothing_on_smoking():
    assert (smoking_fractions(mixture(0).assign(lung_cancer=0), REFERENCE) == 0).all(axis=None)


def test_bands_are_pooled_and_the_oldest_borrows_from_the_one_before():
    deaths = mixture(0.5).assign(lung_cancer=[0, 10, 210, 310, 20])
    assert synthetic_prevalence(deaths, REFERENCE)["prevalence"].tolist() == [0.25, 0.75, 0.75]


@pytest.mark.parametrize(
    ("deaths", "reference", "message"),
    [
        (mixture(0.5).drop(75), REFERENCE, "No band starts at age 75"),
        (mixture(0.5).drop(columns="vascular"), REFERENCE, "needs a column vascular"),
        (mixture(0.5).assign(all_causes=5), REFERENCE, "add up to more"),
        (mixture(0.5), REFERENCE.assign(lung_smoker_per_100000=5), "must exceed"),
    ],
)
def test_bad_input_is_refused(deaths, reference, message):
    with pytest.raises(InputError, match=message):
        smoking_fractions(deaths, reference)


def test_a_relative_risk_must_be_positive():
    with pytest.raises(InputError, match="heavy is -1"):
        category_rates(pd.Series({20: 0.01}), {"heavy": -1})


@pytest.mark.parametrize(("prevalence", "rr"), [(45, 2.2), (-0.4, 2), (0.4, -2)])
def test_a_fraction_needs_a_share_and_a_positive_risk(prevalence, rr):
    with pytest.raises(InputError):
        attributable_fraction(prevalence, rr)


def test_a_band_is_compared_from_its_own_age_only_where_the_reference_says_so():
    deaths = mixture(0.5).assign(lung_cancer=[0, 10, 210, 310, 20])
    later = REFERENCE.assign(compare_from=[50, 75, 80])
    assert synthetic_prevalence(deaths, later)["prevalence"].tolist() == [0.5, 0.75, 0.75]
    with pytest.raises(InputError, match="compare_from is 75 at age 35"):
        synthetic_prevalence(deaths, REFERENCE.assign(compare_from=[75, 75, 80]))


def test_excess_risk_comes_in_two_steps():
    rates = category_rates(pd.Series(1.0, [30, 35, 45]), {"heavy": 3}, excess_from=35)
    assert rates["heavy"].tolist() == [1, 2, 3]
