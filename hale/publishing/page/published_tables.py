"""The papers' printed tables, for comparison only. No model reads them."""

from collections.abc import Sequence

import pandas as pd

from hale.datasets.locations import data_file


def published(name: str) -> pd.DataFrame:
    """The table ``data/published/<name>.csv``."""
    return pd.read_csv(data_file(f"published/{name}.csv"))


def printed_for(
    computed: pd.DataFrame, printed: pd.DataFrame, columns: Sequence[str]
) -> pd.DataFrame:
    """The `printed` `columns` for each row of `computed`, whose index levels name the rows."""
    keys = [str(key) for key in computed.index.names]
    rows = computed.index.to_frame(index=False).merge(
        printed[[*keys, *columns]].drop_duplicates(), on=keys, how="left", validate="one_to_one"
    )
    return rows[list(columns)].set_axis(computed.index)


def as_twin(computed: pd.DataFrame, name: str) -> pd.DataFrame:
    """`computed` with the rows and columns of its printed twin, in the same order."""
    printed = published(name)
    keys = [str(key) for key in computed.index.names]
    twin = printed[keys].merge(computed.reset_index(), on=keys, validate="one_to_one")
    if len(twin) != len(printed):
        raise ValueError(f"{name} has {len(printed)} rows in print, but {len(twin)} were computed")
    return twin[list(printed.columns)]
