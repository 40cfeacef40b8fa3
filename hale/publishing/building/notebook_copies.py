"""The notebooks that readers take away: one with its outputs, and one for students to fill in."""

import ast
import json
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from hale.publishing.building.book import Book
from hale.publishing.building.plain_markdown import Context, cited_works, equation_labels, plain
from hale.publishing.building.runner import Run
from hale.publishing.page import markup

Notebook = dict[str, Any]
_HOW_TO_RUN = (
    "> To run this notebook, start JupyterLab where the `hale` package is installed: the book's "
    "page “Run it yourself” says how. If you change a parameter, the tables and figures follow, "
    "but **the numbers in the text stay as they were built**. `hale run` rewrites the text too."
)


def write_copies(book: Book, runs: Sequence[Run], folder: Path) -> None:
    """Write ``NAME.ipynb`` and ``students/NAME.ipynb`` for each of `runs`."""
    titles = {Path(page).name: book.title(page) for page in book.pages}
    bibliography = book.root / "book" / "references.bib"
    works = cited_works(bibliography) if bibliography.is_file() else {}
    (folder / "students").mkdir(parents=True)
    for run in runs:
        executed = json.loads(run.notebook.read_text(encoding="utf-8"))
        text = "\n".join(_source(c) for c in executed["cells"] if c["cell_type"] == "markdown")
        notebook = _for_readers(
            executed, Context(_quoted(executed), equation_labels(text), titles, works)
        )
        for target, copy in (folder, notebook), (folder / "students", _for_students(notebook)):
            text = json.dumps(copy, indent=1, ensure_ascii=False)
            (target / run.notebook.name).write_text(text, encoding="utf-8")


def write_zip(folder: Path, target: Path) -> None:
    """The notebooks in `folder` as one archive, undated so that equal builds give equal files."""
    with ZipFile(target, "w") as archive:
        for path in sorted(folder.glob("*.ipynb")):
            entry = ZipInfo(path.name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, path.read_bytes(), ZIP_DEFLATED)


def _source(cell: dict[str, Any]) -> str:
    return "".join(cell["source"])


def _quoted(notebook: Notebook) -> dict[str, str]:
    """What ``Page.quote`` offered to the prose."""
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
    return {
        output["metadata"]["scrapbook"]["name"]: ast.literal_eval("".join(value))
        for output in outputs
        if (value := output.get("data", {}).get(markup.QUOTED))
    }


def _for_readers(executed: Notebook, context: Context) -> Notebook:
    notebook = deepcopy(executed)
    for cell in notebook["cells"]:
        tags = set(cell["metadata"].get("tags", []))
        cell["metadata"] = {
            "tags": sorted(tags & {"parameters", "injected-parameters", "solution"})
        }
        if cell["cell_type"] == "markdown":
            cell["source"] = plain(_source(cell), context)
        elif cell["cell_type"] == "code":
            if tags & {"hide-input", "remove-input", "remove-cell"}:
                cell["metadata"]["jupyter"] = {"source_hidden": True}
            cell["outputs"] = [o for o in cell["outputs"] if markup.QUOTED not in o.get("data", {})]
            for data in (output.get("data", {}) for output in cell["outputs"]):
                if "text/html" in data:
                    data["text/html"] = markup.standalone("".join(data["text/html"]))
    title, _, rest = _source(notebook["cells"][0]).partition("\n")
    notebook["cells"][0]["source"] = f"{title}\n\n{_HOW_TO_RUN}\n{rest}"
    return notebook


def _for_students(notebook: Notebook) -> Notebook:
    """Without outputs, and with an empty cell in place of each solution."""
    cells: list[dict[str, Any]] = []
    for cell in deepcopy(notebook["cells"]):
        if "solution" in cell["metadata"]["tags"]:
            cell = {
                "cell_type": "code",
                "id": cell["id"],
                "metadata": {},
                "source": "# Your answer",
            }
            if cells and cells[-1]["source"] == cell["source"]:
                continue
        if cell["cell_type"] == "code":
            cell |= {"outputs": [], "execution_count": None}
        cells.append(cell)
    return notebook | {"cells": cells}
