"""A picture that only the released chapter on Dutch healthy years draws."""

import pandas as pd
from matplotlib.figure import Figure

from hale.publishing.chapters.cohort_figures import OLDEST_SHOWN
from hale.publishing.page import style
from hale.publishing.page.words import label


def by_age(values: pd.Series, unit: str) -> Figure:
    """A panel for each sex and a line for each cohort, from `values` by sex, age and cohort."""
    figure, panels = style.panels(1, 2)
    for axes, sex in zip(panels, values.index.unique("sex"), strict=True):
        lines = values.loc[sex].unstack("cohort", sort=False).loc[:OLDEST_SHOWN]
        style.lines(axes, lines)
        axes.set(title=label(sex), xlabel="Age", xlim=(lines.index[0], OLDEST_SHOWN))
    panels[0].set_ylabel(unit)
    style.legend(figure)
    return figure
