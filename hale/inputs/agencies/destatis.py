"""Destatis's life tables from GENESIS: no heading for the age, and a row for each period."""

import re
from itertools import pairwise

from hale.inputs.agencies.plain import plain, rows_below
from hale.inputs.files import cells
from hale.inputs.files.sheets import Sheet

_SYMBOL = re.compile(r"\[([qlLe])\(x\)\]$")


def adapt(sheet: Sheet) -> Sheet | None:
    pairs = (pair for pair in pairwise(sheet.top) if "männlich" in pair[0][1])
    (_, above), (line, row) = next(pairs, ((0, []), (0, [])))
    if not any(map(_SYMBOL.search, row)) or row[0]:
        return None
    columns, sex = {}, ""
    for at, cell in enumerate(row):
        sex = "".join(above[at : at + 1]) or sex
        if symbol := _SYMBOL.search(cell):
            columns[at] = f"{symbol[1]}x {sex}"
    rows, period = [], ""
    for own, typed in rows_below(sheet, line, len(row)):
        if cells.period(typed[0]) and not any(typed[1:]):
            period = typed[0]
        elif typed[0] and any(typed[1:]):
            rows.append((own, [period, typed[0], *(typed[at] for at in columns)]))
    return plain(sheet, ["year", "age", *columns.values()], rows, "a life table of Destatis.")
