"""A data frame as a sheet of text. Only the columns that a reader asks for are converted."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from hale.inputs.files import cells
from hale.inputs.files.grid import trimmed
from hale.inputs.files.sheets import Row, Sheet

_TOP = 100  # rows: more than are searched for the header
# From the positions of some columns and a number of rows, which is 0 for all, to those cells.
Part = Callable[[Sequence[int], int], pd.DataFrame]


def frame_sheet(frame: pd.DataFrame, lines: Sequence[int] | None = None, name: str = "") -> Sheet:
    """The headings as row 0, then the rows, which have these `lines`. A named index is columns."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    headings = [" ".join(map(str, c)) if isinstance(c, tuple) else str(c) for c in frame.columns]
    numbered = frame.set_axis(pd.Index(range(1, len(frame) + 1) if lines is None else lines))
    return lazy_sheet(headings, lambda at, count: numbered.iloc[: count or None, list(at)], name)


def lazy_sheet(headings: list[str], part: Part, name: str = "") -> Sheet:
    """A sheet whose cells come from `part`, indexed by their lines."""
    return Sheet(partial(_rows, headings, part), name, grid=partial(_grid, len(headings), part))


def cell_text(value: object) -> str:
    """A stored value as a person would type it."""
    if isinstance(value, float):
        return cells.spell(float(value)) if value == value else ""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, pd.Interval) and value.closed == "right":
        return f"{value.left + 1:g}-{value.right:g}".replace("-inf", "+")
    return str(value)


def _rows(headings: list[str], part: Part) -> Iterator[Row]:
    yield 0, headings
    for start, count in ((0, _TOP), (_TOP, 0)):
        rows = part(range(len(headings)), count).iloc[start:]
        for line, *values in rows.itertuples(name=None):
            if any(row := list(map(cell_text, values))):
                yield line, row


def _grid(
    size: int, part: Part, above: int, width: int, where: Sequence[int]
) -> tuple[pd.DataFrame, list[str]] | None:
    """As `read_grid`, where the headings are the whole header."""
    if above or width != size or not where:
        return None
    wanted = list(dict.fromkeys([0, *where]))
    stored = part(wanted, 0)
    text = pd.DataFrame({at: _column(stored.iloc[:, n]) for n, at in enumerate(wanted)})
    text = text.set_axis(stored.index)
    is_empty = np.logical_and.reduce([text[at] == "" for at in wanted])
    if text.empty or np.any(is_empty):  # it takes the other cells to tell whether these are rows
        return None
    return text[list(where)], text.iloc[-1].tolist()


def _column(values: pd.Series) -> pd.Categorical:
    try:
        codes, distinct = pd.factorize(values)
    except TypeError:  # such as lists
        codes, distinct = pd.factorize(values.map(cell_text))
    spelt = [trimmed(cell_text(value)) for value in distinct.tolist()]
    merged, known = pd.factorize(np.array([*spelt, ""], object))  # a gap is -1, and so the last
    return pd.Categorical.from_codes(merged[codes], pd.Index(known, dtype=object), validate=False)
