"""What every chapter owes its reader: short cells, and tables that can be read."""

import jupytext
import pytest
from pages import article

from hale.publishing.building.book import Book
from hale.publishing.extensions.folds import fold
from hale.publishing.page import markup

CHAPTERS = Book().chapters


def cells(chapter):
    return jupytext.read(CHAPTERS[chapter].path, fmt="py:percent").cells


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_no_heading_is_lost_in_a_code_cell(chapter):
    assert not [c.source for c in cells(chapter) if c.cell_type == "code" and "\n# ##" in c.source]


def test_folding_leaves_the_caption_and_figures_in_view():
    rows = [markup.Row("", name, [markup.Cell("1")]) for name in "ab"]
    table = fold(markup.table("t", "", [("", "x")], rows, "<figcaption>Caption</figcaption>"))
    assert table.index("Caption") < table.index("<details") < table.index("<table")
    assert "Show the table (2 rows)" in table
    picture = markup.figure("f", b"", "alt", "")
    assert fold(picture) == picture


def test_only_a_tagged_cells_tables_are_folded(built):
    page = article(built, "notebooks/qale_countries")
    folded = page.select("details.hale-fold table")
    assert folded == page.select(".tag_fold-tables table")
    assert 0 < len(folded) < len(page.select("table"))
    assert not page.select("details.hale-fold figcaption")
