"""The respondents that were asked for, with their weights and their place in the design."""

from dataclasses import dataclass, replace

import numpy as np

from hale.core.bands import Array
from hale.core.design import Clusters, Positions, Replicates
from hale.inputs.health.answers import read_weights
from hale.inputs.health.design import design_columns, read_clusters, read_replicates
from hale.inputs.tables.choices import chosen
from hale.inputs.tables.layouts import Layout

_PLACE = "place in the whole"  # no label has a space


@dataclass(frozen=True)
class Sample:
    layout: Layout
    marks: list[str]  # the decimal mark, or both if nothing tells
    weights: Array
    design: Clusters | Replicates | None
    places: Positions  # of each row among the design's respondents
    notes: list[str]


def read_sample(
    layout: Layout,
    sex: str | None,
    year: str | int | None,
    replicates: list[str],
    method: str | None,
    with_design: bool,
) -> Sample:
    """The rows of one `sex` and `year`. The others stay in the design, lest it lose a PSU."""
    columns = design_columns(layout)
    is_read = with_design and bool(columns or replicates)
    whole = layout if is_read else chosen(layout, sex, year)
    table = whole.table
    marks = table.decimal_marks(column for column in ("weight", "utility") if column in table.text)
    is_sure = bool(layout.named.get("weight") or columns or replicates)  # and no body weight
    weights = read_weights(whole, marks, is_named=is_sure)
    note = "Every respondent counts once. To weight them, give --column weight=HEADING."
    if "weight" in table.text:
        note = f"Weighted by the column {layout.headings.get('weight', 'weight')}."
        note += (
            " Intervals use each band's effective sample size (Kish's), and leave out clustering "
            "and stratification."
        ) * (not is_read)
    if not is_read or not (weights > 0).any():
        return Sample(whole, marks, weights, None, np.arange(len(weights)), [note])

    design: Clusters | Replicates
    if replicates:
        marks = table.decimal_marks(["weight", *replicates[:2]]) if len(marks) > 1 else marks
        design, notes = read_replicates(whole, weights, replicates, method, marks)
    else:
        design, notes = read_clusters(whole, weights)
    used = {*replicates, *columns.values()}
    numbered = replace(table, text=table.text.assign(**{_PLACE: np.arange(len(weights))}))
    part = chosen(replace(whole, table=numbered), sex, year)
    labels = {label: typed for label, typed in whole.labels.items() if label not in used}
    places = part.table.text[_PLACE].to_numpy(np.intp)
    return Sample(
        replace(part, labels=labels), marks, weights[places], design, places, [note, *notes]
    )
