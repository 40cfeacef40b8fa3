"""The quick way through a long text file whose every line has the same number of cells.

The cells are found and compared as bytes, so that one which repeats is decoded only once.
"""

import csv
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

FEWEST_BYTES = 100_000  # below this, reading row by row takes no time
_LONGEST, _LONGEST_SHARED = 1_000, 64  # bytes in a cell
_SAMPLE, _BATCH, _BLOCK = 2_000, 50_000, 1 << 20  # rows, rows and bytes
_BARE = bytes(range(ord("#"), ord("~") + 1)) + b"\n"  # no space, no quote, nothing beyond ASCII
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)
Places = NDArray[np.int32]


def trimmed(cell: str) -> str:
    return cell.strip().strip("\ufeff\u200b")


def is_varied(column: Sequence[str] | np.ndarray) -> bool:
    """Whether the cells hardly repeat, to judge by the first."""
    return len(set(column[:_SAMPLE])) > _SAMPLE / 2


def read_grid(
    data: bytes, encoding: str, delimiter: str, above: int, width: int, where: Sequence[int]
) -> tuple[pd.DataFrame, list[str]] | None:
    """The trimmed cells at `where` below the line `above`, by line; and all of the last row.

    Columns whose cells repeat are categorical. The result is None unless each line is plainly one
    row of `width` cells.
    """
    if len(data) < FEWEST_BYTES or width < 2 or not where or b"\x1a" in data:
        return None
    *top, body = (data.replace(b"\r\n", b"\n") if b"\r" in data else data).split(b"\n", above)
    if not body.endswith(b"\n") or body.endswith(b"\n\n"):
        body = body.rstrip(b"\n") + b"\n"
    mark = delimiter.encode()
    others = bytes(set(range(256)) - set(mark + b'"\r\n'))
    outline = body.translate(None, others).replace(b'""', b"")  # no delimiter may be in quotes
    count = len(outline) // width
    is_grid = outline == (mark * (width - 1) + b"\n") * count
    if not is_grid or len(top) < above or b"\r" in b"".join(top):
        return None
    starts, sizes = _places(body, mark, count, width, where)
    if sizes.max() > _LONGEST:
        return None
    cells = _Cells(body + bytes(_LONGEST_SHARED), encoding.removesuffix("-sig"), delimiter)
    columns = {at: cells.column(*own) for at, *own in zip(where, starts, sizes, strict=True)}
    empty = text = pd.DataFrame(columns, copy=False).set_axis(range(above + 1, above + 1 + count))
    for at in sorted(where, key=lambda at: text[at].dtype != "category"):
        empty = empty[empty[at] == ""]
    if len(empty):  # it takes the other cells to tell whether these are rows at all
        return None
    line = body[body.rfind(b"\n", 0, -1) + 1 :][: 100 * _LONGEST].decode(cells.encoding, "replace")
    return text, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _places(
    body: bytes, mark: bytes, count: int, width: int, where: Sequence[int]
) -> tuple[Places, Places]:
    """The first byte and the size of each cell, with a row for each column at `where`."""
    (starts, sizes), done, row = np.empty((2, len(where), count), np.int32), 0, 0
    while done < len(body):
        stop = body.find(b"\n", done + _BLOCK) + 1 or len(body)
        block = np.frombuffer(body, np.uint8, stop - done, done)
        ends = np.flatnonzero((block == ord(mark)) | (block == ord("\n"))).astype(np.int32)
        size = np.diff(ends, prepend=np.int32(-1)) - 1
        rows = slice(row, row + len(ends) // width)
        starts[:, rows] = (ends - size + done).reshape(-1, width).T[list(where)]
        sizes[:, rows] = size.reshape(-1, width).T[list(where)]
        done, row = stop, rows.stop
    return starts, sizes


@dataclass(frozen=True)
class _Cells:
    """From the places of cells to their text. `body` is padded with zeros."""

    body: bytes
    encoding: str
    delimiter: str

    def column(self, starts: Places, sizes: Places) -> pd.Series:
        if sizes.max() > _LONGEST_SHARED or is_varied(
            self._text(starts[:_SAMPLE], sizes[:_SAMPLE])
        ):
            return pd.Series(self._text(starts, sizes), dtype=object, copy=False)
        eight_bytes = np.ndarray(len(self.body) - 7, "<u8", self.body, strides=(1,))
        codes = np.zeros(len(starts), np.intp)
        for skip in range(0, sizes.max(), 8):
            part, seen = pd.factorize(
                eight_bytes[starts + skip] & _MASKS[(sizes - skip).clip(0, 8)]
            )
            codes = pd.factorize(codes * len(seen) + part)[0] if skip else part
        example = np.empty(codes.max() + 1, np.intp)
        example[codes] = np.arange(len(codes))
        merged, known = pd.factorize(self._text(starts[example], sizes[example]))
        categories = pd.Index(known, dtype=object)
        return pd.Series(pd.Categorical.from_codes(merged[codes], categories, validate=False))

    def _text(self, starts: Places, sizes: Places) -> NDArray[np.object_]:
        found = np.empty(len(starts), object)
        for first in range(0, len(starts), _BATCH):
            batch = slice(first, first + _BATCH)
            ends = np.cumsum(spans := sizes[batch] + 1, dtype=np.int32)
            places = np.repeat(starts[batch] + spans - ends, spans)
            places += np.arange(ends[-1], dtype=np.int32)
            lines = np.frombuffer(self.body, np.uint8).take(places)
            lines[ends - 1] = ord("\n")
            data = lines[:-1].tobytes()
            cells = data.decode(self.encoding, "replace").split("\n")
            if data.translate(None, _BARE):
                rows = csv.reader(cells, delimiter=self.delimiter, skipinitialspace=True)
                cells = [trimmed("".join(row)) for row in rows]
            found[batch] = cells
        return found
