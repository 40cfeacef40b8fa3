"""Figures, as chapters of the first release call them."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hale import plot
from hale.publishing.page import style
from hale.publishing.page.words import label

_WIDTH = 7.4  # inches, for which those chapters laid their figures out


def blank(height: float) -> Figure:
    return plt.figure(figsize=(_WIDTH, height))


def panels(rows: int = 1, columns: int = 1, height: float = 3.3) -> tuple[Figure, list[Axes]]:
    figure, axes = style.panels(rows, columns, height)
    figure.set_figwidth(_WIDTH)
    return figure, axes


def shaded_survival(axes: Axes, table: pd.DataFrame, healthy: pd.Series, title: str) -> None:
    labels = ("Alive, in good health", "Alive, in fair or poor health")
    plot.survival(table, healthy, labels=labels, legend=False, ax=axes)
    axes.set(title=title, xlabel="", ylabel="")


def years_bars(axes: Axes, results: pd.DataFrame, order: Sequence[str], title: str) -> None:
    rows = results.loc[list(order)].rename(label)
    labels = ("In good health", "In fair or poor health")
    plot.years(rows, lost=True, labels=labels, legend=False, ax=axes)
    axes.set(title=title, xlabel="")
