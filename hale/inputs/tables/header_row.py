"""Find the row of a sheet that names its columns, and take the rows of data below it."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import dropwhile, islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.errors import InputError
from hale.inputs.files import cells, limits
from hale.inputs.files.grid import trimmed
from hale.inputs.files.sheets import HEADER_WITHIN, SPACES, Document, Row, Sheet

_BATCH = 2_000  # rows at a time, so that only each column's distinct cells stay in memory

_RULE = re.compile(r"[-_=*]{3,}")
_MISSING = re.compile(r"missing|refus|know|not (?:applicable|stated|asked)|no answer", re.I)
_SOURCE = re.compile(r"(?:sources?|notes?|footnotes?|kilde)\b\s*\d*:", re.I)


@dataclass(frozen=True)
class Header:
    """The row of a sheet that names its columns."""

    document: Document
    sheet: Sheet
    position: int  # in the sheet's top rows

    @property
    def row(self) -> list[str]:
        """The headings as typed."""
        return self.sheet.top[self.position][1]

    @property
    def place(self) -> str:
        """For messages."""
        return self.document.place(self.sheet, self.sheet.top[self.position][0])

    def body(
        self,
        where: Sequence[int],
        depth: int = 1,
        *,
        numeric: Collection[int] = (),
        compact: bool = False,
    ) -> pd.DataFrame:
        """The trimmed cells at `where`, by line, below a header of `depth` rows. No footnotes.

        A file's own labels replace its codes, except in the columns that are `numeric`. With
        `compact`, some columns of a long file may be categorical.
        """
        text = self._cells(where, depth)
        for at in where if self.sheet.labels else []:
            labels = self.sheet.labels.get(self.row[at], {})
            text[at] = _labelled(text[at], labels, is_numeric=at in numeric)
        return text if compact else text.astype(object)

    def _cells(self, where: Sequence[int], depth: int) -> pd.DataFrame:
        width = max(len(row) for _, row in self.sheet.top[self.position :][:depth])
        if width > limits.COLUMNS:
            raise InputError(f"{self.place} is over the limit of {limits.COLUMNS:,} columns.")
        last = self.sheet.top[self.position + depth - 1][0]
        grid = self.sheet.grid and self.sheet.grid(last, width, where)
        if grid and not (_is_remark(grid[1][0].strip(), grid[1]) or _is_footnote(grid[1])):
            return grid[0]
        rows = self._data(dropwhile(lambda row: row[0] <= last, self.sheet.rows()), width)
        lines: list[NDArray[np.int64]] = []
        columns: dict[int, list[str]] = {position: [] for position in where}
        seen = {position: _Trimmed() for position in where}
        while batch := list(islice(rows, _BATCH)):
            lines.append(np.array([line for line, _ in batch]))
            for position, column in columns.items():
                known = seen[position]
                column.extend([known[row[position]] for _, row in batch])
                if len(known) > 50 * _BATCH:  # hardly any repeats, so nothing to save
                    known.clear()
        if not lines:
            raise InputError(f"{self.document.place(self.sheet)} has no rows below its header.")
        arrays = {position: np.array(columns.pop(position), dtype=object) for position in seen}
        return pd.DataFrame(arrays, np.concatenate(lines), dtype=object, copy=False)

    def _data(self, rows: Iterator[Row], width: int) -> Iterator[Row]:
        """`rows` at full width. Remarks are held back until a row of data shows they are not."""
        held: list[Row] = []
        for line, row in rows:
            first = row[0].strip()
            is_prose = held or " " in first or first[-1:] == ":" or _RULE.fullmatch(first)
            if is_prose and (_is_remark(first, row) or (held and _is_footnote(row))):
                held.append((line, row))
                continue
            if held:
                yield from [self._fitted(*remark, width) for remark in held]
                held.clear()
            yield (line, row) if len(row) == width else self._fitted(line, row, width)

    def _fitted(self, line: int, row: list[str], width: int) -> Row:
        delimiter, place = self.sheet.delimiter, partial(self.document.place, self.sheet, line)
        if delimiter == SPACES:
            raise InputError(f"{place()} has {len(row)} cells, not {width}. Save it as CSV.")
        if delimiter and "".join(row[width:]).strip():
            raise InputError(
                f"{place()} has more cells than the header. "
                f"Put quotes around a value that holds {delimiter!r}."
            )
        return line, row[:width] + [""] * (width - len(row))


class _Trimmed(dict[str, str]):
    """Each cell without stray spaces, as one string however often it occurs."""

    def __missing__(self, cell: str) -> str:
        self[cell] = bare = trimmed(cell)
        return bare


def find_headers(document: Document, score: Callable[[list[str]], int]) -> list[Header]:
    """The row with the highest `score` above 0: one for a text file, or one for each worksheet."""
    best = []
    for sheet in document.sheets:
        rows = [row for _, row in sheet.top]
        ranks = [
            (points, any(_is_figure(cell) for cell in below), -position)
            for position, (row, below) in enumerate(zip(rows, [*rows[1:], []], strict=False))
            if position < HEADER_WITHIN
            and (sheet.delimiter != SPACES or _lines_up(row, below))
            and (points := score(row))
        ]
        if ranks:
            rank = max(ranks)
            best.append((rank[:2], Header(document, sheet, -rank[2])))
    if best and document.unit == "line":
        return [max(best, key=lambda ranked: ranked[0])[1]]
    if not best and document.unit == "line":
        next(document.sheets[0].rows(), None)  # says so, if the file cannot be split at all
    return [header for _, header in best]


def _is_figure(cell: str) -> bool:
    return any(cells.number(cell, mark) is not None for mark in ".,")


def _lines_up(row: list[str], below: list[str]) -> bool:
    """Whether splitting at spaces gives a header with figures below, and not words of a title."""
    is_plain = not re.search(r"[,;|]", "".join(row))
    return is_plain and len(row) == len(below) > 1 and any(map(_is_figure, below))


def _is_remark(first: str, row: list[str]) -> bool:
    """A source, a note, or several words on their own. A row cut short is none, and is refused."""
    if _SOURCE.match(first):
        return True
    rest = [cell.strip() for cell in row[1:] if cell.strip()]
    if rest:  # a sentence that its commas split
        return len(first.split()) > 3 and not any(_is_datum(cell) for cell in [*rest, first])
    return cells.band(first) is None


def _is_footnote(row: list[str]) -> bool:
    """A number, and a sentence beside it."""
    words = [cell for cell in row[1:] if cell.strip()]
    return row[0].strip().isdecimal() and len(words) == 1 and len(words[0].split()) > 2


def _labelled(codes: pd.Series, labels: Mapping[str, str], *, is_numeric: bool) -> pd.Series:
    """Labels in place of `codes`. A number keeps its code, unless that means no answer.

    A number is also what has only some of its values labelled, as an age whose 90 is "90 and up".
    """
    found = {code: labels[code] for code in codes.unique() if code in labels}
    lacking = {code: "" for code, label in found.items() if _MISSING.search(label)}
    if sum(map(_is_figure, codes.unique())) > 2 * len(found) + 10:
        found = {code: label for code, label in found.items() if cells.band(label)} | lacking
    return codes.astype(object).replace(lacking if is_numeric else found).astype(object)


@lru_cache(maxsize=4096)
def _is_datum(cell: str) -> bool:
    return cells.band(cell) is not None or (_is_figure(cell) and cells.period(cell) is None)
