"""The file of ``hale build --params``: chapter names, each with ``parameter: value`` below it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import yaml

from hale.errors import InputError
from hale.inputs.text import read_text
from hale.publishing.book import Book, Changes

_FORM = "Write a chapter's name and a colon, then its `parameter: value` lines, indented."


def read_parameter_file(path: Path, book: Book) -> dict[str, Changes]:
    """Each chapter's changes. Values are read as on the command line, not by YAML's own rules."""
    try:
        document = yaml.compose(read_text(path), Loader=yaml.SafeLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise InputError(f"{place}: this is not valid YAML. {_FORM} Use no tabs.") from None
    changes: dict[str, Changes] = {}
    for name, key, settings in _entries(path, document):
        with _at(path, key):
            owners = [c.name for c in book.chapters.values() if name in c.parameters]
            if owners:
                raise InputError(f"{name} is a parameter. Indent it under {' or '.join(owners)}.")
            chapter = book.chapter(name)
        changes[name] = {}
        for parameter, _, value in _entries(path, settings):
            with _at(path, value):
                is_list = (
                    parameter in chapter.parameters and chapter.parameters[parameter].rule == "list"
                )
                items = value.value if is_list and isinstance(value, yaml.SequenceNode) else [value]
                if not all(isinstance(i, yaml.ScalarNode) and not _is_blank(i) for i in items):
                    raise InputError(f"{parameter} needs one value.")
                text = ",".join(item.value for item in items)
                changes[name] |= chapter.changes([(parameter, text)], path.parent)
    return changes


def _is_blank(node: yaml.Node) -> bool:
    return node.tag.endswith(":null")


def _entries(path: Path, node: yaml.Node | None) -> Iterator[tuple[str, yaml.Node, yaml.Node]]:
    if node is None or _is_blank(node):
        return
    with _at(path, node):
        if not isinstance(node, yaml.MappingNode):
            raise InputError(_FORM)
    seen = set()
    for key, value in node.value:
        with _at(path, key):
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(_FORM)
            if key.value in seen:
                raise InputError(f"{key.value} is given twice. Keep one.")
        seen.add(key.value)
        yield key.value, key, value


@contextmanager
def _at(path: Path, node: yaml.Node) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}, line {node.start_mark.line + 1}: {error}") from None
