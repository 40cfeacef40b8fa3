"""The health states and their values, as tables for a reader."""

from collections.abc import Mapping

import pandas as pd

from hale.errors import InputError
from hale.quality.eq5d import CHOICES, LEVELS, levels_of, state_values, value_table
from hale.quality.frames import with_columns
from hale.quality.terms import POWER, all_states, term_counts

ValueSets = pd.Series | pd.DataFrame | Mapping[str, pd.Series]
UNNAMED = ""  # a value set that was given alone, so that results need no column for it


def states(value_sets: ValueSets) -> pd.DataFrame:
    """Every health state, with its value under each value set.

    Parameters
    ----------
    value_sets : Series, DataFrame or mapping
        One from `hale.value_set`; or several, from `hale.datasets.value_sets` or as a mapping
        such as ``{"mine": hale.value_set("mine.csv")}``.

    Returns
    -------
    DataFrame
        243 rows for each set, or 3,125 with five levels: ``value_set``, unless one came alone as a
        Series; the ``state`` as text; the levels ``mo``, ``sc``, ``ua``, ``pd`` and ``ad``; and the
        value, ``index``.

    Examples
    --------
    >>> hale.quality.states(hale.value_set("GBR")).tail(2)
         state  mo  sc  ua  pd  ad  index
    241  33332   3   3   3   3   2 -0.429
    242  33333   3   3   3   3   3 -0.594
    """
    values = values_of(value_sets)
    answers = all_states(LEVELS[values.attrs["instrument"]])
    tables = {name: answers.assign(index=own) for name, own in values.items()}
    table = pd.concat(tables, names=["value_set"]).reset_index()
    table.attrs = values.attrs
    return table.drop(columns="value_set") if UNNAMED in tables else table


def decrements(state: str | int, value_set: pd.Series) -> pd.DataFrame:
    """What a value set takes off full health for one state, term by term.

    Parameters
    ----------
    state : str or int
        Five digits, such as 21232.
    value_set : Series
        From `hale.value_set`.

    Returns
    -------
    DataFrame
        Each ``term`` that applies, the ``count`` of times that it does, its ``decrement``, and
        their product, the ``loss``. The state's value is 1 less the sum of the losses. Where the
        set has a ``power``, that row's loss is what raising the sum to it adds.

    Examples
    --------
    >>> hale.quality.decrements(11121, hale.value_set("GBR")).set_index("term")["loss"].to_dict()
    {'PD2': 0.123, 'N2': 0.081}
    """
    counts, levels = term_counts(levels_of(value_set)), levels_of(value_set)
    if str(state) not in counts.index:
        raise InputError(
            f"state is {state!r}. Give five digits, each {CHOICES[levels]}, such as 21232."
        )
    loss = 1 - state_values(value_set)[str(state)]
    applies = {str(state): 1} if str(state) in value_set else counts.T[str(state)].to_dict()
    table = value_set.astype(float).to_frame("decrement")
    table.insert(0, "count", [applies.get(term, 0) for term in table.index])
    table["loss"] = table["count"] * table["decrement"]
    if POWER in value_set and str(state) not in value_set and loss:
        table.loc[POWER, ["count", "loss"]] = [1, loss - table["loss"].sum()]
    return table[table["count"] > 0].rename_axis("term").reset_index()


def values_of(value_sets: ValueSets) -> pd.DataFrame:
    """The `value_table` of value sets in any of the forms that the public functions take."""
    if isinstance(value_sets, pd.Series):
        return value_table({UNNAMED: value_sets})
    if isinstance(value_sets, pd.DataFrame):
        needed = ["value_set", "term", "decrement"]
        table = with_columns("value_sets", value_sets, needed, "hale.datasets.value_sets")
        parts = table.set_index("term").groupby("value_set", sort=False, dropna=False)
        value_sets = {str(name): _one_of_many(str(name), part) for name, part in parts}
    if not isinstance(value_sets, Mapping) or not value_sets or UNNAMED in value_sets:
        raise InputError(
            "value_sets must be hale.value_set('GBR'), hale.datasets.value_sets(['GBR', 'JPN']), "
            "or a mapping from names to value sets."
        )
    return value_table({str(name): own for name, own in value_sets.items()})


def _one_of_many(name: str, rows: pd.DataFrame) -> pd.Series:
    """A value set from its rows in a table, which may say its instrument and method."""
    decrements = rows["decrement"].copy()
    decrements.attrs = {key: rows[key].iloc[0] for key in ("instrument", "method") if key in rows}
    decrements.attrs["value_set"] = name
    return decrements
