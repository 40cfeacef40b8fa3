"""A table's cells as text, and their conversion, which names the line of any that is wrong."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.files.sheets import SHEET_STEP, Document, Sheet

_TELLING = 5_000  # rows, which nearly always show the decimal mark


@dataclass(frozen=True)
class Number:
    """The values that a column may hold."""

    low: float = 0
    high: float = float("inf")
    above_low: bool = False
    blank: bool = False  # an empty cell is allowed, and read as NaN
    percent: bool = False  # 93% is allowed, and read as 0.93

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
    """The wanted columns of a document as text, indexed by line number."""

    document: Document
    text: pd.DataFrame
    sheets: list[Sheet]
    others: list[str]  # the headings of the columns that were not wanted
    units: Mapping[str, float] = field(default_factory=dict)  # 1000 where a heading says per 1,000

    @property
    def path(self) -> str:
        """The file, as messages name it."""
        return self.document.path

    def place(self, *lines: int) -> str:
        """The file, the sheet and the `lines`, for a message."""
        return self.document.place(self.sheets[lines[0] // SHEET_STEP], *lines)

    def sheet_of(self, line: int) -> str:
        """The file and the sheet that hold `line`, for a message."""
        return self.document.place(self.sheets[line // SHEET_STEP])

    def labels_of(self, typed: str) -> Mapping[str, str]:
        """The file's own label for each code in the column headed `typed`, if it has any."""
        found = {cells.name(heading): own for heading, own in self.sheets[0].labels.items()}
        return found.get(cells.name(typed), {})

    def only(self, kept: "pd.Series | NDArray[np.bool_]") -> "Table":
        """The rows where `kept` is true."""
        text = self.text.take(np.flatnonzero(kept))
        for column in text.select_dtypes("category"):
            text[column] = text[column].cat.remove_unused_categories()
        return replace(self, text=text)

    def where(self, column: str, test: Callable[[str], object]) -> NDArray[np.bool_]:
        """Whether each cell of `column` passes `test`, which sees each distinct cell once."""
        codes, distinct = distinct_cells(self.text[column])
        return np.array([bool(test(cell)) for cell in distinct], dtype=bool)[codes]

    def convert(self, column: str, meaning: Callable[[str, str], object]) -> pd.Series:
        """`column` through ``meaning(place, cell)``, which sees each distinct cell once."""
        codes, known = self.meanings(column, meaning)
        return pd.Series(known).take(codes).set_axis(self.text.index)

    def meanings(
        self, column: str, meaning: Callable[[str, str], object]
    ) -> tuple[NDArray[np.intp], list[Any]]:
        """The number of each cell among the distinct ones, and what each of those means."""
        codes, distinct = distinct_cells(self.text[column])
        known: list[Any] = []
        try:
            known.extend(meaning("", cell) for cell in distinct)
        except InputError:  # only now is it worth finding the line
            place = self.place(self.text.index[int(np.argmax(codes == len(known)))])
            if distinct[len(known)] == cells.UNCALCULATED:
                raise InputError(
                    f"{place}: {column} is a formula that was saved without its result. "
                    "Open the workbook in a spreadsheet program, recalculate it and save it."
                ) from None
            meaning(place, distinct[len(known)])
            raise
        return codes, known

    def decimal_marks(self, columns: Iterable[str]) -> list[str]:
        """The decimal mark that `columns` share, or both if nothing tells."""
        text = self.text[list(dict.fromkeys(columns))]
        for rows in (text.iloc[:_TELLING], text):
            marks = cells.decimal_marks(c for _, column in rows.items() for c in column.unique())
            if len(marks) == 1 or len(text) <= _TELLING:
                break
        return ["."] if len(marks) == 2 and self.sheets[0].delimiter in ("", ",") else marks

    def numbers(
        self, allowed: Mapping[str, Number], marks: list[str] | None = None
    ) -> pd.DataFrame:
        """The columns in `allowed` as numbers, which share one decimal mark."""
        marks = marks or self.decimal_marks(allowed)
        found = {column: self._numbers(column, rule, marks) for column, rule in allowed.items()}
        return pd.DataFrame(found, self.text.index)

    def _numbers(self, column: str, rule: Number, marks: list[str]) -> NDArray[np.float64]:
        unit = self.units.get(column, 1)
        is_varied = len(marks) == 1 and self.text[column].dtype == object
        bare = cells.bare_numbers(self.text[column].tolist(), marks[0]) if is_varied else None
        if bare is not None:
            values: NDArray[np.float64] = bare / unit
            known = values[~np.isnan(values)]
            is_whole = len(known) == len(values) or (rule.blank and len(known) > 0)
            if is_whole and not (rule.problem(known.min()) or rule.problem(known.max())):
                return values
        return self.convert(column, partial(_number, column, rule, marks, unit)).to_numpy(float)


class Figures:
    """Columns of numbers in which a bad cell is refused only when its own group is computed."""

    def __init__(self, table: Table, allowed: Mapping[str, Number]) -> None:
        self._table, self._allowed, self._marks = table, allowed, table.decimal_marks(allowed)
        self.columns = {
            column: table.convert(column, partial(self._tried, column)).to_numpy(float)
            for column in allowed
        }

    def of(self, rows: NDArray[np.intp]) -> dict[str, NDArray[np.float64]]:
        """Each column at the positions `rows`."""
        found = {column: values[rows] for column, values in self.columns.items()}
        for column, values in found.items():
            for row in rows[np.isinf(values)][:1]:  # read it again, to say what is wrong
                alone = replace(self._table, text=self._table.text.iloc[[row]])
                alone.numbers({column: self._allowed[column]}, self._marks)
        return found

    def _tried(self, column: str, place: str, cell: str) -> float:
        unit = self._table.units.get(column, 1)
        try:
            return _number(column, self._allowed[column], self._marks, unit, place, cell)
        except InputError:
            return -np.inf


def distinct_cells(column: pd.Series) -> tuple[NDArray[np.intp], NDArray[Any]]:
    """The number of each cell among the distinct ones; and those, in order of appearance."""
    values: Any = column.array if column.dtype == "category" else column.to_numpy()
    codes, distinct = pd.factorize(values)
    return codes, np.asarray(distinct, dtype=object)


def joined_text(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """`parts` one below another, with empty cells where one lacks a column.

    A column of a long file may stay categorical, which makes it far quicker to go through.
    """
    whole = parts[0] if len(parts) == 1 else pd.concat(parts).astype(object).fillna("")
    return whole.astype({c: object for c, kind in whole.dtypes.items() if kind != "category"})


def _number(
    column: str, allowed: Number, marks: list[str], unit: float, place: str, cell: str
) -> float:
    digits = cell
    if cell[-1:] == "%" and allowed.percent:
        digits, unit = cell[:-1].rstrip(), 100
    value = cells.number(digits, marks[0])
    if len(marks) > 1 and value != cells.number(digits, marks[1]):
        problem = "Nothing shows which mark is the decimal one. Remove thousands separators."
    elif value is None:
        if allowed.blank and cells.is_blank(cell):
            return float("nan")
        problem = f"It must be a number, such as {f'0{marks[0]}25'}."
        if cells.plain(cell) in ("suppressed", "confidential"):
            problem = "The agency withheld it. Ask for wider bands, more years or a larger area."
    elif not (problem := allowed.problem(value / unit) or ""):
        return value / unit
    raise InputError(f"{place}: {column} is {repr(cell) if cell else 'empty'}. {problem}")
