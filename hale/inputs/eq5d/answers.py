"""The five EQ-5D answers in a table: their headings, and what their cells may hold."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from hale.errors import InputError, suggest
from hale.inputs.files import cells
from hale.inputs.tables.table import Table
from hale.quality.eq5d import CHOICES, DIMENSIONS, LEVELS, TITLES

ANSWERS = [*DIMENSIONS, "state"]
_NAMED = {
    "3L": re.compile(r"(?<![0-9y])(?<!y_)3l(?![a-z])"),
    "5L": re.compile(r"(?<![0-9])5l(?![a-z])"),
    "Y3L": re.compile(r"eq_?5d_?y(?![a-z])"),
}
_PREFIXES = {"3L": "eq5d3l eq_5d_3l", "5L": "eq5d5l eq_5d_5l", "Y3L": "eq5dy eq_5d_y eq5dy3l"}
FLAG = "--instrument 5L"  # how a user says that there are five levels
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
    **{f"{prefix}_{name}": name for prefix in ("eq5d", "eq_5d") for name in ANSWERS},
    "profile": "state",
    "health_state": "state",
}


def aliases(own: Mapping[str, str], names: Sequence[str], instrument: str) -> dict[str, str]:
    """The one of `names` that each heading stands for. The user's `own` replace the usual ones."""
    prefixed = {f"{p}_{name}": name for p in _PREFIXES[instrument].split() for name in ANSWERS}
    usual = HEADINGS | prefixed | dict(zip(names, names, strict=True))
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


def answers(table: Table, instrument: str, flag: str = FLAG) -> pd.DataFrame:
    """The five answers in each row of `table`, from its five columns or its states."""
    level = partial(_level, instrument, flag)
    absent = [dimension for dimension in DIMENSIONS if dimension not in table.text]
    if not absent:
        return pd.DataFrame({d: table.convert(d, partial(level, d)) for d in DIMENSIONS})
    if "state" not in table.text:
        raise InputError(
            f"{table.path}: no column is called {absent[0]}. The header needs "
            f"{', '.join(DIMENSIONS)}, or one column state with five digits such as 11213."
            f"{heading_hint(table.others, instrument, flag)}"
        )
    codes, states = pd.factorize(table.convert("state", partial(_state, level)).to_numpy())
    digits = np.array([[int(digit) or math.nan for digit in state] for state in states], float)
    return pd.DataFrame(digits[codes], table.text.index, DIMENSIONS)


def heading_hint(headings: Iterable[str], instrument: str, flag: str = FLAG) -> str:
    """A sentence, if the headings are those of five levels and the instrument is not."""
    is_five = instrument != "5L" and any(_NAMED["5L"].search(cells.plain(h)) for h in headings)
    return f" The headings name the EQ-5D-5L, so give {flag}." * is_five


def instrument_notes(table: Table, levels: pd.DataFrame, asked: str | None, flag: str) -> list[str]:
    """Whatever suggests that the answers are not to the questionnaire `asked`, or by default 3L."""
    if levels.max().max() > 3:
        return []
    sheet, name, instrument = table.sheets[0], table.document.name, asked or "3L"
    above = [cell for line, row in sheet.top if line < table.text.index[0] for cell in row]
    words = [cells.plain(cell) for cell in [name, sheet.name, *above]]
    named = [other for other, sign in _NAMED.items() if any(map(sign.search, words))]
    for other in named:
        if other != instrument and (asked is None or asked not in named):
            return [
                f"{name} names the {TITLES[other]}, but is scored as {TITLES[instrument]}. If that "
                f"is not what was asked, these scores are wrong: give {flag.replace('5L', other)}."
            ]
    if asked == "5L":
        return ["No answer is 4 or 5. If the questions had three levels, these scores are wrong."]
    assumed = f"The questions are taken to have had three levels. If they had five, give {flag}."
    return [assumed] * (asked is None)


def numbered(cell: str) -> float | None:
    """A numbered answer: NaN if it is missing, and None if it is no whole number."""
    match = re.fullmatch(r"([-+]?\d{1,3})(?:[.,]0{1,2})?", cell.replace("−", "-"))
    if cells.is_blank(cell) or (match and int(match[1]) in cells.MISSING_CODES):
        return math.nan
    return float(match[1]) if match else None


def _level(instrument: str, flag: str, column: str, place: str, cell: str) -> float:
    level, top = numbered(cell), LEVELS[instrument]
    if level is not None and (1 <= level <= top or math.isnan(level)):
        return level
    fix = f"Write {CHOICES[top]}, and leave a missing answer empty or write 9."
    if level in (4, 5):
        fix = f"The answers look like EQ-5D-5L. If they are, give {flag}."
    if level in (4, 5) and instrument == "Y3L":
        fix = "The EQ-5D-Y-3L has three levels, and hale has no value set for the EQ-5D-Y-5L."
    raise InputError(f"{place}: {column} is {cell!r}. {fix}")


def _state(level: Callable[[str, str, str], float], place: str, cell: str) -> str:
    """Five digits, with 0 for a missing answer."""
    if math.isnan(numbered(cell) or 0):
        return "00000"
    match = re.fullmatch(r"(\d\d)[\s,.'’]?(\d{3})(?:[.,]0+)?", cell)
    if not match:
        raise InputError(f"{place}: state is {cell!r}. Write five digits, such as 11213.")
    digits = zip(DIMENSIONS, match[1] + match[2], strict=True)
    levels = [level(f"{dimension} in state {cell}", place, digit) for dimension, digit in digits]
    return "".join("0" if math.isnan(each) else f"{each:g}" for each in levels)
