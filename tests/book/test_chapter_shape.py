"""The solutions on the page, the teacher's page and the reference pages."""

import re
from zipfile import ZipFile

import pytest
from lessons import BOOK, CHAPTERS, QUESTION, cells, text
from pages import article, prose
from pybtex.database import parse_file

from hale.publishing.building.plain_markdown import Context, plain


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_each_solution_ran_in_the_build_and_is_folded_with_its_answer(built, chapter):
    shown = article(built, f"notebooks/{chapter}").select(".cell.tag_solution")
    assert shown
    for cell in shown:
        assert cell.parent.summary.text == "Solution"
        assert not cell.parent.has_attr("open")
        assert cell.parent.select(".cell_output")


def test_every_section_and_exercise_on_the_teachers_page_exists():
    source = (BOOK.root / "book/teaching.md").read_text("utf-8")
    named = re.findall(r"<\.\./notebooks/(\w+)>`([^|{\n]*)", source)
    assert {chapter for chapter, _ in named} == set(CHAPTERS)
    sections = [(c, title) for c, after in named for title in re.findall(r"\*(.+?)\*", after)]
    exercises = [
        (chapter, number)
        for chapter, after in named
        for numbers in re.findall(r"exercises? (\d(?: and \d)?)", after)
        for number in numbers.split(" and ")
    ]
    assert sections
    assert len(exercises) >= len(re.findall(r"exercises? \d", source)) > 0
    for chapter, title in sections:
        assert title in re.findall(r"^#+ (.*)", text(cells(chapter)), re.M), chapter
    for chapter, number in exercises:
        assert number in QUESTION.findall(text(cells(chapter)).split("## Exercises")[-1]), chapter


def test_the_class_fills_ninety_minutes():
    source = (BOOK.root / "book/teaching.md").read_text("utf-8")
    starts, ends = zip(*re.findall(r"^\| (\d+)–(\d+) \|", source, re.M), strict=True)
    assert (*starts, "90") == ("0", *ends)


def test_the_teachers_page_offers_a_copy_of_every_chapter(built):
    link = article(built, "book/teaching").select_one("a[download]")
    with ZipFile(built / "html/book" / link["href"]) as archive:
        assert sorted(archive.namelist()) == sorted(f"{chapter}.ipynb" for chapter in CHAPTERS)


def test_the_glossary_defines_every_measure(built):
    terms = {prose(term).removesuffix("#") for term in article(built, "book/glossary")("dt")}
    assert {"LE", "HLE", "DFLE", "HALE", "QALE", "DALE", "QALY"} <= terms
    assert {"period", "cohort", "rate", "risk", "prevalence", "incidence"} <= terms


def test_a_link_to_the_glossary_is_plain_words_in_a_notebook():
    linked = "**{term}`Life expectancy`** by {term}`age\nbands <age band>`"
    assert plain(linked, Context({}, [], {}, {})) == "**Life expectancy** by age\nbands"


def test_every_article_in_the_bibliography_links_to_its_doi(built):
    works = parse_file(BOOK.root / "book/references.bib").entries.values()
    dois = [w.fields.get("doi") for w in works if w.type == "article" or "doi" in w.fields]
    links = {link["href"] for link in article(built, "book/bibliography").select("a[href]")}
    assert dois
    assert {f"https://doi.org/{doi}" for doi in dois} <= links
