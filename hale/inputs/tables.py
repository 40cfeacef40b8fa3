"""The one reader of delimited text: find the table in a file, and check every cell."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import dropwhile, islice, pairwise
from pathlib import Path

import pandas as pd

from hale.errors import InputError, suggest
from hale.inputs import cells
from hale.inputs.text import read_text

HEADER_WITHIN = 50  # rows from the top


@dataclass(frozen=True)
class Number:
    """The values that a column may hold."""

    low: float = 0
    high: float = float("inf")
    above_low: bool = False
    blank: bool = False  # an empty cell is allowed, and read as NaN

    def problem(self, value: float) -> str | None:
        """What is wrong with `value`, if anything."""
        if value > self.high:
            hint = " Divide percentages by 100." if self.high == 1 and value <= 100 else ""
            return f"It must be at most {self.high:g}.{hint}"
        if value < self.low or (self.above_low and value == self.low):
            return f"It must be {'above' if self.above_low else 'at least'} {self.low:g}."
        return None


COUNT, POSITIVE, SHARE = Number(), Number(above_low=True), Number(high=1)


@dataclass(frozen=True)
class Table:
    """The wanted columns of a file as text, indexed by line number."""

    path: Path
    text: pd.DataFrame
    delimiter: str
    others: list[str]  # the headings of the columns that were not wanted

    def convert(self, column: str, meaning: Callable[[str, str], object]) -> pd.Series:
        """`column` through ``meaning(place, cell)``, which sees each distinct cell once."""
        first = self.text[column].drop_duplicates()
        known = {cell: meaning(f"{self.path}, line {line}", cell) for line, cell in first.items()}
        return self.text[column].map(known)

    def choices(self, column: str, allowed: Sequence[str] | None) -> pd.Series:
        """`column` in the spellings of `allowed`."""
        return self.convert(column, lambda place, cell: choice(place, column, cell, allowed))

    def numbers(self, allowed: Mapping[str, Number]) -> pd.DataFrame:
        """The columns in `allowed` as numbers, which share one decimal mark."""
        marks = cells.decimal_marks(self.text[list(allowed)].to_numpy().ravel())
        if len(marks) == 2 and self.delimiter == ",":
            marks = ["."]
        return pd.DataFrame(
            {
                c: self.convert(c, partial(_number, c, limits, marks))
                for c, limits in allowed.items()
            }
        )


def read_table(
    path: Path,
    required: Sequence[str],
    optional: Sequence[str] = (),
    aliases: Mapping[str, str] | None = None,
) -> Table:
    """Find the header that names the `required` columns, and take the rows below it.

    `aliases` gives other headings for a column, beyond those that every table accepts.
    """

    def named(row: list[str]) -> list[str]:
        return [(aliases or {}).get(name, name) for name in map(cells.name, row)]

    text, wanted = read_text(path, legacy=True), [*required, *optional]
    candidates = [
        (len(set(wanted) & set(named(row))), -line, delimiter)
        for delimiter in ",;\t|"
        for line, row in islice(_rows(path, text, delimiter), HEADER_WITHIN)
    ]
    matches, top, delimiter = max(candidates, key=lambda c: c[:2], default=(0, 0, ""))
    if not matches:
        raise InputError(f"{path} has no header row. It needs: {', '.join(required or optional)}.")
    rows = dropwhile(lambda numbered: numbered[0] < -top, _rows(path, text, delimiter))
    _, header = next(rows)
    names = named(header)
    for column in wanted:
        if names.count(column) > 1:
            raise InputError(f"{path}, line {-top}: more than one column is called {column}.")
        if column in required and column not in names:
            raise InputError(
                f"{path}, line {-top}: no column is called {column}. "
                f"The header needs each of these once: {', '.join(required)}."
            )
    where = {column: names.index(column) for column in wanted if column in names}
    body = _body(path, rows, len(names), list(where.values()), delimiter)
    others = [cell for cell, name in zip(header, names, strict=True) if cell and name not in where]
    frame = pd.DataFrame(list(body.values()), list(body), list(where), dtype=object)
    return Table(path, frame, delimiter, others)


def read_banded(
    path: Path, groups: Mapping[str, Sequence[str] | None], numbers: Mapping[str, Number]
) -> pd.DataFrame:
    """Read a table with a row for each age band of each group. Other columns are ignored.

    `groups` gives the grouping columns and the values allowed in each. The result has those, then
    ``age``, then `numbers`. It is sorted, and its index is the line number in the file. A column
    whose values are None takes any name, as it is typed.
    """
    found = read_table(path, [*groups, "age", *numbers])
    table = pd.DataFrame({column: found.choices(column, groups[column]) for column in groups})
    bands = found.convert("age", age_band)
    table["age"] = bands.str[0].astype(int)
    table = table.join(found.numbers(numbers)).sort_values([*groups, "age"], kind="stable")
    for _, group in table.groupby(list(groups)):
        _check_bands(path, [(line, *bands[line]) for line in group.index])
    return table


def _rows(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds anything, with the number of its line."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            trimmed = [cell.strip() for cell in row]
            if any(trimmed):
                yield reader.line_num, trimmed
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Save it as CSV.") from None


def _body(
    path: Path, rows: Iterator[tuple[int, list[str]]], width: int, where: list[int], delimiter: str
) -> dict[int, list[str]]:
    """The cells at `where` of each row by its line, without the footnotes at the end."""
    body: dict[int, list[str]] = {}
    footnotes, padding = 0, [""] * width
    for line, row in rows:
        if any(row[width:]):
            raise InputError(
                f"{path}, line {line} has more cells than the header. "
                f"Put quotes around a value that holds {delimiter!r}."
            )
        footnotes = footnotes + 1 if _is_footnote(row) else 0
        padded = row + padding
        body[line] = [padded[i] for i in where]
    for _ in range(footnotes):
        body.popitem()
    if not body:
        raise InputError(f"{path} has no rows below its header.")
    return body


def _is_footnote(row: list[str]) -> bool:
    """A lone remark of several words. A row cut short is no footnote, and is refused later."""
    return not any(row[1:]) and bool(re.search(r"\S\s+\S", row[0]))


def choice(place: str, column: str, cell: str, allowed: Sequence[str] | None) -> str:
    """The one of `allowed` that `cell` spells, or with None the name as it is typed."""
    if allowed is None:
        if not cell[:1].isalnum():  # so that no spreadsheet takes it for a formula
            raise InputError(f"{place}: {column} is {cell!r}. Start it with a letter or a digit.")
        return " ".join(cell.split())
    if cells.name(cell) not in allowed:
        raise InputError(f"{place}: {column} is {cell!r}. {suggest(cell, allowed)}")
    return cells.name(cell)


def age_band(place: str, cell: str) -> tuple[int, float | None]:
    """A band's first age and, if `cell` gives it, the age at which the next must start."""
    band = cells.band(cell)
    if band is None or band[0] > 130:
        is_date = re.search(r"\d[-/ ][a-z]{3}$|^[a-z]{3}[-/ ]\d|\d[-/.]\d+[-/.]\d", cell.lower())
        hint = " A spreadsheet seems to have turned the band into a date." if is_date else ""
        raise InputError(f"{place}: age is {cell!r}.{hint} Write it as 45, 45-49 or 85+.")
    return band


def _number(column: str, allowed: Number, marks: list[str], place: str, cell: str) -> float:
    if allowed.blank and not cell:
        return float("nan")
    value, *other = {cells.number(cell, mark) for mark in marks}
    if other:
        problem = "Nothing shows which mark is the decimal one. Remove thousands separators."
    elif value is None:
        problem = f"It must be a number, such as {f'0{marks[0]}25'}."
    elif not (problem := allowed.problem(value) or ""):
        return value
    raise InputError(f"{place}: {column} is {repr(cell) if cell else 'empty'}. {problem}")


def _check_bands(path: Path, bands: list[tuple[int, int, float | None]]) -> None:
    """Refuse repeats, gaps and overlaps among one group's (line, first age, end) in age order."""
    for (line, age, end), (next_line, next_age, _) in pairwise(bands):
        place = f"{path}, lines {line} and {next_line}"
        if next_age == age:
            raise InputError(f"{place}: both are for age {age}. Keep one row, or add them up.")
        if end is not None and end < next_age:
            raise InputError(f"{place}: ages {end}-{next_age - 1} are missing. Add their row.")
        if end is not None and end > next_age:
            raise InputError(f"{place}: the bands overlap at age {next_age}. Correct one.")
    line, age, end = bands[-1]
    if end is not None and end < float("inf"):
        raise InputError(
            f"{path}, line {line}: the last band must be open. Add a row for {end}+, "
            f"or write {age}+ if this row holds all older people."
        )
