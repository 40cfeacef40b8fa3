"""Van Baal et al.'s printed tables, in the shape of the model's results."""

import pandas as pd

from hale.cohort.study import MEASURES
from hale.publishing.page.published_tables import published

TABLES_1_2, TABLE_3, TABLE_4, TABLE_A1 = (
    f"van-baal-2006-{name}" for name in ("tables-1-2", "table-3", "table-4", "table-a1")
)


def printed_measures(name: str, column: str = "value") -> pd.DataFrame:
    """The `column` of a printed table, with a column for each of its measures."""
    table = published(name)
    keys = list(table.loc[:, :"cohort"].columns)
    wide = table.pivot(index=keys, columns="measure", values=column)
    return wide.rename(columns={text: code for code, text in MEASURES.items()})
