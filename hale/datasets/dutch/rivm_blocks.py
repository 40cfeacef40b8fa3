"""The layout that RIVM's input files share: labels, divisors, and blocks of numbers."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hale.core.bands import Array
from hale.errors import InputError
from hale.inputs.files.text import read_text

_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_RUN_TOGETHER = re.compile(r"(?<!\S)(\.\d+)(\.\d+)(?!\S)")  # as in the stomach cancer row
_DIVISOR = re.compile(r"div:? (-1|[1-9]\d*)\.?", re.I)
FIX = "Restore RIVM's original: `hale fetch rivm` gets a copy."


@dataclass
class Block:
    """The numbers below one or more lines of labels. Rows may wrap, so they are not kept."""

    path: Path
    line: int
    labels: list[str]
    divisor: float  # -1 marks counts of people
    numbers: list[float] = field(default_factory=list)

    def shaped(self, *shape: int) -> Array:
        """The numbers over their divisor, which must fill `shape` exactly."""
        if len(self.numbers) != np.prod(shape):
            raise InputError(
                f"{self.path}, line {self.line}: the table has {len(self.numbers)} numbers, and "
                f"needs {np.prod(shape)}. {FIX}"
            )
        return np.asarray(np.reshape(self.numbers, shape) / abs(self.divisor))


def read_blocks(path: Path, count: int) -> list[Block]:
    """The blocks of the file at `path`, which must have `count` of them."""
    text = read_text(path, legacy=True)
    text = re.sub(r"\(\*.*?\*\)", lambda comment: "\n" * comment[0].count("\n"), text, flags=re.S)
    blocks: list[Block] = []
    labels: list[str] = []
    divisor = 1.0
    for line, content in enumerate(_RUN_TOGETHER.sub(r"\1 \2", text).split("\n"), 1):
        words = content.split()
        if match := _DIVISOR.fullmatch(" ".join(words)):
            divisor = float(match[1])
            labels.append(match[0])
            continue
        if words[1:2] in (["prev"], ["dalywgt"]):  # a label with its numbers on the same line
            labels, words = [*labels, " ".join(words[:2])], words[2:]
        elif words and not re.match(r"[-−\d.,]", words[0]):
            labels.append(" ".join(words))
            continue
        for word in words:
            if not _NUMBER.fullmatch(word):
                raise InputError(f"{path}, line {line}: {word!r} is not a number. {FIX}")
            if labels or not blocks:
                blocks.append(Block(path, line, labels, divisor))
                labels = []
            blocks[-1].numbers.append(float(word))
    if len(blocks) != count:
        raise InputError(f"{path} has {len(blocks)} tables, and needs {count}. {FIX}")
    return blocks
