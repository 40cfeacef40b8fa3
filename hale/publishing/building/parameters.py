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
    respondents = ""  # file
    # ...
    value_set = "GBR"  # GBR | USA | code | file
    # ...
    countries = ""  # list
    # ...
    conservative = True

A list is of codes, and reaches the chapter as text: in capitals, sorted, and joined by commas.
Beside ``file``, ``code`` allows any word that names no file, which reaches the chapter in capitals.
"""

import ast
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hale.errors import InputError
from hale.inputs.files.text import read_text

Value = bool | int | float | str

_CELL = re.compile(r'^# %%[^\n]*tags=\[[^\]\n]*"parameters"[^\n]*\n(.*?)(?=^# %%|\Z)', re.M | re.S)
_LINE = re.compile(r"(\w+) = (.+?)(?:  # (.+))?")
_RANGE = re.compile(r"(-?[\d._]+) to (-?[\d._]+)")
_PATHS = {"folder": Path.is_dir, "file": Path.is_file}
_CODE = re.compile(r"[A-Za-z]\w{0,39}", re.A)
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


@dataclass(frozen=True)
class Parameter:
    """One setting of a chapter."""

    name: str
    default: Value
    meaning: str
    rule: str  # "LOW to HIGH", "A | B", "folder", "file", "A | file", "list", "text", or empty

    @property
    def allowed(self) -> str:
        """The allowed values, in words."""
        if isinstance(self.default, bool):
            return "true or false"
        if self.rule == "text":
            return "text"
        if self.rule == "list":
            return "codes with commas between them"
        if _RANGE.fullmatch(self.rule):
            kind = "a whole number" if isinstance(self.default, int) else "a number"
            return f"{kind} from {self.rule}"
        choices = self.rule.split(" | ")
        return " or ".join(c if c in self._choices else f"a {c}" for c in choices)

    def files(self, value: Value) -> list[Path]:
        """The user's files that `value` names, whose contents are part of the setting."""
        if not value or not self._path_kind or value in self._choices or self._is_code(value):
            return []
        path = Path(str(value))
        return sorted(p for p in path.iterdir() if p.is_file()) if path.is_dir() else [path]

    def parse(self, text: str, base: Path = Path()) -> Value:
        """The value that `text` stands for. A relative path is taken from `base`."""
        word = text.strip().lower()
        if self.rule in _PATHS:
            return self._path(text, base) if word else ""
        if self.rule == "text":
            return " ".join(text.split())
        if self.rule == "list":
            codes = set(re.findall(r"[^,;\s]+", word.upper()))
            if all(re.fullmatch(r"\w+", code, re.A) for code in codes):
                return ",".join(sorted(codes))
        elif isinstance(self.default, bool):
            if word in _TRUTH:
                return _TRUTH[word]
        elif limits := _RANGE.fullmatch(self.rule):
            with suppress(ValueError):
                number = float(word)
                whole = isinstance(self.default, int)
                if float(limits[1]) <= number <= float(limits[2]) and not (whole and number % 1):
                    return int(number) if whole else number
        else:
            for choice in self._choices:
                if choice.lower() == word:
                    return type(self.default)(choice)
            if self._is_code(text.strip()) and not (base / text).is_file():
                return word.upper()
            if self._path_kind and word:
                return self._path(text, base)
        comma = " Write decimals with a point." if re.fullmatch(r"\d+,\d+", word) else ""
        raise InputError(f"{self.name} must be {self.allowed}, not {text!r}.{comma}")

    @property
    def _choices(self) -> list[str]:
        choices = self.rule.replace("code | file", "file").split(" | ")
        return [choice for choice in choices if choice not in _PATHS]

    def _is_code(self, value: Value) -> bool:
        return self.rule.endswith("code | file") and bool(_CODE.fullmatch(str(value)))

    @property
    def _path_kind(self) -> str:
        return next((choice for choice in self.rule.split(" | ") if choice in _PATHS), "")

    def _path(self, text: str, base: Path) -> str:
        with suppress(OSError, RuntimeError, ValueError):  # not a path that this system can have
            path = base / Path(text).expanduser()
            if _PATHS[self._path_kind](path):
                return str(path.resolve())
        missing = f"no {self._path_kind}" if self._choices else "none"
        raise InputError(
            f"{self.name} must be {self.allowed}, and there is {missing} at {base / text}."
        )


def spell(value: object) -> str:
    """A value as it is typed on the command line."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def read_parameters(path: Path) -> dict[str, Parameter]:
    """The parameters that the chapter at `path` declares, in order."""
    source = read_text(path)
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
                    "(or `# a | b`, `# list`, `# text`, `# file` or `# folder`), below a comment "
                    "that gives its meaning."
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
