"""A figure that the reader can move, over a grid of results that the chapter has computed.

Every number and sentence of every setting is made here. ``hale-controls.js`` only looks them up.
"""

import json
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from hale.publishing.page import Page
from hale.publishing.page.control_charts import Bars, Lines
from hale.publishing.page.markup import Evidence
from hale.publishing.page.words import label

Answer = Callable[..., str]
Chart = Bars | Lines
PERSON = {"male": "man", "female": "woman"}  # for answers


@dataclass(frozen=True)
class Choice:
    """A list to choose from. It offers the values of the grid's index `level`, in their order."""

    level: str
    title: str
    start: Hashable
    spell: Callable[[Any], str] = label


class Slider(Choice):
    """The same, as a slider with a stop for each value."""


def show(
    page: Page,
    grid: pd.DataFrame,
    name: str,
    *,
    inputs: Sequence[Choice],
    chart: Chart,
    answer: Answer,
    evidence: Evidence,
    caption: str,
    caveat: str = "",
    still: Figure | None = None,
) -> None:
    """Save `grid` as ``results/NAME-grid.csv``, and show it as the figure `name` with `inputs`.

    The index of `grid` has a level for each input, and the chart's own level. `answer` is given the
    rows of one chart, and each input's value by the name of its level. `caveat` follows every
    answer. Print, and a page without scripts, show `still`, or else the chart at its start.
    """
    described, rows, words = describe(grid, inputs, chart, answer)
    page.save(grid, f"{name}-grid")
    figure = still or chart.draw(rows, described["states"][described["start"]]["marked"])
    page.figure(figure, name, evidence=evidence, caption=caption, alt=f"{chart.about} {words}")
    described |= {"name": name, "caveat": caveat, "grid": f"../_downloads/results/{name}-grid.csv"}
    setting = "; ".join(f"{i.title}: {i.spell(i.start)}" for i in inputs)
    opening = "" if still else f"{setting}. "
    display({"text/html": html(described, f"{opening}{words} {caveat}")}, raw=True)


def describe(
    grid: pd.DataFrame, inputs: Sequence[Choice], chart: Chart, answer: Answer
) -> tuple[dict[str, Any], pd.DataFrame, str]:
    """All that the script needs, then the rows and the answer at the start.

    A state's key is the position of each input's value, between commas.
    """
    values = {i.level: list(grid.index.unique(i.level)) for i in inputs}
    for i in inputs:
        if i.start not in values[i.level]:
            raise ValueError(f"The grid has no {i.level} of {i.start!r} to start from.")
    # An input on the chart's own level marks one bar, so all its states share a chart.
    outer = [level for level in values if level != chart.level]
    groups = grid.groupby(outer, sort=False) if outer else [((), grid)]
    tables = {key: rows.droplevel([*outer]) for key, rows in groups}
    places = {key: place for place, key in enumerate(tables)}

    def key_of(chosen: Mapping[str, Hashable]) -> str:
        return ",".join(str(values[level].index(value)) for level, value in chosen.items())

    states = {}
    for setting in pd.MultiIndex.from_product(list(values.values())):
        chosen = dict(zip(values, setting, strict=True))
        key = tuple(chosen[level] for level in outer)
        if key not in tables:
            raise ValueError(f"The grid has no rows for {chosen}.")
        states[key_of(chosen)] = {
            "chart": places[key],
            "marked": chart.name(chosen[chart.level]) if chart.level in chosen else None,
            "answer": answer(tables[key], **chosen),
        }
    start = {i.level: i.start for i in inputs}
    described = {
        "inputs": [
            {
                "level": i.level,
                "title": i.title,
                "slider": isinstance(i, Slider),
                "options": [i.spell(value) for value in values[i.level]],
            }
            for i in inputs
        ],
        "start": key_of(start),
        "states": states,
        "chart": chart.settings(grid),
        "charts": [chart.marks(rows) for rows in tables.values()],
    }
    rows = tables[tuple(start[level] for level in outer)]
    return described, rows, str(states[key_of(start)]["answer"])


def html(described: Mapping[str, Any], words: str) -> str:
    """The `words` under the still figure, and the data for the script. All text stays text."""
    data = json.dumps(described, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return (
        f'<div class="hale-control-data mathjax_ignore"><p>{escape(words.strip())}</p>'
        f'<script type="application/json">{data}</script></div>'
    )
