"""The map of where compression turns into expansion."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hale.publishing.chapters.compression_tables import measure_name
from hale.publishing.page import style
from hale.publishing.page.words import label

Key = tuple[str, str, str]  # sex, measure of health, smokers
_MEASURES = {
    "weighted": ("Dutch", "black", "-", "s"),
    "self_rated_good": ("Danish", style.GREEN, "--", "o"),
    "no_longstanding_illness": ("Danish", style.PURPLE, ":", "^"),
}
_LONGEST, _RATIOS = 10, (0.7, 2.6)  # the map's edges


def compression_map(points: pd.DataFrame, lines: Mapping[Key, pd.Series]) -> Figure:
    """`points` of ``life_lost`` and ``ill_ratio`` ± ``margin``, among the `lines` of break-even."""
    figure, panels = style.panels(1, 2, height=5)
    lost = np.linspace(0, _LONGEST, 41)
    for axes, sex in zip(panels, dict.fromkeys(key[0] for key in lines), strict=True):
        curves = {h: np.interp(lost, v.index, v) for (s, h, _), v in lines.items() if s == sex}
        for health, curve in curves.items():
            _, colour, dash, _ = _MEASURES[health]
            axes.plot(lost, curve, dash, color=colour, linewidth=1.4)
        every = np.array(list(curves.values()))
        for edge, end, colour in [
            (every.max(axis=0), _RATIOS[1], style.HEALTHY),
            (every.min(axis=0), _RATIOS[0], style.UNHEALTHY),
        ]:
            axes.fill_between(lost, edge, end, color=colour, alpha=0.12, linewidth=0)
        own = points.loc[sex]
        for (health, smokers), (x, y, margin) in zip(
            own.index, own[["life_lost", "ill_ratio", "margin"]].to_numpy(), strict=True
        ):
            _, colour, _, marker = _MEASURES[health]
            face = "white" if smokers == "moderate" else colour
            axes.errorbar(x, y, margin, color=colour, linewidth=0.9, capsize=3)
            axes.plot(x, y, marker, color=colour, markerfacecolor=face, markersize=7)
        axes.text(0.3, _RATIOS[1] - 0.05, "Compression", va="top", weight="bold")
        axes.text(_LONGEST - 0.3, _RATIOS[0] + 0.05, "Expansion", ha="right", weight="bold")
        axes.set(title=label(sex), xlabel="Years of life that smokers lose")
        axes.set(xlim=(0, _LONGEST), xticks=range(0, _LONGEST, 2), ylim=_RATIOS)
    panels[0].set_ylabel("Health gap, R")
    keys = [
        Line2D([], [], color=c, ls=dash, marker=marker, label=f"{country}, {measure_name(health)}")
        for health, (country, c, dash, marker) in _MEASURES.items()
    ]
    keys += [
        Line2D([], [], color=style.GREY, ls="none", marker="o", markerfacecolor=face, label=name)
        for name, face in [("Filled: Danish heavy", style.GREY), ("Open: Danish moderate", "white")]
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=2)
    return figure
