"""A user's YAML file as nodes, which keep each value's own text and its line."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import yaml

from hale.errors import InputError
from hale.inputs.files.text import read_text


@dataclass(frozen=True)
class YamlFile:
    """The file at `path`. `form` is the sentence that tells its writer what it should look like."""

    path: Path
    form: str

    def read(self) -> yaml.Node | None:
        try:
            document: yaml.Node | None = yaml.compose(read_text(self.path), Loader=yaml.SafeLoader)
        except (yaml.YAMLError, RecursionError) as error:
            mark = getattr(error, "problem_mark", None)
            if "flow" in (getattr(error, "context", None) or ""):  # where the bracket was opened
                mark = getattr(error, "context_mark", None) or mark
            place = f"{self.path}, line {mark.line + 1}" if mark else self.path
            raise InputError(f"{place}: this is not valid YAML. {self.form} Use no tabs.") from None
        return document

    def entries(self, node: yaml.Node | None) -> Iterator[tuple[str, yaml.Node, yaml.Node]]:
        """The name, key and value of each ``name: value`` in `node`."""
        if node is None or is_blank(node):
            return
        with self.at(node):
            if not isinstance(node, yaml.MappingNode):
                raise InputError(self.form)
        seen = set()
        for key, value in node.value:
            with self.at(key):
                if not isinstance(key, yaml.ScalarNode):
                    raise InputError(self.form)
                if key.value in seen:
                    raise InputError(f"{key.value} is given twice. Keep one.")
            seen.add(key.value)
            yield key.value, key, value

    @contextmanager
    def at(self, node: yaml.Node) -> Iterator[None]:
        """Put the file and the line of `node` before any complaint."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.path}, line {node.start_mark.line + 1}: {error}") from None


def is_blank(node: yaml.Node) -> bool:
    return node.tag.endswith(":null")


def setting(name: str, node: yaml.Node, *, is_list: bool) -> str:
    """One value of the parameter `name`, as it would be typed on the command line."""
    items = node.value if is_list and isinstance(node, yaml.SequenceNode) else [node]
    if not all(isinstance(item, yaml.ScalarNode) and not is_blank(item) for item in items):
        raise InputError(f"{name} needs one value.")
    return ",".join(item.value for item in items)
