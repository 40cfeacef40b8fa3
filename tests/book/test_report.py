"""The chapter your_data: who is compared with whom, what is said, and the report itself."""

import re
from contextlib import redirect_stderr, redirect_stdout, suppress
from io import StringIO
from types import SimpleNamespace

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient
from pages import article, labels, prose, run

from hale import InputError, decompose_gap, life_table, sullivan
from hale.cli.main import main
from hale.core.life_table import Z95
from hale.datasets.examples import EXAMPLE_HEALTH, EXAMPLE_MORTALITY, example_files, nhanes
from hale.datasets.un import un_death_rates
from hale.datasets.us_survey import us_health
from hale.inputs.analysis import analyse
from hale.inputs.expectancy import health_expectancy
from hale.publishing.building.book import Book
from hale.publishing.building.plain_markdown import as_text
from hale.publishing.building.worker import OwnKernel
from hale.publishing.chapters import own_files, report, report_figures
from hale.publishing.chapters import report_words as say

PAGE = "notebooks/your_data"
EXAMPLE_WORDS = r"NHANES|\bUS\b|United States|\bUN\b|analyst|unweighted|\bnan\b|\{glue"
HOSTILE = ["=1+1", "<b>bold</b>", r"$x^$ \(", "ex", "USA", "_x {glue:text}`a` **b**", "Long " * 60]
PUNCTUATED = "Cox's Bazar, wards 1--9..."


def grouped(keys, rows):
    """`rows` for each of `keys`, which is a list of grouping columns with their values."""
    return pd.concat([pd.DataFrame(rows(i)).assign(**key) for i, key in enumerate(keys)])


def deaths(keys=({},), ages=(20, 65, 80)):
    return grouped(keys, lambda i: {"age": ages, "mx": 5e-5 * 1.1 ** np.array(ages) * (1 + i / 50)})


def survey(keys=({},), ages=(20, 65), **more):
    more = more or {"respondents": 400}
    return grouped(keys, lambda i: {"age": ages, "healthy": 0.8 * 0.97**i, **more})


def areas(names, **more):
    return [{"area": name, **more} for name in names]


def settings(**changes):
    parameters = Book().chapter("your_data").parameters
    return {name: parameter.default for name, parameter in parameters.items()} | changes


def pairs(found):
    return [(pair.first_name, pair.second_name) for pair in found.pairs]


def test_the_example_files_hold_the_bundled_data():
    bands = us_health().query("sex == 'female'").set_index("age")
    table = life_table(un_death_rates("USA", 2010, "female"))
    expected = sullivan(table, bands["healthy"], respondents=bands["respondents"])
    [women] = own_files.load(settings(sex="female")).groups
    np.testing.assert_allclose(women.result, expected, atol=0.005)
    public = health_expectancy(*example_files(), sex="female")
    np.testing.assert_allclose(public["he"], expected["he"], atol=0.005)


@pytest.mark.parametrize(("given", "absent"), [("mortality", "health"), ("health", "mortality")])
def test_one_file_is_never_mixed_with_the_example(given, absent):
    with pytest.raises(InputError, match=f"add -p {absent} FILE"):
        own_files.load(settings(**{given: str(EXAMPLE_HEALTH)}))


def test_advice_names_the_chapters_parameters_and_they_work(tmp_path):
    people = nhanes().assign(sex=lambda p: p["sex"].map({"male": 1, "female": 2}))
    people[["sex", "age"]].assign(srh=1 * people["healthy"]).to_csv(tmp_path / "s.csv", index=False)
    files = {"mortality": str(EXAMPLE_MORTALITY), "health": str(tmp_path / "s.csv")}
    with pytest.raises(InputError, match="-p columns"):
        own_files.load(settings(**files))
    with pytest.raises(InputError, match="-p codes"):
        own_files.load(settings(**files, columns="healthy=srh"))
    options = {"columns": "healthy=srh", "codes": "sex:1=male,2=female"}
    mine = own_files.load(settings(**files, **options, bands="20,30,40,50,60,70,80"))
    plain = health_expectancy(EXAMPLE_MORTALITY, nhanes(), by=["sex"], bands=range(20, 90, 10))
    ours, example = (frame.set_index(["sex", "age"]) for frame in (mine.frame(), plain))
    np.testing.assert_allclose(ours.loc[example.index], example, atol=0.005)
    with pytest.raises(InputError, match="bands is '20-29'"):
        own_files.load(settings(**files, bands="20-29"))


def test_a_file_whose_name_looks_like_a_flag_keeps_it(tmp_path):
    health = tmp_path / "--year 2020 --sex.csv"
    health.write_text("age,srh\n20,1\n")
    with pytest.raises(InputError, match=r"(?s)--year 2020 --sex\.csv.*-p columns"):
        own_files.load(settings(mortality=str(EXAMPLE_MORTALITY), health=str(health)))


def test_every_flag_of_the_command_is_a_parameter(capsys):
    with suppress(SystemExit):
        main(["sullivan", "--help"])
    flags = set(re.findall(r"^  (--[a-z-]+)", capsys.readouterr().out, re.M))
    flags.remove("--as-read")  # the report always shows what was read
    assert {"--rows", "--year"} < flags
    advice = [own_files._as_parameters(flag, []).removesuffix(" true") for flag in flags]
    assert {words.removeprefix("-p ") for words in advice} < {*settings()}


def test_a_sheet_and_the_kind_of_row_can_be_chosen(tmp_path):
    path = tmp_path / "waves.xlsx"
    with pd.ExcelWriter(path) as book:
        for wave, answers in {"Wave 1": [1, 1, 1, 1], "Wave 2": [1, 0, 0, 0]}.items():
            people = pd.DataFrame({"age": [20, 30, 40, 50], "healthy": answers})
            people.to_excel(book, sheet_name=wave, index=False)
    files = {"mortality": str(EXAMPLE_MORTALITY), "health": str(path), "sex": "male"}
    analysis = own_files.load(settings(**files, sheets="Wave 2", rows="respondents", bands="20"))
    assert analysis.groups[0].health["mean"].to_dict() == {20: 0.25}


def test_like_is_compared_with_like():
    keys = [*areas("NS", sex="female"), *areas("NSE", sex="male")]
    analysis = analyse(deaths(keys), survey(keys))

    def compared(*choice):
        found = report.comparison(analysis, *choice)
        assert all(p.first.key[c] == p.second.key[c] for p in found.pairs for c in found.within)
        return found.column, found.reference, len(found.pairs), len(found.unpaired)

    assert compared("", "n") == ("area", "N", 3, 0)
    assert compared("SEX") == ("sex", "male", 2, 0)
    assert compared("", "female") == ("sex", "female", 2, 1)
    assert compared("area", "E") == ("area", "E", 2, 2)
    assert "No such reference" in say.design(report.comparison(analysis, "area", "E"), chosen=True)
    with pytest.raises(InputError, match="Did you mean area"):
        report.comparison(analysis, "aera")
    with pytest.raises(InputError, match="reference is 'W', which is no value of area"):
        report.comparison(analysis, "area", "W")


def test_columns_that_go_together_still_give_pairs():
    keys = [{"area": "N", "region": "1"}, {"area": "S", "region": "2"}]
    assert len(report.comparison(analyse(deaths(keys), survey(keys))).pairs) == 1


def test_a_gap_has_its_test_only_between_separate_samples():
    def gap(table_keys, health_keys, **more):
        analysis = analyse(deaths(table_keys), survey(health_keys, **more))
        found = report.comparison(analysis)
        gaps, by_age = report.gaps(analysis, found.pairs, 20)
        [row] = gaps.to_dict("records")
        assert row["mortality"] + row["health"] == pytest.approx(row["difference"])
        assert by_age["total"].sum() == pytest.approx(row["difference"])
        return row, say.findings(found.pairs, gaps), found.pairs[0]

    row, text, pair = gap(areas("NS"), areas("NS"))
    assert row["se"] == pytest.approx(
        np.hypot(*(g.result["se"][20] for g in (pair.first, pair.second)))
    )
    assert ("leaves out 0" in text) == (row["difference_high"] < 0)

    row, text, pair = gap([{"year": 2020}, {"year": 2010}], [{}])
    assert (pair.first_name, pair.second_name) == ("2020", "2010")
    assert np.isnan(row["se"]) and row["health"] == 0
    assert "share respondents" in text and "health is then 0 by assumption" in text

    row, text, _ = gap([{}], areas("NS"))
    assert row["se"] > 0 and row["mortality"] == 0
    assert "mortality is then 0 by assumption" in text

    sexes = [{"sex": "male"}, {"sex": "both"}]
    assert np.isnan(gap(sexes, sexes)[0]["se"])
    assert np.isnan(gap(areas("NS"), areas("NS"), note="no sizes")[0]["se"])


@pytest.mark.parametrize("discount", [0, 0.035])
def test_the_interval_of_the_part_from_health_is_exact(discount):
    rates = pd.concat([deaths(areas("N")), deaths(areas("S")).eval("mx = 2 * mx")])
    analysis = analyse(rates, survey(areas("NS"), ages=(20, 50, 80)), discount=discount)
    [pair] = report.comparison(analysis).pairs
    [row] = report.gaps(analysis, [pair], 20)[0].to_dict("records")

    # The part is linear in each band's share, so a unit step gives that band's weight exactly.
    variance, nothing = 0, 0 * pair.first.health["mean"]
    for age in nothing.index:
        step = nothing.mask(nothing.index == age, 1)
        parts = decompose_gap(pair.first.table, step, pair.second.table, nothing, discount=discount)
        for share in (group.health["mean"][age] for group in (pair.first, pair.second)):
            variance += parts["health"].sum() ** 2 * share * (1 - share) / 400
    assert row["health_high"] - row["health"] == pytest.approx(Z95 * variance**0.5)


def test_a_part_from_health_that_could_be_chance_is_given_no_direction():
    def said(respondents):
        health = survey(areas("SN"), respondents=respondents)  # S dies sooner, and is healthier
        analysis = analyse(deaths(areas("NS")), health)
        [pair] = report.comparison(analysis).pairs
        gap = report.gaps(analysis, [pair], 20)[0].iloc[0]
        return say.split(pair, gap, report.in_wide_bands(pair.parts(20, 0)), "years")

    assert "does not settle" in said(100) and "opposite" not in said(100)
    assert "opposite" in said(100_000) and "does not settle" not in said(100_000)


def test_chance_in_counted_deaths_is_sized_beside_the_intervals():
    counted = pd.DataFrame(
        {"age": [20, 65, 80], "deaths": [5, 12, 20], "population": [2e3, 500, 150]}
    )
    analysis = analyse(counted, survey())
    [group] = analysis.groups
    health = {"healthy": group.health["mean"], "respondents": group.health["respondents"]}
    wider = sullivan(group.table, **health, mortality_variance=True)["se"] / group.result["se"]
    text = say.precision(report.summary(analysis, [20]), 20, "years")
    assert f"would add {wider[20] - 1:.0%} to the width" in text
    rates_only = report.summary(analyse(deaths(), survey()), [20])
    assert "deaths" not in say.precision(rates_only, 20, "years")


def test_the_headline_is_for_the_latest_period_and_says_what_the_groups_share():
    analysis = analyse(deaths([{"year": 2020}, {"year": 2010}]), survey(areas("NS")))
    text = say.headline(analysis, 20)
    assert text.startswith("At age 20 in 2020")
    for group in analysis.groups:
        said = f"{group.result['he'][20]:.1f} for “{group.key['area']}”" in text
        assert said == (group.key["year"] == "2020")
    assert say.caveat(analysis).startswith("The death rates are not split by area")
    assert not say.caveat(analyse(deaths(areas("NS")), survey(areas("NS"))))
    assert len(report.health_as_read(analysis)) == 4  # each sample once, and not for each year


def test_thin_bands_are_counted_by_their_effective_size():
    weights = [1] * 39 + [20]
    people = pd.DataFrame({"age": 20, "healthy": [0, 1] * 20, "weight": weights})
    health = report.health_as_read(analyse(deaths(), people, bands=[20]))
    assert health.iloc[0].to_dict() == pytest.approx(
        {"healthy": 39 / 59, "effective": 59**2 / 439, "respondents": 40}
    )
    assert "has 40 respondents. The effective sample is below 30 in 1 of" in say.samples(health)


def test_a_bad_group_stops_the_report_or_is_named_in_it(tmp_path):
    deaths(areas("NS")).to_csv(tmp_path / "m.csv", index=False)
    survey(areas(["N", "S", "Lost"])).to_csv(tmp_path / "h.csv", index=False)
    files = {"mortality": str(tmp_path / "m.csv"), "health": str(tmp_path / "h.csv")}
    with pytest.raises(InputError, match=r"(?s)Lost.*-p skip_bad_groups true"):
        own_files.load(settings(**files))
    analysis = own_files.load(settings(**files, skip_bad_groups=True))
    assert report.names(analysis) == ["N", "S"]
    assert "Lost" in analysis.notes[-1]
    assert analysis.left_out == ["Lost"]
    assert "Some groups could not be computed" in say.caveat(analysis)


def test_the_report_starts_where_every_group_has_a_result():
    health = pd.concat([survey(areas("N")), survey(areas("S"), ages=(65,))])
    analysis = analyse(deaths(), health)
    assert report.report_ages(analysis, 0) == [65]
    assert "age 65, the first that every group has" in say.assumptions(analysis, 0, 65)[0]
    assert report.report_ages(analysis, 66) == [80]
    with pytest.raises(InputError, match="last age with a result for every group is 80"):
        report.report_ages(analysis, 81)
    assert report.report_ages(analyse(deaths(), survey()), 0) == [20, 65]


def test_the_library_says_what_it_has_discounted():
    notes = health_expectancy(deaths(), survey(), discount=0.035).attrs["notes"]
    assert "he is discounted at 3.5% a year, and le is not." in notes


def test_the_healthy_share_compares_discounted_with_discounted():
    row = report.summary(analyse(deaths(), survey(), discount=0.035), [20]).iloc[0]
    assert row["percent"] == pytest.approx(80)
    assert row["all"] < row["le"] / 2


@pytest.mark.parametrize(
    "ages", [range(101), range(65, 111), range(95, 111), range(3, 100, 7), [0, 1, 5], [85]]
)
def test_wide_bands_are_few_and_lose_nothing(ages):
    wide = report.in_wide_bands(pd.DataFrame({"total": 1.0}, index=list(ages)))
    assert min(3, len(ages)) <= len(wide) <= report.MOST_BANDS
    assert wide["total"].sum() == len(ages)


def test_many_groups_are_drawn_without_names_and_tabled_by_their_extremes():
    keys = areas(f"A{i}" for i in range(report.MOST_ROWS + 1))
    groups = report.summary(analyse(deaths(keys), survey(keys)), [20]).loc[20]
    [axes] = report_figures.expectancies(groups, "Healthy", "All", "Years").axes
    assert axes.get_ylabel() == "Rank of the group"
    assert len(axes.lines[0].get_xdata()) == len(keys)
    shown = report.extremes(groups, "he").index.get_level_values("group")
    assert list(shown[[0, 9, 10, -1]]) == ["A0", "A9", "A31", "A40"]


def test_the_default_report_says_what_its_data_are(built):
    text = prose(article(built, PAGE))
    assert "so these intervals are only a guide" in text
    [gap] = pd.read_csv(built / "results" / "your-data-gaps.csv").to_dict("records")
    for part in ("mortality", "health"):
        assert f"{part.title()}: ours {gap[part]:+.2f}, hale {gap[part]:+.2f}" in text
    assert f"women of 20 can expect {gap['difference']:.1f} more healthy years" in text
    assert f"±{gap['health_high'] - gap['health']:.1f} years" in text
    assert "The last note says why: The death rates are not split by smoking" in text


@pytest.mark.slow
def test_the_ons_workbook_and_a_semicolon_survey_give_a_report(outside, tmp_path):
    people = nhanes()
    weights = np.random.default_rng(0).lognormal(0, 0.5, len(people)).round(3)
    columns = {"Sex": people["sex"].str.title(), "Age": people["age"], "Weight": weights}
    pd.DataFrame(columns | {"Healthy": 1 * people["healthy"]}).to_csv(
        tmp_path / "survey.csv", sep=";", decimal=",", index=False
    )
    workbook, out = outside / "formats" / "ons-uk-national-life-tables.xlsx", tmp_path / "out"
    assert run(out, "your_data", mortality=workbook, health=tmp_path / "survey.csv") == 0

    ours = pd.read_csv(out / "results" / "your-data-all-ages.csv")
    printed = pd.read_csv(outside / "formats" / "expected.csv").query("file == @workbook.name")
    printed["year"] = printed["select"].str.extract(r"(\d{4}-\d{4})")
    both = ours.merge(printed, on=["year", "sex", "age"])
    assert len(both) >= 4
    np.testing.assert_allclose(both["le"], both["ex"], atol=0.15)

    oldest = (people["sex"] == "female") & (people["age"] >= 80)
    share = np.average(people["healthy"][oldest], weights=weights[oldest])
    at_80 = ours.query("sex == 'female' and age == 80")
    np.testing.assert_allclose(at_80["he"] / at_80["le"], [share] * 2)

    page = article(out, PAGE)
    text, table = prose(page), prose(page.select_one("#your-data-results-table"))
    for row in ours.query("age == 65").itertuples():
        assert f"{row.he:.1f} {row.he_low:.1f} to {row.he_high:.1f}" in table
    assert "We compare each other group with men of the same year" in text
    assert len(page.select("img")) == 3
    assert labels(page) == {"Applied"}
    assert not re.search(EXAMPLE_WORDS, text)


def report_on(tmp_path, mortality, health, **parameters):
    files = {"mortality": tmp_path / "<i>$d$.csv", "health": tmp_path / "health.csv"}
    mortality.to_csv(files["mortality"], index=False)
    health.to_csv(files["health"], index=False)
    assert run(tmp_path / "out", "your_data", **files, **parameters) == 0
    return article(tmp_path / "out", PAGE)


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """One report on files with awkward names and a doubtful life table, and what was printed."""
    folder, keys = tmp_path_factory.mktemp("report"), areas([*HOSTILE, PUNCTUATED])
    rates = deaths(keys).assign(ex=[70, 25, 12] * len(keys))  # not what the rates give
    with redirect_stdout(StringIO()) as said, redirect_stderr(said):
        page = report_on(folder, rates, survey(keys), reference=HOSTILE[2], age=65)
    return SimpleNamespace(out=folder / "out", page=page, said=said.getvalue())


def test_any_name_stays_the_users_text(awkward):
    page = awkward.page
    rows = page.select("#your-data-results-table th[scope=row]")
    assert {th.text for th in rows} == {*map(str.strip, HOSTILE), PUNCTUATED}
    assert not page.select("b, i")
    assert "<i>$d$.csv" in prose(page)
    assert not re.search(EXAMPLE_WORDS + "|Ex-smokers", prose(page).replace(HOSTILE[5], ""))
    for path in (awkward.out / "results").glob("*.csv"):
        assert not re.search(r'(^|,)"?=', path.read_text(), re.M), path.name


def test_a_name_in_a_sentence_keeps_its_own_punctuation(awkward):
    text = prose(awkward.page)
    assert f"We take the gap between “{PUNCTUATED}” and “{HOSTILE[2]}”." in text
    assert not re.search("Cox’s|1–9", text)
    assert "nobody’s life" in text


def test_a_warning_is_labelled_once_and_stands_beside_the_headline(awkward):
    assert re.search("^Warning: <i>", awkward.said, re.M)
    assert "Note: Warning" not in awkward.said and "standard error" not in awkward.said
    assert "Warning: <i>$d$.csv" in prose(awkward.page.select_one("p > strong").parent)


def test_a_report_has_all_its_parts_and_no_lesson(awkward):
    assert not re.search(r"^\d|will learn|Exercises|Appendix", prose(awkward.page))
    assert len(awkward.page.select("figure.hale-exhibit")) == 6
    assert say.BARS in prose(awkward.page)


@pytest.mark.parametrize("folder", ["notebooks", "notebooks/students"])
@pytest.mark.parametrize("again", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_reports_notebooks_keep_names_as_text_and_run_anywhere(awkward, tmp_path, folder, again):
    notebook = nbformat.read(awkward.out / folder / "your_data.ipynb", 4)
    if again:
        resources = {"metadata": {"path": str(tmp_path)}}
        NotebookClient(notebook, resources=resources, kernel_manager_class=OwnKernel).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    text = " ".join(output.get("data", {}).get("text/markdown", "") for output in outputs)
    assert f"This report joins the mortality in {as_text('<i>$d$.csv')} to" in text
    assert f"and “{as_text(HOSTILE[2])}”." in text
    assert not re.search("<[bi]>", text)


@pytest.mark.slow
def test_one_group_from_65_with_discounting_and_no_sample_sizes(tmp_path):
    health = pd.DataFrame({"age": [65, 75], "utility": [0.8, 0.7]})
    text = prose(report_on(tmp_path, deaths(ages=range(65, 96, 5)), health, discount=0.035))
    for words in ("At age 65", "discounted quality-adjusted", "no intervals", "one group"):
        assert words in text
    assert not re.search(EXAMPLE_WORDS + "|95%|he is discounted", text)
    assert not re.search("magine|Exercises|will learn", text)
