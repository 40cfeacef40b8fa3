"""The readers of the Dutch inputs: bundled curves, users' tables and RIVM's raw files."""

import re
import shutil

import dutch_curves as prepare
import numpy as np
import pandas as pd
import pytest

from hale import InputError
from hale.cohort.conventions import PAPER, PROGRAM
from hale.cohort.lives import live
from hale.cohort.study import COHORTS, at_age
from hale.datasets.dutch import rivm_files
from hale.datasets.dutch.curves import BUNDLED, SLOPES, curve_terms, results_on_rivm_files
from hale.datasets.dutch.folders import load
from hale.datasets.dutch.formats import FORMATS
from hale.datasets.dutch.rivm_blocks import read_blocks
from hale.datasets.locations import ROOT


@pytest.fixture(scope="module")
def bundled():
    return load()


@pytest.fixture(scope="module")
def raw(outside):
    return load(outside / "rivm-czm" / "raw")


@pytest.fixture
def write(bundled, tmp_path):
    """Save a bundled table in five-year bands, after `change`, and add the lines `more`."""

    def save(name, change=lambda rows: rows, more=""):
        rows = change(bundled.tables[name].rows.query("age % 5 == 0").copy())
        (tmp_path / f"{name}.csv").write_text(rows.to_csv(index=False) + more, encoding="utf-8")
        return tmp_path

    return save


def hales(folder, cohorts=COHORTS, conventions=PROGRAM):
    return at_age(live(load(folder).population, cohorts, conventions))["hale"]


def test_the_saved_tables_read_back(bundled, tmp_path):
    bundled.save(tmp_path)
    np.testing.assert_allclose(hales(tmp_path), hales(""), rtol=1e-12)


def test_the_documented_new_disease_costs_what_a_closed_form_says(write):
    page = (ROOT / "book" / "dutch_inputs.md").read_text(encoding="utf-8")
    added = re.findall(r"(\w+)\.csv\n.*\n((?:.*Gout.*\n)+)", page)
    assert len(added) == 3
    for name, rows in added:
        folder = write(name, more=rows.replace("Gout", "GOUT") if "risks" in name else rows)
    population = load(folder).population
    assert population.related.names[22:] == ("Gout",)
    gout = live(population, COHORTS, PAPER).course.prevalence[-1, 22, :, 0, 0]
    i = (
        0.002
        / (population.factors["bmi"].shares[-1, 0, :, 0, 0] @ [1, 1.4, 2])
        * np.array([1, 1, 2])
    )
    assert gout == pytest.approx(i / (i + 0.1), rel=0.01)


def test_a_new_risk_factor_needs_only_rows(write):
    def rows(*lines):
        return "".join(line.format(sex) + "\n" for line in lines for sex in ("male", "female"))

    write("risk_factor_shares", more=rows("Noise,Loud,{},20,0.2", "Noise,Quiet,{},20,0.8"))
    harmless = rows(
        "noise,loud,all cause mortality,{},20,1", "noise,quiet,all cause mortality,{},20,1"
    )
    before = hales(write("relative_risks", more=harmless))
    risks = rows("noise,loud,all cause mortality,{},20,1.3", "noise,loud,Stroke,{},20,2")
    folder = write("relative_risks", more=risks)
    assert load(folder).population.factors["Noise"].classes == ("Quiet", "Loud")
    after = hales(folder, {"quiet": {}, "loud": {"Noise": "Loud"}})["male"]
    assert after["loud"] < before["male", "healthy"] < after["quiet"]


def setting(where, **values):
    def change(rows):
        rows.loc[rows.eval(where), list(values)] = list(values.values())
        return rows

    return change


def without(where):
    return lambda rows: rows.query(f"not ({where})")


STROKE = "disease == 'stroke' and sex == 'female'"
OBESE = "risk_class == 'obese'"


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("disease_rates", without(f"{STROKE} and age == 45"), "no row for stroke, female, age 45"),
        ("disease_rates", without(f"{STROKE} and age == 20"), "no row for stroke, female, age 20"),
        ("disease_rates", without(f"{STROKE} and age == 25"), "no row for stroke, female, age 25"),
        ("disease_rates", without(f"{STROKE} and age == 85"), "no row for stroke, female, age 85"),
        ("disease_rates", without(STROKE), "no rows for stroke, female"),
        ("disease_rates", without("disease == 'stroke'"), "no rows for stroke, which the bundled"),
        (
            "disease_rates",
            setting(f"{STROKE} and age == 60", cause_mortality=0.5),
            "female, age 60: cause_mortality adds up.*for stroke",
        ),
        ("disease_rates", setting(STROKE, prevalence=1), "stroke, female, age 20: prevalence is 1"),
        ("disease_rates", setting(STROKE, prevalence=12), r"line \d+.*Divide percentages"),
        ("disease_rates", setting(STROKE, disease="=1+1"), "Start it with a letter"),
        ("disease_rates", setting("disease == 'asthma'", disease="Stroke"), "another spelling"),
        ("population", setting("age == 50", mortality=4.2), "male, age 50: mortality is 1 or more"),
        ("population", without("age > 70"), "end at age 70"),
        ("disability_weights", without("disease == 'copd'"), "no rows for copd"),
        (
            "disability_weights",
            setting(STROKE, dutch_weight=np.nan, gbd_1990_weight=np.nan),
            "stroke, female, age 20: both weights are empty",
        ),
        (
            "risk_factor_shares",
            setting(f"{OBESE} and age == 70 and sex == 'female'", share=0.5),
            "bmi, female, age 70: the shares add up to 1.3",
        ),
        ("risk_factor_shares", setting(OBESE, risk_class="obeese"), "Did you mean bmi, obeese"),
        ("relative_risks", setting("outcome == 'copd'", outcome="cop"), "Did you mean copd"),
        ("relative_risks", without(f"{OBESE} and outcome == 'ami'"), "no rows for bmi, obese, ami"),
        ("relative_risks", without("outcome == 'all_cause_mortality'"), "bmi, all_cause_mortality"),
        ("relative_risks", without("outcome != 'all_cause_mortality'"), "names no disease"),
        ("relative_risks", setting("risk_class == 'never'", relative_risk=2), "no reference class"),
        ("non_modelled_diseases", setting("disease == 'epilepsy'", disease="COPD"), "in one file"),
        ("non_modelled_diseases", setting("age == 30", repeats_another_row=0.5), "must be 0 or 1"),
    ],
)
def test_impossible_tables_are_refused(write, name, change, message):
    with pytest.raises(InputError, match=message):
        load(write(name, change))


def test_an_accented_name_is_kept_but_its_code_page_is_not_guessed(write):
    folder = write("non_modelled_diseases", setting("disease == 'epilepsy'", disease="Ménière"))
    assert "Ménière" in load(folder).population.unrelated.names
    path = folder / "non_modelled_diseases.csv"
    path.write_text(path.read_text(encoding="utf-8"), encoding="cp1252")
    with pytest.raises(InputError, match="not UTF-8"):
        load(folder)


def test_a_folder_is_accounted_for(write, tmp_path):
    with pytest.raises(InputError, match="holds no input"):
        load(tmp_path)
    (write("all_cause_disability") / "populaton.csv").touch()
    notes = " ".join(load(tmp_path).notes)
    assert re.search(r"folder: all_cause_disability.*stand in: population.*used: populaton", notes)
    (tmp_path / "demdata111005.txt").touch()
    with pytest.raises(InputError, match="Keep one kind"):
        load(tmp_path)
    (tmp_path / "all_cause_disability.csv").unlink()
    with pytest.raises(InputError, match="lacks RIVM's BMIinput"):
        load(tmp_path)


def test_raw_blocks_with_comments_wrapped_rows_and_divisors(tmp_path):
    path = tmp_path / "raw.txt"
    text = "(* 1 2\r\n3 *)\r\ncaf\xe9 7\r\ndiv 10.\r\n\r\n.2.4 15.\r\n3\r\nnext\r\n5\t5\r\n"
    path.write_bytes(text.encode("latin-1"))
    first, second = read_blocks(path, 2)
    assert first.shaped(2, 2) == pytest.approx(np.array([[0.02, 0.04], [1.5, 0.3]]))
    assert second.shaped(2) == pytest.approx(0.5)
    with pytest.raises(InputError, match="line 9: the table has 2 numbers, and needs 3"):
        second.shaped(3)
    with pytest.raises(InputError, match="2 tables, and needs 3"):
        read_blocks(path, 3)
    path.write_text("label\n1 2,5\n")
    with pytest.raises(InputError, match="line 2: '2,5' is not a number"):
        read_blocks(path, 1)


def test_the_raw_files_give_the_tidy_tables(raw, outside):
    assert raw.exact
    for name, table in raw.tables.items():
        keys, columns = [*table.groups, "age"], list(FORMATS[name].numbers)
        theirs = pd.read_csv(outside / "rivm-czm" / "tidy" / f"{name}.csv", index_col=keys)
        ours = table.rows.query("age >= 20").set_index(keys)
        assert len(ours) == len(theirs.query("age >= 20 and age % 5 == 0"))
        rounded_shares = 0.02 if name == "risk_factor_shares" else 1e-6  # theirs are rescaled
        np.testing.assert_allclose(ours[columns], theirs.loc[ours.index, columns], rounded_shares)
    for conventions in (PAPER, PROGRAM):
        tidy, exact = (
            hales(outside / "rivm-czm" / f, COHORTS, conventions) for f in ("tidy", "raw")
        )
        np.testing.assert_allclose(tidy, exact, atol=1e-5)


def test_an_edited_raw_file_is_pointed_out_or_refused(outside, tmp_path):
    for name in rivm_files.SHA256:
        shutil.copyfile(outside / "rivm-czm" / "raw" / name, tmp_path / name)
    path = tmp_path / "CVAinput010305.txt"
    path.write_bytes(path.read_bytes() + b"\n")
    edited = load(tmp_path)
    assert not edited.exact
    assert f"Changed from RIVM's originals: {path.name}." in edited.notes
    path.write_bytes(re.sub(rb"div 1000\b", b"div 1", path.read_bytes()))
    with pytest.raises(InputError, match=r"stroke, male, age 45: incidence is"):
        load(tmp_path)


def test_the_fit_recovers_a_curve_and_keeps_the_sum():
    slopes = [0.5, -0.1, 0.02]
    values = 0.003 * np.exp(curve_terms(prepare.CLASSES, 5)[:, 1:] @ slopes)
    assert prepare.fit(values) == pytest.approx([0.003, *slopes], abs=1e-5)
    values[:5] = 0
    scale, *fitted = prepare.fit(values)
    curve = scale * np.exp(curve_terms(prepare.CLASSES, 5)[:, 1:] @ fitted)
    assert curve.sum() == pytest.approx(values.sum(), rel=1e-4)


def test_the_bundled_files_are_what_their_script_writes(raw):
    for name, table in raw.tables.items():
        numbers = ["scale", *SLOPES]
        stored = pd.read_csv(BUNDLED / f"{name}-curves.csv")[numbers]
        np.testing.assert_allclose(prepare.curves(table)[numbers], stored, rtol=1e-4, atol=1e-5)
    np.testing.assert_allclose(prepare.results(raw.population), results_on_rivm_files(), atol=1e-4)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        (
            "relative_risks",
            lambda t: t.query("risk_class != 'former'"),
            "no rows for smoking, former",
        ),
        ("relative_risks", lambda t: t.query("risk_class != 'obese'"), "no rows for bmi, obese"),
        (
            "relative_risks",
            lambda t: t.replace({"risk_class": {"never": "current", "current": "never"}}),
            "current the reference class",
        ),
        ("relative_risks", lambda t: t.query("age < 65"), "rows end at age 60"),
        ("disease_rates", lambda t: t.eval("incidence = 100 * incidence"), "not per 100"),
    ],
)
def test_lost_rows_and_wrong_units_do_not_pass_as_another_population(write, name, change, message):
    with pytest.raises(InputError, match=message):
        load(write(name, change))
