"""The API reference covers the public interface. pytest runs its examples as doctests."""

import doctest
import inspect

import pandas as pd
import pytest
from bs4 import BeautifulSoup

import hale

PUBLIC = {name: getattr(hale, name) for name in hale.__all__}


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_every_public_function_has_an_example_that_runs_with_the_pages_imports(name):
    names = {"pd": pd, **PUBLIC}
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), names, name, None, 0)
    assert any(f"{name}(" in example.source for example in test.examples)
    assert any(example.want for example in test.examples)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test).failed == 0


def test_the_page_has_every_public_name_with_its_example_and_no_other(built):
    page = BeautifulSoup((built / "html" / "book" / "api.html").read_text("utf-8"), "html.parser")
    entries = {entry.dt["id"]: entry for entry in page.select("article section > dl.py")}
    assert sorted(entries) == [f"hale.{name}" for name in sorted(PUBLIC)]
    for name, entry in entries.items():
        assert "function" not in entry["class"] or entry.select(".doctest"), name
        assert not entry.select("cite, .problematic"), name
