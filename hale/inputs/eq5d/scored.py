"""EQ-5D scores on their way into a health expectancy, from ``hale eq5d`` or from elsewhere."""

import re
from dataclasses import replace

from hale.core.sullivan import LOWEST_VALUE
from hale.errors import InputError
from hale.inputs.eq5d.answers import HEADINGS
from hale.inputs.files import cells
from hale.inputs.files.sheets import Document
from hale.inputs.tables.column_meanings import MEASURES, heading
from hale.inputs.tables.layouts import Layout

_SCORE = re.compile(r"[-−]1[.,]0{3,}")
_CODE = re.compile(r"[-−]1(?:[.,]0{0,2})?")
_DEEP = -0.7  # scores below this show a value set that may reach -1


def has_index(document: Document) -> bool:
    """Whether the column ``index`` holds the scores, as in what ``hale eq5d`` prints."""
    for sheet in document.sheets:
        names = [cells.plain(cell) for _, row in sheet.top[:1] for cell in row]
        measures = {heading(name).name for name in names} & set(MEASURES)
        if "index" in names and "utility" not in measures:
            is_marked = any(HEADINGS.get(n, n) in ("state", "mo", "value_set") for n in names)
            # Answers under the user's own headings leave only the index's place to go by.
            if is_marked or (len(names) > 2 and names[-1] == "index" and not measures):
                return True
    return False


def is_minus_one(cell: str) -> bool:
    """Whether `cell` is a score of -1, which its decimals tell from the code for no answer.

    >>> is_minus_one("-1.000"), is_minus_one("-1.0")
    (True, False)
    """
    return bool(_SCORE.fullmatch(cell))


def with_minus_one_settled(layout: Layout) -> Layout:
    """`layout` with each utility of -1 written as a score or as a code. Doubt is refused."""
    table = layout.table
    if "utility" not in table.text:
        return layout
    counts = table.text["utility"].value_counts(sort=False)
    negative = [cell for cell in map(str, counts.index) if cell[:1] in ("-", "−")]
    codes, scores = (list(filter(kind.fullmatch, negative)) for kind in (_CODE, _SCORE))
    if not codes and not scores:
        return layout
    point = table.decimal_marks(["utility"])[0]
    if cells.plain(layout.headings.get("utility", "")) == "index" and has_index(table.document):
        # There, a missing score is left empty.
        utility = table.text["utility"].astype(object).replace(codes, f"-1{point}0000")
        return replace(layout, table=replace(table, text=table.text.assign(utility=utility)))
    others = (cells.number(cell, point) or 0 for cell in negative if cell not in codes + scores)
    is_deep = any(LOWEST_VALUE < value < _DEEP for value in others)
    for cell in codes if is_deep else [cell for cell in scores if counts[cell] > 2]:
        raise InputError(
            f"{table.place(table.text.index[table.text['utility'] == cell][0])}: utility is "
            f"{cell}, which may be a score or mean no answer. For no answer, give "
            f"--codes utility:{cell}= and for a score, --codes utility:{cell}=-0.99999"
        )
    note = "A utility of {0} is read as a score. If it means no answer, give --codes utility:{0}="
    return replace(layout, notes=[*layout.notes, *map(note.format, scores)])
