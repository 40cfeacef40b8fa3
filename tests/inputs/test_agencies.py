"""Statistics offices' files, unedited, against the life expectancies that they print."""

import re

import numpy as np
import pandas as pd
import pytest

from hale import InputError, health_expectancy, read_life_table

ONS, HMD = "ons-uk-national-life-tables.xlsx", "hmd-denmark-fltper_1x1.txt"
# For each file: its periods, its sexes, and how the notes say that its table ends.
FILES = {
    HMD: ({1992, 1993, 2014}, {"female"}, r"110\+, is open"),
    "hmd-usa-fltper_5x1.txt": ({1970, 1990, 2013}, {"female"}, r"110\+, is open"),
    "who-gho-sweden-2019.csv": ({2019}, {"male", "female"}, r"85\+, the death rate is lx/Lx"),
    "who-gho-xmart-five-years.csv": ({2000, 2005, 2010, 2015, 2019}, {"male", "female"}, "lx/Lx"),
    ONS: ({"2017-2019", "2018-2020"}, {"male", "female"}, r"100\+.*closed by .* 9.5% a year"),
    "nchs-usa-2019-male.csv": ({2019}, {"male"}, r"100\+, is open.*lx/Lx"),
    "nchs-usa-2019-female.csv": ({2019}, {"female"}, r"100\+, is open.*lx/Lx"),
    "statistics-denmark-hisb8.csv": ({"2024:2025"}, {"male", "female"}, r"99\+.*closed by"),
}


@pytest.fixture
def folder(outside):
    return outside / "formats"


def test_every_file_with_a_printed_answer_is_tried(folder):
    assert set(pd.read_csv(folder / "expected.csv")["file"]) == set(FILES)


@pytest.mark.parametrize("name", FILES)
def test_life_expectancy_is_within_015_years_of_print(folder, name):
    printed = pd.read_csv(folder / "expected.csv").fillna("").query("file == @name")
    for (select, sex), rows in printed.groupby(["select", "sex"]):
        table = read_life_table(folder / name, sex=sex, year=select.partition("=")[2] or None)
        computed = table.set_index("age")["ex"][rows["age"]]
        assert computed.tolist() == pytest.approx(rows["ex"].tolist(), abs=0.15)


@pytest.mark.parametrize("name", FILES)
def test_with_no_choice_every_period_and_sex_is_computed_and_the_end_is_explained(folder, name):
    years, sexes, ending = FILES[name]
    table = read_life_table(folder / name)
    assert (set(table["year"]), set(table["sex"])) == (years, sexes)
    assert not table.duplicated(["year", "sex", "age"]).any()
    assert re.search(ending, " ".join(table.attrs["notes"]))
    assert "Warning" not in table.attrs["notes"][-1]


@pytest.mark.parametrize("name", FILES)
def test_the_printed_life_expectancy_of_every_group_is_found(folder, name, monkeypatch):
    monkeypatch.setattr("hale.inputs.mortality.backstop.LARGEST_GAP", -1)
    years, sexes, _ = FILES[name]
    warning = read_life_table(folder / name).attrs["notes"][-1]
    more = re.search(r"and (\d+) more", warning)
    assert warning.count("against") + int(more[1] if more else 0) == len(years) * len(sexes)


def printed_at_every_age(path):
    """For each year and sex of a file, its own column of life expectancy."""
    if path.name.startswith("hmd"):
        for year, rows in pd.read_csv(path, sep=r"\s+", skiprows=1).groupby("Year"):
            yield year, "female", rows["ex"]
    elif path.name.startswith("ons"):
        for year in FILES[ONS][0]:
            rows = pd.read_excel(path, year, header=5)
            yield from [(year, "male", rows["ex"]), (year, "female", rows["ex.1"])]
    elif path.name.startswith("nchs"):
        yield None, None, pd.to_numeric(pd.read_csv(path, header=None)[6], errors="coerce")
    elif path.name.startswith("who"):
        rows = pd.read_csv(path, header=None).apply(lambda column: column.str.strip())
        for at in rows.columns[2:]:
            yield rows[at][0], rows[at][1], rows.loc[rows[0].str[:2] == "ex", at].astype(float)
    else:
        rows = pd.read_csv(path, sep=";", decimal=",")
        rows = rows[["Middellevetid" in str(row) for row in rows.to_numpy()]]
        for sex in ("Mænd", "Kvinder"):
            yield None, sex, rows[(rows == sex).any(axis=1)].iloc[:, -1]


@pytest.mark.parametrize("name", FILES)
def test_the_largest_gap_at_any_age_is_what_the_manual_states(folder, name):
    stated = {"hmd": 0.01, "who": 0.07, "ons": 0.12, "nch": 0.06, "sta": 0.08}[name[:3]]
    gaps = [
        abs(read_life_table(folder / name, year=year, sex=sex)["ex"] - ex.dropna().to_numpy()).max()
        for year, sex, ex in printed_at_every_age(folder / name)
    ]
    assert max(gaps) <= stated


def test_the_printed_life_expectancy_is_not_copied(folder, tmp_path):
    spoilt, count = re.subn(r"(?m)\d+\.\d\d\s*$", "9.99", (folder / HMD).read_text())
    (tmp_path / HMD).write_text(spoilt)
    assert count == 333
    assert read_life_table(tmp_path / HMD)["ex"].equals(read_life_table(folder / HMD)["ex"])


def test_rates_with_gaps_and_values_above_1_give_a_table_for_each_sex(folder):
    path = folder / "hmd-spain-Mx_1x1.txt"
    rates = pd.read_csv(path, sep=r"\s+", skiprows=2, na_values=".").query("Year == 2018")
    for sex, column in {"male": "Male", "female": "Female", "both": "Total"}.items():
        survivors = np.exp(-rates[column].dropna().cumsum())
        table = read_life_table(path, year=2018, sex=sex)
        assert table["ex"][0] == pytest.approx(0.5 + survivors.sum(), abs=0.02)
    whole = read_life_table(path)
    assert whole["ex"].between(0.1, 90).all()
    assert any("left out" in note and "1908, male" in note for note in whole.attrs["notes"])


@pytest.mark.parametrize("period", ["2018-2020", "2018–20", "2018/2020"])
def test_a_period_is_chosen_in_any_spelling_or_by_its_sheet(folder, period):
    by_sheet = read_life_table(folder / ONS, sheets=["2018-2020"])
    assert read_life_table(folder / ONS, year=period).equals(by_sheet)


def test_a_period_that_is_not_there_lists_the_choices(folder):
    with pytest.raises(InputError, match=r"no year 2019. Choose from: 2018-2020, 2017-2019"):
        read_life_table(folder / ONS, year=2019)


def test_the_ons_workbook_and_a_semicolon_survey_give_intervals(folder, tmp_path):
    survey = tmp_path / "survey.csv"
    survey.write_text("Sex;Age group;Healthy (%);N\nMen;16+;75,0;900\nWomen;16+;50,0;900\n")
    result = health_expectancy(folder / ONS, survey, year="2018-2020").query("age == 20")
    assert (result["he"] / result["le"]).tolist() == pytest.approx([0.75, 0.5])
    assert result["se"].iloc[1] == pytest.approx(63.29 * 0.5 / 30, abs=0.001)


def test_the_un_column_names_are_understood():
    # Invented figures under the headings of World Population Prospects: no real file was to hand.
    ages = {"0": 0, "1-4": 1, "5-49": 5, "50-99": 50, "100+": 100}
    rows = pd.DataFrame(
        {
            **{"LocID": number, "ISO3_code": code, "Location": place, "Variant": "Medium"},
            **{"Time": year, "MidPeriod": year + 0.5, "Sex": sex, "AgeGrp": label},
            **{"AgeGrpStart": age, "mx": rate, "ex": 1.0},
        }
        for number, code, place in [(900, "", "World"), (516, "NAM", "Namibia")]
        for year in (2019, 2020)
        for sex in ("Male", "Female", "Total")
        for (label, age), rate in zip(ages.items(), [0.02, 0.002, 0.003, 0.04, 0.5], strict=True)
    )
    table = read_life_table(rows, sex="female", year=2020)
    assert table["location"].unique().tolist() == ["World", "Namibia"]
    assert table["age"].tolist() == [*ages.values()] * 2
    assert table["ex"].iloc[-1] == pytest.approx(2)
