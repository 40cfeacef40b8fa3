"""Health expectancy from a mortality file and a health file, as one table."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import pandas as pd

from hale.core.sullivan import DESIGN_BASED
from hale.core.unsurveyed import Rule
from hale.inputs.analysis import analyse
from hale.inputs.comparisons import differences
from hale.inputs.files.sheets import Source
from hale.inputs.tables.codes import Codes, Columns
from hale.inputs.tables.outcomes import with_notes


def health_expectancy(
    mortality: Source,
    health: Source,
    *,
    discount: float = 0.0,
    sex: str | None = None,
    year: str | int | None = None,
    per: float | None = None,
    open_mx: float | None = None,
    by: Sequence[str] | None = None,
    bands: Sequence[int] | None = None,
    rows: Literal["bands", "respondents"] | None = None,
    columns: Columns | None = None,
    codes: Codes | None = None,
    sheets: Sequence[str] | None = None,
    skip_bad_groups: bool = False,
    replicates: str | None = None,
    replicate_method: str | None = None,
    mortality_variance: bool = False,
    extend: Rule | None = None,
    compare: Mapping[str, str | int] | None = None,
    where: Mapping[str, Any] | None = None,
    population: Source | None = None,
) -> pd.DataFrame:
    """Healthy or quality-adjusted years for each group in two files, as ``hale sullivan`` prints.

    Groups are paired by the grouping columns that both files have. Where only one file has a
    column, its groups share the other file's figures, and a note says so.

    Parameters
    ----------
    mortality : str, Path or DataFrame
        Anything that `read_life_table` takes.
    health : str, Path or DataFrame
        Anything that `read_health` takes. Its bands need not be the life table's. Respondents
        with a ``stratum`` and a ``psu`` get design-based intervals, by Taylor linearisation.
    discount : float
        Yearly rate, such as 0.035.
    sex, year, per, open_mx, skip_bad_groups, population
        As for `read_life_table`. `year` chooses the life table.
    by, bands, rows
        As for `read_health`.
    columns, codes, sheets
        As for `read_health`. To apply one to `mortality`, start its name with ``mortality.``, as
        in ``codes={"mortality.sex": {1: "male", 2: "female"}}``.
    replicates : str, optional
        The headings of replicate weights, such as ``"repwt*"``, to use in place of strata and PSUs.
    replicate_method : str, optional
        ``"jk1"``, ``"jk2"``, ``"jkn"``, ``"brr"``, ``"bootstrap"``, or Fay's with its rho, as in
        ``"fay=0.3"``. It is needed unless the weights themselves show it.
    mortality_variance : bool
        Add chance in the deaths to the intervals. `mortality` must count them.
    extend : "half", "youngest" or mapping, optional
        Health at ages that the survey leaves out. Children get half the ill health of the youngest
        band, or all of it. Or give first ages, and ratios to the health of the nearest band, as in
        ``{0: 1.01, 85: 0.82}``.
    compare : mapping, optional
        A grouping column and its reference value, such as ``{"sex": "male"}``.
    where : mapping, optional
        The rows to read, in whichever file has the column. To confine it to one, start its name
        with ``mortality.`` or ``health.``. The respondents left out stay in the survey's design.

    Returns
    -------
    DataFrame
        The grouping columns, ``age``, and the columns of `sullivan`: ``le``, ``he``, ``se``,
        ``he_low`` and ``he_high``. With `compare`, it is each other group less its reference, in
        the columns of `health_difference`, allowing for the PSUs that they share. What was read
        and assumed is in ``attrs["notes"]``, and is logged to the logger ``hale``.

    Raises
    ------
    InputError
        If a file cannot be read without guessing, or a group cannot be computed; names each.

    Examples
    --------
    >>> rates = pd.DataFrame({"age": ["65+"], "mx": [0.05]})
    >>> survey = pd.DataFrame({"sex": ["M", "F"], "age": "65+", "healthy": [0.5, 0.6], "n": 100})
    >>> health_expectancy(rates, survey).round(1)
          sex  age    le    he   se  he_low  he_high
    0    male   65  20.0  10.0  1.0     8.0     12.0
    1  female   65  20.0  12.0  1.0    10.1     13.9
    """
    analysis = analyse(**{name: value for name, value in locals().items() if name != "compare"})
    frame, notes = (analysis.frame(), []) if compare is None else differences(analysis, compare)
    if discount:
        notes.append(f"he is discounted at {100 * discount:g}% a year, and le is not.")
    if analysis.is_design_based:
        frame.attrs[DESIGN_BASED] = True
    return with_notes(frame, analysis.notes + notes)
