"""A user's own headings and codes, checked and applied."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

from hale.errors import InputError, suggest
from hale.inputs.files import cells
from hale.inputs.tables.group_columns import folded
from hale.inputs.tables.layouts import Layout

Columns = Mapping[str, str]
Codes = Mapping[str, Mapping[object, object]] | Mapping[str, Mapping[str, str]]


def own_headings(columns: Columns | None, quantities: Sequence[str]) -> dict[str, str]:
    """`columns` with each name in its usual spelling."""
    if not isinstance(columns or {}, Mapping):
        raise InputError("columns must be a mapping, such as {'healthy': 'srh'}.")
    found = {
        name if name in quantities else cells.name(name): str(own or "")
        for name, own in (columns or {}).items()
    }
    for (name, own), (other, same) in combinations(found.items(), 2):
        if own and own == same:
            raise InputError(f"The column {own} is named as both {name} and {other}. Keep one.")
    return found


def recoded(layout: Layout, codes: Codes | None) -> Layout:
    """`layout` with each code replaced by its meaning. A column goes by its name or its heading."""
    if not codes:
        return layout
    if not isinstance(codes, Mapping) or not all(isinstance(m, Mapping) for m in codes.values()):
        raise InputError("codes must be a mapping, such as {'sex': {1: 'male', 2: 'female'}}.")
    table, notes = layout.table, list(layout.notes)
    names = {cells.name(typed): name for name, typed in (layout.labels | layout.headings).items()}
    names |= {cells.name(name): name for name in table.text.columns}
    for given, meanings in codes.items():
        if (column := names.get(cells.name(given))) is None:
            hint = suggest(given, table.text.columns)
            raise InputError(f"--codes: {table.path} has no column {given} that is read. {hint}")
        known = {folded(str(code)): "" if to is None else str(to) for code, to in meanings.items()}
        labels = table.labels_of((layout.labels | layout.headings).get(column, column))
        by_label = {folded(labels[code]): to for code, to in known.items() if code in labels}
        meant = table.convert(column, partial(_meaning, by_label | known)).astype(object)
        table = replace(table, text=table.text.assign(**{column: meant}))
        said = ", ".join(f"{code} as {to or 'missing'}" for code, to in known.items())
        notes.append(f"In {column}, read {said}.")
    return replace(layout, table=table, notes=notes)


def _meaning(known: Mapping[str, str], place: str, cell: str) -> str:
    return known.get(folded(cell), cell)
