"""A panel: a row for each time that a person was seen."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from hale.errors import InputError, suggest
from hale.inputs.files import cells, limits
from hale.inputs.files.opening import open_document
from hale.inputs.files.sheets import Source
from hale.inputs.health.answers import is_refusal, read_weights
from hale.inputs.tables.choices import Where, choice, rows_chosen
from hale.inputs.tables.codes import Codes, Columns, own_headings, recoded
from hale.inputs.tables.formats import read_table
from hale.inputs.tables.group_columns import folded
from hale.inputs.tables.layouts import Layout, without_totals
from hale.inputs.tables.outcomes import listed, with_notes
from hale.inputs.tables.table import Number, Table
from hale.multistate.states import several

_NEEDED = ["id", "age", "state"]
_HEADINGS = {
    "id": "id person person_id pid subject subject_id patient patient_id ptnum respondent_id",
    "age": "age",
    "state": "state health_state",
    "weight": "weight weights wt wgt survey_weight sample_weight sampling_weight person_weight",
    "stratum": "stratum strata",
    "psu": "psu",
}


def read_panel(
    path: Source,
    *,
    covariates: str | Sequence[str] | None = None,
    columns: Columns | None = None,
    codes: Codes | None = None,
    sheet: str | None = None,
    where: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """The rows of a study that followed people over time, for `hale.multistate.fit_rates`.

    Parameters
    ----------
    path : str, Path or DataFrame
        A table with a row for each time that a person was seen: ``id``, ``age`` in years, and
        ``state``. A survey's ``weight``, ``stratum`` and ``psu`` are optional.
    covariates : str or list of str, optional
        Other columns to keep. One that holds only numbers is read as numbers, so give a
        category's codes their names in `codes`.
    columns : mapping, optional
        The file's heading for a name, such as ``{"state": "adl"}``. An empty heading leaves that
        column out.
    codes : mapping, optional
        What a column's codes mean, such as ``{"state": {1: "well", 2: "ill", 3: "ill"}}``. A code
        that means None is missing.
    sheet : str, optional
        The sheet to read, where several of a workbook hold such a table.
    where : mapping, optional
        The rows to read, such as ``{"country": "France"}``.

    Returns
    -------
    DataFrame
        Those columns, with the ids and states as text. A row with neither an age nor a state is a
        missed visit, and is left out. What was read is in ``attrs["notes"]``, and is logged to the
        logger ``hale``.

    Raises
    ------
    InputError
        If a cell cannot be read without guessing; names the line.

    Examples
    --------
    >>> visits = pd.DataFrame({"Person": [7, 7], "Age": [71.2, 73.4], "adl": [0, 2]})
    >>> read_panel(visits, columns={"state": "adl"}, codes={"state": {0: "well", 2: "disabled"}})
      id   age     state
    0  7  71.2      well
    1  7  73.4  disabled
    """
    wanted = {cells.name(str(name)): str(name) for name in several(covariates)}
    for name in wanted.keys() & _HEADINGS.keys():
        why = (
            "Age is in the model already."
            if name == "age"
            else f"Call it x, with --column x={name}"
        )
        raise InputError(f"A covariate is called {name}, which has its own meaning here. {why}")
    layout = recoded(_layout(path, list(wanted), columns, sheet, choice(where)), codes)
    layout = without_totals(layout, banded=False)
    table, notes = layout.table, list(layout.notes)
    missed = table.where("age", cells.is_blank) & table.where("state", is_missing)
    if missed.any() and not missed.all():
        table = table.only(~missed)
        notes.append(f"Rows left out for having neither an age nor a state: {missed.sum():,}.")

    numeric = [name for name in wanted if _holds_numbers(table, name)]
    marks = table.decimal_marks(["age", *numeric, *{"weight"} & set(table.text)])
    rows = table.convert("id", _id).to_frame("id")
    rows["age"] = table.numbers({"age": Number(high=limits.OLDEST_AGE)}, marks)["age"]
    for name in table.text.columns.drop(["id", "age"]):
        if name == "weight":
            rows[name] = read_weights(
                replace(layout, table=table), marks, is_named=name in layout.named
            )
        elif name in numeric:
            rows[name] = table.numbers({name: Number(-math.inf, blank=True)}, marks)[name]
        else:
            rows[name] = table.convert(name, partial(_label, name, {}))
    if not (rows["age"] % 1).any():
        notes.append("The ages are whole years, and are taken as exact. Give decimals if you can.")
    if table.others:
        notes.append(f"Columns not used: {listed(table.others)}.")
    read = f"Read {len(rows):,} rows of {rows['id'].nunique():,} people from {table.document.name}."
    return with_notes(rows.rename(columns=wanted).reset_index(drop=True), [read, *notes])


def is_missing(cell: str) -> bool:
    """Whether `cell` is empty. ``none`` is not, because it may be a state or a category."""
    return cells.is_blank(cell) and cell.lower() != "none"


def _layout(
    path: Source, covariates: list[str], columns: Columns | None, sheet: str | None, where: Where
) -> Layout:
    names = [*_NEEDED, *covariates, *list(_HEADINGS)[len(_NEEDED) :]]
    own = own_headings(columns, names)
    for name in sorted(own.keys() - set(names)):
        raise InputError(f"--column has {name}. Choose from: {', '.join(names)}.")
    for name in [name for name in [*_NEEDED, *covariates] if own.get(name) == ""]:
        raise InputError(f"--column leaves out {name}, which is needed. Give its heading.")
    usual = {typed: name for name, all_ in _HEADINGS.items() for typed in all_.split()}
    usual |= dict(zip(covariates, covariates, strict=True))
    known = {typed: "" if name in own else name for typed, name in usual.items()}
    known |= {cells.name(typed): name for name, typed in own.items() if typed}
    document = open_document(path, sheets=[sheet] if sheet else None)
    table = read_table(document, [], names, known, sheets=[])
    if where:
        kept = rows_chosen(read_table(document, [], names, known, keep_others=True), where)
        table = table.only(table.text.index.isin(kept.text.index))
    for name in names:
        if name not in table.text and (own.get(name) or name in [*_NEEDED, *covariates]):
            raise InputError(
                f"{table.path} has no column {own.get(name, name)}. "
                f"{suggest(own.get(name, name), table.others[:50])} To say what the file calls "
                f"it, give --column {name}=HEADING"
            )
    header = next(row for line, row in reversed(table.sheets[0].top) if line < table.text.index[0])
    headings = {known.get(cells.name(cell), ""): cell for cell in header}
    headings = {name: headings.get(name, name) for name in table.text.columns}
    labels = {name: headings[name] for name in ["id", *covariates]}
    return Layout(
        replace(table, text=table.text[[n for n in names if n in table.text]]),
        labels,
        headings,
        [],
        own,
        "",
    )


def _holds_numbers(table: Table, column: str) -> bool:
    """Whether every cell is a number, or so many are that any other must be a slip."""
    given = [cell for cell in table.text[column].unique() if not is_missing(cell)]
    count = sum(any(cells.number(cell, mark) is not None for mark in ".,") for cell in given)
    return count == len(given) or count > 10


def _id(place: str, cell: str) -> str:
    if is_missing(cell) or cell == cells.UNCALCULATED:
        raise InputError(f"{place}: id is empty. Give the person's id on each of their rows.")
    return cell


def _label(column: str, spellings: dict[str, str], place: str, cell: str) -> str | None:
    """A state or a category as it was first spelt, or None if it is not given."""
    if cell == cells.UNCALCULATED:
        raise InputError(cell)
    if is_missing(cell) or (column != "state" and is_refusal(cell)):
        return None
    if column == "sex" and cells.name(cell) in ("male", "female"):
        return cells.name(cell)
    spelling = folded(cell)
    is_code = spelling.lstrip("-").isdigit()
    return spellings.setdefault(spelling, spelling if is_code else " ".join(cell.split()))
