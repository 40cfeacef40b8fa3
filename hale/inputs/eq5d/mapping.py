"""A table that gives each state a value by sex and age, as NICE's mapping from five levels does."""

import math
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from hale.core.life_table import SEXES
from hale.core.sullivan import LOWEST_VALUE
from hale.errors import InputError
from hale.inputs.eq5d.answers import answers
from hale.inputs.files import cells
from hale.inputs.files.opening import open_document
from hale.inputs.health.answers import is_refusal
from hale.inputs.tables import group_columns
from hale.inputs.tables.ages import respondent_age
from hale.inputs.tables.formats import read_table
from hale.inputs.tables.table import Number, Table
from hale.quality.terms import all_states, state_positions

_VALUE = Number(low=LOWEST_VALUE, high=1, above_low=True)


@dataclass(frozen=True)
class Mapping:
    """The value of every five-level state (rows), by sex and first age of band (columns)."""

    values: pd.DataFrame

    def index(self, table: Table, levels: pd.DataFrame) -> tuple[pd.Series, list[str]]:
        """The score of each row of `table`, whose answers are `levels`; and who has none."""
        for name in ("age", "sex"):
            if name not in table.text:
                raise InputError(
                    f"{table.path} has no column {name}, which the mapping needs. If yours has "
                    f"another heading, give --column {name}=HEADING"
                )
        starts = self.values.columns.unique("age").to_numpy()
        band = table.convert("age", partial(_band, starts)).to_numpy(float)
        sex = pd.Index(SEXES).get_indexer(pd.Index(group_columns.keys_of(table, ["sex"])["sex"]))
        faults = {
            "with no age": np.isnan(band),
            f"under {starts[0]}": band < 0,
            "not given as male or female": sex < 0,
        }
        kept, counts = np.asarray(levels.notna().to_numpy().all(axis=1)), []
        for fault, has_it in faults.items():
            counts += [f"{(kept & has_it).sum():,} {fault}"] * bool((kept & has_it).any())
            kept &= ~has_it
        index = np.full(len(levels), np.nan)
        column = sex[kept] * len(starts) + band[kept].astype(int)
        index[kept] = self.values.to_numpy()[state_positions(levels[kept], 5), column]
        note = f"The mapping gives no index to: {'; '.join(counts)}."
        return pd.Series(index, levels.index), [note] * bool(counts)


def is_mapping(path: Path) -> bool:
    """Whether a file is headed as a mapping is, and not as a value set."""
    rows = [row for sheet in open_document(path).sheets for _, row in sheet.top]
    return any("state" in map(cells.name, row) and any(map(_group, row)) for row in rows)


def read_mapping(path: Path) -> Mapping:
    """A file with a column ``state``, and one such as ``female_18-34`` for each sex and band."""
    table = read_table(path, ["state"], keep_others=True)
    groups = {at: group for at, typed in enumerate(table.others) if (group := _group(typed))}
    columns = pd.MultiIndex.from_tuples([g[:2] for g in groups.values()], names=["sex", "age"])
    starts = sorted(columns.unique("age"))
    wanted = pd.MultiIndex.from_product([SEXES, starts], names=columns.names)
    ends = dict(zip(starts, [*starts[1:], math.inf], strict=True))
    is_joined = all(end in (None, ends[first]) for _, first, end in groups.values())
    if sorted(columns) != sorted(wanted) or not is_joined:
        raise InputError(
            f"{table.path} needs one column for each sex and age band, with no gap between the "
            "bands and an open last one, as in female_18-64, female_65+, male_18-64, male_65+."
        )
    levels = answers(table, "5L")
    for line in levels.index[levels.isna().any(axis=1) | levels.duplicated()][:1]:
        raise InputError(
            f"{table.place(line)}: state is {table.text['state'][line]!r}. Give each state once."
        )
    states = all_states(5).index
    found = states[state_positions(levels, 5)]
    for state in states.difference(found)[:1]:
        raise InputError(f"{table.path} has no row for state {state}. It needs all 3,125.")
    headed = table.text[list(groups)].set_axis([table.others[at] for at in groups], axis=1)
    cells_only = Table(table.document, headed, table.sheets, [])
    values = cells_only.numbers(dict.fromkeys(headed.columns, _VALUE))
    return Mapping(values.set_axis(found).set_axis(columns, axis=1).reindex(states)[wanted])


def _group(heading: str) -> tuple[str, int, float | None] | None:
    """The sex, first age and end of the band that a heading names."""
    match = re.fullmatch(r"([^\W\d_]+)[\s_,:]*(.+)", heading)
    band = match and cells.band(match[2])
    return (cells.name(match[1]), *band) if match and band else None


def _band(starts: np.ndarray, place: str, cell: str) -> float:
    """The position of an age among the bands that have these `starts`: -1 below the first."""
    if cells.is_blank(cell) or is_refusal(cell) or re.fullmatch(r"99[7-9]|9999", cell):
        return math.nan
    first, end = respondent_age(place, cell)
    for start in starts[(starts > first) & (starts < (end or first))]:
        raise InputError(
            f"{place}: age is {cell!r}, but the mapping changes at {start}. Give years."
        )
    return float(np.searchsorted(starts, first, side="right") - 1)
