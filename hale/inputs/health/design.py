"""A survey's design, from its columns of strata and PSUs, or from its replicate weights."""

import re
from collections.abc import Mapping
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.core.bands import Array
from hale.core.design import Clusters, Positions, Replicates
from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.files.sheets import Document
from hale.inputs.health.answers import is_refusal
from hale.inputs.health.replicate_methods import recognised, scales_of
from hale.inputs.tables.column_meanings import heading
from hale.inputs.tables.group_columns import folded
from hale.inputs.tables.layouts import Layout
from hale.inputs.tables.outcomes import WARNING, listed
from hale.inputs.tables.table import Number

SPELLINGS = {"stratum": ["stratum", "strata", "sdmvstra"], "psu": ["psu", "sdmvpsu"]}
HEADINGS = [*SPELLINGS["stratum"], *SPELLINGS["psu"]]


def design_columns(layout: Layout) -> dict[str, str]:
    """The labels that hold the ``stratum`` and the ``psu``, of those that the table has."""
    found = {
        role: [label for label in spellings if label in layout.labels]
        for role, spellings in SPELLINGS.items()
        if layout.named.get(role) != ""
    }
    return {role: labels[0] for role, labels in found.items() if labels}


def replicate_columns(document: Document, pattern: str, own: Mapping[str, str]) -> list[str]:
    """The headings that match `pattern`, as labels. A bare stem stands for itself and a number."""
    stem = str(pattern).strip().lower()

    def matches(cell: str) -> bool:
        is_numbered = re.fullmatch(rf"{re.escape(stem)}[\W_]?\d+", cell.lower())
        is_other = cell in own.values() or heading(cell).name is not None
        return bool(is_numbered or fnmatchcase(cell.lower(), stem)) and not is_other

    rows = [row for sheet in document.sheets for _, row in sheet.top]
    headers = [
        row
        for row in rows
        if own.get("age") in row or any(heading(cell).name == "age" for cell in row[:200] if cell)
    ]
    found = max(([c for c in row if c and matches(c)] for row in headers or rows[:1]), key=len)
    if len(found) < 2:
        raise InputError(
            f"--replicates: {len(found)} of the headings in {document.path} match {pattern}. Give "
            "what the replicate weights' headings start with, and a star, as in: "
            '--replicates "repwt*"'
        )
    return [cells.plain(cell) for cell in found]


def read_clusters(layout: Layout, weights: Array) -> tuple[Clusters, list[str]]:
    """The strata and PSUs of every row, and notes on them."""
    table, columns = layout.table, design_columns(layout)
    sampled = weights > 0
    strata, names = _codes(layout, "stratum", sampled, np.zeros(len(weights), np.intp))
    psus, _ = _codes(layout, "psu", sampled, np.arange(len(weights)))
    # A row with no weight may have no place in the design. It joins another, and adds nothing.
    unplaced, other = (strata < 0) | (psus < 0), np.argmax(sampled)
    strata[unplaced], psus[unplaced] = strata[other], psus[other]
    design = Clusters.of(strata, psus)
    count, lonely = np.count_nonzero(design.sizes), np.flatnonzero(design.sizes == 1)
    typed = {role: layout.labels[label] for role, label in columns.items()}
    if len(lonely) == count:
        raise InputError(
            f"{table.path}: no stratum has two PSUs, so there is no variance between them. Check "
            f"the columns {' and '.join(typed.values())}, or leave out the design with: "
            "--column stratum= --column psu="
        )
    units = f"{len(design.stratum):,} PSUs ({typed.get('psu', 'each row is one')})"
    within = f"{count:,} strata ({typed['stratum']})" if "stratum" in typed else "one stratum"
    notes = [
        f"Intervals follow the survey's design, by Taylor linearisation: {units} in {within}. The "
        f"limits use t with {len(design.stratum) - count:,} degrees of freedom, or fewer for a "
        "group that some PSUs lack."
    ]
    for role in SPELLINGS.keys() - typed.keys():
        notes[0] += f" If the file has each person's {role}, give --column {role}=HEADING."
    if len(lonely):
        notes.append(
            f"{WARNING}{table.document.name}: there is only one PSU in the stratum "
            f"{listed(names[lonely])}. It is compared with the mean of all PSUs, which tends to "
            "widen the intervals. If you cut rows from the file, put them back and use --by."
        )
    return design, notes


def read_replicates(
    layout: Layout, weights: Array, labels: list[str], method: str | None, marks: list[str]
) -> tuple[Replicates, list[str]]:
    """The replicate weights in the columns `labels`, and notes on them."""
    table, sampled = layout.table, weights > 0
    if "weight" not in table.text:
        raise InputError(
            f"{table.path}: replicate weights need the full weight too. Name it, as in: "
            "--column weight=HEADING"
        )
    replicates = np.zeros((len(weights), len(labels)))
    replicates[sampled] = table.only(sampled).numbers(dict.fromkeys(labels, Number()), marks)
    full = np.where(sampled, weights, 0)
    totals = replicates.sum(axis=0) / full.sum()
    for at in np.flatnonzero((totals < 0.2) | (totals > 5))[:1]:
        raise InputError(
            f"{table.path}: {layout.labels[labels[at]]} adds up to {totals[at]:.2g} times the full "
            "weight. If it is a factor, multiply it by the weight. If it is no replicate, give "
            "--replicates a pattern that leaves it out."
        )
    factors = replicates[sampled] / full[sampled, None]
    strata = None
    if "stratum" in design_columns(layout):
        strata = _codes(layout, "stratum", sampled, np.zeros(len(weights), np.intp))[0][sampled]
    try:
        used = recognised(factors) if method is None else method
        scales, name = scales_of(used, factors, strata)
    except InputError as error:
        raise InputError(f"{table.path}: {error}") from None
    design = Replicates(full, replicates, scales)
    first, last = (layout.labels[labels[at]] for at in (0, -1))
    notes = [
        f"Intervals come from {len(labels):,} replicate weights, {first} to {last}, by {name}. The "
        f"limits use t with {design.freedom(np.arange(0)):,} degrees of freedom."
        + " The weights themselves show that method. To overrule it, give --replicate-method."
        * (method is None)
    ]
    # Under the right method, a total that rests on one person has that person's value as its error.
    if not 0.6 < (size := np.median((factors - 1) ** 2 @ scales)) < 1.6:
        notes.append(
            f"{WARNING}{table.document.name}: the replicates vary {size:.2g} times as much as "
            f"{name} would make them, so the variances may be that far off. Check "
            "--replicate-method and --replicates against the survey's documentation."
        )
    return design, notes


def _codes(
    layout: Layout, role: str, sampled: NDArray[np.bool_], default: Positions
) -> tuple[Positions, NDArray[np.object_]]:
    """A number for each row's stratum or PSU, which is -1 for none; and each number's name."""
    if (label := design_columns(layout).get(role)) is None:
        return default, np.array([], object)
    table = layout.table
    codes, names = pd.factorize(table.convert(label, _code).to_numpy(object))
    for at in np.flatnonzero((codes < 0) & sampled)[:1]:
        cell = table.text[label].iloc[at]
        raise InputError(
            f"{table.place(table.text.index[at])}: {layout.labels[label]} is "
            f"{repr(cell) if cell else 'empty'}, and everyone with a weight needs a {role}. Fill "
            "it in, or leave out the design with: --column stratum= --column psu="
        )
    return codes, np.asarray(names, object)


def _code(place: str, cell: str) -> str | None:
    if cell == cells.UNCALCULATED:
        raise InputError(cell)
    return None if cells.is_blank(cell) or is_refusal(cell) else folded(cell)
