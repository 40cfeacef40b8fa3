"""From sources to an output folder: run the chapters, make the pages, then replace the old."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from hale.errors import BuildError
from hale.publishing.building.book import Book, Changes, Chapter
from hale.publishing.building.cache import Cache
from hale.publishing.building.fingerprint import files_in, key_of, page_files
from hale.publishing.building.guard import Guard
from hale.publishing.building.limits import USUAL, Limits
from hale.publishing.building.output import PARTS, Output
from hale.publishing.building.runner import Report, Run, as_note, run_here
from hale.publishing.building.site import PDF, make_html, repository
from hale.publishing.building.sphinx_process import sphinx_in


def build_book(
    book: Book,
    changes: Mapping[str, Changes],
    out: Path,
    report: Report,
    limits: Limits = USUAL,
    *,
    pdf: bool = False,
    solutions: bool = True,
) -> Path:
    """Build every chapter and page into `out`, with a `pdf` if asked. Returns the page to open."""
    jobs = [(chapter, changes.get(name, {})) for name, chapter in book.chapters.items()]
    output = Output(out, "hale build")
    _make(book, jobs, output, report, limits, whole=True, pdf=pdf, solutions=solutions)
    return out / "html" / "index.html"


def run_chapter(
    book: Book,
    chapter: Chapter,
    changes: Changes,
    out: Path,
    report: Report,
    limits: Limits = USUAL,
) -> Path:
    """Build one chapter into `out`. Returns the page to open."""
    output = Output(out, f"hale run {chapter.name}")
    _make(book, [(chapter, changes)], output, report, limits, whole=False)
    return out / "html" / "notebooks" / f"{chapter.name}.html"


def _make(
    book: Book,
    jobs: Sequence[tuple[Chapter, Changes]],
    output: Output,
    report: Report,
    limits: Limits,
    *,
    whole: bool,
    pdf: bool = False,
    solutions: bool = True,
) -> None:
    book.check_output(output.folder)
    repository(book)  # a wrong address is refused before any chapter runs
    with output.held(), ExitStack() as stack:
        cache = Cache(output.work / "runs", book, jobs)
        runs, stage = cache.runs, output.work / "stage"
        sphinx = stack.enter_context(sphinx_in(stage, book.root)) if cache.waiting else None
        _run_chapters(cache, limits, report)
        notes = [note for run in runs if run.changes or not whole for note in run.notes]
        for note in dict.fromkeys([*notes, *(note for run in runs for note in run.warnings)]):
            report(as_note(note))
        pages = Guard(lambda: page_files(book).values())
        key = key_of([solutions, *(run.folder.name for run in runs)], page_files(book))
        if output.is_current(f"{key}+pdf") or (not pdf and output.is_current(key)):
            return
        report("Making the pages ...")
        files = _chapter_files(runs)
        sphinx = sphinx or stack.enter_context(sphinx_in(stage, book.root))
        html = make_html(book, runs, stage, sphinx, whole=whole, pdf=pdf, solutions=solutions)
        cache.check()  # the build's record has just taken the checksums again
        if pdf:
            from hale.publishing.building.pdf import print_book

            report("Printing the PDF ...")
            print_book(book, html, html / PDF)
            key += "+pdf"
        if edited := pages.changed():
            report(f"Note: {edited} changed meanwhile. The next build makes the pages again.")
        taken_away = files_in(html / "_downloads")
        files |= {n: path for n, path in taken_away.items() if n.split("/")[0] in PARTS}
        files |= {f"html/{name}": path for name, path in files_in(html).items()}
        for note in output.publish(files, "" if edited else key):
            report(f"Note: {note}")


def _run_chapters(cache: Cache, limits: Limits, report: Report) -> None:
    """The first failure stops the others."""
    unchanged = [run for run in cache.runs if run not in cache.waiting]
    for done, run in enumerate(unchanged, 1):
        report(f"[{done}/{len(cache.runs)}] {run.chapter.name}: unchanged")

    def starting(run: Run) -> None:
        report(f"Running {run.chapter.name} ...")

    with closing(cache.fill(lambda runs: run_here(runs, limits, starting))) as ending:
        for done, outcome in enumerate(ending, len(unchanged) + 1):
            if outcome.error:
                raise outcome.error
            name = outcome.run.chapter.name
            report(f"[{done}/{len(cache.runs)}] {name}: ran in {outcome.seconds:.0f} s")


def _chapter_files(runs: Sequence[Run]) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for run in runs:
        for name, path in files_in(run.folder).items():
            if name.split("/")[0] not in PARTS:
                continue
            if name in files:
                raise BuildError(f"{run.chapter.name} writes {name}, as another chapter does.")
            files[name] = path
    return files
