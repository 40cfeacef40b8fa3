"""Turn executed chapters and the other pages into HTML, with Jupyter Book."""

import json
import re
import shutil
from collections.abc import Sequence
from html import escape
from itertools import product
from pathlib import Path
from typing import Any

import yaml

from hale.errors import BuildError, InputError
from hale.publishing.building import record
from hale.publishing.building.book import Book
from hale.publishing.building.notebook_copies import write_copies, write_zip
from hale.publishing.building.runner import Run, python
from hale.publishing.page import markup

# What a chapter's labels, terms and citations link to, so they go wherever it goes.
COMPANIONS = ["evidence", "glossary", "data", "bibliography"]
PDF = "hale.pdf"


def make_html(
    book: Book, runs: Sequence[Run], stage: Path, *, whole: bool, pdf: bool = False
) -> Path:
    """Build the `whole` book, or the one chapter in `runs`, in the empty folder `stage`.

    Any warning fails the build. Returns the folder of HTML. Its ``_downloads`` has the results,
    the figures and the notebooks for readers. With `pdf`, the pages link to a PDF beside them.
    """
    config = _config(book, runs, whole=whole, pdf=pdf)
    toc = book.toc
    if not whole:
        companions = [{"file": f"book/{p}"} for p in COMPANIONS if f"book/{p}" in book.pages]
        toc = {"format": "jb-book", "root": f"notebooks/{runs[0].chapter.name}"}
        toc |= {"chapters": companions} if companions else {}
    _stage(book, runs, stage)
    (stage / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    (stage / "_toc.yml").write_text(yaml.safe_dump(toc), encoding="utf-8")

    process = python(__name__, ["build", ".", "-q", "-W", "--keep-going"], stage, book.root)
    if process.returncode:
        log = re.sub(r"\x1b\[[\d;]*m", "", process.stdout).replace(f"{stage.resolve()}/", "")
        lines = log.strip().splitlines()
        warnings = [line for line in lines if re.search("WARNING|ERROR|CRITICAL", line)]
        errors = [line for line in lines if re.match(r"[\w.]+(Error|Exception): ", line)][:1]
        raise BuildError("\n".join(["The pages did not build:", *(warnings or errors or lines)]))
    html = stage / "_build" / "html"
    _add_downloads(book, runs, stage, html)
    return html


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


def _config(book: Book, runs: Sequence[Run], *, whole: bool, pdf: bool) -> dict[str, Any]:
    config = book.config
    html = config.setdefault("html", {})
    settings = config.setdefault("sphinx", {}).setdefault("config", {})
    settings["hale_one_chapter"] = not whole
    settings["hale_titles"] = {page: book.title(page) for page in book.sources}
    changed = [run.chapter.title for run in runs if run.changes]
    if whole and changed:
        html["announcement"] = escape(
            f"This copy was built with changed parameters in: {'; '.join(changed)}"
        )
    if pdf:
        settings["hale_pdf"] = PDF
    url = repository(book)
    config["repository"] = {"branch": "main", **(config.get("repository") or {}), "url": url}
    if url and whole:
        html |= {"use_repository_button": True, "use_issues_button": True}
        settings["hale_source_buttons"] = True
        if (book.root / "environment.yml").is_file():
            launch = {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
            config["launch_buttons"] = launch | config.get("launch_buttons", {})
    return config


def _stage(book: Book, runs: Sequence[Run], stage: Path) -> None:
    """Gather what Sphinx reads: the pages, the executed chapters, and what they saved."""
    for part in ("book", "data/published"):
        if (book.root / part).is_dir():
            shutil.copytree(book.root / part, stage / part)
    for source in book.data_notes:
        target = stage / source.relative_to(book.root)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    for run, part in product(runs, ("results", "figures")):
        if (run.folder / part).is_dir():
            shutil.copytree(run.folder / part, stage / part, dirs_exist_ok=True)
    (stage / "notebooks").mkdir(parents=True)
    for run in runs:
        notebook = json.loads(run.notebook.read_text(encoding="utf-8"))
        tables = sorted(path.name for path in run.folder.glob("results/*.csv"))
        box = markup.downloads(run.notebook.name, tables, record.NAME)
        cell = {"cell_type": "markdown", "id": "downloads", "metadata": {}, "source": box}
        notebook["cells"].append(cell)
        (stage / "notebooks" / run.notebook.name).write_text(json.dumps(notebook), encoding="utf-8")
    exhibits = [exhibit for run in runs for exhibit in run.exhibits]
    (stage / "exhibits.json").write_text(json.dumps(exhibits), encoding="utf-8")


def _add_downloads(book: Book, runs: Sequence[Run], stage: Path, html: Path) -> None:
    downloads = html / "_downloads"
    for path in [*stage.glob("results/*.*"), *stage.glob("figures/*.svg")]:
        target = downloads / path.relative_to(stage)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, target)
    write_copies(book, runs, downloads / "notebooks")
    write_zip(downloads / "notebooks" / "students", downloads / "student-notebooks.zip")
    record.write_record(book, runs, downloads / "results")
    # The theme's download button would give the MyST source, which JupyterLab cannot show.
    shutil.rmtree(html / "_sources" / "notebooks", ignore_errors=True)


if __name__ == "__main__":
    from jupyter_book.cli.main import main

    main()
