"""Van Baal et al.'s printed results, and the chapters that regenerate them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pages import article, labels, prose, run

from hale.cohort.conventions import PAPER, PROGRAM, RECOMMENDED
from hale.cohort.lives import live
from hale.cohort.study import (
    COHORTS,
    at_age,
    at_ages,
    five_scenarios,
    from_healthy,
    under_scenarios,
)
from hale.datasets.dutch.folders import load
from hale.publishing.chapters.van_baal_readings import hale_readings
from hale.publishing.chapters.van_baal_tables import TABLE_3, TABLE_4, TABLES_1_2, printed_measures
from hale.publishing.page.published_tables import published

BOTH = ["le", "hale"]


@pytest.fixture(scope="module", params=["curves", "files"])
def source(request):
    """A population, and how near to print it must come."""
    if request.param == "curves":
        return load().population, 0.6
    return load(request.getfixturevalue("outside") / "rivm-czm" / "raw").population, 0.4


def gaps(computed, printed):
    return (computed - printed.loc[computed.index])[list(printed)]


def test_tables_1_to_3_at_20(source):
    population, near = source
    results = at_age(live(population, COHORTS, PROGRAM))
    at_20 = printed_measures(TABLES_1_2).xs(20, level="age")
    assert gaps(results, at_20).abs().max(axis=None) < near
    table_3 = printed_measures(TABLE_3)
    assert gaps(results, table_3)["unhealthy"].abs().max() < 0.4
    assert gaps(results, table_3)["unhealthy_share"].abs().max() < 0.01
    ours, theirs = (from_healthy(t)["unhealthy"].sort_index() for t in (results, table_3))
    assert list(ours > 0) == list(theirs > 0)


def test_table_4_under_both_readings(source):
    population, near = source
    printed = printed_measures(TABLE_4)[BOTH]
    stated = gaps(under_scenarios(population, PROGRAM, five_scenarios()), printed)
    assert stated.loc[[1, 2, 3]].max(axis=None) < -0.4
    assert stated["le"][4].max() > 1
    second = five_scenarios(annual_decline=0.02)
    second[4] = replace(second[4], other_risk_decline=0)
    assert gaps(under_scenarios(population, PROGRAM, second), printed).abs().max(axis=None) < near


def test_the_other_findings_on_the_errata_page(source):
    population, near = source
    printed, lives = printed_measures(TABLES_1_2), live(population, COHORTS, PROGRAM)
    stated = gaps(at_ages(lives, [40, 65]), printed)
    early = gaps(at_ages(lives, [39, 64]).rename(lambda age: age + 1, level="age"), printed)
    assert stated["le"].max() < 0
    assert early["le"].abs().max() < near
    stated, early = (table["hale"].abs().groupby("age").max() for table in (stated, early))
    assert stated[40] < early[40]
    assert min(stated[65], early[65]) > 1

    at_20 = printed.xs(20, level="age")
    assert gaps(at_age(live(population, COHORTS, PAPER)), at_20).max(axis=None) < 0
    dutch = at_age(live(population, COHORTS, replace(PROGRAM, gbd_weights=False)))
    cost = gaps(from_healthy(dutch), from_healthy(at_20))["hale"].xs("obese", level="cohort")
    assert (cost < -0.4).all()


def test_the_printed_hale_at_65_fits_one_shared_denominator(source):
    population, _ = source
    readings = hale_readings(live(population, COHORTS, PROGRAM), 65)
    printed = printed_measures(TABLES_1_2)["hale"].xs(65, level="age")
    own, early, everyone, shared, obese = readings.sub(printed, axis=0).abs().max()
    assert max(shared, obese) < 0.4 < 1.4 < min(own, early, everyone)


def test_the_recommended_conventions_lack_the_programs_faults(source):
    population, _ = source
    ours, theirs = (live(population, COHORTS, c) for c in (RECOMMENDED, PROGRAM))
    at_110 = population.ages.index(110)
    assert ours.course.alive[at_110].max() < 0.001 < 0.01 < theirs.course.alive[at_110].max()
    assert (ours.years < ours.course.alive[:-1]).all()
    counted = [
        name
        for name, p in zip(population.unrelated.names, ours.burdens(20)[1][0][0], strict=True)
        if "depression" in name and p.any()
    ]
    assert counted == ["depression_and_dysthymia"]


def test_only_the_two_listed_brackets_are_misprinted():
    wrong = []
    for name in (TABLES_1_2, TABLE_4):
        worked_out = from_healthy(printed_measures(name)[BOTH])
        off = (worked_out - printed_measures(name, "difference_from_healthy")[BOTH]).stack()
        wrong += list(off[off.abs() > 0.11].index)
    assert sorted(wrong) == [(1, "male", "obese", "le"), (1, "male", "smoking", "hale")]


@pytest.mark.slow
def test_the_command_gives_the_second_reading(built, tmp_path):
    assert run(tmp_path, "cohort_scenarios", annual_decline=0.02) == 0
    printed = published(TABLE_4).query("scenario <= 3 and measure in ['LE', 'HALE']")["value"]
    first, second = (
        (pd.read_csv(out / "results" / f"{TABLE_4}.csv")["value"] - printed).abs().max()
        for out in (built, tmp_path)
    )
    assert second < 0.6 < 2 < first
    page = article(tmp_path, "notebooks/cohort_scenarios")
    assert "mortality falls by 2% a year" in prose(page)
    assert labels(page) == {"Applied"}


def test_a_users_disease_stays_text_on_the_page(tmp_path):
    name, other = "Ill $^$ <b>&", "Sugar *$x$* <i>"
    load().save(tmp_path)
    for table in ("disease_rates", "disability_weights", "relative_risks"):
        path = tmp_path / f"{table}.csv"
        path.write_text(path.read_text().replace("copd", name).replace("diabetes", other))
    assert run(tmp_path / "out", "cohort_hale", inputs=tmp_path) == 0
    page = article(tmp_path / "out", "notebooks/cohort_hale")
    assert prose(page).count(name) == 2  # in a printed frame and in a table
    assert f"The costliest for the obese is {other}, with" in prose(page)
    assert "Diff." not in prose(page)


def test_the_scenarios_say_how_the_weights_change_the_count_of_expansions(built):
    text = prose(article(built, "notebooks/cohort_scenarios"))
    dutch = under_scenarios(
        load().population, replace(PROGRAM, gbd_weights=False), five_scenarios()
    )
    added = -from_healthy(dutch)["unhealthy"].drop("healthy", level="cohort")
    assert f"With the Dutch weights, which the paper cites, it is {(added > 0).sum()}." in text


def test_the_earlier_diabetes_table_does_what_the_errata_say(outside):
    raw = outside / "rivm-czm" / "raw"
    spare = (raw / "DMinput241105.txt").read_text("latin-1").split("DisMod summer 2005")[1].split()
    by_band = np.array(spare[2:38], float).reshape(2, 18).T / float(spare[1])
    dutch = load().population
    excess = dutch.excess_mortality.copy()
    bands = np.minimum(np.array(dutch.ages) // 5, 17)
    excess[:, dutch.related.names.index("diabetes"), 0, :, 0] = by_band[bands]
    before, after = (
        from_healthy(at_age(live(p, COHORTS, PROGRAM)))[BOTH].xs("obese", level="cohort")
        for p in (dutch, replace(dutch, excess_mortality=excess))
    )
    assert (before - after).to_numpy() == pytest.approx(0.2, abs=0.05)
