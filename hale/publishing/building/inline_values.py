"""Numbers that the prose takes from the run, written in place as {eval}`expression:format`.

What stands between the backticks is the inside of an f-string's braces. It is evaluated where it
stands. The opening, above the parameters, is evaluated where the exercises begin.
"""

import re
from itertools import count
from typing import Any
from uuid import uuid4

Cell = dict[str, Any]
EXPRESSIONS = "hale_expressions"  # in a text cell's metadata: each quoted name's expression
VALUES = "hale-values"  # the tag of a cell that evaluates them in a build
_ROLE = re.compile(r"\{eval\}`([^`]+)`")


def tags(cell: Cell) -> set[str]:
    return set(cell["metadata"].get("tags", []))


def source(cell: Cell) -> str:
    return "".join(cell["source"])


def new_cell(kind: str, text: str, **metadata: object) -> Cell:
    cell: Cell = {"cell_type": kind, "id": uuid4().hex, "metadata": metadata, "source": text}
    return cell | {"execution_count": None, "outputs": []} if kind == "code" else cell


def lesson_span(cells: list[Cell]) -> range:
    """The positions from the parameters up to the exercises, or to the end if there are none."""
    start = next((n for n, cell in enumerate(cells) if "parameters" in tags(cell)), 0)
    ends = (
        n
        for n, cell in enumerate(cells)
        if cell["cell_type"] == "markdown" and re.search("^## Exercises$", source(cell), re.M)
    )
    return range(start, next(ends, len(cells)))


def f_string(expression: str) -> str:
    return f"f'''{{{expression}}}'''"


def with_values(cells: list[Cell]) -> list[Cell]:
    """`cells` with each role turned into a quoted name, and with the cells that compute those."""
    lesson, numbers = lesson_span(cells), count(1)
    before: dict[int, list[Cell]] = {}
    for position, cell in enumerate(cells):
        if cell["cell_type"] != "markdown" or not _ROLE.search(cell["source"]):
            continue
        found = {}
        for expression in _ROLE.findall(cell["source"]):
            name = f"value-{next(numbers)}"
            found[name] = " ".join(expression.split())
            cell["source"] = _ROLE.sub(f"{{glue:text}}`{name}`", cell["source"], count=1)
        cell["metadata"][EXPRESSIONS] = found
        lines = ["from hale.publishing.page.exhibits import offer as _offer"]
        lines += [f"_offer({name!r}, {f_string(text)})" for name, text in found.items()]
        place = position if position >= lesson.start else lesson.stop
        values = new_cell("code", "\n".join(lines), tags=["remove-cell", VALUES])
        before.setdefault(place, []).append(values)
    padded = [*([cell] for cell in cells), []]
    return [cell for n, own in enumerate(padded) for cell in [*before.get(n, []), *own]]
