"""The columns of a DataFrame that a user hands to a public function."""

import pandas as pd

from hale.errors import InputError


def flat(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """`frame` with its named index as columns. No column may stand twice."""
    if named := [level for level in frame.index.names if level and level not in frame]:
        frame = frame.reset_index(named)
    for column in frame.columns[frame.columns.duplicated()]:
        raise InputError(f"{name} has the column {column} twice. Keep one.")
    return frame
