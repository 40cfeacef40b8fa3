"""The rows that a user asks for, by ``--where``, ``--sex`` and ``--year``."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from hale.errors import InputError, suggest
from hale.inputs.files import cells
from hale.inputs.tables.column_meanings import heading
from hale.inputs.tables.group_columns import folded, keys_of
from hale.inputs.tables.layouts import Layout
from hale.inputs.tables.outcomes import listed
from hale.inputs.tables.table import Table

Where = Mapping[str, list[str]]  # by column, the values of the rows to keep


def label_of(name: str) -> str:
    """What a table calls the column that a user names."""
    known = heading(name).name or ""
    return known if known in ("sex", "year", "age") else cells.plain(name)


def choice(where: Mapping[str, Any] | None) -> Where:
    """A user's argument, with a list of text for each column."""
    if not isinstance(where or {}, Mapping):
        raise InputError("where must be a mapping, such as {'geo': 'FR'}.")
    return {
        str(name): list(map(str, v if isinstance(v, Iterable) and not isinstance(v, str) else [v]))
        for name, v in (where or {}).items()
    }


def with_choice(layout: Layout, where: Where, optional: Collection[str] = ()) -> Layout:
    """`layout`, knowing which rows are asked for. They stay until `chosen` takes them."""
    known = {cells.plain(typed): name for name, typed in layout.labels.items()}
    known |= {name: name for name in [*layout.labels, "age"]}
    found = {known.get(cells.plain(name)) or known.get(label_of(name)): name for name in where}
    for name in where.keys() - {n for column, n in found.items() if column} - set(optional):
        raise InputError(
            f"--where: {layout.table.path} has no column {name} to choose rows by. "
            f"{suggest(name, [*layout.labels, 'age'])}"
        )
    kept = {column: where[name] for column, name in found.items() if column}
    notes = [
        f"Of {layout.table.document.name}, only the rows where {column} is {' or '.join(values)}."
        for column, values in kept.items()
    ]
    asked = [name for column, name in found.items() if column]
    return replace(layout, where=kept, asked=asked, notes=[*layout.notes, *notes])


def chosen(layout: Layout, sex: str | None = None, year: str | int | None = None) -> Layout:
    """The rows asked for, and of one `sex` and `year` if those are given and the table has them."""
    table = layout.table
    flags = [(name, [str(v)]) for name, v in (("year", year), ("sex", sex)) if v is not None]
    for column, values in [*layout.where.items(), *flags]:
        if column in table.text:
            table = _rows_where(table, column, values, layout.labels.get(column, column))
    return replace(layout, table=table)


def rows_chosen(table: Table, where: Where) -> Table:
    """The rows asked for, of a table that has every column under its position."""
    headings = list(map(cells.name, table.others))
    for name, values in where.items():
        if cells.name(name) not in headings:
            hint = suggest(name, list(filter(None, table.others))[:50])
            raise InputError(f"--where: {table.path} has no column {name}. {hint}")
        table = _rows_where(table, headings.index(cells.name(name)), values, name)
    return table


def _rows_where(table: Table, column: Any, wanted: list[str], typed: str) -> Table:
    """The rows whose `column`, headed `typed`, has one of the `wanted` values, or its code."""
    values = keys_of(table, [column])[column] if column == "sex" else table.text[column]
    labels = table.labels_of(typed)
    distinct = {value: folded(value) for value in values.unique()}
    kept = []
    for value in wanted:
        spellings = [value, labels.get(value, value)]
        spellings += [cells.SEXES.get(cells.plain(s), s) for s in spellings if column == "sex"]
        if not (matches := [v for v, own in distinct.items() if own in map(folded, spellings)]):
            choices = listed(filter(None, distinct), 300)
            name = column if isinstance(column, str) else typed
            raise InputError(f"{table.path} has no {name} {value}. Choose from: {choices}.")
        kept += matches
    return table.only(values.isin(kept))
