"""`hale.cohort` as a user calls it: against closed forms, identities and the release's results."""

import numpy as np
import pandas as pd
import pytest

import hale
from hale.cohort import (
    Change,
    Conventions,
    Draws,
    Population,
    Scenario,
    expectancy,
    expectancy_draws,
    gap_by_disease,
    input_draws,
    prevalence,
    survival,
    unhealthy_by_disease,
)
from hale.datasets import netherlands
from hale.datasets.dutch.folders import load

SMOKERS = {"never": {}, "smoker": {"smoking": "current"}}
DUST = {"clean": {}, "dusty": {"dust": "yes"}}
COUGH = {"disease": "cough", "incidence": 0.02, "prevalence": 0, "disability_weight": 0.3}


@pytest.fixture(scope="module")
def dutch():
    return netherlands()


def town(start=0, **cough):
    """Half breathe dust, which triples their incidence: from 0.01 to 0.03."""
    dust = {"risk_factor": "dust"}
    return Population(
        mortality=pd.DataFrame({"age": [start], "mortality": [0.1]}),
        diseases=pd.DataFrame([COUGH | cough]),
        risk_factors=pd.DataFrame(dust | {"risk_class": ["yes", "no"], "share": 0.5}),
        relative_risks=pd.DataFrame(
            [dust | {"risk_class": "yes", "outcome": "cough", "relative_risk": 3}]
        ),
        end_age=start + 100,
    )


def hales(population, **options):
    return expectancy(population, SMOKERS, ages=20, **options)["hale"].to_numpy()


@pytest.mark.parametrize("start", [0, 50])
def test_a_typed_model_gives_the_three_state_solution(start):
    m, i, em = 0.1, np.array([0.01, 0.03]), 0.05
    well, ill = 1 / (m + i), i / (m + i) / (m + em)
    years = expectancy(town(start, excess_mortality=em), DUST, ages=start)
    np.testing.assert_allclose(years["le"], well + ill, atol=0.01)
    np.testing.assert_allclose(years["hale"], well + 0.7 * ill, atol=0.015)


def test_a_change_of_class_fades_as_its_formula_says():
    cohorts = {"moves": {"dust": Change("yes", "no", age=10, half_life=4)}}
    course = prevalence(town(), cohorts).set_index("age")
    since = np.maximum(course.index - 10, 0)
    exposure = np.minimum(course.index, 10) + 4 / np.log(2) * (1 - 2 ** (-since / 4))
    exact = 1 - np.exp(-0.01 * course.index - 0.02 * exposure)
    np.testing.assert_allclose(course["prevalence"], exact, atol=1e-7)


def test_registered_deaths_alone_set_the_excess():
    by_deaths = town(prevalence=0.1, cause_mortality=0.005)
    by_excess = town(prevalence=0.1, excess_mortality=0.05)
    pd.testing.assert_frame_equal(expectancy(by_deaths, DUST), expectancy(by_excess, DUST))


@pytest.mark.parametrize(
    ("conventions", "released"),
    [("program", [54.71, 46.68, 55.23, 49.41]), ("paper", [53.42, 45.38, 53.56, 47.63])],
)
def test_the_released_conventions_give_the_released_results(dutch, conventions, released):
    assert hales(dutch, conventions=conventions) == pytest.approx(released, abs=0.005)


def test_the_un_rates_give_their_life_table_and_rise_in_old_age():
    rates = hale.datasets.un_death_rates("NLD", 2000, "female")
    table = hale.life_table(rates)
    until_85 = rates.loc[:85].copy()
    until_85[85] = 1 / table["ex"][85]
    women = Population(mortality=until_85, diseases=pd.DataFrame([COUGH]), start_age=20)
    lives = survival(women, {"all": {}}).set_index("age")
    assert lives["years"].sum() == pytest.approx(table["ex"][20], abs=0.1)
    assert lives["years"].loc[85:].sum() / lives["alive"][85] == pytest.approx(
        table["ex"][85], abs=0.03
    )
    assert lives["mortality"][[87, 92, 97]].tolist() == pytest.approx(rates[[85, 90, 95]], rel=0.12)


def test_labelled_bands_in_any_order_and_any_sexes():
    rows = {"sex": ["b", "a", "a", "b"], "age": ["60+", "50-59", "60+", "50–59"]}
    deaths = pd.DataFrame(rows | {"mortality": [0.2, 0.01, 0.1, 0.02]})
    lives = survival(Population(mortality=deaths, diseases=pd.DataFrame([COUGH])), {"all": {}})
    alive = lives.query("age == 61").set_index("sex")["alive"].to_dict()
    assert alive == pytest.approx({"a": np.exp(-0.2), "b": np.exp(-0.4)})


def test_every_way_to_change_an_input_counts_and_none_leaks(dutch):
    before, edited = hales(dutch), netherlands()
    edited.diseases["remission"] = 0
    assert (hales(edited) < before - 1).all()
    assert hales(dutch.scale("remission", 0)) == pytest.approx(hales(edited))
    copy = dutch.replace()
    copy.diseases["incidence"] *= 2
    assert (hales(dutch) == before).all() and (hales(netherlands()) == before).all()
    edited.diseases["remision"] = 0
    with pytest.raises(hale.InputError, match="Did you mean remission"):
        hales(edited)
    with pytest.raises(AttributeError):
        edited.remission = 0


@pytest.mark.parametrize(
    ("column", "where", "blind", "sees"),
    [
        ("disability_weight", {"disease": "copd"}, "program", "recommended"),
        ("gbd_1990_weight", {}, "recommended", "program"),
        ("case_fatality", {}, "paper", "recommended"),
        ("prevalence", {"disease": "depression_narrow"}, "recommended", "paper"),
    ],
)
def test_a_change_that_the_conventions_would_miss_is_refused(dutch, column, where, blind, sees):
    changed = dutch.scale(column, 0.9, **where)
    assert (hales(changed, conventions=sees) != hales(dutch, conventions=sees)).all()
    with pytest.raises(hale.InputError, match="no effect"):
        hales(changed, conventions=blind)


def test_an_unused_column_may_be_dropped(dutch):
    plain = dutch.replace(diseases=dutch.diseases.drop(columns="gbd_1990_weight"))
    assert (hales(plain) == hales(dutch)).all()


def test_the_saved_folder_is_the_same_population(dutch, tmp_path):
    load().save(tmp_path)
    (tmp_path / "populaton.csv").touch()
    with pytest.warns(UserWarning, match="not used: populaton"):
        assert hales(netherlands(tmp_path)) == pytest.approx(hales(dutch))


def test_the_parts_add_up_at_any_age(dutch):
    cohorts = SMOKERS | {"quitter": {"smoking": Change("current", "never", age=45)}}
    options = {"scenario": Scenario(incidence_decline=0.01)}
    years = expectancy(dutch, cohorts, ages=60, reference="smoker", **options)

    def summed(frame, column):
        return frame.groupby(["sex", "cohort"], sort=False)[column].sum().to_numpy()

    gap = gap_by_disease(dutch, cohorts, reference="smoker", age=60, **options)
    assert summed(gap, "total") == pytest.approx(years.query("cohort != 'smoker'").hale_difference)
    own = unhealthy_by_disease(dutch, cohorts, age=60, **options)
    assert summed(own, "unhealthy") == pytest.approx(years["unhealthy"])
    lives = survival(dutch, cohorts, **options).query("age >= 60")
    healthy = summed(lives.eval("healthy = years * valuation"), "healthy")
    assert healthy / lives.query("age == 60")["alive"].to_numpy() == pytest.approx(years["hale"])


def test_a_draw_is_the_model_on_its_inputs_and_differences_are_paired():
    draws = Draws(400, rate_sd=0, weight_sd=0)
    each = expectancy_draws(town(), DUST, draws=draws, ages=0, reference="clean")
    times = input_draws(town(), draws=draws).query("input == 'disease_risk'")["multiplier"]
    i = 0.04 / (2 + 2 * times.to_numpy())
    clean, dusty = (0.3 * x / (0.1 + x) / 0.1 for x in (i, 0.04 - i))
    gaps = each.query("cohort == 'dusty'")["unhealthy_difference"]
    np.testing.assert_allclose(gaps, dusty - clean, atol=0.002)
    summary = expectancy(town(), DUST, draws=draws, ages=0, reference="clean").iloc[1]
    limits = summary[["unhealthy_difference_low", "unhealthy_difference_high"]].tolist()
    assert limits == pytest.approx(gaps.quantile([0.025, 0.975]))


def test_impossible_draws_are_counted_and_many_get_a_warning():
    edge, draws = town(prevalence=0.1, cause_mortality=0.095), Draws(100)
    factors = input_draws(edge, draws=draws).query("input == 'cause_mortality'")["multiplier"]
    options = {"draws": draws, "ages": 0, "conventions": "paper"}
    with pytest.warns(UserWarning, match="draws are impossible"):
        count = expectancy(edge, DUST, **options)["impossible_draws"]
    assert (count == (0.095 * factors >= 0.1).sum()).all()


def with_mortality(ages, rate=0.1, **more):
    return town().replace(mortality=pd.DataFrame({"age": ages, "mortality": rate} | more))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: town(prevalence=12), "diseases, cough: prevalence is 12.*percentages"),
        (lambda: town(incidence=np.nan), "incidence is empty"),
        (lambda: town(incidence="2%"), "must be a number"),
        (lambda: town(disease="couch"), "no rows for cough.*Did you mean couch"),
        (lambda: town(age=20), "no row for cough, age 0"),
        (lambda: town(sex="male"), "which mortality lacks"),
        (lambda: town().replace(diseases=[COUGH]), "must be a pandas DataFrame"),
        (lambda: town().replace(diseases=pd.DataFrame([COUGH] * 2)), "two rows for cough"),
        (lambda: town().replace(diseases=town().diseases.iloc[:, :3]), "no column disability_w"),
        (lambda: town().replace(relative_risks=None), "Give both"),
        (lambda: town().replace(remission=0), "Choose from: 'mortality'"),
        (lambda: with_mortality([0, 5, 10, 20, 25, 30]), "age 15"),
        (lambda: with_mortality(["0-4", "10+"]), "Make them meet"),
        (lambda: with_mortality([0, 2.5]), "whole years"),
        (lambda: with_mortality([0], 12), "per person-year"),
        (lambda: town().scale("relative_risk", 0.5, outcome="couch"), "Did you mean cough"),
        (lambda: town().scale("relative_risk", 0.5, disease="cough"), "'outcome'"),
        (lambda: town().scale("prevalence", 0.5), "nothing would change"),
        (lambda: expectancy(town(), ["dusty"]), "cohorts must"),
        (lambda: expectancy(town(), {"dust": "yes"}), "cohorts must"),
        (lambda: expectancy(town(), {"a": {"dust": Change("yes", "noo", age=5)}}), "mean no"),
        (lambda: expectancy(town(), {"a": {"dust": Change("yes", "no", age=200)}}), "0 to 99"),
        (lambda: expectancy(town(), DUST, ages=[130]), "0 to 99"),
        (lambda: expectancy(town(), DUST, reference="dust"), "'clean', 'dusty'"),
        (lambda: expectancy(town(), DUST, conventions="rivm"), "'recommended'"),
        (lambda: expectancy(town(), DUST, draws=0.5), "whole number"),
        (lambda: expectancy(town(), DUST, scenario=Scenario(extra_disability=0.3)), "needs"),
        (lambda: expectancy(town().diseases, DUST), "population is a DataFrame"),
        (lambda: Scenario(incidence_decline=2), "0.01 for 1%"),
        (lambda: Conventions(comorbidity="sum"), "'additive'"),
    ],
)
def test_a_newcomers_mistake_is_named(call, message):
    with pytest.raises(hale.InputError, match=message):
        call()


@pytest.mark.parametrize(("men", "lost"), [([30, 50, 70], 85), ([30, 70], 50)])
def test_a_row_that_only_one_sex_lacks_gets_a_warning(men, lost):
    ages = {"male": men, "female": sorted([*men, lost])}
    rows = [{"sex": sex, "age": age, "mortality": 0.1} for sex in ages for age in ages[sex]]
    with pytest.warns(UserWarning, match=f"mortality, male has no row for age {lost}"):
        town(30).replace(mortality=pd.DataFrame(rows))


def test_diseases_that_start_late_point_to_start_age():
    with pytest.raises(hale.InputError, match="set start_age to 20"):
        town(age=20)
