"""Score a user's file of answers under a value set that may be one of the bundled ones."""

from pathlib import Path

import pandas as pd

from hale.datasets import eq5d_sets
from hale.inputs.eq5d.scores import score_file, with_numbers
from hale.inputs.files.sheets import Source
from hale.inputs.tables.codes import Columns


def read_eq5d(
    path: Source,
    value_set: str | Path | pd.Series,
    *,
    columns: Columns | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """A file's own columns and each row's EQ-5D-3L ``index``, as ``hale eq5d`` prints them.

    Parameters
    ----------
    path : str, Path or DataFrame
        CSV, TSV or .xlsx, with ``mo``, ``sc``, ``ua``, ``pd`` and ``ad``, or with ``state``.
    value_set : str, Path or Series
        Anything that `value_set` takes or gives, such as "GBR".
    columns : mapping, optional
        The file's heading for a dimension or the state, such as ``{"mo": "Q1"}``.
    sheet : str, optional
        The sheet to read, where several of a workbook hold answers.

    Returns
    -------
    DataFrame
        ``index`` is NaN where an answer is empty or has a missing-value code such as 9. The count
        of those rows is in ``attrs["notes"]``, and is logged to the logger ``hale``.

    Raises
    ------
    InputError
        If an answer is no level of the EQ-5D-3L; names the line.

    Examples
    --------
    >>> read_eq5d(pd.DataFrame({"state": [11111, 11121, 11911]}), "GBR")["index"].tolist()
    [1.0, 0.796, nan]
    """
    return with_numbers(scored_text(path, value_set, columns, sheet))


def scored_text(
    source: Source, value_set: str | Path | pd.Series, columns: Columns | None, sheet: str | None
) -> pd.DataFrame:
    """`read_eq5d` with the file's cells as they were typed, but for decimal commas."""
    if isinstance(value_set, pd.Series):
        return score_file(source, value_set, "your value set", columns, sheet)
    return score_file(source, eq5d_sets.value_set(value_set), Path(value_set).name, columns, sheet)
