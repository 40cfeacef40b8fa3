"""A file of EQ-5D-3L answers, with each row's index beside its own columns."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from hale.errors import InputError, suggest
from hale.inputs.eq5d import surveys as eq5d
from hale.inputs.files import cells
from hale.inputs.files.sheets import Source
from hale.inputs.tables.codes import Columns, own_headings
from hale.inputs.tables.formats import read_table
from hale.inputs.tables.outcomes import with_notes
from hale.inputs.tables.table import Table
from hale.quality.eq5d import DIMENSIONS, eq5d_index

_NAMES = [*DIMENSIONS, "state"]
_FIVE_LEVELS = re.compile(r"(?<![0-9])5l(?![a-z])")
_PLAIN = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?")


def read_eq5d(
    path: Source,
    value_set: str | Path | pd.Series,
    *,
    columns: Columns | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """A file's own columns and each row's EQ-5D-3L ``index``, as ``hale eq5d`` prints them.

    Parameters
    ----------
    path : str, Path or DataFrame
        CSV, TSV or .xlsx, with ``mo``, ``sc``, ``ua``, ``pd`` and ``ad``, or with ``state``.
    value_set : str, Path or Series
        Anything that `value_set` takes or gives, such as "GBR".
    columns : mapping, optional
        The file's heading for a dimension or the state, such as ``{"mo": "Q1"}``.
    sheet : str, optional
        The sheet to read, where several of a workbook hold answers.

    Returns
    -------
    DataFrame
        ``index`` is NaN where an answer is empty or has a missing-value code such as 9. The count
        of those rows is in ``attrs["notes"]``, and is logged to the logger ``hale``.

    Raises
    ------
    InputError
        If an answer is no level of the EQ-5D-3L; names the line.

    Examples
    --------
    >>> read_eq5d(pd.DataFrame({"state": [11111, 11121, 11911]}), "GBR")["index"].tolist()
    [1.0, 0.796, nan]
    """
    scored = score_file(path, value_set, columns, sheet)
    for at in range(scored.shape[1] - 1):
        text = scored.iloc[:, at]
        if all(_PLAIN.fullmatch(cell) or cell in ("", "NA") for cell in text.unique()):
            scored.isetitem(at, pd.to_numeric(text, errors="coerce").to_numpy())
    return scored


def score_file(
    source: Source, value_set: str | Path | pd.Series, columns: Columns | None, sheet: str | None
) -> pd.DataFrame:
    """`read_eq5d` with the file's cells as they were typed, but for decimal commas."""
    decrements = value_set if isinstance(value_set, pd.Series) else eq5d.value_set(value_set)
    own = own_headings(columns, _NAMES)
    for wanted in own.keys() - _NAMES:
        raise InputError(f"--column has {wanted}. Choose from: {', '.join(_NAMES)}.")
    # A name that the user has given a heading is no longer found under its usual ones.
    usual = eq5d.HEADINGS | dict(zip(_NAMES, _NAMES, strict=True))
    aliases = {typed: "" if name in own else name for typed, name in usual.items()}
    aliases |= {cells.name(typed): name for name, typed in own.items() if typed}
    sheets = [sheet] if sheet else []
    table = read_table(source, [], _NAMES, aliases, keep_others=True, sheets=sheets)
    for wanted, typed in own.items():
        if typed and wanted not in table.text:
            hint = suggest(typed, [cell for cell in table.others if cell][:50])
            raise InputError(f"{table.path}: no column {typed} for {wanted}. {hint}")
    is_by_dimension = any(map(own.get, DIMENSIONS))
    guessed = ["state"] if is_by_dimension else DIMENSIONS if own.get("state") else []
    table = replace(table, text=table.text.drop(columns=list(guessed), errors="ignore"))
    first = table.text.iloc[:, 0]
    has_total = cells.is_total(first.iloc[-1]) and (first == first.iloc[-1]).sum() == 1
    if has_total and len(first) > 1:
        table = replace(table, text=table.text.iloc[:-1])
    index = eq5d_index(eq5d.answers(table), decrements)
    name, lacking = table.document.name, index.index[index.isna()]
    under = "your value set" if isinstance(value_set, pd.Series) else Path(value_set).name
    notes = [f"Scored {index.count():,} of the {len(index):,} rows of {name} under {under}."]
    if len(table.document.sheets) > 1 and table.sheets[0].name:
        notes.append(f"Read the sheet {table.sheets[0].name}. For another, give --sheet NAME.")
    if len(table.text) < len(first):
        notes.append(f"The last row, {first.iloc[-1]}, is left out as a total.")
    if _names_five_levels(table):
        notes.append(
            f"{name} names the EQ-5D-5L, but is scored as EQ-5D-3L, since no answer is 4 or 5. "
            "If the questions had five levels, these scores are wrong."
        )
    if len(lacking):
        notes.append(
            f"Incomplete rows, which have no index: {len(lacking):,}. "
            f"The first is {table.place(lacking[0])}."
        )
    kept = [at for at, typed in enumerate(table.others) if typed or (table.text[at] != "").any()]
    scored = pd.DataFrame({at: _with_points(table, at) for at in kept}, dtype=object)
    headings = [table.others[at] for at in kept]
    if "index" in headings:
        notes.append("The file's own column index is now called index_in_file.")
    if table.document.guessed_encoding:
        notes.append(f"{name} is not UTF-8, so it was read as Windows-1252. Check any accents.")
    scored.columns = pd.Index(["index_in_file" if h == "index" else h for h in headings])
    return with_notes(scored.assign(index=index).reset_index(drop=True), notes)


def _names_five_levels(table: Table) -> bool:
    """Whether the file's name, the sheet's name, a title or a heading says 5L."""
    sheet = table.sheets[0]
    above = [cell for line, row in sheet.top if line < table.text.index[0] for cell in row]
    return any(
        _FIVE_LEVELS.search(cells.plain(c)) for c in [table.document.name, sheet.name, *above]
    )


def _with_points(table: Table, at: int) -> pd.Series:
    """A column with points for its decimal commas, so that it can be read beside the index."""
    text = table.text[at]
    distinct = [cell for cell in text.unique() if not cells.is_blank(cell)]
    if not any("," in cell for cell in distinct) or cells.decimal_marks(distinct) != [","]:
        return text
    numbers = {cell: cells.number(cell, ",") for cell in distinct}
    if None in numbers.values():
        return text
    return text.map({c: repr(n).removesuffix(".0") for c, n in numbers.items()}).fillna(text)
