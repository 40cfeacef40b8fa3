"""A real kernel and a real Sphinx, on a tiny book and an unfriendly machine."""

import json
import sys

import pytest
from bs4 import BeautifulSoup
from tiny import Study

from hale import InputError
from hale.errors import BuildError
from hale.publishing.building.build import build_book

NAMES = ['my "data" <b> {x}', "it's 1--9...csv"]
CELLS = """
# %%
import matplotlib

print("A slow scan of the fonts: \\u010d", file=sys.stderr)
assert matplotlib.rcParams["lines.linewidth"] != 99 and __debug__
said = f"It's from {Path(inputs).name} and {Path(survey).name}."
data = {"application/papermill.record/text/plain": repr(said)}
glued = {"name": "said", "mime_prefix": "application/papermill.record/"}
display(data, raw=True, metadata={"scrapbook": glued})

# %% [markdown]
# {glue:text}`said`
"""


def spoil_the_settings(study, patch):
    """Each of these would move the chapter's results, or fail the build."""
    leave = f"import os; os.chdir({str(study.gate)!r})"
    files = {
        "ipython/profile_default/startup/00.py": leave,
        "ipython/profile_default/ipython_config.py": leave,
        "ipython/profile_default/ipython_kernel_config.py": leave,
        "startup.py": leave,
        "jupyter/kernels/python3/kernel.json": json.dumps(
            {"argv": ["false"], "language": "python"}
        ),
        "matplotlibrc": "lines.linewidth: 99",
        "docutils.conf": "[restructuredtext parser]\ntab_width: nonsense",
    }
    for name, text in files.items():
        study.write(name, text)
    places = {
        "IPYTHONDIR": "ipython",
        "PYTHONSTARTUP": "startup.py",
        "JUPYTER_PATH": "jupyter",
        "MATPLOTLIBRC": "matplotlibrc",
        "DOCUTILSCONFIG": "docutils.conf",
    }
    for variable, name in places.items():
        patch.setenv(variable, str(study.root / name))
    patch.setenv("PYTHONOPTIMIZE", "1")
    patch.setenv("PYTHONWARNINGS", "error")
    patch.setenv("PYTHONIOENCODING", "cp1252")  # as a pipe has on Windows


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("build"))
    study.write(
        "book/_toc.yml", "format: jb-book\nroot: book/index\nchapters: [file: notebooks/one]"
    )
    chapter = study.root / "book/notebooks/one.py"
    chapter.write_text(chapter.read_text() + CELLS)
    folder, file = study.write(f"{NAMES[0]}/c.csv", "3").parent, study.write(NAMES[1], "4")
    study.changes = {"inputs": str(folder), "survey": str(file)}
    with pytest.MonkeyPatch.context() as patch:
        spoil_the_settings(study, patch)
        study.said = study.build(one=study.changes)
    return study


def page(study, name):
    return BeautifulSoup((study.out / f"html/{name}.html").read_text("utf-8"), "html.parser")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no such file names")
class TestOneBuild:
    def test_the_users_own_settings_do_not_reach_a_chapter(self, study):
        assert study.table() == ["y,bundled,seen", f"8,007,c.csv:3 {NAMES[1]}:4"]
        assert not list(study.gate.iterdir())

    def test_a_line_on_standard_error_is_shown_and_stays_off_the_page(self, study):
        note = "Note: one wrote to standard error:\n    A slow scan of the fonts: č"
        assert f"{note}\n" in study.said
        assert not page(study, "notebooks/one").select(".stderr")
        assert study.build(one=study.changes) == f"[1/1] one: unchanged\n{note}"

    def test_names_stay_as_the_user_spelt_them(self, study):
        chapter = page(study, "notebooks/one")
        assert chapter.select_one(".pasted-text").text == f"It’s from {NAMES[0]} and {NAMES[1]}."
        assert all(name in chapter.select_one(".hale-notice").text for name in NAMES)

    def test_only_listed_pages_are_made_and_they_tell_of_the_changes(self, study):
        assert "changed parameters in: Chapter one" in page(study, "book/index").text
        assert not (study.out / "html/book/unlisted.html").exists()

    def test_a_book_without_an_address_has_no_buttons_for_one(self, study):
        assert not page(study, "notebooks/one").select('[href*="github.com"], [href*=binder]')

    def test_a_pages_warning_is_shown_and_the_last_book_stays(self, study, monkeypatch):
        monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
        study.write("book/book/index.md", "# Second\n\n{doc}`čé`")
        try:
            with pytest.raises(BuildError, match=r"\nbook.index\.md:3: WARNING.*čé"):
                study.build(one=study.changes)
        finally:
            study.write("book/book/index.md", "# Front")
        assert page(study, "book/index").article.h1.text.startswith("Front")


def test_the_sources_are_not_an_output_folder(tmp_path):
    book = Study(tmp_path).book
    with pytest.raises(InputError, match="sources"):
        build_book(book, {}, book.root, print)
