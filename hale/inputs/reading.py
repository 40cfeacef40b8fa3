"""The way from a file to a table by age. Each stage hands one plain thing to the next.

1. **Open** it, as a `Document` of sheets of text. An agency's adapter makes its own layout plain.
2. **Find** the table in each sheet, as a `Plan` of what its columns hold.
3. **Tidy** those into a `Layout`: one frame of text, with a row for each observation.
4. **Check** that frame, and turn it into numbers. `mortality/` and `health/` do this.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import pandas as pd

from hale.inputs.agencies import adapted
from hale.inputs.files import cells
from hale.inputs.files.opening import open_document
from hale.inputs.files.sheets import SHEET_STEP, Document, Source
from hale.inputs.tables.choices import Where, chosen, with_choice
from hale.inputs.tables.codes import Codes, Columns, own_headings, recoded
from hale.inputs.tables.column_meanings import MORTALITY
from hale.inputs.tables.find import find_tables
from hale.inputs.tables.layouts import CELLS, Layout, Wanted
from hale.inputs.tables.outcomes import with_notes
from hale.inputs.tables.tidy import tidy


@dataclass(frozen=True)
class Request:
    """A file, and what its owner says about it."""

    source: Source
    columns: Columns | None = None
    codes: Codes | None = None
    sheets: Sequence[str] | None = None
    where: Where = field(default_factory=dict)
    optional: Collection[str] = ()  # those columns of `where` that this file may lack


def opened(request: Request, role: str) -> Document:
    """An agency's file is left as it is if the user names a heading that its adapter drops."""
    document = open_document(request.source, role, request.sheets)
    plain = adapted(document)
    named = set(map(cells.plain, own_headings(request.columns, MORTALITY).values())) - {"", CELLS}
    return document if named and named & _words(document) - _words(plain) else plain


def read_layout(document: Document, wanted: Wanted, request: Request) -> Layout:
    layout = recoded(tidy(document, find_tables(document, wanted)), request.codes)
    return with_choice(layout, request.where, request.optional)


def as_read(layout: Layout) -> pd.DataFrame:
    """The tidy frame for a user to look at, with the line that each row came from."""
    text = chosen(layout).table.text
    frame = text.set_axis(pd.Index(text.index % SHEET_STEP, name=layout.table.document.unit))
    frame = frame.reset_index(allow_duplicates=True)
    return with_notes(frame, layout.notes)


def _words(document: Document) -> set[str]:
    return {
        cells.plain(cell) for sheet in document.sheets for _, row in sheet.top[:12] for cell in row
    }
