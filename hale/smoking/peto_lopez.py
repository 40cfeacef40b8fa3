"""Deaths due to smoking, inferred from lung cancer (Peto et al. 1992).

The method is as Brønnum-Hansen and Juel (2001) describe it in their Appendix 1.
"""

from typing import TypeVar

import numpy as np
import pandas as pd

from hale.core.bands import by_age, regroup, require, spread, widths
from hale.errors import InputError

Share = TypeVar("Share", float, pd.Series)

LAST_OWN_AGE = 79  # lung cancer is under-recorded later, so older bands borrow from the one before
HIGHEST_PREVALENCE = 5  # a synthetic prevalence can pass 1, but this is a sign of the wrong unit
_TOTALS = ["person_years", "all_causes"]


def attributable_fraction(prevalence: Share, rr: Share, *, conservative: bool = False) -> Share:
    """The share of deaths due to an exposure with this `prevalence` and relative risk `rr`.

    The plain fraction is ``P(RR - 1) / (1 + P(RR - 1))``. The `conservative` one has 2 for the
    first 1 in the denominator, which is the same as halving the excess risk.

    Examples
    --------
    >>> hale.attributable_fraction(0.5, 5.0, conservative=True)
    0.5
    """
    if not np.all((prevalence >= 0) & (prevalence <= HIGHEST_PREVALENCE)):
        raise InputError("prevalence must be a share: 0.45 for 45%.")
    if not np.all((rr > 0) & (rr < np.inf)):
        raise InputError("rr must be a relative risk above 0, where 1 means no effect.")
    excess = prevalence * (rr - 1)
    return excess / ((2 if conservative else 1) + excess)


def synthetic_prevalence(deaths: pd.DataFrame, reference: pd.DataFrame) -> pd.DataFrame:
    """The share of reference smokers that would give a population its lung cancer rate.

    ``P = (L - A) / (C - A)``, and at least 0. It can exceed 1, where a population has smoked more
    than the reference smokers did. Bands from age 80 repeat the last band before them.

    Parameters
    ----------
    deaths : DataFrame
        One sex, by first age of band, with ``person_years`` and ``lung_cancer`` deaths. A band
        must start at every age at which one of `reference` does.
    reference : DataFrame
        By first age of band: the lung cancer death rates ``lung_never_per_100000`` (A) and
        ``lung_smoker_per_100000`` (C) of a study such as CPS-II. Where the study's people were
        older than their band suggests, an optional column ``compare_from`` gives the age from
        which L is taken in that band. `hale.datasets.cps2` has it.

    Returns
    -------
    DataFrame
        In the bands of `reference`: the rates ``observed``, ``never`` and ``smoker`` per 100,000
        person-years, and ``prevalence``.

    Examples
    --------
    >>> deaths = pd.DataFrame({"person_years": [100_000], "lung_cancer": [210]}, index=[60])
    >>> reference = pd.DataFrame(
    ...     {"lung_never_per_100000": [10], "lung_smoker_per_100000": [410]}, index=[60]
    ... )
    >>> hale.synthetic_prevalence(deaths, reference)["prevalence"].to_dict()
    {60: 0.5}
    """
    study = _numbers(reference, "reference", ["lung_never_per_100000", "lung_smoker_per_100000"])
    never, smoker = study["lung_never_per_100000"], study["lung_smoker_per_100000"]
    require(smoker, smoker > never, "lung_smoker_per_100000", "It must exceed never smokers'.")
    starts = study.index
    if "compare_from" in reference:
        given = by_age(reference["compare_from"], "compare_from")
        inside = (given % 1 == 0) & (given >= starts) & (given < starts + widths(starts))
        require(given, inside, "compare_from", "It must be a whole age within its band.")
        starts = pd.Index(given.astype(int))
    counts = _numbers(deaths, "deaths", ["person_years", "lung_cancer"])
    pooled = regroup(counts, study.index.union(starts)).loc[starts].set_axis(study.index)
    years = pooled["person_years"]
    require(years, years > 0, "person_years", "Merge the band with a neighbour.")
    observed = 100_000 * pooled["lung_cancer"] / years
    prevalence = ((observed - never) / (smoker - never)).clip(lower=0)
    table = pd.DataFrame(
        {"observed": observed, "never": never, "smoker": smoker, "prevalence": prevalence}
    )
    if table.index[0] > LAST_OWN_AGE:
        raise InputError(f"reference needs a band that starts by age {LAST_OWN_AGE}.")
    own = prevalence.loc[:LAST_OWN_AGE]
    fix = "Check that person_years is a count, and that the reference rates are per 100,000."
    require(own, own <= HIGHEST_PREVALENCE, "The synthetic prevalence", fix)
    return spread(table.loc[:LAST_OWN_AGE], table.index)


def smoking_fractions(
    deaths: pd.DataFrame, reference: pd.DataFrame, *, conservative: bool = True
) -> pd.DataFrame:
    """The share of deaths that is due to smoking, by age and cause.

    For lung cancer it is ``(L - A) / L``. For a cause with a relative risk it is
    `attributable_fraction` at the `synthetic_prevalence`. For all other deaths, and below the
    first age of `reference`, it is 0.

    Parameters
    ----------
    deaths : DataFrame
        As for `synthetic_prevalence`, with ``all_causes`` and a column for each cause.
    reference : DataFrame
        As for `synthetic_prevalence`, with a column ``rr_<cause>`` for each cause other than
        lung cancer that smoking affects.
    conservative : bool
        Halve the excess risks, as Peto et al. did to allow for confounding.

    Returns
    -------
    DataFrame
        In the bands of `deaths`: ``lung_cancer``, each cause with a risk, and ``all_causes``.

    Examples
    --------
    >>> deaths = pd.DataFrame(
    ...     {"person_years": 100_000, "all_causes": 1000, "lung_cancer": 210, "vascular": 300}, [60]
    ... )
    >>> reference = pd.DataFrame(
    ...     {"lung_never_per_100000": 10, "lung_smoker_per_100000": 410, "rr_vascular": 3}, [60]
    ... )
    >>> hale.smoking_fractions(deaths, reference).loc[60].round(2).to_dict()
    {'lung_cancer': 0.95, 'vascular': 0.33, 'all_causes': 0.3}
    """
    risks = _numbers(reference, "reference", [c for c in reference.columns if c.startswith("rr_")])
    causes = [column.removeprefix("rr_") for column in risks.columns]
    deaths = _numbers(deaths, "deaths", [*_TOTALS, "lung_cancer", *causes])
    by_cause, total = deaths.drop(columns=_TOTALS), deaths["all_causes"]
    enough = by_cause.sum(axis=1) <= total * (1 + 1e-9)
    require(total, enough, "all_causes", "Its causes add up to more than that.")

    lung = synthetic_prevalence(deaths, reference)
    fractions = pd.DataFrame({"lung_cancer": (1 - lung["never"] / lung["observed"]).clip(lower=0)})
    for cause in causes:
        fractions[cause] = attributable_fraction(
            lung["prevalence"], risks[f"rr_{cause}"], conservative=conservative
        )
    fractions = spread(fractions, deaths.index).fillna(0.0)
    fractions["all_causes"] = ((fractions * by_cause).sum(axis=1) / total).fillna(0.0)
    return fractions


def _numbers(frame: pd.DataFrame, name: str, columns: list[str]) -> pd.DataFrame:
    checked = {}
    for column in columns:
        if column not in frame:
            raise InputError(f"{name} needs a column {column}.")
        checked[column] = values = by_age(frame[column], column)
        require(values, values >= 0, column, "It cannot be negative.")
    return pd.DataFrame(checked)
