"""The bundled Dutch inputs: curves in age, fitted to RIVM's files.

``data/inputs/netherlands/README.md`` describes the fit.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.datasets.dutch.formats import FORMATS, Table
from hale.datasets.locations import INPUTS, data_file

BUNDLED = INPUTS / "netherlands"
RECORDED = BUNDLED / "results-on-rivm-files.csv"
SLOPES = ["b1", "b2", "b3"]
OPEN_AGE, OPEN_MIDDLE = 85, 90  # the last band, and about the mean age of the people in it
FIRST_MIDDLE = 22.5
AGES = np.arange(20, OPEN_AGE + 1)


def curve_terms(ages: Iterable[int], width: int) -> Array:
    """The powers 0 to 3 of (middle of the band - 55)/10, for bands that start at `ages`.

    No curve is followed below the middle of the first class that it was fitted to.
    """
    starts = np.array(list(ages))
    middles = np.where(starts < OPEN_AGE, np.maximum(starts + width / 2, FIRST_MIDDLE), OPEN_MIDDLE)
    return np.asarray(np.vander((middles - 55) / 10, len(SLOPES) + 1, increasing=True))


def from_curves(name: str) -> Table:
    """The table `name` by year of age. A curve is ``scale * exp(b1 t + b2 t² + b3 t³)``."""
    keys = [*FORMATS[name].keys, "sex"]
    curves = pd.read_csv(
        data_file(f"inputs/netherlands/{name}-curves.csv"), index_col=[*keys, "quantity"]
    )
    shapes = np.exp(curves[SLOPES].to_numpy() @ curve_terms(AGES, 1)[:, 1:].T)
    values = pd.DataFrame(curves[["scale"]].to_numpy() * shapes, curves.index, AGES)
    values = values.rename_axis(columns="age")
    by_quantity = {
        column: values.xs(column, level="quantity").stack() for column in FORMATS[name].numbers
    }
    rows = pd.concat(by_quantity, axis=1).reset_index()
    if "share" in rows:
        rows["share"] /= rows.groupby(["risk_factor", "sex", "age"])["share"].transform("sum")
    return Table(name, f"the bundled {name}", rows)


def results_on_rivm_files() -> pd.DataFrame:
    """``le`` and ``hale`` on the files themselves, recorded when the curves were fitted."""
    return pd.read_csv(
        data_file(f"inputs/netherlands/{RECORDED.name}"),
        index_col=["conventions", "sex", "age", "cohort"],
    )
