"""A file of EQ-5D-3L answers, with each row's index beside its own columns."""

import re
from dataclasses import replace

import pandas as pd

from hale.errors import InputError
from hale.inputs.eq5d.answers import ANSWERS, aliases, answers, as_named, five_level_notes
from hale.inputs.files import cells
from hale.inputs.files.sheets import Source
from hale.inputs.tables.codes import Columns, own_headings
from hale.inputs.tables.formats import read_table
from hale.inputs.tables.outcomes import with_notes
from hale.inputs.tables.table import Table
from hale.quality.eq5d import eq5d_index

_PLAIN = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?")


def with_numbers(scored: pd.DataFrame) -> pd.DataFrame:
    """The result of `score_file`, with numbers in the columns that hold nothing else."""
    for at in range(scored.shape[1] - 1):
        text = scored.iloc[:, at]
        if all(_PLAIN.fullmatch(cell) or cell in ("", "NA") for cell in text.unique()):
            scored.isetitem(at, pd.to_numeric(text, errors="coerce").to_numpy())
    return scored


def score_file(
    source: Source, decrements: pd.Series, under: str, columns: Columns | None, sheet: str | None
) -> pd.DataFrame:
    """The file's cells as typed, but for decimal commas, and the index. `under` names the set."""
    own = own_headings(columns, ANSWERS)
    for wanted in own.keys() - ANSWERS:
        raise InputError(f"--column has {wanted}. Choose from: {', '.join(ANSWERS)}.")
    sheets = [sheet] if sheet else []
    table = read_table(source, [], ANSWERS, aliases(own, ANSWERS), keep_others=True, sheets=sheets)
    table = as_named(table, own)
    first = table.text.iloc[:, 0]
    has_total = cells.is_total(first.iloc[-1]) and (first == first.iloc[-1]).sum() == 1
    if has_total and len(first) > 1:
        table = replace(table, text=table.text.iloc[:-1])
    index = eq5d_index(answers(table), decrements)
    name, lacking = table.document.name, index.index[index.isna()]
    notes = [f"Scored {index.count():,} of the {len(index):,} rows of {name} under {under}."]
    if len(table.document.sheets) > 1 and table.sheets[0].name:
        notes.append(f"Read the sheet {table.sheets[0].name}. For another, give --sheet NAME.")
    if len(table.text) < len(first):
        notes.append(f"The last row, {first.iloc[-1]}, is left out as a total.")
    notes += five_level_notes(table)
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
