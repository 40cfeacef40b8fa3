"""The five EQ-5D answers in a table: their headings, and what their cells may hold."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from hale.errors import InputError, suggest
from hale.inputs.files import cells
from hale.inputs.tables.table import Table
from hale.quality.eq5d import DIMENSIONS

ANSWERS = [*DIMENSIONS, "state"]
_FIVE_LEVELS = re.compile(r"(?<![0-9])5l(?![a-z])")
HEADINGS = {
    "mobility": "mo",
    "self_care": "sc",
    "selfcare": "sc",
    "usual_activities": "ua",
    "activities": "ua",
    "pain": "pd",
    "pain_discomfort": "pd",
    "anxiety": "ad",
    "anxiety_depression": "ad",
    "usual_activity": "ua",
    "pain_or_discomfort": "pd",
    "anxiety_or_depression": "ad",
    **{
        f"{prefix}_{d}": d for prefix in ("eq5d", "eq_5d", "eq5d3l") for d in [*DIMENSIONS, "state"]
    },
    "profile": "state",
    "health_state": "state",
}


def aliases(own: Mapping[str, str], names: Sequence[str]) -> dict[str, str]:
    """The one of `names` that each heading stands for. The user's `own` replace the usual ones."""
    usual = HEADINGS | dict(zip(names, names, strict=True))
    found = {typed: "" if name in own else name for typed, name in usual.items()}
    return found | {cells.name(typed): name for name, typed in own.items() if typed}


def as_named(table: Table, own: Mapping[str, str]) -> Table:
    """`table`, which must have the user's `own` headings, without answers that rival theirs."""
    for wanted, typed in own.items():
        if typed and wanted not in table.text:
            hint = suggest(typed, [cell for cell in table.others if cell][:50])
            raise InputError(f"{table.path}: no column {typed} for {wanted}. {hint}")
    is_by_dimension = any(map(own.get, DIMENSIONS))
    guessed = ["state"] if is_by_dimension else DIMENSIONS if own.get("state") else []
    return replace(table, text=table.text.drop(columns=list(guessed), errors="ignore"))


def answers(table: Table) -> pd.DataFrame:
    """The five answers in each row of `table`, from its five columns or its states."""
    absent = [dimension for dimension in DIMENSIONS if dimension not in table.text]
    if not absent:
        return pd.DataFrame({d: table.convert(d, partial(_level, d)) for d in DIMENSIONS})
    if "state" not in table.text:
        raise InputError(
            f"{table.path}: no column is called {absent[0]}. The header needs "
            f"{', '.join(DIMENSIONS)}, or one column state with five digits such as 11213."
        )
    return pd.DataFrame(table.convert("state", _state).tolist(), table.text.index, DIMENSIONS)


def five_level_notes(table: Table) -> list[str]:
    """A warning if the file's name, the sheet's name, a title or a heading says 5L."""
    sheet, name = table.sheets[0], table.document.name
    above = [cell for line, row in sheet.top if line < table.text.index[0] for cell in row]
    note = (
        f"{name} names the EQ-5D-5L, but is scored as EQ-5D-3L, since no answer is 4 or 5. "
        "If the questions had five levels, these scores are wrong."
    )
    return [note] * any(_FIVE_LEVELS.search(cells.plain(c)) for c in [name, sheet.name, *above])


def numbered(cell: str) -> float | None:
    """A numbered answer: NaN if it is missing, and None if it is no whole number."""
    match = re.fullmatch(r"([-+]?\d{1,3})(?:[.,]0{1,2})?", cell.replace("−", "-"))
    if cells.is_blank(cell) or (match and int(match[1]) in cells.MISSING_CODES):
        return math.nan
    return float(match[1]) if match else None


def _level(column: str, place: str, cell: str) -> float:
    level = numbered(cell)
    if level is not None and (level in (1, 2, 3) or math.isnan(level)):
        return level
    fix = "Write 1, 2 or 3, and leave a missing answer empty or write 9."
    if level in (4, 5):
        fix = "The answers look like EQ-5D-5L, which these three-level value sets cannot score."
    raise InputError(f"{place}: {column} is {cell!r}. {fix}")


def _state(place: str, cell: str) -> tuple[float, ...]:
    if math.isnan(numbered(cell) or 0):
        return (math.nan,) * len(DIMENSIONS)
    match = re.fullmatch(r"(\d\d)[\s,.'’]?(\d{3})(?:[.,]0+)?", cell)
    if not match:
        raise InputError(f"{place}: state is {cell!r}. Write five digits, such as 11213.")
    digits = zip(DIMENSIONS, match[1] + match[2], strict=True)
    return tuple(_level(f"{dimension} in state {cell}", place, d) for dimension, d in digits)
