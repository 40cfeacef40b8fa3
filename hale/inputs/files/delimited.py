"""A text file as rows, once for each delimiter that might split it."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from hale.errors import InputError
from hale.inputs.files import limits
from hale.inputs.files.grid import read_grid
from hale.inputs.files.sheets import SPACES, Document, Row, Sheet
from hale.inputs.files.text import LEGACY, encoding_of

_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"(?!\S)|(\S+)')


def text_document(path: str, data: bytes) -> Document:
    encoding = encoding_of(data)
    if encoding is None:
        raise InputError(
            f"{path} is not UTF-8 text, a workbook, or a file of Stata, SPSS, SAS or R. "
            "Save it as CSV."
        )
    limits.check_rows(
        path, max(data.count(end) if end in data else 0 for end in (b"\n", b"\r")) - 1
    )
    gridded = ",;\t|" if encoding in ("utf-8-sig", LEGACY) else ""
    sheets = [
        Sheet(
            partial(_text_rows, path, data, encoding, delimiter),
            delimiter=delimiter,
            grid=partial(read_grid, data, encoding, delimiter) if delimiter in gridded else None,
        )
        for delimiter in f",;\t|{SPACES}"
    ]
    return Document(path, sheets, guessed_encoding=encoding == LEGACY)


def _lines(path: str, data: bytes, encoding: str) -> Iterator[str]:
    longest = 100 * limits.COLUMNS
    text = io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace")
    for line in iter(partial(text.readline, longest), ""):
        if len(line) == longest:
            raise InputError(f"{path} has a line of over {longest:,} characters. Save it as CSV.")
        yield line


def _text_rows(path: str, data: bytes, encoding: str, delimiter: str) -> Iterator[Row]:
    """R's ``write.table`` numbers its rows, in a column that has no heading. It gets one."""
    rows = _split(path, _lines(path, data, encoding), delimiter)
    top = list(islice(rows, 3))
    first = [row[0] for _, row in top[1:]]
    is_quoted = next(_lines(path, data, encoding), "").startswith('"')
    if _are_numbers(first) and (is_quoted or (first == ["1", "2"] and delimiter != ",")):
        header = top[0][1]
        if all(header) and all(len(row) == len(header) + 1 > 2 and row[-1] for _, row in top[1:]):
            header.insert(0, "")
    yield from top
    yield from rows


def _are_numbers(first: list[str]) -> bool:
    return len(set(first)) == 2 and all(map(str.isdecimal, first))


def _split(path: str, lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    if delimiter == SPACES:
        yield from ((n, row) for n, line in enumerate(lines, 1) if (row := _words(line)))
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


def _words(line: str) -> list[str]:
    """The cells between spaces, where a cell in quotes may hold some."""
    if '"' not in line or line.count('"') > 2 * limits.COLUMNS:
        return line.split()
    return [quoted or bare for quoted, bare in _WORD.findall(line)]
