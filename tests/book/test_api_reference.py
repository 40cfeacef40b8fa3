"""Every public name is documented, tried, and visible to editors. pytest runs the pages too."""

import doctest
import inspect
import pkgutil
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import jedi
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import hale
from hale.publishing.building.book import Book

PACKAGE = Path(hale.__file__).parent
SUBJECTS = [name for name in dir(hale) if name not in hale.__all__]
PAGES = {"hale": "core"} | {f"hale.{subject}": subject for subject in SUBJECTS}
PUBLIC = {module: getattr(import_module(module), "__all__", []) for module in PAGES}
PAGES = {module: page for module, page in PAGES.items() if PUBLIC[module]}
NAMES = [(module, name) for module in PAGES for name in PUBLIC[module]]


def python(*arguments, cwd=None):
    return subprocess.run([sys.executable, *arguments], cwd=cwd, capture_output=True, text=True)


def soup(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.mark.parametrize(("module", "name"), NAMES)
def test_every_name_has_an_example_that_runs_with_the_imports_that_the_reference_gives(
    module, name
):
    names = {"hale": hale, "np": np, "pd": pd}
    names |= {n: getattr(sys.modules[m], n) for m in ("hale", module) for n in PUBLIC[m]}
    thing = names[name]
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), names, name, None, 0)
    assert test.examples
    if not inspect.isclass(thing):  # a class of settings has no result to show
        assert any(f"{name}(" in example.source for example in test.examples)
        assert any(example.want for example in test.examples)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test).failed == 0


@pytest.mark.parametrize("module", PAGES)
def test_a_subjects_page_is_listed_and_introduces_every_name(module):
    book, page = Book(), f"book/api/{PAGES[module]}"
    assert page in book.pages
    assert f"<api/{PAGES[module]}>" in book.sources["book/api"].read_text("utf-8")
    text = book.sources[page].read_text("utf-8")
    assert [name for name in PUBLIC[module] if not re.search(rf"`{name}\b", text)] == []
    code = "".join(example.source for example in doctest.DocTestParser().get_examples(text))
    assert code
    for given in re.findall(r"\b(hale|np|pd)\.", code):  # the doctests have these anyway
        assert re.search(rf"^import (\w+ as )?{given}$", code, re.MULTILINE), given


@pytest.mark.parametrize("module", PAGES)
def test_the_built_page_has_every_name_with_its_example_and_its_source(built, module):
    folder = built / "html" / "book" / "api"
    page = soup(folder / f"{PAGES[module]}.html")
    entries = {entry.dt["id"]: entry for entry in page.select("article section > dl.py")}
    assert sorted(entries) == [f"{module}.{name}" for name in sorted(PUBLIC[module])]
    for name, entry in entries.items():
        assert entry.select(".doctest"), name
        assert not entry.select("cite, .problematic"), name
        assert not any(p.text.startswith("_") for p in entry.select(".sig-param")), name
        file, _, anchor = entry.dt.select_one("a:has(.viewcode-link)")["href"].partition("#")
        source = soup(folder / file).find(id=anchor).text
        assert re.search(rf"^(def|class) {name.rpartition('.')[2]}\b", source, re.MULTILINE)


@pytest.mark.parametrize("name", hale.datasets.__all__)
def test_every_loader_states_its_source_and_terms(name):
    for heading in ("Source", "Terms"):
        assert re.search(rf"\*\*{heading}:\*\*\s+\S", inspect.getdoc(getattr(hale.datasets, name)))


@pytest.mark.parametrize("module", PAGES)
def test_no_name_is_also_a_module(module):
    """Importing that module would put it in the function's place."""
    files = {found.name for found in pkgutil.iter_modules(sys.modules[module].__path__)}
    assert files and not files & set(PUBLIC[module])


def test_importing_hale_or_a_subject_loads_neither_pandas_nor_matplotlib():
    loaded = python("-c", f"import sys, {', '.join(PAGES)}; print(*sys.modules)").stdout.split()
    assert set(PAGES) <= set(loaded)
    assert not {"numpy", "pandas", "matplotlib"} & set(loaded)


@pytest.mark.parametrize("module", PAGES)
def test_editors_complete_the_names(module, monkeypatch, tmp_path):
    expected = {*PUBLIC[module], *SUBJECTS * (module == "hale")}
    assert set(dir(sys.modules[module])) == expected
    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path))
    project = jedi.Project(PACKAGE.parent, sys_path=[str(PACKAGE.parent)])
    environment = jedi.InterpreterEnvironment()
    script = jedi.Script(f"import hale\n{module}.", project=project, environment=environment)
    kinds = {found.name: found.type for found in script.complete()}
    assert expected <= set(kinds)
    assert {kinds[name] for name in PUBLIC[module]} <= {"function", "class"}


def test_a_type_checker_sees_each_signature_and_a_misspelt_name(tmp_path):
    assert (PACKAGE / "py.typed").is_file()
    (tmp_path / "hale").symlink_to(PACKAGE)
    lines = ["import hale", *(f"reveal_type({m}.{n})" for m, n in NAMES), "hale.plot.yeers"]
    (tmp_path / "mine.py").write_text("\n".join(lines))
    quick = ["--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent"]
    said = python("-m", "mypy", "--strict", *quick, "mine.py", cwd=tmp_path).stdout
    assert len(re.findall(r'Revealed type is "(?:def|Overload)\b', said)) == len(NAMES), said
    [error] = re.findall("error: (.*)", said)
    assert "yeers" in error
