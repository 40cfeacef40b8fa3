"""Execute one chapter with papermill, in a process of its own.

It takes SOURCE, CHANGES_AS_JSON and a cell's SECONDS, runs in an empty folder, and leaves
``notebooks/``, ``results/`` and ``figures/`` there. A failure is printed, as the disk may be full.
"""

import json
import os
import re
import shutil
import sys
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.exceptions import PapermillExecutionError

from hale.errors import LESS_MEMORY, BuildError, InputError, shortage
from hale.inputs.files.text import read_text
from hale.publishing.building.book import Changes, Chapter
from hale.publishing.building.inline_values import VALUES, tags, with_values
from hale.publishing.building.process import cause_of_death, without_colours
from hale.publishing.building.runner import FAILURE, STDERR
from hale.publishing.page import markup

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_PROMPTS = {"parameters": "the default parameters", "injected-parameters": "this run's parameters"}


class OwnKernel(AsyncKernelManager):
    """This interpreter, whatever kernels and IPython profiles the user has."""

    status = 0  # of the last kernel that died

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        kernel = [sys.executable, "-P", "-m", "hale.publishing.building.kernel"]
        return [*kernel, "-f", os.path.realpath(self.connection_file), *(extra_arguments or [])]

    async def is_alive(self) -> bool:  # type: ignore[override]
        status = await self.provisioner.poll() if self.provisioner else 0
        OwnKernel.status = status or OwnKernel.status
        return status is None


def execute(chapter: Chapter, changes: Changes, seconds: int) -> None:
    notebook = jupytext.reads(read_text(chapter.path), fmt="py:percent")
    notebook.metadata = nbformat.from_dict({"kernelspec": _KERNEL})
    has_files = any(chapter.parameters[name].files(value) for name, value in changes.items())
    if has_files and any("lesson" in tags(cell) for cell in notebook.cells):
        # This is a report. Its readers have not come for a lesson, and it is no numbered chapter.
        notebook.cells = [cell for cell in notebook.cells if "lesson" not in tags(cell)]
        notebook.cells[0].source = re.sub(r"^# \d+\. ", "# ", notebook.cells[0].source)
    notebook.cells = [nbformat.from_dict(cell) for cell in with_values(notebook.cells)]
    notebook = _run_cells(chapter, notebook, changes, seconds)
    if said := "".join(map(_take_stderr, notebook.cells)).strip():
        Path(STDERR).write_text(without_colours(said), encoding="utf-8")
    if changes:
        title, _, rest = notebook.cells[0].source.partition("\n")
        notice = markup.changed_notice(changes, chapter.parameters)
        notebook.cells[0].source = f"{title}\n\n{notice}\n\n{rest}"
    del notebook.metadata["papermill"]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        for timing in ("papermill", "execution"):
            cell.metadata.pop(timing, None)
        _fold_parameters(cell, changes)
    Path("notebooks").mkdir()
    nbformat.write(notebook, Path("notebooks") / f"{chapter.name}.ipynb")


def _run_cells(chapter: Chapter, notebook: Any, changes: Changes, seconds: int) -> Any:
    """The executed notebook. An error names the cell, by its number and its line in the source."""
    started: list[Any] = []

    def cell() -> str:
        if started and VALUES in tags(started[-1]):
            return f"in an {{eval}} of its text ({chapter.path})"
        source = read_text(chapter.path)
        start = source.find(started[-1].source) if started else -1
        line = f", line {source.count(chr(10), 0, start) + 1}" if start >= 0 else ""
        number = sum(VALUES not in tags(cell) for cell in started)
        return f"in code cell {number} ({chapter.path}{line})"

    try:
        return papermill.execute_notebook(
            notebook,
            None,
            parameters=changes,
            progress_bar=False,
            start_timeout=300,  # a busy cluster's shared disk can need more than the usual minute
            execution_timeout=seconds or None,
            kernel_manager_class=OwnKernel,
            on_cell_execute=lambda cell, cell_index: started.append(cell),
        )
    except CellTimeoutError:
        raise BuildError(
            f"{chapter.name} was stopped after {seconds:,} s {cell()}. If the cell needs longer, "
            "give --cell-timeout more seconds, or 0 for no limit."
        ) from None
    except DeadKernelError:
        cause = cause_of_death(OwnKernel.status, "")
        raise BuildError(f"{chapter.name} stopped {cell()}. {cause}") from None
    except RuntimeError:
        if started or not OwnKernel.status:
            raise
        raise BuildError(
            f"{chapter.name} did not start: its Python died with the status {OwnKernel.status}. "
            f"The usual cause is too little memory. {LESS_MEMORY}"
        ) from None
    except PapermillExecutionError as error:
        if error.ename == "InputError":
            raise InputError(f"{chapter.name}: {error.evalue}") from None
        marked = re.search(r"^-+> +\d+ (.*)", without_colours("\n".join(error.traceback)), re.M)
        culprit = marked[1] if marked else error.source.splitlines()[0]
        said = f"{error.ename}: {error.evalue}"
        lines = [f"{chapter.name} failed {cell()}:", f"    {culprit.strip()}", said, shortage(said)]
        raise BuildError("\n".join(lines).strip()) from None


def _take_stderr(cell: Any) -> str:
    """Remove what a cell wrote to standard error. It speaks of the machine, not of the subject."""
    streams = [output for output in cell.get("outputs", []) if output.get("name") == "stderr"]
    for stream in streams:
        cell.outputs.remove(stream)
    is_expected = "remove-stderr" in cell.metadata.get("tags", [])
    return "" if is_expected else "".join(stream.text for stream in streams)


def _fold_parameters(cell: Any, changes: Changes) -> None:
    """The defaults stay in view, unless this run has replaced them or the chapter hides them."""
    for tag in tags(cell) & _PROMPTS.keys():
        if changes:
            cell.metadata.tags.append("hide-cell")
        cell.metadata["mystnb"] = {
            "code_prompt_show": f"Show {_PROMPTS[tag]}",
            "code_prompt_hide": f"Hide {_PROMPTS[tag]}",
        }


def main(source: str, changes: str, seconds: str) -> int:
    os.environ["HALE_CHAPTER"] = source  # tells the chapter's Page that it is in a build
    profile = Path(".ipython").resolve()
    profile.mkdir()
    os.environ["IPYTHONDIR"] = str(profile)  # IPython writes there, and the home may be read-only
    try:
        execute(Chapter(Path(source)), json.loads(changes), int(seconds))
    except (InputError, BuildError) as error:
        print(FAILURE + json.dumps([isinstance(error, InputError), str(error)]), flush=True)
        return 1
    shutil.rmtree(profile, ignore_errors=True)
    return 0


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
