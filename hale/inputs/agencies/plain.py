"""What the adapters share."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from hale.inputs.files.frames import frame_sheet
from hale.inputs.files.sheets import Row, Sheet


def rows_below(sheet: Sheet, line: int, width: int) -> Iterator[Row]:
    """The rows after `line`, trimmed, with `width` cells each."""
    for own, row in sheet.rows():
        if own > line:
            yield own, [cell.strip() for cell in row[:width]] + [""] * (width - len(row))


def plain(old: Sheet, headings: list[str], rows: Iterable[Row], *notes: str) -> Sheet:
    """A sheet of these `rows`, each of which keeps the line that it came from."""
    kept = list(rows)
    frame = pd.DataFrame([row for _, row in kept], columns=headings, dtype=object)
    return replace(frame_sheet(frame, [line for line, _ in kept], old.name), notes=notes)
