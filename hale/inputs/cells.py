"""What the cells of a table mean: names, numbers and age bands as people write them."""

import re
from collections.abc import Iterable

_SYNONYMS = {
    "men": "male",
    "males": "male",
    "m": "male",
    "women": "female",
    "females": "female",
    "f": "female",
    "gender": "sex",
    "age_group": "age",
    "age_band": "age",
    "age_from": "age",
}
_BAND = re.compile(r"(\d{1,3})(?:[.,]0+)?(?:\s*(?:[-–—]|to)\s*(\d{1,3})|\s*(\+|and over))?")
_GROUPED = r"[1-9]\d{{0,2}}(?:[{} '’\u00a0\u202f]\d{{3}})+"
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(?:{_GROUPED.format(other)}|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def name(cell: str) -> str:
    """A heading or a category in its usual spelling.

    >>> name(" Person Years "), name("Women")
    ('person_years', 'female')
    """
    plain = re.sub(r"[\W_]+", "_", cell.lower()).strip("_")
    return _SYNONYMS.get(plain, plain)


def number(cell: str, mark: str) -> float | None:
    """The number in `cell` when `mark` is the decimal mark; None if it holds none.

    >>> number("1.234,5", ","), number("1.234,5", ".")
    (1234.5, None)
    """
    cell = cell.replace("−", "-")
    if not _NUMBER[mark].fullmatch(cell):
        return None
    value = float(re.sub(rf"[^\deE+\-{mark}]", "", cell).replace(",", "."))
    return value if abs(value) < float("inf") else None


def decimal_marks(cells: Iterable[str]) -> list[str]:
    """The decimal marks under which most of `cells` are numbers: both, if nothing tells."""
    distinct = set(cells)
    readable = {mark: sum(number(cell, mark) is not None for cell in distinct) for mark in ".,"}
    return [mark for mark, count in readable.items() if count == max(readable.values())]


def band(cell: str) -> tuple[int, float | None] | None:
    """A band's first age and, if the label gives it, the age at which the next must start.

    >>> band("45"), band("45 - 49"), band("85+"), band("Oct-14")
    ((45, None), (45, 50), (85, inf), None)
    """
    if re.fullmatch(r"\d(?:[.,]\d+)?[eE]\+?0?[0-2]", cell):  # a spreadsheet's scientific format
        cell = f"{float(cell.replace(',', '.')):g}"
    match = _BAND.fullmatch(cell.lower())
    if not match:
        return None
    first, last, is_open = match.groups()
    return int(first), int(last) + 1 if last else float("inf") if is_open else None
