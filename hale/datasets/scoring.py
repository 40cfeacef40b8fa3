"""Score a user's file of answers under a value set that may be one of the bundled ones."""

from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from hale.datasets import eq5d_sets
from hale.errors import InputError
from hale.inputs.eq5d.mapping import is_mapping, read_mapping
from hale.inputs.eq5d.scores import Scale, score_file, with_numbers
from hale.inputs.files.sheets import Source
from hale.inputs.tables.choices import choice
from hale.inputs.tables.codes import Codes, Columns
from hale.quality.eq5d import OWN, TITLES, instrument_named, scoring_of


def read_eq5d(
    path: Source,
    value_set: str | Path | pd.Series,
    *,
    instrument: str | None = None,
    crosswalk: bool = False,
    columns: Columns | None = None,
    codes: Codes | None = None,
    sheet: str | None = None,
    where: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """A file's own columns and each row's EQ-5D ``index``, as ``hale eq5d`` prints them.

    Parameters
    ----------
    path : str, Path or DataFrame
        A table with ``mo``, ``sc``, ``ua``, ``pd`` and ``ad``, or with ``state``.
    value_set : str, Path or Series
        Anything that `value_set` takes or gives, such as "GBR". Or the file of a mapping from five
        levels by sex and age, for which `path` needs ``sex`` and ``age``.
    instrument : "3L", "5L" or "Y3L", optional
        The questionnaire. Without it the answers are taken as three-level, and a 4 or 5 is
        refused. A Series from `value_set` brings its own.
    crosswalk : bool
        Score five-level answers under the three-level `value_set`.
    columns : mapping, optional
        The file's heading for a dimension or the state, such as ``{"mo": "Q1"}``.
    codes : mapping, optional
        What a column's codes mean, such as ``{"mo": {"none": 1, 8: None}}``.
    sheet : str, optional
        The sheet to read, where several of a workbook hold answers.
    where : mapping, optional
        The rows to score, such as ``{"visit": "baseline"}``.

    Returns
    -------
    DataFrame
        ``index`` is NaN where an answer is empty or has a missing-value code such as 9. The count
        of those rows is in ``attrs["notes"]``, and is logged to the logger ``hale``. ``attrs`` also
        has the ``instrument``, the ``value_set`` and the ``method``. Unless the instrument is 3L by
        default, these are the last three columns too.

    Raises
    ------
    InputError
        If an answer is no level of the instrument; names the line.

    Examples
    --------
    >>> read_eq5d(pd.DataFrame({"state": [11111, 11121, 11911]}), "GBR")["index"].tolist()
    [1.0, 0.796, nan]
    >>> read_eq5d(pd.DataFrame({"state": [55555]}), "GBR", instrument="5L")
       state  index instrument value_set  method
    0  55555 -0.567         5L       GBR  direct
    """
    scale = scale_of(value_set, instrument, crosswalk)
    return with_numbers(score_file(path, scale, columns, codes, sheet, choice(where)))


def scale_of(source: str | Path | pd.Series, instrument: str | None, crosswalk: bool) -> Scale:
    """The value set, crosswalk or mapping that a user asks for."""
    asked = instrument_named(instrument) if instrument is not None else "5L" if crosswalk else None
    if isinstance(source, pd.Series):
        values, labels = source, scoring_of(source)
        if asked == "Y3L" and labels["instrument"] == "3L" and not source.attrs:
            labels["instrument"] = asked  # the terms alone cannot tell the two apart
        if asked not in (None, labels["instrument"]) or (
            crosswalk and labels["method"] == "direct"
        ):
            raise InputError(
                f"value_set is for the {TITLES[labels['instrument']]}, scored by the method "
                f"{labels['method']}. Give instrument and crosswalk to hale.value_set instead."
            )
    elif _is_file(source, "3L" if crosswalk else asked or "3L") and is_mapping(Path(source)):
        return _mapping(Path(source), asked, crosswalk)
    else:
        values = eq5d_sets.value_set(source, asked or "3L", crosswalk=crosswalk)
        labels = scoring_of(values)
        if labels["value_set"] == OWN:
            labels["value_set"] = Path(source).name
    words, notes = eq5d_sets.described(values, source)
    return Scale(values, labels, words, notes, bool(asked) or labels["instrument"] != "3L")


def _is_file(source: object, instrument: str) -> bool:
    is_file = isinstance(source, str | Path) and Path(source).is_file()
    return is_file and not eq5d_sets.bundled_code(source, instrument)


def _mapping(path: Path, instrument: str | None, crosswalk: bool) -> Scale:
    if instrument != "5L" or crosswalk:
        raise InputError(
            f"{path} is a mapping from five levels. Give --instrument 5L, and no --crosswalk."
        )
    labels: dict[Hashable, str] = {"instrument": "5L", "value_set": path.name, "method": "mapping"}
    return Scale(read_mapping(path), labels, f"the mapping by sex and age in {path.name}", [], True)
