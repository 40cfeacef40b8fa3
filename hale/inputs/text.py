"""The text of a file, whatever program saved it."""

import codecs
from pathlib import Path

from hale.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path, *, legacy: bool = False) -> str:
    """Decode UTF-8, or what a byte-order mark declares, with every line ending as a newline.

    With `legacy`, other bytes are read as Windows-1252. That is safe only for a file whose
    meaningful text is ASCII, because no file says which code page it is in.
    """
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace") if legacy else "\0"
    if "\0" in text:
        raise InputError(f"{path} is not UTF-8 text. Save it as plain text in UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")
