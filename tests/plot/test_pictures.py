import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import hale
from hale import plot

TABLE = hale.life_table(hale.datasets.un_death_rates("DNK", 2020, "male"))
HEALTHY = pd.Series({20: 0.9, 50: 0.75, 70: 0.6})
RESULTS = pd.DataFrame(
    {
        "sex": ["male", "male", "female", "female"],
        "age": [20, 65, 20, 65],
        "le": [60.0, 18, 64, 21],
        "he": [50.0, 11, 51, 20.9],
        "he_low": [49.0, 10, 48, np.nan],
        "he_high": [52.0, 12, 53, np.nan],
    }
)
AT_20 = RESULTS.query("age == 20")


@pytest.fixture(autouse=True)
def phone():
    with plt.rc_context():
        plot.use_style()
        plt.figure(figsize=(4.5, 3.5))
        yield
    plt.close("all")


def names(ax):
    return [text.get_text() for text in ax.get_yticklabels()]


def svg(ax):
    with plt.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(text := io.StringIO(), format="svg")
    return text.getvalue()


def test_the_shaded_areas_are_the_expectancies():
    def years(shading):
        x, y = shading.get_paths()[0].vertices.T
        return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 200

    well, ill = map(years, plot.survival(TABLE, HEALTHY).collections)
    expected = hale.sullivan(TABLE, HEALTHY).loc[20]
    assert (well, well + ill) == pytest.approx((expected["he"], expected["le"]), abs=0.1)


@pytest.mark.parametrize("measure", ["he", "hale", "qale"])
def test_bars_hold_the_healthy_unhealthy_and_lost_years(measure):
    ax = plot.years(AT_20[::-1].rename(columns={"he": measure}), "sex", lost=True)
    spans = [(bar.get_x(), bar.get_width()) for bar in ax.patches]
    assert spans == [(0, 51), (0, 50), (51, 13), (50, 10), (64, 0), (60, 4)]
    assert names(ax) == ["female", "male"] and ax.yaxis_inverted()


def test_a_number_is_drawn_only_where_it_fits():
    drawn = svg(plot.years(RESULTS, ["sex", "age"]))
    assert ">20.9<" in drawn and ">0.1<" not in drawn


def test_intervals_run_from_low_to_high_and_may_be_missing():
    ax = plot.intervals(RESULTS.set_index(["sex", "age"]), "he")
    ends = [list(line[:, 0]) for line in ax.collections[0].get_segments() if len(line)]
    assert ends == [[49, 52], [10, 12], [48, 53]]
    assert list(ax.lines[0].get_xdata()) == list(RESULTS["he"])
    assert names(ax)[1] == "male, age 65"


def test_a_gap_stacks_its_parts_on_either_side_of_zero():
    women = hale.life_table(hale.datasets.un_death_rates("DNK", 2020, "female"))
    split = hale.decompose_gap(women, HEALTHY - 0.05, TABLE, HEALTHY)
    ax = plot.gap(split)
    assert list(ax.lines[0].get_xdata()) == pytest.approx(list(split["total"]))
    health = ax.containers[1]
    assert [bar.get_width() for bar in health] == pytest.approx(list(split["health"]))
    assert {bar.get_x() for bar in health} == {0}
    assert ax.get_ylabel() == "Age" and names(ax)[0] == "20"


def test_a_gap_may_have_a_row_for_each_part():
    wide = pd.DataFrame({"mortality": [2.0, 1], "health": [-1, 3], "total": [1, 4]})
    wide["sex"] = ["male", "female"]
    long = wide.melt("sex", var_name="part", value_name="difference")
    ax = plot.gap(long)
    assert [bar.get_width() for bar in ax.patches] == [2, 1, -1, 3]
    assert names(ax) == ["male", "female"]
    plt.figure()
    assert list(plot.gap(long[::2].drop(columns="sex")).lines[0].get_xdata()) == [1]
    with pytest.raises(hale.InputError, match="2 rows for mortality"):
        plot.gap(long.drop(columns="sex"))


def test_a_picture_goes_on_the_given_axes_and_leaves_the_frame_alone():
    _, (left, right) = plt.subplots(1, 2)
    given = AT_20.copy()
    assert plot.years(given, "sex", legend=False, ax=left) is left
    assert not right.has_data() and left.get_legend() is None
    assert plot.intervals(given, "he", "sex") is right
    pd.testing.assert_frame_equal(given, AT_20)


def test_labels_stay_text():
    odd = r"$5 to $\9"
    frame = AT_20.assign(sex=[odd, "b"], **{odd: 1.0})
    assert svg(plot.years(frame, "sex", labels=(odd, "b"))).count(f">{odd}<") == 2
    plt.figure()
    assert svg(plot.gap(frame, "sex", parts=[odd])).count(f">{odd}<") == 2


LONG = AT_20.assign(sex=["Women who never smoked, in the capital", "Men"], values=1, remainder=-1)


@pytest.mark.parametrize(
    "draw",
    [
        lambda: plot.survival(TABLE, HEALTHY, labels=("In good health", "In fair or poor health")),
        lambda: plot.years(LONG, "sex", lost=True),
        lambda: plot.intervals(LONG, "he", "sex"),
        lambda: plot.gap(LONG.assign(mortality=2, health=1), "sex"),
    ],
)
def test_a_picture_fits_a_phone(draw):
    ax = draw()
    ax.figure.draw_without_rendering()
    whole = ax.figure.get_tightbbox()
    assert whole.x0 >= 0 and whole.y0 >= 0 and whole.x1 <= 4.5
    assert ax.get_position().width > 0.5
    if legend := ax.get_legend():
        assert not legend.get_window_extent().overlaps(ax.xaxis.label.get_window_extent())


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: plot.survival(TABLE, 100 * HEALTHY), "healthy is 90 at age 20.*percentages"),
        (lambda: plot.survival(RESULTS, HEALTHY), "column lx"),
        (lambda: plot.survival(TABLE["dx"], HEALTHY), "rise with age"),
        (lambda: plot.survival(TABLE.loc[:20], HEALTHY), "two ages from 20"),
        (lambda: plot.survival(TABLE, HEALTHY, labels="ab"), "two names"),
        (lambda: plot.years(RESULTS, "sex"), "2 rows for male. Select one age"),
        (lambda: plot.years(AT_20), "Give by.*'sex', 'age'"),
        (lambda: plot.years(AT_20, "Sex"), "by is 'Sex'. Choose from: 'sex', 'age'"),
        (lambda: plot.years(AT_20, []), "by is"),
        (lambda: plot.years(AT_20[:0], "sex"), "no rows"),
        (lambda: plot.years(AT_20["he"]), "must be a DataFrame"),
        (lambda: plot.years(AT_20.drop(columns="le"), "sex"), "no column 'le'"),
        (lambda: plot.years(AT_20.assign(hale=1), "sex"), "exactly one of"),
        (lambda: plot.years(AT_20.assign(he=[1, 80]), "sex"), "not from 0 to le for female"),
        (lambda: plot.years(AT_20.assign(he=[1, np.nan]), "sex"), "not a number for female"),
        (lambda: plot.years(AT_20, "sex", ax=plt.subplots()), "one Matplotlib Axes"),
        (lambda: plot.intervals(AT_20, "le", "sex"), "no column 'le_low'"),
        (lambda: plot.intervals(AT_20.assign(he_low=99), "he", "sex"), "above he_high for male"),
        (lambda: plot.gap(AT_20, "sex"), "parts must be a list"),
        (lambda: plot.gap(AT_20, "sex", parts=["helth"]), "no column 'helth'"),
    ],
)
def test_a_mistake_is_named(draw, message):
    with pytest.raises(hale.InputError, match=message):
        draw()


def test_the_disease_models_results_are_drawn_as_they_come():
    cohorts = {"never": {"smoking": "never"}, "smoker": {"smoking": "current"}}
    run = hale.datasets.netherlands(), cohorts
    lives = hale.cohort.expectancy(*run).query("age == 20")
    assert names(plot.years(lives, ["sex", "cohort"]))[0] == "male, never"
    causes = hale.cohort.gap_by_disease(*run, reference="never").query("sex == 'male'")
    ax = plot.gap(causes, "disease", ax=plt.figure().gca())
    assert ax.lines[0].get_xdata().sum() == pytest.approx(lives["hale"].diff().iloc[1])


def test_a_gap_in_qale_is_drawn_as_it_comes():
    fit = hale.quality.fit_scores(hale.datasets.simulated_eq5d_survey("GBR"), hale.value_set("GBR"))
    split = hale.quality.split_gap(
        fit, hale.datasets.un_life_tables("GBR", 2000), {"sex": "female"}
    )
    [total] = plot.gap(split).lines[0].get_xdata()
    assert total == pytest.approx(split.query("part == 'total'")["difference"].item())
