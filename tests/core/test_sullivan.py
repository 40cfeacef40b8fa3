import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from hale import InputError, health_difference, life_table, sullivan
from hale.core.survey import band_means
from hale.datasets.un import un_death_rates

S = pd.Series
TABLE = life_table(un_death_rates("USA", 2010, "female"))
HEALTHY = S({0: 0.9, 45: 0.75, 65: 0.55})
SIZES = S({0: 400, 45: 300, 65: 200})
surveys = st.dictionaries(st.integers(1, 110), st.floats(0, 1), max_size=8).map(
    lambda shares: S({0: 0.5} | shares)
)


@given(surveys)
def test_healthy_and_unhealthy_years_add_up_to_life_in_any_bands(healthy):
    total = sullivan(TABLE, healthy)["he"] + sullivan(TABLE, 1 - healthy)["he"]
    assert_allclose(total, TABLE["ex"])


@given(surveys, st.floats(0.001, 0.2))
def test_discounting_lowers_healthy_years_and_leaves_life_expectancy(healthy, rate):
    healthy = healthy.clip(lower=0.01)  # some health after the first year, which counts in full
    plain, discounted = sullivan(TABLE, healthy), sullivan(TABLE, healthy, discount=rate)
    assert discounted["he"][0] < plain["he"][0]
    assert_allclose(discounted["le"], TABLE["ex"])


def exponential(ages, rate=0.04):
    return life_table(lx=S(np.exp(-rate * np.array(ages)), ages), open_mx=rate).assign(
        Lx=lambda table: table["dx"] / rate
    )


@pytest.mark.parametrize("ages", [[20], [20, 25, 60], list(range(20, 90))])
def test_discounting_a_constant_hazard_is_a_geometric_series(ages):
    first_year = (1 - np.exp(-0.04)) / 0.04
    expected = 0.8 * first_year / (1 - np.exp(-0.04) / 1.035)
    result = sullivan(exponential(ages), utility=S({20: 0.8}), discount=0.035)
    assert_allclose(result["he"], expected)


def test_a_survey_band_inside_a_row_takes_its_share_of_the_years():
    result = sullivan(exponential([20, 60]), S({20: 1.0, 33: 0.0, 70: 1.0}))
    assert result["he"][20] == pytest.approx((1 - np.exp(-0.52) + np.exp(-2.0)) / 0.04)


def test_a_survey_band_counts_once_in_the_variance():
    result = sullivan(TABLE, S({16: 0.8}), respondents=S({16: 400}))
    assert result.index[0] == 20
    assert_allclose(result["se"], result["le"] * np.sqrt(0.8 * 0.2 / 400))


def test_utilities_with_a_binomial_spread_equal_shares():
    sd = np.sqrt(HEALTHY * (1 - HEALTHY))
    expected = sullivan(TABLE, HEALTHY, respondents=SIZES)
    assert_allclose(sullivan(TABLE, utility=HEALTHY, sd=sd, respondents=SIZES), expected)


def test_without_respondents_there_is_no_interval():
    assert sullivan(TABLE, HEALTHY)[["se", "he_low", "he_high"]].isna().all(axis=None)


def test_intervals_cover_the_truth_95_times_in_100():
    truth = sullivan(TABLE, HEALTHY)["he"][0]
    random = np.random.default_rng(2)
    shares = (random.binomial(SIZES, HEALTHY) / SIZES for _ in range(400))
    results = (sullivan(TABLE, share, respondents=SIZES).loc[0] for share in shares)
    assert 0.92 < np.mean([r["he_low"] < truth < r["he_high"] for r in results]) < 0.98


@pytest.mark.parametrize("discount", [0, 0.05])
def test_mortality_variance_matches_numerical_derivatives(discount):
    ages = range(60, 91)
    mx, deaths = S(0.01 * 1.1 ** np.arange(31), ages), S(50.0, ages)

    def he(rates):
        return sullivan(life_table(rates), HEALTHY, discount=discount)["he"][60]

    slopes = np.array([he(mx * (1 + 1e-6 * (mx.index == age))) - he(mx) for age in ages]) / 1e-6
    table = life_table(mx, deaths=deaths)
    relative_variance = (1 - table["qx"].replace(1, 0)) / deaths
    result = sullivan(table, HEALTHY, discount=discount, mortality_variance=True)
    assert result["se"][60] == pytest.approx(np.sqrt(slopes**2 @ relative_variance), rel=0.03)


def guide_table(data):
    """The guide's conventions: midpoints, but a0 = 0.2 and a q0 that was computed from births."""
    mx = data["deaths"] / data["population"]
    qx = life_table(mx, ax="midpoint")["qx"]
    qx[0] = 0.00360625800717
    ax = S(np.diff(data.index) / 2, data.index[:-1])
    ax[0] = 0.2
    return life_table(qx=qx, ax=ax, open_mx=mx.iloc[-1], deaths=data["deaths"])


def close(actual, expected, tolerance=1e-8):
    assert_allclose(actual, expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize(("source", "example"), [("1", "1"), ("4-6", "4")])
def test_guide_life_table_and_healthy_years(known, source, example):
    data, expected = known(f"jagger-{source}-input"), known(f"jagger-{example}-expected")
    table = guide_table(data)
    assert_allclose(table[["lx", "Lx"]], expected[["lx", "Lx"]], rtol=1e-10)
    close(sullivan(table, 1 - data["disabled"])[["le", "he"]], expected[["ex", "dfle"]])


def test_guide_variances(known):
    data, expected = known("jagger-4-6-input"), known("jagger-4-expected")
    table, health = guide_table(data), 1 - data["disabled"]
    close(sullivan(table, health, respondents=data["respondents"])["se"], expected["se_prevalence"])

    # Here the guide puts a0 at 0.5. Its term for the open band is not Silcocks's: take both out.
    table.loc[0, "ax"] = 0.5
    both = sullivan(table, health, respondents=data["respondents"], mortality_variance=True)
    reach = (table["lx"][85] / table["lx"]) ** 2
    ours = both["se"] ** 2 - reach * both["he"][85] ** 2 / data["deaths"][85]
    close(ours, expected["var_total"] - reach * expected["var_mortality"][85], 1e-9)


def test_guide_institutions(known):
    data, expected = known("jagger-4-6-input"), known("jagger-6-expected")
    result = sullivan(
        guide_table(data),
        1 - data["disabled"],
        respondents=data["respondents"],
        institutionalised=data["institutionalised"],
    )
    close(result[["he", "se"]], expected[["dfle", "se_prevalence"]])


@pytest.mark.parametrize(("share", "guide_over_exact"), [(0.8, 1.241), (0.4, 0.917)])
def test_the_exact_error_with_institutions_is_the_spread_of_repeated_surveys(
    share, guide_over_exact
):
    table = pd.DataFrame({"lx": [1000, 500], "Lx": [7500, 2500]}, index=[80, 90])
    given = {"respondents": 400, "institutionalised": 0.3, "healthy": share}
    given = {name: pd.Series(value, table.index) for name, value in given.items()}
    guide, exact = sullivan(table, **given), sullivan(table, **given, institution_variance="exact")

    surveys = np.random.default_rng(1).binomial(400, share, (200_000, 2)) / 400
    estimates = 0.7 * surveys @ [7.5, 2.5]
    assert exact["he"][80] == guide["he"][80] == pytest.approx(estimates.mean(), rel=0.001)
    assert exact["se"][80] == pytest.approx(estimates.std(), rel=0.005)  # three Monte Carlo errors
    assert guide["se"][80] / exact["se"][80] == pytest.approx(guide_over_exact, abs=0.0005)


def test_guide_difference(known):
    data, expected = known("jagger-5-input"), known("jagger-5-expected")
    women, men = (
        pd.DataFrame({"he": data[f"dfle_{sex}"], "se": data[f"se_{sex}"]})
        for sex in ("female", "male")
    )
    result = health_difference(women, men, conservative=True)
    close(result[["difference", "se", "z"]], expected[["difference", "se_difference", "z"]])
    close(health_difference(women, men)["z"][0], 6.32, 0.005)


@pytest.mark.parametrize(("year", "expected"), [(1970, 9.6918914), (1990, 10.5972806)])
def test_us_women_at_65(known, year, expected):
    data = known("van-raalte-input").query("year == @year")
    close(
        sullivan(life_table(data["mx"], ax="midpoint"), 1 - data["disabled"])["he"][65],
        expected,
        1e-7,
    )


def test_discounted_qale_of_the_shortfall_calculator(outside):
    inputs = pd.read_csv(outside / "eq5d" / "shortfall_inputs.csv", index_col="age")
    expected = pd.read_csv(outside / "eq5d" / "shortfall_expected.csv", index_col="age")
    assert len(expected) == 1800
    for (case, sex, rate), rows in expected.groupby(["case", "sex", "discount_rate"]):
        data = inputs[(inputs["case"] == case) & (inputs["sex"] == sex)]
        lx, utility = data["lx"].copy(), data["hrqol"].copy()
        lx[101], utility[101] = lx[100] - data["dx"][100], 0  # nothing counts after age 100
        result = sullivan(
            life_table(lx=lx, ax="midpoint", open_mx=1), utility=utility, discount=rate
        )
        close(result["he"][rows.index], rows["qale"], 0.005)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "exactly one"),
        ({"healthy": HEALTHY, "utility": HEALTHY}, "exactly one"),
        ({"healthy": 100 * HEALTHY}, "90 at age 0.*percentages"),
        ({"utility": 100 * HEALTHY}, "full health 1"),
        ({"healthy": HEALTHY, "discount": 3.5}, "0.035"),
        ({"healthy": HEALTHY, "respondents": SIZES.drop(45)}, "lacks age 45"),
        ({"healthy": HEALTHY, "respondents": 0 * SIZES}, "Merge"),
        ({"healthy": HEALTHY, "sd": HEALTHY}, "sd goes with utility"),
        ({"healthy": HEALTHY, "institutionalised": SIZES}, "percentages"),
        ({"healthy": HEALTHY, "mortality_variance": True}, "deaths"),
        ({"utility": HEALTHY, "respondents": SIZES}, "needs sd"),
        ({"healthy": HEALTHY, "institution_variance": True}, "'guide', 'exact'"),
        ({"utility": HEALTHY, "institutionalised": HEALTHY}, "goes with healthy"),
        ({"healthy": S({105: 0.5})}, "after the table's last row"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        sullivan(TABLE, **arguments)


def test_a_table_with_rows_left_out_is_refused():
    with pytest.raises(InputError, match="Keep every row"):
        sullivan(TABLE.loc[[20, 65, 100]], HEALTHY)
    with pytest.raises(InputError, match="cut off at age 80"):
        sullivan(TABLE.loc[:80], HEALTHY)


def test_a_difference_needs_standard_errors():
    with pytest.raises(InputError, match="respondents"):
        health_difference(sullivan(TABLE, HEALTHY), sullivan(TABLE, HEALTHY))


def test_respondents_are_counted_by_band_and_an_empty_band_is_named():
    ages, values = S([19, 20, 39, 40, 90]), S([0, 1, 0, 1, 1])
    bands = band_means(ages, values, [20, 40])
    assert bands[["mean", "respondents"]].to_numpy().tolist() == [[0.5, 2], [1, 2]]
    with pytest.raises(InputError, match="50–59"):
        band_means(ages, values, [20, 50, 60])
