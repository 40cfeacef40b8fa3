"""The pictures of people who stop smoking."""

import pandas as pd
from matplotlib.figure import Figure

from hale.cohort.lives import Lives
from hale.publishing.chapters.cohort_figures import OLDEST_SHOWN
from hale.publishing.chapters.cohort_words import disease
from hale.publishing.page import style
from hale.publishing.page.words import label


def three_lives(lives: Lives, age: int, name: str) -> Figure:
    """Men who never smoke, smoke on, or stop at `age`: the disease `name`, and survival."""
    population = lives.population
    d, men = population.related.names.index(name), population.sexes.index("male")
    ages = range(population.ages[0], OLDEST_SHOWN + 1)
    alive, then = lives.course.alive[: len(ages), 0, :, men, 0], ages.index(age)
    lines = [
        ("healthy", "Never smoke", *style.LINES["healthy"]),
        ("staying", "Smoke on", *style.LINES["smoking"]),
        (str(age), f"Stop at {age}", "black", "-."),
    ]
    figure = style.blank(3.3)
    ill, living = figure.subplots(1, 2)
    for cohort, text, colour, dash in lines:
        c = lives.cohorts.index(cohort)
        prevalence = lives.course.prevalence[: len(ages), d, c, men, 0]
        ill.plot(ages, 100 * prevalence, dash, color=colour, label=text)
        living.plot(ages[then:], 100 * alive[then:, c] / alive[then, c], dash, color=colour)
    ill.set_title(disease(name), parse_math=False)
    ill.set(xlabel="Age", ylabel="% of the living", xlim=(ages[0], ages[-1]), ylim=(0, None))
    living.set(title="Survival", xlabel="Age", ylabel=f"% of those alive at {age}")
    living.set(xlim=(age, ages[-1]), ylim=(0, 103))
    style.legend(figure)
    return figure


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
