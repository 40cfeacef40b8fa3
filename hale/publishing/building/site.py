"""Turn executed chapters and the other pages into HTML, with Jupyter Book."""

import glob
import json
import os
import re
import shutil
from collections.abc import Sequence
from contextlib import suppress
from html import escape
from itertools import product
from pathlib import Path
from typing import Any

import yaml

from hale.errors import BuildError, InputError, shortage
from hale.publishing.building import record
from hale.publishing.building.book import Book, listed_in
from hale.publishing.building.exercises import folded, unsolved
from hale.publishing.building.fingerprint import files_in
from hale.publishing.building.inline_values import new_cell
from hale.publishing.building.notebook_copies import write_copies, write_zip
from hale.publishing.building.process import cause_of_death
from hale.publishing.building.runner import Run
from hale.publishing.building.sphinx_process import Sphinx
from hale.publishing.page import markup

# What a chapter's labels, terms and citations link to, so they go wherever it goes.
COMPANIONS = ["evidence", "glossary", "data", "bibliography"]
PDF = "hale.pdf"


def make_html(
    book: Book,
    runs: Sequence[Run],
    stage: Path,
    sphinx: Sphinx,
    *,
    whole: bool,
    pdf: bool,
    solutions: bool,
) -> Path:
    """Build the `whole` book, or the one chapter in `runs`, in the empty folder `stage`.

    Any warning fails the build. Returns the folder of HTML. Its ``_downloads`` has the results,
    the figures and the notebooks for readers. With `pdf`, the pages link to a PDF beside them.
    Without `solutions`, the site neither holds one nor links to the sources.
    """
    config = _config(book, runs, whole=whole, pdf=pdf, linked=whole and solutions)
    toc = book.toc
    if not whole:
        companions = [{"file": f"book/{p}"} for p in COMPANIONS if f"book/{p}" in book.pages]
        toc = {"format": "jb-book", "root": f"notebooks/{runs[0].chapter.name}"}
        toc |= {"chapters": companions} if companions else {}
    if config.pop("only_build_toc_files", False):
        # Jupyter Book's own way takes the folder's path for a pattern, and fails in "run [2]".
        pages = [*map(glob.escape, listed_in(toc)), *listed_in(toc, ("glob",))]
        patterns = [f"{page}.{suffix}" for page in pages for suffix in ("md", "ipynb", "rst")]
        config["sphinx"]["config"]["include_patterns"] = patterns
    _stage(book, runs, stage, solutions=solutions)
    (stage / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    (stage / "_toc.yml").write_text(yaml.safe_dump(toc), encoding="utf-8")

    status, log = sphinx()
    if status:
        reasons = _reasons(status, log.replace(f"{stage.resolve()}{os.sep}", ""))
        raise BuildError("\n".join(["The pages did not build:", *reasons]))
    html = stage / "_build" / "html"
    write_copies(book, runs, html / "_downloads" / "notebooks", solutions=solutions)
    _add_downloads(book, runs, stage, html)
    return html


def _reasons(status: int, log: str) -> list[str]:
    """The lines of Sphinx's `log` that say why it failed."""
    if status < 0 or shortage(log):
        return [cause_of_death(status, log)]
    lines = log.strip().splitlines()
    warnings = [line for line in lines if re.search("WARNING|ERROR|CRITICAL", line)]
    errors = [line for line in lines if re.match(r"[\w.]+(Error|Exception): ", line)][:1]
    return warnings or errors or lines


def repository(book: Book) -> str:
    """The address of the book's repository, or nothing."""
    section = book.config.get("repository") or {}
    url = str(section.get("url") or "") if isinstance(section, dict) else "?"
    url = url.rstrip("/").removesuffix(".git")
    if url and not re.fullmatch(r"https://git(hub|lab)\.com/[\w.-]+/[\w.-]+", url):
        raise InputError(
            f"{book.root / '_config.yml'}: under repository, write url as "
            "https://github.com/OWNER/NAME or https://gitlab.com/OWNER/NAME, or leave it empty."
        )
    return url


def _config(
    book: Book, runs: Sequence[Run], *, whole: bool, pdf: bool, linked: bool
) -> dict[str, Any]:
    config = book.config
    html = config.setdefault("html", {})
    settings = config.setdefault("sphinx", {}).setdefault("config", {})
    with suppress(KeyError, ValueError):  # older copies list it, and it copies 24 MB of MathJax
        settings["extensions"].remove("sphinx-mathjax-offline")
    settings["hale_one_chapter"] = not whole
    settings["hale_titles"] = {page: book.title(page) for page in book.sources}
    settings["hale_names"] = sorted({name for run in runs for name in _file_names(run)})
    changed = [run.chapter.title for run in runs if run.changes]
    if whole and changed:
        html["announcement"] = escape(
            f"This copy was built with changed parameters in: {'; '.join(changed)}"
        )
    if pdf:
        settings["hale_pdf"] = PDF
    url = repository(book)
    config["repository"] = {"branch": "main", **(config.get("repository") or {}), "url": url}
    if url and linked:
        html |= {"use_repository_button": True, "use_issues_button": True}
        settings["hale_source_buttons"] = True
        if (book.root / "environment.yml").is_file():
            launch = {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
            config["launch_buttons"] = launch | config.get("launch_buttons", {})
    return config


def _file_names(run: Run) -> list[str]:
    """Of the user's files and folders, which the pages must spell as they are."""
    parameters = run.chapter.parameters
    given = {value: parameters[name].files(value) for name, value in run.changes.items()}
    return [
        path.name for value, files in given.items() if files for path in (Path(str(value)), *files)
    ]


def _stage(book: Book, runs: Sequence[Run], stage: Path, *, solutions: bool) -> None:
    """Gather what Sphinx reads: the pages, the executed chapters, and what they saved."""
    folders = [(book.root, "book"), (book.root, "data/published")]
    folders += product((run.folder for run in runs), ("results", "figures"))
    files = {path.relative_to(book.root): path for path in book.data_notes}
    for root, part in folders:
        files |= {Path(part, name): path for name, path in files_in(root / part).items()}
    for name, source in files.items():
        _copy(source, stage / name)
    (stage / "notebooks").mkdir(parents=True)
    for run in runs:
        notebook = json.loads(run.notebook.read_text(encoding="utf-8"))
        tables = sorted(path.name for path in run.folder.glob("results/*.csv"))
        box = markup.downloads(run.notebook.name, tables, record.NAME)
        cells = notebook["cells"]
        cells = cells if solutions else unsolved(cells, checks=False, room=False)
        notebook["cells"] = [*folded(cells), new_cell("markdown", box)]
        (stage / "notebooks" / run.notebook.name).write_text(json.dumps(notebook), encoding="utf-8")
    exhibits = [exhibit for run in runs for exhibit in run.exhibits]
    (stage / "exhibits.json").write_text(json.dumps(exhibits), encoding="utf-8")


def _add_downloads(book: Book, runs: Sequence[Run], stage: Path, html: Path) -> None:
    downloads = html / "_downloads"
    for path in [*stage.glob("results/*.*"), *stage.glob("figures/*.svg")]:
        _copy(path, downloads / path.relative_to(stage))
    for path in downloads.glob("notebooks/students/*.ipynb"):
        _copy(path, downloads / markup.for_students(path.name))
    write_zip(downloads / "notebooks" / "students", downloads / "student-notebooks.zip")
    record.write_record(book, runs, downloads / "results")
    # The theme's download button would give the MyST source, which JupyterLab cannot show.
    shutil.rmtree(html / "_sources" / "notebooks", ignore_errors=True)


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
