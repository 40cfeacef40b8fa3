"""Eurostat's bulk TSV and SDMX-CSV: coded ages, a flag after a figure, and a colon for none."""

import re
from collections.abc import Iterator
from functools import lru_cache

from hale.inputs.agencies.plain import plain, rows_below
from hale.inputs.files.sheets import Row, Sheet

_RATES = {"DEATHRATE": "mx", "LIFEXP": "ex"}
_OTHERS = {"PROBDEATH": "qx", "SURVIVORS": "lx", "PYLIVED": "Lx"}
_CODE = re.compile(r"([\w-]+):.*")  # some downloads put the label after the code
_OPEN = "Y_OPEN"


def adapt(sheet: Sheet) -> Sheet | None:
    line, header = sheet.top[0]
    is_bulk = sheet.delimiter == "\t" and re.search(r"\\(?:TIME_PERIOD|time)$", header[0])
    codes = list(map(_code, header))
    if is_bulk:
        names = header[0].partition("\\")[0].split(",")
        rows = list(_bulk(sheet, line, header, len(names)))
    elif {"TIME_PERIOD", "OBS_VALUE", "freq"} <= set(codes):
        names = [code for code in codes if re.fullmatch(r"[a-z][a-z\d_]*", code)]
        where = [codes.index(name) for name in [*names, "TIME_PERIOD", "OBS_VALUE"]]
        rows = [
            (n, [_code(row[at]) for at in where]) for n, row in rows_below(sheet, line, len(header))
        ]
    else:
        return None
    if "age" not in names:
        return None
    rows = [(n, row) for n, row in rows if row[-1][:1] not in ("", ":")]
    if "indic_de" in names:
        rows = _with_quantities(rows, names.index("indic_de"))
    _spell_ages(rows, names.index("age"))
    units = {row[names.index("unit")] for _, row in rows} if "unit" in names else set()
    headings = [*names, "year", "value (%)" if units == {"PC"} else "value"]
    return plain(sheet, headings, rows, "a table of Eurostat, less its flags and missing figures.")


def _bulk(sheet: Sheet, line: int, header: list[str], size: int) -> Iterator[Row]:
    for own, row in rows_below(sheet, line, len(header)):
        keys = (row[0].split(",") + [""] * size)[:size]
        for year, cell in zip(header[1:], row[1:], strict=True):
            if cell[:1] != ":":
                yield own, [*keys, year, cell.partition(" ")[0]]


def _with_quantities(rows: list[Row], at: int) -> list[Row]:
    """Death rates close the table as Eurostat does, so the other figures are only a fallback."""
    found = {row[at] for _, row in rows}
    known = _RATES if "DEATHRATE" in found else _RATES | _OTHERS
    if not found & known.keys():
        return rows
    return [(n, [*row[:at], known[row[at]], *row[at + 1 :]]) for n, row in rows if row[at] in known]


def _spell_ages(rows: list[Row], at: int) -> None:
    """An open class starts after the oldest single age for which its own group has a figure."""
    oldest: dict[tuple[str, ...], int] = {}
    for _, row in rows if any(row[at] == _OPEN for _, row in rows) else []:
        if re.fullmatch(r"Y\d{1,3}", row[at]):
            key = (*row[:at], *row[at + 1 : -1])
            oldest[key] = max(oldest.get(key, 0), int(row[at][1:]))
    for _, row in rows:
        is_open = row[at] == _OPEN
        row[at] = (
            f"{oldest.get((*row[:at], *row[at + 1 : -1]), -1) + 1}+" if is_open else _age(row[at])
        )


@lru_cache(maxsize=1024)
def _age(code: str) -> str:
    """
    >>> _age("Y_LT1"), _age("Y84"), _age("Y16-24"), _age("Y_GE85")
    ('<1', '84-84', '16-24', '85+')
    """
    for pattern, label in ((r"Y_LT(\d+)", r"<\1"), (r"Y_GE(\d+)", r"\1+"), (r"Y(\d+)", r"\1-\1")):
        if match := re.fullmatch(pattern, code):
            return match.expand(label)
    return re.sub(r"^Y(?=\d)", "", code)


def _code(cell: str) -> str:
    return match[1] if ":" in cell and (match := _CODE.fullmatch(cell)) else cell
