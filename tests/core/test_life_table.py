import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad

from hale import InputError, life_table
from hale.datasets.un import un_death_rates

S = pd.Series


@st.composite
def schedules(draw):
    """Death rates in any bands from any first age, up to very high ones."""
    first = draw(st.sampled_from([0, 0, 20, 65]))
    steps = draw(st.lists(st.sampled_from([1, 4, 5, 10]), max_size=10))
    ages = first + np.cumsum([0, *steps])
    rates = [draw(st.floats(1e-6, 0.3 if age < 5 else 1.0)) for age in ages]
    return S(rates, ages)


@given(schedules(), st.sampled_from([None, "male", "female"]))
def test_columns_obey_their_identities(mx, sex):
    table = life_table(mx, sex=sex)
    assert_allclose(table["mx"], mx, rtol=1e-8)
    assert_allclose(table["dx"].sum(), 100_000)
    assert table["qx"].between(0, 1).all()
    assert (table["lx"] > 0).all()
    assert (table["ax"].iloc[:-1] < np.diff(mx.index)).all()
    age_at_death = ((table.index + table["ax"]) * table["dx"]).sum() / 100_000
    assert_allclose(table["ex"].iloc[0], age_at_death - mx.index[0])


@given(schedules(), st.sampled_from([None, "male", "female"]))
def test_a_table_rebuilt_from_its_own_columns_is_the_same(mx, sex):
    table = life_table(mx, sex=sex)
    for column in ({"qx": table["qx"]}, {"lx": table["lx"] / 7}):
        again = life_table(**column, open_mx=mx.iloc[-1], sex=sex)
        assert_allclose(again["ex"], table["ex"], rtol=1e-7)


@given(schedules())
def test_higher_rates_shorten_life(mx):
    assert (life_table(1.1 * mx)["ex"] < life_table(mx)["ex"]).all()


@pytest.mark.parametrize("rate", [0.001, 0.05, 0.6])
def test_a_constant_rate_gives_its_reciprocal(rate):
    assert_allclose(life_table(S(rate, [0, 1, 5, 20, 25]))["ex"], 1 / rate)


@pytest.mark.parametrize("width", [1, 5, 20])
def test_gompertz_survival_gives_its_integral(width):
    def alive(age):
        return np.exp(-4e-5 / 0.095 * np.expm1(0.095 * age))

    ages = np.arange(20, 121, width)
    table = life_table(lx=S(alive(ages), ages), open_mx=4.0)
    assert table["ex"][20] == pytest.approx(quad(alive, 20, 140)[0] / alive(20), abs=1e-6)


@pytest.mark.parametrize(
    ("sex", "m0", "expected"),
    [
        ("male", 0.01, [0.07184, 1.62284]),
        ("female", 0.01, [0.081, 1.50682]),
        ("male", 0.2, [0.33, 1.352]),
        (None, 0.2, [0.34, 1.3565]),
    ],
)
def test_infancy_follows_coale_and_demeny(sex, m0, expected):
    assert_allclose(life_table(S({0: m0, 1: 0.001, 5: 0.02}), sex=sex)["ax"][:2], expected)


def test_merging_infants_into_a_band_to_five_changes_little():
    table = life_table(un_death_rates("USA", 2010, "male"), sex="male")
    merged = life_table(lx=table["lx"].drop(1), open_mx=table["mx"][100])
    assert merged["ex"][0] == pytest.approx(table["ex"][0], abs=0.005)


def test_a_later_first_age_is_not_infancy_and_row_order_is_free():
    mx = un_death_rates("USA", 2010, "female")
    assert_allclose(life_table(mx.loc[20:][::-1])["ex"], life_table(mx)["ex"].loc[20:])


def test_rates_too_high_for_the_midpoint_still_give_a_table():
    mx = S(0.02 * 1.53 ** np.arange(12), range(40, 100, 5))
    table = life_table(mx)
    assert (table["qx"] <= 1).all()
    assert (table["ex"] > 0).all()
    with pytest.raises(InputError, match="at age 80"):
        life_table(mx, ax="midpoint")


def test_bands_with_no_deaths_give_finite_intervals():
    ages = [0, 1, 5, 40, 85]
    table = life_table(deaths=S([2, 0, 0, 90, 130], ages), population=S(900, ages))
    assert np.isfinite(table).all(axis=None)
    assert (table["se"] > 0).all()


def test_chiang_error_matches_the_spread_of_simulated_tables():
    mx = un_death_rates("USA", 2010, "male").loc[50:85]
    people = S(4000.0, mx.index)
    random = np.random.default_rng(1)
    draws = [life_table(S(random.poisson(mx * people), mx.index) / people) for _ in range(400)]
    se = life_table(deaths=mx * people, population=people)["se"][50]
    assert np.std([table["ex"][50] for table in draws]) == pytest.approx(se, rel=0.1)


def test_phe_life_expectancy_and_limits(known):
    data, expected = known("phe-input"), known("phe-expected")
    ax = S(np.diff(data.index) / 2, data.index[:-1])
    ax[0] = 0.1
    table = life_table(deaths=data["deaths"], population=data["population"], ax=ax)
    assert_allclose(table["ex"], expected["ex"], rtol=0, atol=1e-8)
    assert_allclose(table[["ex_low", "ex_high"]], expected[["lower", "upper"]], rtol=0, atol=1e-5)


def test_the_default_ax_recovers_hmd_life_expectancy_from_five_year_rates(outside):
    path = outside / "formats" / "hmd-usa-fltper_5x1.txt"
    hmd = pd.read_csv(path, sep=r"\s+", skiprows=1).query("Year == 2013")
    hmd.index = hmd["Age"].str.extract(r"(\d+)")[0].astype(int)
    assert_allclose(life_table(hmd["mx"], sex="female")["ex"], hmd["ex"], rtol=0, atol=0.03)


GOOD = S({0: 0.01, 40: 0.02, 85: 0.2})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "exactly one"),
        ({"mx": GOOD, "qx": GOOD}, "exactly one"),
        ({"population": GOOD}, "exactly one"),
        ({"mx": [0.1]}, "Series"),
        ({"mx": S({"0-4": 0.1})}, "first age"),
        ({"mx": S([0.1, 0.1], [5, 5])}, "age 5 twice"),
        ({"mx": GOOD.replace(0.02, np.nan)}, "nan at age 40"),
        ({"mx": -GOOD}, "negative"),
        ({"mx": 1000 * GOOD}, "per 1,000"),
        ({"mx": S({0: 4.0, 1: 0.9, 5: 9.0})}, "4 at age 0.*per 1,000"),
        ({"mx": GOOD.replace(0.2, 0)}, r"85\+, has no deaths.*wider"),
        ({"mx": GOOD, "sex": "men"}, "'male' or 'female'"),
        ({"mx": GOOD, "ax": "half"}, "midpoint"),
        ({"mx": GOOD, "ax": S({40: 50})}, "width"),
        ({"mx": GOOD, "ax": S({41: 1})}, "No band starts"),
        ({"qx": GOOD}, "open_mx"),
        ({"qx": GOOD, "open_mx": -1}, "open_mx is -1"),
        ({"qx": GOOD.replace(0.02, 1), "open_mx": 1}, "age 40.*make it the last"),
        ({"lx": GOOD, "open_mx": 1}, "cannot rise"),
        ({"deaths": GOOD, "population": GOOD.drop(40)}, "extra band at age 40"),
        ({"deaths": GOOD, "population": 0 * GOOD}, "population is 0 at age 0"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        life_table(**arguments)
