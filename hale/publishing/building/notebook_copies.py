"""The notebooks that readers take away: the whole chapter, and the lesson alone for students."""

import ast
import json
import re
from base64 import b64encode
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from hale.publishing.building.book import Book
from hale.publishing.building.exercises import unsolved
from hale.publishing.building.inline_values import EXPRESSIONS, VALUES, Cell, source, tags
from hale.publishing.building.live_text import in_plain_markdown
from hale.publishing.building.plain_markdown import Context, cited_works, equation_labels
from hale.publishing.building.runner import Run
from hale.publishing.page import markup

Notebook = dict[str, Any]
_HIDDEN = {"hide-input", "remove-input", "remove-cell"}
_NO_LESSON = _HIDDEN | {"replication", "page-only"}
_KEPT_TAGS = {"parameters", "injected-parameters", "solution"}
_HOW_TO_RUN = (
    "> To run this notebook, start JupyterLab where the `hale` package is installed: the book's "
    "page “Run it yourself” says how. "
)
_TEXT_FOLLOWS = "After you change a parameter, choose *Run All Cells*, and the text follows."
_TEXT_STAYS = (
    "If you change a parameter, the tables and figures follow, but **the numbers in the text stay "
    "as they were built**. `hale run` rewrites the text too."
)
_CAPTURE = "%%capture\n# A folded cell below shows this result, with its caption.\n"


def write_copies(book: Book, runs: Sequence[Run], folder: Path, *, solutions: bool) -> None:
    """Write ``NAME.ipynb`` and ``students/NAME.ipynb`` for each of `runs`."""
    titles = {Path(page).name: book.title(page) for page in book.pages}
    bibliography = book.root / "book" / "references.bib"
    works = cited_works(bibliography) if bibliography.is_file() else {}
    (folder / "students").mkdir(parents=True)
    for run in runs:
        executed = json.loads(run.notebook.read_text(encoding="utf-8"))
        cells = [cell for cell in executed["cells"] if VALUES not in tags(cell)]
        prose = [cell for cell in cells if cell["cell_type"] == "markdown"]
        for cell in prose:
            cell["source"] = _with_pictures(source(cell), run.chapter.path.parent)
        labels = equation_labels("\n".join(map(source, prose)))
        context = Context(_quoted(executed), labels, titles, works)
        # Only a chapter that takes its numbers from {eval} vouches that its visible cells suffice.
        is_live = any(EXPRESSIONS in cell["metadata"] for cell in prose)
        lesson = [cell for cell in cells if not (is_live and tags(cell) & _NO_LESSON)]
        if all(tags(cell) & _KEPT_TAGS for cell in lesson if cell["cell_type"] == "code"):
            lesson = cells  # a report on the user's files has no lesson to be taken out of it
        copies = {
            folder: _whole(cells if solutions else unsolved(cells, checks=False, room=True)),
            folder / "students": _unrun(unsolved(lesson, checks=solutions, room=True)),
        }
        for target, own in copies.items():
            notebook = executed | {"cells": _for_jupyter(own, context, is_live=is_live)}
            text = json.dumps(notebook, indent=1, ensure_ascii=False)
            (target / run.notebook.name).write_text(text, encoding="utf-8")


def write_zip(folder: Path, target: Path) -> None:
    """The notebooks in `folder` as one archive, undated so that equal builds give equal files."""
    with ZipFile(target, "w") as archive:
        for path in sorted(folder.glob("*.ipynb")):
            entry = ZipInfo(path.name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, path.read_bytes(), ZIP_DEFLATED)


def _quoted(notebook: Notebook) -> dict[str, str]:
    """What the run offered to the prose."""
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
    return {
        output["metadata"]["scrapbook"]["name"]: ast.literal_eval("".join(value))
        for output in outputs
        if (value := output.get("data", {}).get(markup.QUOTED))
    }


def _with_pictures(text: str, folder: Path) -> str:
    """`text` with the book's diagrams inside it, because a notebook travels alone."""

    def inside(link: re.Match[str]) -> str:
        if not (path := folder / link[1]).is_file():
            return link[0]
        return f"](data:image/svg+xml;base64,{b64encode(path.read_bytes()).decode()})"

    return re.sub(r"\]\((\.\./book/[\w/-]+\.svg)\)", inside, text)


def _whole(cells: list[Cell]) -> list[Cell]:
    """With the outputs that the page shows, and no others."""
    cells = deepcopy(cells)
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        if "remove-output" in tags(cell):
            cell |= {"source": _CAPTURE + source(cell), "outputs": []}
        cell["outputs"] = [o for o in cell["outputs"] if markup.QUOTED not in o.get("data", {})]
        for data in (output.get("data", {}) for output in cell["outputs"]):
            if "text/html" in data:
                data["text/html"] = markup.standalone("".join(data["text/html"]))
    return cells


def _unrun(cells: list[Cell]) -> list[Cell]:
    blank: Cell = {"outputs": [], "execution_count": None}
    return [cell | blank if cell["cell_type"] == "code" else cell for cell in cells]


def _for_jupyter(cells: list[Cell], context: Context, *, is_live: bool) -> list[Cell]:
    title, _, rest = source(cells[0]).partition("\n")
    advice = _HOW_TO_RUN + (_TEXT_FOLLOWS if is_live else _TEXT_STAYS)
    cells = [cells[0] | {"source": f"{title}\n\n{advice}\n{rest}"}, *cells[1:]]
    done = []
    for number, cell in enumerate(in_plain_markdown(cells, context)):
        metadata: dict[str, object] = {"tags": sorted(tags(cell) & _KEPT_TAGS)}
        if cell["cell_type"] == "code" and (tags(cell) & _HIDDEN or "jupyter" in cell["metadata"]):
            metadata["jupyter"] = {"source_hidden": True}
        done.append(cell | {"id": f"cell-{number}", "metadata": metadata})
    return done
