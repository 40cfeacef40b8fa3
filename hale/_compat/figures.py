"""Two pictures, as chapters of the first release call them."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from hale import plot
from hale.publishing.page.words import label


def shaded_survival(axes: Axes, table: pd.DataFrame, healthy: pd.Series, title: str) -> None:
    labels = ("Alive, in good health", "Alive, in fair or poor health")
    plot.survival(table, healthy, labels=labels, legend=False, ax=axes)
    axes.set(title=title, xlabel="", ylabel="")


def years_bars(axes: Axes, results: pd.DataFrame, order: Sequence[str], title: str) -> None:
    rows = results.loc[list(order)].rename(label)
    labels = ("In good health", "In fair or poor health")
    plot.years(rows, lost=True, labels=labels, legend=False, ax=axes)
    axes.set(title=title, xlabel="")
