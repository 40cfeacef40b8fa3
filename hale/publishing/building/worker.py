"""Execute one chapter with papermill, in a process of its own.

``python -m hale.publishing.building.worker SOURCE CHANGES_AS_JSON`` runs in an empty folder, and
leaves ``notebooks/``, ``results/`` and ``figures/`` there. On failure it leaves ``failure.json``.
"""

import json
import os
import re
import sys
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from papermill.exceptions import PapermillExecutionError

from hale.inputs.files.text import read_text
from hale.publishing.building.book import Changes, Chapter
from hale.publishing.page import markup

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_PROMPTS = {"parameters": "the default parameters", "injected-parameters": "this run's parameters"}


class OwnKernel(AsyncKernelManager):
    """This interpreter, whatever other kernel the user has installed under the same name."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)


def execute(chapter: Chapter, changes: Changes) -> None:
    notebook = jupytext.reads(read_text(chapter.path), fmt="py:percent")
    notebook.metadata = nbformat.from_dict({"kernelspec": _KERNEL})
    if any(chapter.parameters[name].files(value) for name, value in changes.items()):
        # A run on the user's files is a report, and its readers have not come for a lesson.
        notebook.cells = [c for c in notebook.cells if "lesson" not in c.metadata.get("tags", [])]
    notebook = papermill.execute_notebook(
        notebook, None, parameters=changes, progress_bar=False, kernel_manager_class=OwnKernel
    )
    if changes:
        title, _, rest = notebook.cells[0].source.partition("\n")
        notice = markup.changed_notice(changes, chapter.parameters)
        notebook.cells[0].source = f"{title}\n\n{notice}\n\n{rest}"
    del notebook.metadata["papermill"]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        for timing in ("papermill", "execution"):
            cell.metadata.pop(timing, None)
        _fold(cell.metadata)
    Path("notebooks").mkdir()
    nbformat.write(notebook, Path("notebooks") / f"{chapter.name}.ipynb")


def _fold(metadata: dict[str, Any]) -> None:
    """Turn the book's own cell tags into Jupyter Book's."""
    tags = metadata.get("tags", [])
    for tag in list(tags):
        if tag in _PROMPTS or tag == "solution":
            what = _PROMPTS.get(tag, "a solution")
            tags.append("hide-cell")
            metadata["mystnb"] = {
                "code_prompt_show": f"Show {what}",
                "code_prompt_hide": f"Hide {what}",
            }


def describe(chapter: Chapter, error: PapermillExecutionError) -> str:
    """Name the cell that failed, by its number and its line in the source."""
    source = read_text(chapter.path)
    start = source.find(error.source)
    line = f", line {source.count(chr(10), 0, start) + 1}" if start >= 0 else ""
    trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
    marked = re.search(r"^-+> +\d+ (.*)", trace, re.M)
    culprit = marked[1] if marked else error.source.splitlines()[0]
    return (
        f"{chapter.name} failed in code cell {error.exec_count} ({chapter.path}{line}):\n"
        f"    {culprit.strip()}\n{error.ename}: {error.evalue}"
    )


def main(source: str, changes: str) -> int:
    chapter = Chapter(Path(source))
    os.environ["HALE_CHAPTER"] = source  # tells the chapter's Page that it is in a build
    try:
        execute(chapter, json.loads(changes))
    except PapermillExecutionError as error:
        bad_input = error.ename == "InputError"
        message = f"{chapter.name}: {error.evalue}" if bad_input else describe(chapter, error)
        failure = {"bad_input": bad_input, "message": message}
        Path("failure.json").write_text(json.dumps(failure), encoding="utf-8")
        return 1
    return 0


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
