"""A file of EQ-5D answers, with each row's index beside its own columns."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, replace
from io import BytesIO

import numpy as np
import pandas as pd

from hale.errors import InputError
from hale.inputs.eq5d import answers as eq5d
from hale.inputs.eq5d.mapping import Mapping
from hale.inputs.files import cells
from hale.inputs.files.grid import is_varied
from hale.inputs.files.opening import open_document
from hale.inputs.files.sheets import Source
from hale.inputs.tables.choices import Where, rows_chosen
from hale.inputs.tables.codes import Codes, Columns, own_headings, recoded
from hale.inputs.tables.column_meanings import heading
from hale.inputs.tables.formats import read_table
from hale.inputs.tables.layouts import Layout
from hale.inputs.tables.outcomes import with_notes
from hale.inputs.tables.table import Table, distinct_cells
from hale.quality.eq5d import TITLES, eq5d_index

_PLAIN = r"(?:-?+(?:0|[1-9][0-9]{0,14}+)(?:\.[0-9]++)?+(?:[eE][+-]?[0-9]++)?+|NA|)"
_ALL_PLAIN = re.compile(rf"(?:{_PLAIN}\n)*+")


@dataclass(frozen=True)
class Scale:
    """What answers are scored under."""

    values: pd.Series | Mapping
    labels: dict[Hashable, str]  # the instrument, the value set and the method
    words: str  # the value set, as a note names it
    notes: list[str]
    is_stated: bool  # whether the user named the instrument


def with_numbers(scored: pd.DataFrame) -> pd.DataFrame:
    """The result of `score_file`, with numbers in the file's columns that hold nothing else."""
    for at in range(list(scored.columns).index("index")):
        text = scored.iloc[:, at]
        codes, distinct = _distinct(text)
        joined = "\n".join(distinct) + "\n"
        if _ALL_PLAIN.fullmatch(joined) and joined.count("\n") == len(distinct):
            scored.isetitem(at, _numbers(joined)[codes])
        else:
            scored.isetitem(at, text.astype(object))  # type: ignore[arg-type]
    return scored


def score_file(
    source: Source,
    scale: Scale,
    columns: Columns | None,
    codes: Codes | None,
    sheet: str | None,
    where: Where,
) -> pd.DataFrame:
    """The file's cells as typed, but for decimal commas, and the index."""
    instrument = scale.labels["instrument"]
    names = eq5d.ANSWERS + ["age", "sex"] * isinstance(scale.values, Mapping)
    table = _table(source, names, instrument, columns, sheet)
    first = table.text.iloc[:, 0]
    has_total = cells.is_total(first.iloc[-1]) and (first == first.iloc[-1]).sum() == 1
    if has_total and len(first) > 1:
        table = replace(table, text=table.text.iloc[:-1])
    table, kept = rows_chosen(table, where), len(table.text)
    own = {n: typed for n, typed in own_headings(columns, names).items() if n in table.text}
    read = replace(table, text=table.text[[name for name in names if name in table.text]])
    layout = recoded(Layout(read, {}, own, [], own, ""), codes)
    levels = eq5d.answers(layout.table, instrument)
    if isinstance(scale.values, Mapping):
        index, unmapped = scale.values.index(layout.table, levels)
    else:
        index, unmapped = eq5d_index(levels, scale.values), []

    name, lacking = table.document.name, levels.index[levels.isna().any(axis=1)]
    notes = [
        f"Scored {index.count():,} of the {len(index):,} rows of {name} as {TITLES[instrument]}, "
        f"under {scale.words}.",
        *scale.notes,
        *eq5d.instrument_notes(table, levels, instrument if scale.is_stated else None, eq5d.FLAG),
        *layout.notes,
        *unmapped,
    ]
    if len(table.document.sheets) > 1 and table.sheets[0].name:
        notes.append(f"Read the sheet {table.sheets[0].name}. For another, give --sheet NAME.")
    if kept < len(first):
        notes.append(f"The last row, {first.iloc[-1]}, is left out as a total.")
    if len(lacking):
        notes.append(
            f"Incomplete rows, which have no index: {len(lacking):,}. "
            f"The first is {table.place(lacking[0])}."
        )
    if table.document.guessed_encoding:
        notes.append(f"{name} is not UTF-8, so it was read as Windows-1252. Check any accents.")
    stated: dict[Hashable, object] = dict(scale.labels) if scale.is_stated else {}
    scored = _beside(table, {"index": index.to_numpy(), **stated})
    scored.attrs |= scale.labels
    return with_notes(scored, notes + scored.attrs["notes"])


def _table(
    source: Source, names: list[str], instrument: str, columns: Columns | None, sheet: str | None
) -> Table:
    """The columns `names` under those names, and every column under its position."""
    own, sheets = own_headings(columns, names), [sheet] if sheet else []
    for wanted in own.keys() - names:
        raise InputError(f"--column has {wanted}. Choose from: {', '.join(names)}.")
    document = open_document(source, sheets=sheets)
    known = eq5d.aliases(own, names, instrument)
    try:
        table = read_table(
            document, [], names, known, keep_others=True, compact=True, sheets=sheets
        )
    except InputError as error:
        top = [cell for sheet in document.sheets for _, row in sheet.top[:1] for cell in row]
        hint = eq5d.heading_hint(top, instrument) * ("no header row" in str(error))
        raise InputError(f"{error}{hint}") from None
    return eq5d.as_named(table, own)


def _beside(table: Table, added: dict[Hashable, object]) -> pd.DataFrame:
    """The file's own columns and then the `added` ones, with notes on any that clash."""
    kept = [at for at, typed in enumerate(table.others) if typed or (table.text[at] != "").any()]
    headings, notes = [table.others[at] for at in kept], []
    for clash in (str(name) for name in added if name in headings):
        new = f"{clash}_in_file"
        while new in headings:
            new += "_"
        headings = [new if typed == clash else typed for typed in headings]
        notes.append(f"The file's own column {clash} is now called {new}.")
    notes += [
        f"hale sullivan would read the file's own {typed}. For the new scores, give it "
        "--column utility=index"
        for typed in headings
        if heading(typed).name == "utility"
    ]
    scored = pd.DataFrame({at: _with_points(table, at) for at in kept}, copy=False)
    scored = scored.set_axis(headings, axis=1).reset_index(drop=True)
    for name, value in added.items():
        is_label = isinstance(value, str)
        scored[name] = pd.Series(value, scored.index, dtype=object if is_label else float)
    scored.attrs["notes"] = notes
    return scored


def _with_points(table: Table, at: int) -> pd.Series:
    """A column with points for its decimal commas, so that it can be read beside the index."""
    text = table.text[at]
    if "," not in "".join(_distinct(text)[1]):
        return text
    text = text.astype(object)
    distinct = [cell for cell in text.unique() if not cells.is_blank(cell)]
    if cells.decimal_marks(distinct) != [","]:
        return text
    numbers = {cell: cells.number(cell, ",") for cell in distinct}
    if None in numbers.values():
        return text
    return (
        text.map({c: repr(n).removesuffix(".0") for c, n in numbers.items()})
        .fillna(text)
        .astype(object)
    )


def _distinct(text: pd.Series) -> tuple[np.ndarray | slice, list[str]]:
    """`distinct_cells`; or simply all the cells, of a column such as an id."""
    if isinstance(text.dtype, pd.CategoricalDtype) or not is_varied(text.to_numpy()):
        codes, distinct = distinct_cells(text)
        return codes, distinct.tolist()
    return slice(None), text.to_numpy().tolist()


def _numbers(joined: str) -> np.ndarray:
    """Cells that are plain numbers or gaps, each on a line. Whole ones stay whole."""
    lines = BytesIO(joined.encode())
    table = pd.read_csv(lines, names=["cell"], skip_blank_lines=False, low_memory=False)
    return table["cell"].to_numpy()
