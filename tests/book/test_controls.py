"""The controls: moved by keyboard in a browser, and held against the library's own answers."""

import json
import re

import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from pages import run
from playwright.sync_api import expect

import hale
from hale.cohort.class_change import Move, gains
from hale.cohort.conventions import PROGRAM, RECOMMENDED
from hale.cohort.lives import live
from hale.cohort.rates import Scenario
from hale.cohort.study import COHORTS, at_age
from hale.datasets import danish as denmark
from hale.datasets.dutch import folders as netherlands
from hale.publishing.extensions.static_files import CONTROLS, MARKER
from hale.publishing.page import controls
from hale.publishing.page.control_charts import Bars
from hale.publishing.page.controls import Choice


def danish_tables(sex, rr_heavy, conservative=True):
    deaths, cps2 = hale.datasets.danish_deaths(), hale.datasets.cps2()
    tables = hale.smoking.life_tables(deaths, cps2, {"heavy": rr_heavy}, conservative=conservative)
    rows = tables[tables["sex"] == sex].set_index(["smoking", "age"])
    return {smoking: rows.loc[smoking] for smoking in ("never", "heavy")}


def danish_survival(rr_heavy=3.1, conservative=True):
    tables = danish_tables("female", rr_heavy, conservative)
    never, heavy = (table["ex"][20] for table in tables.values())
    words = [f"expect {heavy:.1f} more years", f"{never - heavy:.1f} years fewer than"]
    return {"Heavy smokers' relative risk": str(rr_heavy), "Sex": "Women"}, words, None


def danish_years():
    survey = denmark.load().survey().query("health == @denmark.NO_ILLNESS and sex == 'female'")
    shares = survey.set_index(["smoking", "age"])["healthy"]
    never, heavy = (
        hale.sullivan(table, shares[smoking]).loc[20]
        for smoking, table in danish_tables("female", 1.6).items()
    )
    lost = never - heavy
    settings = {
        "Heavy smokers' relative risk": "1.6",
        "Sex": "Women",
        "Measure of health": "No longstanding illness",
    }
    words = [
        f"expect {heavy.he:.1f} years without longstanding illness",
        f"is {lost.he:.1f} years fewer, and {lost.he - lost['le']:.1f} years more with it",
    ]
    return settings, words, f"Heavy smokers, healthy: {heavy.he:.1f}"


def dutch():
    fewer_cases = [Scenario(incidence_decline=0.01)]
    women = at_age(live(netherlands.load().population, COHORTS, PROGRAM, fewer_cases)).loc["female"]
    le, worth = women.loc["obese", ["le", "hale"]]
    words = [
        f"expect {le:.1f} more years, worth {worth:.1f}",
        f"would give {women['hale']['healthy'] - worth:.1f} years more in full health",
    ]
    settings = {"Cohort": "Obese", "Scenario": "2: Fewer cases", "Sex": "Women"}
    return settings, words, f"Obese, healthy years (hale): {worth:.1f}"


def countries():
    people = hale.datasets.simulated_eq5d_survey()
    fit = hale.quality.fit_scores(people, hale.value_set("JPN"), by="country", resamples=0)
    results = hale.quality.qale(fit, hale.datasets.un_life_tables(people["country"].unique(), 2000))
    women = results.query("sex == 'female'").set_index("country")["qale"]
    words = [
        f"simulated respondents, women of 20 in Spain have a QALE of {women['ESP']:.1f} years",
        f"rank {(women >= women['ESP']).sum()} of 15",
    ]
    settings = {"Value set": "Japanese", "Country": "Spain", "Sex": "Women"}
    return settings, words, f"Spain, qale: {women['ESP']:.1f}"


def quitting():
    stopping = Move({"smoking": "current"}, {}, half_life=4.4)
    woman = gains(netherlands.load().population, stopping, [35], RECOMMENDED).loc["female", 35]
    words = [f"{woman.le_gain:.1f} years more", f"{woman.hale_gain:.1f} years more"]
    settings = {"Age at stopping": "35", "Sex": "Women", "Half-life in years": "4.4"}
    return (
        settings,
        words,
        f"Stops, healthy years (hale): {woman.hale_staying + woman.hale_gain:.1f}",
    )


# For each chapter with a control: its settings, the words to find, and a bar of its chart.
CASES = {
    "danish_life_tables": danish_survival,
    "danish_health_expectancy": danish_years,
    "cohort_scenarios": dutch,
    "qale_countries": countries,
    "quitting": quitting,
}


@pytest.fixture
def visit(browser):
    """Opens a chapter from disk with no network, and fails on any error in the page."""
    contexts, problems = [], []

    def open_page(out, chapter, **options):
        contexts.append(browser.new_context(offline=True, reduced_motion="reduce", **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: problems.append(error.message))
        page.on("console", lambda m: m.type in ("error", "warning") and problems.append(m.text))
        if options.get("java_script_enabled", True):  # or the theme's own scripts are refused
            page.on("requestfailed", lambda request: problems.append(request.url))
        page.goto((out / "html" / "notebooks" / f"{chapter}.html").as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []


def choose(page, settings):
    """Tab through the inputs in order, and press arrow keys until each shows its setting."""
    panel = page.locator(".hale-control")
    assert panel.locator("input, select").count() == len(settings)
    panel.locator("input, select").first.focus()
    for label, wanted in settings.items():
        field = panel.get_by_label(label, exact=True)
        expect(field).to_be_focused()
        is_slider = field.get_attribute("type") == "range"
        page.keyboard.press("Home")
        for _ in range(40):
            if field.evaluate("e => e.ariaValueText ?? e.selectedOptions[0].text") == wanted:
                break
            page.keyboard.press("ArrowRight" if is_slider else "ArrowDown")
        else:
            pytest.fail(f"{label} never reached {wanted}")
        page.keyboard.press("Tab")
    return panel


def test_the_script_is_loaded_once_and_only_where_there_is_a_control(built):
    pages = {p.stem: p.read_text("utf-8") for p in (built / "html").rglob("*.html")}
    found = {name: html.count(f'class="{MARKER}') for name, html in pages.items()}
    assert {name: count for name, count in found.items() if count} == dict.fromkeys(CASES, 1)
    for name, html in pages.items():
        assert html.count(f"_static/{CONTROLS}") == found[name], name


@pytest.mark.parametrize("chapter", CASES)
def test_the_keyboard_finds_what_the_library_computes(built, visit, chapter):
    settings, words, bar = CASES[chapter]()
    page = visit(built, chapter)
    answer, chart = page.locator(".hale-control [aria-live=polite]"), page.locator(".hale-plot svg")
    before, shapes = answer.text_content(), chart.locator(".hale-mark")
    outlines = "all => all.map(shape => shape.getAttribute('d')).join()"
    expect(shapes.first).to_be_attached()
    drawn = shapes.evaluate_all(outlines)
    assert not any(phrase in before for phrase in words)

    panel = choose(page, settings)
    for phrase in words:
        expect(answer).to_contain_text(phrase)
    expect(answer).to_contain_text(page.locator("figure.hale-live .hale-evidence").text_content())
    page.wait_for_function(
        f"drawn => ({outlines})([...document.querySelectorAll('.hale-plot .hale-mark')]) !== drawn",
        arg=drawn,
    )
    if bar:
        expect(chart.get_by_label(bar, exact=True)).to_be_visible()
    grid = built / "html" / "notebooks" / panel.get_by_role("link").get_attribute("href")
    assert grid.read_bytes() == (built / "results" / grid.name).read_bytes()


@pytest.mark.parametrize(
    ("chapter", "width", "scheme"),
    [*((chapter, 390, "dark") for chapter in CASES), ("cohort_scenarios", 1280, "light")],
)
def test_a_control_is_accessible_and_fits_and_prints_still(built, visit, chapter, width, scheme):
    page = visit(built, chapter, viewport={"width": width, "height": 844}, color_scheme=scheme)
    figure = page.locator("figure.hale-live")
    expect(figure.locator(".hale-plot svg")).to_be_visible()
    cut_off = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).length"
    assert page.locator("html, .hale-control, .hale-plot").evaluate_all(cut_off) == 0
    ink = figure.locator(".hale-plot text").first.evaluate("e => getComputedStyle(e).fill")
    assert (int(re.findall(r"\d+", ink)[0]) > 128) == (scheme == "dark")
    # Axe's own preloading of style sheets is refused in a page from disk.
    report = Axe().run(page, context="figure.hale-live", options={"preload": False})
    assert [violation["id"] for violation in report.response["violations"]] == []

    expect(figure.locator("img")).to_be_hidden()
    page.emulate_media(media="print")
    expect(figure.locator(".hale-control")).to_be_hidden()
    expect(figure.locator("img")).to_be_visible()
    expect(page.locator(f".{MARKER} p")).to_be_visible()


@pytest.mark.parametrize(
    ("chapter", "caveat"),
    [
        ("danish_health_expectancy", "fitted to the paper"),
        ("qale_countries", "respondents are simulated"),
    ],
)
def test_a_caveat_shows_with_and_without_scripts(built, visit, chapter, caveat):
    expect(visit(built, chapter).locator(".hale-caveat")).to_contain_text(caveat)
    page = visit(built, chapter, java_script_enabled=False)
    assert page.locator(".hale-control").count() == 0
    assert page.locator(f".cell:has(.{MARKER}) figure img").is_visible()
    assert caveat in page.locator(f".{MARKER} p").inner_text()


@pytest.mark.parametrize("chapter", CASES)
def test_the_notebook_has_the_still_figure_and_no_script_to_run(built, chapter):
    notebook = json.loads((built / "notebooks" / f"{chapter}.ipynb").read_text("utf-8"))
    [cell] = [cell for cell in notebook["cells"] if MARKER in str(cell.get("outputs"))]
    html = "".join("".join(output["data"].get("text/html", "")) for output in cell["outputs"])
    shown = BeautifulSoup(html, "html.parser")
    assert shown.img["src"].startswith("data:image/svg+xml")
    assert re.search(r"\d\.\d years", shown.select_one(f".{MARKER} p").text)
    assert not shown.select('script:not([type="application/json"])')


def test_one_chapters_control_follows_its_parameters(tmp_path, visit):
    assert run(tmp_path, "danish_life_tables", rr_heavy=2.25, conservative=False) == 0
    page = visit(tmp_path, "danish_life_tables")
    expect(page.get_by_role("slider")).to_have_attribute("aria-valuetext", "2.25")
    for rr_heavy in (2.25, 4.0):
        settings, words, _ = danish_survival(rr_heavy, conservative=False)
        expect(choose(page, settings).locator(".hale-answer")).to_contain_text(words[0])


def described(grid, start="x"):
    chart = Bars("bar", {"years": ("Years", "blue")}, "Years")
    inputs = [Choice("case", "Case", start), Choice("sex", "Sex", "male")]
    return controls.describe(grid, inputs, chart, lambda rows, case, sex: rows.index[0])[0]


def small_grid(bar="a"):
    levels = [["x", "y"], ["male", "female"], [bar]]
    index = pd.MultiIndex.from_product(levels, names=["case", "sex", "bar"])
    return pd.DataFrame({"years": [1.0, 2.0, 3.0, 4.0]}, index)


def test_a_grid_must_have_its_start_and_every_setting():
    with pytest.raises(ValueError, match="no case of 'z'"):
        described(small_grid(), start="z")
    with pytest.raises(ValueError, match=r"no rows for .*'y'.*'female'"):
        described(small_grid().iloc[:3])


def test_a_users_text_cannot_leave_the_data():
    text = "</script><b>$x$"
    shown = BeautifulSoup(controls.html(described(small_grid(text)), text), "html.parser")
    assert shown.b is None
    assert shown.p.text == text == json.loads(shown.script.string)["states"]["1,1"]["answer"]
