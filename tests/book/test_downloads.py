"""What a reader takes away: tables, figures, notebooks, the record and the PDF."""

import hashlib
import json
import re
from unicodedata import normalize
from zipfile import ZipFile

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient
from pages import article, prose
from pypdf import PdfReader

from hale.publishing.building.book import Book
from hale.publishing.building.plain_markdown import Context, plain
from hale.publishing.building.worker import OwnKernel

CHAPTERS = list(Book().chapters)


def read(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    return notebook


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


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
    text = "\n".join(cell.source for cell in cells(notebook, "markdown"))
    assert not re.search(r"\{[a-z:]+\}`|:::|```\{|\$\$ *\(|^\(.*\)=$", text, re.M)
    assert not re.search(r"\.\./(book|_downloads)|papermill\.record", json.dumps(notebook))
    page = article(built, f"notebooks/{chapter}")
    numbers = {n for s in page.select("p .pasted-text") for n in re.findall(r"\d+\.\d+", s.text)}
    assert numbers
    assert numbers <= set(re.findall(r"\d+\.\d+", text))


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_students_notebook_lacks_only_outputs_and_solutions(built, chapter):
    full, student = (read(built / "notebooks" / p / f"{chapter}.ipynb") for p in ("", "students"))
    kept = [cell.source for cell in full.cells if "solution" not in cell.metadata.tags]
    assert [cell.source for cell in student.cells if cell.source != "# Your answer"] == kept
    assert len(student.cells) >= len(kept) + 2
    assert not any(cell.outputs for cell in cells(student, "code"))
    with ZipFile(built / "html/_downloads/student-notebooks.zip") as archive:
        assert nbformat.reads(archive.read(f"{chapter}.ipynb").decode(), 4) == student


@pytest.mark.parametrize("sex", ["female", "male"])
def test_a_downloaded_notebook_runs_in_any_folder_and_warns_of_old_text(built, tmp_path, sex):
    notebook = read(built / "notebooks" / "sullivan.ipynb")
    parameters = cells(notebook, "code")[0]
    parameters.source = parameters.source.replace('sex = "female"', f'sex = "{sex}"')
    resources = {"metadata": {"path": str(tmp_path)}}
    NotebookClient(notebook, resources=resources, kernel_manager_class=OwnKernel).execute()
    changed, table = sex == "male", "results/sullivan-nhanes.csv"
    assert ((tmp_path / table).read_text() != (built / table).read_text()) is changed
    assert ("The numbers in the text do not" in json.dumps(notebook)) is changed
    assert {path.name for path in tmp_path.iterdir()} == {"results", "figures"}
    assert not re.search(r"\.\./book|papermill\.record", json.dumps(notebook))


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
        assert sheets[int(listed[1][:3]) - 1].startswith(title), name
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
