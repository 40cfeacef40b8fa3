"""The figures of a report on a user's own groups, whose names may be any text."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hale.inputs.analysis import Group
from hale.publishing.chapters.report import MOST_ROWS
from hale.publishing.page import style


def clipped(text: str, most: int = 36) -> str:
    """`text` on one line, with its middle cut out if it is long.

    >>> clipped("Kingston upon Hull,\\nWomen", 17)
    'Kingston…l, Women'
    """
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    half = (most - 1) // 2
    return line if len(line) <= most else f"{line[:half]}…{line[-half:]}"


def expectancies(table: pd.DataFrame, part: str, whole: str, unit: str) -> Figure:
    """Each group's ``he`` with its interval, and ``all`` its years. Many groups go unnamed."""
    many = len(table) > MOST_ROWS
    if many:
        table = table.sort_values("he", ascending=False)
    figure, [axes] = style.panels(height=4.5 if many else 1.4 + 0.26 * len(table))
    y, size = np.arange(1, len(table) + 1), 2 if many else 6
    shade = {"color": style.HEALTHY, "linewidth": 0.6 if many else 1.5}
    axes.hlines(y, table["he_low"], table["he_high"], alpha=0.4 if many else 1, **shade)
    axes.plot(table["he"], y, "o", color=style.HEALTHY, markersize=size, label=part)
    axes.plot(table["all"], y, "D", color="black", fillstyle="none", markersize=size, label=whole)
    if many:
        axes.set_ylabel("Rank of the group")
    else:
        axes.set_yticks(y, [clipped(name) for name in table.index], parse_math=False)
    axes.set(xlabel=unit, ylim=(len(table) + 0.6, 0.4))
    style.legend(figure)
    return figure


def ingredients(groups: Mapping[str, Group], age: int, measure: str) -> Figure:
    """The survival and the health of one or two named groups, from `age` on."""
    figure = style.blank(3.3)
    alive, well = figure.subplots(1, 2, sharex=True)
    last = max(age + 5, *(max(g.table.index[-1], g.health.index[-1] + 5) for g in groups.values()))
    looks = [(style.PURPLE, "--"), (style.GREEN, "-")][-len(groups) :]
    for group, (colour, dash) in zip(groups.values(), looks, strict=True):
        lx = group.table["lx"].loc[age:]
        alive.plot(100 * lx / lx.iloc[0], dash, color=colour, marker="o" if len(lx) < 8 else "")
        mean = group.health["mean"].reindex(range(age, last + 1), method="ffill")
        scale = 100 if measure == "healthy" else 1
        well.plot(scale * mean, dash, color=colour, drawstyle="steps-post")
    alive.set(title="Survival", ylabel=f"% of those alive at {age}", xlabel="Age", ylim=(0, 103))
    unit = "% healthy" if measure == "healthy" else "Mean utility"
    well.set(title="Health", ylabel=unit, xlabel="Age", xlim=(age, last))
    well.set_ylim(min(0.0, well.get_ylim()[0]), 1.03 * scale)
    if len(groups) > 1:
        legend = figure.legend(alive.lines, ["", ""], loc="outside lower center", ncols=2)
        for text, name in zip(legend.get_texts(), groups, strict=True):
            text.set(text=clipped(name), parse_math=False)
    return figure


def contributions(parts: pd.DataFrame, unit: str) -> Figure:
    """What mortality and health in each band add to a gap."""
    figure, [axes] = style.panels()
    x = np.arange(len(parts))
    axes.bar(x - 0.2, parts["mortality"], 0.38, color="#555555", label="From mortality")
    axes.bar(x + 0.2, parts["health"], 0.38, color=style.SKY, label="From health")
    axes.axhline(0, color="black", linewidth=0.8)
    axes.set_xticks(x, list(parts.index))
    axes.set(xlabel="Ages", ylabel=unit)
    axes.grid(visible=False, axis="x")
    style.legend(figure)
    return figure
