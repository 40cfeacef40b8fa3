"""The third stage of reading: the tables that were found become one frame of text.

It has a row for each observation, with a column for each quantity and each label.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.files.sheets import SHEET_STEP, Document
from hale.inputs.tables.column_meanings import heading, is_grouping, sex_in
from hale.inputs.tables.find import Plan
from hale.inputs.tables.layouts import Layout, Wanted
from hale.inputs.tables.outcomes import listed
from hale.inputs.tables.table import Table, joined_text

Block = tuple[str, str]  # the year and the sex that some columns are for


def tidy(document: Document, plans: list[Plan]) -> Layout:
    """The tables that `plans` describe, as one."""
    layout, name = _joined([_of_sheet(plan) for plan in plans]), document.name
    sheets = [plan.header.sheet for plan in plans]
    notes = [f"{name} is read as {note}" for sheet in sheets for note in sheet.notes] + layout.notes
    read = [sheet.name for sheet in sheets]
    if len(read) > 1:
        notes.append(f"Sheets of {name} read: {listed(read)}. To choose, give --sheet NAME.")
    if skipped := [sheet.name for sheet in document.sheets if sheet.name not in read]:
        notes.append(f"Sheets of {name} with no such table: {', '.join(skipped)}.")
    layout = replace(layout, notes=notes)
    is_settled = "sex" in layout.table.text or "sex" in plans[0].wanted.columns
    return layout if is_settled else _with_sex(layout)


def _of_sheet(plan: Plan) -> Layout:
    """The sheet's rows, once for each sex and period that has columns of its own."""
    labels = plan.labels
    named_by = [] if plan.indicator is None else [plan.indicator]
    taken = [*plan.ages, *labels.values(), *plan.values, *named_by]
    numbers = [at for at in plan.values if plan.columns[at].name not in ("healthy", "disabled")]
    body = plan.header.body(
        [*dict.fromkeys(taken + plan.printed)], plan.depth, numeric=numbers, compact=True
    )
    blocks: dict[Block, dict[str, int]] = {}
    for at in plan.values:
        column = plan.columns[at]
        age = max([a for a in plan.ages if a < at], default=plan.ages[0])
        block = blocks.setdefault((column.year, column.sex), {"age": age})
        block[column.name or "value"] = at
    if len(plan.ages) > len(blocks):
        first, second = (plan.typed[at] for at in plan.ages[:2])
        raise InputError(
            f"{plan.header.place}: more than one column gives the age: {first} and {second}. "
            f"Choose one, as in: --column age={first}"
        )
    parts, printed = [], _printed_of(plan, blocks)
    for (year, sex), block in blocks.items():
        chosen = labels | block | dict(zip(["indicator"], named_by, strict=False))
        part = body[list(chosen.values())].set_axis(list(chosen), axis=1)
        if (year, sex) in printed:
            part = part.assign(ex=body[printed[year, sex]])
        if len(blocks) > 1:  # one table may be shorter than its neighbour
            part = part[(part[list(block)] != "").any(axis=1)]
        parts.append(part.assign(**{k: v for k, v in (("year", year), ("sex", sex)) if v}))
    text = joined_text(parts)
    taken += printed.values()
    others = [cell for at, cell in enumerate(plan.typed) if cell and at not in taken]
    units = {(plan.columns[at].name or "", plan.columns[at].unit) for at in plan.values}
    if len(dict(units)) < len(units):
        raise InputError(f"{plan.header.place}: the headings give different units. Use one.")
    table = Table(plan.header.document, text, [plan.header.sheet], [*dict.fromkeys(others)])
    table = _by_indicator(table, plan.wanted) if named_by else replace(table, units=dict(units))
    return _with_title(plan, table, {name: plan.typed[at] for name, at in labels.items()})


def _printed_of(plan: Plan, blocks: Mapping[Block, Mapping[str, int]]) -> dict[Block, int]:
    """Each block's life expectancy: by its heading, or as the one that stands with it."""
    own = {(plan.columns[at].year, plan.columns[at].sex): at for at in plan.printed[::-1]}
    found = {key: own[key] for key in blocks if key in own}
    plain = [at for at in plan.printed if not plan.columns[at].year + plan.columns[at].sex]
    if not found and len(plain) == len(blocks):
        starts = [min(at for c, at in block.items() if c != "age") for block in blocks.values()]
        ends = [*starts[1:], len(plan.columns)]
        if all(a < at < b for a, at, b in zip(starts, plain, ends, strict=True)):
            return dict(zip(blocks, plain, strict=True))
    return found


def _with_title(plan: Plan, table: Table, labels: dict[str, str]) -> Layout:
    """Take the sex and the period from the sheet's name or the title, if no column has them."""
    title = " ".join(cell for row in plan.above for cell in row)
    sheet, notes = plan.header.sheet.name, []
    periods = [match[0] for match in cells.PERIOD.finditer(sheet)]
    if not periods and re.search(r"life tables?\b", title, re.I):
        periods = list({match[0] for match in cells.PERIOD.finditer(title)})
    said = {
        "year": periods[0] if len(periods) == 1 else "",
        "sex": sex_in(sheet) or sex_in(title),
    }
    for column, value in said.items():
        if value and column not in table.text and column not in plan.wanted.columns:
            table = replace(table, text=joined_text([table.text.assign(**{column: value})]))
            notes.append(
                f"The {column} in {table.document.name} is taken from its title or sheet name. "
                f"To ignore that, give --column {column}="
            )
    added = {column: column for column in said if column in table.text}
    found = {name: plan.typed[at] for at in plan.values if (name := plan.columns[at].name)}
    found["age"] = plan.typed[plan.ages[0]]
    named = {name: own for name, own in plan.wanted.columns.items() if own}
    sex = "" if "sex" in (*table.text, *plan.wanted.columns) else _named_sex(plan)
    return Layout(table, labels | added | labels, found, notes, named, sex)


def _named_sex(plan: Plan) -> str:
    """The sex in the heading of the figures that the user named, as in utility=female."""
    has_both = {"male", "female"} <= {heading(cell).sex for cell in plan.typed}
    named = [plan.wanted.columns.get(name, "") for name in plan.wanted.primary]
    sexes = {sex_in(own) or heading(own).sex * has_both for own in named} & {"male", "female"}
    return sexes.pop() if len(sexes) == 1 else ""


def _by_indicator(table: Table, wanted: Wanted) -> Table:
    """Turn rows that each name their quantity into a column for each quantity."""
    meanings = {cell: wanted.meaning(cell) for cell in table.text["indicator"].unique()}
    used = {cell: h.name for cell, h in meanings.items() if h.name in wanted.quantities}
    if not set(used.values()) & set(wanted.primary):
        raise InputError(f"{table.path} has only: {', '.join(list(meanings)[:10])}. {wanted.needs}")
    rows = table.text[table.text["indicator"].isin(list(used))]
    keys = [column for column in rows if column not in ("indicator", "value")]
    rows = rows.assign(indicator=rows["indicator"].map(used).astype(object))
    for line in rows.index[rows.duplicated([*keys, "indicator"])][:1]:
        name = rows["indicator"][line]
        raise InputError(f"{table.place(line)}: this {name} is there already. Keep one row.")
    observation = rows.groupby(keys, sort=False, observed=True).ngroup().to_numpy()
    first = ~pd.Series(observation).duplicated().to_numpy()
    text = rows.loc[first, keys]
    for name in dict.fromkeys(used.values()):
        has = (rows["indicator"] == name).to_numpy()
        values = pd.Series(rows["value"].to_numpy()[has], observation[has])
        text[name] = values.reindex(observation[first], fill_value="").to_numpy()
    printed = [cell for cell, h in meanings.items() if h.name == "ex" and wanted.printed]
    if printed:
        own = table.text[table.text["indicator"] == printed[0]].drop_duplicates(keys, keep=False)
        text["ex"] = (
            text[keys].merge(own, how="left", on=keys)["value"].astype(object).fillna("").to_numpy()
        )
    units = {str(name): meanings[cell].unit for cell, name in used.items()}
    return replace(table, text=joined_text([text]), units=units)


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
