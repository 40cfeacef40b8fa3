"""Healthy years by smoking category, and what each category loses against never smokers."""

import numpy as np
import pandas as pd

from hale.core.life_table import Z95
from hale.core.sullivan import sullivan
from hale.errors import InputError, one_of
from hale.smoking.frames import about, groups, keys_of, tidy


def healthy_years(tables: pd.DataFrame, health: pd.DataFrame) -> pd.DataFrame:
    """Expected years in good health for each smoking category, by `hale.sullivan`.

    Parameters
    ----------
    tables : DataFrame
        From `life_tables` or `life_tables_from_shares`, down to their last age.
    health : DataFrame
        ``sex``, ``smoking``, ``age``, and the share ``healthy`` from 0 to 1, in bands of its own.
        ``respondents`` gives the intervals. A column ``health`` tells several measures apart.

    Returns
    -------
    DataFrame
        For each group in `health`, at each age of its life table that the survey covers: ``le``,
        ``he``, ``se``, ``he_low`` and ``he_high`` in years, and ``he`` as a share of ``le`` in
        ``percent``, ``percent_low`` and ``percent_high``. The 95% limits cover only the
        survey's sampling, taken as simple.

    Examples
    --------
    >>> tables = pd.DataFrame({"smoking": ["never", "heavy"], "age": 85, "lx": 1, "Lx": [6, 4]})
    >>> health = pd.DataFrame({"smoking": ["never", "heavy"], "age": 85, "healthy": [0.5, 0.25]})
    >>> hale.smoking.healthy_years(tables, health)[["smoking", "le", "he", "percent"]]
      smoking   le   he  percent
    0   never  6.0  3.0     50.0
    1   heavy  4.0  1.0     25.0
    """
    shared = [*keys_of(tables, "tables", ["smoking", "age", "lx", "Lx"], "sex"), "smoking"]
    keys = [*keys_of(health, "health", [*shared, "age", "healthy"], "health", "sex"), "smoking"]
    lives, parts = groups(tables, "tables", shared), {}
    for key, rows in groups(health, "health", keys).items():
        own = key[-len(shared) :]
        if own not in lives:
            valid = "; ".join(", ".join(map(str, group)) for group in lives)
            raise InputError(
                f"health has rows for {', '.join(map(str, own))}, and tables has none. Drop those "
                f"rows, or rename them to one of: {valid}."
            )
        with about(key):
            parts[key] = sullivan(lives[own], rows["healthy"], respondents=rows.get("respondents"))
    results = tidy(parts, keys)
    for limit in ("", "_low", "_high"):
        results[f"percent{limit}"] = 100 * results[f"he{limit}"] / results["le"]
    return results


def years_lost(results: pd.DataFrame, *, against: str = "never") -> pd.DataFrame:
    """The years of life and of health that each category loses, and the change in unhealthy years.

    Every column is never smokers less the category, so ``unhealthy_change = le_lost -
    healthy_lost``. Below 0, not smoking compresses morbidity; above 0, it expands it. These are
    differences between groups, and smoking need not be their only cause.

    Parameters
    ----------
    results : DataFrame
        From `healthy_years`.
    against : str
        The category to compare with. It and ``all`` get no rows.

    Returns
    -------
    DataFrame
        The groups and ``age``, then ``le_lost``, ``healthy_lost`` and ``unhealthy_change``, in
        years. The last two have 95% limits, ``_low`` and ``_high``, from their common ``se``. That
        takes the life tables as exact, and the categories' respondents as independent.

    Examples
    --------
    >>> results = pd.DataFrame(
    ...     {"smoking": ["never", "heavy"], "age": 20, "le": [56.7, 49.5], "he": [48.7, 36.5]}
    ... )
    >>> hale.smoking.years_lost(results).iloc[:, :5].round(1)
      smoking  age  le_lost  healthy_lost  unhealthy_change
    0   heavy   20      7.2          12.2              -5.0
    """
    keys = keys_of(results, "results", ["smoking", "age", "le", "he"], "health", "sex")
    if against == "all":
        raise InputError("against is 'all', which includes the others. Choose one category.")
    one_of("against", against, [name for name in results["smoking"].unique() if name != "all"])
    for column in results.columns.intersection(["le", "he", "se"]):
        if not pd.api.types.is_numeric_dtype(results[column]):
            raise InputError(f"results has text in {column}. Give numbers of years.")
    parts, lost = groups(results, "results", [*keys, "smoking"]), {}
    for key, rows in parts.items():
        if key[-1] in (against, "all"):
            continue
        base = parts.get((*key[:-1], against), rows.iloc[:0])
        base, own = base.align(rows, join="inner", axis=0)
        if own.empty:
            group = ", ".join(map(str, key))
            raise InputError(f"results has no rows of {against} at the ages of {group}. Add them.")
        table = pd.DataFrame({"le_lost": base["le"] - own["le"]})
        table["healthy_lost"] = base["he"] - own["he"]
        table["unhealthy_change"] = table["le_lost"] - table["healthy_lost"]
        table["se"] = np.hypot(base["se"], own["se"]) if "se" in own else np.nan
        for name in ("healthy_lost", "unhealthy_change"):
            table[f"{name}_low"] = table[name] - Z95 * table["se"]
            table[f"{name}_high"] = table[name] + Z95 * table["se"]
        lost[key] = table
    if not lost:
        raise InputError(f"results has no category to compare with {against}. Keep their rows.")
    return tidy(lost, [*keys, "smoking"])
