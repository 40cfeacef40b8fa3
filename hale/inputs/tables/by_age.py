"""Find the tables by age in a document, and join them into one row for each observation."""

from dataclasses import replace

from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.files.sheets import SHEET_STEP, Document
from hale.inputs.tables.column_meanings import is_grouping
from hale.inputs.tables.header_row import find_headers
from hale.inputs.tables.layouts import Layout, Wanted
from hale.inputs.tables.outcomes import listed
from hale.inputs.tables.plans import NoSuchTable, Plan
from hale.inputs.tables.table import joined_text


def read_layout(document: Document, wanted: Wanted) -> Layout:
    """Every sheet of `document` that holds a table by age with the `wanted` quantities."""

    def score(row: list[str]) -> int:
        found = [wanted.meaning(cell) for cell in row if cell]
        has_age = any(h.name in ("age", "age_start") for h in found)
        return has_age * sum(h.name is not None for h in found)

    plans, problems = [], []
    for header in find_headers(document, score):
        try:
            plans.append(Plan(header, wanted))
        except NoSuchTable as problem:
            problems.append(problem)
    if not plans:
        raise InputError(
            str(problems[0])
            if problems
            else f"{document.path} has no header row with a column called age. {wanted.needs} "
            "or --column age=HEADING"
        )
    layout = _joined([plan.read() for plan in plans])
    read = [plan.header.sheet.name for plan in plans]
    if len(read) > 1:
        layout.notes.append(
            f"Sheets of {document.name} read: {listed(read)}. To choose, give --sheet NAME."
        )
    if skipped := [sheet.name for sheet in document.sheets if sheet.name not in read]:
        layout.notes.append(f"Sheets of {document.name} with no such table: {', '.join(skipped)}.")
    return layout if "sex" in layout.table.text or "sex" in wanted.columns else _with_sex(layout)


def _with_sex(layout: Layout) -> Layout:
    """A label whose values are the two sexes is the sex, whatever its heading."""
    table = layout.table
    for column, typed in layout.labels.items():
        values = table.text[column].unique()
        if len(values) > len(cells.SEXES):
            continue
        sexes = {cells.SEXES.get(cells.plain(v)) for v in values if not cells.is_blank(v)}
        if sexes - {"both"} == {"male", "female"}:
            note = (
                f"The sex in {table.document.name} is taken from {typed}. "
                "To ignore that, give --column sex="
            )
            return replace(
                layout,
                table=replace(table, text=table.text.rename(columns={column: "sex"})),
                labels={"sex" if c == column else c: t for c, t in layout.labels.items()},
                notes=[*layout.notes, note],
                sex="",
            )
    return layout


def _joined(layouts: list[Layout]) -> Layout:
    """Several sheets as one table. Their names group the rows, unless a column tells them apart."""
    first = layouts[0]
    if len(layouts) == 1:
        return first
    tables = [layout.table for layout in layouts]
    for table in tables:
        if (set(table.text) ^ set(first.table.text)) - {"ex"} or table.units != first.table.units:
            raise InputError(
                f"{table.path}: the sheets {tables[0].sheets[0].name} and {table.sheets[0].name} "
                "have different columns. Make them alike, or choose one with --sheet NAME."
            )
    usual = [column for column in first.labels if is_grouping(column)]
    keys = [key for t in tables for key in set(t.text[usual].itertuples(index=False, name=None))]
    needs_name = not usual or len(set(keys)) < len(keys)
    parts = [
        table.text.set_axis(table.text.index + position * SHEET_STEP).assign(
            **({"sheet": table.sheets[0].name} if needs_name else {})
        )
        for position, table in enumerate(tables)
    ]
    table = replace(first.table, text=joined_text(parts), sheets=[t.sheets[0] for t in tables])
    return replace(
        first, table=table, labels=first.labels | ({"sheet": "sheet"} if needs_name else {})
    )
