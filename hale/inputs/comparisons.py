"""Each group of an analysis against a reference group."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hale.core.bands import Banded
from hale.core.samples import gap
from hale.errors import InputError, suggest
from hale.inputs.analysis import Analysis, Group
from hale.inputs.files import cells
from hale.inputs.tables.group_columns import folded
from hale.inputs.tables.outcomes import listed, stacked


def differences(
    analysis: Analysis, compare: Mapping[str, str | int]
) -> tuple[pd.DataFrame, list[str]]:
    """Each group less its reference, by age, and notes. `compare` is a column and its value."""
    if not isinstance(compare, Mapping) or len(compare) != 1:
        raise InputError("compare must name one column and its reference, as in {'sex': 'male'}.")
    [(name, value)], columns = compare.items(), varying(analysis)
    if not columns:
        raise InputError("There is only one group. Leave out --compare, or give --by COLUMNS.")
    column = matching(columns, str(name), "--compare", "no column that tells the groups apart")
    values = list(dict.fromkeys(group.key[column] for group in analysis.groups))
    reference = matching(values, str(value), "--compare's reference", f"no value of {column}")
    partners = references(analysis, column, reference)[1]
    by = [*(other for other in analysis.by if other != column), column]
    frames = {tuple(g.key[c] for c in by): difference(g, other) for g, other in partners if other}
    notes = [f"Each difference is a group's he less that of {column} = {reference}."]
    if unpaired := [group.label for group, other in partners if other is None]:
        notes.append(f"There is no such reference, and so no result, for: {listed(unpaired)}.")
    if any(other and not _can_test(group, other) for group, other in partners):
        notes.append("Groups that share their respondents get a difference with no interval.")
    return stacked(by, {key: Banded.of(frame) for key, frame in frames.items()}), notes


def varying(analysis: Analysis) -> list[str]:
    """The grouping columns that tell the groups apart."""
    return [c for c in analysis.by if len({group.key[c] for group in analysis.groups}) > 1]


def references(
    analysis: Analysis, column: str, reference: str
) -> tuple[list[str], list[tuple[Group, Group | None]]]:
    """The columns that a pair has in common, and each other group with its reference, if any."""
    others = [group for group in analysis.groups if group.key[column] != reference]
    bases = [group for group in reversed(analysis.groups) if group.key[column] == reference]
    # Columns that go together, such as an area's code and its name, leave nobody to pair with.
    for within in [c for c in varying(analysis) if c != column], []:
        found = {tuple(base.key[c] for c in within): base for base in bases}
        partners = [(group, found.get(tuple(group.key[c] for c in within))) for group in others]
        if any(base for _, base in partners):
            break
    return within, partners


def difference(first: Group, second: Group) -> pd.DataFrame:
    """The first's expectancy less the second's, with its test where the data allow one."""
    frame = gap(first.estimate, second.estimate)
    is_tested = (frame["se"] > 0) & _can_test(first, second)
    frame.loc[~is_tested, frame.columns.drop("difference")] = np.nan
    return frame


def shares_respondents(first: Group, second: Group) -> bool:
    """Whether some people answered for both groups, as men do for men and for both sexes."""
    one, other = first.health_key, second.health_key
    return all(
        one[column] == other[column] or (column == "sex" and "both" in (one["sex"], other["sex"]))
        for column in one
    )


def matching(valid: list[str], text: str, parameter: str, what: str) -> str:
    """The one of `valid` that `text` spells."""
    for same in (str, folded, cells.name):
        for value in valid:
            if same(value) == same(text):
                return value
    hint = suggest(text, valid)
    if len(valid) > 12 and hint.startswith("Choose"):
        hint = f"It starts with: {', '.join(valid[:12])}."
    raise InputError(f"{parameter} is {text!r}, which is {what}. {hint}")


def _can_test(first: Group, second: Group) -> bool:
    """Groups with the same health differ by their deaths alone, so a test needs their chance."""
    if first.health_key == second.health_key:
        return first.estimate.mortality_variance
    return not shares_respondents(first, second)
