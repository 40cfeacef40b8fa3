"""The public functions on frames like a user's: other bands, one sex, and the usual slips."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import hale
from hale import InputError, datasets, smoking
from hale.core.bands import band_labels, regroup

DEATHS, CPS2, HEALTH = datasets.danish_deaths(), datasets.cps2(), datasets.danish_health()
RISKS = {"heavy": 2.2}
BANDS = [range(0, 90, 5), range(0, 85, 5), [0, *range(5, 90, 10)], range(0, 90, 10)]


def banded(starts):
    by_sex = DEATHS.set_index("age").groupby("sex")[list(DEATHS.columns[2:])]
    return by_sex.apply(regroup, starts).reset_index()


def at_35(deaths):
    tables = smoking.life_tables(deaths, CPS2, RISKS).query("age == 35")
    return tables.pivot(index="sex", columns="smoking", values="ex")


FIVE = banded(BANDS[0])
TABLES = smoking.life_tables(FIVE, CPS2, RISKS)
LABELLED = FIVE.assign(age=2 * band_labels(BANDS[0]))


@pytest.mark.filterwarnings("error")
def test_labels_in_any_order_are_their_first_ages():
    assert_allclose(at_35(LABELLED.sample(frac=1, random_state=0)), at_35(FIVE))


def test_a_last_row_that_one_sex_lacks_gets_a_warning():
    with pytest.warns(UserWarning, match="deaths, male has no row for age 85"):
        at_35(FIVE.query("sex == 'female' or age < 85"))


def test_lung_cancer_as_a_rate_gets_a_warning():
    with pytest.warns(UserWarning, match="no death is blamed on smoking"):
        at_35(FIVE.eval("lung_cancer = lung_cancer / person_years"))


@pytest.mark.parametrize("starts", BANDS)
def test_wider_bands_keep_the_deaths_and_nearly_the_years_lost(starts):
    wide, fine = (at_35(d).eval("never - heavy") for d in (banded(starts), DEATHS))
    assert_allclose(wide, fine, rtol=0, atol=0.35)
    totals = smoking.attributable_deaths(banded(starts), CPS2).groupby("cause")["deaths"].sum()
    assert_allclose(totals, DEATHS[totals.index].sum())


def test_splitting_the_open_band_keeps_its_life_expectancy():
    last = FIVE.query("sex == 'male' and age == 85").iloc[0]
    ex = TABLES.query("sex == 'male' and smoking == 'all' and age == 85")["ex"].item()
    assert ex == pytest.approx(last["person_years"] / last["all_causes"], abs=1e-3)


def test_one_sex_in_any_order_gives_the_same_tables_and_is_left_unchanged():
    women = FIVE.query("sex == 'female'").sample(frac=1, random_state=1)
    before, expected = women.copy(), TABLES.query("sex == 'female'")["ex"]
    assert_allclose(smoking.life_tables(women, CPS2, RISKS)["ex"], expected)
    unnamed = smoking.life_tables(women.drop(columns="sex"), CPS2.query("sex == 'female'"), RISKS)
    assert_allclose(unnamed["ex"], expected, atol=1e-3)  # infancy has a rule for each sex
    pd.testing.assert_frame_equal(women, before)


@pytest.mark.parametrize("growth", [0, 0.04])
def test_the_corrected_band_finds_a_known_prevalence_in_a_young_or_an_old_population(growth):
    """Lung cancer goes as age to the sixth, and the study's band has the rates of age 53."""
    ages = pd.Index(range(35, 60), name="age")
    years = 1e6 * np.exp(-growth * ages.to_numpy())
    lung = years * (10 + 0.5 * 130) / 1e5 * ((ages + 0.5) / 53) ** 6
    deaths = pd.DataFrame({"person_years": years, "lung_cancer": lung}, ages)
    study = pd.DataFrame({"lung_never_per_100000": 10, "lung_smoker_per_100000": 140}, [35])
    corrected = study.assign(compare_from=CPS2["compare_from"][0])
    assert hale.synthetic_prevalence(deaths, study)["prevalence"].item() < 0.35
    found = hale.synthetic_prevalence(deaths, corrected)["prevalence"].item()
    assert found == pytest.approx(0.5, abs=0.06)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(0, 1), st.floats(0.5, 10))
def test_categories_solved_from_shares_mix_back_to_the_total(share, rr):
    rates = pd.DataFrame({"age": [20, 45, 70, 95], "mx": [0.001, 0.01, 0.03, 0.3]})
    shares = pd.DataFrame({"age": [20], "never": [1 - share], "heavy": [share]})
    tables = smoking.life_tables_from_shares(rates, shares, {"heavy": rr})
    mx = tables.pivot(index="age", columns="smoking", values="mx")
    assert_allclose((1 - share) * mx["never"] + share * mx["heavy"], rates["mx"], rtol=1e-6)
    assert mx["heavy"][45] == pytest.approx(rr * mx["never"][45])


def test_years_lost_has_the_interval_of_health_difference():
    years = smoking.healthy_years(TABLES, HEALTH.query("smoking in ('never', 'heavy', 'all')"))
    men = years.query("health == 'self_rated_good' and sex == 'male'")
    never, heavy = (men[men["smoking"] == c].set_index("age") for c in ("never", "heavy"))
    lost = smoking.years_lost(men)[["healthy_lost", "healthy_lost_low"]]
    assert_allclose(lost, hale.health_difference(never, heavy)[["difference", "difference_low"]])
    ill = [rows.assign(he=rows["le"] - rows["he"]) for rows in (never, heavy)]
    change = smoking.years_lost(men)[["unhealthy_change", "unhealthy_change_low"]]
    assert_allclose(change, hale.health_difference(*ill)[["difference", "difference_low"]])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"deaths": FIVE.drop(columns="copd")}, "needs a column copd.*drop the column rr_copd"),
        ({"deaths": FIVE.set_index("sex")}, "reset_index"),
        ({"deaths": FIVE.drop(columns="sex").iloc[:18]}, "is by sex, and the deaths are not"),
        ({"deaths": FIVE.replace({"male": "M"})}, "no sex 'M'.*'male' or 'female'"),
        ({"deaths": pd.concat([FIVE, FIVE])}, "For female: deaths has age 0 twice"),
        ({"deaths": FIVE.astype({"age": str}).replace("85", "old")}, "has the age old"),
        ({"deaths": LABELLED.query("age != '85+'")}, "the last band ends at 84"),
        ({"deaths": LABELLED.query("age != '5–9'")}, "ends at 4 and the next starts at 10"),
        ({"deaths": FIVE.assign(copd="1,200")}, "copd is '1,200' at age 0"),
        ({"relative_risks": CPS2}, "must be a dict"),
        ({"deaths": FIVE.query("age != 50")}, "no row between ages 45 and 55"),
        ({"deaths": FIVE.query("age >= 40")}, "Start it by age 35"),
        ({"deaths": DEATHS.query("age < 86")}, "Add the older ages"),
        ({"deaths": banded([0, 25, 45, 65, 85])}, "at most 10 years"),
        ({"deaths": banded(range(0, 80, 5))}, r"up to 80\+"),
        ({"deaths": FIVE.assign(copd=np.nan)}, "copd is nan at age 35"),
        ({"deaths": FIVE.eval("person_years = person_years / 1000")}, "as counts"),
        ({"deaths": FIVE.eval("copd = all_causes")}, "Count each death once"),
        ({"deaths": FIVE.melt(["sex", "age", "person_years"], var_name="cause")}, "pivot"),
        ({"deaths": "deaths.csv"}, "must be a DataFrame"),
        ({"relative_risks": [1.1, 2.2]}, "must be a dict"),
        ({"relative_risks": {"heavy": "2.2"}}, "heavy is '2.2'"),
        ({"relative_risks": {"never": 2}}, "never must be 1"),
        ({"excess_from": None}, "excess_from is None"),
    ],
)
def test_a_slip_is_named(change, message):
    with pytest.raises(InputError, match=message):
        smoking.life_tables(**{"deaths": FIVE, "reference": CPS2, "relative_risks": RISKS} | change)


def test_slips_in_health_and_shares_are_named():
    heavy = HEALTH.query("smoking == 'heavy'")
    with pytest.raises(InputError, match="rows for female, ex, and tables has none"):
        smoking.healthy_years(TABLES, HEALTH)
    with pytest.raises(InputError, match=r"female, heavy: healthy is .* divide percentages"):
        smoking.healthy_years(TABLES, heavy.eval("healthy = 100 * healthy"))
    with pytest.raises(InputError, match="cut off at age 65"):
        smoking.healthy_years(TABLES.query("age <= 65"), heavy)
    with pytest.raises(InputError, match="against is 'never'"):
        smoking.years_lost(smoking.healthy_years(TABLES, heavy))
    rates = FIVE.eval("mx = all_causes / person_years")
    with pytest.raises(InputError, match="Give every category a relative risk"):
        smoking.life_tables_from_shares(rates, datasets.danish_smoking(), RISKS)
