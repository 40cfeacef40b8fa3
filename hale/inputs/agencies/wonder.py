"""CDC WONDER's exports: a column of notes, a code beside each label, and a long footer."""

import re
from collections.abc import Iterator
from itertools import takewhile

from hale.inputs.agencies.plain import plain, rows_below
from hale.inputs.files.sheets import Row, Sheet

_UNCOUNTED = "Not Applicable"  # the population of each single age from 85


def adapt(sheet: Sheet) -> Sheet | None:
    line, header = sheet.top[0]
    if header[0] != "Notes" or not {"Deaths", "Population"} <= set(header):
        return None
    labels = [name for name in header if f"{name} Code" in header]
    ages = [name for name in labels if re.search(r"\bAges?\b", name)]
    rows = list(rows_below(sheet, line, len(header)))
    table = list(takewhile(lambda row: row[1][0] != "---", rows))
    if len(ages) != 1 or len(table) == len(rows):  # without its footer, it is an ordinary table
        return None
    names = [*(name for name in labels if name not in ages), *ages, "Deaths", "Population"]
    groups: dict[tuple[str, ...], list[Row]] = {}
    for own, row in table:
        cells = [row[header.index(name)] for name in names]
        if bool(cells[-3]) != (row[0] == "Total"):  # an age, or a group's total over all ages
            groups.setdefault(tuple(cells[:-3]), []).append((own, cells))
    notes = ["an export of CDC WONDER."]
    kept = [row for group in groups.values() for row in _counted(group, notes)]
    return plain(sheet, [*names[:-3], "age", "deaths", "population"], kept, *dict.fromkeys(notes))


def _counted(group: list[Row], notes: list[str]) -> Iterator[Row]:
    """A group's ages. Those with no population become one band, if the total shows its size."""
    aged = [(n, row) for n, row in group if row[-3] not in ("", "Not Stated")]
    young = list(takewhile(lambda row: row[1][-1] != _UNCOUNTED, aged))
    old, totals = aged[len(young) :], [row[-1] for _, row in group if not row[-3]]
    yield from young
    if not old or not young or any(row[-1] != _UNCOUNTED for _, row in old):
        yield from old
        return
    line, first = old[0]
    age, deaths = first[-3].split()[0], [row[-2] for _, row in old]
    people = [*totals[:1], *(row[-1] for _, row in young)]
    is_whole = "+" in old[-1][1][-3] and all(re.fullmatch(r"\d{1,12}", c) for c in deaths + people)
    rest = int(people[0]) - sum(map(int, people[1:])) if totals and is_whole else 0
    if rest > 0:
        notes.append(f"having {age}+ as one band, whose population is the total less the younger.")
        yield line, [*first[:-3], f"{age}+", str(sum(map(int, deaths))), str(rest)]
    else:
        notes.append(f"ending before {age}, because older ages have no population.")
