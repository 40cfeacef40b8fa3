"""From a data frame to the rows and cells of a table on a page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from hale.publishing.page.markup import Cell, Row
from hale.publishing.page.words import LABEL_ORDER, label, number


@dataclass(frozen=True)
class Column:
    """How a column is shown. A heading such as "Men: Years" shares "Men" with its neighbours."""

    heading: str
    decimals: int = 1
    signed: bool = False
    interval: bool = False  # show the columns <name>_low and <name>_high below the value


Columns = Mapping[str, Column | str]


def as_columns(columns: Columns) -> dict[str, Column]:
    return {name: Column(c) if isinstance(c, str) else c for name, c in columns.items()}


def headings(columns: Mapping[str, Column]) -> list[tuple[str, str]]:
    """Each column's shared heading, which may be empty, and its own."""
    return [column.heading.rpartition(": ")[::2] for column in columns.values()]


def rows(
    frame: pd.DataFrame, columns: Mapping[str, Column], label: Callable[[object], str] = label
) -> list[Row]:
    """The last level of the index labels a row, and the levels before it head its group."""
    names = frame.index.names
    result = []
    for key, values in zip(frame.index, frame.to_dict("records"), strict=True):
        *outer, inner = key if isinstance(key, tuple) else (key,)
        group = ", ".join(
            f"{'at' if position else 'At'} age {part}" if name == "age" else label(part)
            for position, (name, part) in enumerate(zip(names, outer, strict=False))
        )
        cells = []
        for name, column in columns.items():
            limits = [values[f"{name}_{end}"] for end in ("low", "high") if column.interval]
            below = " to ".join(number(limit, column.decimals) for limit in limits)
            cells.append(Cell(number(values[name], column.decimals, signed=column.signed), below))
        result.append(Row(group, label(inner), cells))
    return result


def in_reading_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Sort known codes as the book lists them, and leave other labels in the order they came."""

    def position(level: pd.Index) -> pd.Index:
        order = LABEL_ORDER if level.isin(LABEL_ORDER).all() else list(level.unique())
        return pd.Index([order.index(value) for value in level])

    keys = [position(frame.index.get_level_values(i)) for i in range(frame.index.nlevels)]
    return frame.iloc[pd.MultiIndex.from_arrays(keys).argsort()]
