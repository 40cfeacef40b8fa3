"""Figures and the control of the QALE chapters, as those of the first release call them."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hale._compat.qale import Study
from hale.publishing.chapters.qale_control import ranking
from hale.publishing.page import Page, style
from hale.publishing.page.words import label

SET_COLOURS = {
    "DEU": style.ORANGE,
    "JPN": style.RED,
    "NLD": style.SKY,
    "ESP": style.GREEN,
    "GBR": style.BLUE,
    "USA": style.PURPLE,
}


def decrements(table: pd.DataFrame) -> Figure:
    """A bar for each term (rows) under each value set (columns)."""
    figure, [axes] = style.panels(height=3.6)
    width = 0.82 / table.shape[1]
    for position, name in enumerate(table.columns):
        x = np.arange(len(table)) + (position + 0.5) * width - 0.41
        colour = SET_COLOURS.get(name, "black")
        axes.bar(x, table[name], width, color=colour, linewidth=0, label=label(name))
    axes.set_xticks(range(len(table)), list(table.index))
    axes.set_ylabel("Decrement")
    axes.grid(visible=False, axis="x")
    style.legend(figure, 6)
    return figure


def intervals(results: pd.DataFrame, printed: pd.Series | None, title: str) -> Figure:
    """``qale`` with its limits for each country and sex, and the `printed` figures if given."""
    order = results["qale"].groupby("country").mean().sort_values().index
    figure, [axes] = style.panels(height=1.5 + 0.27 * len(order))
    for sex in sorted(results.index.unique("sex"), reverse=True):
        rows = results.xs(sex, level="sex").loc[order]
        y = np.arange(len(order)) + (0.14 if sex == "male" else -0.14)
        colour = style.LINES[sex][0]
        axes.hlines(y, rows["qale_low"], rows["qale_high"], color=colour)
        axes.plot(
            rows["qale"], y, style.MARKERS[sex], color=colour, markersize=4.5, label=label(sex)
        )
        if printed is not None:
            name = "Printed" if sex == "female" else None
            axes.plot(printed.xs(sex, level="sex")[order], y, "|", color="black", label=name)
    axes.set_yticks(range(len(order)), [label(country) for country in order])
    axes.set(xlabel=title, ylim=(-0.6, len(order) - 0.4))
    style.legend(figure)
    return figure


def show(page: Page, study: Study, results: pd.DataFrame, *, age: int, **settings: Any) -> None:
    life = [study.tables[code, sex]["ex"][age] for code, sex, _ in results.index]
    ranking(page, results.assign(le=life), simulated=study.simulated, age=age, **settings)
