"""Each chapter is a lesson: its visible cells are a program, and its exercises can be checked."""

import ast
import builtins
import re
import runpy
import symtable
from importlib import import_module

import matplotlib.pyplot as plt
import pytest
from lessons import BOOK, CHAPTERS, QUESTION, cells, lesson, program, tags, text
from pages import article, prose

import hale

SUBJECTS = ["cohort", "datasets", "multistate", "plot", "quality", "smoking"]
PUBLIC = {
    *(f"hale.{name}" for name in [*hale.__all__, *SUBJECTS]),
    *(f"hale.{s}.{name}" for s in SUBJECTS for name in import_module(f"hale.{s}").__all__),
}
NUMBERED = [chapter for chapter in CHAPTERS if chapter != "assignment"]
each_chapter = pytest.mark.parametrize("chapter", CHAPTERS)


def private_names(code):
    """What `code` takes from hale, or from any object, that a user is not meant to."""
    taken = set()
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom):
            taken |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Import):
            taken |= {alias.name for alias in node.names}
        elif isinstance(node, ast.Attribute) and node.attr.startswith("_"):
            taken.add(f"hale.{node.attr}")
        elif isinstance(node, ast.Attribute) and re.fullmatch(r"hale(\.\w+)+", ast.unparse(node)):
            taken.add(".".join(ast.unparse(node).split(".")[:3]))
    return {name for name in taken if name.startswith("hale.")} - PUBLIC


def undefined_names(code):
    def used(scope):
        own = {s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()}
        return own.union(*map(used, scope.get_children()))

    module = symtable.symtable(code, "lesson", "exec")
    defined = {s.get_name() for s in module.get_symbols() if s.is_assigned() or s.is_imported()}
    return used(module) - defined - set(dir(builtins))


def test_the_two_checks_on_names_can_fail():
    code = "import hale\nfrom hale.core import bands\nhale.cohort.rates.f(hale.sullivan, page)"
    assert private_names(code) == {"hale.core.bands", "hale.cohort.rates"}
    assert undefined_names(code) == {"page"}


@each_chapter
def test_a_lesson_uses_only_public_names_and_its_own(chapter):
    assert private_names(program(chapter)) == set()
    assert undefined_names(program(chapter)) == set()
    assert undefined_names(program(chapter, solutions=False)) == set()
    assert "{glue" not in text(cells(chapter)), "write numbers with {eval}, so that they follow"


@each_chapter
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_the_visible_cells_and_solutions_alone_print_what_the_page_shows(
    built, chapter, tmp_path, monkeypatch, capsys
):
    """So the hidden cells neither supply nor change anything that the lesson uses."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lesson.py").write_text(program(chapter), encoding="utf-8")
    plt.switch_backend("agg")
    with plt.rc_context():
        runpy.run_path("lesson.py")
    plt.close("all")
    printed = " ".join(capsys.readouterr().out.split())
    shown = article(built, f"notebooks/{chapter}").select(".cell:not(.tag_replication) .stream")
    assert shown
    assert [said for said in map(prose, shown) if said not in printed] == []


def test_the_chapters_are_numbered_in_order():
    numbers = [BOOK.chapters[chapter].title.partition(". ")[0] for chapter in NUMBERED]
    assert numbers == [str(number) for number in range(1, 18)]
    assert set(CHAPTERS) == {path.stem for path in (BOOK.root / "notebooks").glob("*.py")}


@pytest.mark.parametrize("chapter", NUMBERED)
def test_a_chapter_says_what_it_teaches_and_ends_with_exercises_and_any_appendix(chapter):
    opening = " ".join(text(lesson(chapter)).split("\n## ")[0].split())
    assert re.search(r"[Yy]ou will (then )?learn \w+", opening)
    assert re.findall(r"^#+ (.*)", text(lesson(chapter)), re.M)[-1] == "Exercises"
    is_appendix = ["replication" in tags(cell) for cell in cells(chapter)]
    assert is_appendix == sorted(is_appendix)
    appendix = text(cell for cell in cells(chapter) if "replication" in tags(cell))
    assert not any(is_appendix) or appendix.startswith("## Appendix: ")


@pytest.mark.parametrize("chapter", NUMBERED)
def test_each_exercise_has_a_hint_a_solution_and_a_check_and_one_asks_for_a_function(chapter):
    every = lesson(chapter)
    [start] = [n for n, cell in enumerate(every) if re.search("^## Exercises$", cell.source, re.M)]
    order = " ".join(
        f"{min(kinds)}-{cell.cell_type}"
        if (kinds := tags(cell) & {"hint", "solution", "check"})
        else "".join(QUESTION.findall(cell.source.split("## Exercises")[-1]))
        for cell in every[start:]
    )
    one = r"hint-markdown (solution-code )+(solution-markdown )?check-markdown"
    assert re.fullmatch(rf"1 {one} 2 {one}( 3 {one})?( 4 {one})?", order)
    questions = text(cell for cell in every[start:] if not tags(cell) & {"hint", "solution"})
    solutions = "\n".join(cell.source for cell in every if "solution" in tags(cell))
    assert any(f"`{name}(" in questions for name in re.findall(r"^def (\w+)", solutions, re.M))
