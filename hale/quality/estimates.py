"""QALE and the split of its gaps, from a fitted survey and tidy life tables."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Literal

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.core.sullivan import years_by_band
from hale.errors import InputError, one_of
from hale.quality.counterfactuals import FACTORS, corners, one_at_a_time, shapley
from hale.quality.expectancies import STRATUM, qale_samples, with_limits
from hale.quality.fit import ScoreFit
from hale.quality.frames import as_list, discount_rate, rows_of, whole_number, with_columns
from hale.quality.survey import FIRST_AGE, empty_groups

LIFE_TABLES = "hale.read_life_table or hale.datasets.un_life_tables"
_ORDER = [*STRATUM, "value_set", "age"]


def qale(
    fit: ScoreFit,
    life_tables: pd.DataFrame,
    *,
    age: int | Sequence[int] = 20,
    discount: float = 0.0,
) -> pd.DataFrame:
    """Quality-adjusted life expectancy, with a bootstrap interval.

    ``qale(x) = sum(Lx[y] * predicted[y] for y >= x) / lx[x]``, which is Sullivan's sum of the
    regression's mean scores (Heijink et al. 2011). The interval is 1.96 standard errors to each
    side. It takes the death rates, the value set and the form of the regression as right.

    Parameters
    ----------
    fit : ScoreFit
        From `fit_scores`.
    life_tables : DataFrame
        From `hale.read_life_table` or `hale.datasets.un_life_tables`, or any frame with ``age``,
        ``lx`` and ``Lx``. Its rows are matched by ``sex`` and by the fit's `by`. Where it lacks
        one of those columns, the groups share a life table.
    age : int or list of int
        From 20. Each must start a band of the life tables.
    discount : float
        Yearly rate, such as 0.035. It does not touch ``le``.

    Returns
    -------
    DataFrame
        The fit's `by`, ``sex``, ``value_set`` if the sets have names, and ``age``. Then, in
        years, life expectancy ``le``, ``qale``, its ``se``, and the 95% limits ``qale_low`` and
        ``qale_high``.

    Examples
    --------
    >>> simulated = hale.datasets.simulated_eq5d_survey("GBR")
    >>> fit = hale.quality.fit_scores(simulated, hale.value_set("GBR"))
    >>> hale.quality.qale(fit, hale.datasets.un_life_tables("GBR", 2000)).round(1)
          sex  age    le  qale   se  qale_low  qale_high
    0  female   20  60.8  51.6  0.4      50.8       52.4
    1    male   20  56.2  48.5  0.4      47.7       49.2
    """
    tables = {}
    for start in _ages(age):
        years = _years(fit, life_tables, start, discount)
        plain = _years(fit, life_tables, start, 0.0) if discount else years
        samples, index = qale_samples(years, fit._regression)
        table = with_limits(samples, index, "qale")
        table.insert(0, "le", plain.sum(axis=1).reindex(index.droplevel("value_set")).to_numpy())
        tables[start] = table
    return fit._tidy(pd.concat(tables, names=["age"]).reorder_levels(_ORDER))


def qale_resamples(
    fit: ScoreFit,
    life_tables: pd.DataFrame,
    *,
    age: int | Sequence[int] = 20,
    discount: float = 0.0,
) -> pd.DataFrame:
    """The QALE of each resample of the bootstrap: the replicates behind the intervals of `qale`.

    Rows with the same ``resample`` come from the same people, so a difference between two of them
    is a replicate of that difference. The arguments are those of `qale`.

    Returns
    -------
    DataFrame
        The grouping columns of `qale`, the ``resample`` from 1, and its ``qale`` in years.

    Examples
    --------
    >>> simulated = hale.datasets.simulated_eq5d_survey("GBR")
    >>> fit = hale.quality.fit_scores(simulated, hale.value_set("GBR"))
    >>> drawn = hale.quality.qale_resamples(fit, hale.datasets.un_life_tables("GBR", 2000))
    >>> drawn.groupby("sex")["qale"].std().round(1).to_dict()
    {'female': 0.4, 'male': 0.4}
    """
    tables = {}
    for start in _ages(age):
        samples, index = qale_samples(_years(fit, life_tables, start, discount), fit._regression)
        if len(samples) == 1:
            raise InputError("fit has no bootstrap. Give fit_scores resamples above 0.")
        numbers = pd.RangeIndex(1, len(samples), name="resample")
        tables[start] = pd.Series(pd.DataFrame(samples[1:].T, index, numbers).stack())
    table = pd.concat(tables, names=["age"]).to_frame("qale")
    return fit._tidy(table.reorder_levels([*_ORDER, "resample"]))


def split_gap(
    fit: ScoreFit,
    life_tables: pd.DataFrame,
    reference: Mapping[str, object],
    *,
    method: Literal["shapley", "one_at_a_time"] = "shapley",
    own_values: bool = False,
    age: int = 20,
    discount: float = 0.0,
) -> pd.DataFrame:
    """Split each group's gap in QALE to a reference group into mortality, health and values.

    The total is the group's QALE **less the reference's**. A part is the group's QALE before it
    takes the reference's death rates, health states or value set, less its QALE after. So it is
    positive where the group's own ingredient gives more. The parts are accounting, not causes.
    For a split by age, see `hale.decompose_gap`.

    Parameters
    ----------
    fit, life_tables, age, discount
        As for `qale`, at one age. Groups that share a life table get 0 for mortality.
    reference : mapping
        The fit's `by` or ``sex``, and one of its values: ``{"region": "North"}``.
    method : "shapley" or "one_at_a_time"
        The Shapley split swaps the ingredients one after another, and averages over all orders,
        so its parts add up to the total. Heijink et al. (2011) swap each alone, which leaves a
        ``remainder``. They give the changes with the opposite sign.
    own_values : bool
        Score each population under the value set that has its name, and give ``values`` a part.
        The populations without one are left out. Otherwise every set gives a split of its own.

    Returns
    -------
    DataFrame
        The grouping columns of `qale`, then the ``part``: ``mortality``, ``health``, ``values``
        and ``remainder`` where they apply, and ``total``. Its ``difference`` is in years, with the
        bootstrap's ``se`` and the 95% limits ``difference_low`` and ``difference_high``. Death
        rates are taken as known, so the interval for mortality holds only the survey's error.

    Examples
    --------
    >>> simulated = hale.datasets.simulated_eq5d_survey("GBR")
    >>> fit = hale.quality.fit_scores(simulated, hale.value_set("GBR"))
    >>> tables = hale.datasets.un_life_tables("GBR", 2000)
    >>> hale.quality.split_gap(fit, tables, {"sex": "female"}).round(1)
        sex  age       part  difference   se  difference_low  difference_high
    0  male   20  mortality        -3.4  0.1            -3.5             -3.2
    1  male   20     health         0.2  0.6            -0.9              1.3
    2  male   20      total        -3.1  0.5            -4.2             -2.0
    """
    one_of("method", method, ["shapley", "one_at_a_time"])
    years = _years(fit, life_tables, whole_number("age", age), discount)
    regression, strata = fit._regression, years.index
    sets = list(regression.value_sets)
    quality = regression.quality.reshape(len(regression.quality), *years.shape, len(sets))
    weights = years.to_numpy()

    def outcome(mortality: int, health: int, values: int) -> Array:  # positions in `sides`
        (dying, _), (living, _), (_, name) = (sides[at] for at in (mortality, health, values))
        return np.asarray(quality[:, living, :, sets.index(name)] @ weights[dying])

    rows: dict[tuple[object, ...], Array] = {}
    for (own, theirs), name in product(_pairs(fit, strata, reference), sets):
        their_set = theirs[0] if own_values else name
        if own_values and (name != own[0] or their_set not in sets):
            continue
        sides = [(list(strata).index(own), name), (list(strata).index(theirs), their_set)]
        outcomes = corners(outcome, 0, 1)
        parts = shapley(outcomes) if method == "shapley" else one_at_a_time(outcomes)
        parts["total"] = outcomes[frozenset(FACTORS)] - outcomes[frozenset()]
        if not own_values:
            del parts["values"]
        # A swap leads from the group to the reference. Unlike -change, this never gives -0.0.
        rows |= {(*own, name, int(age), part): 0.0 - change for part, change in parts.items()}
    if not rows:
        raise InputError(
            "own_values needs value sets named after the reference and another population. "
            "Give fit_scores a mapping from each population's name to its value set."
        )
    index = pd.MultiIndex.from_tuples(list(rows), names=[*_ORDER, "part"])
    return fit._tidy(with_limits(np.column_stack(list(rows.values())), index, "difference"))


def _pairs(
    fit: ScoreFit, strata: pd.Index, reference: object
) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Each stratum outside the `reference`, with the one in it that it is compared with."""
    if not isinstance(reference, Mapping) or len(reference) != 1:
        example = {fit._by: strata[0][0]} if fit._by else {"sex": "female"}
        raise InputError(f"reference must be one column and its value, such as {example}.")
    [(column, value)] = reference.items()
    one_of("The column of reference", column, [name for name in (fit._by, "sex") if name])
    level = int(column == "sex")
    one_of(f"The reference's {column}", str(value), strata.unique(level))
    others = [key for key in strata if key[level] != str(value)]
    if not others:
        raise InputError(f"Every respondent has the {column} {value}, so there is no gap to split.")
    return [(key, (*key[:level], str(value), *key[level + 1 :])) for key in others]


def _ages(age: object) -> list[int]:
    return [whole_number("age", start) for start in as_list("age", age)]


def _years(fit: ScoreFit, life_tables: pd.DataFrame, age: int, discount: float) -> pd.DataFrame:
    """The years that each stratum of `fit` can expect in each age group (columns), from `age`."""
    if not isinstance(fit, ScoreFit):
        raise InputError("fit must be the result of hale.quality.fit_scores.")
    tables = with_columns("life_tables", life_tables, ["age", "lx", "Lx"], LIFE_TABLES)
    if age < FIRST_AGE:
        raise InputError(f"age is {age}, but the regression starts at {FIRST_AGE}. Raise it.")
    empty_groups(fit._survey, age)  # refuses an age below a population's youngest respondents
    groups, rate = fit._survey.groups, discount_rate(discount)
    strata, years = groups.droplevel("age").unique(), []
    for key in strata:
        group = fit._group(*key)
        table = rows_of("life_tables", tables, group)
        one_of("age", age, table.index[table.index >= FIRST_AGE].tolist())
        try:
            years.append(years_by_band(table.loc[age:], groups.levels[2], rate).loc[age])
        except InputError as error:
            where = ", ".join(map(str, group.values()))
            raise InputError(f"life_tables, for {where}: {error}") from None
    return pd.DataFrame(years).set_axis(strata)
