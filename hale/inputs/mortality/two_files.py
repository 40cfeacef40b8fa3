"""Deaths from one file, joined to the population from another."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.tables import group_columns
from hale.inputs.tables.ages import Ages
from hale.inputs.tables.layouts import Layout
from hale.inputs.tables.outcomes import label
from hale.inputs.tables.table import Number, joined_text


def with_population(deaths: Layout, people: Layout) -> Layout:
    """`deaths` with a column ``population``. Groups that only one file has are left out."""
    ours, theirs = _keys(deaths), _keys(people)
    name, other = deaths.table.path, people.table.path
    for column in sorted(set(ours.columns) ^ set(theirs.columns)):
        has, lacks, keys = (deaths, people, ours) if column in ours else (people, deaths, theirs)
        if column in lacks.labels:
            (theirs if column in ours else ours)[column] = _folded(lacks, column)
        elif keys[column].nunique() > 1 and (has is people or column in ("sex", "year")):
            raise InputError(
                f"{has.table.path} is by {column}, and {lacks.table.path} is not. Choose the rows "
                f"that go together, as in: --where {column}={has.table.text[column].iloc[0]}"
            )
    groups = list(ours.columns.intersection(theirs.columns).drop(["age", "end"]))
    is_shared = [_is_in(one[groups], two[groups]) for one, two in ((ours, theirs), (theirs, ours))]
    if not is_shared[0].any():
        raise InputError(
            f"{name} and {other} have no {' and '.join(groups)} in common. Give the population "
            "of the same people and period."
        )
    on = [*groups, "age"]
    for layout, one, two, shared, lacking in (
        (deaths, ours, theirs, is_shared[0], other),
        (people, theirs, ours, is_shared[1], name),
    ):
        for at in np.flatnonzero(shared & ~_is_in(one[on], two[on]))[:1]:
            table, whose = layout.table, label(one[groups].iloc[at])
            raise InputError(
                f"{table.place(table.text.index[at])}: {lacking} has no row for age "
                f"{table.text['age'].iloc[at]} (group: {whose}). Give both files the same bands."
            )
    on += ["end"] * bool(theirs.duplicated(on).any())  # a band beside its parts
    for at in np.flatnonzero(theirs.duplicated(on))[:1]:
        place = people.table.place(people.table.text.index[at])
        raise InputError(f"{place}: this age is there already. Keep one row.")

    counts = people.table.numbers({"population": Number(blank=True)})["population"].to_numpy()
    found = ours[on].merge(theirs[on].assign(count=counts), how="left", on=on)["count"]
    mark = deaths.table.decimal_marks(["deaths"])[0]
    typed = found.map(lambda count: cells.spell(count).replace(".", mark), na_action="ignore")
    text = joined_text([deaths.table.text.assign(population=typed.fillna("").to_numpy(object))])
    notes = [*deaths.notes, *people.notes, f"The population is from {people.table.document.name}."]
    if lost := (~is_shared[0]).sum():
        notes.append(f"Rows of deaths left out, because their group has no population: {lost:,}.")
    return replace(deaths, table=replace(deaths.table, text=text).only(is_shared[0]), notes=notes)


def _keys(layout: Layout) -> pd.DataFrame:
    """Each row's group and band."""
    ages = Ages.of(layout.table)
    keys = group_columns.banded_keys(layout, ages.first, group_columns.usual_groupings(layout))
    found = pd.DataFrame({column: _folded(layout, column) for column in keys.columns}, keys.index)
    return found.assign(age=ages.first, end=[float(end or 0) for _, end in ages.bands])


def _folded(layout: Layout, column: str) -> pd.Series:
    values = group_columns.keys_of(layout.table, [column])[column]
    return values.map({value: group_columns.folded(value) for value in values.unique()})


def _is_in(rows: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    if rows.columns.empty:
        return np.ones(len(rows), bool)
    return pd.MultiIndex.from_frame(rows).isin(pd.MultiIndex.from_frame(others))
