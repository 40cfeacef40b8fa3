"""Text that follows the results in JupyterLab, with no extension.

A paragraph that quotes a result becomes a folded code cell, which shows it as Markdown. The
opening quotes results from further down, so a cell at the lesson's end writes it afresh.
"""

import inspect
import re
from dataclasses import replace
from itertools import groupby

from hale.publishing.building.exercises import fold_title
from hale.publishing.building.inline_values import (
    EXPRESSIONS,
    Cell,
    f_string,
    lesson_span,
    new_cell,
    source,
    tags,
)
from hale.publishing.building.plain_markdown import Context, as_text, plain
from hale.publishing.page.markup import LIVE_TEXT

_SLOT = re.compile("\ue000(.+?)\ue001")  # holds a quoted name while the text around it is turned
_FOLDED = {"source_hidden": True}
_SETUP = f'''\
# Lets the text follow your parameters. Run it with the rest.
import re

from IPython.display import Markdown, display


{inspect.getsource(as_text).replace("def as_text", "def _as_text")}

def {LIVE_TEXT}(text, *values):
    """The text, with a value in place of each pair of braces."""
    return Markdown(text.format(*map(_as_text, values)))


_opening = {{}}'''


def in_plain_markdown(cells: list[Cell], context: Context) -> list[Cell]:
    """`cells` as JupyterLab shows them."""
    lesson = lesson_span(cells)
    done: list[Cell] = []
    rewrites: list[str] = []
    for position, cell in enumerate(cells):
        if position == lesson.stop:
            done += _rewriting(rewrites)
        if cell["cell_type"] != "markdown":
            done.append(cell)
            continue
        # A check must outlast its solution, so it keeps the values that it was built with.
        expressions = {} if "check" in tags(cell) else cell["metadata"].get(EXPRESSIONS, {})
        slots = {name: f"\ue000{name}\ue001" for name in expressions}
        text = plain(source(cell), replace(context, quoted={**context.quoted, **slots}))
        if cell["metadata"].get(EXPRESSIONS) and not expressions:
            text += "\n\nThat is for the parameters as they were when you got this notebook."
        title = fold_title(cell)
        parts = [f"<details><summary>{title}</summary>\n\n{text}\n\n</details>"]
        for part in parts if title else _parts(text):
            own = sorted(tags(cell))
            if not _SLOT.search(part):
                done.append(new_cell("markdown", part, tags=own))
                continue
            code = _call(part, expressions)
            if position < lesson.start:
                rewrites.append(f"_opening[{len(rewrites)}].update({code})")
                waiting = f"display(Markdown({_SLOT.sub('…', part)!r}), display_id=True)"
                code = f"_opening[{len(rewrites) - 1}] = {waiting}"
            if not any(source(earlier) == _SETUP for earlier in done):
                done.append(new_cell("code", _SETUP, jupyter=_FOLDED))
            shown = _SLOT.sub(lambda slot: as_text(context.quoted[slot[1]]), part)
            output = {"output_type": "display_data", "metadata": {}}
            live = new_cell("code", f"# Text, with results\n{code}", tags=own, jupyter=_FOLDED)
            done.append(live | {"outputs": [output | {"data": {"text/markdown": shown}}]})
    return done + _rewriting(rewrites) * (lesson.stop == len(cells))


def _parts(text: str) -> list[str]:
    """Runs of paragraphs that quote results, and of those that do not, such as headings."""
    runs = groupby(text.split("\n\n"), lambda paragraph: bool(_SLOT.search(paragraph)))
    return ["\n\n".join(paragraphs) for _, paragraphs in runs]


def _call(text: str, expressions: dict[str, str]) -> str:
    template = _SLOT.sub("{}", text.replace("{", "{{").replace("}", "}}"))
    arguments = [repr(template), *(f_string(expressions[name]) for name in _SLOT.findall(text))]
    return "".join([f"{LIVE_TEXT}(\n", *(f"    {argument},\n" for argument in arguments), ")"])


def _rewriting(lines: list[str]) -> list[Cell]:
    code = "\n".join(["# Puts the results into the opening text", *lines])
    return [new_cell("code", code, jupyter=_FOLDED)] * bool(lines)
