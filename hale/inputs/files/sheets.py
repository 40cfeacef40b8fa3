"""What opening a file gives: sheets of text cells. Nothing here knows what they mean."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

import pandas as pd

from hale.errors import InputError
from hale.inputs.files import limits

Source = str | os.PathLike[str] | pd.DataFrame
Row = tuple[int, list[str]]  # with the number of its line

HEADER_WITHIN = 50  # rows from the top
SHEET_STEP = 10**8  # a row's label is its line, plus this much for each sheet before its own
SPACES = " "  # the delimiter of a table that is lined up with spaces


@dataclass(frozen=True)
class Sheet:
    """A worksheet, a data frame, or a text file as one delimiter would split it."""

    rows: Callable[[], Iterator[Row]]  # those that hold anything, from the top at each call
    name: str = ""
    delimiter: str = ""
    grid: Callable[..., tuple[pd.DataFrame, list[str]] | None] | None = None  # see `read_grid`
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by heading and code
    notes: Sequence[str] = ()  # on what an agency's adapter made of it

    @cached_property
    def top(self) -> list[Row]:
        """The rows among which the header is sought, trimmed."""
        found = []
        with suppress(*[InputError] if self.delimiter else []):  # it may be the wrong delimiter
            for line, row in islice(self.rows(), HEADER_WITHIN + 10):
                found.append((line, [cell.strip() for cell in row[: limits.COLUMNS + 1]]))
        return found


@dataclass(frozen=True)
class Document:
    """An opened input. A text file has a sheet for each delimiter, of which one is right."""

    path: str  # as messages name it
    sheets: list[Sheet]
    unit: str = "line"
    guessed_encoding: bool = False

    @property
    def name(self) -> str:
        """As notes name it."""
        return Path(self.path).name

    def place(self, sheet: Sheet, *lines: int) -> str:
        """The file, the `sheet` and the `lines`, for a message."""
        numbers = " and ".join(str(line % SHEET_STEP) for line in lines)
        parts = [
            self.path,
            sheet.name and f"sheet {sheet.name}",
            numbers not in ("", "0") and f"{self.unit}{'s' * (len(lines) > 1)} {numbers}",
        ]
        return ", ".join(part for part in parts if part)
