"""A chapter's cells, sorted into those that a student sees and those that dress the page."""

import re

import jupytext

from hale.publishing.building.book import Book

BOOK = Book()
CHAPTERS = list(BOOK.chapters)
UNSEEN = {"hide-input", "remove-input", "remove-cell", "replication", "page-only"}
QUESTION = re.compile(r"^\*\*(\d+)\.\*\* ", re.M)


def tags(cell):
    return set(cell.metadata.get("tags", []))


def cells(chapter):
    return jupytext.read(BOOK.chapters[chapter].path, fmt="py:percent").cells


def lesson(chapter):
    return [cell for cell in cells(chapter) if not tags(cell) & UNSEEN]


def text(cells):
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def program(chapter, *, solutions=True):
    """The visible code, and the expressions in the visible text, as one script."""
    parts, opening = [], []
    for cell in lesson(chapter):
        if not solutions and tags(cell) & {"solution", "check"}:
            continue
        if cell.cell_type == "code":
            parts.append(cell.source)
            continue
        expressions = re.findall(r"\{eval\}`([^`]+)`", cell.source)
        lines = [f"str(f'''{{{' '.join(expression.split())}}}''')" for expression in expressions]
        (parts if parts else opening).extend(lines)
    return "\n\n".join([*parts, *opening]) + "\n"
