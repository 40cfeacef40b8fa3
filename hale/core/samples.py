"""Sullivan's method for a sample of respondents, and the errors that go beyond its own ``se``.

A sample is a frame by age band with ``mean``, ``sd`` and ``respondents``, NaN where not known. Its
`measure` says what the mean is: ``healthy`` or ``utility``.
"""

from typing import Any

import numpy as np
import pandas as pd

from hale.core.sullivan import sullivan


def on_table(table: pd.DataFrame, sample: pd.DataFrame, measure: str, rate: float) -> pd.DataFrame:
    """`sullivan` at the discount `rate`, with the survey's error where the sample allows one."""
    given: dict[str, Any] = {measure: sample["mean"]}
    needed = ["respondents", "sd"] if measure == "utility" else ["respondents"]
    if not any(sample[column].isna().any() for column in needed):
        given |= {column: sample[column] for column in needed}
    return sullivan(table, **given, discount=rate)


def error_with_deaths(
    se: pd.Series, table: pd.DataFrame, sample: pd.DataFrame, rate: float
) -> pd.Series:
    """The survey's error `se` with the chance in the deaths added; NaN if they were not counted."""
    if "deaths" not in table or table["deaths"].isna().any():
        return se * np.nan
    alone = sullivan(table, utility=sample["mean"], discount=rate, mortality_variance=True)
    return (se**2 + alone["se"] ** 2) ** 0.5


def health_part_error(
    tables: list[pd.DataFrame], samples: list[pd.DataFrame], measure: str, rate: float, age: int
) -> float:
    """The standard error of the part from health in the gap between two independent samples.

    Each sample enters that part through the mean of its expectancies on the two life tables. The
    mean of their errors bounds the error of that mean, and closely, as they move almost as one.
    """
    first, second = (
        sum(on_table(table, sample, measure, rate)["se"][age] for table in tables) / 2
        for sample in samples
    )
    return float(np.hypot(first, second))
