"""The QALY shortfall of a patient group, from tidy life tables and norms."""

import math

import numpy as np
import pandas as pd

from hale.core.bands import widths
from hale.core.sullivan import sullivan
from hale.errors import InputError
from hale.quality import patients
from hale.quality.estimates import LIFE_TABLES
from hale.quality.frames import discount_rate, number, rows_of, whole_number, with_columns


def shortfall(
    life_tables: pd.DataFrame,
    norms: pd.DataFrame,
    *,
    age: int,
    women: float,
    discount: float,
    qalys: float | None = None,
    mortality_ratio: float | None = None,
    quality_ratio: float | None = None,
) -> pd.DataFrame:
    """The quality-adjusted years that patients lack, against other people of their age and sex.

    With ``Q`` for everyone's QALE and ``Q*`` for the patients' QALYs, the absolute shortfall is
    ``Q - Q*`` and the proportional one is ``(Q - Q*) / Q``. The sexes are mixed at `age`, and each
    then dies at its own rates. The first year is not discounted. There is no interval.

    Give the patients' `qalys`, or describe their illness by one or both of the two ratios.

    Parameters
    ----------
    life_tables : DataFrame
        One population's, from `hale.datasets.un_life_tables` or `hale.read_life_table`, or any
        frame with ``age``, ``lx`` and ``Lx``. Wider bands are split into single years. Without a
        column ``sex``, the table serves both.
    norms : DataFrame
        The mean ``utility`` by ``age``, and optionally by ``sex``, from `hale.datasets.eq5d_norms`
        or `hale.read_health`. An age is the first of a band, or a label such as ``65-74``.
    age : int
        The patients' age, in whole years.
    women : float
        The share of the patients who are women, from 0 to 1.
    discount : float
        Yearly rate. NICE's is 0.035.
    qalys : float, optional
        The patients' QALYs under current care, from your own model. They must have the same age
        and discount rate, and the value set of the norms.
    mortality_ratio, quality_ratio : float, optional
        For the rest of life, the patients have everyone's hazard of death times the first, and
        everyone's mean score times the second. The first is from 1 to 15, and the second from 0
        to 1. One that is left out is 1.

    Returns
    -------
    DataFrame
        One row: ``age``, everyone's ``qale``, the ``patients``' QALYs, the ``absolute`` shortfall
        in QALYs, and the ``proportional`` one as a share.

    Examples
    --------
    >>> tables, norms = hale.datasets.un_life_tables("GBR", 2020), hale.datasets.eq5d_norms("GBR")
    >>> hale.quality.shortfall(tables, norms, age=60, women=0.5, discount=0.035, qalys=3).round(2)
       age   qale  patients  absolute  proportional
    0   60  12.01       3.0      9.01          0.75
    """
    if (qalys is None) == (mortality_ratio is None and quality_ratio is None):
        raise InputError("Give either the patients' qalys, or a mortality_ratio or quality_ratio.")
    dying, feeling = (1 if ratio is None else ratio for ratio in (mortality_ratio, quality_ratio))
    group = patients.Patients(
        whole_number("age", age),
        number("women", women, 0, 1, "Give a share from 0 to 1: 0.5 for 50%."),
        number(
            "mortality_ratio", dying, 1, 15, "Give 1 to 15. For a deadlier illness, give qalys."
        ),
        number("quality_ratio", feeling, 0, 1, "Give a share from 0 to 1: 0.7 for 70%."),
        None if qalys is None else number("qalys", qalys, -100, 100, "Give one patient's QALYs."),
    )
    rate = discount_rate(discount)
    tables = with_columns("life_tables", life_tables, ["age", "lx", "Lx"], LIFE_TABLES)
    scores = with_columns("norms", norms, ["age", "utility"], "hale.datasets.eq5d_norms")
    sexes = {sex: _of_one_sex(tables, scores, sex, group.age) for sex in group.shares}
    result = patients.shortfall(
        {sex: table for sex, (table, _) in sexes.items()},
        {sex: utility for sex, (_, utility) in sexes.items()},
        group,
        rate,
    )
    return pd.DataFrame([{"age": group.age, **result}])


def severity_weight(absolute: float, proportional: float) -> float:
    """NICE's weight for a shortfall discounted at 3.5% (PMG36, table 6.1; second-hand).

    It is 1.2 from an `absolute` shortfall of 12 QALYs or a `proportional` one of 0.85, and 1.7
    from 18 or 0.95. The measure that gives the higher weight counts.

    Examples
    --------
    >>> [hale.quality.severity_weight(*pair) for pair in [(11.9, 0.84), (12, 0.5), (6, 0.95)]]
    [1.0, 1.2, 1.7]
    """
    number("absolute", absolute, -math.inf, math.inf, "Give one number of QALYs.")
    number("proportional", proportional, -math.inf, 2, "Give one share: 0.85 for 85%.")
    for weight, qalys, share in [(1.7, 18, 0.95), (1.2, 12, 0.85)]:
        if round(absolute, 9) >= qalys or round(proportional, 9) >= share:
            return weight
    return 1.0


def _of_one_sex(
    tables: pd.DataFrame, norms: pd.DataFrame, sex: str, age: int
) -> tuple[pd.DataFrame, pd.Series]:
    """The life table by single years and the mean scores, both of which cover `age`."""
    table = rows_of("life_tables", tables, {"sex": sex})
    utility = rows_of("norms", norms, {"sex": sex})["utility"]
    if not table.index[0] <= age <= table.index[-1]:
        raise InputError(
            f"age is {age}, but life_tables runs from {table.index[0]} to {table.index[-1]}+. "
            "Give a table that reaches the patients' age."
        )
    if age < utility.index[0]:
        raise InputError(
            f"age is {age}, but norms starts at {utility.index[0]}. Add the younger bands, or "
            "give hale.datasets.eq5d_norms from_birth=True."
        )
    sullivan(table, utility=utility.rename({utility.index[0]: 0}))  # refuses impossible values
    if utility.astype(float).min() <= 0:
        raise InputError("norms: a population's mean utility must be above 0 at every age.")
    table = _with_rates(table)
    is_abridged = (widths(table.index)[:-1] > 1).any()
    return patients.single_years(table) if is_abridged else table, utility


def _with_rates(table: pd.DataFrame) -> pd.DataFrame:
    """`table` with the ``mx`` and ``ax`` that its survivors and their years imply."""
    lx, years = table["lx"].astype(float), table["Lx"].astype(float)
    n, after = widths(table.index), lx.shift(-1, fill_value=0)
    closed, dying = np.append(n[:-1], 0), lx - after
    ax = ((years - closed * after) / dying).where(dying > 0, n / 2)
    return table.assign(mx=dying / years, ax=ax.clip(0, n))  # a rounded table can overshoot
