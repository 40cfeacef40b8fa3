"""The one figure style, and the pictures that several chapters draw."""

import warnings
from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from hale.core.bands import spread
from hale.publishing.page.words import label, number

Colour = str | tuple[float, float, float]

BLUE, ORANGE, GREEN, RED, PURPLE, BROWN, PINK, GREY, YELLOW, SKY = sns.color_palette("colorblind")
HEALTHY, UNHEALTHY, LOST = BLUE, ORANGE, "#d9d9d9"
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
MARKERS = {"male": "s", "female": "o"}


def use() -> None:
    """Make this the style of every later figure."""
    plt.rcdefaults()
    # A user's name in a script that the font lacks is still right in the tables.
    warnings.filterwarnings("ignore", "Glyph .* missing from font")
    settings = {
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titleweight": "bold",
        "figure.constrained_layout.use": True,
        "grid.color": "#ebebeb",
        "legend.frameon": False,
        "svg.hashsalt": "hale",  # the same figure gives the same file
        "text.hinting": "no_hinting",  # text is as wide in the SVG as where the layout measured it
    }
    sns.set_theme("notebook", "whitegrid", "colorblind", "DejaVu Sans", 0.88, rc=settings)


def blank(height: float) -> Figure:
    """An empty figure as wide as the page's text. The height is in inches."""
    return plt.figure(figsize=(7.4, height))


def panels(rows: int = 1, columns: int = 1, height: float = 3.3) -> tuple[Figure, list[Axes]]:
    """A figure with panels that share their scales."""
    figure = blank(height)
    return figure, list(
        figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).flat
    )


def legend(figure: Figure, columns: int = 5) -> None:
    """One legend for the whole figure, from its first panel."""
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=columns
    )


def lines(axes: Axes, frame: pd.DataFrame) -> None:
    """A line for each column of `frame`, in the colour and dash that its category has."""
    for name in frame.columns:
        colour, dash = LINES[name]
        width = 2.4 if name == "heavy" else 1.5
        axes.plot(frame.index, frame[name], dash, color=colour, linewidth=width, label=label(name))


def stacked_bars(
    axes: Axes,
    table: pd.DataFrame,
    parts: Mapping[str, tuple[str, Colour]],
    names: Sequence[str],
    *,
    numbered_from: float | None = None,
) -> None:
    """A bar for each row, from the top down. `parts` maps a column to its name and colour.

    Negative parts stack to the left of zero. A part of `numbered_from` or more shows its number.
    """
    right, left = np.zeros(len(table)), np.zeros(len(table))
    for column, (name, colour) in parts.items():
        sizes = table[column].to_numpy()
        starts = np.where(sizes >= 0, right, left)
        bars = axes.barh(range(len(table)), sizes, 0.74, starts, color=colour, lw=0, label=name)
        for bar in bars:
            bar.sticky_edges.x[:] = [0]  # the axis may end at zero, but not at a joint
        if numbered_from is not None:
            texts = [number(size) if size >= numbered_from else "" for size in sizes]
            axes.bar_label(bars, texts, label_type="center", color=ink(colour), fontsize=9.5)
        right, left = right + sizes.clip(min=0), left + sizes.clip(max=0)
    axes.set_yticks(range(len(table)), names, parse_math=False)
    axes.set_ylim(len(table) - 0.4, -0.6)
    axes.grid(visible=False, axis="y")


def ink(colour: Colour) -> str:
    """White or black, whichever has the greater contrast with `colour`."""
    red, green, blue = (channel**2.2 for channel in to_rgb(colour))
    return "white" if 0.2126 * red + 0.7152 * green + 0.0722 * blue < 0.18 else "black"


def shaded_survival(axes: Axes, table: pd.DataFrame, healthy: pd.Series, title: str) -> None:
    """Survival from the table's first age, with the area split by the share who are `healthy`."""
    ages = np.arange(table.index[0], table.index[-1] + 1)
    alive = np.interp(ages, table.index, 100 * table["lx"] / table["lx"].iloc[0])
    shares = spread(healthy, pd.Index(ages[:-1])).to_numpy()
    # Each year is drawn from its start to its end, so that a change of share is a clean step.
    x, top = np.repeat(ages, 2)[1:-1], np.repeat(alive, 2)[1:-1]
    middle = top * np.repeat(shares, 2)
    axes.fill_between(x, middle, color=HEALTHY, linewidth=0, label="Alive, in good health")
    axes.fill_between(
        x, middle, top, color=UNHEALTHY, linewidth=0, label="Alive, in fair or poor health"
    )
    axes.plot(ages, alive, color="black", linewidth=1)
    axes.set(title=title, xlim=(ages[0], ages[-1]), ylim=(0, 103))


def years_bars(axes: Axes, results: pd.DataFrame, order: Sequence[str], title: str) -> None:
    """Each category's healthy and unhealthy years, and what it lacks of the first one's life."""
    rows = results.loc[list(order)]
    rows = rows.assign(ill=rows["le"] - rows["he"], lost=rows["le"].iloc[0] - rows["le"])
    parts = {
        "he": ("In good health", HEALTHY),
        "ill": ("In fair or poor health", UNHEALTHY),
        "lost": ("Lost to earlier death", LOST),
    }
    names = [label(category) for category in order]
    stacked_bars(axes, rows[list(parts)].clip(lower=0), parts, names, numbered_from=3)
    axes.set_title(title)
