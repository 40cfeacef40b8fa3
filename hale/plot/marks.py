"""What the pictures are made of: named rows, stacked bars and a legend."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

from hale.plot.look import Colour, ink

_LEGEND_LETTERS = 52  # on a line of a figure 4.5 inches wide, where a key takes the room of 4


class _Number(Text):
    """A bar's number, drawn only where the bar has room for it at the figure's final size."""

    def __init__(self, bar: Rectangle, colour: str) -> None:
        text = f"{bar.get_width():z,.1f}".replace("-", "−")
        x, y = bar.get_center()
        super().__init__(x, y, text, color=colour, ha="center", va="center_baseline")
        self.set(fontsize=9.5, in_layout=False)
        self.bar = bar

    def draw(self, renderer: RendererBase) -> None:
        needed, room = self.get_window_extent(renderer), self.bar.get_window_extent(renderer)
        if needed.width <= abs(room.width) and needed.height <= 1.2 * abs(room.height):
            super().draw(renderer)


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    """Put `names` down the side, at 0, 1, 2 and so on from the top."""
    axes.set_yticks(range(len(names)), names, parse_math=False)
    axes.set_ylim(len(names) - 0.4, -0.6)


def stacked_bars(
    axes: Axes,
    table: pd.DataFrame,
    parts: Mapping[str, tuple[str, Colour]],
    names: Sequence[str],
    *,
    numbered: bool = False,
) -> None:
    """A bar for each row, from the top down. `parts` maps a column to its name and colour.

    Negative parts stack to the left of zero.
    """
    right, left = np.zeros(len(table)), np.zeros(len(table))
    for column, (name, colour) in parts.items():
        sizes = table[column].to_numpy()
        starts = np.where(sizes >= 0, right, left)
        bars = axes.barh(range(len(table)), sizes, 0.74, starts, color=colour, lw=0, label=name)
        for bar in bars:
            bar.sticky_edges.x[:] = [0]  # the axis may end at zero, but not at a joint
            if numbered:
                axes.add_artist(_Number(bar, ink(colour)))
        right, left = right + sizes.clip(min=0), left + sizes.clip(max=0)
    name_rows(axes, names)
    axes.grid(visible=False, axis="y")


def legend_below(axes: Axes) -> None:
    """A legend under the axis's title. It grows to the left, where the rows' names leave room."""
    handles, names = axes.get_legend_handles_labels()
    fitting = _LEGEND_LETTERS // (max(map(len, names), default=0) + 4)
    on_one_line = sum(len(name) + 4 for name in names) <= _LEGEND_LETTERS
    legend = axes.legend(
        handles,
        names,
        loc="upper right",
        bbox_to_anchor=(1, 0),
        bbox_transform=offset_copy(axes.transAxes, axes.figure.figure, y=-36, units="points"),
        ncols=max(1, len(names) if on_one_line else fitting),
        borderaxespad=0,
        columnspacing=1,
        handlelength=1,
        handletextpad=0.4,
        frameon=False,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
