"""The two studies of smokers in one form, their swaps, and the chapter on compression."""

import re
from dataclasses import replace
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lessons import cells, program, tags, text
from pages import article, prose, run

from hale import InputError, datasets, smoking
from hale.cohort.conventions import CONVENTIONS
from hale.cohort.lives import Valuation, live
from hale.cohort.study import COHORTS, at_age, from_healthy
from hale.cohort.yes_or_no import free_of_disease
from hale.core.life_table import SEXES
from hale.datasets import danish as denmark
from hale.datasets.danish import GOOD, NO_ILLNESS
from hale.datasets.dutch import folders as netherlands
from hale.publishing.chapters.compression_contrast import (
    AGES,
    Contrast,
    Group,
    from_cohorts,
    from_survey,
    frontier,
    stepped,
    two_forces,
)
from hale.publishing.chapters.compression_swaps import SCALES, on_rates_of, steps, swaps
from hale.publishing.chapters.compression_tables import DUTCH, printed_contrasts, printed_swaps
from hale.publishing.chapters.danish_controls import rates_of
from hale.quality.counterfactuals import FACTORS

NONE, ALL = frozenset(), frozenset(FACTORS)
DANISH = list(product(SEXES, [GOOD, NO_ILLNESS], ["heavy", "moderate"]))
PAGE = "notebooks/compression"


def flat(rate, risk, ill, ratio):
    """The same at every age, so that a group has ill/rate unhealthy years."""
    return Contrast(
        Group(pd.Series(rate, AGES), pd.Series(ill, AGES)),
        Group(pd.Series(rate * risk, AGES), pd.Series(ill * ratio, AGES)),
    )


contrasts = st.builds(
    flat, st.floats(0.01, 0.04), st.floats(1, 3), st.floats(0.05, 0.3), st.floats(0.8, 2)
)


@pytest.fixture(scope="module")
def danes():
    tables = smoking.life_tables(datasets.danish_deaths(), datasets.cps2(), denmark.PAPER_RISKS)
    return tables, datasets.danish_health()


@pytest.fixture(scope="module")
def danish(danes):
    rates, rows = rates_of(danes[0]), danes[1].groupby(["sex", "health"])
    return {key: from_survey(rates[key[0]], rows.get_group(key[:2]), key[2]) for key in DANISH}


@pytest.fixture(scope="module", params=product(["curves", "files"], CONVENTIONS.values()))
def lives(request):
    source, conventions = request.param
    folder = request.getfixturevalue("outside") / "rivm-czm" / "raw" if source == "files" else ""
    return live(netherlands.load(folder).population, COHORTS, conventions)


@pytest.fixture(scope="module")
def taught():
    """The names that the lesson and its solutions define."""
    names = {}
    with plt.rc_context(), pytest.MonkeyPatch.context() as patch:
        plt.switch_backend("agg")
        patch.setattr(plt, "show", lambda: plt.close("all"))
        exec(program("compression"), names)
    return names


def result(out, name, keys=1):
    return pd.read_csv(out / "results" / f"compression-{name}.csv", index_col=list(range(keys)))


def test_the_lessons_functions_give_the_diagrams_rectangles(taught):
    never, smoker = (pd.DataFrame({"Lx": [n], "ill": [b]}) for n, b in [(60, 0.15), (50, 0.2)])
    assert taught["change"](never, smoker) == pytest.approx(-1)
    means_of_both_orders = {"better_health": (-2.5 - 3) / 2, "longer_life": (1.5 + 2) / 2}
    assert taught["two_parts"](never, smoker).to_dict() == pytest.approx(means_of_both_orders)


def test_the_lesson_agrees_with_the_result_files_in_the_opposite_sign(taught, built):
    rows = ["None: the Dutch study", "Mortality", "Background", "Health gap"]
    mixtures = result(built, "mixtures").loc[[*rows, "All: the Danish study"]]
    np.testing.assert_allclose(taught["swapped"], -mixtures, atol=0.01)
    forces = result(built, "forces", 2).eval("health = health_young + health_old")
    np.testing.assert_allclose(taught["parts"].T, -forces[["health", "mortality"]], atol=0.01)


def test_the_lessons_words_about_the_headlines_hold(taught):
    dutch, danish = taught["parts"]["Dutch men"], taught["parts"]["Danish men"]
    assert (danish / dutch).tolist() == pytest.approx([3, 1], rel=0.1)
    assert (taught["parts"]["Danish women"] / taught["parts"]["Dutch women"] > 1.5).all()
    for sex, years in taught["swapped"].items():
        near = (years - years.iloc[-1]).abs() < 2
        assert near.tolist() == [False, False, False, True, True], sex
    choices = taught["choices"]
    assert (choices.idxmin() == choices.index[0]).all() and (choices.iloc[-1] > 0).all()
    assert choices["female"].iloc[2] < choices["female"].iloc[0] / 2
    assert taught["with_missed_harm"](0.09) == pytest.approx(-5, abs=0.2)
    assert taught["never"]["ill"][40] == pytest.approx(0.09, abs=0.02)


def test_the_lesson_quotes_the_published_figures():
    said = " ".join(text(cells("compression")).split())
    printed = printed_contrasts()
    saved = printed["saved"]["male"]
    assert f"has {saved[GOOD, 'heavy']:.1f} fewer" in said
    assert f"only {saved[DUTCH]:.1f} fewer" in said
    headlines = printed.loc[[(sex, *key) for sex in SEXES for key in (DUTCH, (GOOD, "heavy"))]]
    assert headlines["life_lost"].between(6, 8).all() and "six to eight years" in said
    assert printed["margin"].dropna().between(2.4, 3.5).all() and "about 3 years" in said


def test_the_page_has_one_word_and_one_sign(built):
    said = text(cell for cell in cells("compression") if "replication" not in tags(cell))
    assert not re.search(r"sav(e|ing)|years added", said)
    assert not re.search(r"[Ss]av(ed|ing)", " ".join(map(prose, article(built, PAGE)("table"))))
    for shown, kept, keys, columns in [
        ("published", "printed", 2, {"change": "saved"}),
        ("published-swaps", "printed-swaps", 1, {"male": "male"}),
        ("orders", "steps", 2, {"lowest": "most", "highest": "least", "mean": "mean"}),
        ("ten-ways", "checks", 2, {"health": "health", "background": "values"}),
        ("counts", "yes-or-no", 1, {"female_change": "female_saved"}),
    ]:
        ours, theirs = result(built, shown, keys), result(built, kept, keys)
        np.testing.assert_allclose(ours[list(columns)], -theirs[list(columns.values())])


def test_the_health_gap_matters_far_more_in_all_ten_ways(built):
    ways = result(built, "ten-ways", 2)
    assert len(ways) == 10
    assert (ways["health"] < -3 * ways[["mortality", "background"]].abs().max(axis=1)).all()


def test_constant_rates_give_the_closed_forms():
    contrast = flat(0.02, 2, 0.1, 3)
    found = [contrast.saved, contrast.life_lost, contrast.ill_ratio, contrast.break_even]
    assert found == pytest.approx([0.3 / 0.04 - 0.1 / 0.02, 25, 3, 2], rel=2e-3)
    forces = two_forces(contrast)
    young = 0.2 * np.mean([(1 - np.exp(-45 * m)) / m for m in (0.02, 0.04)])
    assert forces.tolist() == pytest.approx([young, 0.2 * 37.5 - young, -0.2 * 25, 2.5], rel=2e-3)
    line = frontier(contrast, [0, 0.5, 3])
    assert line.tolist() == pytest.approx([1, 1.5, 4], rel=2e-3)
    assert line.index.tolist() == pytest.approx([0, 50 - 1 / 0.03, 37.5], rel=2e-3)


def test_each_swap_changes_its_own_ingredient():
    outcomes = swaps(flat(0.02, 2, 0.1, 3), flat(0.025, 1.6, 0.2, 1.5))
    for swapped, saved in outcomes.items():
        never, smokers = (40, 25) if "mortality" in swapped else (50, 25)
        ratio, ill = 1.5 if "health" in swapped else 3, 0.2 if "values" in swapped else 0.1
        assert saved == pytest.approx(ill * (ratio * smokers - never), abs=0.01)
    # The gap's step is -1.5 * 25 * ill, and half of the orders have swapped ill before it.
    assert steps(outcomes).loc["health"].tolist() == pytest.approx(
        [-3.75, -7.5, -3.75, -5.625], rel=2e-3
    )


@pytest.mark.parametrize(
    ("scale", "elsewhere"), [("ratio", 0.25), ("odds", 4 / 13), ("difference", 0.4)]
)
def test_a_scale_returns_the_gap_on_its_own_background(scale, elsewhere):
    base = np.array([0.2, 0.1])
    assert SCALES[scale](base, np.array(0.2), np.array(0.5)) == pytest.approx([0.5, elsewhere])


@settings(max_examples=15)
@given(contrasts, contrasts)
def test_swaps_run_from_one_study_to_the_other_and_back(first, second):
    there, back = swaps(first, second), swaps(second, first)
    assert [there[NONE], there[ALL]] == pytest.approx([first.saved, second.saved])
    means = steps(there)["mean"]
    assert means.sum() == pytest.approx(second.saved - first.saved, abs=1e-9)
    assert means.tolist() == pytest.approx((-steps(back)["mean"]).tolist(), abs=1e-9)


def test_a_mixture_with_more_than_everyone_ill_is_refused():
    first, second = flat(0.02, 2, 0.1, 3), flat(0.02, 2, 0.6, 1)
    with pytest.raises(InputError, match="outside 0 to 1"):
        swaps(first, second)
    assert swaps(first, second, "odds")[ALL] == pytest.approx(second.saved)


def test_only_the_relative_risk_moves_to_the_other_studys_rates():
    moved = on_rates_of(flat(0.02, 2, 0.1, 3), flat(0.03, 1.25, 0.2, 1.5))
    assert moved.saved == pytest.approx(flat(0.02, 1.25, 0.2, 1.5).saved)


def test_danish_contrasts_are_those_of_the_danish_chapter(danes, danish):
    lost = smoking.years_lost(smoking.healthy_years(*danes))
    lost = lost.set_index(["health", "sex", "age", "smoking"])
    for (sex, health, smokers), contrast in danish.items():
        own = lost.loc[(health, sex, 20, smokers), ["le_lost", "unhealthy_change"]]
        assert [contrast.life_lost, -contrast.saved] == pytest.approx(own.tolist(), abs=0.005)


def test_dutch_contrasts_are_those_of_the_dutch_chapter(lives):
    own = from_healthy(at_age(lives)).xs("smoking", level="cohort")
    for sex in SEXES:
        contrast = from_cohorts(lives, sex)
        assert contrast.saved == pytest.approx(own["unhealthy"][sex], abs=0.04)
        assert contrast.life_lost == pytest.approx(-own["le"][sex], abs=0.02)


def test_on_the_line_of_break_even_nothing_is_saved(danish):
    for contrast in danish.values():
        ill = contrast.smokers.ill * contrast.break_even / contrast.ill_ratio
        on_line = Contrast(contrast.never, replace(contrast.smokers, ill=ill))
        assert on_line.saved == pytest.approx(0, abs=1e-9)


def test_flattening_keeps_the_unhealthy_years_of_both_bands(danish):
    for contrast in danish.values():
        curve, step = contrast.smokers, stepped(contrast).smokers
        change = step.years * (curve.ill - step.ill)
        assert [change.loc[:64].sum(), change.loc[65:].sum()] == pytest.approx([0, 0], abs=1e-8)
        assert 0 < curve.ill.diff().abs().max() < step.ill.diff().abs().max() / 10


def test_the_health_gap_explains_the_headlines_in_every_order_and_on_every_scale(lives, danish):
    for sex, scale in product(SEXES, SCALES):
        start, end = from_cohorts(lives, sex), danish[sex, GOOD, "heavy"]
        for version in (end, stepped(end), on_rates_of(start, end)):
            split = steps(swaps(start, version, scale))
            others = split.drop("health")[["least", "most"]].abs().max(axis=None)
            assert split["least"]["health"] > others


def test_yes_or_no_turns_the_dutch_result_either_way(lives):
    def saved(above):
        counted = replace(lives, valuation=Valuation(free_of_disease(above)))
        return from_healthy(at_age(counted))["unhealthy"].xs("smoking", level="cohort")

    assert (saved(0) < -3).all()
    assert (saved(0.2) > 1).all() and (saved(0.3) > 1).all()
    assert (saved(0.4) < 0).all() and (saved(1) == 0).all()
    # The chapter names these diseases, and says that most people of 80 have one.
    population = lives.population
    names = [*population.related.names, *population.unrelated.names]
    weights = np.concatenate([w[0, :, 0, :, 0] for _, w in lives.burdens(60)])
    assert weights[names.index("copd")] == pytest.approx(0.35, abs=0.0499)
    assert all(weights[names.index(f"{s}_disorders")].max() < 0.2 for s in ("visual", "hearing"))
    assert free_of_disease()(lives.burdens(60)).max() < 0.5


def test_the_printed_shares_and_the_printed_savings_agree():
    printed = printed_contrasts()
    assert ((printed["share_ratio"] > printed["needed"]) == (printed["saved"] > 0)).all()
    heavy = printed.loc["male", GOOD, "heavy"]
    expected = [7.2, 26.2 / 14.1, 56.7 / 49.5, 5.0, np.hypot(50.7 - 46.8, 38.1 - 35.0) / 2]
    assert heavy.tolist() == pytest.approx([*expected, 56.7, 0.141])
    assert printed["saved"].xs(DUTCH, level=[1, 2]).tolist() == pytest.approx([0.1, -0.3])
    assert printed_contrasts(65)["saved"]["female", GOOD, "heavy"] == 0.2


@pytest.mark.parametrize("sex", SEXES)
def test_the_closing_argument_stands_on_print_alone(sex):
    printed = printed_contrasts().loc[sex]
    dutch, danish = printed.loc[DUTCH], printed.loc[GOOD, "heavy"]
    assert min(dutch["share_ratio"], danish["share_ratio"]) > 1
    assert abs(dutch["life_lost"] - danish["life_lost"]) < 1
    outcomes = printed_swaps(dutch, danish)
    assert outcomes[NONE] == pytest.approx(dutch["saved"])
    assert outcomes[ALL] == pytest.approx(danish["saved"], abs=0.1)  # print is rounded
    if sex == "male":
        by_hand = 8.4 / 63.1 * 26.2 / 14.1 * 55.4 - 8.4
        assert outcomes[frozenset(["health"])] == pytest.approx(by_hand)
    split = steps(outcomes)
    assert split["least"]["health"] > 4
    assert split.loc["mortality"].abs().max() < 1


def test_the_maps_sentences_hold(lives, danish):
    men = from_cohorts(lives, "male")
    assert abs(men.ill_ratio - men.break_even) < 0.05
    assert danish["male", GOOD, "moderate"].ill_ratio == pytest.approx(men.ill_ratio, abs=0.05)
    for contrast in [men, from_cohorts(lives, "female"), *danish.values()]:
        assert contrast.break_even > contrast.never.years.sum() / contrast.smokers.years.sum()


def test_a_bar_on_the_map_is_the_printed_margin(built):
    points = pd.read_csv(built / "results" / "compression-map.csv", index_col=[0, 1, 2])
    in_years = points.eval("margin * saved / (ill_ratio - break_even)")
    np.testing.assert_allclose(in_years, printed_contrasts()["margin"][points.index])


def test_whatever_uses_the_danish_shares_is_labelled_calibrated(built):
    captions = article(built, PAGE).select("figcaption")
    applied = [c for c in captions if c.select_one(".hale-evidence").text != "Calibrated"]
    assert [c.select("a")[-1]["href"].rsplit("/")[-1] for c in applied] == [
        "compression-united-states.csv",
        "compression-published.csv",
        "compression-published-swaps.csv",
        "compression-counts.csv",
    ]
    assert len(captions) == 11


@pytest.mark.slow
def test_the_chapter_follows_its_choice_of_smokers_and_measure(built, danish, tmp_path):
    choices = {"smokers": "moderate", "health": NO_ILLNESS, "conventions": "paper"}
    assert run(tmp_path, "compression", **choices) == 0
    for out, key, words in [
        (built, (GOOD, "heavy"), "means heavy smokers and self-rated health."),
        (tmp_path, (NO_ILLNESS, "moderate"), "means moderate smokers and longstanding illness."),
    ]:
        saved = result(out, "mixtures")
        assert saved["female"].iloc[-1] == pytest.approx(danish["female", *key].saved)
        said = prose(article(out, PAGE)).replace("−", "-")
        assert words in said
        [quoted] = re.findall(r"health gap makes it (\S+),", said)
        assert float(quoted) == pytest.approx(-saved["male"]["Health gap"], abs=0.06)
