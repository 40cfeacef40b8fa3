"""The picture of three cohorts that the released chapter on stopping smoking draws."""

from matplotlib.figure import Figure

from hale.cohort.lives import Lives
from hale.publishing.chapters.cohort_words import disease
from hale.publishing.page import style

OLDEST_SHOWN = 100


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
