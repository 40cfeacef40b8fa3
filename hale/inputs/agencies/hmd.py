"""The Human Mortality Database's deaths and exposures, which only the title tells apart."""

import re

from hale.inputs.agencies.plain import plain, rows_below
from hale.inputs.files.sheets import Sheet

_HEADER = ["Year", "Age", "Female", "Male", "Total"]


def adapt(sheet: Sheet) -> Sheet | None:
    if [row for _, row in sheet.top[1:2]] != [_HEADER]:
        return None
    if not (kind := re.search(r", (Deaths|Exposure to risk) \(", " ".join(sheet.top[0][1]))):
        return None
    name = "deaths" if kind[1] == "Deaths" else "population"
    headings = ["year", "age", *(f"{name} {sex}" for sex in ("female", "male", "both"))]
    rows = rows_below(sheet, sheet.top[1][0], len(_HEADER))
    return plain(sheet, headings, rows, f"the {name} in the Human Mortality Database's layout.")
