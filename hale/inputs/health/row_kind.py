"""Whether a row of a health file is a person or an age band."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.health.answers import answer
from hale.inputs.tables import group_columns
from hale.inputs.tables.ages import Ages
from hale.inputs.tables.layouts import Layout

BANDS, RESPONDENTS = "bands", "respondents"
_COUNTS = {"freq", "frequency", "count", "counts", "number", "people"}
_FEWEST_ROWS = 4  # in a band on average, below which they may be repeats and not people


def row_kind(
    layout: Layout, measure: str, by: list[str], asked: str | None, *, has_bands: bool
) -> tuple[str, list[str]]:
    """`BANDS` or `RESPONDENTS`, and a note if only the pattern of ages tells which."""
    if asked not in (None, BANDS, RESPONDENTS):
        raise InputError(f"rows is {asked!r}. Choose from: {BANDS}, {RESPONDENTS}.")
    kind = asked or _by_columns(layout, measure)
    if has_bands and kind == BANDS:
        raise InputError(f"{layout.table.path} is by band already. Leave out --bands.")
    notes = []
    if has_bands:
        kind = RESPONDENTS
    elif not kind:
        kind = _by_ages(layout, measure, by)
        seems, other = ("an age band", RESPONDENTS) if kind == BANDS else ("a person", BANDS)
        name = layout.table.document.name
        notes.append(f"By its ages, a row of {name} is {seems}. If not, give --rows {other}.")
    if kind == RESPONDENTS and not asked:
        _refuse_tally(layout, measure, by)
    return kind, notes


def _by_columns(layout: Layout, measure: str) -> str | None:
    """The kind that the headings and the answers show, if they do."""
    table = layout.table
    if measure == "utility":
        return BANDS if {"respondents", "sd"} & set(table.text) else None
    counts = table.text[measure].value_counts()
    counts = counts[[not cells.is_blank(cell) for cell in counts.index]]
    answers = [cell for cell in counts.index if answer(cell) is not None]
    others = counts.drop(answers).index
    has_words = any(cell[:1].isalpha() and answer(cell) in (0, 1) for cell in answers)
    has_shares = any(re.search(r"[.,]\d*[1-9]|%", cell) for cell in others)
    has_shares = has_shares or (table.units.get(measure, 1) != 1 and len(others) > 0)
    mostly_answers = counts[answers].sum() > 0.9 * counts.sum()
    sizes = _named_counts(layout)
    sizes += [layout.headings.get("respondents", "respondents")] * ("respondents" in table.text)
    if sizes and (has_words or (mostly_answers and len(answers) > 1 and not has_shares)):
        raise InputError(
            f"{table.path}: {measure} is yes or no, but {sizes[0]} looks like a count of people. "
            "If each row is one person, give --rows respondents. If not, give one row for "
            f"each band, with {measure} as a share."
        )
    if "respondents" in table.text:
        return BANDS
    if has_words or (mostly_answers and (has_shares or "weight" in table.text)):
        return RESPONDENTS
    if has_shares or sum(cell[:1].isdigit() for cell in others) > 8:  # too many for a scale
        return BANDS
    return None


def _named_counts(layout: Layout) -> list[str]:
    return [typed for name, typed in layout.labels.items() if name in _COUNTS]


def _refuse_tally(layout: Layout, measure: str, by: list[str]) -> None:
    """A row for each age and answer, with its count beside it, must not pass as one person."""
    table = layout.table
    if "weight" in table.text:
        return
    # Beside yes or no, `_by_columns` has dealt with these.
    counts = _named_counts(layout) if measure == "utility" else []
    if not counts and "id" not in layout.labels and _is_crossed(table.text, measure):
        counts = [
            typed
            for name, typed in layout.labels.items()
            if name not in by and table.where(name, lambda cell: cell[:1].isdigit()).mean() > 0.5
        ] + table.others
    if counts:
        raise InputError(
            f"{table.path} seems to have a row for each age and answer, with a count of people in "
            f"{counts[-1]}. If each row is one person, give --rows respondents. If not, give one "
            f"row for each band, with {measure} as a {'mean' if measure == 'utility' else 'share'}."
        )


def _is_crossed(text: pd.DataFrame, measure: str) -> bool:
    """Whether each of several answers is given equally often at every age, as in no survey."""
    sizes = text.groupby([measure, "age"], sort=False, observed=True).size()
    answers, ages = (len(sizes.index.unique(level)) for level in (measure, "age"))
    is_full = answers > 1 and ages > 2 and len(sizes) == answers * ages
    return is_full and bool((sizes.groupby(level=0).nunique() == 1).all())


def _by_ages(layout: Layout, measure: str, by: list[str]) -> str:
    """Bands fill a grid of groups by ages once. One with a row repeated must not pass as people."""
    table = layout.table
    rows = table.only(table.where("age", _is_age))
    if len(rows.text) < max(1, len(table.text) / 2):  # ages with decimals, or no ages at all
        return RESPONDENTS
    ages = Ages.of(rows).first
    distinct = np.unique(ages)
    usual = dict.fromkeys([*by, *group_columns.usual_groupings(layout)])
    keys = group_columns.keys_of(rows, [column for column in usual if column != "sex"])
    keys["sex"] = rows.text["sex"].to_numpy() if "sex" in rows.text else ""
    keys = group_columns.with_needed(replace(layout, table=rows), keys, ages)
    repeats = group_columns.repeats(keys, ages)
    filled = len(ages) - repeats
    if filled < 0.75 * len(keys.drop_duplicates()) * len(distinct):
        return RESPONDENTS
    widths, labels = np.diff(distinct), map(cells.band, rows.text["age"].unique()[1:])
    is_even = len(set(widths)) <= 2 or (distinct[2:] % 5 == 0).all()
    is_even = is_even or all(band and band[1] for band in labels)
    is_personal = "id" in layout.labels or "weight" in table.text
    if repeats <= len(ages) / 5:
        return BANDS if is_even or not is_personal else RESPONDENTS
    is_thin = len(ages) < _FEWEST_ROWS * filled and (widths[1:] >= 4).all()
    if measure == "utility" and is_thin and not is_personal:
        raise InputError(
            f"{table.path} has a few rows for each age band. If each is one person, give "
            "--rows respondents. If not, remove the repeats, or add a column that tells them apart."
        )
    return RESPONDENTS


def _is_age(cell: str) -> bool:
    band = cells.band(cell)
    return band is not None and band[0] < 900  # 997 to 999 stand for no answer
