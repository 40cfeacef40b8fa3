"""The pictures and words of the chapter on uncertainty."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hale.cohort.draws import Family
from hale.publishing.page import style
from hale.publishing.page.words import label, percent

_CHANGE = "Unhealthy years added by prevention"
_KINDS = {
    "death_risk": "risk of death",
    "disease_risk": "risks of disease",
    "frequency": "frequency",
    "excess_mortality": "excess mortality",
    "cause_mortality": "registered deaths",
    "weight": "weights",
}
_OWNERS = {
    "smoking": "Smoking",
    "bmi": "BMI",
    "related": "Related diseases",
    "unrelated": "Unrelated diseases",
}


def family_name(family: Family) -> str:
    """A family of inputs, for the reader. A user's risk factor is named as it was typed.

    >>> family_name(("death_risk", "bmi"))
    'BMI: risk of death'
    """
    kind, owner = family
    return f"{_OWNERS.get(owner, owner)}: {_KINDS[kind]}"


def of_draws(share: float) -> str:
    """A share of the draws, which is never rounded to none or to all of them.

    >>> of_draws(0.584), of_draws(0.999), of_draws(1), of_draws(0.001)
    ('58%', 'over 99%', '100%', 'under 1%')
    """
    if 0 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else percent(share)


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


def intervals(models: pd.DataFrame) -> Figure:
    """A line for each model, from ``estimate``, ``low`` and ``high`` by model, sex and cohort."""
    figure, panels = style.panels(2, 2, height=5.8)
    groups = models.groupby(["sex", "cohort"], sort=False)
    for axes, ((sex, cohort), rows) in zip(panels, groups, strict=True):
        places = range(len(rows))
        axes.axvline(0, color="black", linewidth=1)
        axes.hlines(places, rows["low"], rows["high"], color=style.BLUE, linewidth=2)
        axes.plot(rows["estimate"], places, "o", color=style.BLUE)
        axes.set_yticks(places, rows.index.get_level_values("model"))
        axes.set(title=f"{label(cohort)}, {label(sex).lower()}", ylim=(len(rows) - 0.5, -0.5))
    figure.supxlabel(_CHANGE, fontsize="medium")
    return figure
