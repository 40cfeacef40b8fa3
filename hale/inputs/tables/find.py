"""The second stage of reading: find the table by age in each sheet, and what its columns hold.

Sexes and periods may stand in columns of their own, in the headings, in rows above the headings,
in a sheet's name or in the title. Quantities may be columns, or be named row by row.
"""

import re
from dataclasses import replace

from hale.errors import InputError, suggest
from hale.inputs.files import cells
from hale.inputs.files.sheets import Document
from hale.inputs.tables import shapes
from hale.inputs.tables.column_meanings import (
    Heading,
    heading,
    is_grouping,
    is_unit,
    sex_in,
    unit_in,
)
from hale.inputs.tables.header_row import Header, find_headers
from hale.inputs.tables.layouts import CELLS, Wanted

MOST_LABELS = 40  # with more unknown columns than this, none is a candidate for grouping
_DEEPEST = 4  # rows of headings, from the one that has the age down


class NoSuchTable(InputError):
    """The sheet has ages, but not the quantities that are wanted."""


def find_tables(document: Document, wanted: Wanted) -> "list[Plan]":
    """Every sheet's table. Only if none has a column of ages are the other shapes tried."""

    def score(row: list[str]) -> int:
        found = [wanted.meaning(cell) for cell in row if cell]
        has_age = any(h.name in ("age", "age_start") for h in found)
        return has_age * sum(h.name is not None for h in found)

    problems = []
    for shape in (lambda sheet: sheet, shapes.with_age_heading, shapes.ages_down):
        plans, sheets = [], list(filter(None, map(shape, document.sheets)))
        for header in find_headers(replace(document, sheets=sheets), score) if sheets else []:
            try:
                plans.append(Plan(header, wanted))
            except NoSuchTable as problem:
                problems.append(str(problem))
        if plans:
            return plans
    raise InputError(
        problems[0]
        if problems
        else f"{document.path} has no header row with a column called age. {wanted.needs} "
        "or --column age=HEADING"
    )


class Plan:
    """What each column of one sheet holds."""

    def __init__(self, header: Header, wanted: Wanted) -> None:
        self.header, self.wanted = header, wanted
        self.typed = list(header.row)
        self.columns = [wanted.meaning(cell, header.row) for cell in header.row]
        self.depth, self.above = 1, [row for _, row in header.sheet.top[: header.position]]
        self.ages = self._called("age") or self._called("age_start")
        while self.depth < _DEEPEST and self._take_row_below():
            self.depth += 1
        self._check_own_headings()
        self._set_aside_insurers_columns()
        self._settle_totals()
        self.printed = self._printed_columns()
        self.indicator = self._indicator()
        self.values = self._value_columns()
        if not self.values:
            headings = ", ".join([cell for cell in self.typed if cell][:20])
            raise NoSuchTable(f"{header.place}: the columns are {headings}. {self._advice()}")
        self.labels = self._labels()

    def _called(self, *names: str | None) -> list[int]:
        return [at for at, column in enumerate(self.columns) if column.name in names]

    def _over(self, at: int) -> str:
        """The cell above a heading."""
        rows = self.header.sheet.top[: self.header.position][-1:]
        return "".join(cell for _, row in rows for cell in row[at : at + 1])

    def _advice(self) -> str:
        """How to make a table of a sheet that has ages and none of the quantities."""
        for at, typed in enumerate(self.typed):
            name = heading(self._over(at)).name
            if typed and self.columns[at].name is None and name in {*self.wanted.primary} - {"lx"}:
                return (
                    "The headings seem to be in the row above. Move the age's heading up to it, "
                    f"and delete this row. Or name one, as in: --column {name}={typed}"
                )
        if self._called("", "value"):
            return (
                f"Nothing says what the figures are. Give --column NAME={CELLS}, where NAME is "
                f"one of: {', '.join(self.wanted.primary)}."
            )
        return self.wanted.needs

    def _take_row_below(self) -> bool:
        """One more row of headings: symbols below their descriptions, or units."""
        rows = self.header.sheet.top[self.header.position + self.depth :]
        row = rows[0][1] if rows else []
        new = {at: c for at, c in enumerate(row) if c and c != "".join(self.typed[at : at + 1])}
        units = {at: unit_in(c) for at, c in new.items() if is_unit(c) and at < len(self.columns)}
        found = {at: self.wanted.meaning(c, row) for at, c in new.items() if at not in units}
        names = [h.name for h in found.values()]
        if None in names or not (units or len(names) > 1 or set(names) & set(self.wanted.primary)):
            return False
        self.typed += [""] * (len(row) - len(self.typed))
        self.columns += [Heading(None)] * (len(row) - len(self.columns))
        upper = _filled(self.typed, len(row))
        for at, lower in found.items():
            self.columns[at] = _combined(lower, self.wanted.meaning(upper[at]))
            self.typed[at] = row[at]
        for at, unit in units.items():
            own = self.columns[at]
            if own.name == "deaths" and (unit != 1 or "rat" in row[at].lower()):
                own = replace(own, name=heading(f"death {row[at]}").name)  # a rate, or a share
            self.columns[at] = replace(own, unit=own.unit if unit == 1 else unit)
        self.ages = self._called("age") or self._called("age_start")
        return True

    def _check_own_headings(self) -> None:
        for name, own in self.wanted.columns.items():
            if own not in ("", CELLS) and cells.plain(own) not in map(cells.plain, self.typed):
                hint = suggest(own, [cell for cell in self.typed if cell][:50])
                raise NoSuchTable(f"{self.header.place}: no column {own} for {name}. {hint}")
        survivors = self._called("lx", "Lx")
        are_twins = len(survivors) == 2 and len({self.columns[at] for at in survivors}) == 1
        above = [cell for row in self.above[-1:] for cell in row[1:]]
        is_spanned = any(_spanning(cell, self.wanted).name == "" for cell in above)
        if are_twins and len(self.ages) == 1 and not is_spanned:  # headings all in one letter case
            for at, name in zip(survivors, ("lx", "Lx"), strict=True):
                self.columns[at] = replace(self.columns[at], name=name)

    def _set_aside_insurers_columns(self) -> None:
        """A(x) beside a(x) is an assurance beside an annuity, and M(x) is then no death rate."""
        symbols = [re.sub(r"[\W_]", "", cell) for cell in self.typed]
        if {"Ax", "ax"} <= set(symbols):
            for at, symbol in enumerate(symbols):
                is_named = self.wanted.columns.get(self.columns[at].name or "")
                if symbol in ("Ax", "ax", "Mx") and not is_named:
                    self.columns[at] = Heading(None)

    def _printed_columns(self) -> list[int]:
        """Those with the file's own life expectancy, which may be headed in the row above."""
        if not self.wanted.printed:
            return []
        below = [
            at for at in self._called(None) if self.wanted.meaning(self._over(at)).name == "ex"
        ]
        return self._called("ex") or below

    def _settle_totals(self) -> None:
        """Beside columns for each sex, a plain one is for both. Without them, "total" is no sex."""
        quantities = self._called(*self.wanted.quantities)
        plain = {self.columns[at] for at in quantities if not self.columns[at].sex}
        by_sex = [column for column in self.columns if column.sex in ("male", "female")]
        is_split = any(c.name in self.wanted.primary and not c.year for c in by_sex)
        is_split = is_split and not any(map(self.wanted.columns.get, self.wanted.primary))
        for at in quantities:
            column = self.columns[at]
            if is_split and not column.sex + column.year and not self._called("sex"):
                self.columns[at] = replace(column, sex="both")
            elif column.sex == "both" and not by_sex and replace(column, sex="") not in plain:
                is_sum = re.search("total|all", self.typed[at], re.I) and not sex_in(self.typed[at])
                self.columns[at] = replace(column, sex="") if is_sum else column

    def _indicator(self) -> int | None:
        """The column that names each row's quantity, if the headings do not."""
        is_named = self._called(*self.wanted.primary) or CELLS in self.wanted.columns.values()
        if is_named or not self._called("", "value"):
            return None
        rows = [row for _, row in self.header.sheet.top[self.header.position + self.depth :]]
        for at in self._called(None):
            names = {heading(row[at]).name for row in rows if at < len(row)}
            if names & {*self.wanted.primary, "printed", "ex"}:
                return at
        return None

    def _value_columns(self) -> list[int]:
        primary = {*self.wanted.primary, "Lx"} & set(self.wanted.quantities)
        values = self._called(*self.wanted.quantities)
        simple = [at for at in values if not self.columns[at].sex + self.columns[at].year]
        if any(self.columns[at].name in primary for at in simple):
            values = simple
        elif any(self.columns[at].name in primary for at in values):
            values = [at for at in values if at not in simple]
        else:
            values = self._called("", "value")
        for _ in range(3):
            if not (self.above and values and self._take_row_above(values)):
                break
        if self.indicator is None and not any(self.columns[at].name in primary for at in values):
            if not (name := self._of_cells()):
                return []
            for at in values:
                self.columns[at] = replace(self.columns[at], name=name)
        seen = set()
        for at in values:
            if (key := replace(self.columns[at], unit=1)) in seen:
                raise InputError(
                    f"{self.header.place}: more than one column is called "
                    f"{key.name or self.typed[at]}. Keep one, or add the sex or the year to "
                    f"each heading.{' Or choose a --sheet.' * bool(self.header.sheet.name)}"
                )
            seen.add(key)
        return values

    def _of_cells(self) -> str:
        """The quantity in columns whose headings name none: by the user's word, or the title's."""
        for name, own in self.wanted.columns.items():
            if own == CELLS:
                return name
        title = " ".join(cell for row in self.above for cell in row).lower()
        is_wanted = "mx" in self.wanted.primary and "mx" not in self.wanted.columns
        return (
            "mx"
            if is_wanted and re.search(r"(?:death|mortality) rates\b", title)
            else self.wanted.cells
        )

    def _take_row_above(self, values: list[int]) -> bool:
        """Headings that span columns. Unless they are needed, such a row is taken for a title."""
        own = [self.columns[at] for at in values]
        row = _filled(self.above[-1], len(self.columns))
        upper = [_spanning(row[at], self.wanted) for at in values]
        is_needed = len(set(own)) < len(own) or not all(column.name for column in own)
        if not is_needed or None in [h.name for h in upper]:
            return False
        if len(set(upper)) == 1 and heading(row[values[0]]).name is None:
            return False
        for at, spanning in zip(values, upper, strict=True):
            self.columns[at] = _combined(self.columns[at], spanning)
        self.above.pop()
        return True

    def _labels(self) -> dict[str, int]:
        """The columns that might group the rows, by name."""
        labels: dict[str, int] = {}
        unknown = self._called(None, "sex", "year", "id", *self.wanted.columns)
        taken = (self.indicator, *self.values, *self.ages, *self.printed)
        unknown = [at for at in unknown if at not in taken]
        for at in unknown:
            name = self.columns[at].name or cells.plain(self.typed[at])
            is_known = is_grouping(name) or name in (*self.wanted.labels, "id")
            if name in labels and name != "id" and is_known:
                raise InputError(f"{self.header.place}: more than one column is called {name}.")
            is_free = name not in (*self.wanted.quantities, "age", "value", "indicator", "")
            is_free = is_free and self.wanted.columns.get(name, None) in (None, self.typed[at])
            if self.columns[at].name or (is_free and (is_known or len(unknown) <= MOST_LABELS)):
                labels.setdefault(name, at)
        return labels


def _spanning(cell: str, wanted: Wanted) -> Heading:
    """A heading above other headings, which may be a phrase such as "Life table, males"."""
    found = wanted.meaning(cell)
    if found.name is None and wanted.columns.get(heading(cell).name or ""):
        return replace(heading(cell), name="")  # the name is now that of the column below
    return Heading("", sex_in(cell)) if found.name is None and sex_in(cell) else found


def _combined(lower: Heading, upper: Heading) -> Heading:
    unit = upper.unit if lower.unit == 1 else lower.unit
    name = lower.name or upper.name or ""
    return Heading(name, lower.sex or upper.sex, lower.year or upper.year, unit)


def _filled(row: list[str], width: int) -> list[str]:
    """`row` with each heading carried over the empty cells to its right, as a merged cell is."""
    filled = [""]
    for cell in row + [""] * (width - len(row)):
        filled.append(cell or filled[-1])
    return filled[1:]
