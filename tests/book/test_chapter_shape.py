"""Each chapter's shape, the students' copies, the teacher's page and the reference pages."""

import json
import re
from itertools import pairwise
from zipfile import ZipFile

import jupytext
import pytest
from bs4 import BeautifulSoup
from pages import article, prose
from pybtex.database import parse_file

from hale.publishing.building.book import Book
from hale.publishing.building.plain_markdown import Context, plain

BOOK = Book()
CHAPTERS = list(BOOK.chapters)
QUESTION = re.compile(r"^\*\*(\d+)\.\*\* ", re.M)


def cells(chapter):
    return jupytext.read(BOOK.chapters[chapter].path).cells


def solutions(chapter):
    return [cell for cell in cells(chapter) if "solution" in cell.metadata.get("tags", [])]


def text(chapter):
    return "\n".join(cell.source for cell in cells(chapter) if cell.cell_type == "markdown")


def page(built, name):
    return BeautifulSoup(
        (built / "html" / f"{name}.html").read_text("utf-8"), "html.parser"
    ).article


def test_all_fifteen_chapters_are_in_the_book():
    assert len(CHAPTERS) == 15
    assert set(CHAPTERS) == {path.stem for path in (BOOK.root / "notebooks").glob("*.py")}


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_says_what_the_reader_will_learn_before_its_first_section(chapter):
    opening = " ".join(text(chapter).split("\n## ")[0].split())
    assert re.search(r"[Yy]ou will (then )?learn \w+", opening)


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_ends_with_two_or_three_exercises_each_with_a_solution(chapter):
    assert re.findall(r"^#+ (.*)", text(chapter), re.M)[-1] == "Exercises"
    every = cells(chapter)
    [start] = [n for n, cell in enumerate(every) if re.search("^## Exercises$", cell.source, re.M)]
    order = []
    for cell in every[start:]:
        if "solution" in cell.metadata.get("tags", []):
            order.append(cell.cell_type)
        elif cell.cell_type == "markdown":
            order += QUESTION.findall(cell.source.split("## Exercises")[-1])
    assert order in (["1", "code", "2", "code"], ["1", "code", "2", "code", "3", "code"])
    assert every[-1].source == solutions(chapter)[-1].source
    assert len(solutions(chapter)) == len(order) // 2


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_each_solution_ran_in_the_build_and_is_folded_with_its_answer(built, chapter):
    shown = page(built, f"notebooks/{chapter}").select(".cell.tag_solution")
    assert len(shown) == len(solutions(chapter))
    for cell in shown:
        [fold] = cell.find_all(recursive=False)
        assert fold.name == "details"
        assert not fold.has_attr("open")
        assert re.search(r"\d", fold.select_one(".cell_output").get_text())


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_students_copy_has_every_question_and_no_line_of_a_solution(built, chapter):
    with ZipFile(built / "html/_downloads/student-notebooks.zip") as archive:
        student = json.loads(archive.read(f"{chapter}.ipynb"))
    sources = ["".join(cell["source"]) for cell in student["cells"]]
    asked = [after for before, after in pairwise(sources) if QUESTION.search(before)]
    assert asked[-len(solutions(chapter)) :] == ["# Your answer"] * len(solutions(chapter))
    assert not any(cell.get("outputs") or cell.get("attachments") for cell in student["cells"])

    # A solution may repeat a line of the chapter's own code, which is then no secret.
    public = "\n".join(
        c.source for c in cells(chapter) if "solution" not in c.metadata.get("tags", [])
    )
    answers = page(built, f"notebooks/{chapter}").select(".tag_solution .cell_output")
    code = [line.strip() for cell in solutions(chapter) for line in cell.source.splitlines()]
    printed = [line.strip() for answer in answers for line in answer.get_text().splitlines()]
    secrets = [line for line in code if line not in public] + [s for s in printed if len(s) > 25]
    assert secrets
    file = json.dumps(student)
    assert not [line for line in secrets if json.dumps(line)[1:-1] in file]
    assert not [line for line in code if "page.quote" in line], "the text would show the answer"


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
        assert title in re.findall(r"^#+ (.*)", text(chapter), re.M), chapter
    for chapter, number in exercises:
        assert number in QUESTION.findall(text(chapter).split("## Exercises")[-1]), chapter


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
