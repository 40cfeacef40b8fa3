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
    figure, panels = style.panels(2, 2, height=5.8)
    groups = models.groupby(["sex", "cohort"], sort=False)
    for axes, ((sex, cohort), rows) in zip(panels, groups, strict=True):
        places = range(len(rows))
        axes.axvline(0, color="black", linewidth=1)
        axes.hlines(places, rows["low"], rows["high"], color=style.BLUE, linewidth=2)
        axes.plot(rows["estimate"], places, "o", color=style.BLUE)
        axes.set_yticks(places, rows.index.get_level_values("model"))
        axes.set(title=f"{label(cohort)}, {label(sex).lower()}", ylim=(len(rows) - 0.5, -0.5))
    figure.supxlabel("Change in unhealthy years", fontsize="medium")
    return figure
