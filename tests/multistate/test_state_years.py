"""The life table, against closed forms, identities and other people's answers."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import expm, expm_frechet

import hale
from hale.multistate import expectancy, lifetime_risk, prevalence
from hale.multistate.exponential import exponential

seeds = st.integers(0, 10**6)


def table(rows, measure="rate"):
    return pd.DataFrame(rows, columns=["age", "from_state", "to_state", measure])


ILLNESS = table([[65, "well", "ill", 0.06], [65, "well", "dead", 0.04], [65, "ill", "dead", 0.2]])


def random_table(seed, measure="rate"):
    """Up to four living states, with every move between them, in three bands."""
    random = np.random.default_rng(seed)
    living = list("abcd")[: random.integers(2, 5)]
    moves = [(a, b) for a in living for b in [*living, "dead"] if a != b]
    most = 3 if measure == "rate" else 0.2
    rows = [[age, *move, random.uniform(0.01, most)] for age in (50, 55, 60) for move in moves]
    return table(rows, measure)


def long(wide):
    groups = [column for column in ("sex", "race", "age", "from") if column in wide]
    rows = wide.melt(groups, var_name="to_state", value_name="probability")
    return rows.rename(columns={"from": "from_state"})


@given(seeds, st.integers(1, 5), st.sampled_from([1e-6, 0.1, 3, 200]))
def test_the_exponential_and_its_gradient_are_scipys(seed, size, scale):
    random = np.random.default_rng(seed)
    rates, pull = scale * random.random((size, size)), random.normal(size=(size, size))
    rates -= np.diag(rates.sum(axis=1) + 0.1)
    found, backwards = exponential(rates[..., None])
    assert found[..., 0] == approx(expm(rates), abs=1e-10)
    assert backwards(pull[..., None])[..., 0] == approx(expm_frechet(rates.T, pull)[1], abs=1e-9)


def test_illness_and_death_have_their_closed_forms():
    well = (1 - np.exp(-1)) / 0.1
    ill = 0.06 / (0.2 - 0.1) * (well - (1 - np.exp(-2)) / 0.2)
    ten = {"start": "well", "last_age": 75}
    assert expectancy(ILLNESS, **ten)["years"].tolist() == approx([well, ill, well + ill])
    assert expectancy(ILLNESS)["years"].tolist() == approx([10, 3, 13, 0, 5, 5])
    shares = [np.exp(-1), 0.6 * (np.exp(-1) - np.exp(-2))]
    assert lifetime_risk(ILLNESS, **ten)["risk"].tolist() == approx(
        [1, 0.06 * well, 1 - sum(shares)]
    )
    last = prevalence(ILLNESS, age=65, **ten).query("age == 75")
    assert last["survivors"].tolist() == approx(shares)
    assert last["prevalence"].tolist() == approx(np.divide(shares, sum(shares)))


def test_recovery_changes_the_years_but_not_the_risk_of_a_first_illness():
    cured = pd.concat([ILLNESS, table([[65, "ill", "well", 0.3]])])
    well = 1 / (0.1 - 0.06 * 0.3 / 0.5)
    assert expectancy(cured, start="well")["years"][:2].tolist() == approx(
        [well, well * 0.06 / 0.5]
    )
    assert lifetime_risk(cured)["risk"].tolist() == approx([1, 0.6, 1, 0.6, 1, 1])


def test_causes_of_death_share_the_deaths_by_their_rates():
    causes = table([[0, "alive", "cancer", 0.01], [0, "alive", "other", 0.03]])
    dead = ["cancer", "other"]
    assert lifetime_risk(causes, dead=dead)["risk"].tolist() == approx([1, 0.25, 0.75])
    assert expectancy(causes, dead=dead)["years"].tolist() == approx([25])


def test_two_yearly_probabilities_count_a_year_for_those_who_die():
    rows = table([[70, "well", "dead", 0.2], [72, "well", "dead", 0.5]], "probability")
    assert expectancy(rows).query("state == 'alive'")["years"].tolist() == approx(
        [1.8 + 0.8 * 3, 3]
    )


@given(seeds, st.sampled_from(["rate", "probability"]))
def test_states_that_die_alike_have_the_plain_life_expectancy(seed, measure):
    rows = random_table(seed, measure)
    rows.loc[rows["to_state"] == "dead", measure] = 0.125
    years = expectancy(rows, ages=50).query("state == 'alive'")["years"]
    assert years.to_numpy() == approx(8 if measure == "rate" else 5 * 7.5)


@given(seeds, st.sampled_from(["rate", "probability"]))
def test_years_ahead_are_those_to_a_later_age_and_the_survivors_years_then(seed, measure):
    rows, mix = random_table(seed, measure), {"a": 0.3, "b": 0.7}
    shares = prevalence(rows, age=50, start=mix)
    later = expectancy(rows, ages=55, start=shares)["years"]
    later *= shares.query("age == 55")["survivors"].sum()
    until = expectancy(rows, ages=50, start=mix, last_age=55)["years"]
    shuffled = expectancy(rows.sample(frac=1, random_state=seed), ages=50, start=mix)
    order = expectancy(rows, ages=50, start=mix)["state"]
    assert shuffled.set_index("state")["years"][order].to_numpy() == approx(until + later)


@given(seeds, st.sampled_from(["rate", "probability"]))
def test_the_risk_of_a_state_is_that_of_dying_of_it(seed, measure):
    rows = random_table(seed, measure)
    fatal = lifetime_risk(rows.query("from_state != 'b'"), start="a", dead=["b", "dead"])
    risk = lifetime_risk(rows, start="a").query("state == 'b'")["risk"].to_numpy()
    assert risk == approx(fatal.query("state == 'b'")["risk"])
    assert risk == approx(1 - fatal.query("state == 'dead'")["risk"])


def test_sullivans_sum_on_the_implied_prevalence_gives_the_same_years():
    moves = [("well", "ill", 0.01), ("ill", "well", 0.02), ("well", "dead", 0.004)]
    moves.append(("ill", "dead", 0.02))
    rows = table([[x, a, b, r * 1.07 ** (x - 50)] for x in range(50, 125) for a, b, r in moves])
    shares = prevalence(rows, age=50, start="well").pivot(index="age", columns="state")["survivors"]
    lived = shares.rolling(2).mean().shift(-1).dropna()
    mx = -shares.sum(axis=1).diff(1).shift(-1).dropna() / lived.sum(axis=1)
    theirs = hale.sullivan(hale.life_table(mx), lived["well"] / lived.sum(axis=1))["he"][50]
    assert expectancy(rows, ages=50, start="well")["years"][0] == approx(theirs, abs=0.01)


def test_groups_have_their_own_rates_mixes_and_reference():
    rows = pd.concat([ILLNESS.assign(sex="f"), ILLNESS.assign(sex="m", rate=2 * ILLNESS["rate"])])
    mix = pd.DataFrame({"sex": ["m", "m", "f"], "state": ["ill", "well", "well"]})
    years = expectancy(rows, start=mix.assign(prevalence=[0.5, 0.5, 1]), reference={"sex": "f"})
    assert list(years) == ["sex", "age", "start_state", "state", "years", "years_difference"]
    assert years["years"].tolist() == approx([10, 3, 13, 2.5, 2, 4.5])
    assert years["years_difference"].tolist() == approx([0, 0, 0, -7.5, -1, -8.5])


def test_dtms_prints_the_same_years_once_the_table_is_closed_its_way(outside):
    rows = long(pd.read_csv(outside / "multistate/dtms-probabilities.csv"))
    last = rows.query("age == 98").assign(
        age=99, probability=lambda t: 1.0 * (t.to_state == "dead")
    )
    rows = pd.concat([rows, last])
    printed = pd.read_csv(outside / "multistate/dtms-expectancies.csv")
    mix = printed.dropna().rename(columns={"start_state": "state", "start_share": "prevalence"})
    years = pd.concat([expectancy(rows, ages=50), expectancy(rows, ages=50, start=mix)])
    years = years.replace({"all": "average", "alive": "total"})
    years = years.pivot(index=["sex", "start_state"], columns="state", values="years")
    printed = printed.set_index(["sex", "start_state"]).loc[years.index, years.columns]
    assert years.shape == (8, 4)
    assert years.to_numpy() == approx(printed.to_numpy(), abs=1e-5)


def test_riffes_answers_follow_from_the_coefficients_of_lievre_and_others():
    """Monthly log odds from Lièvre, Brouard and Heathcote (2003), in MPIDR Working Paper 2024-014.

    Its years are plain sums of the shares at each birthday from 50 to 111.
    """
    odds = {
        (0, 1): [-11.9, 0.0853, -2.4, 0.0316],
        (0, 2): [-11.9, 0.0812, 3.0, -0.0472],
        (1, 0): [-1.4, -0.0358, -0.2, 0.001],
        (1, 2): [-5.4, 0.0207, -2.5, 0.0249],
    }
    printed = {
        0: [7.801989596116034, -1.7684412494015365],
        1: [4.867897741139455, -2.555665615472471],
    }
    for female, answer in printed.items():
        rows = []
        for age in range(50, 111):
            month = np.eye(3)
            for move, terms in odds.items():
                month[move] = np.exp(np.dot(terms, [1, age, female, age * female]))
            year = np.linalg.matrix_power(month / month.sum(axis=1, keepdims=True), 12)
            rows += [[age, a, b, year[a, b]] for a in range(2) for b in range(3)]
        well, ill = (
            prevalence(table(rows, "probability"), age=50, start=start, last_age=111, dead=2)
            .groupby("state")["survivors"]
            .sum()
            for start in (0, 1)
        )
        assert (well - ill).tolist() == approx(answer, abs=1e-9)


def test_real_probabilities_that_miss_one_by_rounding_are_taken(outside):
    rows = long(pd.read_csv(outside / "multistate/hrs-probabilities.csv"))
    mix = pd.read_csv(outside / "multistate/hrs-start.csv")
    mix = mix.melt(["sex", "race", "age"], var_name="state", value_name="prevalence")
    years = expectancy(rows, ages=[50, 70], start=mix)["years"]
    rounded = rows.round(5)
    assert len(years) == 4 * 2 * 3
    assert expectancy(rounded, ages=[50, 70], start=mix)["years"].to_numpy() == approx(
        years, abs=0.01
    )


CHANCES = ILLNESS.rename(columns={"rate": "probability"})
OLDER = ILLNESS.assign(age=70)


@pytest.mark.parametrize(
    ("rows", "options", "said"),
    [
        (ILLNESS.drop(columns="to_state"), {}, "no column to_state"),
        (ILLNESS.assign(probability=0.1), {}, "not both"),
        (ILLNESS.assign(rate=[0.1, -0.1, 0.1]), {}, "at age 65, from well to dead: give a rate"),
        (ILLNESS.assign(rate=[0.1, 0.1, None]), {}, "from ill to dead: give a rate"),
        (ILLNESS.assign(age="65-69"), {}, "ends at 69, but would hold for life"),
        (ILLNESS[:2], {}, "moves to ill, but none from it"),
        (ILLNESS.replace("dead", "died"), {}, "the states are: well, ill, died"),
        (ILLNESS.replace("well", "alive"), {}, "A state is called alive"),
        (ILLNESS.assign(rate=[0.1, 0.1, 0]), {}, "nobody in ill ever dies"),
        (ILLNESS.assign(events=[1, 2, 3]), {}, "into groups are: events"),
        (pd.concat([ILLNESS, ILLNESS]), {}, "two rows"),
        (pd.concat([ILLNESS, OLDER[:2]]), {}, "at age 70, from ill to dead: there is no row"),
        (pd.concat([ILLNESS, table([[65, "dead", "ill", 1]])]), {}, "the dead cannot move"),
        (pd.concat([ILLNESS, table([[65, "ill", "ill", -0.2]])]), {}, "staying has no rate"),
        (CHANCES.assign(probability=[6, 4, 20]), {}, "not a percentage"),
        (CHANCES.assign(probability=0.6), {}, "from well: the probabilities add up to more"),
        (table([[65, "ill", "ill", 0.5], [65, "ill", "dead", 0.2]], "probability"), {}, "less"),
        (pd.concat(CHANCES.assign(age=x) for x in (65, 66, 70)), {}, "step from age 66"),
        (pd.concat(CHANCES.assign(age=x) for x in (65, 67)), {"ages": 66}, "steps of 2"),
        (ILLNESS, {"ages": 60}, "has no age 60"),
        (ILLNESS, {"ages": 65.5}, "whole years"),
        (ILLNESS, {"ages": []}, "whole years"),
        (ILLNESS, {"last_age": 65}, "counted up to 65"),
        (ILLNESS, {"start": "dead"}, "no living state. Choose from: well, ill"),
        (ILLNESS, {"start": {"well": 80, "ill": 20}}, "add up to 100"),
        (ILLNESS, {"start": {"well": 1.2, "ill": -0.2}}, "from 0 to 1"),
        (ILLNESS, {"reference": {"sex": "f"}}, "groupings are: none"),
        (ILLNESS.assign(sex="m"), {"reference": {"sex": "f"}}, "sex is m"),
        (ILLNESS, {"at": {"sex": "f"}}, "covariates of a fit"),
    ],
)
def test_a_table_or_an_argument_that_cannot_be_right_is_refused(rows, options, said):
    with pytest.raises(hale.InputError, match=said):
        expectancy(rows, **options)
