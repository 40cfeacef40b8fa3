"""A chapter's parameters: read from its ``parameters`` cell, and checked before anything runs.

The cell is the only place where they are declared. Each has its meaning in the comment above,
its type in its default, and its allowed values in the comment beside it::

    # What the value means.
    rr = 2.2  # 1 to 10
    # ...
    sex = "male"  # male | female
    # ...
    inputs = ""  # folder
    # ...
    conservative = True
"""

import ast
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hale.errors import InputError

Value = bool | int | float | str

_CELL = re.compile(r'^# %%[^\n]*tags=\[[^\]\n]*"parameters"[^\n]*\n(.*?)(?=^# %%|\Z)', re.M | re.S)
_LINE = re.compile(r"(\w+) = (.+?)(?:  # (.+))?")
_RANGE = re.compile(r"(-?[\d._]+) to (-?[\d._]+)")
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


@dataclass(frozen=True)
class Parameter:
    """One setting of a chapter."""

    name: str
    default: Value
    meaning: str
    rule: str  # "LOW to HIGH", "A | B", "folder", or empty for true or false

    @property
    def allowed(self) -> str:
        """The allowed values, in words."""
        if isinstance(self.default, bool):
            return "true or false"
        if self.rule == "folder":
            return "a folder"
        if _RANGE.fullmatch(self.rule):
            kind = "a whole number" if isinstance(self.default, int) else "a number"
            return f"{kind} from {self.rule}"
        return self.rule.replace(" | ", " or ")

    def parse(self, text: str, base: Path = Path()) -> Value:
        """The value that `text` stands for. A relative folder is taken from `base`."""
        word = text.strip().lower()
        if self.rule == "folder":
            return self._folder(text, base) if word else ""
        if isinstance(self.default, bool):
            if word in _TRUTH:
                return _TRUTH[word]
        elif limits := _RANGE.fullmatch(self.rule):
            with suppress(ValueError):
                number = float(word)
                whole = isinstance(self.default, int)
                if float(limits[1]) <= number <= float(limits[2]) and not (whole and number % 1):
                    return int(number) if whole else number
        else:
            for choice in self.rule.split(" | "):
                if choice.lower() == word:
                    return type(self.default)(choice)
        comma = " Write decimals with a point." if re.fullmatch(r"\d+,\d+", word) else ""
        raise InputError(f"{self.name} must be {self.allowed}, not {text!r}.{comma}")

    def _folder(self, text: str, base: Path) -> str:
        with suppress(OSError, RuntimeError, ValueError):  # not a path that this system can have
            folder = base / Path(text).expanduser()
            if folder.is_dir():
                return str(folder.resolve())
        raise InputError(f"{self.name} must be a folder, and there is none at {base / text}.")


def spell(value: object) -> str:
    """A value as it is typed on the command line."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def read_parameters(path: Path) -> dict[str, Parameter]:
    """The parameters that the chapter at `path` declares, in order."""
    source = path.read_text(encoding="utf-8")
    cells = list(_CELL.finditer(source))
    if len(cells) != 1:
        raise InputError(f'{path} needs exactly one cell that starts # %% tags=["parameters"].')
    first_line = source.count("\n", 0, cells[0].start(1)) + 1
    parameters, comments = {}, []
    for number, line in enumerate(cells[0][1].splitlines(), first_line):
        if line.startswith("#"):
            comments.append(line.lstrip("# "))
        elif line.strip():
            try:
                parameter = _declared(line, " ".join(comments))
            except (SyntaxError, ValueError):
                raise InputError(
                    f"{path}, line {number}: write a parameter as `name = default  # 1 to 10` "
                    "(or `# a | b`, or `# folder`), below a comment that gives its meaning."
                ) from None
            parameters[parameter.name], comments = parameter, []
    return parameters


def _declared(line: str, meaning: str) -> Parameter:
    match = _LINE.fullmatch(line.rstrip())
    if not match or not meaning:
        raise ValueError(line)
    parameter = Parameter(match[1], ast.literal_eval(match[2]), meaning, match[3] or "")
    if parameter.parse(spell(parameter.default)) != parameter.default:
        raise ValueError(line)
    return parameter
