"""Agencies with a layout of their own: their real files, and invented ones for the rest."""

import re
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from hale import InputError, health_expectancy, read_life_table

FLAT = Path(__file__).with_name("awkward") / "flat.csv"


@pytest.fixture
def written(tmp_path):
    def write(*lines, name="table.txt"):
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("name", "options", "printed"),
    [
        ("abs-2021-2023.xlsx", {"sheets": ["Table 9"]}, [81.0737, 85.10936]),
        ("sterbetafel-2022-2024.csv", {}, [78.47, 83.19]),
        ("insee-fe_t68.xlsx", {"year": 2018}, [79.388, 85.3392]),
        ("insee-fe_t68.xlsx", {"year": 1999}, [74.721, 82.3765]),
        ("ssa-M-TR2020.csv", {"year": 2017}, [75.97]),
        ("sullivan_manual.xls", {"sheets": ["Ex 4"]}, [81.37193]),
        ("wonder-mortality2016.txt", {}, [79.25]),
        ("wonder-mortality2016_2.txt", {}, [79.09]),
    ],
)
def test_a_real_download_gives_its_life_expectancy(outside, name, options, printed):
    table = read_life_table(outside / "downloads" / name, **options)
    assert table.query("age == 0")["ex"].tolist() == approx(printed, abs=0.015)
    doubts = [note for note in table.attrs["notes"] if note.startswith("Warning")]
    assert all(
        re.search(r"own: [^(]*age (9[5-9]|10.) ", doubt) for doubt in doubts
    )  # Insee's oldest


def test_real_files_that_print_no_life_expectancy(outside):
    folder = outside / "downloads"
    canada = read_life_table(folder / "statcan-qx.csv")
    assert [canada["age"].iloc[0], canada["age"].iloc[-1]] == [75, 110]
    assert canada["qx"][0] == approx(0.02405)
    files = {"path": folder / "jmd-Deaths_1x1.txt", "population": folder / "jmd-Exposures_1x1.txt"}
    japan = read_life_table(**files, year=1947, sex="female")
    assert japan["mx"][0] == approx(93851.04 / 1129903.59)


def test_insees_quotients_by_age_reached_agree_with_its_life_table(outside):
    """Taken as qx, they would give half a year too much."""
    yearly = read_life_table(outside / "survey" / "native" / "fe_dod_quotients_mortalite.xlsx")
    at_birth = yearly.query("age == 0 and 2016 <= year <= 2018").groupby("sex")["ex"].mean()
    assert at_birth.to_dict() == approx({"male": 79.388, "female": 85.3392}, abs=0.1)


def test_eurostats_countries_years_and_open_bands(written):
    ages = ["Y_LT1", *(f"Y{age}" for age in range(1, 85)), "Y_GE85", "Y85", "Y_GE86"]
    lines = ["freq,indic_de,sex,age,geo\\TIME_PERIOD\t2029 \t2030 "]
    for geo, rate in (("AA", "0.02"), ("BB", "0.04")):
        for age in ages:
            older = ": " if age in ages[-2:] else f"{rate} be"
            lines += [
                f"A,DEATHRATE,T,{age},{geo}\t{older}\t{rate} ",
                f"A,TOTPYLIVED,T,{age},{geo}\t9\t9",
            ]
    table = (
        read_life_table(written(*lines)).groupby(["geo", "year"]).agg({"age": max, "ex": "first"})
    )
    assert table["age"].tolist() == [85, 86, 85, 86]
    assert table["ex"].tolist() == approx([50, 50, 25, 25])


def test_eurostats_deaths_with_its_population(written):
    def table(figure, name):
        ages = ["TOTAL", "UNK", "Y_LT1", *(f"Y{age}" for age in range(1, 100)), "Y_OPEN"]
        rows = [f"A,NR,F,{age},AA\t{figure} " for age in ages]
        return written("freq,unit,sex,age,geo\\TIME_PERIOD\t2030 ", *rows, name=name)

    result = read_life_table(table(20, "deaths.tsv"), population=table(1000, "people.tsv"))
    assert result["age"].tolist() == list(range(101))
    assert result["ex"].to_numpy() == approx(50)


def test_eurostats_health_in_percent_with_labels_after_the_codes(written):
    head = "DATAFLOW,freq,unit,levels,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG"
    rows = [
        f"X,A:Annual,PC:Percentage,{level},{age},AA:Utopia,2030,{share},u"
        for level, share in (("NONE:None", 80), ("SEV:Severe", 5))
        for age in ("Y_GE20:20 or over", "Y20-64:From 20 to 64", "Y_GE65:65 or over")
    ]
    options = {"columns": {"healthy": "cells"}, "where": {"levels": "NONE"}}
    assert health_expectancy(FLAT, written(head, *rows), **options)["he"][0] == approx(40)


def test_wonders_suppressed_deaths_stop_only_their_own_group(written):
    lines = [
        '"Notes"\t"County"\t"County Code"\t"Age Group"\t"Age Group Code"\tDeaths\tPopulation\tRate'
    ]
    for county, deaths in (("Large", "20"), ("Small", "Suppressed")):
        lines += [
            f'\t"{county}"\t"1"\t"{age}"\t"x"\t{deaths}\t1000\tUnreliable' for age in ("<85", "85+")
        ]
    lines.append('"Total"\t\t\t"85+"\t"x"\t25\t2000\t1')
    path = written(*lines, '"---"', '"Dataset: invented"')
    with pytest.raises(InputError, match=r"line 4: deaths is 'Suppressed'\. The agency withheld"):
        read_life_table(path)
    assert read_life_table(path, skip_bad_groups=True)["mx"].tolist() == approx([0.02, 0.02])


def test_statistics_canadas_columns_and_not_their_margins_of_error(written):
    path = written(
        "Geography 1 2,Canada,,,",
        "Sex,Males,,Females,",
        "Element," + "Margin of error (m.e.(qx)),Death probability (qx)," * 2,
        "Age group" + ",2022 to 2024" * 4,
        ",Number,,,",
        *(f"{age} years,0.9,0.3,0.9,0.2" for age in range(100, 105)),
        "Footnotes:,",
        "1,2 3",
    )
    assert read_life_table(path).query("age == 100")["qx"].tolist() == approx([0.3, 0.2])


def test_each_period_of_destatis_is_a_table(written):
    rows = [
        [f"{period};;;;", *(f"{age} Jahre;{qx};e;{qx};e" for age in range(95, 101))]
        for period, qx in (("2020/22", "0,3"), ("2021/23", "0,25"))
    ]
    path = written(";männlich;;weiblich;", ";Risiko [q(x)];;Risiko [q(x)];", *rows[0], *rows[1])
    first = read_life_table(path, sex="female").query("age == 95")
    assert dict(zip(first["year"], first["qx"], strict=True)) == approx(
        {"2020/22": 0.3, "2021/23": 0.25}
    )


def test_headings_that_the_user_names_keep_an_adapter_away():
    frame = pd.DataFrame({"freq": "A", "age": ["Y_GE65"], "TIME_PERIOD": 2030, "OBS_VALUE": 0.05})
    options = {"columns": {"mx": "OBS_VALUE"}, "codes": {"age": {"Y_GE65": "65+"}}}
    assert read_life_table(frame, **options)["ex"].item() == approx(20)
