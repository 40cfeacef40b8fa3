"""Workbooks, the files of statistical programs, and compressed files."""

import gzip
import lzma
import random
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import rdata
from pytest import approx

from hale import InputError, health_expectancy, read_eq5d, read_health, read_life_table
from hale.inputs.files import limits

FOLDER = Path(__file__).with_name("awkward")
FLAT = FOLDER / "flat.csv"
PEOPLE = pd.DataFrame({"age": [70.0] * 12, "sex": [1.0, 2] * 6, "srh": [1.0, 1, 1, 2, 2, 8] * 2})
LABELS = {"sex": {1: "Male", 2: "Female"}, "srh": {1: "Good", 2: "Poor", 8: "Refused"}}
ODS = (
    '<o:document-content xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><office:body><office:spreadsheet>'
    '<table:table table:name="Rates">{}</table:table></office:spreadsheet></office:body>'
    "</o:document-content>"
)


def ods(path, rows, repeats=1):
    cell = '<table:table-cell office:value-type="string" table:number-columns-repeated="{}">'
    cell += "<text:p>{}</text:p></table:table-cell>"
    line = f'<table:table-row table:number-rows-repeated="{repeats}">{{}}</table:table-row>'
    body = "".join(line.format("".join(cell.format(repeats, c) for c in row)) for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS.format(body))
    return path


@pytest.mark.parametrize("kind", ["dta", "sav"])
@pytest.mark.parametrize("codes", [{1: "yes", 2: "no"}, {"good": "yes", "Poor": "no"}])
def test_labels_name_the_groups_and_codes_go_by_number_or_label(tmp_path, kind, codes):
    write = getattr(pyreadstat, f"write_{kind}")
    write(PEOPLE, tmp_path / "survey", variable_value_labels=LABELS)
    options = {"columns": {"healthy": "srh"}, "codes": {"healthy": codes}}
    health = read_health(tmp_path / "survey", **options).set_index("sex")
    assert health["healthy"].to_dict() == approx({"male": 2 / 3, "female": 1 / 2})
    assert read_health(tmp_path / "survey", where={"sex": 2}, **options)["sex"].item() == "female"


def test_a_files_own_missing_codes_are_missing_and_answers_keep_their_numbers(tmp_path):
    answers = pd.DataFrame(1.0, range(4), ["mo", "sc", "ua", "pd", "ad"]).assign(pd=[1.0, 2, 7, 8])
    labels = {"pd": {1: "I have no pain", 2: "I have moderate pain", 8: "Don't know"}}
    options = {"variable_value_labels": labels, "missing_ranges": {"pd": [7]}}
    pyreadstat.write_sav(answers, tmp_path / "a.sav", **options)
    assert read_eq5d(tmp_path / "a.sav", "GBR")["index"].fillna(9).tolist() == [1, 0.796, 9, 9]
    extended = pd.DataFrame({"age": 70, "healthy": pd.Series([1, 0, "a", 1], dtype=object)})
    pyreadstat.write_dta(extended, tmp_path / "b.dta", missing_user_values={"healthy": ["a"]})
    for source in (tmp_path / "b.dta", extended.replace("a", ".a")):
        assert read_health(source, rows="respondents")["healthy"].item() == approx(2 / 3)


def test_a_number_with_a_few_labels_stays_a_number(tmp_path):
    people = pd.DataFrame({"age": [*range(20, 81), 777.0], "healthy": 1.0})
    labels = {"age": {80: "Top-coded", 777: "Refused"}}
    pyreadstat.write_dta(people, tmp_path / "a.dta", variable_value_labels=labels)
    assert read_health(tmp_path / "a.dta", bands=[20, 80])["respondents"].tolist() == [60, 1]


def test_one_table_in_every_format(tmp_path):
    rates = pd.DataFrame({"age": [0.0, 40, 80], "mx": [0.0, 0.01, 0.2]})
    pyreadstat.write_xport(rates, tmp_path / "a.xpt")
    pyreadstat.write_sav(rates, tmp_path / "a.zsav", compress=True)
    rdata.write_rds(tmp_path / "a.rds", rates)
    rdata.write_rda(
        tmp_path / "a.rda", {"rates": rates, "other": np.arange(3)}, compression="bzip2"
    )
    ods(tmp_path / "a.ods", [rates.columns, *rates.to_numpy()])
    (tmp_path / "a.gz").write_bytes(gzip.compress(rates.to_csv(index=False).encode()))
    (tmp_path / "a.xz").write_bytes(lzma.compress((tmp_path / "a.xpt").read_bytes()))
    for path in tmp_path.iterdir():
        assert read_life_table(path)["ex"].tolist() == approx(read_life_table(rates)["ex"].tolist())


def test_a_real_stata_survey_has_the_shares_and_errors_of_rs_survey(outside):
    result = health_expectancy(
        FLAT,
        outside / "survey" / "native" / "nhanes2.dta",
        columns={"age": "age", "healthy": "hlthstat", "weight": "finalwgt"},
        codes={"healthy": {1: "yes", 2: "yes", 3: "yes", 4: "no", 5: "no", 8: None}},
        by=["sex"],
        bands=[20],
    ).query("age == 20")
    assert (result["he"] / 50).tolist() == approx([0.8431749134, 0.8173826126], abs=1e-9)
    assert (result["se"] / 50).tolist() == approx([0.007755478985, 0.009171049585], abs=1e-9)


def test_real_files_of_spss_sas_and_r(outside):
    native = outside / "survey" / "native"
    options = {"rows": "respondents", "bands": [0], "by": []}
    visits = {"columns": {"age": "HUQ051", "healthy": "HUQ010"}, "where": {"age": 0}}
    codes = {"healthy": dict.fromkeys([1, 2, 3, 4, 5, 7, 9], "yes"), "age": {0: "20+"}}
    found = read_health(
        native / "HUQ_J.xpt", **visits | {"where": {"age": "20+"}}, codes=codes, **options
    )
    assert found["respondents"].item() == 1276  # whose visits are exactly 0
    columns = {"age": "RIDAGEYR", "utility": "SDDSRVYR", "weight": "WTMEC2YR"}
    found = read_health(
        native / "DEMO_J.sav", columns=columns, codes={"utility": {10: 1}}, **options
    )
    assert "used 8,704 of 9,254" in found.attrs["notes"][0]
    columns = {"healthy": "smoke100", "weight": ""}
    found = read_health(outside / "downloads" / "cdc.rda", columns=columns, bands=[18], by=[])
    assert found["respondents"].item() == approx(20_000)


def test_an_error_in_a_cell_is_not_taken_for_an_empty_one(tmp_path):
    book = openpyxl.Workbook()
    for row in [["age", "healthy"], [70, 1], [71, "#DIV/0!"], [72, 0]]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="row 3: healthy is '#DIV/0!'"):
        read_health(tmp_path / "a.xlsx", rows="respondents")


def test_the_limits_hold_before_anything_is_laid_out(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "age"
    book.save(tmp_path / "corner.xlsx")
    for path in (tmp_path / "corner.xlsx", ods(tmp_path / "repeated.ods", [["age"]], 16_000)):
        with pytest.raises(InputError, match="the limit is 50,000,000 cells"):
            read_life_table(path)
    monkeypatch.setattr(limits, "ROWS", 100)
    for name in ("survey.dta", "survey.rds"):
        with pytest.raises(InputError, match="140 rows, and the limit is 100"):
            read_health(FOLDER / name)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    (tmp_path / "a.gz").write_bytes(gzip.compress(bytes(10**7)))
    with pytest.raises(InputError, match="unpacks to over 1 MB"):
        read_life_table(tmp_path / "a.gz")


@pytest.mark.parametrize("path", sorted(FOLDER.iterdir()), ids=lambda path: path.name)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(path, tmp_path):
    chance, refused = random.Random(path.name), 0
    for _ in range(6):
        data = bytearray(path.read_bytes())
        for _ in range(chance.randint(1, 4)):
            at, size = chance.randrange(min(len(data), 400) + 1), chance.choice([0, 1, 9])
            data[at : at + size] = bytes(chance.choices(b',;\t\n" 09(]+:Y', k=chance.randint(0, 2)))
        (tmp_path / path.name).write_bytes(data)
        for read in (read_life_table, read_health):
            try:
                assert read(tmp_path / path.name)["age"].between(0, 130).all()
            except InputError as error:
                refused += path.name in str(error)
    assert refused
