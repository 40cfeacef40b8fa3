"""The Peto-Lopez method on a tidy frame of deaths by cause, in the user's own age bands."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from hale.core.bands import by_age, require, widths
from hale.errors import InputError, one_of
from hale.smoking.finer_bands import split, split_open_band
from hale.smoking.frames import Key, about, keys_of, partner, sexes_of, tidy
from hale.smoking.peto_lopez import LAST_OWN_AGE, smoking_fractions

WIDEST_BAND = 10
_COUNTS = ["person_years", "all_causes"]


def attributable_deaths(
    deaths: pd.DataFrame, reference: pd.DataFrame, *, conservative: bool = True
) -> pd.DataFrame:
    """The deaths that are due to smoking, by sex, age and cause (Peto et al. 1992).

    The fractions are those of `smoking_fractions`. They have no intervals.

    Parameters
    ----------
    deaths : DataFrame
        A row for each ``sex``, which is ``male`` or ``female``, and ``age``: the first age of a
        band, or a label such as ``45-49`` or ``85+``. Its columns are counts over one period:
        ``person_years``, and deaths from ``all_causes``, from ``lung_cancer``, and from each cause
        that `reference` has a risk for. Other columns are ignored, and causes may be blank below
        the reference's first age. From that age no band may be wider than ten years, and the open
        band must start at 80 or later. Wide bands, and an open one before 95, are split into
        five-year bands that keep their totals.
    reference : DataFrame
        `hale.datasets.cps2()`, or another study in its layout. To do without a cause, drop its
        column ``rr_<cause>``: none of those deaths is then blamed on smoking.
    conservative : bool
        Halve the excess risk of every cause but lung cancer, to allow for confounding.

    Returns
    -------
    DataFrame
        ``sex``, ``age``, ``cause``, ``deaths``, the ``fraction`` due to smoking, and the number
        ``attributable``. The cause ``all_causes`` is the total.

    Examples
    --------
    >>> due = hale.smoking.attributable_deaths(hale.datasets.danish_deaths(), hale.datasets.cps2())
    >>> lung = due.query("sex == 'male' and cause == 'lung_cancer'")
    >>> print(round(lung["attributable"].sum() / lung["deaths"].sum(), 2))
    0.93
    """
    parts = {}
    for sex, counts, fractions in counts_and_fractions(deaths, reference, conservative):
        columns = {"deaths": counts[fractions.columns], "fraction": fractions}
        columns["attributable"] = columns["deaths"].fillna(0.0) * fractions
        rows = pd.MultiIndex.from_product([counts.index, fractions.columns], names=["age", "cause"])
        parts[sex] = pd.DataFrame({c: f.to_numpy().ravel() for c, f in columns.items()}, rows)
    return tidy(parts, ["sex"] if "sex" in deaths else [])


def counts_and_fractions(
    deaths: pd.DataFrame, reference: pd.DataFrame, conservative: bool
) -> Iterator[tuple[Key, pd.DataFrame, pd.DataFrame]]:
    """For each sex, its checked counts and their `smoking_fractions`, in the same bands."""
    one_of("conservative", conservative, [True, False])
    keys_of(reference, "reference", ["age", "lung_never_per_100000", "lung_smoker_per_100000"])
    causes = ["lung_cancer", *(c[3:] for c in map(str, reference) if c.startswith("rr_"))]
    if isinstance(deaths, pd.DataFrame) and "cause" in deaths and "lung_cancer" not in deaths:
        raise InputError(
            "deaths needs a column for each cause. Use deaths.pivot(index=['sex', 'age', "
            "'person_years'], columns='cause', values='deaths').reset_index()."
        )
    keys = keys_of(deaths, "deaths", ["age", *_COUNTS, "lung_cancer"], "sex")
    for cause in [cause for cause in causes if cause not in deaths]:
        raise InputError(
            f"deaths needs a column {cause}. It has: {', '.join(map(str, deaths))}. To blame none "
            f"of those deaths on smoking, drop the column rr_{cause} of reference."
        )
    for sex, rows in sexes_of(deaths, "deaths", keys).items():
        study = partner(reference, "reference", sex)
        with about(sex):
            counts = _in_fine_bands(_checked(rows, causes, study.index[0]), study.index)
            fractions = smoking_fractions(counts.fillna(0.0), study, conservative=conservative)
        if not fractions["all_causes"].any():
            warnings.warn(
                f"{', '.join(map(str, ['deaths', *sex]))}: lung cancer is no commoner than among "
                "the reference's never smokers, so no death is blamed on smoking. Check that "
                "lung_cancer holds counts, not rates or shares.",
                stacklevel=3,
            )
        yield sex, counts, fractions


def _checked(rows: pd.DataFrame, causes: list[str], first: int) -> pd.DataFrame:
    """The counts of one sex as numbers, if their bands can carry the method from age `first`."""
    ages, n = rows.index, widths(rows.index)
    adult = ages + n > first
    counts = pd.DataFrame({column: by_age(rows[column], column) for column in _COUNTS})
    for cause in causes:
        counts[cause] = by_age(rows[cause][adult | rows[cause].notna()], cause)
    for column, values in counts.items():
        require(values, ~(values < 0), str(column), "It cannot be negative.")
    years, total = counts["person_years"], counts["all_causes"]
    require(years, years > 0, "person_years", "Merge the band with a neighbour.")
    fix = "That is more than person_years. Give both as counts, over the same period."
    require(total, (total <= years) | (ages >= 95), "all_causes", fix)
    enough = counts[causes].sum(axis=1) <= total * (1 + 1e-9)
    require(total, enough, "all_causes", "Its causes add up to more. Count each death once.")

    if ages[0] > first:
        raise InputError(f"deaths starts at age {ages[0]}. Start it by age {first}.")
    if ages[-1] <= LAST_OWN_AGE:
        raise InputError(
            f"The open band of deaths is {ages[-1]}+, and the method needs lung cancer up to age "
            f"{LAST_OWN_AGE}. Give bands up to {LAST_OWN_AGE + 1}+ at least."
        )
    for i in np.flatnonzero(adult[:-1]).tolist():
        if n[i] > WIDEST_BAND or (i and n[i - 1] == n[i + 1] < n[i]):
            raise InputError(
                f"deaths has no row between ages {ages[i]} and {ages[i + 1]}. Add the missing row, "
                f"or give even bands of at most {WIDEST_BAND} years."
            )
    if n[-2] == 1 and ages[-1] <= 90 and years.iloc[-1] < years.iloc[-2]:
        raise InputError(
            f"The last row of deaths has too few person_years to hold everyone aged {ages[-1]} or "
            "more. Add the older ages."
        )
    return counts


def _in_fine_bands(counts: pd.DataFrame, study: pd.Index) -> pd.DataFrame:
    """`counts` with a band wherever the `study` has one, and at every fifth year from its first."""
    young = counts.index + widths(counts.index) <= study[0]
    adults, last = counts[~young], counts.index[-1]
    causes = adults.columns.drop(_COUNTS)
    # The rest is divided like a cause, so that the causes never exceed the total.
    rest = (adults["all_causes"] - adults[causes].sum(axis=1)).clip(lower=0)
    starts = study[study < last].union(pd.RangeIndex(study[0], last, 5))
    adults = split(adults.assign(all_causes=rest), starts)
    adults["all_causes"] += adults[causes].sum(axis=1)
    return split_open_band(pd.concat([counts[young], adults]), "all_causes")
