"""The size of the book's figures, and the colour and dash of each category."""

import warnings

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hale.plot import look
from hale.publishing.page.words import label

Colour = look.Colour
BLUE, ORANGE, GREEN, RED, PURPLE, BROWN, PINK, GREY, YELLOW, SKY = look.PALETTE
HEALTHY, UNHEALTHY, LOST = look.HEALTHY, look.UNHEALTHY, look.LOST
# Each category has a dash as well as a colour, so that it survives a black-and-white print.
LINES = {
    "never": (BLUE, "-"),
    "ex": (GREEN, "--"),
    "moderate": (PURPLE, "-."),
    "heavy": (RED, "-"),
    "all": ("black", ":"),
    "male": (GREEN, "-"),
    "female": (PURPLE, "--"),
    "healthy": (BLUE, "-"),
    "smoking": (RED, "--"),
    "obese": (GREEN, "-."),
}
_LETTERS_AN_INCH = 13  # in a legend, where a key takes the room of 7
MARKERS = {"male": "s", "female": "o"}


def use() -> None:
    """Make this the style of every later figure."""
    look.use_style()
    # A user's name in a script that the font lacks is still right in the tables.
    warnings.filterwarnings("ignore", "Glyph .* missing from font")


def blank(height: float) -> Figure:
    """An empty figure as wide as can be read whole on a phone. The height is in inches."""
    return plt.figure(figsize=(look.WIDTH, height))


def panels(rows: int = 1, columns: int = 1, height: float = 3.3) -> tuple[Figure, list[Axes]]:
    """A figure with panels that share their scales."""
    figure = blank(height)
    return figure, list(
        figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).flat
    )


def legend(figure: Figure, columns: int = 5) -> None:
    """One legend for the whole figure, from its first panel."""
    handles, names = figure.axes[0].get_legend_handles_labels()
    fitting = int(_LETTERS_AN_INCH * figure.get_figwidth()) // (max(map(len, names), default=0) + 7)
    if sum(len(name) + 7 for name in names) > _LETTERS_AN_INCH * figure.get_figwidth():
        columns = max(1, min(columns, fitting))
    figure.legend(handles, names, loc="outside lower center", ncols=columns)


def lines(axes: Axes, frame: pd.DataFrame) -> None:
    """A line for each column of `frame`, in the colour and dash that its category has."""
    for name in frame.columns:
        colour, dash = LINES[name]
        width = 2.4 if name == "heavy" else 1.5
        axes.plot(frame.index, frame[name], dash, color=colour, linewidth=width, label=label(name))
