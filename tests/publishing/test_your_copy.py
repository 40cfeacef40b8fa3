"""`hale new`, and what a teacher does next."""

import json
import re
import shutil
from contextlib import chdir
from zipfile import ZipFile

import pandas as pd
import pytest
from bs4 import BeautifulSoup

from hale.cli.main import main
from hale.datasets.locations import SHIPPED
from hale.publishing.building.book import Book

TOC = "format: jb-book\nroot: book/index\nchapters:\n  - file: notebooks/halved\n"


def new_course(folder):
    """A copy with the manual's example as its only chapter."""
    assert main(["new", str(folder)]) == 0
    manual = (folder / "book/your_copy.md").read_text("utf-8")
    example = re.search(r"```python\n(.*?)```", manual, re.S)[1]
    (folder / "notebooks/halved.py").write_text(example, "utf-8-sig", newline="\r\n")
    (folder / "book/index.md").write_text(
        "# Mine\n\nSee {doc}`../notebooks/sullivan`. {term}`HALE`"
    )
    (folder / "_toc.yml").write_text(TOC)
    return folder


@pytest.fixture
def course(tmp_path, monkeypatch):
    monkeypatch.chdir(new_course(tmp_path / "my course"))
    return tmp_path / "my course"


@pytest.fixture(scope="module")
def taught(tmp_path_factory):
    """A built course, with its own death rates, an address, and a file given to its chapter."""
    course = new_course(tmp_path_factory.mktemp("copy") / "my course [2]")
    path = course / "data/inputs/un-death-rates.csv"
    rates = pd.read_csv(path, index_col=["country", "year", "sex"])
    (rates * 0 + 0.02).to_csv(path)
    set_address(course, "https://github.com/OWNER/NAME.git")
    (course / "environment.yml").touch()
    chapter = course / "notebooks/halved.py"
    extra = '# A file.\nnotes = ""  # file\n# What every'
    text = chapter.read_text("utf-8-sig").replace("# What every", extra)
    chapter.write_text(text, "utf-8-sig", newline="\r\n")
    (course / "empty.csv").touch()
    (course / "p.yml").write_text("halved: {notes: empty.csv}")
    with chdir(course):
        assert main(["build", "--params", "p.yml"]) == 0
    return course


def set_address(course, url):
    config = course / "_config.yml"
    config.write_text(config.read_text("utf-8").replace('url: ""', f"url: {url}"), "utf-8")


def page(course, name):
    return BeautifulSoup((course / f"_build/html/{name}.html").read_text("utf-8"), "html.parser")


def test_a_new_copy_is_the_whole_book(tmp_path, monkeypatch):
    assert main(["new", str(tmp_path)]) == 0
    monkeypatch.chdir(tmp_path / "notebooks")
    assert Book.find().root == tmp_path
    assert Book.find().pages == Book(SHIPPED).pages


@pytest.mark.parametrize("target", [".", "mine.txt"])
def test_a_folder_in_use_is_refused_and_left_alone(tmp_path, capsys, target):
    (tmp_path / "mine.txt").write_text("mine")
    assert main(["new", str(tmp_path / target)]) == 2
    assert "mine.txt" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_somebody_elses_jupyter_book_is_not_taken_for_a_copy(tmp_path, monkeypatch):
    (tmp_path / "_config.yml").write_text("title: Another")
    monkeypatch.chdir(tmp_path)
    assert Book.find().root == SHIPPED


def test_an_added_chapter_is_built_from_the_copys_own_data(taught):
    years = pd.read_csv(taught / "_build/results/halved-years.csv").iloc[1]
    assert (years["ex"], years["changed"]) == pytest.approx((50, 100), abs=0.05)
    assert "would live 100.0 years" in page(taught, "notebooks/halved").get_text()
    left_out = "See “2. Sullivan's method: how many of those years are healthy?”. HALE"
    assert left_out in page(taught, "book/index").get_text()


def test_a_hint_a_check_and_a_solution_with_its_text_are_each_folded(taught):
    folds = page(taught, "notebooks/halved").select("details.hale-exercise:not([open])")
    assert [fold.summary.text for fold in folds] == ["Hint", "Check your answer", "Solution"]
    assert "You should get 50.0 years." in folds[1].text
    assert "She gains 50.0 years." in folds[2].text
    assert "less to gain" in folds[2].text


def test_a_book_without_solutions_has_none_in_any_file(taught, tmp_path):
    def holders(out, words):
        files = [p for p in out.rglob("*") if p.is_file() and ".hale" not in p.parts]
        with ZipFile(out / "html/_downloads/student-notebooks.zip") as archive:
            contents = {"zip": archive.read("halved.ipynb")}
        contents |= {str(path): path.read_bytes() for path in files if "_static" not in path.parts}
        return [name for name, content in contents.items() if words.encode() in content]

    out = shutil.copytree(taught / "_build", tmp_path / "out")  # with the solutions, to be replaced
    with chdir(taught):
        assert main(["build", "--params", "p.yml", "--no-solutions", "--out", str(out)]) == 0
    for secret in "She gains", "less to gain", "should get", "blob/main", '"ahead"':
        assert holders(taught / "_build", secret) != []
        assert holders(out, secret) == []
    assert {"zip", str(out / "html/notebooks/halved.html")} < set(holders(out, "Take one column"))


def test_one_address_brings_the_source_and_launch_buttons(taught):
    links = {
        a["href"] for a in page(taught, "notebooks/halved").select(".article-header-buttons a")
    }
    assert links >= {
        "https://github.com/OWNER/NAME",
        "https://github.com/OWNER/NAME/blob/main/notebooks/halved.py?plain=1",
        "https://mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/_build/notebooks/halved.ipynb",
        "../_downloads/notebooks/halved.ipynb",
    }


def test_a_users_file_is_on_record_by_name_and_checksum(taught):
    whole = json.loads((taught / "_build/results/build-record.json").read_text())
    record = whole["chapters"]["halved"]
    assert record["parameters"] == {"notes": "empty.csv", "factor": 0.5}
    assert record["files"]["notes"]["empty.csv"].startswith("e3b0c442")  # SHA-256 of nothing


@pytest.mark.parametrize(
    ("toc", "command", "message"),
    [
        (TOC.replace("halved", "halved.py"), "build", "Did you mean notebooks/halved?"),
        (f"{TOC}\t- file: x", "build", "_toc.yml, line 5: this is not valid YAML"),
        (f"{TOC}  - file: notebooks/halved", "list", "twice"),
        ("", "build", "_toc.yml must hold"),
        (TOC, "run sullivan", "Add `- file: notebooks/sullivan` to"),
    ],
)
def test_a_slip_in_the_contents_is_named(course, capsys, toc, command, message):
    (course / "_toc.yml").write_text(toc)
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err


def test_a_wrong_address_is_refused_before_anything_runs(course, capsys):
    set_address(course, "OWNER/NAME")
    assert main(["build"]) == 2
    assert "https://github.com/OWNER/NAME" in capsys.readouterr().err
    assert not (course / "_build").exists()
