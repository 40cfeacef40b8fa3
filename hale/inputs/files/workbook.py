"""The worksheets of an .xlsx workbook as rows of text. Formulas are never evaluated."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from itertools import islice, repeat
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from hale.errors import InputError
from hale.inputs.files import cells, limits

_LAST_ROW = 1_048_576
_PIECE = 1 << 20
_SMALL = 20_000_000  # unpacked bytes that are harmless at any ratio
_FORMULA = re.compile(rb"<(?:\w{1,9}:)?f[ >/]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')

Rows = Iterator[tuple[int, list[str]]]


def worksheets(path: str, data: bytes) -> dict[str, Callable[[], Rows]]:
    """For each visible worksheet, a function that gives its numbered rows."""
    with _reading(path):
        archive = zipfile.ZipFile(io.BytesIO(data))
        _limit_size(path, archive, len(data))
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(f"{path} is an archive or an .ods file. Give a CSV or .xlsx file.")
        load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
        book: Any = load(io.BytesIO(data), data_only=True)
        formulas = cache(lambda: load(io.BytesIO(data)))
        return {
            sheet.title: partial(_rows, path, sheet, cache(partial(_scan, sheet)), formulas)
            for sheet in book.worksheets
            if sheet.sheet_state == "visible"
        }


@contextmanager
def _reading(path: str) -> Iterator[None]:
    """Turn whatever a damaged workbook raises into one message, and silence remarks on styles."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception:
        raise InputError(
            f"{path} is damaged, or is no .xlsx workbook. Open it and save it again, or as CSV."
        ) from None


def _limit_size(path: str, archive: zipfile.ZipFile, packed: int) -> None:
    """The declared sizes can be trusted, because zipfile reads no more than is declared."""
    unpacked = sum(member.file_size for member in archive.infolist())
    limit = min(limits.UNPACKED_BYTES, max(_SMALL, limits.UNPACKING_RATIO * packed))
    if unpacked > limit:
        raise InputError(
            f"{path} unpacks to {unpacked // 10**6:,} MB, and the limit for a workbook of its size "
            f"is {limit // 10**6:,} MB. Save the sheet as CSV."
        )


def _scan(sheet: Any) -> tuple[bool, dict[int, dict[int, int]]]:
    """Whether `sheet` has formulas; and by row and column, the last row of each merged range.

    Streaming openpyxl gives neither, so they are picked from the sheet's XML.
    """
    has_formulas, tail = False, b""
    merged: dict[int, dict[int, int]] = {}
    with sheet._get_source() as source:
        while piece := source.read(_PIECE):
            text, tail = tail + piece, piece[-64:]
            has_formulas = has_formulas or bool(_FORMULA.search(text))
            for reference in _MERGED.findall(text):
                column, first, _, last = (n or 0 for n in range_boundaries(reference.decode()))
                if last > first:
                    merged.setdefault(first, {})[column - 1] = last
    return has_formulas, merged


def _rows(path: str, sheet: Any, scan: Callable[[], Any], formulas: Callable[[], Any]) -> Rows:
    with _reading(path):
        has_formulas, merged = scan()
        twin = formulas()[sheet.title] if has_formulas else None
        # Programs that cannot calculate store 0 for each formula, and ask for it to be redone.
        stale = (None, 0) if has_formulas and _asks_to_recalculate(sheet.parent) else (None,)
    pairs = enumerate(zip(_values(path, sheet), _values(path, twin), strict=False), 1)
    carried: dict[int, tuple[int, str]] = {}  # by column: a merged cell's last row, and its text
    for line, (values, typed) in pairs:
        row = [_text(value) for value in values]
        for column, formula in enumerate(typed):
            if formula != values[column] and values[column] in stale:
                row[column] = (
                    cells.UNCALCULATED if values[column] == 0 or '""' not in str(formula) else ""
                )
        if not "".join(row).strip():
            continue
        for column, last in merged.get(line, {}).items():
            carried[column] = last, row[column] if column < len(row) else ""
        for column, (last, text) in carried.items():
            if line <= last and column < len(row):
                row[column] = text
        yield line, row


def _asks_to_recalculate(book: Any) -> bool:
    names = [name for name in book._archive.namelist() if name.endswith("workbook.xml")]
    return any(b'fullCalcOnLoad="1"' in book._archive.read(name) for name in names)


def _values(path: str, sheet: Any) -> Iterator[tuple[object, ...]]:
    """Every row of `sheet`, whatever size it claims to have; empty rows for None."""
    if sheet is None:
        yield from repeat(())
    sheet.reset_dimensions()
    rows, count, slots = sheet.iter_rows(values_only=True), 0, 0
    while True:
        with _reading(path):
            batch = list(islice(rows, 64))
        if not batch:
            return
        count, slots = count + len(batch), slots + sum(map(len, batch))
        if count > _LAST_ROW or slots > limits.CELLS:
            raise InputError(
                f"{path}, sheet {sheet.title} is over the limit of {_LAST_ROW:,} rows or "
                f"{limits.CELLS:,} cells. Clear what lies outside the table, or save it as CSV."
            )
        yield from batch


def _text(value: object) -> str:
    if isinstance(value, float):
        return cells.spell(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)
