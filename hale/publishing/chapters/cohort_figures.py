"""The pictures of the Dutch chapters. Diseases' names may be a user's, so none is read as maths."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator

from hale.cohort.epidemiology import Epidemiology
from hale.core.bands import Array
from hale.plot.marks import stacked_bars
from hale.publishing.chapters.cohort_words import disease
from hale.publishing.page import style
from hale.publishing.page.words import label

OLDEST_SHOWN = 100
_DASHES = {sex: style.LINES[sex][1] for sex in style.MARKERS}


def small_multiples(
    population: Epidemiology,
    curves: Mapping[str, tuple[Array, style.Colour]],
    unit: str,
    *,
    log: bool,
) -> Figure:
    """A panel for each related disease. Each of `curves` is indexed by age, disease and sex."""
    names, columns = population.related.names, 4
    rows = math.ceil(len(names) / columns)
    ages = range(population.ages[0], OLDEST_SHOWN)
    # A fixed layout: solving one for so many panels would take longer than the rest of the chapter.
    height = 1.35 * rows + 0.9
    figure = style.blank(height)
    figure.set_layout_engine("none")
    grid = figure.add_gridspec(rows, columns, wspace=0.14 if log else 0.3, hspace=0.42)
    grid.update(left=0.1, right=0.98, bottom=0.9 / height, top=1 - 0.25 / height)
    for d, name in enumerate(names):
        axes = figure.add_subplot(grid[d])
        for values, colour in reversed([*curves.values()]):  # the first on top
            for s, sex in enumerate(population.sexes):
                curve = values[: len(ages), d, s]
                if curve.any():
                    axes.plot(ages, curve, _DASHES[sex], color=colour, linewidth=1.1)
        if log:
            axes.set(ylim=(0.005, 500), yscale="log")
            axes.set_yticks([0.01, 1, 100], ["0.01", "1", "100"] if d % columns == 0 else [""] * 3)
            axes.yaxis.set_minor_locator(NullLocator())
        else:
            axes.set_ylim(bottom=0)
            axes.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
        axes.set(xlim=(ages[0], OLDEST_SHOWN), xticks=[30, 60, 90])
        axes.tick_params(labelsize=8.5, pad=-2, labelbottom=d >= len(names) - columns)
        axes.set_title(disease(name), fontsize=8.5, weight="normal", pad=3, parse_math=False)
    figure.supylabel(unit, fontsize=10, x=0.01)
    figure.supxlabel("Age", fontsize=10, y=0.42 / height)
    keys = [Line2D([], [], color=colour, label=name) for name, (_, colour) in curves.items()]
    keys += [Line2D([], [], color="black", ls=d, label=label(s)) for s, d in _DASHES.items()]
    figure.legend(handles=keys, loc="lower center", ncols=len(keys), fontsize=8.5, columnspacing=1)
    return figure


def dots(panels: Mapping[str, pd.Series], unit: str, *, joined: bool) -> Figure:
    """Rows of dots about a zero line. Each panel's values are by row, sex and cohort.

    Dots that are `joined` show a path, and their panels share one scale.
    """
    rows = next(iter(panels.values())).index.unique(0)
    figure = style.blank(1.5 + 0.34 * len(rows))
    every = figure.subplots(1, len(panels), sharex=joined, sharey=True, squeeze=False)[0]
    for axes, (title, values) in zip(every, panels.items(), strict=True):
        axes.axvline(0, color="black", linewidth=1)
        for (cohort, sex), series in values.groupby(["cohort", "sex"], sort=False):
            axes.plot(
                series.to_numpy(),
                rows.get_indexer(series.index.get_level_values(0)),
                marker=style.MARKERS[str(sex)],
                linestyle=_DASHES[str(sex)] if joined else "none",
                linewidth=0.9,
                color=style.LINES[str(cohort)][0],
                fillstyle="none" if cohort == "obese" else "full",
                label=f"{label(cohort)}, {label(sex).lower()}",
            )
        axes.set(title=title, xlabel=unit, ylim=(len(rows) - 0.5, -0.5))
        axes.set_yticks(range(len(rows)), rows)
    style.legend(figure, columns=len(values.index.unique("cohort")))
    return figure


def losses(lost: pd.DataFrame, cohorts: Sequence[str], shown: int = 7) -> Figure:
    """The largest causes of each cohort's lost HALE, from `lost` by sex, cohort and disease."""
    sexes = lost.index.unique("sex")
    figure = style.blank(2.5 * len(cohorts) + 0.4)
    grid = figure.subplots(len(cohorts), len(sexes), sharex=True, squeeze=False)
    ways = {"illness": ("Living with it", style.UNHEALTHY), "death": ("Dying of it", style.GREY)}
    for cohort, row in zip(cohorts, grid, strict=True):
        for sex, axes in zip(sexes, row, strict=True):
            own = lost.query("sex == @sex and cohort == @cohort").droplevel(["sex", "cohort"])
            own = own.loc[own.sum(axis=1).abs().sort_values(ascending=False).index]
            names = [*map(disease, own.index[:shown]), "All the rest"]
            years = pd.concat([own.iloc[:shown], own.iloc[shown:].sum().to_frame().T])
            stacked_bars(axes, years, ways, names)
            axes.tick_params("y", labelsize=9)
            axes.set_title(f"{label(cohort)}, {label(sex).lower()}")
    for axes in grid[-1]:
        axes.set_xlabel("Healthy years lost")
    style.legend(figure)
    return figure
