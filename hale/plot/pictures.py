"""The four standard pictures."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from hale.core.bands import by_age, require, spread
from hale.errors import InputError
from hale.plot import look
from hale.plot.marks import legend_below, name_rows, stacked_bars
from hale.plot.rows import By, Rows, in_words, rows_of

_HEALTH = ("Healthy years", "Unhealthy years")
_EXPECTANCIES = {
    "le": "Life expectancy",
    "ex": "Life expectancy",
    "he": "Health expectancy",
    "hale": "HALE",
    "qale": "QALE",
    "le_difference": "Difference in life expectancy",
    "hale_difference": "Difference in HALE",
}
_GAP_PARTS = ["mortality", "health", "values", "remainder", "illness", "death"]
_PART_COLOURS = [look.GREY, look.SKY, look.GREEN, look.YELLOW, look.PURPLE, look.BROWN, look.RED]
_MOST_TICKS = 12


def survival(
    table: pd.DataFrame | pd.Series,
    healthy: pd.Series,
    *,
    labels: Sequence[str] = _HEALTH,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """The survival curve, with the area under it split into healthy and unhealthy years.

    The curve starts at 100%, at the first age of `table` that `healthy` covers. It joins the
    survivors with straight lines and stops at the last age, so the years lived in the open band
    are not drawn. Apart from those, the lower area is the health expectancy.

    Parameters
    ----------
    table : DataFrame or Series
        One population's life table, with ``lx`` by age, or else a Series of survivors by age.
    healthy : Series
        Share in good health, or mean quality weight, from 0 to 1, by first age of band.
    labels : pair of str
        The names of the lower and the upper area.
    legend : bool
        Whether to put a legend below.
    ax : Axes, optional
        Where to draw. The default is the current Axes.

    Examples
    --------
    >>> table = hale.life_table(hale.datasets.un_death_rates("JPN", 2020, "female"))
    >>> hale.plot.survival(table, pd.Series({65: 0.7, 80: 0.5})).get_ylabel()
    '% of those alive at 65'
    """
    lower, upper = _pair(labels)
    if isinstance(table, pd.DataFrame) and "lx" in table:
        table = (table.set_index("age") if "age" in table else table)["lx"]
    if not isinstance(table, pd.Series):
        raise InputError(
            "table must be a life table with the column lx, or survivors by age, such as one "
            "cohort's rows.set_index('age')['alive']."
        )
    lx, share = by_age(table, "table"), by_age(healthy, "healthy")
    require(share, share.between(0, 1), "healthy", "Give a share: divide percentages by 100.")
    falling = (lx >= 0) & ~(lx.diff() > 1e-9 * lx.max())
    require(lx, falling, "table", "Survivors cannot be negative, or rise with age.")
    lx = lx.loc[share.index[0] :]
    if len(lx) < 2 or lx.iloc[0] == 0:
        raise InputError(
            f"A curve needs survivors at two ages from {share.index[0]} on, where healthy starts. "
            "Give a table that goes on longer."
        )

    ages = np.arange(lx.index[0], lx.index[-1] + 1)
    alive = np.interp(ages, lx.index, 100 * lx / lx.iloc[0])
    # Each year is drawn from its start to its end, so that a change of share is a clean step.
    x, top = np.repeat(ages, 2)[1:-1], np.repeat(alive, 2)[1:-1]
    middle = top * np.repeat(spread(share, pd.Index(ages[:-1])).to_numpy(), 2)
    ax = _axes(ax)
    ax.fill_between(x, middle, color=look.HEALTHY, linewidth=0, label=lower)
    ax.fill_between(x, middle, top, color=look.UNHEALTHY, linewidth=0, label=upper)
    ax.plot(ages, alive, color="black", linewidth=1)
    ax.set(xlim=(ages[0], ages[-1]), ylim=(0, 103))
    ax.set(xlabel="Age", ylabel=f"% of those alive at {ages[0]}")
    if legend:
        legend_below(ax)
    return ax


def years(
    results: pd.DataFrame,
    by: By = None,
    *,
    lost: bool = False,
    labels: Sequence[str] = _HEALTH,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """A bar for each group's life expectancy, split into healthy and unhealthy years.

    Parameters
    ----------
    results : DataFrame
        A row for each bar, from the top down, with ``le`` and one of ``he``, ``hale`` and
        ``qale``. The unhealthy years are the difference, so neither may be discounted.
    by : str or list of str, optional
        The columns or index levels that name the rows. The default is the index.
    lost : bool
        Add the years by which each life expectancy falls short of the first row's.
    labels, legend, ax
        As for `survival`.

    Examples
    --------
    >>> results = pd.DataFrame({"sex": ["men", "women"], "le": [18, 21], "he": [11, 12]})
    >>> [float(bar.get_width()) for bar in hale.plot.years(results, "sex").patches]
    [11.0, 12.0, 7.0, 9.0]
    """
    well, ill = _pair(labels)
    rows = rows_of("results", results, by)
    measures = [column for column in ("he", "hale", "qale") if column in rows.frame]
    if len(measures) != 1:
        found = ", ".join(map(repr, rows.frame))
        raise InputError(f"results needs exactly one of he, hale and qale. It has: {found}.")
    le, he = rows.numbers("le"), rows.numbers(measures[0])
    rows.require(he.between(0, le + 1e-9), f"{measures[0]} is not from 0 to le", "Give years.")
    table = pd.DataFrame({"well": he, "ill": le - he, "lost": le.iloc[0] - le}).clip(lower=0)
    parts = {"well": (well, look.HEALTHY), "ill": (ill, look.UNHEALTHY)}
    if lost:
        parts["lost"] = ("Lost to earlier death", look.LOST)
    ax = _axes(ax)
    stacked_bars(ax, table, parts, rows.names, numbered=True)
    return _finish(ax, rows, "Expected years", legend)


def intervals(results: pd.DataFrame, value: str, by: By = None, *, ax: Axes | None = None) -> Axes:
    """A dot for each group's estimate, on a line that spans its interval.

    Two intervals can overlap although the difference is clear. To judge a difference, draw the
    difference, as `hale.health_difference` gives it.

    Parameters
    ----------
    results : DataFrame
        A row for each dot, from the top down.
    value : str
        The column to draw. For ``"he"``, the limits are in ``he_low`` and ``he_high``. A row whose
        limits are NaN gets a dot alone.
    by, ax
        As for `years`.

    Examples
    --------
    >>> results = pd.DataFrame({"he": [11, 12], "he_low": [10, 11], "he_high": [12, 13]})
    >>> hale.plot.intervals(results.set_axis(["men", "women"]), "he").get_xlabel()
    'Health expectancy, years'
    """
    if not isinstance(value, str):
        raise InputError(f"value is {value!r}. Give the name of one column, such as 'he'.")
    rows = rows_of("results", results, by)
    estimate = rows.numbers(value)
    low, high = (rows.numbers(f"{value}_{end}", gaps=True) for end in ("low", "high"))
    rows.require(~(low > high), f"{value}_low is above {value}_high", "Swap the two.")
    ax = _axes(ax)
    ax.hlines(range(len(low)), low, high, color=look.BLUE, linewidth=1.5)
    ax.plot(estimate, range(len(low)), "o", color=look.BLUE)
    name_rows(ax, rows.names)
    title = f"{_EXPECTANCIES[value]}, years" if value in _EXPECTANCIES else in_words(value)
    return _finish(ax, rows, title, legend=False)


def gap(
    results: pd.DataFrame,
    by: By = None,
    *,
    parts: Sequence[str] | None = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """A bar for each gap, or each age's share of one, stacked from its parts.

    Parts that add to the gap go to the right of zero, and parts that take from it go to the left.
    A diamond marks their sum.

    Parameters
    ----------
    results : DataFrame
        A row for each bar, and a column of years for each part, as from `hale.decompose_gap` or
        `hale.cohort.gap_by_disease`. Or a row for each ``part`` with its ``difference``, as
        from `hale.quality.split_gap`; the columns before ``part`` then name the bars.
    parts : list of str, optional
        The parts to stack, at most seven. The default is those of ``mortality``, ``health``,
        ``values``, ``remainder``, ``illness`` and ``death`` that are there.
    by, legend, ax
        As for `years`.

    Examples
    --------
    >>> split = pd.DataFrame({"mortality": [2.0], "health": [-0.5]}, ["Women less men"])
    >>> hale.plot.gap(split).get_legend_handles_labels()[1]
    ['Sum', 'Mortality', 'Health']
    """
    if isinstance(results, pd.DataFrame) and {"part", "difference"} <= set(results):
        results = _parts_as_columns(results)
    rows = rows_of("results", results, by)
    if parts is None:
        parts = [column for column in _GAP_PARTS if column in rows.frame]
    if isinstance(parts, str | Mapping) or not 0 < len(parts) <= len(_PART_COLOURS):
        raise InputError(
            f"parts must be a list of 1 to {len(_PART_COLOURS)} columns to stack. "
            f"Choose from: {', '.join(map(repr, rows.frame.select_dtypes('number')))}."
        )
    table = pd.DataFrame({column: rows.numbers(column) for column in parts})
    looks = {c: (in_words(c).strip(), hue) for c, hue in zip(parts, _PART_COLOURS, strict=False)}
    ax = _axes(ax)
    stacked_bars(ax, table, looks, rows.names)
    ax.use_sticky_edges = False  # a sum of about zero must not sit on the frame
    ax.plot(table.sum(axis=1), range(len(table)), "D", color="black", markersize=3.5, label="Sum")
    ax.axvline(0, color="black", linewidth=0.8)
    return _finish(ax, rows, "Years added to the gap", legend)


def _parts_as_columns(results: pd.DataFrame) -> pd.DataFrame:
    keys = list(results.columns[: list(results).index("part")])
    rows_of("results", results, [*keys, "part"])  # refuses a part that is there twice
    named = results.set_index(keys) if keys else results.set_axis([""] * len(results))
    columns = {part: rows["difference"] for part, rows in named.groupby("part", sort=False)}
    return pd.concat(columns, axis=1, sort=False)


def _axes(ax: Axes | None) -> Axes:
    if ax is not None and not isinstance(ax, Axes):
        raise InputError("ax must be one Matplotlib Axes, as from figure, ax = plt.subplots().")
    return plt.gca() if ax is None else ax


def _pair(labels: Sequence[str]) -> tuple[str, str]:
    if not isinstance(labels, list | tuple) or len(labels) != 2:
        raise InputError(f"labels is {labels!r}. Give two names, such as {_HEALTH}.")
    return str(labels[0]), str(labels[1])


def _finish(ax: Axes, rows: Rows, title: str, legend: bool) -> Axes:
    ax.set_xlabel(title, parse_math=False)
    if rows.title:  # the names are numbers, so the reader can do without some of them
        step = -(-len(rows.names) // _MOST_TICKS)
        ax.set_yticks(range(0, len(rows.names), step), rows.names[::step])
        ax.set_ylabel(rows.title, parse_math=False)
    if legend:
        legend_below(ax)
    return ax
