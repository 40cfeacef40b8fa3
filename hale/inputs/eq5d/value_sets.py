"""A value set's file: a term and its decrement on each row."""

import math
from functools import cache
from pathlib import Path

import pandas as pd

from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.tables.formats import read_table
from hale.inputs.tables.table import Number
from hale.quality.eq5d import TERM_HINT, state_values
from hale.quality.terms import known_terms


def read_value_set(path: Path) -> pd.Series:
    """The decrements by term, checked."""
    table = read_table(path, ["term", "decrement"])
    terms = table.convert("term", _term)
    for line in terms.index[terms.duplicated()]:
        raise InputError(
            f"{table.place(line)}: {terms[line]} is there twice. Keep one value set a file."
        )
    numbers = table.numbers({"decrement": Number(low=-math.inf)})["decrement"]
    decrements = numbers.set_axis(pd.Index(terms, name="term"))
    try:
        state_values(decrements)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return decrements


def _term(place: str, cell: str) -> str:
    spelling = cells.name(cell).replace("_", "")
    term = _spellings(3).get(spelling) or _spellings(5).get(spelling)
    if term is None:
        constant = " A loss that every state but 11111 bears is N2, and one that all bear is ALL."
        hint = constant if spelling in ("constant", "intercept") else ""
        raise InputError(f"{place}: term is {cell!r}.{hint} {TERM_HINT}")
    return term


@cache
def _spellings(levels: int) -> dict[str, str]:
    return {term.lower(): term for term in known_terms(levels)}
