"""The three QALE chapters under other parameters, and the file and list parameters they use."""

import json
import re

import pandas as pd
import pytest
from pages import article, labels, prose, run

import hale
from hale import InputError
from hale.datasets import qale_study
from hale.datasets.surveys import read_respondents
from hale.publishing.building.book import Book
from hale.publishing.building.fingerprint import run_keys
from hale.publishing.building.parameter_file import read_parameter_file
from hale.publishing.chapters.heijink_tables import leading_factors, table_3
from hale.publishing.chapters.qale_words import check_settings

COUNTRIES, SPLITS = "qale_countries", "qale_decomposition"
TABLE_3 = "results/heijink-2011-table-3.csv"


def changes(base, **settings):
    return Book().chapter(COUNTRIES).changes(list(settings.items()), base)


def test_lists_and_files_are_normalised(tmp_path):
    (tmp_path / "usa").touch()
    (tmp_path / "mine.csv").touch()
    mine = str((tmp_path / "mine.csv").resolve())
    assert changes(tmp_path, countries="jpn, GBR;jpn", value_set="usa", respondents="mine.csv") == {
        "countries": "GBR,JPN",
        "respondents": mine,
        "value_set": "USA",
    }
    (tmp_path / "p.yml").write_text(f"{COUNTRIES}: {{countries: [JPN, GBR], value_set: mine.csv}}")
    expected = {COUNTRIES: {"countries": "GBR,JPN", "value_set": mine}}
    assert read_parameter_file(tmp_path / "p.yml", Book()) == expected


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("value_set", "FRA.csv", "a code or a file, and there is no file at"),
        ("value_set", "", "a code or a file, not ''"),
        ("respondents", ".", "must be a file"),
        ("countries", "GBR,<b>", "codes with commas"),
        ("age", "22", "20 or 25"),
    ],
)
def test_a_bad_setting_is_refused(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        changes(tmp_path, **{name: text})


def test_a_word_is_a_code_unless_it_names_a_file(tmp_path):
    parameter = Book().chapter("qale_countries").parameters["value_set"]
    assert parameter.parse("chn_2018", tmp_path) == "CHN_2018"
    assert parameter.files("CHN_2018") == []
    (tmp_path / "mine").touch()
    assert parameter.files(parameter.parse("mine", tmp_path)) == [tmp_path.resolve() / "mine"]


@pytest.mark.parametrize("name", ["respondents", "value_set"])
def test_an_edited_file_runs_its_chapter_again(tmp_path, name):
    def key(content):
        (tmp_path / "mine.csv").write_text(content)
        job = Book().chapter(COUNTRIES), changes(tmp_path, **{name: "mine.csv"})
        return run_keys(Book(), [job])

    assert key("a") == key("a") != key("b")


@pytest.mark.slow
def test_the_same_seed_gives_the_same_files_twice(built, tmp_path):
    assert run(tmp_path, COUNTRIES) == 0
    files = [*tmp_path.glob("results/*.csv"), *tmp_path.glob("figures/*.svg")]
    assert len(files) > 10
    alone, in_book = (
        json.loads((out / "results/build-record.json").read_bytes()) for out in (tmp_path, built)
    )
    assert alone["chapters"][COUNTRIES] == in_book["chapters"][COUNTRIES]
    for path in files:
        assert path.read_bytes() == (built / path.relative_to(tmp_path)).read_bytes(), path.name


@pytest.mark.parametrize("chapter", [COUNTRIES, SPLITS])
def test_whatever_rests_on_simulated_respondents_says_so(built, chapter):
    captions = [prose(c) for c in article(built, f"notebooks/{chapter}").select("figcaption")]
    calibrated = [c for c in captions if c.startswith("Calibrated") and "coefficients of" not in c]
    assert len(calibrated) > 3
    assert all("simulated" in caption for caption in calibrated)
    assert all("assumed" in c for c in calibrated if "intervals" in c or "p-values" in c)


def test_the_diagram_takes_off_what_the_british_set_does():
    svg = (Book().root / "book/diagrams/diagram-eq5d-score.svg").read_text("utf-8")
    drawn = {term: float(x) for term, x in re.findall(r">(\w+)</text><text[^>]*>− ([\d.]+)<", svg)}
    working = hale.quality.decrements(21232, hale.value_set("GBR"))
    assert drawn == working.set_index("term")["loss"].to_dict()
    assert f">{1 - working['loss'].sum():.3f} QALYs<" in svg


def test_the_readers_eq5d_functions_agree_with_hale(built):
    text = prose(article(built, "notebooks/value_sets"))
    assert "hale: [0.088, 0.796, nan] Ours: 0.088 and 0.796" in text
    assert "It agrees with hale on 243 states." in text


def test_the_readers_qale_and_bootstrap_agree_with_hale(built):
    text = prose(article(built, f"notebooks/{COUNTRIES}"))
    found = re.findall(r"(?:QALE|Standard error): ours ([\d.]+), hale ([\d.]+)", text)
    (ours, theirs), (our_se, their_se) = found
    assert ours == theirs
    assert float(our_se) == pytest.approx(float(their_se), rel=0.15)  # 3 errors of 500 resamples


def test_the_readers_swaps_agree_with_hale_and_the_released_files_have_the_papers_sign(built):
    text = prose(article(built, f"notebooks/{SPLITS}"))
    saved = pd.read_csv(built / "results/qale-shapley.csv", index_col=["sex", "country"])
    japan = saved.loc["female", "JPN"]
    assert japan["mortality"] < 0  # Japanese women would lose by British death rates
    for prefix in ("", "shapley_"):
        rows = [(part, -japan[prefix + part]) for part in ("mortality", "health", "values")]
        assert " ".join(f"{part} {x:.2f} {x:.2f}" for part, x in rows) in text


def test_the_split_quotes_the_published_figures(built):
    text, printed = prose(article(built, f"notebooks/{SPLITS}")), table_3()["qale"]
    japanese, british = printed["JPN", "female", "JPN"], printed["GBR", "female", "GBR"]
    assert f"{japanese:.1f} quality-adjusted years, and a British woman {british:.1f}" in text
    assert f"take only {japanese - printed['JPN', 'female', 'GBR']:.1f} years off" in text


@pytest.mark.parametrize(("codes", "age", "message"), [("a", 20, "own survey"), ("", 85, "above")])
def test_parameters_that_contradict_each_other_are_refused(codes, age, message):
    with pytest.raises(InputError, match=message):
        check_settings("", "", codes, age, 80)


def test_a_users_survey_and_value_set(tmp_path, capsys):
    people = qale_study.simulated_respondents(7, ["NLD"]).query("sex == 'female' and age != 70")
    people = people.drop(columns=["country", "education"]).assign(**{"<b>$x$": 1, "weight": 2})
    people.to_csv(tmp_path / "survey.csv", sep=";", index=False)
    (tmp_path / "=mine.csv").write_text("term,decrement\nMO3,0\n")
    settings = {"respondents": tmp_path / "survey.csv", "value_set": tmp_path / "=mine.csv"}
    assert run(tmp_path / "out", COUNTRIES, countries="FRA", age=65, year=2010, **settings) == 0
    assert "no observed mean: FRA female 70–74" in capsys.readouterr().err

    table = pd.read_csv(tmp_path / "out" / TABLE_3, index_col="value_set")
    life = qale_study.life_tables([("FRA", "female")], 2010)["FRA", "female"]["ex"][65]
    assert table["qale"]["own"] == pytest.approx(life)  # under that set no illness costs anything
    text = prose(article(tmp_path / "out", f"notebooks/{COUNTRIES}"))
    assert f"runs from {life:.1f} years (France, female)" in text
    assert f"ours {life:.2f}, hale {life:.2f}" in text
    assert "Columns not used: <b>$x$, weight." in text
    assert "Too few respondents are below full health" in text


@pytest.mark.slow
def test_the_decomposition_follows_its_reference_and_a_users_survey(tmp_path, capsys):
    people = qale_study.simulated_respondents(7, ["SWE", "USA"]).replace({"SWE": "DNK"})
    people.to_csv(tmp_path / "survey.csv", index=False)
    settings = {"respondents": tmp_path / "survey.csv", "replicates": 10}
    assert run(tmp_path / "out", SPLITS, **settings) == 2
    assert "needs the reference, GBR" in capsys.readouterr().err
    assert run(tmp_path / "out", SPLITS, reference="DNK", **settings) == 0
    page = article(tmp_path / "out", f"notebooks/{SPLITS}")
    assert labels(page) == {"Applied"}
    assert "women in the United States, with Denmark as the reference" in prose(page)


def test_an_open_age_below_the_last_group_is_refused(tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("age,sex,state\n90,male,11111\n65+,male,11121\n")
    with pytest.raises(InputError, match=r"line 3.*Set open_age to 65"):
        read_respondents(path, ["GBR"], 85)
    assert read_respondents(path, ["GBR"], 65).people["age"].tolist() == [90, 65]


@pytest.mark.parametrize(("health", "verdict"), [(-1, "same"), (-2.5, "close"), (-5, "other")])
def test_a_main_ingredient_needs_intervals_that_keep_apart(health, verdict):
    row = {}
    for factor, change in {"mortality": -3, "health": health, "values": 0}.items():
        row |= {factor: change, f"{factor}_low": change - 0.5, f"{factor}_high": change + 0.5}
    splits = pd.DataFrame([row], pd.MultiIndex.from_tuples([("GBR", "female", "JPN")]))
    assert leading_factors(splits)["verdict"].tolist() == [verdict]
