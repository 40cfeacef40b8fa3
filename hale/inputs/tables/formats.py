"""Tables of a fixed format, whose columns are known by name beforehand."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from hale.errors import InputError, suggest
from hale.inputs.files import cells
from hale.inputs.files.opening import open_document
from hale.inputs.files.sheets import Document, Source
from hale.inputs.tables.ages import age_band, check_bands, total_rows
from hale.inputs.tables.header_row import Header, find_headers
from hale.inputs.tables.table import Number, Table

_NUMERIC = {"mo", "sc", "ua", "pd", "ad", "weight", "id"}  # whose codes count, and not their labels


def read_table(
    source: Source | Document,
    required: Sequence[str],
    optional: Sequence[str] = (),
    aliases: Mapping[str, str] | None = None,
    *,
    keep_others: bool = False,
    compact: bool = False,
    sheets: Sequence[str] | None = None,
) -> Table:
    """Find the header that names the `required` columns, and take the rows below it.

    `aliases` gives other headings for a column, beyond those that every table accepts. With
    `keep_others`, the text also has every column under its position, and `others` every heading.
    `compact` is that of `Header.body`.
    """

    def named(row: list[str]) -> list[str]:
        return [(aliases or {}).get(name, name) for name in map(cells.name, row)]

    document = source if isinstance(source, Document) else open_document(source, sheets=sheets)
    wanted = [*required, *optional]
    header = _find_header(document, wanted, named, can_choose=sheets is not None)
    if header is None:
        needs = ", ".join(required or optional)
        raise InputError(f"{document.path} has no header row. It needs: {needs}.")
    names = named(header.row)
    for column in wanted:
        if names.count(column) > 1:
            raise InputError(f"{header.place}: more than one column is called {column}.")
        if column in required and column not in names:
            raise InputError(
                f"{header.place}: no column is called {column}. "
                f"The header needs each of these once: {', '.join(required)}."
            )
    where = {names.index(column): column for column in wanted if column in names}
    numeric = [at for at, column in where.items() if column in _NUMERIC]
    if keep_others:
        text, others = header.body(range(len(names)), numeric=numeric, compact=compact), header.row
        text = text.assign(**{column: text[position] for position, column in where.items()})
    else:
        text = header.body(list(where), numeric=numeric, compact=compact).rename(columns=where)
        others = [cell for at, cell in enumerate(header.row) if cell and at not in where]
    return Table(document, text, [header.sheet], others)


def read_banded(
    path: Path, groups: Mapping[str, Sequence[str] | None], numbers: Mapping[str, Number]
) -> pd.DataFrame:
    """Read a table with a row for each age band of each group. Other columns are ignored.

    `groups` gives the grouping columns and the values allowed in each. The result has those, then
    ``age``, then `numbers`. It is sorted, and its index is the line number in the file. A column
    whose values are None takes any name, as it is typed. Totals over age or sex are left out.
    """
    found = read_table(path, [*groups, "age", *numbers])
    totals = total_rows(found, groups)
    if "sex" in groups:
        totals |= found.where("sex", lambda cell: cells.SEXES.get(cells.plain(cell)) == "both")
    found = found if totals.all() else found.only(~totals)
    table = pd.DataFrame({c: found.convert(c, partial(_choice, c, groups[c])) for c in groups})
    bands = found.convert("age", age_band)
    table["age"] = bands.str[0].astype(int)
    table = table.join(found.numbers(numbers)).sort_values([*groups, "age"], kind="stable")
    by_line = dict(bands.items())
    for _, group in table.groupby(list(groups)):
        check_bands(found.place, [(line, *by_line[line]) for line in group.index], last_open=True)
    return table


def _find_header(
    document: Document,
    wanted: Sequence[str],
    named: Callable[[list[str]], list[str]],
    *,
    can_choose: bool,
) -> Header | None:
    """The header that has most of the `wanted` columns, in a document with one such table."""

    def score(row: list[str]) -> int:
        return len(set(wanted) & set(named(row)))

    headers = sorted(find_headers(document, score), key=lambda header: -score(header.row))
    if len(headers) > 1 and score(headers[0].row) == score(headers[1].row):
        fix = "Choose one with --sheet NAME." if can_choose else "Hide or remove one."
        raise InputError(
            f"{document.path}: the sheets {headers[0].sheet.name} and {headers[1].sheet.name} both "
            f"hold such a table. {fix}"
        )
    return headers[0] if headers else None


def _choice(column: str, allowed: Sequence[str] | None, place: str, cell: str) -> str:
    """The one of `allowed` that `cell` spells, or with None the name as it is typed."""
    if allowed is None:
        if not cell[:1].isalnum():  # so that no spreadsheet takes it for a formula
            raise InputError(f"{place}: {column} is {cell!r}. Start it with a letter or a digit.")
        return " ".join(cell.split())
    if cells.name(cell) not in allowed:
        raise InputError(f"{place}: {column} is {cell!r}. {suggest(cell, allowed)}")
    return cells.name(cell)
