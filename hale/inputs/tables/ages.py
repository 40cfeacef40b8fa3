"""The ages of a table's rows: one label at a time, and then whether the bands join up."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hale.core.bands import are_numbered
from hale.errors import InputError
from hale.inputs.files import cells, limits
from hale.inputs.tables.table import Table

Band = tuple[int, int, float | None]  # line, first age, and the age it ends at if its label says

_LAST_AGE = ["age_to", "age_end", "end_age", "age_upper", "agegrpend"]
_DATE = re.compile(r"\d[-/. ]+[a-zä]{3}\.?$|^[a-z]{3}[-/. ]+\d|\d[-/.]\d+[-/.]\d|^[34]\d{4}$")


@dataclass(frozen=True)
class Ages:
    """The band of each row of a table."""

    table: Table
    first: NDArray[np.int64]
    bands: list[tuple[int, float | None]]
    lines: NDArray[np.int64]
    _passed: dict[object, float | None] = field(default_factory=dict)  # most groups are alike

    @classmethod
    def of(cls, table: Table) -> "Ages":
        """Read the column ``age``, and that of the bands' last ages if there is one."""
        refuse_units_row(table)
        bands = table.convert("age", age_band).tolist()
        for column in [name for name in _LAST_AGE if name in table.text][:1]:
            ends = map(_end, table.text[column])
            bands = [(first, own or end) for (first, own), end in zip(bands, ends, strict=True)]
        return cls(
            table, np.array([first for first, _ in bands]), bands, table.text.index.to_numpy()
        )

    def refuse_numbering(self) -> None:
        """Bands numbered 1, 2, 3 would pass for children, whose figures then stand for all ages."""
        first, last = int(self.first.min()), int(self.first.max())
        if are_codes(np.unique(self.first)) and not any(end for _, end in self.bands):
            raise InputError(
                f"{self.table.path}: the ages run from {first} to {last}, so they look like codes "
                "for bands, or row numbers. Say what they mean, as in --codes age:1=16-44,2=45+ "
                "or name the right column with --column age=HEADING. "
                f"If they are ages, write {last}+."
            )

    def notes(self) -> list[str]:
        """A doubt about ages such as 22, 27 and 32, at which bands seldom start."""
        inner = np.unique(self.first)[1:-1]
        is_offset = len(inner) > 2 and set(inner % 5) in ({2}, {3}, {4})
        if not is_offset or any(end and end < math.inf for _, end in self.bands):
            return []
        return [
            f"Ages in {self.table.document.name} such as {inner[0]} and {inner[1]} are read as "
            "each band's first. If they are its middle or its last, write labels such as 45-49."
        ]

    def place(self, row: int, *, line: bool = True) -> str:
        """Where the row at this position is, for a message."""
        label = self.table.text.index[row]
        return self.table.place(label) if line else self.table.sheet_of(label)

    def usual_span(self, groups: Iterable[NDArray[np.intp]]) -> tuple[int, int]:
        """The commonest first and last band among `groups`; of equally common ones, the widest."""
        spans = Counter(
            (int(self.first[rows].min()), int(self.first[rows].max())) for rows in groups
        )
        return max(spans, key=lambda span: (spans[span], span[1] - span[0]))

    def without_wholes(
        self, rows: NDArray[np.intp], say: Callable[[str], None]
    ) -> NDArray[np.intp]:
        """One group's `rows`, less any band that repeats its parts, as 85+ does 85-89 and 90+."""
        if len(set(self.first[rows].tolist())) == len(rows):
            return rows
        ends: dict[float, set[float]] = {}
        spans = [(first, end or first + 1) for first, end in (self.bands[row] for row in rows)]
        for first, end in spans:
            ends.setdefault(first, set()).add(end)

        def has_parts(first: float, end: float) -> bool:
            reached = {stop for stop in ends[first] if stop < end}
            for start in sorted(ends):
                reached |= ends[start] if start in reached else set()
            return end in reached

        is_whole = np.array([has_parts(*span) for span in spans])
        if is_whole.any():
            typed = ", ".join(self.table.text["age"].to_numpy()[rows[is_whole]])
            say(f"a band is left out where its parts are there too: {typed}.")
        return rows.compress(~is_whole)

    def checked(
        self, rows: NDArray[np.intp], *, regular: bool = False, last_open: bool = False
    ) -> tuple[NDArray[np.intp], float | None]:
        """One group's `rows` in order of age, and where the last band ends if its label says."""
        rows = rows[np.argsort(self.first[rows], kind="stable")]
        own = tuple(map(self.bands.__getitem__, rows.tolist()))
        if (key := (own, regular, last_open)) not in self._passed:
            bands = [(n, *band) for n, band in zip(self.lines[rows].tolist(), own, strict=True)]
            end = check_bands(self.table.place, bands, last_open=last_open)
            if regular:
                _check_regular(self.table.place, bands)
            self._passed[key] = end
        return rows, self._passed[key]


def refuse_units_row(table: Table) -> None:
    """Words in place of the first row of figures are units or more headings, and not a bad age."""
    text = table.text.iloc[:2].drop(columns=["sex", "year", "sheet"], errors="ignore")
    if (
        len(text) < 2
        or re.search(r"\d", text["age"].iloc[0])
        or not cells.band(text["age"].iloc[1])
    ):
        return
    words = [cell for cell in text.drop(columns="age").iloc[0] if not cells.is_blank(cell)]
    if words and not any(cells.number(c.rstrip("% "), m) is not None for c in words for m in ".,"):
        raise InputError(
            f"{table.place(text.index[0])} has words such as {words[0]!r} and no age, so it looks "
            "like a row of units or headings. Delete it, and put any unit in its heading, as in "
            "'Healthy (%)' or 'Death rate per 1,000'."
        )


def are_codes(ages: NDArray[np.int64] | NDArray[np.float64]) -> bool:
    """Whether these rising `ages` are the numbers of bands, apart from codes for no answer.

    >>> are_codes(np.array([4, 5, 6, 7, 99])), are_codes(np.array([0, 1, 5, 15]))
    (True, False)
    """
    low = ages[ages < 77]
    if len(low) < 3:
        return False
    is_dense = low[-1] - low[0] < 2 * len(low)
    return are_numbered(low) or bool(is_dense and low[0] <= 10 and low[-1] <= 25)


def age_band(place: str, cell: str) -> tuple[int, float | None]:
    """A band's first age and, if `cell` gives it, the age at which the next must start."""
    band = cells.band(cell)
    if band is None or band[0] > limits.OLDEST_AGE or (band[1] or math.inf) <= band[0]:
        is_date = _DATE.search(cell.lower())
        hint = " A spreadsheet seems to have turned the band into a date." if is_date else ""
        raise InputError(f"{place}: age is {cell!r}.{hint} Write it as 45, 45-49 or 85+.")
    return band


def respondent_age(place: str, cell: str) -> tuple[int, float | None]:
    """As `age_band`, but an exact age such as 45.7 counts as its completed years."""
    return age_band(place, re.sub(r"^(\d+)[.,]\d+$", r"\1", cell))


def _end(last_age: str) -> float | None:
    """The age at which the next band must start. Agencies end an open band at 120 or 999."""
    if cells.is_blank(last_age):
        return None
    band = cells.band(last_age)
    return math.inf if band is None or band[0] >= 110 or band[1] == math.inf else band[0] + 1


def total_rows(table: Table, labels: Iterable[str]) -> NDArray[np.bool_]:
    """The rows whose age says that they are totals, or that say so in `labels` and have no age."""
    totals = table.where("age", cells.is_total)
    ageless = table.where("age", cells.is_blank)
    if ageless.any():
        for column in labels:
            totals[ageless] |= table.only(ageless).where(column, cells.is_total)
    return totals


def check_bands(
    place: Callable[..., str], bands: Sequence[Band], *, last_open: bool = False
) -> float | None:
    """Refuse repeats, gaps and overlaps among one group's bands, which are in order of age.

    Returns the age at which the last band ends, if its label says. Labels may share their limits,
    as in 0-5 and 5-10, if most of them do.
    """
    excess = [end - after for (_, _, end), (_, after, _) in pairwise(bands) if end is not None]
    if excess.count(1) > max(1, len(excess) / 2):
        bands = [
            (line, age, end - 1 if end is not None and end > age + 1 else end)
            for line, age, end in bands
        ]
    for (line, age, end), (next_line, next_age, _) in pairwise(bands):
        if next_age == age:
            problem = f"both are for age {age}. Keep one row, or add them up."
        elif end is not None and end < next_age:
            problem = f"{_span(int(end), next_age)} missing. Add their row."
        elif end is not None and end > next_age:
            problem = f"the bands overlap at age {next_age}. Correct one."
        else:
            continue
        raise InputError(f"{place(line, next_line)}: {problem}")
    line, age, end = bands[-1]
    if last_open and end is not None and end < math.inf:
        raise InputError(
            f"{place(line)}: the last band must be open. Add a row for {end}+, "
            f"or write {age}+ if this row holds all older people."
        )
    return end


def _check_regular(place: Callable[..., str], bands: Sequence[Band]) -> None:
    """Refuse a lost row where the ages have no labels to show it: one wide band in an even run."""
    widths = [after[1] - band[1] for band, after in pairwise(bands)]
    usual = max(widths, key=widths.count, default=0)
    if widths.count(usual) < max(4, 0.7 * len(widths)):
        return
    for at, width in enumerate(widths):
        line, age, end = bands[at]
        later = widths[at + 1 :]
        in_run = usual in later or (not later and usual == 1 and width == 2)
        if end is None and width > usual and width % usual == 0 and in_run and (age or usual == 1):
            raise InputError(
                f"{place(line, bands[at + 1][0])}: {_span(age + usual, age + width)} missing. "
                f"Add their row, or write {age}-{age + width - 1} if this band is that wide."
            )


def _span(first: int, end: int) -> str:
    return f"age {first} is" if end == first + 1 else f"ages {first}-{end - 1} are"
