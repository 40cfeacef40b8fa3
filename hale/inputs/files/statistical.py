"""The data files of Stata, SPSS, SAS and R. Their own missing values become empty cells."""

import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from hale.errors import InputError
from hale.inputs.files import limits
from hale.inputs.files.damage import reading
from hale.inputs.files.frames import cell_text, frame_sheet, lazy_sheet
from hale.inputs.files.sheets import Sheet

KINDS = {  # how each kind of file starts
    ".dta": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01.",
    ".sav": rb"\$FL[23]@",
    ".xpt": rb"HEADER RECORD\*{7}LIB",
    ".sas7bdat": rb"\0{12}\xc2\xea\x81\x60",
    ".rda": rb"RD[XA][23]\n",
    ".rds": rb"X\n\0\0\0[\x02\x03]",
}


def data_sheets(path: str, data: bytes, kind: str) -> list[Sheet]:
    """The file's table, or each data frame that an R file holds."""
    with reading(path, f"{kind} file"):
        return _r_frames(path, data, kind) if kind[1] == "r" else [_labelled(path, data, kind)]


def _labelled(path: str, data: bytes, kind: str) -> Sheet:
    """A survey may have hundreds of columns, so each is read only when it is wanted."""
    import pyreadstat

    reader = getattr(pyreadstat, "read_xport" if kind == ".xpt" else f"read_{kind[1:]}")

    def read(**options: Any) -> Any:
        with reading(path, f"{kind} file"):
            try:
                return reader(io.BytesIO(data), **options)
            except (UnicodeDecodeError, pyreadstat.ReadstatError):  # old files name no encoding
                return reader(io.BytesIO(data), encoding="latin1", **options)

    about = read(metadataonly=True)[1]
    names, count = about.column_names, about.number_rows or 0
    if not all(names) or len(set(names)) < len(names):
        raise ValueError("no program writes such names")
    if not count and kind == ".xpt":
        count = len(data) // max(sum(about.variable_storage_width.values()), 1)
    limits.check_rows(path, count)

    def part(where: Sequence[int], rows: int) -> pd.DataFrame:
        limits.check_cells(path, rows or count, len(where))
        wanted = [names[at] for at in where]
        frame: pd.DataFrame = read(usecols=wanted, row_limit=rows or limits.ROWS + 1)[0]
        limits.check_rows(path, len(frame))
        return frame[wanted].set_axis(range(1, len(frame) + 1))

    labels = {
        name: {cell_text(code): str(label).strip() for code, label in own.items()}
        for name, own in about.variable_value_labels.items()
    }
    return replace(lazy_sheet(names, part), labels=labels)


def _r_frames(path: str, data: bytes, kind: str) -> list[Sheet]:
    from rdata import conversion, parser

    compact = dict(parser.DEFAULT_ALTREP_MAP)
    for name in (b"compact_intseq", b"compact_realseq"):  # a few bytes may stand for 1:1e9
        compact[name] = partial(_sequence, path, compact[name])
    parsed = parser.parse_data(data, altrep_constructor_dict=compact, extension=kind)
    found = conversion.convert(parsed, default_encoding="utf-8")
    objects = found if kind == ".rda" else {"": found}
    frames = {str(n): frame for n, frame in objects.items() if isinstance(frame, pd.DataFrame)}
    if not frames:
        raise InputError(f"{path} holds no data frame. In R, save as.data.frame() of the table.")
    for frame in frames.values():
        limits.check_rows(path, len(frame))
    return [frame_sheet(frame, name=name * (len(frames) > 1)) for name, frame in frames.items()]


def _sequence(path: str, expand: Callable[[Any], Any], state: Any) -> Any:
    limits.check_rows(path, int(state.value[0]))
    return expand(state)
