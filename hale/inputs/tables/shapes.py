"""Two shapes of table that have no column headed age, each made into one that has."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from hale.inputs.files import cells, limits
from hale.inputs.files.sheets import Row, Sheet
from hale.inputs.tables.column_meanings import heading

_STACK = 4  # the most rows of headings
_FEWEST_ACROSS = 3


def with_age_heading(sheet: Sheet) -> Sheet | None:
    """Head the column of ages in the row that names the figures, where it is empty.

    Bare numbers under no heading may only count the rows. So they must start at 0, with no other
    column that could be the ages.
    """
    rows = [row for _, row in sheet.top]
    for first in range(1, len(rows) - 1):
        rising = [at for at in range(min(len(rows[first]), 50)) if _are_ages(rows[first:][:3], at)]
        if rising:
            break
    else:
        return None
    at, stack = rising[0], range(max(0, first - _STACK), first)
    named = max(stack, key=lambda n: (sum(bool(heading(c).name) for c in rows[n][at + 1 :]), n))
    own = [heading("".join(rows[n][at : at + 1])).name for n in stack if n > named]
    is_headed = bool({"age", "age_start"} & set(own))
    is_worded = not all(row[at].isdecimal() for row in rows[first:][:3])
    is_sure = is_headed or is_worded or (rows[first][at] == "0" and len(rising) == 1)
    if not is_sure or len(rows[named]) <= at + 1 or rows[named][at]:
        return None
    cleared = {sheet.top[n][0]: "age" * (n == named) for n in stack if n >= named}

    def headed() -> Iterator[Row]:
        for line, row in sheet.rows():
            yield line, [*row[:at], cleared[line], *row[at + 1 :]] if line in cleared else row

    note = f"having its ages in column {at + 1}, which has no heading."
    return replace(sheet, rows=headed, notes=[note] * (not is_headed))


def ages_down(sheet: Sheet) -> Sheet | None:
    """Give each cell of a table whose columns are ages a row of its own."""
    for line, row in sheet.top:
        ages = [at for at, cell in enumerate(row) if _first_age(cell) is not None]
        starts = [_first_age(row[at]) or 0 for at in ages]
        is_rising = all(a < b for a, b in pairwise(starts))
        if len(ages) >= _FEWEST_ACROSS and is_rising and ages[-1] - ages[0] < len(ages):
            melted = partial(_melted, sheet, line, row, ages)
            return replace(sheet, rows=melted, grid=None, notes=["having an age in each column."])
        # Below a row of headings or of figures, rising numbers are no ages.
        if sum(bool(heading(cell).name) or cells.number(cell, ".") is not None for cell in row) > 1:
            break
    return None


def _melted(sheet: Sheet, top: int, header: list[str], ages: list[int]) -> Iterator[Row]:
    keys = ages[0]
    for line, row in sheet.rows():
        if line < top:
            yield line, [" ".join(row).strip()]
        elif line == top:
            yield line, [*(cell or "group" for cell in header[:keys]), "age", "value"]
        elif "".join(row[max(keys, 1) :]).strip():  # a footnote has only its first cell
            row = row + [""] * (len(header) - len(row))
            yield from ((line, [*row[:keys], header[at], row[at]]) for at in ages)


def _first_age(cell: str) -> int | None:
    band = cells.band(cell)
    return band[0] if band and band[0] <= limits.OLDEST_AGE else None


def _are_ages(rows: list[list[str]], at: int) -> bool:
    starts = [_first_age("".join(row[at : at + 1])) for row in rows]
    return all(a is not None and b is not None and 0 < b - a <= 30 for a, b in pairwise(starts))
