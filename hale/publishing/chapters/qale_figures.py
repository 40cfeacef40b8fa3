"""The figures of the chapters on value sets and quality-adjusted life expectancy."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hale.plot.marks import stacked_bars
from hale.publishing.page import style
from hale.publishing.page.words import label

PARTS = {
    "mortality": ("Mortality", style.BLUE),
    "health": ("Health states", style.ORANGE),
    "values": ("Values", style.GREEN),
    "remainder": ("Remainder", style.LOST),
}


def states(values: pd.DataFrame, yardstick: pd.Series, name: str) -> Figure:
    """A panel for each value set, with the states in the order of the `yardstick` set."""
    order = yardstick.sort_values(ascending=False, kind="stable").index
    figure, panels = _grid(values.shape[1], 2, 1.8)
    for axes, code in zip(panels, values.columns, strict=True):
        scores = values[code][order].to_numpy()
        axes.axhline(0, color="grey", linewidth=0.8)
        axes.plot(scores, ".", markersize=3.5, color=style.BLUE, label="The panel’s value set")
        axes.plot(yardstick[order].to_numpy(), color="black", linewidth=1, label=label(name))
        axes.set_title(label(code))
        axes.set_xticks([0, len(order) - 1], ["Best", "Worst"])
    figure.supylabel("Value of the state", fontsize="medium")
    style.legend(figure)
    return figure


def age_profiles(observed: pd.Series, predicted: pd.Series) -> Figure:
    """A panel for each country, with mean scores by age as dots and the regression as lines."""
    countries = sorted(predicted.index.unique("country"), key=label)
    figure, panels = _grid(len(countries), 3, 1.5)
    for axes, country in zip(panels, countries, strict=True):
        dots, lines = (pd.Series(s.xs(country)).unstack("sex") for s in (observed, predicted))
        for sex in sorted(lines.columns, reverse=True):
            colour, dash = style.LINES[sex]
            axes.plot(lines[sex], dash, color=colour, label=f"{label(sex)}, predicted")
            marker, name = style.MARKERS[sex], f"{label(sex)}, observed"
            axes.plot(dots[sex], marker, color=colour, markersize=2.5, label=name)
        axes.set_title(label(country), fontsize="small")
    for axes in panels[-3:]:
        axes.set_xlabel("Age")
    figure.supylabel("Mean score", fontsize="medium")
    style.legend(figure, 4)
    return figure


def against_diagonal(x: pd.Series, y: pd.Series, x_title: str, y_title: str) -> Figure:
    """Two figures for each stratum, against the line on which they would be equal."""
    figure, [axes] = style.panels()
    for sex in sorted(x.index.unique("sex"), reverse=True):
        points = (series.xs(sex, level="sex") for series in (x, y))
        axes.plot(
            *points, style.MARKERS[sex], color=style.LINES[sex][0], markersize=4, label=label(sex)
        )
    ends = [np.nanmin([x, y]) - 1, np.nanmax([x, y]) + 1]
    axes.plot(ends, ends, color="black", linewidth=0.8, zorder=1)
    axes.set(xlabel=x_title, ylabel=y_title)
    style.legend(figure)
    return figure


def splits(table: pd.DataFrame) -> Figure:
    """A panel for each reference: the swaps one at a time, stacked, and the gap they add up to."""
    references = sorted(table.index.unique("reference"))
    rows = math.ceil(len(references) / 2)
    height = 0.7 + rows * (0.75 + 0.19 * len(table) / len(references))
    figure = style.blank(height)
    panels = list(figure.subplots(rows, 2, sharex=True, squeeze=False).flat)
    for axes, reference in zip(panels, references, strict=False):
        _stack(axes, table.loc[[reference]].droplevel("reference"))
        axes.set_title(f"Reference: {reference}", fontsize="small")
        axes.tick_params(labelbottom=True, labelsize="small")
    for spare in panels[len(references) :]:
        spare.remove()
    for axes in figure.axes[-2:]:
        axes.set_xlabel("Change (years)")
    style.legend(figure)
    return figure


def _stack(axes: Axes, table: pd.DataFrame) -> None:
    table = table.loc[sorted(table.index, key=lambda key: (key[1], label(key[0])))]
    names = [f"{country}, {label(sex).lower()}" for sex, country in table.index]
    stacked_bars(axes, table, PARTS, names)
    axes.use_sticky_edges = False  # a whole gap of about zero must not sit on the frame
    axes.plot(table["gap"], range(len(table)), "D", color="black", ms=3.5, label="Whole gap")
    axes.axvline(0, color="black", linewidth=0.8)


def _grid(count: int, most_columns: int, row_height: float) -> tuple[Figure, list[Axes]]:
    """Exactly `count` panels, with the scale shown under the last of each column."""
    columns = min(count, most_columns)
    rows = math.ceil(count / columns)
    figure, panels = style.panels(rows, columns, max(3.0, 0.5 + rows * row_height))
    for spare in panels[count:]:
        spare.remove()
    for axes in panels[count - columns : count]:
        axes.tick_params(labelbottom=True)
    return figure, panels[:count]
