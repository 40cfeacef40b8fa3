"""The first stage of reading: any kind of file, told by its first bytes, becomes a `Document`."""

import bz2
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from hale.errors import InputError
from hale.inputs.files import limits
from hale.inputs.files.delimited import text_document
from hale.inputs.files.frames import frame_sheet
from hale.inputs.files.sheets import Document, Source
from hale.inputs.files.statistical import KINDS, data_sheets
from hale.inputs.files.text import read_bytes

_PACKED: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_document(
    source: Source, role: str = "the table", sheets: Sequence[str] | None = None
) -> Document:
    """Open a file or a data frame. Of a workbook, take the visible `sheets`: by default, all.

    Messages call a data frame by its `role`.
    """
    document = _open(source, role)
    if not sheets:
        return document
    names = {sheet.name.strip().casefold(): sheet for sheet in document.sheets if sheet.name}
    if not names:
        raise InputError(f"{document.path} is no workbook, so it has no sheets to choose from.")
    chosen = {}
    for name in map(str, [sheets] if isinstance(sheets, str | int) else sheets):
        if (key := name.strip().casefold()) not in names:
            choices = ", ".join(sheet.name for sheet in document.sheets)
            raise InputError(f"{document.path} has no sheet {name}. Choose from: {choices}.")
        chosen[key] = names[key]
    return replace(document, sheets=list(chosen.values()))


def _open(source: Source, role: str) -> Document:
    if isinstance(source, pd.DataFrame):
        limits.check_rows(role, len(source))
        return Document(role, [frame_sheet(source)], "row")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"{role} must be a file's path or a pandas DataFrame.")
    path = str(Path(source))
    data = _unpacked(path, read_bytes(Path(source)))
    if data.startswith(_WORKBOOKS):
        from hale.inputs.files.workbook import worksheets

        return Document(path, worksheets(path, data), "row")
    for kind, start in KINDS.items():
        if re.match(start, data, re.S):
            return Document(path, data_sheets(path, data, kind), "row")
    if data.startswith(b"%PDF"):
        raise InputError(f"{path} is a PDF. Save its table as CSV or .xlsx.")
    return text_document(path, data)


def _unpacked(path: str, data: bytes) -> bytes:
    """`data`, or what it holds if it is compressed. Unpacking stops at the limit."""
    for start, unpack in _PACKED.items():
        if re.match(start, data):
            whole = bytearray()
            try:
                with unpack(io.BytesIO(data)) as file:
                    while len(whole) <= limits.UNPACKED_BYTES and (piece := file.read(1 << 22)):
                        whole += piece
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise InputError(f"{path} is damaged or cut short. Download it again.") from None
            if len(whole) > limits.UNPACKED_BYTES:
                raise InputError(
                    f"{path} unpacks to over {limits.UNPACKED_BYTES // 10**6:,} MB, which is the "
                    "limit. Unpack it, and remove what is not needed."
                )
            return bytes(whole)
    return data
