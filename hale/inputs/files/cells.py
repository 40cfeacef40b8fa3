"""What the cells of a table mean: names, numbers, periods and age bands as people write them."""

import html
import math
import re
import string
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

SEXES = {
    **dict.fromkeys(["male", "males", "m", "men", "man", "boys", "mænd", "mand"], "male"),
    **dict.fromkeys(["female", "females", "f", "women", "woman", "girls"], "female"),
    **dict.fromkeys(["kvinder", "kvinde"], "female"),
    **dict.fromkeys(["both", "both_sexes", "total", "all", "persons", "t", "i_alt"], "both"),
    **dict.fromkeys(["all_persons", "all_sexes", "btsx"], "both"),
    **dict.fromkeys(["hommes", "masculin", "männlich", "männer", "mannen", "hombres"], "male"),
    **dict.fromkeys(["maschi", "homens", "män", "menn"], "male"),
    **dict.fromkeys(["femmes", "féminin", "weiblich", "frauen", "vrouwen", "mujeres"], "female"),
    **dict.fromkeys(["femmine", "mulheres", "kvinnor", "kvinner"], "female"),
    **dict.fromkeys(["ensemble", "insgesamt", "totaal", "totale", "ambos_sexos"], "both"),
}
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its result
MISSING_CODES = {9, 99, 999, -1, -9, -99, -999}

_SYNONYMS = {
    **{spelling: sex for spelling, sex in SEXES.items() if sex != "both"},
    **dict.fromkeys(["gender", "køn"], "sex"),
    **dict.fromkeys(["age_group", "age_band", "age_from", "agegroup", "ageband", "alder"], "age"),
    **dict.fromkeys(["age_years", "age_in_years", "age_group_years", "age_x", "ages"], "age"),
    **dict.fromkeys(["âge", "alter", "altersgruppe", "leeftijd", "edad", "età", "idade"], "age"),
    **dict.fromkeys(["ålder", "wiek"], "age"),
}
_BLANKS = {"", ".", "..", "...", "-", "–", "—", ":", "na", "n/a", "#n/a", "n.a.", "<na>", "nan"}
_BLANKS |= {"null", "#null!", "none", "missing"}
_BLANKS |= {f".{letter}" for letter in string.ascii_lowercase}  # Stata's and SAS's
_TOTALS = re.compile(r"(?:grand_|sub_?)?totals?(?:_[^\d]*)?|all(?:_ages)?|sum|(?:alder_)?i_alt")
_FOOTNOTE = re.compile(
    r"(?<=\S)\s?(?:\[(?:note )?\d{1,2}\]|\([a-c]\)|[*†‡¹²³⁴⁵]+)$|\[note \d+\]", re.I
)
_SAS_ZERO = re.compile(r"5[.,][34]\d*e-0?79", re.I)  # what pandas makes of a 0 in a SAS file

_AGE = r"(\d{1,3})(?:[.,]0+)?"
_YEARS = "years?|yrs?|år|y|ans?|jahren?|jahr|jaar|años?|ann[io]|anos?|lat|rok"
_AGE_WORDS = re.compile(
    rf"\b(?:aged?|of age|old)\b|(?<![a-z])(?:{_YEARS})(?![a-z])|^'|^(?:from|de|da|von|van) (?=\d)"
)
_OVER = (
    "(?:and|or|&|og|och|eller|et|ou|und|oder|of|en|y|o|e|i)?"
    "(?:over|older|above|more|up|derover|plus|älter|mehr|ouder|m[áa]s|più|oltre|mais|äldre|eldre"
    "|więcej)|_max"
)
_UNDER = "<|(?:bis)?unter|under|lessthan|lt|moinsde|jongerdan|tot|menos?(?:res)?d[ei]|poniżej"
# A dash that went through the wrong encoding becomes ? or U+FFFD.
_DASH = r"[-\u2010-\u2014−?_\ufffd]|to|à|a|bis|t/m|totenmet"
_BAND = re.compile(rf"{_AGE}(?:(?:{_DASH}){_AGE})?")
_UP_TO = re.compile(rf"(?:\[?{_AGE})?(?:(?:{_DASH})?(?:{_UNDER})|[,;](?=.*\))){_AGE}\)?")
_OPEN = re.compile(
    rf"{_AGE}(?:\+|-|{_OVER})"
    rf"|(?:>=|≥|_ge){_AGE}|\[{_AGE},inf[])]"
)
_CUT = re.compile(
    rf"([\[(])(?:-inf|{_AGE}|-1)[,;](?:inf|{_AGE})\]"
)  # R's bands, closed at the right
_GROUPED = r"[1-9]\d{{0,2}}(?:(?:[{0} '’\u00a0\u2009\u202f]\d{{3}})+|(?:,\d\d)+,\d{{3}})"
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(?:{_GROUPED.format(other)}|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_DIGITS = {
    mark: str.maketrans(mark, ".", f"{other} '’\u00a0\u2009\u202f") for mark, other in (".,", ",.")
}
PERIOD = re.compile(r"(?<!\d)((?:1[6-9]|2[01])\d\d)(?:\s*(?:[-–—:/_]|to)\s*(\d{4}|\d\d))?(?!\d)")


def plain(cell: str) -> str:
    """`cell` in lower case, with an underscore for each run of spaces and punctuation."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", cell).lower()).strip("_")


def name(cell: str) -> str:
    """A heading or a category in its usual spelling.

    >>> name(" Person Years "), name("Women")
    ('person_years', 'female')
    """
    spelling = plain(cell)
    return _SYNONYMS.get(spelling, spelling)


def bare(cell: str) -> str:
    """`cell` without the mark of a footnote, and with SAS's zero as 0.

    >>> bare("85+ (a)"), bare("Deaths²"), bare("5.397605346934028e-79")
    ('85+', 'Deaths', '0')
    """
    return "0" if _SAS_ZERO.fullmatch(cell) else _FOOTNOTE.sub("", cell[:500]).strip()


def is_blank(cell: str) -> bool:
    """Whether `cell` is empty, or one of the usual marks for a missing value."""
    return cell.lower() in _BLANKS


def is_total(cell: str) -> bool:
    """Whether `cell` labels a row that adds up other rows."""
    return bool(_TOTALS.fullmatch(plain(cell)))


def number(cell: str, mark: str) -> float | None:
    """The number in `cell` when `mark` is the decimal mark; None if it holds none.

    >>> number("1.234,5", ","), number("1.234,5", ".")
    (1234.5, None)
    """
    cell = cell.replace("−", "-")
    if not _NUMBER[mark].fullmatch(cell):
        return None
    value = float(cell.translate(_DIGITS[mark]))
    return (0.0 if abs(value) < 1e-78 else value) if math.isfinite(value) else None  # SAS's 0


def bare_numbers(cells: Sequence[str], mark: str) -> np.ndarray | None:
    """`cells` at once, if none holds more than digits and one `mark`. An empty one is NaN.

    A survey's weights hardly repeat, and this is many times as quick as `number` on each.

    >>> bare_numbers(["1,5", ""], ",").tolist(), bare_numbers(["1,5", "1 000"], ",")
    ([1.5, nan], None)
    """
    joined = "".join(cells).encode()
    if not joined or joined.translate(None, f"0123456789{mark}".encode()):
        return None
    if mark != "." or "" in cells:
        cells = [cell.replace(mark, ".") or "nan" for cell in cells]
    try:
        values = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def spell(value: float) -> str:
    """A stored number as a cell whose point cannot be taken for a thousands separator.

    >>> spell(12.0), spell(1.234)
    ('12', '1.2340')
    """
    text = repr(value).removesuffix(".0")
    return f"{text}0" if text[-4:-3] == "." and not text.lstrip("-").startswith("0") else text


def decimal_marks(cells: Iterable[str]) -> list[str]:
    """The decimal marks under which most of `cells` are numbers: both, if nothing tells."""
    typed = list(set(cells))
    for mark, other in (".,", ",."):
        if bare_numbers(typed, mark) is not None and any(
            c and number(c, other) is None for c in typed
        ):
            return [mark]
    distinct = {cell.rstrip("% \u00a0").lstrip("−") for cell in typed}
    readable = {
        mark: sum(1 for cell in distinct if pattern.fullmatch(cell))
        for mark, pattern in _NUMBER.items()
    }
    return [mark for mark, count in readable.items() if count == max(readable.values())]


def period(cell: str) -> tuple[int, int] | None:
    """The first and last year of a calendar year or a period.

    >>> period("2019"), period("2018–20"), period("2024:2025"), period("Leeds")
    ((2019, 2019), (2018, 2020), (2024, 2025), None)
    """
    match = PERIOD.fullmatch(re.sub(r"[.,]0+$|(?<=^\d)[,. ](?=\d{3})", "", cell.strip()))
    if not match:
        return None
    first = int(match[1])
    last = int(match[2] or first)
    return first, last if last > 99 else first + (last - first) % 100


def band(cell: str) -> tuple[int, float | None] | None:
    """A band's first age and, if the label gives it, the age at which the next must start.

    >>> band("45"), band("45 - 49"), band("85+"), band("<1 year"), band("Oct-14")
    ((45, None), (45, 50), (85, inf), (0, 1), None)
    """
    cell = bare(cell)
    if re.fullmatch(r"\d(?:[.,]\d+)?[eE]\+?0?[0-2]", cell):  # a spreadsheet's scientific format
        cell = f"{float(cell.replace(',', '.')):g}"
    label = _AGE_WORDS.sub("", html.unescape(cell).lower())
    if re.search(r"\d\s+\d", label):
        return None
    label = "".join(label.split())
    if match := _BAND.fullmatch(label):
        return int(match[1]), int(match[2]) + 1 if match[2] else None
    if match := _OPEN.fullmatch(label):
        return int(match[1] or match[2] or match[3]), math.inf
    if match := _CUT.fullmatch(label):
        first = int(match[2]) + (match[1] == "(") if match[2] else 0
        return first, int(match[3]) + 1 if match[3] else math.inf
    if match := _UP_TO.fullmatch(label):
        return int(match[1] or 0), int(match[2])
    if match := re.fullmatch(rf"(?:>|over){_AGE}", label):  # both >84 and >85 stand for 85+
        return int(match[1]) + (int(match[1]) % 5 == 4), math.inf
    return None
