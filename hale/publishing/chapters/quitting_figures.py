"""The picture of what stopping smoking gives back at each age."""

import pandas as pd
from matplotlib.figure import Figure

from hale.publishing.page import style
from hale.publishing.page.words import label


def gains_by_age(gains: pd.DataFrame) -> Figure:
    """A panel for each sex: the years and healthy years gained at each age, and those at stake."""
    lines = {
        "le_loss": ("Never smoker's lead in years", style.GREY, ":"),
        "le_gain": ("Years gained", "black", "-"),
        "hale_gain": ("Healthy years gained", style.HEALTHY, "--"),
    }
    figure, panels = style.panels(1, 2)
    for axes, sex in zip(panels, gains.index.unique("sex"), strict=True):
        own = gains.loc[sex]
        for column, (text, colour, dash) in lines.items():
            axes.plot(own.index, own[column], dash, color=colour, linewidth=1.8, label=text)
        axes.set(title=label(sex), xlabel="Age at stopping", xlim=(own.index[0], own.index[-1]))
    panels[0].set(
        ylabel="Years, against smoking on", ylim=(min(0, gains[[*lines]].min().min()), None)
    )
    style.legend(figure)
    return figure
