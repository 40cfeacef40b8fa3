"""Tables in which each row names its quantity, as WHO's and Statistics Denmark's do."""

from dataclasses import replace

import pandas as pd

from hale.errors import InputError
from hale.inputs.tables.layouts import Wanted
from hale.inputs.tables.table import Table, joined_text


def by_indicator(table: Table, wanted: Wanted) -> Table:
    """Turn rows that each name their quantity into a column for each quantity."""
    meanings = {cell: wanted.meaning(cell) for cell in table.text["indicator"].unique()}
    used = {cell: h.name for cell, h in meanings.items() if h.name in wanted.quantities}
    if not set(used.values()) & set(wanted.primary):
        raise InputError(f"{table.path} has only: {', '.join(list(meanings)[:10])}. {wanted.needs}")
    rows = table.text[table.text["indicator"].isin(list(used))]
    keys = [column for column in rows if column not in ("indicator", "value")]
    rows = rows.assign(indicator=rows["indicator"].map(used))
    for line in rows.index[rows.duplicated([*keys, "indicator"])][:1]:
        name = rows["indicator"][line]
        raise InputError(f"{table.place(line)}: this {name} is there already. Keep one row.")
    observation = rows.groupby(keys, sort=False).ngroup().to_numpy()
    first = ~pd.Series(observation).duplicated().to_numpy()
    text = rows.loc[first, keys]
    for name in dict.fromkeys(used.values()):
        has = (rows["indicator"] == name).to_numpy()
        values = pd.Series(rows["value"].to_numpy()[has], observation[has])
        text[name] = values.reindex(observation[first], fill_value="").to_numpy()
    printed = [cell for cell, h in meanings.items() if h.name == "ex" and wanted.printed]
    if printed:
        own = table.text[table.text["indicator"] == printed[0]].drop_duplicates(keys, keep=False)
        text["ex"] = text[keys].merge(own, how="left", on=keys)["value"].fillna("").to_numpy()
    units = {str(name): meanings[cell].unit for cell, name in used.items()}
    return replace(table, text=joined_text([text]), units=units)
