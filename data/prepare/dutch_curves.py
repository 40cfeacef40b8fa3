"""Fit a curve in age to each of RIVM's inputs, to stand in for its files.

The logarithm of a value is a cubic in age, fitted to the 14 age classes from 20 by Poisson
quasi-likelihood, which copes with zeros and keeps the sum over the classes. No result of the paper
enters. The script also records the results on the files themselves, so that the book can say how
far the curves move them. FOLDER holds RIVM's raw files, as `hale fetch rivm` leaves them.

    python data/prepare/dutch_curves.py FOLDER
"""

import argparse

import numpy as np
import pandas as pd
from poisson_curve import fit_curve

from hale.cohort.conventions import CONVENTIONS
from hale.cohort.epidemiology import Epidemiology
from hale.cohort.lives import live
from hale.cohort.study import AGES, COHORTS, at_ages
from hale.core.bands import Array
from hale.datasets.dutch.curves import BUNDLED, OPEN_AGE, RECORDED, SLOPES, curve_terms
from hale.datasets.dutch.folders import load
from hale.datasets.dutch.formats import FORMATS, Table

CLASSES = range(20, OPEN_AGE + 1, 5)
RIDGE = 1e-6  # keeps the slopes finite when nearly every class is 0


def fit(values: Array) -> list[float]:
    """The scale and the three slopes."""
    if np.isnan(values).all() or np.ptp(values) == 0:
        return [values[0], 0, 0, 0]
    beta = fit_curve(curve_terms(CLASSES, 5), values / values.mean(), np.ones(len(values)), RIDGE)
    return [values.mean() * np.exp(beta[0]), *beta[1:].round(6) + 0.0]


def curves(table: Table) -> pd.DataFrame:
    """Four parameters for each series and quantity of `table`."""
    classes = table.rows[table.rows["age"].isin(CLASSES)]
    rows = [
        [*key, quantity, *fit(series[quantity].to_numpy())]
        for key, series in classes.groupby(table.groups, sort=False)
        for quantity in FORMATS[table.name].numbers
    ]
    return pd.DataFrame(rows, columns=[*table.groups, "quantity", "scale", *SLOPES])


def results(population: Epidemiology) -> pd.DataFrame:
    """LE and HALE of the paper's cohorts, under every set of conventions."""
    tables = {
        name: at_ages(live(population, COHORTS, conventions), AGES)[["le", "hale"]]
        for name, conventions in CONVENTIONS.items()
    }
    return pd.concat(tables, names=["conventions"])


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the files in data/inputs/netherlands/.")
    parser.add_argument("folder", help="RIVM's raw files")
    inputs = load(parser.parse_args().folder)
    if not inputs.exact:
        parser.error("the folder must hold RIVM's raw files, unchanged")
    for name, table in inputs.tables.items():
        path = BUNDLED / f"{name}-curves.csv"
        curves(table).to_csv(path, index=False, float_format="%.6g", lineterminator="\n")
    exact = results(inputs.population)
    exact.round(4).to_csv(RECORDED, lineterminator="\n")


if __name__ == "__main__":
    main()
