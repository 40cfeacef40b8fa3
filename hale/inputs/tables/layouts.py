"""A table by age, with one row for each observation however its file was laid out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.tables.ages import total_rows
from hale.inputs.tables.column_meanings import Heading, heading, unit_in
from hale.inputs.tables.table import Table

CELLS = "cells"  # as a user's heading: every column of figures that names no quantity
_UNKNOWN_AGES = {"unknown", "unk", "not_stated", "age_not_stated", "not_known"}


@dataclass(frozen=True)
class Wanted:
    """What a reader looks for."""

    quantities: Sequence[str]
    primary: Sequence[str]  # a table has at least one of these
    needs: str  # the same, in words
    columns: Mapping[str, str]  # the user's own heading for a name; empty to leave the name out
    labels: Sequence[str] = ()  # other columns that must be kept
    printed: bool = False  # keep the file's own life expectancy, as ``ex``, if it has one
    cells: str = ""  # the quantity in columns that name none, if that goes without saying

    def meaning(self, cell: str, row: Sequence[str] = ()) -> Heading:
        """`heading`, unless the user has said otherwise.

        Case and punctuation count only where they tell `cell` from another of its `row`.
        """
        found = heading(cell)
        for name, own in self.columns.items():
            if own and (cell == own if own in row else cells.plain(own) == cells.plain(cell)):
                return Heading(name, unit=unit_in(cell))
        if found.name in self.columns:
            return Heading(None)
        sex = "" if self.columns.get("sex") else found.sex
        return replace(found, sex=sex, year="" if self.columns.get("year") else found.year)


@dataclass(frozen=True)
class Layout:
    """A table with ``age``, the quantities found, and its `labels`, any of which may group rows."""

    table: Table
    labels: dict[str, str]  # with each one's heading as typed
    headings: dict[str, str]  # likewise for the quantities
    notes: list[str]
    named: Mapping[str, str]  # the headings that the user gave
    sex: str  # of the whole table, if only one of those headings says so
    where: Mapping[str, list[str]] = field(default_factory=dict)  # the rows asked for, by label
    asked: Sequence[str] = ()  # the user's names for those labels


def without_totals(layout: Layout, *, banded: bool) -> Layout:
    """Leave out the rows that add up all ages and, in a `banded` table, those of unknown age."""
    table, notes = layout.table, list(layout.notes)
    kinds = {"total": total_rows(table, layout.labels)}
    if "id" in table.text and cells.is_total(table.text["id"].iloc[-1]):  # it sums the ages too
        kinds["total"][-1] = True
    if banded:
        kinds["unknown age"] = table.where("age", lambda cell: cells.plain(cell) in _UNKNOWN_AGES)
    kept = pd.Series(True, table.text.index).to_numpy(copy=True)
    for kind, rows in kinds.items():
        if count := table.text.index[rows].nunique():
            notes.append(f"Rows of {table.document.name} left out as {kind}: {count:,}.")
            kept &= ~rows
    if not kept.any():
        raise InputError(f"{table.path} has only totals. It needs rows by age.")
    return replace(layout, table=table if kept.all() else table.only(kept), notes=notes)
