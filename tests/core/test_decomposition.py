"""The split of a gap in health expectancy, against known answers and identities."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hale import InputError
from hale.core.bands import regroup
from hale.core.decomposition import decompose_gap
from hale.core.life_table import life_table
from hale.core.sullivan import sullivan

AGES = [0, 1, 5, 20, 45, 65, 80]
TABLE = life_table(pd.Series([0.004, 0.0003, 0.0002, 0.001, 0.005, 0.025, 0.12], AGES))
HEALTH = pd.Series({0: 0.95, 45: 0.8, 70: 0.5})


def close(actual, expected, within=1e-10):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=within)


def series(ages, low, high):
    values = st.lists(st.floats(low, high), min_size=len(ages), max_size=len(ages))
    return values.map(lambda numbers: pd.Series(numbers, ages))


def on_any_bands(low, high):
    starts = st.sets(st.sampled_from([10, 20, 33, 50, 65, 80, 90]))
    return starts.flatmap(lambda ages: series([0, *sorted(ages)], low, high))


tables = on_any_bands(0.001, 0.04).map(life_table)
healths = on_any_bands(-0.5, 1)
rates = st.sampled_from([0, 0.035, 0.2])


def test_us_women_in_1990_and_1970(known, outside):
    years = dict(iter(known("van-raalte-input").groupby("year")))
    inputs = [
        part
        for rows in (years[1990], years[1970])
        for part in (life_table(rows["mx"], ax="midpoint"), 1 - rows["disabled"])
    ]
    parts = decompose_gap(*inputs)
    expected = known("van-raalte-expected").groupby("component")
    for ours, theirs in {"mortality": "mortality", "health": "disability"}.items():
        close(parts[ours], expected.get_group(theirs)["stepwise"], 1e-7)
        close(parts[ours], expected.get_group(theirs)["continuous"], 0.002)  # another method
    # Readers' copies of the chapter's own script, as sullivan/SOURCES.md quotes them.
    close(parts["mortality"], [0.18388, 0.21375, 0.22878, 0.16562, 0.14367], 0.003)
    totals = pd.read_csv(outside / "sullivan" / "van-raalte-totals.csv", index_col="quantity")
    close(parts["total"].sum(), totals["value"]["difference"], 1e-7)


@settings(max_examples=8)
@given(*[series(AGES[3:], 0.001, 0.04), series(AGES[3:], 0, 1)] * 2, rates)
def test_the_closed_form_is_replacement_one_input_at_a_time(m1, h1, m2, h2, discount):
    def steps(start, end):
        now, changes = start.copy(), start * 0

        def expectancy():
            table = life_table(now["mortality"])
            return sullivan(table, now["health"], discount=discount)["he"].iloc[0]

        before = expectancy()
        for column in now:
            for age in now.index:
                now.loc[age, column] = end.loc[age, column]
                after = expectancy()
                changes.loc[age, column], before = after - before, after
        return changes

    first, second = (pd.DataFrame({"mortality": m, "health": h}) for m, h in [(m1, h1), (m2, h2)])
    parts = decompose_gap(life_table(m1), h1, life_table(m2), h2, discount=discount)
    close(parts[["mortality", "health"]], (steps(second, first) - steps(first, second)) / 2)


@settings(max_examples=25)
@given(tables, healths, tables, healths, rates)
def test_parts_add_up_and_change_sign_with_the_order_on_any_bands(t1, h1, t2, h2, discount):
    parts = decompose_gap(t1, h1, t2, h2, discount=discount)
    first, second = (
        sullivan(t, utility=h, discount=discount)["he"][0] for t, h in [(t1, h1), (t2, h2)]
    )
    close(parts["total"].sum(), first - second)
    close(decompose_gap(t2, h2, t1, h1, discount=discount), -parts)


def test_only_the_input_that_differs_is_credited():
    rates = TABLE["mx"].mask(TABLE.index == 45, 0.01)
    parts = decompose_gap(TABLE, HEALTH, life_table(rates), HEALTH)
    close(parts.drop(45), 0)
    assert parts.loc[45, "mortality"] > 1
    assert parts.loc[45, "health"] == 0

    parts = decompose_gap(TABLE, HEALTH, TABLE, HEALTH - [0, 0, 0.1])
    assert (parts["mortality"] == 0).all()
    assert parts.index[parts["health"] != 0].tolist() == [65, 80]
    close(parts.loc[80, "health"], 0.1 * TABLE["Lx"][80] / TABLE["lx"][0])


def test_constant_rates_give_the_textbook_split():
    first, second = life_table(pd.Series({60: 0.05})), life_table(pd.Series({60: 0.1}))
    parts = decompose_gap(first, pd.Series({60: 0.6}), second, pd.Series({60: 0.8}))
    close(parts.loc[60], [(20 - 10) * 0.7, 15 * (0.6 - 0.8), 4])


def test_a_later_age_forgets_the_earlier_bands_and_wider_bands_are_sums():
    other = life_table(1.5 * TABLE["mx"])
    parts = decompose_gap(TABLE, HEALTH, other, HEALTH**2, age=45)
    cut = [life_table(table["mx"].loc[45:]) for table in (TABLE, other)]
    close(parts, decompose_gap(cut[0], HEALTH, cut[1], HEALTH**2))
    close(parts, decompose_gap(TABLE, HEALTH.loc[45:], other, HEALTH**2))

    flat = pd.Series({0: 0.9})
    wide = pd.DataFrame({"lx": other["lx"][[0, 45]], "Lx": regroup(other["Lx"], [0, 45])})
    fine = decompose_gap(TABLE, flat, other, flat / 2)
    close(decompose_gap(TABLE, flat, wide, flat / 2), regroup(fine, [0, 45]))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"age": 50}, "age is 50.*Choose from: 0, 1, 5, 20"),
        ({"age": 0, "second_health": HEALTH.loc[45:]}, "Choose from: 45, 65, 80"),
        ({"second_health": 100 * HEALTH}, "second_health is 95 at age 0.*percentages"),
        ({"first_health": [0.9]}, "first_health must be a pandas Series"),
        ({"second_table": HEALTH}, "second_table: table needs the columns lx and Lx"),
        ({"second_table": life_table(pd.Series({30: 0.05}))}, "no age in common"),
        ({"discount": 3.5}, "^discount is 3.5"),
    ],
)
def test_bad_input_is_named(changes, message):
    arguments = dict.fromkeys(["first_table", "second_table"], TABLE)
    arguments |= dict.fromkeys(["first_health", "second_health"], HEALTH)
    with pytest.raises(InputError, match=message):
        decompose_gap(**arguments | changes)
