"""Eurostat's bulk TSV and SDMX-CSV: coded ages, a flag after a figure, and a colon for none."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from hale.inputs.agencies.plain import rows_below
from hale.inputs.files.frames import frame_sheet
from hale.inputs.files.sheets import Sheet

_RATES = {"DEATHRATE": "mx", "LIFEXP": "ex"}
_OTHERS = {"PROBDEATH": "qx", "SURVIVORS": "lx", "PYLIVED": "Lx"}
_AGES = {r"Y_LT(\d+)": r"<\1", r"Y_GE(\d+)": r"\1+", r"Y(\d+)": r"\1-\1", r"Y(\d+-\d+)": r"\1"}


def adapt(sheet: Sheet) -> Sheet | None:
    line, header = next((r for r in sheet.top if "TIME_PERIOD" in "".join(r[1])), sheet.top[0])
    codes = list(map(_code, header))
    if sheet.delimiter == "\t" and re.search(
        r"(?:^|,)age(?:,.*)?\\(?:TIME_PERIOD|time)$", header[0]
    ):
        table = _bulk(sheet, line, header)
    elif {"TIME_PERIOD", "OBS_VALUE", "freq", "age"} <= set(codes):
        table = _sdmx(sheet, line, codes)
    else:
        return None
    table["value"] = _each(table["value"], lambda cell: cell.partition(" ")[0].strip(":"))
    table = table[table["value"] != ""]
    table = table.assign(age=_each(_with_open_class(table), _age))
    if "unit" in table and set(table["unit"].unique()) == {"PC"}:
        table = table.rename(columns={"value": "value (%)"})
    note = "a table of Eurostat, less its flags and missing figures."
    return replace(frame_sheet(table, table.index.tolist(), sheet.name), notes=[note])


def _bulk(sheet: Sheet, line: int, header: list[str]) -> pd.DataFrame:
    """The first cell of a row has all its codes, and each further one is for a year."""
    names, years = header[0].partition("\\")[0].split(","), header[1:]
    firsts = {own: row[0].strip().split(",") for own, row in sheet.rows() if own > line}
    padded = [(codes + [""] * len(names))[: len(names)] for codes in firsts.values()]
    keys = pd.DataFrame(padded, list(firsts), names, dtype=object)
    keys = _with_quantities(keys.loc[:, ~keys.columns.duplicated()])
    kept = set(keys.index)
    rows = (row + [""] * len(years) for own, row in sheet.rows() if own in kept)
    values = [cell for row in rows for cell in row[1 : len(header)]]
    table = keys.astype("category").loc[keys.index.repeat(len(years))]
    return table.assign(
        year=np.tile(np.array(years, object), len(keys)), value=np.array(values, object)
    )


def _sdmx(sheet: Sheet, line: int, codes: list[str]) -> pd.DataFrame:
    """The dimensions are the columns in lower case. Any others hold their labels, or flags."""
    names = {code: code for code in codes if re.fullmatch(r"[a-z][a-z\d_]*", code)}
    names |= {"year": "TIME_PERIOD", "value": "OBS_VALUE"}
    where = [codes.index(code) for code in names.values()]
    rows = {own: [row[at] for at in where] for own, row in rows_below(sheet, line, len(codes))}
    table = pd.DataFrame(list(rows.values()), list(rows), list(names), dtype=object)
    return _with_quantities(table.assign(**{name: _each(table[name], _code) for name in names}))


def _with_quantities(table: pd.DataFrame) -> pd.DataFrame:
    """Death rates close the table as Eurostat does, so the other figures are only a fallback."""
    found = set(table["indic_de"].unique()) if "indic_de" in table else set()
    known = _RATES if "DEATHRATE" in found else _RATES | _OTHERS
    if not found & known.keys():
        return table
    table = table[table["indic_de"].isin(known)]
    return table.assign(indic_de=_each(table["indic_de"], known.__getitem__))


def _with_open_class(table: pd.DataFrame) -> pd.Series:
    """The ages. Y_OPEN starts after the oldest single age for which its group has a figure."""
    is_open = table["age"] == "Y_OPEN"
    if not is_open.any():
        return table["age"]
    single = table["age"].str.extract(r"^Y([0-9]{1,3})$")[0].astype(float)
    groups = [table[column] for column in table.columns.drop(["age", "value"])]
    oldest = single.groupby(groups, observed=True).transform("max").fillna(-1)
    return table["age"].astype(object).mask(is_open, _each(oldest, lambda age: f"{age + 1:g}+"))


def _each(values: pd.Series, meaning: Callable[..., str]) -> np.ndarray:
    """`meaning` of every value, worked out once for each that is distinct."""
    codes, distinct = pd.factorize(values)
    return np.array([meaning(value) for value in distinct], object)[codes]


def _age(code: str) -> str:
    """
    >>> _age("Y_LT1"), _age("Y84"), _age("Y16-24"), _age("Y_GE85")
    ('<1', '84-84', '16-24', '85+')
    """
    matches = ((re.fullmatch(pattern, code), label) for pattern, label in _AGES.items())
    return next((match.expand(label) for match, label in matches if match), code)


def _code(cell: str) -> str:
    """Some downloads put the label after the code."""
    return re.sub(r"^([\w-]+):.*", r"\1", cell)
