"""What must hold within and between the cohort model's tables, wherever they came from."""

from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np
import pandas as pd

from hale.cohort.study import COHORTS, LIFETIME
from hale.core.life_table import SEXES
from hale.datasets.dutch.formats import ALL_CAUSES, FORMATS, Table
from hale.errors import InputError, suggest

YOUNGEST_OPEN_AGE = 80  # of any table that varies with age


def check_ages(table: Table) -> None:
    """Every series is there for both sexes, with no age missing."""
    keys = FORMATS[table.name].keys
    ages = {key: rows.to_numpy() for key, rows in table.rows.groupby(table.groups)["age"]}
    oldest = table.rows["age"].max()
    varies = table.name == "population" or oldest > LIFETIME[0]
    if varies and oldest < YOUNGEST_OPEN_AGE:
        raise InputError(
            f"{table.source}: the rows end at age {oldest}, and their values would hold until "
            f"{LIFETIME.stop}. Add rows up to {YOUNGEST_OPEN_AGE} at least."
        )
    for names, sex in product(dict.fromkeys(key[: len(keys)] for key in ages), SEXES):
        group = ", ".join(map(str, [*names, sex]))
        if (*names, sex) not in ages:
            raise InputError(
                f"{table.source} has no rows for {group}. Add them. For a disease of one sex, "
                "give the other rates of 0 and relative risks of 1."
            )
        starts = np.sort(ages[*names, sex])
        if starts[0] > LIFETIME[0]:
            raise InputError(f"{table.source} has no row for {group}, age {LIFETIME[0]}. Add it.")
        starts = starts[starts >= starts[starts <= LIFETIME[0]].max()]
        width = np.gcd.reduce(np.diff(starts))
        if width and len(missing := np.setdiff1d(range(starts[0], oldest + 1, width), starts)):
            raise InputError(
                f"{table.source} has no row for {group}, age {missing[0]}. Add it: the bands must "
                f"be equally wide from age {LIFETIME[0]}, and go as far as the file's others."
            )


def check_values(table: Table) -> None:
    """Every number is one that its column may hold."""
    rows = table.rows
    for column, allowed in FORMATS[table.name].numbers.items():
        for value in rows[column].agg(["min", "max"]).dropna():
            if problem := allowed.problem(value):
                _refuse(table, rows[column] == value, f"{column} is {value:g}. {problem}")
    if table.name == "population":
        _refuse(table, rows["mortality"] >= 1, "mortality is 1 or more. Give it per person-year.")
    if table.name == "disease_rates":
        _refuse(table, rows["prevalence"] == 1, "prevalence is 1. It must be below 1.")
        fix = "incidence is 1 or more. Give it per person-year, not per 100 or 1,000."
        _refuse(table, rows["incidence"] >= 1, fix)
    if table.name == "disability_weights":
        empty = rows[list(FORMATS[table.name].numbers)].isna().all(axis=1)
        _refuse(table, empty, "both weights are empty. Give one or both.")
    if table.name == "non_modelled_diseases":
        flag = "repeats_another_row"
        _refuse(table, ~rows[flag].isin([0, 1]), f"{flag} must be 0 or 1.")


def check_names(tables: Mapping[str, Table]) -> None:
    """The tables speak of the same diseases, risk factors and classes."""
    rates, weights = tables["disease_rates"], tables["disability_weights"]
    shares, risks = tables["risk_factor_shares"], tables["relative_risks"]
    diseases = list(rates.rows["disease"].unique())
    _need(rates, set(risks.rows["outcome"]) - {ALL_CAUSES}, diseases, risks.source)
    _need(weights, diseases, weights.rows["disease"], rates.source)
    unrelated = tables["non_modelled_diseases"]
    twice = unrelated.rows["disease"].isin(diseases)
    _refuse(unrelated, twice, f"the disease is in {rates.source} too. Keep it in one file.")
    if set(risks.rows["outcome"]) == {ALL_CAUSES}:
        raise InputError(f"{risks.source} names no disease. Add the relative risks for one.")

    classes = _joined(shares, "risk_factor", "risk_class")
    _need(shares, _joined(risks, "risk_factor", "risk_class"), classes, risks.source)
    studied = [f"{name}, {c}" for cohort in COHORTS.values() for name, c in cohort.items()]
    _need(shares, studied, classes, "the study")
    deaths = [f"{factor}, {ALL_CAUSES}" for factor in shares.rows["risk_factor"].unique()]
    _need(risks, deaths, _joined(risks, "risk_factor", "outcome"), shares.source)


def _joined(table: Table, first: str, second: str) -> list[str]:
    return list((table.rows[first] + ", " + table.rows[second]).unique())


def _need(table: Table, wanted: Iterable[str], present: Iterable[str], by: str) -> None:
    known = list(dict.fromkeys(present))
    for name in sorted(set(wanted) - set(known)):
        hint = suggest(name, known)
        raise InputError(
            f"{table.source} has no rows for {name}, which {by} needs. Add them, or correct the "
            f"name.{f' {hint}' if hint.endswith('?') else ''}"
        )


def _refuse(table: Table, bad: pd.Series, problem: str) -> None:
    if bad.any():
        row = table.rows[bad].iloc[0]
        raise InputError(
            f"{table.source}, {', '.join(row[table.groups])}, age {row['age']}: {problem}"
        )
