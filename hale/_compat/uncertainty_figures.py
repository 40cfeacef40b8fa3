"""The four histograms that the released chapter on uncertainty draws."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hale.publishing.page import style
from hale.publishing.page.words import label

_CHANGE = "Unhealthy years added by prevention"


def histograms(change: pd.Series) -> Figure:
    """The `change` in unhealthy years, by sex, cohort and draw, coloured by its sign."""
    figure, panels = style.panels(2, 2, height=4.4)
    width = float(change.max() - change.min()) / 40
    edges = width * np.arange(np.floor(change.min() / width), np.ceil(change.max() / width) + 1)
    groups = change.groupby(["sex", "cohort"], sort=False)
    for axes, ((sex, cohort), values) in zip(panels, groups, strict=True):
        for name, side, colour in [
            ("Compression", values[values < 0], style.HEALTHY),
            ("Expansion", values[values >= 0], style.UNHEALTHY),
        ]:
            counts, _ = np.histogram(side, edges)
            axes.stairs(counts, edges, fill=True, color=colour, label=name)
        axes.axvline(0, color="black", linewidth=1)
        axes.set(title=f"{label(cohort)}, {label(sex).lower()}", xlabel=_CHANGE, ylabel="Draws")
        axes.label_outer()
    style.legend(figure)
    return figure
