"""The one reader of delimited text: find the table in a file, and check every cell."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import pandas as pd

from hale.errors import InputError, suggest
from hale.inputs import cells
from hale.inputs.text import read_text

Rows = dict[int, list[str]]  # cells by line number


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


def read_banded(
    path: Path, groups: Mapping[str, Sequence[str] | None], numbers: Mapping[str, Number]
) -> pd.DataFrame:
    """Read a table with a row for each age band of each group. Other columns are ignored.

    `groups` gives the grouping columns and the values allowed in each. The result has those, then
    ``age``, then `numbers`. It is sorted, and its index is the line number in the file. A column
    whose values are None takes any name, as it is typed.
    """
    rows, delimiter = _find_table(path, [*groups, "age", *numbers])
    marks = cells.decimal_marks(c for row in rows.values() for c in row[len(groups) + 1 :])
    if len(marks) == 2 and delimiter == ",":
        marks = ["."]
    records, ends = {}, {}
    for line, row in rows.items():
        place = f"{path}, line {line}"
        text = dict(zip([*groups, "age", *numbers], row, strict=True))
        record: dict[str, object] = {c: _choice(place, c, text[c], groups[c]) for c in groups}
        record["age"], ends[line] = _band(place, text["age"])
        records[line] = record | {c: _number(place, c, text[c], numbers[c], marks) for c in numbers}
    table = pd.DataFrame.from_dict(records, orient="index")
    table = table.sort_values([*groups, "age"], kind="stable")
    for _, group in table.groupby(list(groups)):
        _check_bands(path, [(line, age, ends[line]) for line, age in _lines(group)])
    return table


def _lines(group: pd.DataFrame) -> list[tuple[int, int]]:
    return list(zip(group.index, group["age"], strict=True))


def _find_table(path: Path, columns: list[str]) -> tuple[Rows, str]:
    """The wanted cells of each row below the header, and the delimiter."""
    text = read_text(path, legacy=True)
    found = []
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows: Rows = {}
        try:
            for row in reader:
                rows[reader.line_num] = [cell.strip() for cell in row]
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}. Save it as CSV.") from None
        for line, row in list(rows.items())[:50]:
            names = [cells.name(cell) for cell in row]
            found.append((len(set(columns) & set(names)), -line, delimiter, names, rows))
    if not found or not max(match[0] for match in found):
        raise InputError(f"{path} has no header row. It needs: {', '.join(columns)}.")
    _, top, delimiter, names, rows = max(found, key=lambda match: match[:2])
    for column in columns:
        if names.count(column) != 1:
            raise InputError(
                f"{path}, line {-top}: {'more than one' if column in names else 'no'} column "
                f"is called {column}. The header needs each of these once: {', '.join(columns)}."
            )

    body = {line: row for line, row in rows.items() if line > -top and any(row)}
    while body and _is_footnote(body[max(body)]):
        del body[max(body)]
    if not body:
        raise InputError(f"{path} has no rows below its header.")
    for line, row in body.items():
        if any(row[len(names) :]):
            raise InputError(
                f"{path}, line {line} has more cells than the header. "
                f"Put quotes around a value that holds {delimiter!r}."
            )
    padding = [""] * len(names)
    where = [names.index(column) for column in columns]
    return {line: [(row + padding)[i] for i in where] for line, row in body.items()}, delimiter


def _is_footnote(row: list[str]) -> bool:
    """A lone remark of several words. A row cut short is no footnote, and is refused later."""
    return not any(row[1:]) and bool(re.search(r"\S\s+\S", row[0]))


def _choice(place: str, column: str, cell: str, allowed: Sequence[str] | None) -> str:
    if allowed is None:
        if not cell[:1].isalnum():  # so that no spreadsheet takes it for a formula
            raise InputError(f"{place}: {column} is {cell!r}. Start it with a letter or a digit.")
        return " ".join(cell.split())
    if cells.name(cell) not in allowed:
        raise InputError(f"{place}: {column} is {cell!r}. {suggest(cell, allowed)}")
    return cells.name(cell)


def _band(place: str, cell: str) -> tuple[int, float | None]:
    band = cells.band(cell)
    if band is None or band[0] > 130:
        is_date = re.search(r"\d[-/ ][a-z]{3}$|^[a-z]{3}[-/ ]\d|\d[-/.]\d+[-/.]\d", cell.lower())
        hint = " A spreadsheet seems to have turned the band into a date." if is_date else ""
        raise InputError(f"{place}: age is {cell!r}.{hint} Write it as 45, 45-49 or 85+.")
    return band


def _number(place: str, column: str, cell: str, allowed: Number, marks: list[str]) -> float:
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
