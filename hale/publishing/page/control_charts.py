"""The two charts that a control can have. Each is drawn still, and described for the script."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from hale.plot.look import ink
from hale.plot.marks import stacked_bars
from hale.publishing.page import style
from hale.publishing.page.style import Colour
from hale.publishing.page.words import label, number

_DASHES = {"-": [1, 0], "--": [7, 4], "-.": [8, 3, 2, 3], ":": [2, 3]}


@dataclass(frozen=True)
class Bars:
    """A bar for each value of the index `level`, stacked from `parts`: column to name and colour.

    An input on the same level marks one bar. `ranked` sorts the bars by their first part.
    """

    level: str
    parts: Mapping[str, tuple[str, Colour]]
    axis: str
    name: Callable[[Any], str] = label
    ranked: bool = False

    @property
    def about(self) -> str:
        return f"Stacked bars: {'; '.join(name for name, _ in self.parts.values())}."

    def settings(self, grid: pd.DataFrame) -> dict[str, Any]:
        """What holds for every state. The scale does, so that a change is seen as one."""
        ends = grid[list(self.parts)].cumsum(axis=1).to_numpy()
        return {
            "kind": "bars",
            "about": self.about,
            "x": self.axis,
            "domain": [min(0.0, float(ends.min())), float(ends.max())],
            "series": [
                {"name": name, "colour": to_hex(colour), "ink": ink(colour)}
                for name, colour in self.parts.values()
            ],
        }

    def marks(self, rows: pd.DataFrame) -> list[tuple[str, int, float, float, str]]:
        """Each piece's bar, part, start, end and number."""
        parts = self._ordered(rows)
        sizes = parts.to_numpy()
        return [
            (self.name(key), part, round(end - size, 2), round(end, 2), number(size))
            for key, bar, ends in zip(parts.index, sizes, sizes.cumsum(axis=1), strict=True)
            for part, (size, end) in enumerate(zip(bar, ends, strict=True))
        ]

    def draw(self, rows: pd.DataFrame, marked: str | None) -> Figure:
        parts = self._ordered(rows)
        figure, [axes] = style.panels(height=1.3 + 0.3 * len(rows))
        names = [self.name(key) for key in parts.index]
        stacked_bars(axes, parts, self.parts, names, numbered=True)
        for tick in axes.get_yticklabels():
            tick.set_fontweight("bold" if tick.get_text() == marked else "normal")
        axes.set_xlabel(self.axis)
        style.legend(figure)
        return figure

    def _ordered(self, rows: pd.DataFrame) -> pd.DataFrame:
        parts = rows[list(self.parts)]
        if self.ranked:
            return parts.sort_values(parts.columns[0], ascending=False, kind="stable")
        return parts


@dataclass(frozen=True)
class Lines:
    """Lines along the numeric index `level`. `series` maps a column to name, colour and dash."""

    level: str
    series: Mapping[str, tuple[str, Colour, str]]
    x_axis: str
    y_axis: str
    name: Callable[[Any], str] = label

    @property
    def about(self) -> str:
        return f"Lines: {'; '.join(name for name, *_ in self.series.values())}."

    def settings(self, grid: pd.DataFrame) -> dict[str, Any]:
        values = grid[list(self.series)].to_numpy()
        return {
            "kind": "lines",
            "about": self.about,
            "x": self.x_axis,
            "y": self.y_axis,
            "domain": [min(0.0, float(values.min())), float(values.max())],
            "series": [
                {
                    "name": name,
                    "colour": "currentColor" if colour == "black" else to_hex(colour),
                    "dash": _DASHES[dash],
                }
                for name, colour, dash in self.series.values()
            ],
        }

    def marks(self, rows: pd.DataFrame) -> list[list[float]]:
        """The places along the axis, then the heights of each line."""
        heights = ([float(f"{y:.4g}") for y in rows[column]] for column in self.series)
        return [rows.index.tolist(), *heights]

    def draw(self, rows: pd.DataFrame, marked: str | None) -> Figure:
        figure, [axes] = style.panels()
        for column, (name, colour, dash) in self.series.items():
            axes.plot(rows[column], dash, color=colour, label=name)
        axes.set(xlabel=self.x_axis, ylabel=self.y_axis)
        axes.margins(x=0)
        style.legend(figure)
        return figure
