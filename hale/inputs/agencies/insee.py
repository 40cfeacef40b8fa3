"""Insee's life tables, its table 68, and its quotients by the age reached in the year."""

import math
import re
from collections.abc import Iterator

from hale.inputs.agencies.plain import plain, rows_below
from hale.inputs.files import cells
from hale.inputs.files.sheets import Row, Sheet

_SEXES = {"Sexe masculin": "male", "Sexe féminin": "female", "Ensemble": "both"}
_SYMBOLS = {"S(x)": "lx {}", "Q(x": "qx {} per 100,000", "E(x)": "ex {}"}


def adapt(sheet: Sheet) -> Sheet | None:
    title = sheet.top[0][1][0]
    if "TABLE DE MORTALITÉ" in title:
        return _life_table(sheet)
    is_by_cohort = any("Âge atteint dans l'année" in row for _, row in sheet.top)
    if title.startswith("Quotients de mortalité") and "100 000" in title and is_by_cohort:
        return _quotients(sheet)
    return None


def _life_table(sheet: Sheet) -> Sheet | None:
    """Each sex has three columns, under headings that are spread over two to four rows."""
    sexes = next((row for _, row in sheet.top if "Sexe masculin" in row), None)
    line, symbols = next((r for r in sheet.top if "S(x)" in "".join(r[1][1:2])), (0, []))
    if not sexes or not symbols:
        return None
    columns, sex = {}, ""
    for at, cell in enumerate(symbols[: len(sexes)]):
        sex = _SEXES.get(sexes[at], sex)
        for sign in filter(cell.__contains__, _SYMBOLS):
            columns[at] = _SYMBOLS[sign].format(sex)
    rows = rows_below(sheet, line, len(symbols))
    kept = ((n, [row[0], *(row[at] for at in columns)]) for n, row in rows if any(row[1:]))
    note = "Insee's life tables. Each is for the three years that end in its sheet's year."
    return plain(sheet, ["age", *columns.values()], kept, note)


def _quotients(sheet: Sheet) -> Sheet | None:
    """Those who reach x in the year are followed from x - 1/2 to x + 1/2, so these are no qx."""
    line, header = next((r for r in sheet.top if r[1][:2] == ["Année", "0 an"]), (0, []))
    words = " ".join(row[0] for _, row in sheet.top[:3])
    sex = next((name for said, name in _SEXES.items() if said in words), None)
    if not header or not sex:
        return None

    def survivors() -> Iterator[Row]:
        for own, (year, *typed) in rows_below(sheet, line, len(header)):
            alive = 1.0
            for age, cell in zip(header[1:], typed, strict=True):
                dying = cells.number(cell, ".")
                if dying is None or not 0 <= dying < 100_000 or not re.match(r"\d+ ans?$", age):
                    break
                surviving = 1 - dying / 100_000
                birthday = 1.0 if age == "0 an" else alive * math.sqrt(surviving)
                yield own, [year, sex, age, cells.spell(100_000 * birthday)]
                alive *= surviving

    note = "Insee's quotients by age reached in the year, turned into survivors at each birthday."
    return plain(sheet, ["year", "sex", "age", "lx"], survivors(), note)
