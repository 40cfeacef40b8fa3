"""Mortality files: any spelling gives the clean file's table, and a bad group is named."""

import csv
import io
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hale import InputError, read_life_table
from hale.inputs.files import cells, limits

CLEAN = pd.read_csv(Path(__file__).with_name("awkward") / "clean.csv")
LABELS = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 85, 5)), "85+"]
EX = read_life_table(CLEAN)["ex"].tolist()
BOTH = pd.concat([CLEAN.assign(sex="male", deaths=1.25 * CLEAN.deaths), CLEAN.assign(sex="female")])
BOTH_EX = read_life_table(BOTH).set_index(["sex", "age"])["ex"].to_dict()


def notes(frame):
    return " ".join(frame.attrs["notes"])


def areas(count):
    parts = [CLEAN.assign(area=f"Area {n}", deaths=CLEAN["deaths"] + n) for n in range(count)]
    return pd.concat(parts, ignore_index=True).astype({"deaths": object})


def workbook(path, **sheets):
    with pd.ExcelWriter(path) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return path


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    delimiter=st.sampled_from(",;\t|"),
    marks=st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00a0")]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    headings=st.sampled_from(
        [
            ["age", "deaths", "population", "sex"],
            [" AGE GROUP ", "Number of deaths", "Person-years", "Gender"],
            ["Alder", "Døde", "Exposure", "Køn"],
        ]
    ),
    sexes=st.sampled_from([("male", "female"), ("M", "F"), ("Men ", "WOMEN")]),
    band=st.sampled_from(["{}-{}", "{} – {} years", "{} to {}", "Aged {}-{}", "{}"]),
    last=st.sampled_from(["85+", "85 and over", ">=85", "85"]),
    above=st.sampled_from([[], [["Deaths by age, Århus"], []]]),
    below=st.sampled_from([[], [[], ["Source: the register"]]]),
    has_total=st.booleans(),
    random=st.randoms(use_true_random=False),
)
def test_every_spelling_gives_the_same_table(tmp_path_factory, random, **form):
    def number(value):
        return f"{value:,.2f}".translate({46: form["marks"][0], 44: form["marks"][1]})

    def label(age):
        wide = form["band"].format(age, 4 if age == 1 else age + 4)
        return {0: "0", 85: form["last"]}.get(age, wide)

    rows = [
        [label(age), number(deaths), number(people), form["sexes"][sex == "female"]]
        for age, deaths, people, sex in BOTH.itertuples(index=False)
    ]
    rows += [["Total", number(9999), number(1e6), form["sexes"][0]]] * form["has_total"]
    random.shuffle(rows)
    order = random.sample(range(4), 4)
    body = [[row[at] for at in order] for row in [form["headings"], *rows]]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=form["delimiter"], lineterminator=form["ending"])
    writer.writerows([*form["above"], *body, *form["below"]])
    path = tmp_path_factory.getbasetemp() / "spelt.csv"
    path.write_bytes(text.getvalue().encode(form["encoding"]))
    assert read_life_table(path).set_index(["sex", "age"])["ex"].to_dict() == BOTH_EX


@given(st.lists(st.text("0123456789.,", max_size=7), min_size=1, max_size=4), st.sampled_from(".,"))
def test_numbers_read_at_once_are_those_read_one_by_one(typed, mark):
    if (bare := cells.bare_numbers(typed, mark)) is not None:
        assert [None if np.isnan(n) else n for n in bare] == [cells.number(c, mark) for c in typed]


def test_sexes_side_by_side_and_on_sheets_read_like_a_column(tmp_path):
    men, women = (BOTH[BOTH["sex"] == sex].drop(columns="sex") for sex in ("male", "female"))
    wide = men.merge(women, on="age", suffixes=(" (men)", " (women)"))
    for source in (wide, workbook(tmp_path / "two.xlsx", Men=men, Women=women)):
        assert read_life_table(source).set_index(["sex", "age"])["ex"].to_dict() == BOTH_EX


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("mx (per 1,000)", 1e3),
        ("Death rate per 100,000", 1e5),
        ("mx %", 100),
        ("Deaths per 1000", 1e3),
        ("mx - per 1000", 1e3),
    ],
)
def test_a_unit_in_a_heading_is_applied_and_stated(heading, unit):
    rates = pd.DataFrame({"age": LABELS, heading: unit * CLEAN["deaths"] / CLEAN["population"]})
    table = read_life_table(rates)
    assert table["ex"].tolist() == pytest.approx(EX)
    assert f"mx is per {unit:,g}" in notes(table)


def test_own_headings_and_codes():
    own = BOTH.rename(columns={"population": "Residents"}).assign(sex=[1] * 19 + [2] * 19)
    with pytest.raises(InputError, match=r"has deaths, and the columns .*Residents"):
        read_life_table(own)
    with pytest.raises(InputError, match="--codes sex:1=male,2=female"):
        read_life_table(own, columns={"population": "Residents"})
    codes = {"sex": {1: "male", 2: "female"}}
    table = read_life_table(own, columns={"population": "Residents"}, codes=codes)
    assert table.set_index(["sex", "age"])["ex"].to_dict() == BOTH_EX


def test_the_sheets_read_are_named_and_can_be_chosen(tmp_path):
    about = pd.DataFrame({"About": ["Made up"]})
    path = workbook(tmp_path / "b.xlsx", About=about, Old=CLEAN.eval("deaths = 2"), New=CLEAN)
    assert re.search("read: Old, New.*--sheet.*no such table: About", notes(read_life_table(path)))
    assert read_life_table(path, sheets=["new"])["ex"].tolist() == EX
    with pytest.raises(InputError, match=r"no sheet Newer. Choose from: About, Old, New"):
        read_life_table(path, sheets=["Newer"])
    with pytest.raises(InputError, match="no workbook"):
        read_life_table(CLEAN, sheets=["New"])


def test_a_sex_taken_from_the_title_is_stated_and_can_be_ignored(tmp_path):
    path = tmp_path / "titled.csv"
    path.write_text("From the National Council of Women\n" + CLEAN.to_csv(index=False))
    assert "--column sex=" in notes(read_life_table(path))
    assert read_life_table(path, columns={"sex": ""})["ex"].tolist() == EX


def test_a_column_of_any_name_groups_the_rows_where_ages_repeat():
    table = read_life_table(areas(3).rename(columns={"area": "Ward"}).assign(remark="checked"))
    assert list(table)[:2] == ["ward", "age"]
    assert re.search("Groups in .*ward.*not used: remark", notes(table))


def test_merged_cells_count_in_each_row_and_hidden_sheets_are_not_read(tmp_path):
    with pd.ExcelWriter(tmp_path / "merged.xlsx") as writer:
        areas(2).set_index(["area", "age"]).to_excel(writer, sheet_name="Data")
        CLEAN.to_excel(writer, sheet_name="Draft")
        writer.sheets["Draft"].sheet_state = "hidden"
    assert read_life_table(tmp_path / "merged.xlsx").equals(read_life_table(areas(2)))


def test_a_formula_with_no_stored_result_is_not_read_as_a_gap(tmp_path):
    path = workbook(tmp_path / "f.xlsx", Data=CLEAN.assign(deaths="=1+1"))
    with pytest.raises(InputError, match="row 2: deaths is a formula"):
        read_life_table(path)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda t: t.assign(deaths=t["deaths"].mask(t.index == 22, "<5")), "row 23.*'<5'"),
        (lambda t: t.assign(deaths=t["deaths"].mask(t.index == 22, -1)), "-1 at age 10"),
        (lambda t: t.assign(deaths=t["deaths"].mask(t.index == 37, 0)), r"85\+, has no deaths"),
        (lambda t: t.drop(29), "45-49 are missing"),
        (lambda t: t.drop([36, 37]), "ends at age 75, and others at 85"),
        (lambda t: pd.concat([t, t.loc[[25]]]), "both are for age 25"),
    ],
)
def test_a_bad_group_is_named_and_only_left_out_on_request(spoil, message):
    with pytest.raises(InputError, match=f"(?s)1 of the 3.*Area 1: .*{message}.*--skip-bad"):
        read_life_table(spoil(areas(3)))
    table = read_life_table(spoil(areas(3)), skip_bad_groups=True)
    assert table.equals(read_life_table(areas(3).query("area != 'Area 1'")))
    assert re.search(f"Left out the group Area 1.*{message}", notes(table))


def test_a_misspelt_name_does_not_become_a_life_table_of_one_row():
    table = areas(3)
    table.loc[19, "area"] = "Aera 1"
    with pytest.raises(InputError, match=r"Aera 1: .*only row. Check the spelling"):
        read_life_table(table)
    skipped = read_life_table(table, skip_bad_groups=True)
    assert "start at age 1, and those of other groups at 0. This concerns Area 1" in notes(skipped)


def test_a_table_that_stops_young_is_refused_or_remarked_on():
    with pytest.raises(InputError, match="stops at age 65"):
        read_life_table(CLEAN.assign(age=LABELS)[:14])
    assert "higher than that of any" in notes(read_life_table(CLEAN[:14]))


def test_the_closing_rule_recovers_a_gompertz_tail():
    ages = np.arange(60, 130, 0.001)
    survivors = np.exp(-0.01 * np.expm1(0.095 * (ages - 60)) / 0.095)
    rows = pd.DataFrame({"age": range(60, 91), "lx": survivors[:30001:1000]})
    table = read_life_table(rows)
    beyond = np.trapezoid(survivors[30000:], ages[30000:]) / survivors[30000]
    assert table["ex"].iloc[-1] == pytest.approx(beyond, abs=1e-3)
    assert read_life_table(rows, open_mx=0.25)["ex"].iloc[-1] == 4


@pytest.mark.parametrize(
    ("limit", "value", "suffix", "message"),
    [
        ("ROWS", 50, ".csv", "57 rows, and the limit is 50"),
        ("BYTES", 500, ".csv", "over the limit"),
        ("GROUPS", 2, ".csv", "3 groups, and the limit is 2"),
        ("COLUMNS", 3, ".csv", "limit of 3 columns"),
        ("CELLS", 100, ".xlsx", "100 cells"),
        ("UNPACKED_BYTES", 1000, ".xlsx", "unpacks to"),
    ],
)
def test_each_limit_is_enforced(tmp_path, monkeypatch, limit, value, suffix, message):
    areas(3).to_csv(tmp_path / "a.csv", index=False)
    workbook(tmp_path / "a.xlsx", Data=areas(3))
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=message):
        read_life_table(tmp_path / f"a{suffix}")


def test_a_workbook_that_unpacks_hugely_is_refused_unopened(tmp_path, monkeypatch):
    path = workbook(tmp_path / "small.xlsx", Data=CLEAN)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 30_000_000)
    monkeypatch.setattr("hale.inputs.files.workbook.CalamineWorkbook", None)
    with pytest.raises(InputError, match="unpacks to 30 MB"):
        read_life_table(path)
