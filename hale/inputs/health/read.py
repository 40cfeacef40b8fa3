"""Health by age band, from a file that has it by band or by respondent."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, Literal

import pandas as pd

from hale.errors import InputError, suggest
from hale.inputs.eq5d.scored import has_index, with_minus_one_settled
from hale.inputs.files import cells, limits
from hale.inputs.files.sheets import Document, Source
from hale.inputs.health.bands import banded_groups, with_bare_means
from hale.inputs.health.design import HEADINGS, SPELLINGS, replicate_columns
from hale.inputs.health.respondents import respondent_groups
from hale.inputs.health.row_kind import RESPONDENTS, row_kind
from hale.inputs.health.sample import read_sample
from hale.inputs.reading import Request, opened, read_layout
from hale.inputs.tables import group_columns
from hale.inputs.tables import outcomes as groups
from hale.inputs.tables.choices import choice, chosen, label_of
from hale.inputs.tables.codes import Codes, Columns, own_headings
from hale.inputs.tables.column_meanings import HEALTH, MEASURES
from hale.inputs.tables.layouts import Layout, Wanted, without_totals
from hale.inputs.tables.outcomes import Groups

_NEEDS = (
    "It needs age with healthy, disabled or utility. "
    "If yours has another heading, name it, as in: --column healthy=HEADING"
)


def read_health(
    path: Source,
    *,
    sex: str | None = None,
    year: str | int | None = None,
    by: Sequence[str] | None = None,
    bands: Sequence[int] | None = None,
    rows: Literal["bands", "respondents"] | None = None,
    columns: Columns | None = None,
    codes: Codes | None = None,
    sheets: Sequence[str] | None = None,
    skip_bad_groups: bool = False,
    where: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Health by age band for each group in a file, as ``hale sullivan`` reads it.

    Parameters
    ----------
    path : str, Path or DataFrame
        A table with ``age`` and one of ``healthy``, ``disabled`` and ``utility``. By
        band, it may have ``respondents`` and ``sd``. By respondent, it may have ``weight``.
        A survey's design is used only by `health_expectancy`.
    sex, year, columns, codes, sheets, skip_bad_groups, where
        As for `read_life_table`.
    by : list of str, optional
        The grouping columns. The default is those with usual names, such as ``sex``, ``area`` and
        ``education``. An empty list pools all respondents.
    bands : list of int, optional
        The first age of each band into which respondents are sorted. The default is the file's
        own bands, or five-year bands to 85+, merged until each has ten people.
    rows : "bands" or "respondents", optional
        What a row is. The default is worked out from the file, and a note says which it was.

    Returns
    -------
    DataFrame
        The grouping columns, ``age``, ``healthy`` or else ``utility`` and ``sd``, and
        ``respondents``, which for a weighted survey is the effective number. What was read and
        assumed is in ``attrs["notes"]``, and is logged to the logger ``hale``.

    Raises
    ------
    InputError
        If the file cannot be read without guessing; names the place and the fix.

    Examples
    --------
    >>> people = pd.DataFrame({"age": [66, 70, 81], "disabled": ["no", "no", "yes"]})
    >>> read_health(people.assign(weight=[1, 1, 2]), bands=[65]).round(2)
       age  healthy  respondents
    0   65      0.5         2.67
    """
    sex = group_columns.sex_option(sex)
    request = Request(path, columns, codes, sheets, choice(where))
    found, measure = health_groups(request, sex, year, by, bands, rows=rows)
    for column, value in (("sex", None if sex == "both" else sex), ("year", year)):
        if value is not None and column not in found.by:
            raise InputError(f"{found.name} has no grouping column {column} to choose {value} by.")
    whole = groups.each_group(found.without_both_sexes(), skip_bad_groups)
    wanted = [*found.by, "age", measure, *["sd"] * (measure == "utility"), "respondents"]
    return whole.rename(columns={"mean": measure})[wanted]


def health_layout(
    request: Request, labels: Sequence[str] = (), pattern: str | None = None
) -> tuple[Layout, list[str]]:
    """A health file's tidy frame, which keeps `labels`; and its replicate weights' labels."""
    own = own_headings(request.columns, HEALTH)
    document = opened(request, "the health table")
    own = _with_one_measure(own, document)
    replicates = [] if pattern is None else replicate_columns(document, pattern, own)
    kept = [*labels, *map(label_of, request.where), *HEADINGS, *replicates]
    return read_layout(document, Wanted(HEALTH, MEASURES, _NEEDS, own, kept), request), replicates


def health_groups(
    request: Request,
    sex: str | None = None,
    year: str | int | None = None,
    by: Sequence[str] | None = None,
    bands: Sequence[int] | None = None,
    *,
    rows: str | None = None,
    shared: Sequence[str] = (),
    design: tuple[str | None, str | None] | None = None,
) -> tuple[Groups, str]:
    """The groups of a health file, and whether they give ``healthy`` or ``utility``.

    The columns `shared` with a life table always group the rows. The survey's design is read only
    if `design` is given: the pattern of its replicate weights and their method, or None for each.
    """
    bands = _first_ages(bands)
    asked = (
        None if by is None else [label_of(name) for name in ([by] if isinstance(by, str) else by)]
    )
    pattern, method = design or (None, None)
    layout, replicates = health_layout(request, [*(asked or []), *shared], pattern)
    layout, document = without_totals(layout, banded=False), layout.table.document
    measure = _measure(layout)
    layout = with_bare_means(layout, measure)
    for column in asked or []:
        if column not in layout.labels or column in group_columns.OUTPUT:
            hint = suggest(
                column, [name for name in layout.labels if name not in group_columns.OUTPUT]
            )
            raise InputError(f"--by: {document.path} has no grouping column {column}. {hint}")
    named = [*(group_columns.usual_groupings(layout) if asked is None else asked), *shared]
    named += list(layout.named) if asked is None else []
    given = [column for column in layout.labels if column in named and column != "id"]

    kind, guess = row_kind(chosen(layout), measure, given, rows, has_bands=bool(bands))
    layout = replace(layout, notes=[*guess, *layout.notes])
    if kind == RESPONDENTS:
        layout, pooled = with_minus_one_settled(layout), sex == "both"
        apart = {*SPELLINGS} - {*(asked or []), *shared} | ({"sex"} if pooled else set())
        given = [column for column in given if column not in apart]
        sample = read_sample(
            layout, None if pooled else sex, year, replicates, method, bool(design)
        )
        found = respondent_groups(sample, measure, given, bands)
        if asked is None and (free := [c for c in found.by if c not in ("sex", *shared)]):
            found = found.noting(
                f"The respondents are split by {' and '.join(free)}. To choose, give --by COLUMNS."
            )
    elif replicates:
        raise InputError(f"{document.path} is by age band. Leave out --replicates.")
    else:
        layout = chosen(without_totals(layout, banded=True), sex, year)
        found = banded_groups(layout, measure, given)
    if sex and layout.sex not in ("", sex):
        raise InputError(f"{document.path}: the column named is for the {layout.sex} sex only.")
    return replace(found, sex=layout.sex), "utility" if measure == "utility" else "healthy"


def _with_one_measure(own: dict[str, str], document: Document) -> dict[str, str]:
    """The user's headings. A measure that they name sets the others aside."""
    if any(own.get(measure) for measure in MEASURES):
        return dict.fromkeys(MEASURES, "") | own
    if "utility" not in own and has_index(document):
        return own | {"utility": "index"}  # as `hale eq5d` heads it
    return own


def _first_ages(bands: Sequence[int] | None) -> list[int] | None:
    if bands is None:
        return None
    found = [] if isinstance(bands, str) else [cells.band(str(band)) for band in bands]
    ages = [band[0] for band in found if band and band[0] <= limits.OLDEST_AGE]
    if not ages or len(ages) < len(found) or any(a >= b for a, b in pairwise(ages)):
        raise InputError("bands must be each band's first age, in rising order, as in 16,45,65.")
    return ages


def _measure(layout: Layout) -> str:
    found = [measure for measure in MEASURES if measure in layout.table.text]
    if len(found) > 1:
        raise InputError(
            f"{layout.table.path} has both {found[0]} and {found[1]}. Choose one, as in: "
            f"--column {found[0]}={layout.headings.get(found[0], found[0])}"
        )
    return found[0]
