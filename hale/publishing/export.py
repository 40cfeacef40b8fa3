"""Tables that a spreadsheet can open without running anything in them."""

import re
from typing import TextIO

import numpy as np
import pandas as pd

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")  # with the full-width forms
_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?|-", re.ASCII)
_SPECIAL = '",\t\r\n=+-@\uff1d\uff0b\uff0d\uff20'
_BATCH = 50_000  # rows


def formula_safe(frame: pd.DataFrame) -> pd.DataFrame:
    """A copy of `frame` with an apostrophe before each heading or cell that could start a formula.

    Numbers are left alone, also where they are held as text. Write it with ``index=False``.

    >>> frame = pd.DataFrame({"@area": ["=1+1", "-0.5"], "he": [-1.5, 2.0]})
    >>> formula_safe(frame).to_dict("list")
    {"'@area": ["'=1+1", '-0.5'], 'he': [-1.5, 2.0]}
    """
    safe = frame.rename(columns=_as_text)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind == "O":
            cells = frame.iloc[:, position].to_numpy(dtype=object)
            texts = [_as_text(cell) for cell in cells]
            if any(text is not cell for text, cell in zip(texts, cells, strict=True)):
                safe.isetitem(position, pd.array(texts, dtype=object))
    return safe


def write_long_csv(frame: pd.DataFrame, file: TextIO) -> None:
    """`formula_safe` and ``to_csv`` for columns of text or of floats, several times as quickly."""
    file.write(",".join(map(_field, frame.columns)) + "\n")
    columns = [column.to_numpy() for _, column in frame.items()]
    for start in range(0, len(frame), _BATCH):
        fields = (_fields(column[start : start + _BATCH]) for column in columns)
        file.write("\n".join(map(",".join, zip(*fields, strict=True))) + "\n")


def _fields(column: np.ndarray) -> list[str]:
    if column.dtype.kind == "O":
        cells: list[str] = column.tolist()
        if not any(map("".join(cells).__contains__, _SPECIAL)):
            return cells
    codes, distinct = pd.factorize(column)  # a gap is -1, and so takes the last field
    return list(np.array([*map(_field, distinct.tolist()), ""], object)[codes].tolist())


def _field(cell: object) -> str:
    text = str(_as_text(cell))
    return '"{}"'.format(text.replace('"', '""')) if re.search('[",\n]', text) else text


def _as_text(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    # Python before 3.13 does not quote a bare carriage return, so it would start a new row.
    text = cell.replace("\r\n", "\n").replace("\r", "\n") if "\r" in cell else cell
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
