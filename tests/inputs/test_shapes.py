"""Tables as people and programs lay them out. `awkward/` holds two made-up populations."""

from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hale import InputError, health_expectancy, read_eq5d, read_health, read_life_table, read_panel
from hale.cli.main import main
from hale.inputs.files import cells

FOLDER = Path(__file__).with_name("awkward")
FLAT = FOLDER / "flat.csv"
GOMPERTZ = {0: 76.919, 65: 16.875, 84: 6.341}  # by integration
INF = float("inf")


@pytest.fixture
def written(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("name", "columns", "groups"),
    [
        ("units-row.xlsx", None, 2),
        ("quantity-above-header.csv", None, 1),
        ("quantity-in-words.csv", None, 1),
        ("no-age-heading.csv", None, 2),
        ("dutch-ages.csv", None, 1),
        ("ages-across.csv", {"qx": "cells"}, 1),
    ],
)
def test_the_gompertz_population_in_every_shape(name, columns, groups):
    table = read_life_table(FOLDER / name, columns=columns)
    for age, years in GOMPERTZ.items():
        assert table[table["age"] == age]["ex"].tolist() == approx([years] * groups, abs=0.01)
    assert not any(note.startswith("Warning") for note in table.attrs["notes"])


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("dashes-footer.txt", {}),
        ("eurostat-bulk.tsv", {}),
        ("eurostat-sdmx.csv", {"where": {"geo": "XX"}}),
        ("strict.xlsx", {}),
        ("r-write-table.txt", {}),
        ("two-files-deaths.txt", {"population": FOLDER / "two-files-exposures.txt"}),
    ],
)
def test_the_flat_population_in_every_shape(name, options):
    table = read_life_table(FOLDER / name, **options)
    assert table["age"].min() == 0 and table["age"].max() >= 85
    assert table["ex"].to_numpy() == approx(50)


@pytest.mark.parametrize(
    ("name", "options", "age"),
    [
        ("r-cut-right-closed.csv", {}, 20),
        ("r-cut-to-inf.csv", {}, 20),
        ("survey.dta", {}, 20),
        ("survey.rds", {}, 20),
        ("mean-and-sd.csv", {}, 20),
        ("sas-zero.csv", {}, 0),
        (
            "nested-bands.csv",
            {"columns": {"disabled": "val"}, "where": {"metric name": "percent"}},
            20,
        ),
    ],
)
def test_four_fifths_in_good_health_in_every_shape(name, options, age):
    first = health_expectancy(FLAT, FOLDER / name, **options).iloc[0]
    assert [first["age"], first["he"]] == approx([age, 40])


def test_sullivan_takes_scores_under_the_files_own_heading(written, capsys):
    answers = str(FOLDER / "eq5d-own-heading.csv")
    assert main(["eq5d", answers, "--value-set", "GBR", "--column", "state=Q1 code"]) == 0
    assert health_expectancy(FLAT, written(capsys.readouterr().out))["he"][0] == approx(39.8)


@pytest.mark.parametrize(
    ("band", "labels"),
    [
        ((0, 1), ["moins de 1 an", "unter 1 Jahr", "menos de 1 año", "meno di 1 anno"]),
        ((20, 25), ["20 à 24 ans", "de 20 a 24 años", "20 bis unter 25 Jahre", "20 tot 25 jaar"]),
        ((20, 25), ["20 t/m 24 jaar", "20-24 anni", "20 a 24 anos", "(19,24]", "[20,24]"]),
        ((85, INF), ["85 ans ou plus", "85 ans et plus", "85 Jahre und älter", "85 jaar of ouder"]),
        ((85, INF), ["85 y más años", "85 anni e più", "85 e mais anos", "85 år och äldre"]),
        ((85, INF), ["85 lat i więcej", "(84,Inf]", "85+ (a)", "85+¹", "85_max"]),
        ((0, 20), ["(-Inf,19]", "[0,19]"]),
        (None, ["20 mois", "1 a", "ans", "(a)", "20 24"]),
    ],
)
def test_ages_in_other_languages_and_from_r(band, labels):
    assert list(map(cells.band, labels)) == [band] * len(labels)


@pytest.mark.parametrize(
    "text",
    [
        "age,mx\nyears,per 1000\n65,30\n85,200",
        "Age,Death rate\n,(‰)\n65,30\n85,200",
        "age,deaths,population\n,number,thousands\n65,30,1\n85,200,1",
        "age,deaths,population\n,rate,number\n65,0.03,70\n85,0.2,50",
        ",deaths*,population [1]\n65-74,30,1000\n75-84,30,1000\n85+,200,1000\nNotes:\n1,As at July",
        "Table 1,65-74,75-84,85+\ndeaths,30,30,200\npopulation,1000,1000,1000\nSource: invented",
    ],
)
def test_units_footnotes_and_headings_in_odd_places(written, text):
    assert read_life_table(written(text))["mx"].iloc[[0, -1]].tolist() == approx([0.03, 0.2])


def test_row_numbers_under_no_heading_are_not_taken_for_ages(written):
    rows = "".join(f"{n},{n + 19},0.02\n" for n in range(81))
    for text in (
        f",lebensalter,mx\n{rows}",
        ",mx\n" + "".join(f"{n},0.02\n" for n in range(1, 99)),
    ):
        with pytest.raises(InputError, match="no header row with a column called age"):
            read_life_table(written(text))


def test_figures_that_happen_to_rise_are_not_taken_for_ages(written):
    path = written("lebensalter,deaths,population\n0,2,100\n1,1,120\n2,1,110")
    with pytest.raises(InputError, match="--column age=HEADING"):
        read_life_table(path)


def test_a_spread_beside_a_mean_is_used_only_if_its_heading_says_what_it_is(written):
    def read(heading, cell, name="utility"):
        return read_health(written(f'age,n,{heading}\n20+,100,"{cell}"'), columns={name: heading})

    assert read("Mean (SD)", "0.8 (0.1)").loc[0, ["utility", "sd"]].tolist() == [0.8, 0.1]
    for cell in ("0.8 (0.1)", "0.8 ± 0.1", "0.8 (0.7; 0.9)", "0.8 [0.7–0.9]"):
        assert read("Mean", cell).loc[0, ["utility", "sd"]].fillna(-1).tolist() == [0.8, -1]
    with pytest.raises(InputError, match="must be a number"):
        read("Well n (%)", "45 (80.0)", "healthy")


def test_a_band_is_left_out_only_if_all_its_parts_are_there():
    bands = pd.DataFrame({"age": ["16+", "16-64", "65+", "65-74", "75+"]})
    bands["healthy"] = [0.1, 0.9, 0.2, 0.7, 0.5]
    assert read_health(bands)["healthy"].tolist() == [0.9, 0.7, 0.5]
    with pytest.raises(InputError, match="both are for age 65"):
        read_health(bands.iloc[1:4])


def test_rows_are_chosen_in_whichever_file_has_the_column():
    rates = pd.DataFrame({"geo": ["FR", "DE", "IT"], "age": "20+", "mx": [0.02, 0.04, 0.05]})
    health = pd.DataFrame({"wave": [1, 2], "age": "20+", "healthy": [0.5, 0.8]})
    assert health_expectancy(rates, health, where={"geo": "de", "wave": 2})["he"][0] == approx(20)
    with pytest.raises(InputError, match=r"no geo XX\. Choose from: FR, DE, IT"):
        health_expectancy(rates, health, where={"geo": "XX"})
    for name in ("goe", "health.geo"):
        with pytest.raises(InputError, match="health table has no column g"):
            health_expectancy(rates, health, where={name: "FR", "mortality.geo": "FR"})
    answers = pd.DataFrame({"visit": [1, 2, 3], "state": [11111, 11121, 33333]})
    assert read_eq5d(answers, "GBR", where={"visit": [1, 2]})["index"].tolist() == [1, 0.796]
    visits = pd.DataFrame({"id": [1, 2], "age": 70, "state": "well", "town": ["A", "B"]})
    assert read_panel(visits, where={"town": "B"})["id"].tolist() == ["2"]


def test_respondents_who_are_not_chosen_stay_in_the_design():
    people = pd.DataFrame({"psu": list("AABBCC"), "age": "20+", "healthy": [1, 1, 1, 0, 0, 0]})
    people["job"] = ["yes"] * 4 + ["no"] * 2
    chosen = health_expectancy(FLAT, people, where={"job": "yes"})
    # PSU totals of 1/8, -1/8 and 0 give a variance of 3/2 * 2/64. Without C it would be 2 * 2/64.
    assert chosen["se"][0] == approx(50 * (3 / 64) ** 0.5)


@pytest.mark.parametrize(
    ("people", "message"),
    [
        ("age,population\n65,1000\n85,500\n90,500", r"line 4: .*deaths\.csv has no row for age 90"),
        ("age,population\n65,1000", r"line 3: .*people\.csv has no row for age 85"),
        ("age,men,women\n65,1000,1000\n85,500,500", "is by sex, and .* is not"),
        ("age,population\n65,1000\n85,many", r"people\.csv, line 3: population is 'many'"),
    ],
)
def test_two_files_that_do_not_match_are_refused(written, people, message):
    deaths = written("age,deaths\n65,30\n85,100", "deaths.csv")
    with pytest.raises(InputError, match=message):
        read_life_table(deaths, population=written(people, "people.csv"))


def test_two_files_may_differ_in_layout_order_and_decimal_mark(written):
    deaths = written("age;men;women\n65-84;30,5;20\n85+;100;90", "deaths.csv")
    people = "sex,age,exposure\nF,85,450\nM,85,400.0\nF,65,1000\nM,65,1000.125"
    table = read_life_table(deaths, population=written(people, "people.csv"))
    assert table["mx"].tolist() == approx([30.5 / 1000.125, 0.25, 0.02, 0.2])


def test_a_user_can_see_what_was_read_of_a_file_that_is_refused(written, capsys):
    path = str(written("Title\nAge,mx men,mx women\n65,x,0.02\n85,0.3,0.2"))
    assert main(["life-table", path]) == 2
    assert main(["life-table", path, "--as-read", "--sex", "male"]) == 0
    assert capsys.readouterr().out == "line,age,mx,sex\n3,65,x,male\n4,85,0.3,male\n"


@given(st.text("0123456789 ,.;-+<>[]()aàtoInfy¹*", max_size=12))
def test_any_label_is_a_band_or_none(label):
    band = cells.band(label)
    assert band is None or band[0] >= 0
