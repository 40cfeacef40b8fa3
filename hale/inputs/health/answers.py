"""What each respondent answered, and the weight of the answer."""

import math
import re
from functools import partial

import numpy as np

from hale.core.bands import Array
from hale.core.sullivan import LOWEST_VALUE
from hale.errors import InputError
from hale.inputs.eq5d.scored import is_minus_one
from hale.inputs.files import cells
from hale.inputs.tables.group_columns import folded
from hale.inputs.tables.layouts import Layout
from hale.inputs.tables.outcomes import listed
from hale.inputs.tables.table import Number, Table

_YES_OR_NO = dict.fromkeys(["1", "yes", "y", "true", "ja", "oui"], 1.0)
_YES_OR_NO |= dict.fromkeys(["0", "no", "n", "false", "nej", "nein", "non"], 0.0)
_REFUSALS = {"don_t_know", "dont_know", "dk", "refused", "no_answer", "unknown", "not_stated"}
_REFUSALS |= {"prefer_not_to_say"}
_BODY = re.compile(r"height|bmi|body_mass")


def is_refusal(cell: str) -> bool:
    """Whether `cell` says that no answer was given, in words or by a negative code."""
    return cells.plain(cell) in _REFUSALS or bool(re.fullmatch(r"[-−][1-9]\d{0,2}", folded(cell)))


def answer(cell: str) -> float | None:
    """1 for yes, 0 for no, NaN for no answer, and None for anything else.

    >>> answer("Yes"), answer("0"), answer("-8"), answer("2")
    (1.0, 0.0, nan, None)
    """
    code = folded(cell.replace("−", "-"))
    if code == "none":  # elsewhere an empty cell, but here it may say "no disability"
        return None
    if cells.is_blank(cell) or is_refusal(code) or code in map(str, cells.MISSING_CODES):
        return math.nan
    return _YES_OR_NO.get(code.rstrip("."))


def read_answers(table: Table, measure: str, marks: list[str]) -> tuple[Array, list[str]]:
    """Each respondent's answer, NaN where there is none; and the codes that were read as none."""
    values = _utilities(table, marks) if measure == "utility" else _yes_or_no(table, measure)
    lacking = table.text[measure][np.isnan(values)].unique()
    codes = sorted(cell for cell in lacking if not cells.is_blank(cell))
    numbered = [code for code in codes if code[-1].isdigit()]
    if measure != "utility" and numbered and (values == 1).any() and not (values == 0).any():
        raise InputError(
            f"{table.path}: {measure} is yes or {listed(numbered)}, and never no. If {numbered[0]} "
            f"means no, give --codes {measure}:{numbered[0]}=no and if it means no answer, "
            f"--codes {measure}:{numbered[0]}="
        )
    return values, codes


def read_weights(layout: Layout, marks: list[str], *, is_named: bool) -> Array:
    """Each respondent's weight, or 1. Unless the user named it, it must not be body weight."""
    table = layout.table
    if "weight" not in table.text:
        return np.ones(len(table.text))
    weights = table.numbers({"weight": Number(blank=True)}, marks)["weight"].to_numpy()
    typed, known = layout.headings.get("weight", ""), weights[weights > 0]
    if not is_named and len(known) and cells.plain(typed) in ("weight", "wt", "wgt"):
        beside_height = any(map(_BODY.match, [*layout.labels, *map(cells.plain, table.others)]))
        low, middle, high = np.quantile(known[:: 1 + len(known) // 50_000], [0.05, 0.5, 0.95])
        if beside_height or (50 <= middle <= 220 and 1.2 * low < high < 3 * low):  # kg or pounds
            raise InputError(
                f"{table.path}: {typed} may be body weight. If it is the survey weight, give "
                f"--column weight={typed} and if there is none, --column weight="
            )
    return weights


def _utilities(table: Table, marks: list[str]) -> Array:
    numbers = table.numbers({"utility": Number(low=-math.inf, blank=True)}, marks)
    values = numbers["utility"].to_numpy(copy=True)
    coded = np.isin(values, list(cells.MISSING_CODES))
    coded[coded] = ~table.only(coded).where("utility", is_minus_one)
    values[coded] = np.nan
    for at in np.flatnonzero((values > 1) | (values <= LOWEST_VALUE))[:1]:
        raise InputError(
            f"{table.place(table.text.index[at])}: utility is {values[at]:g}. Use a scale with "
            "death 0 and full health 1. If it means no answer, give "
            f"--codes utility:{values[at]:g}="
        )
    return values


def _yes_or_no(table: Table, measure: str) -> Array:
    return table.convert(measure, partial(_answer, table, measure)).to_numpy(float)


def _answer(table: Table, measure: str, place: str, cell: str) -> float:
    if (value := answer(cell)) is None:
        found = listed(sorted(filter(None, table.text[measure].unique())))
        raise InputError(
            f"{place}: {measure} is {cell!r}. With one row for each respondent, write yes or no, "
            f"or 1 or 0. Or say what {found} mean, as in: --codes {measure}:CODE=yes,CODE=no"
        )
    return value
