"""What a reader takes away: tables, figures, notebooks, the record and the PDF."""

import hashlib
import json
import re
from unicodedata import normalize
from zipfile import ZipFile

import lessons
import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient
from pages import article, prose
from pypdf import PdfReader

from hale.publishing.building.book import Book
from hale.publishing.building.exercises import ANSWER
from hale.publishing.building.plain_markdown import Context, plain
from hale.publishing.building.worker import OwnKernel

CHAPTERS = list(Book().chapters)


def read(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    return notebook


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def words(notebook):
    """The text that a reader sees, whether a cell holds it or has computed it."""
    return "\n".join(
        cell.source
        if cell.cell_type == "markdown"
        else "".join(output.get("data", {}).get("text/markdown", "") for output in cell.outputs)
        for cell in notebook.cells
    )


def run_all(notebook, folder, old="", new=""):
    [parameters] = [cell for cell in notebook.cells if "parameters" in cell.metadata.tags]
    parameters.source = parameters.source.replace(old, new)
    resources = {"metadata": {"path": str(folder)}}
    NotebookClient(notebook, resources=resources, kernel_manager_class=OwnKernel).execute()


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_each_table_offers_its_csv_and_each_figure_its_svg(built, chapter):
    page = article(built, f"notebooks/{chapter}")
    for exhibit in page.select("figure.hale-exhibit"):
        name, _, kind = exhibit["id"].rpartition("-")
        saved = f"results/{name}.csv" if kind == "table" else f"figures/{name}.svg"
        offered = built / "html/notebooks" / exhibit.select_one(".hale-download")["href"]
        assert offered.read_bytes() == (built / saved).read_bytes()
    assert page.select_one(".hale-downloads a")["href"].endswith(f"notebooks/{chapter}.ipynb")


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_downloaded_notebook_has_the_pages_words_and_no_myst(built, chapter):
    notebook = read(built / "notebooks" / f"{chapter}.ipynb")
    text = words(notebook)
    assert not re.search(r"\{[a-z:]+\}`|:::|```\{|\$\$ *\(|^\(.*\)=$|\ue000", text, re.M)
    assert not re.search(r"\.\./(book|_downloads)|papermill\.record", json.dumps(notebook))
    page = article(built, f"notebooks/{chapter}")
    numbers = {n for s in page.select("p .pasted-text") for n in re.findall(r"\d+\.\d+", s.text)}
    assert numbers
    assert numbers <= set(re.findall(r"\d+\.\d+", text))


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_students_notebook_has_the_lesson_and_nothing_else(built, chapter):
    student = read(built / "notebooks" / "students" / f"{chapter}.ipynb")
    shown = [cell for cell in cells(student, "code") if "jupyter" not in cell.metadata]
    code = [cell for cell in lessons.lesson(chapter) if cell.cell_type == "code"]
    assert [cell.source for cell in shown if cell.source != ANSWER] == [
        cell.source for cell in code if "solution" not in lessons.tags(cell)
    ]
    assert not any(cell.outputs for cell in shown)
    questions = lessons.QUESTION.findall(lessons.text(lessons.lesson(chapter)).split("## Exer")[-1])
    assert [cell.source for cell in shown].count(ANSWER) == len(questions) > 1
    assert not re.search(r"publishing|\bpage\.\w|## Appendix", json.dumps(student))
    link = article(built, f"notebooks/{chapter}").select(".hale-downloads a")[1]["href"]
    assert link.endswith(f"/{chapter}-student.ipynb")
    assert read(built / "html/notebooks" / link) == student
    with ZipFile(built / "html/_downloads/student-notebooks.zip") as archive:
        assert nbformat.reads(archive.read(f"{chapter}.ipynb").decode(), 4) == student


def test_after_run_all_the_text_and_the_tables_follow_a_changed_parameter(built, tmp_path):
    notebook = read(built / "notebooks" / "sullivan.ipynb")
    old = pd.read_csv(built / "results/sullivan-nhanes.csv")["he"][0]
    assert f"the answer is {old:.1f} years" in " ".join(words(notebook).split())
    run_all(notebook, tmp_path, 'sex = "female"', 'sex = "male"')
    new = pd.read_csv(tmp_path / "results/sullivan-nhanes.csv").iloc[0]
    assert f"the answer is {new.he:.1f} years" in " ".join(words(notebook).split())
    everything = json.dumps(notebook)
    assert f"{old:.1f} years" not in everything
    assert f"({new.he_low:.1f} to {new.he_high:.1f})" in everything
    assert {path.name for path in tmp_path.iterdir()} == {"results", "figures"}
    assert not re.search(r"\.\./book|papermill\.record|text do not", everything)


@pytest.mark.slow
@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_students_notebook_runs_in_any_folder_and_says_what_was_built(built, tmp_path, chapter):
    notebook = read(built / "notebooks" / "students" / f"{chapter}.ipynb")
    before = words(notebook)
    run_all(notebook, tmp_path)
    assert words(notebook) == before
    assert list(tmp_path.iterdir()) == []


def test_a_users_text_stays_text_in_a_notebook():
    context = Context({"area": "<b>[a](b) *c* $x$"}, [], {}, {})
    assert not re.search(r"[<\[*]|(?<!\\)\$", plain("{glue:text}`area`", context))


def test_the_record_names_versions_parameters_seeds_and_data(built):
    text = (built / "results" / "build-record.json").read_text("utf-8")
    record, root = json.loads(text), Book().root
    assert list(record["chapters"]) == CHAPTERS
    assert record["versions"]["pandas"] == pd.__version__
    assert record["chapters"]["sullivan"]["parameters"]["discount"] == 0.035
    assert record["chapters"]["qale_countries"]["seeds"] == {"seed": 2011}
    rates = (root / "data/inputs/un-death-rates.csv").read_bytes()
    assert record["data"]["inputs/un-death-rates.csv"] == hashlib.sha256(rates).hexdigest()
    assert str(root) not in text


def structure(node):
    """The parts of a tagged PDF that have an alternative text."""
    node = node.get_object()
    if isinstance(node, list):
        for child in node:
            yield from structure(child)
    elif isinstance(node, dict):
        yield from [node] * ("/Alt" in node)
        yield from structure(node["/K"]) if "/K" in node else []


def test_the_pdf_has_every_page_with_its_equations_and_figures(built, browser):
    pdf = PdfReader(built / "html" / "hale.pdf")
    sheets = ["".join(normalize("NFKC", page.extract_text()).split()) for page in pdf.pages]
    text, book = "".join(sheets), Book()
    for name in book.pages:
        page = article(built, name)
        title = "".join(page.h1.get_text().removesuffix("#").split())
        listed = re.search(rf"{re.escape(title)}(\d+)", sheets[1] + sheets[2])
        # The next chapter's number may follow this one's page.
        starts = ["".join(sheets[int(listed[1][:size]) - 1 :][:1]) for size in (1, 2, 3)]
        assert any(sheet.startswith(title) for sheet in starts), name
        for caption in page.select("figcaption strong"):
            assert "".join(prose(caption).split()) in text
    assert not re.search(r"\\frac|\\sum|\\\(", text)
    assert "∑" in text
    # Chromium tags each picture that it has drawn with its alternative text.
    drawn = {str(part["/Alt"]) for part in structure(pdf.root_object["/StructTreeRoot"])}
    assert {
        image["alt"] for c in CHAPTERS for image in article(built, f"notebooks/{c}")("img")
    } <= drawn
    links = [note.get_object() for page in pdf.pages for note in page.get("/Annots", [])]
    assert not [link for link in links if str(link.get("/A", {}).get("/URI")).startswith("file:")]
