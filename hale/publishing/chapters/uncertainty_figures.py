"""The pictures and words of the chapter on uncertainty."""

import pandas as pd
from matplotlib.figure import Figure

from hale.cohort.draws import Family
from hale.publishing.chapters import cohort_figures
from hale.publishing.page import style
from hale.publishing.page.words import label, percent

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


def variances(shares: pd.DataFrame) -> Figure:
    """Each family's % of the variance of ``hale`` and ``unhealthy``, by family, sex and cohort."""
    panels = {"Gain in HALE": shares["hale"], "Change in\nunhealthy years": shares["unhealthy"]}
    figure = cohort_figures.dots(panels, "% of the variance", joined=False)
    figure.axes[1].sharex(figure.axes[0])
    figure.axes[0].set_xlim(-4, 100)
    figure.set_layout_engine("constrained", w_pad=0.15)  # long names run wider in SVG
    for text in figure.axes[0].get_yticklabels():
        text.set_parse_math(False)  # a risk factor's name may be the user's
    return figure


def intervals(models: pd.DataFrame) -> Figure:
    """A line for each model, from ``estimate``, ``low`` and ``high`` by model, sex and cohort."""
    names = models.index.unique("model")
    figure, panels = style.panels(1, 2, height=4.4)
    for axes, (cohort, both) in zip(panels, models.groupby("cohort", sort=False), strict=True):
        axes.axvline(0, color="black", linewidth=1)
        for sex, offset in {"male": -0.15, "female": 0.15}.items():
            rows, colour = both.xs(sex, level="sex"), style.LINES[sex][0]
            places = [place + offset for place in range(len(names))]
            axes.hlines(places, rows["low"], rows["high"], color=colour, linewidth=2)
            axes.plot(rows["estimate"], places, style.MARKERS[sex], color=colour, label=label(sex))
        axes.set(title=label(cohort), xlabel="Change in\nunhealthy years")
    panels[0].set_yticks(range(len(names)), names)
    panels[0].set_ylim(len(names) - 0.5, -0.5)
    style.legend(figure)
    return figure
