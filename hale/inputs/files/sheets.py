"""A file or a data frame as sheets of text cells, row by row. Nothing here knows what they mean."""

import csv
import io
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

import pandas as pd

from hale.errors import InputError
from hale.inputs.files import cells, limits
from hale.inputs.files.grid import read_grid
from hale.inputs.files.text import LEGACY, encoding_of, read_bytes

Source = str | os.PathLike[str] | pd.DataFrame
Row = tuple[int, list[str]]  # with the number of its line

HEADER_WITHIN = 50  # rows from the top
SHEET_STEP = 10**8  # a row's label is its line, plus this much for each sheet before its own
SPACES = " "  # the delimiter of a table that is lined up with spaces
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "is an .xls workbook, or has a password. Save it as .xlsx without one",
    b"\x1f\x8b": "is compressed. Unpack it first",
    b"%PDF": "is a PDF. Save its table as CSV or .xlsx",
}


@dataclass(frozen=True)
class Sheet:
    """A worksheet, a data frame, or a text file as one delimiter would split it."""

    rows: Callable[[], Iterator[Row]]  # those that hold anything, from the top at each call
    name: str = ""
    delimiter: str = ""
    grid: Callable[..., tuple[pd.DataFrame, list[str]] | None] | None = None  # see `read_grid`

    @cached_property
    def top(self) -> list[Row]:
        """The rows among which the header is sought, trimmed."""
        found = []
        with suppress(*[InputError] if self.delimiter else []):  # it may be the wrong delimiter
            for line, row in islice(self.rows(), HEADER_WITHIN + 10):
                found.append((line, [cell.strip() for cell in row[: limits.COLUMNS + 1]]))
        return found


@dataclass(frozen=True)
class Document:
    """An opened input. A text file has a sheet for each delimiter, of which one is right."""

    path: str  # as messages name it
    sheets: list[Sheet]
    unit: str = "line"
    guessed_encoding: bool = False

    @property
    def name(self) -> str:
        """As notes name it."""
        return Path(self.path).name

    def place(self, sheet: Sheet, *lines: int) -> str:
        """The file, the `sheet` and the `lines`, for a message."""
        numbers = " and ".join(str(line % SHEET_STEP) for line in lines)
        parts = [
            self.path,
            sheet.name and f"sheet {sheet.name}",
            numbers not in ("", "0") and f"{self.unit}{'s' * (len(lines) > 1)} {numbers}",
        ]
        return ", ".join(part for part in parts if part)


def open_document(
    source: Source, role: str = "the table", sheets: Sequence[str] | None = None
) -> Document:
    """Open a text file, a data frame, or the visible `sheets` of a workbook: by default, all.

    Messages call a data frame by its `role`.
    """
    document = _open(source, role)
    if not sheets:
        return document
    names = {sheet.name.strip().casefold(): sheet for sheet in document.sheets if sheet.name}
    if not names:
        raise InputError(f"{document.path} is no workbook, so it has no sheets to choose from.")
    chosen = {}
    for name in map(str, [sheets] if isinstance(sheets, str | int) else sheets):
        if (key := name.strip().casefold()) not in names:
            choices = ", ".join(sheet.name for sheet in document.sheets)
            raise InputError(f"{document.path} has no sheet {name}. Choose from: {choices}.")
        chosen[key] = names[key]
    return replace(document, sheets=list(chosen.values()))


def _open(source: Source, role: str) -> Document:
    if isinstance(source, pd.DataFrame):
        _limit_rows(role, len(source))
        return Document(role, [Sheet(partial(_frame_rows, source))], "row")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"{role} must be a file's path or a pandas DataFrame.")
    path = Path(source)
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        from hale.inputs.files.workbook import worksheets  # openpyxl is slow to import

        sheets = [Sheet(rows, name) for name, rows in worksheets(str(path), data).items()]
        return Document(str(path), sheets, "row")
    for start, problem in _NOT_READ.items():
        if data.startswith(start):
            raise InputError(f"{path} {problem}.")
    encoding = encoding_of(data)
    if encoding is None:
        raise InputError(f"{path} is not UTF-8 text or a workbook. Save it as CSV or .xlsx.")
    _limit_rows(str(path), max(data.count(b"\n"), data.count(b"\r")) - 1)
    gridded = ",;\t|" if encoding in ("utf-8-sig", LEGACY) else ""
    sheets = [
        Sheet(
            partial(_text_rows, path, data, encoding, delimiter),
            delimiter=delimiter,
            grid=partial(read_grid, data, encoding, delimiter) if delimiter in gridded else None,
        )
        for delimiter in f",;\t|{SPACES}"
    ]
    return Document(str(path), sheets, guessed_encoding=encoding == LEGACY)


def _limit_rows(name: str, count: int) -> None:
    if count > limits.ROWS:
        raise InputError(
            f"{name} has {count:,} rows, and the limit is {limits.ROWS:,}. Split it by group."
        )


def _lines(path: Path, data: bytes, encoding: str) -> Iterator[str]:
    longest = 100 * limits.COLUMNS
    text = io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace")
    for line in iter(partial(text.readline, longest), ""):
        if len(line) == longest:
            raise InputError(f"{path} has a line of over {longest:,} characters. Save it as CSV.")
        yield line


def _text_rows(path: Path, data: bytes, encoding: str, delimiter: str) -> Iterator[Row]:
    lines = _lines(path, data, encoding)
    if delimiter == SPACES:
        yield from ((n, row) for n, line in enumerate(lines, 1) if (row := line.split()))
        return
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    unclosed = "a quotation mark is opened and not closed. Remove it, or double it."
    try:
        for row in reader:
            first, line = line + 1, reader.line_num
            if line > first and _swallowed_rows(row, delimiter):
                raise InputError(f"{path}, line {first}: {unclosed}")
            if "".join(row).strip(" \t\n\u00a0\x1a"):  # \x1a is DOS's end of file
                yield line, row
    except csv.Error:
        raise InputError(f"{path}, line {line + 1}: a cell is too long, or {unclosed}") from None


def _swallowed_rows(row: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines holds as many delimiters as whole rows would."""
    per_row = max(len(row) - 1, 1)
    return any(0 < cell.strip().count("\n") * per_row <= cell.count(delimiter) for cell in row)


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    """The headings as row 0, then the rows. A named index counts as columns."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    yield 0, [" ".join(map(str, c)) if isinstance(c, tuple) else str(c) for c in frame.columns]
    for line, values in enumerate(frame.itertuples(index=False, name=None), 1):
        row = [_frame_cell(value) for value in values]
        if any(row):
            yield line, row


def _frame_cell(value: object) -> str:
    if isinstance(value, float):
        return cells.spell(float(value)) if value == value else ""
    if isinstance(value, pd.Interval) and value.closed == "right":
        return f"{value.left + 1:g}-{value.right:g}".replace("-inf", "+")
    return "" if value is None or value is pd.NA else str(value)
