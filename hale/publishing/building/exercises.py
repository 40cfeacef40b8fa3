"""Hints, checks and solutions: folded away, or left out of a book for a marked course."""

from itertools import groupby

from hale.publishing.building.inline_values import VALUES, Cell, new_cell, source, tags

ANSWER = "# Your answer"
_TITLES = {"hint": "Hint", "check": "Check your answer", "solution": "Solution"}


def fold_title(cell: Cell) -> str:
    """The title under which `cell` is folded, or nothing."""
    return next((title for tag, title in _TITLES.items() if tag in tags(cell)), "")


def folded(cells: list[Cell]) -> list[Cell]:
    """`cells` for the page. Jupyter Book cannot fold text, or text and code together.

    A check is written after the solution that it quotes, and shown before it.
    """
    blocks: list[tuple[str, list[Cell]]] = []
    for title, members in groupby((c for c in cells if VALUES not in tags(c)), fold_title):
        block = list(members)
        if title:
            opening = f'<details class="hale-exercise"><summary>{title}</summary>'
            block = [new_cell("markdown", opening), *block, new_cell("markdown", "</details>")]
        goes_first = title == _TITLES["check"] and blocks[-1][0] == _TITLES["solution"]
        blocks.insert(len(blocks) - goes_first, (title, block))
    return [cell for _, block in blocks for cell in block] + [c for c in cells if VALUES in tags(c)]


def unsolved(cells: list[Cell], *, checks: bool, room: bool) -> list[Cell]:
    """`cells` without solutions. With `room`, an empty cell stands in the place of each."""
    kept: list[Cell] = []
    for cell in cells:
        if "solution" not in tags(cell):
            kept += [cell] * (checks or "check" not in tags(cell))
        elif room and source(kept[-1]) != ANSWER:
            kept.append(new_cell("code", ANSWER))
    return kept
