"""Statistics Canada's life tables: the whole table, or the part that was shown on the screen."""

import re
from collections.abc import Iterator

from hale.inputs.agencies.plain import plain, rows_below
from hale.inputs.files.sheets import Row, Sheet

_LONG = {"REF_DATE": "year", "GEO": "geo", "Sex": "sex", "Age group": "age"}
_LONG |= {"Element": "element", "VALUE": "value"}
_SHOWN = {"Geography": "geo", "Sex": "sex", "Element": "element", "Age group": "year"}
_NOTE = "a life table of Statistics Canada."


def adapt(sheet: Sheet) -> Sheet | None:
    line, header = sheet.top[0]
    if _LONG.keys() <= set(header):
        where = [header.index(name) for name in _LONG]
        rows = rows_below(sheet, line, len(header))
        kept = ((n, [row[at] for at in where]) for n, row in rows if any(row[1:]))
        return plain(sheet, list(_LONG.values()), kept, _NOTE)
    # Each dimension of the columns has a row, with the number of a footnote after some names.
    above = {_bare(row[0]): (n, row) for n, row in sheet.top if any(row[1:])}
    above = {name: above[name] for name in _SHOWN if name in above}
    if not {"Element", "Age group"} <= above.keys():
        return None
    names = [_SHOWN[name] for name in above]
    return plain(sheet, [*names, "age", "value"], _shown(sheet, list(above.values())), _NOTE)


def _shown(sheet: Sheet, above: list[Row]) -> Iterator[Row]:
    line, periods = above[-1]
    keys, columns = [""] * len(above), []
    for at in range(1, len(periods)):
        own = [_bare("".join(row[at : at + 1])) for _, row in above]
        keys = [new or old for new, old in zip(own, keys, strict=True)]
        columns += [(at, keys)] * bool(periods[at])
    for own_line, row in rows_below(sheet, line, len(periods)):
        if row[0].startswith(("Footnotes", "Symbol legend", "How to cite")):
            return
        if row[0]:
            yield from ((own_line, [*keys, row[0], row[at]]) for at, keys in columns)


def _bare(cell: str) -> str:
    return re.sub(r"(?: \d{1,2}){1,9}$", "", " ".join(cell.split()))
