"""The worksheets of an .xlsx, .xls or .ods workbook as rows of text. Nothing is calculated.

python-calamine reads the cells. It lays a whole sheet out in memory, and gives an empty cell for an
error or a formula with no result. So the XML is first searched for those, and for the sheet's size.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from hale.errors import InputError
from hale.inputs.files import cells, limits
from hale.inputs.files.damage import reading
from hale.inputs.files.frames import cell_text
from hale.inputs.files.sheets import Row, Sheet

_KIND = ".xlsx, .xls or .ods workbook"
_SMALL = 20_000_000  # unpacked bytes that are harmless at any ratio
_CELL = rb"<(?:\w{1,9}:)?c\s[^<>]{0,200}?\br=[\"']([A-Za-z]{1,9})(\d{1,12})[\"']"
_FILLED = re.compile(_CELL + rb"[^<>]{0,200}(?<!/)>")
_DOUBTFUL = re.compile(rb"""<(?:\w{1,9}:)?f[ >/]|\st=["']e["']""")
_STORED = re.compile(rb"<(?:\w{1,9}:)?v>([^<]*)<")
_END = re.compile(rb"</(?:\w{1,9}:)?c>")

Cells = dict[tuple[int, int], str]  # by row and column, from 0


def worksheets(path: str, data: bytes) -> list[Sheet]:
    """The visible worksheets. Each is read when its rows are first wanted."""
    with reading(path, _KIND):
        xlsx = None
        if data.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            _limit_size(path, archive, len(data))
            if "content.xml" in archive.namelist():
                _limit_tables(path, archive)
            elif "xl/workbook.xml" in archive.namelist():
                xlsx = archive
            else:
                raise InputError(
                    f"{path} is an archive, or no {_KIND}. Unpack it, or save it as CSV."
                )
        elif "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(f"{path} has a password. Save it without one.")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        Sheet(partial(_rows, cache(partial(_read, path, book, about.name, xlsx))), about.name)
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
    ]


def _rows(read: Callable[[], list[Row]]) -> Iterator[Row]:
    return iter(read())


def _read(path: str, book: CalamineWorkbook, name: str, xlsx: zipfile.ZipFile | None) -> list[Row]:
    with reading(path, _KIND):
        doubtful = _doubtful_cells(path, xlsx, name) if xlsx else {}
        sheet = book.get_sheet_by_name(name)
        limits.check_cells(f"{path}, sheet {name}", *(at + 1 for at in sheet.end or (0, 0)))
        rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (line, column), text in doubtful.items():
        rows += [[] for _ in range(line + 1 - len(rows))]
        rows[line] += [""] * (column + 1 - len(rows[line]))
        rows[line][column] = text
    filled = [(line, row) for line, row in enumerate(rows, 1) if "".join(row).strip()]
    for (first, column), (last, _) in sheet.merged_cell_ranges or []:
        merged = [row for row in rows[first : last + 1] if column < len(row)]
        for row in merged[1:]:
            row[column] = merged[0][column]
    return filled


def _limit_size(path: str, archive: zipfile.ZipFile, packed: int) -> None:
    """Each part is unpacked once here, where no more is read than it declares."""
    unpacked = sum(member.file_size for member in archive.infolist())
    limit = min(limits.UNPACKED_BYTES, max(_SMALL, limits.UNPACKING_RATIO * packed))
    if unpacked > limit:
        raise InputError(
            f"{path} unpacks to {unpacked // 10**6:,} MB, and the limit for a workbook of its size "
            f"is {limit // 10**6:,} MB. Save the sheet as CSV."
        )
    if archive.testzip():
        raise ValueError("a part is not what it declares")


def _limit_tables(path: str, archive: zipfile.ZipFile) -> None:
    """An .ods file can repeat a row or a cell any number of times."""
    row = column = width = height = 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        kind, own = _local(element.tag), {_local(k): v for k, v in element.attrib.items()}
        if kind.endswith("table-cell"):
            column += int(own.get("number-columns-repeated", 1))
            if len(element) or "value-type" in own:
                width, height = max(width, column), -1
        elif kind == "table-row":
            row, column = row + int(own.get("number-rows-repeated", 1)), 0
            height = row if height < 0 else height
            limits.check_cells(path, height, width)
            element.clear()
        elif kind == "table":
            row = width = height = 0


def _doubtful_cells(path: str, archive: zipfile.ZipFile, name: str) -> Cells:
    """The errors of a sheet that is not too large, and its formulas that have no result."""
    book = archive.read("xl/workbook.xml")
    xml, rows, columns = archive.read(_part(archive, book, name)), 0, {b"A"}
    for match in _FILLED.finditer(xml):
        rows = max(rows, int(match[2]))
        columns.add(match[1])
    limits.check_cells(f"{path}, sheet {name}", rows, max(map(_column, columns)) + 1)
    # Programs that cannot calculate store 0 for each formula, and ask for it to be redone.
    stale = (b"", b"0") if b'fullCalcOnLoad="1"' in book else (b"",)
    found: Cells = {}
    for whole in _END.split(xml) if _DOUBTFUL.search(xml) else []:
        if _DOUBTFUL.search(whole) and (starts := list(_FILLED.finditer(whole))):
            cell, place = whole[starts[-1].start() :], starts[-1].groups()
            stored = b"".join(_STORED.findall(cell))
            if re.search(rb"""\st=["']e["']""", starts[-1][0]):
                found[int(place[1]) - 1, _column(place[0])] = stored.decode()
            elif stored in stale and (stored or not re.search(rb'""|&quot;&quot;', cell)):
                found[int(place[1]) - 1, _column(place[0])] = cells.UNCALCULATED
    return found


def _part(archive: zipfile.ZipFile, book: bytes, name: str) -> str:
    """Where in the archive the sheet `name` is."""
    sheets = (e.attrib for e in ElementTree.fromstring(book).iter() if _local(e.tag) == "sheet")
    own = next(sheet for sheet in sheets if sheet["name"] == name)
    [link] = [value for key, value in own.items() if _local(key) == "id"]
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(element.attrib["Target"] for element in links if element.get("Id") == link)
    return f"xl/{target.removeprefix('/').removeprefix('xl/')}"


def _column(letters: bytes) -> int:
    """
    >>> _column(b"A"), _column(b"AB")
    (0, 27)
    """
    return sum((code - 64) * 26**at for at, code in enumerate(letters.upper()[::-1])) - 1


def _local(name: str) -> str:
    return name.rpartition("}")[2]
