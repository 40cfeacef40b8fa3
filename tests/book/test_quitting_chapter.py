"""The chapter on stopping smoking: its results, and the sentences that rest on them."""

import re

import numpy as np
import pandas as pd
import pytest
from pages import article, labels, prose, run

import hale
from hale.cohort.class_change import Move, gains, live_changing
from hale.cohort.conventions import PAPER, RECOMMENDED
from hale.cohort.mixed_population import live_mixed
from hale.datasets.dutch.folders import load
from hale.publishing.chapters.quitting_studies import beside_studies

PAGE, SMOKER, AGES = "notebooks/quitting", {"smoking": "current"}, [30, 40, 50, 60]
QUIT = Move(SMOKER, {}, 8)


def result(out, name, *index):
    return pd.read_csv(out / "results" / f"quitting-{name}.csv", index_col=list(index))


def save_edited(folder, edit):
    load().save(folder)
    for path in folder.glob("*.csv"):
        edit(pd.read_csv(path)).to_csv(path, index=False)


def without_middle_classes(rows):
    if "share" in rows:
        merged = rows.replace({"former": "never", "overweight": "normal"})
        return merged.groupby(list(rows.columns.drop("share")), as_index=False).sum()
    return rows[~rows.isin(["former", "overweight"]).any(axis=1)]


@pytest.mark.parametrize("inputs", ["curves", "files"])
def test_the_reading_of_the_gap_from_the_doctors_holds(inputs, request):
    """The chapter states these in fixed words, for the bundled curves and for RIVM's files."""
    folder = request.getfixturevalue("outside") / "rivm-czm" / "raw" if inputs == "files" else ""
    men = gains(load(folder).population, QUIT, AGES, RECOMMENDED).loc["male"]
    doctors = beside_studies(men).loc["British doctors"]
    assert doctors["study"].tolist() == [10, 9, 6, 3]
    assert doctors["study_percent"].tolist() == [100, 90, 60, 30]
    short, young = -doctors["difference"], [30, 40]
    from_the_loss = (10 - men["le_loss"][30]) * doctors["study"] / 10
    assert (short[young] > 2).all()
    assert (from_the_loss[young] > short[young] / 2).all()
    assert abs(doctors["model_percent"][50] - 60) < 5
    more = doctors["model_percent"] > doctors["study_percent"]
    assert more[[*young, 60]].tolist() == [False, False, True]


def test_the_book_shows_the_models_gains(built):
    population = load().population
    expected = gains(population, QUIT, AGES, RECOMMENDED)
    shown = result(built, "gains", "sex", "age")
    np.testing.assert_allclose(shown[expected.columns[1:]], expected.iloc[:, 1:])
    stops = hale.cohort.Change("current", "never", age=50)
    cohorts = {"smoker": SMOKER, "quitter": {"smoking": stops}}
    his = hale.cohort.expectancy(
        hale.datasets.netherlands(), cohorts, ages=50, reference="smoker", draws=500
    ).iloc[1]
    for end in ("", "_low", "_high"):
        assert shown[f"hale_gain{end}"]["male", 50] == pytest.approx(
            his[f"hale_difference{end}"], 1e-4
        )
    trials = result(built, "half-lives-men", "falls_to", "half_life")
    np.testing.assert_allclose(trials.iloc[2], expected["le_gain"]["male"])
    assert trials.index.get_level_values("half_life").tolist() == [0, 4.4, 8, 13.3] * 2
    slimmed = gains(population, Move({"bmi": "obese"}, {"bmi": "overweight"}, 8), AGES, RECOMMENDED)
    weight = result(built, "weight", "sex", "age")
    np.testing.assert_allclose(weight["overweight_hale"], slimmed["hale_gain"])
    without, having = live_mixed(population, QUIT, [0, 0.03], RECOMMENDED)["le"][:, "female", 20]
    generation = result(built, "generation", "sex", "quit_rate")
    assert generation["le_gain"]["female", "3%"] == pytest.approx(having - without)

    page = article(built, PAGE)
    text, men = prose(page), expected.loc["male"]
    assert f"gives him {men['le_gain'][50]:.1f} more years of life" in text
    assert f"between {his['hale_difference_low']:.1f} and {his['hale_difference_high']:.1f}" in text
    assert f"at 50 gives back {men['le_gain'][50] / men['le_loss'][30]:.0%}" in text
    assert f"leave {men['le_loss'][30] - men['le_gain'][30]:.1f} years of that" in text
    assert labels(page) == {"Applied"}


def test_the_small_table_agrees_with_the_model_but_for_the_diseases_that_he_keeps(built):
    found = re.findall(r"ours ([\d.]+), hale ([\d.]+)", prose(article(built, PAGE)))
    incidence, old, new, stops = np.array(found, float)
    for ours, theirs in (incidence, old, new):
        assert ours == pytest.approx(theirs, abs=0.011)
    assert old[1] < stops[1] < stops[0] < new[1]


def test_the_controls_grid_holds_the_models_years(built):
    grid = result(built, "years-left-grid", "half_life", "sex", "age", "who")
    population, ages = load().population, range(25, 81, 5)
    assert len(grid) == 4 * 2 * len(ages) * 3
    for half_life in (0, 4.4, 8, 13.3):
        lives = live_changing(population, Move(SMOKER, {}, half_life), ages, RECOMMENDED)
        table, rows = lives.table().loc[0], grid.xs(half_life)
        cohorts = {"smokes_on": "staying", "never_smoked": "healthy"}
        keys = [(sex, age, cohorts.get(who, str(age))) for sex, age, who in rows.index]
        np.testing.assert_allclose(rows, table.loc[keys, list(rows)], rtol=1e-12)


@pytest.mark.slow
def test_the_page_follows_extreme_parameters(tmp_path):
    settings = {"half_life": 0, "falls_to": "former", "quit_rate": 0, "conventions": "paper"}
    assert run(tmp_path, "quitting", **settings) == 0
    expected = gains(load().population, Move(SMOKER, {"smoking": "former"}, 0), AGES, PAPER)
    np.testing.assert_allclose(
        result(tmp_path, "gains", "sex", "age")["le_gain"], expected["le_gain"]
    )
    text = prose(article(tmp_path, PAGE))
    assert "fall to those of former smokers at once" in text
    assert "the average man of 20 has 0.0 years more" in text
    assert not re.search(r"extra years|\bnan\b", text)


@pytest.mark.slow
def test_a_users_inputs_need_no_former_smokers_unless_risks_fall_to_theirs(tmp_path, capsys):
    name = "Ill $^$ <b>&"
    renamed = {"copd": name, "never": "abstainer", "normal": "lean"}
    save_edited(tmp_path, lambda rows: without_middle_classes(rows).replace(renamed))
    (tmp_path / "stray.csv").write_text("a\n1\n")
    assert run(tmp_path / "out", "quitting", inputs=tmp_path) == 0
    text = prose(article(tmp_path / "out", PAGE))
    assert f"New cases of {name} per 1,000" in text
    assert f"The prevalence of {name} in three cohorts" in text
    assert "Warning" not in text
    assert "To overweight" not in text
    assert "To the risks of former" not in text

    assert run(tmp_path / "out", "quitting", inputs=tmp_path, falls_to="former") == 2
    assert "risk_factor_shares.csv has no smoking class called former" in capsys.readouterr().err


def test_the_page_says_what_the_lag_costs_a_man_who_stops_at_the_first_age(built):
    lives = live_changing(load().population, QUIT, [20], RECOMMENDED)
    never, _, stopped = lives.le[0, 0, :, 0, 0]
    assert f"has {never - stopped:.1f} years fewer of life" in prose(article(built, PAGE))
