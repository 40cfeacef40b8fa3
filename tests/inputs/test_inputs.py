"""Users' files: the same result as the clean file, or a message that names the cause."""

import pandas as pd
import pytest

from hale import InputError
from hale.datasets import danish as denmark
from hale.datasets.dutch import folders as netherlands
from hale.datasets.surveys import read_respondents
from hale.inputs.tables.formats import read_banded
from hale.inputs.tables.table import COUNT

CLEAN = "sex,age,deaths,person_years\nmale,0,12,1500.5\nmale,5,7,20000\nmale,10,30,900\n"


def read(tmp_path, content):
    path = tmp_path / "mine.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    table = read_banded(path, {"sex": ["male", "female"]}, {"deaths": COUNT, "person_years": COUNT})
    return table.to_numpy().tolist()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        ("Dødsfald i Danmark\n\n" + CLEAN).encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace("1500.5", "1.500,5").replace("20000", "20.000"),
        CLEAN.replace("20000", '"20,000"'),
        CLEAN.replace("20000", "20 000"),
        CLEAN.replace(",", " , ").upper(),
        CLEAN.replace("\n", ",,\n,,,\n") + "Source: the register\n",
        "Age group,Gender,Person-years,Deaths\n10+,Men,900,30\n0 - 4,M,1500.5,12\n5–9,male,2e4,7",
    ],
)
def test_a_file_as_people_save_it_reads_like_the_clean_one(tmp_path, content):
    expected = [["male", 0, 12, 1500.5], ["male", 5, 7, 20000], ["male", 10, 30, 900]]
    assert read(tmp_path, content) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no header"),
        (b"PK\x03\x04\0\0", "damaged, or is no .xlsx"),
        (b"\x89PNG\0\0\0\r", "not UTF-8 text"),
        ("sex,age,deaths,person_years\n", "no rows"),
        (CLEAN.replace("deaths", "dead"), "line 1: no column is called deaths"),
        (CLEAN.replace("person_years", "deaths,person_years"), "more than one column"),
        (CLEAN.replace(",7,", ",,"), "line 3: deaths is empty"),
        (CLEAN.replace(",7,", ",nan,"), "line 3: deaths is 'nan'"),
        (CLEAN.replace(",7,", ",-7,"), "line 3.*at least 0"),
        (CLEAN.replace("20000", "20,000"), "line 3 has more cells"),
        (CLEAN.replace("male,5", "mael,5"), "line 3.*Did you mean male"),
        (CLEAN.replace("male,5", "male,05-Sep"), "line 3.*into a date"),
        (CLEAN.replace("male,5", "male,0"), "lines 2 and 3: both are for age 0"),
        (CLEAN.replace("male,0", "male,0-2"), "ages 3-4 are missing"),
        (CLEAN.replace("male,0", "male,0+"), "overlap at age 5"),
        (CLEAN.replace("male,10", "male,10-14"), "last band must be open"),
        (CLEAN.replace(",", ";").replace("1500.5", "1.500"), "which mark is the decimal"),
        (CLEAN + "male\n", "line 5: age is ''"),
    ],
)
def test_a_bad_file_is_refused_by_name_and_place(tmp_path, content, message):
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        read(tmp_path, content)


def bundled(name):
    return pd.read_csv(denmark.BUNDLED / f"{name}.csv")


def test_a_folder_replaces_only_its_own_files_and_says_which(tmp_path):
    doubled = bundled("all-cause").eval("deaths = 2 * deaths")
    doubled.to_csv(tmp_path / "All_Cause-2001-2005.csv", index=False)
    (tmp_path / "helth.csv").touch()
    own, default = denmark.load(str(tmp_path)), denmark.load()
    for sex, population in own.populations.items():
        assert population.counts["deaths"].equals(2 * default.populations[sex].counts["deaths"])
    read_from, stood_in, unused, *_, open_band = own.notes
    assert "99+ for male" in open_band
    assert "All_Cause-2001-2005.csv" in read_from
    assert "health.csv" in stood_in
    assert "helth.csv" in unused
    assert "Denmark" not in own.place


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        ("all-cause", lambda t: t.query("sex == 'male'"), "no rows with sex female"),
        ("all-cause", lambda t: t.query("age != 52"), "no row for age 52"),
        ("all-cause", lambda t: t.query("age > 20"), "no band starts at age 20"),
        ("all-cause", lambda t: t.eval("person_years = person_years / 1000"), "more deaths"),
        ("all-cause", lambda t: t.eval("deaths = deaths * (age < 99)"), "open band has no deaths"),
        ("all-cause", lambda t: t.query("age <= 75"), "no band starts at age 80"),
        ("all-cause", lambda t: t.query("age <= 85"), "too few person_years.*85 or more"),
        ("cps2", lambda t: t.assign(**t.filter(like="lung") / 1e5), "per 100,000"),
        ("cps2", lambda t: t.assign(lung_smoker_per_100000=1), "line 2.*must exceed"),
        ("smoking-shares", lambda t: t.assign(never=0.9), "add up to 1"),
        ("health", lambda t: t.eval("healthy = 100 * healthy"), "percentages"),
        ("health", lambda t: t.query("smoking != 'ex'"), "no rows for self_rated_good, male, ex"),
        ("health", lambda t: t.query("age > 20"), "starts at age 21"),
    ],
)
def test_inputs_that_cannot_be_right_are_refused(tmp_path, name, spoil, message):
    spoil(bundled(name)).to_csv(tmp_path / f"{name}.csv", index=False)
    with pytest.raises(InputError, match=f"{name}.csv.*{message}"):
        denmark.load(str(tmp_path)).survey()


def test_a_folder_with_no_input_or_two_of_a_kind_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds no input"):
        denmark.load(str(tmp_path))
    for name in ("health.csv", "health-1994.csv"):
        (tmp_path / name).touch()
    with pytest.raises(InputError, match="Keep one"):
        denmark.load(str(tmp_path))


def test_causes_must_come_with_the_person_years_of_their_own_period(tmp_path):
    populations = denmark.load().populations
    causes = pd.concat({sex: p.causes for sex, p in populations.items()}, names=["sex"])
    causes.to_csv(tmp_path / "deaths-by-cause.csv")
    assert denmark.load(str(tmp_path)).populations["male"].causes.shape == (11, 9)
    causes.eval("person_years = person_years / 5").to_csv(tmp_path / "deaths-by-cause.csv")
    with pytest.raises(InputError, match=r"deaths-by-cause\.csv.*same period"):
        denmark.load(str(tmp_path))


def test_a_lost_health_row_and_a_prevalence_above_1_are_pointed_out(tmp_path):
    survey = bundled("health").query("not (smoking == 'heavy' and age == 65)")
    survey.to_csv(tmp_path / "health.csv", index=False)
    reference = bundled("cps2").eval("lung_smoker_per_100000 = lung_smoker_per_100000 / 2")
    reference.to_csv(tmp_path / "cps2.csv", index=False)
    notes = " ".join(denmark.load(str(tmp_path)).notes)
    assert "self_rated_good, male, heavy (age 65)" in notes
    assert "prevalence for female reaches 1.5" in notes


def test_the_chapters_inputs_may_be_workbooks(tmp_path):
    danish, dutch = tmp_path / "danish", tmp_path / "dutch"
    danish.mkdir()
    doubled = bundled("all-cause").eval("deaths = 2 * deaths")
    doubled.to_excel(danish / "All cause.xlsx", index=False)
    own, default = (denmark.load(f).populations["male"].counts for f in (str(danish), ""))
    assert own["deaths"].equals(2 * default["deaths"])

    dutch.mkdir()
    rows = netherlands.load().tables["non_modelled_diseases"].rows
    rows = rows.replace({"disease": {rows["disease"].iloc[0]: "Ménière"}})
    rows.to_excel(dutch / "non_modelled_diseases.xlsx", index=False)
    assert "Ménière" in set(
        netherlands.load(str(dutch)).tables["non_modelled_diseases"].rows.disease
    )

    people = pd.DataFrame({"Gender": ["F", "M"], "Age in years": [67, 34], "State": [21232, 11111]})
    people.to_excel(tmp_path / "survey.xlsx", index=False)
    found = read_respondents(tmp_path / "survey.xlsx", ["GBR"]).people
    assert found[["sex", "age", "pd"]].to_numpy().tolist() == [["female", 67, 3], ["male", 34, 1]]
