"""Two pictures that the first release's chapter on compression did not draw in view."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from hale.publishing.chapters.compression_contrast import Contrast
from hale.publishing.page import style
from hale.publishing.page.words import label, number

_OLDEST = 100


def ill_health(contrasts: Mapping[str, Contrast]) -> Figure:
    """A panel for each of the titled `contrasts`, two to a row: both groups' ill health by age."""
    figure, panels = style.panels(len(contrasts) // 2, 2, height=4.6)
    for axes, (title, contrast) in zip(panels, contrasts.items(), strict=True):
        never, smokers = (100 * g.ill.loc[:_OLDEST] for g in (contrast.never, contrast.smokers))
        axes.fill_between(never.index, never, smokers, step="post", color=style.LOST, linewidth=0)
        for name, ill, line in [
            ("Never smokers", never, "healthy"),
            ("Smokers", smokers, "smoking"),
        ]:
            colour, dash = style.LINES[line]
            axes.step(ill.index, ill, dash, where="post", color=colour, label=name)
        axes.set(title=title, xlabel="Age", ylabel="Ill health (%)", xlim=(20, _OLDEST))
        axes.label_outer()
    panels[0].set(xticks=range(20, _OLDEST, 20), ylim=(0, None))
    style.legend(figure)
    return figure


def mixtures(saved: pd.DataFrame) -> Figure:
    """A bar for each row of `saved`, in a panel for each of its columns, which are sexes."""
    figure, panels = style.panels(1, len(saved.columns), height=3.5)
    for axes, (sex, years) in zip(panels, saved.items(), strict=True):
        colours = [style.HEALTHY if value > 0 else style.UNHEALTHY for value in years]
        bars = axes.barh(years.index, years, 0.7, color=colours)
        axes.bar_label(bars, [number(v, signed=True) for v in years], padding=3, fontsize=9)
        axes.axvline(0, color="black", linewidth=1)
        axes.set(title=label(sex), xlabel="Unhealthy years saved", ylim=(len(years) - 0.5, -0.5))
        axes.grid(visible=False, axis="y")
        axes.use_sticky_edges = False
        axes.margins(x=0.25)
    figure.set_layout_engine("constrained", w_pad=0.1)  # long names run wider in an SVG file
    return figure
