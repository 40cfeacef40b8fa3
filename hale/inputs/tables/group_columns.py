"""Which columns divide a table into groups, and which group each row is in."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.errors import InputError
from hale.inputs.files import cells, limits
from hale.inputs.tables.column_meanings import is_grouping
from hale.inputs.tables.layouts import Layout
from hale.inputs.tables.outcomes import WARNING, Key, Rows, listed
from hale.inputs.tables.table import Table, distinct_cells

OUTPUT = {"age", "dx", "le", "he", "se", "he_low", "he_high", "people"}  # no group has these names

_OTHER_SEXES = {"other", "x", "diverse", "non_binary", "nonbinary", "intersex", "unknown"}
_OTHER_SEXES |= {"prefer_not_to_say", "not_stated", "refused"}


@lru_cache(maxsize=4096)
def folded(value: str) -> str:
    """`value` in the form in which two spellings of one group are equal."""
    if period := cells.period(value):
        return str(period[0]) if period[0] == period[1] else f"{period[0]}-{period[1]}"
    value = cells.bare(value) if value[-2:] == "79" else value  # SAS's zero
    text = " ".join(unicodedata.normalize("NFKC", value).casefold().split())
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", text)


def keys_of(table: Table, columns: Iterable[str]) -> pd.DataFrame:
    """`columns` with one spelling for each group, and an empty string where none is given."""
    return compact_keys(table, columns).astype(object)


def compact_keys(table: Table, columns: Iterable[str]) -> pd.DataFrame:
    """The same as categories, which are far quicker to go through in a long file."""
    found = {}
    for column in columns:
        codes, known = table.meanings(column, _sex if column == "sex" else _FirstSpelling())
        merged, names = pd.factorize(np.array(known, object))
        found[column] = pd.Categorical.from_codes(merged[codes], pd.Index(names, dtype=object))
    return pd.DataFrame(found, pd.RangeIndex(len(table.text)))


def split(table: Table, keys: pd.DataFrame) -> dict[Key, Rows]:
    """The positions of each group's rows, in the order in which the groups first appear."""
    number = _numbered(keys)
    if number.max() >= limits.GROUPS:
        raise InputError(
            f"{table.path}: {', '.join(keys.columns)} make {number.max() + 1:,} groups, and the "
            f"limit is {limits.GROUPS:,}. Choose a year or fewer columns, or split the file."
        )
    parts = np.split(
        np.argsort(number.astype(np.uint16), kind="stable"), np.cumsum(np.bincount(number))[:-1]
    )
    values = keys.iloc[[rows[0] for rows in parts]].to_numpy()
    return {tuple(key): rows for key, rows in zip(values, parts, strict=True)}


def sex_option(sex: str | None) -> str | None:
    """`sex` in its usual spelling."""
    if sex is not None and cells.plain(str(sex)) not in cells.SEXES:
        raise InputError(f"sex is {sex!r}. Choose from: male, female, both.")
    return sex and cells.SEXES[cells.plain(sex)]


def banded_keys(layout: Layout, ages: NDArray[np.int64], given: Sequence[str]) -> pd.DataFrame:
    """The grouping columns of a table that should have one row for each age of each group.

    They are those `given`, and any that are needed to tell rows of the same age apart.
    """
    table = layout.table
    keys = keys_of(table, given)
    for column in given:  # a code that only some groups have, as the UN's regions have none
        if (keys[column] == "").any() and column not in ("sex", "year"):
            keys = keys.drop(columns=column)
    if (keys == "").all().any():
        keys = keys.loc[:, (keys != "").any()]
    keys = with_needed(layout, keys, ages)
    for column in keys.columns:
        for line in table.text.index[keys[column] == ""][:1]:
            raise InputError(f"{table.place(line)}: {column} is not given. Fill it in on each row.")
    return keys[[column for column in layout.labels if column in keys]]


def repeats(keys: pd.DataFrame, ages: NDArray[np.int64]) -> int:
    """How many rows have the group and the age of an earlier row."""
    return len(ages) - len(pd.unique(_numbered(keys) * (limits.OLDEST_AGE + 1) + ages))


def usual_groupings(layout: Layout) -> list[str]:
    """The columns whose names alone mark them as groupings."""
    return [column for column in layout.labels if is_grouping(column)]


def description(layout: Layout, keys: pd.DataFrame, unused: Iterable[str] = ()) -> list[str]:
    """Notes on the grouping columns and on the columns that were not used."""
    table, notes = layout.table, []
    name = table.document.name
    values = {column: list(keys[column].unique()) for column in keys}
    if values:
        groupings = "; ".join(f"{column} ({listed(found, 4)})" for column, found in values.items())
        notes.append(f"Groups in {name}: {groupings}.")
    spare = [typed for column, typed in layout.labels.items() if column not in keys]
    spare += [layout.headings.get(column, column) for column in unused] + table.others
    if spare:
        notes.append(f"Columns of {name} not used: {listed([c[:40] for c in spare], 15)}.")
    idle = {*unused, *(column for column in layout.labels if column not in (*keys, "id"))}
    notes += [
        f"{WARNING}{name}: --column {column}={own} has no effect, as no {column} is used."
        for column, own in layout.named.items()
        if column in idle and not is_grouping(column)
    ]
    foreign = [v for found in values.values() for v in found if not v.isascii()]
    if table.document.guessed_encoding and foreign:
        notes.append(
            f"{name} is not UTF-8, so it was read as Windows-1252. If {foreign[0]} is misspelt, "
            "save it as UTF-8."
        )
    return notes


def with_needed(layout: Layout, keys: pd.DataFrame, ages: NDArray[np.int64]) -> pd.DataFrame:
    """Add the fewest labels that leave no age repeated, and the other names of those groups.

    A grouping has several ages for each of its values, which an id or a measurement has not.
    """
    if not repeats(keys, ages):
        return keys
    text, least = layout.table.text, max(1.5, len(np.unique(ages)) / 3)
    candidates = [c for c in layout.labels if c not in keys and c not in OUTPUT and c != "sex"]
    others = keys_of(
        layout.table, [c for c in candidates if text[c].nunique() * least <= len(text)]
    )
    spans = {
        column: (len(ages) - repeats(others[[column]], ages)) / others[column].nunique()
        for column in others
    }
    plausible = sorted((c for c in others if spans[c] >= least), key=spans.__getitem__)
    needed = keys.join(others[plausible])
    fewest = repeats(needed, ages)
    for column in sorted(plausible, key=lambda c: (others[c] != "").all()):
        if repeats(needed.drop(columns=column), ages) == fewest:
            needed = needed.drop(columns=column)
    count = _numbered(needed).max()
    if (count + 1) * least > len(ages) - fewest:  # such scraps of groups are no table by age
        return keys
    for column in plausible:
        is_name = (others[column] != "").all() and others[column].nunique() > 1
        wider = needed.assign(**{str(column): others[column]})
        if is_name and _numbered(wider).max() == count:
            needed = wider
    return needed


def _numbered(keys: pd.DataFrame) -> NDArray[np.intp]:
    """The number of each row's group."""
    number = np.zeros(len(keys), np.intp)
    for column in keys.columns:
        codes, distinct = distinct_cells(keys[column])
        number = pd.factorize(number * len(distinct) + codes)[0]
    return number


class _FirstSpelling(dict[str, str]):
    def __call__(self, place: str, cell: str) -> str:
        if cell == cells.UNCALCULATED:
            raise InputError(cell)
        if cells.is_blank(cell) and cell not in (
            "NA",
            "none",
            "None",
            "NONE",
        ):  # Namibia; no education
            return ""
        spelling = folded(cell)
        is_number = re.fullmatch(r"\d+", spelling)
        return self.setdefault(spelling, spelling if is_number else " ".join(cell.split()))


def _sex(place: str, cell: str) -> str:
    if cells.is_blank(cell) or cells.plain(cell) in _OTHER_SEXES:
        return ""
    if cells.plain(cell) not in cells.SEXES:
        why, example = "", "CODE=male,CODE=female"
        if cells.number(cell, ".") is not None:
            why, example = " Surveys number the sexes in different ways.", "1=male,2=female"
        raise InputError(
            f"{place}: sex is {cell!r}.{why} Write male or female, or say what it means, "
            f"as in: --codes sex:{example}"
        )
    return cells.SEXES[cells.plain(cell)]
