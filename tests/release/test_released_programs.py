"""A program written against the release keeps working: its calls, commands and parameters."""

import ast
import inspect
import json
import re
from io import StringIO
from pathlib import Path

import pandas as pd
import pytest

from hale import InputError
from hale.publishing.building.book import Book

HERE = Path(__file__).parent
NO_DEFAULT = repr(inspect.Parameter.empty)


@pytest.fixture(scope="module")
def surfaces(then, now):
    return [json.loads(python(HERE, "surface.py")) for python in (then, now)]


def test_every_name_keeps_its_arguments_in_their_order_with_their_defaults(surfaces):
    old, new = surfaces
    assert len(old["names"]) == 15
    assert set(old["names"]) <= set(new["names"])
    for name, before in old["functions"].items():
        after = new["functions"][name]
        by_position = [argument for argument in before if argument["kind"] != "KEYWORD_ONLY"]
        assert after[: len(by_position)] == by_position, name
        assert [argument for argument in before if argument not in after] == [], name
        assert all(a["default"] != NO_DEFAULT for a in after if a not in before), name


def test_every_command_keeps_its_flags(surfaces):
    old, new = (surface["commands"] for surface in surfaces)
    assert len(old) == 9
    for command, before in old.items():
        for flag, was in before.items():
            is_now = new[command][flag]
            assert (is_now["values"], is_now["default"]) == (was["values"], was["default"]), flag
            assert set(was["choices"]) <= set(is_now["choices"]), flag
        required = [flag for flag, facts in new[command].items() if facts["required"]]
        assert required == [flag for flag, facts in before.items() if facts["required"]], command


def test_every_chapter_takes_every_value_that_its_parameters_took(released):
    today = Book()
    for name, chapter in Book(released).chapters.items():
        for old in chapter.parameters.values():
            new = today.chapters[name].parameters[old.name]
            paths = {"file": str(released / "README.md"), "folder": str(released)}
            texts = [paths.get(word, word) for word in re.split(r" \| | to ", old.rule) if word]
            for text in [*texts, str(old.default)]:
                assert new.parse(text) == old.parse(text), (name, old.name)


@pytest.mark.parametrize(
    "command",
    [
        "life-table mortality.csv",
        "sullivan mortality.csv health.csv --discount 0.035",
        "eq5d answers.csv --value-set GBR",
    ],
)
def test_a_command_on_files_prints_the_same_columns_and_numbers(released, then, now, command):
    examples = released / "data/inputs/examples"
    old, new = (
        pd.read_csv(StringIO(python(examples, "-m", "hale", *command.split())))
        for python in (then, now)
    )
    pd.testing.assert_frame_equal(new.iloc[:, : old.shape[1]], old)


@pytest.mark.parametrize("chapter", json.loads((HERE / "written.json").read_text("utf-8")))
def test_what_a_released_chapter_takes_from_hale_is_there_and_accepts_its_call(released, chapter):
    """This reads the chapter without running it, and so covers the branches that a build skips."""
    tree = ast.parse((released / "notebooks" / f"{chapter}.py").read_text("utf-8"))
    imports = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
    names = {}
    exec(compile(ast.Module(imports, []), chapter, "exec"), names)
    modules = {n: m for n, m in names.items() if inspect.ismodule(m) and "hale" in m.__name__}

    def found(node):
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in modules:
            return getattr(modules[node.value.id], node.attr)
        return names.get(getattr(node, "id", ""))

    calls = 0
    for node in ast.walk(tree):
        found(node)
        function = found(node.func) if isinstance(node, ast.Call) else None
        if getattr(function, "__module__", "").startswith("hale") and function is not InputError:
            known = [a for a in node.args if not isinstance(a, ast.Starred)]
            keywords = {keyword.arg: None for keyword in node.keywords if keyword.arg}
            signature = inspect.signature(function)
            is_whole = known == node.args and len(keywords) == len(node.keywords)
            (signature.bind if is_whole else signature.bind_partial)(*known, **keywords)
            calls += 1
    assert calls > 5
