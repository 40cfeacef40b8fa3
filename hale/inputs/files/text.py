"""The bytes and the text of a file, whatever program saved it."""

import codecs
from pathlib import Path

from hale.errors import InputError
from hale.inputs.files import limits

LEGACY = "cp1252"
_PIECE = 1 << 22
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path) -> bytes:
    """All of a file or a pipe, unless it is over the limit."""
    pieces = []
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            if path.is_file() and size <= limits.BYTES:
                return file.read()
            while size <= limits.BYTES and (piece := file.read(_PIECE)):
                pieces.append(piece)
                size += len(piece)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    if size > limits.BYTES:
        raise InputError(
            f"{path} is over the limit of {limits.BYTES // 10**6:,} MB. "
            "Remove the columns that are not needed, or split it by group."
        )
    return b"".join(pieces)


def encoding_of(data: bytes) -> str | None:
    """The Unicode encoding of `data`; else `LEGACY`, a guess; None if it is not text."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data:
        even, odd = data[0:200:2], data[1:200:2]  # UTF-16 without its mark: every other byte is 0
        high, encoding = (odd, "utf-16-le") if 0 not in even else (even, "utf-16-be")
        if high.count(0) < 0.8 * len(high):
            return None
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(data), _PIECE):
            if "\0" in decoder.decode(data[start : start + _PIECE], start + _PIECE >= len(data)):
                return None
    except UnicodeDecodeError:
        return LEGACY if encoding == "utf-8-sig" else None
    return encoding


def read_text(path: Path, *, legacy: bool = False) -> str:
    """Decode UTF-8, or what a byte-order mark declares, with every line ending as a newline.

    With `legacy`, other bytes are read as Windows-1252. That is safe only for a file whose
    meaningful text is ASCII, because no file says which code page it is in.
    """
    data = read_bytes(path)
    encoding = encoding_of(data)
    if encoding is None or (encoding == LEGACY and not legacy):
        raise InputError(f"{path} is not UTF-8 text. Save it as plain text in UTF-8.")
    return data.decode(encoding, errors="replace").replace("\r\n", "\n").replace("\r", "\n")
