"""Stack each table of a sweep's runs, with a column for each parameter of the grid."""

import csv
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from hale.errors import BuildError
from hale.publishing.building.runner import Report
from hale.publishing.export import formula_safe
from hale.publishing.sweep.grid import Point
from hale.publishing.sweep.tables import rows

RUNS = "sweep-runs.csv"
_RUNS_HEADER = ["status", "message"]
_Column = tuple[str, int]  # a heading, and how often it has come before in the same table


@dataclass(frozen=True)
class Entry:
    """A run's part in the join: the text of its tables, and its notes or why it failed."""

    tables: dict[str, str]
    message: str = ""
    failed: bool = False


def join(
    points: Sequence[Point], entry_of: Callable[[Point], Entry], folder: Path, report: Report
) -> list[Path]:
    """Write the joined tables and the list of runs to `folder`, holding one run at a time.

    A table has every column that any run gave it. A run that lacks one leaves it blank.
    """
    columns = _columns(map(entry_of, points))
    taken = {heading for table in columns.values() for heading, _ in table} | {*_RUNS_HEADER}
    names = _headings(list(points[0].labels), taken, report)
    with ExitStack() as stack:

        def start(table: str, header: list[str]) -> Callable[[list[str]], object]:
            file = stack.enter_context((folder / table).open("w", encoding="utf-8", newline=""))
            plain = csv.writer(file, lineterminator="\n")
            quoted = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL)

            def write(row: list[str]) -> object:
                # Python before 3.13 would leave a lone carriage return without quotes.
                return (quoted if "\r" in "".join(row) else plain).writerow(row)

            write([*names, *header])
            return write

        write_run = start(RUNS, _RUNS_HEADER)
        writers = {t: start(t, [heading for heading, _ in columns[t]]) for t in columns}
        for point in points:
            entry = entry_of(point)
            *labels, message = _safe([*point.labels.values(), entry.message])
            write_run([*labels, "failed" if entry.failed else "finished", message])
            for table, text in entry.tables.items():
                for cells in _aligned(text, columns[table]):
                    writers[table]([*labels, *cells])
    return [folder / table for table in [RUNS, *columns]]


def _columns(entries: Iterable[Entry]) -> dict[str, list[_Column]]:
    """Each table's columns, in the order in which they first appear."""
    found: dict[str, dict[_Column, None]] = {}
    for entry in entries:
        for table, text in entry.tables.items():
            if table == RUNS:
                raise BuildError(f"A sweep cannot have a table called {table}. Rename it.")
            found.setdefault(table, {}).update(dict.fromkeys(_numbered(next(rows(text), []))))
    return {table: list(columns) for table, columns in found.items()}


def _numbered(header: list[str]) -> Iterator[_Column]:
    seen: Counter[str] = Counter()
    for heading in header:
        yield heading, seen[heading]
        seen[heading] += 1


def _aligned(text: str, columns: list[_Column]) -> Iterator[list[str]]:
    table = rows(text)
    own = {column: at for at, column in enumerate(_numbered(next(table, [])))}
    for row in table:
        yield [row[own[column]] if column in own else "" for column in columns]


def _headings(parameters: list[str], taken: set[str], report: Report) -> list[str]:
    """A heading for each parameter that no table uses. It is the same in all, so they merge."""
    headings: list[str] = []
    for name in parameters:
        heading = name
        while (
            heading in taken or heading in headings or (heading != name and heading in parameters)
        ):
            heading = f"parameter_{heading}"
        if heading != name:
            report(f"Note: a table has its own column {name}, so the parameter's is {heading}.")
        headings.append(heading)
    return headings


def _safe(cells: list[str]) -> list[str]:
    """The cells that the join adds. A chapter's own are as its `Page` saved them."""
    return list(formula_safe(pd.DataFrame({"cell": cells}, dtype=object))["cell"])
