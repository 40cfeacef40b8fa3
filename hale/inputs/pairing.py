"""Which life table goes with which group of a health file."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from hale.errors import InputError
from hale.inputs.files import limits
from hale.inputs.tables.column_meanings import PLACES, is_grouping
from hale.inputs.tables.group_columns import folded
from hale.inputs.tables.outcomes import Groups, Key, listed

_ONE_SEX = (["male"], ["female"])


def same_years(deaths: Groups, survey: Groups, year: str | int | None) -> tuple[Groups, Groups]:
    """Pair the periods where the files have some in common; else keep the survey's apart."""
    ours, theirs = deaths.values("year"), survey.values("year")
    wanted = [folded(str(year))] if year is not None else [folded(value) for value in ours]
    common = [value for value in theirs if folded(value) in wanted]
    if year is not None and not ours and not common:
        raise InputError(f"Neither {deaths.name} nor {survey.name} has {year}. Leave out --year.")
    if common and year is not None:
        return deaths, survey.where("year", common[0])
    if ours and theirs and not common:
        if len(ours) > 1:
            raise InputError(
                f"{survey.name} is for {listed(theirs)}, which {deaths.name} does not have. "
                f"Choose its period with --year: {listed(ours, 300)}."
            )
        survey = replace(survey, by=["survey_year" if c == "year" else c for c in survey.by])
        return deaths, survey.noting(
            f"The survey of {listed(theirs)} is paired with the life table of {ours[0]}."
        )
    return deaths, survey


def same_sexes(deaths: Groups, survey: Groups) -> tuple[Groups, Groups]:
    """Use figures for both sexes together only where the other file has nothing finer."""
    if (deaths.sex or "sex" in deaths.by) and (survey.sex or "sex" in survey.by):
        deaths, survey = _with_named_sex(deaths), _with_named_sex(survey)
    ours, theirs = set(deaths.values("sex")), set(survey.values("sex"))
    if "both" in ours and theirs <= {"both"}:
        return deaths.where("sex", "both"), survey
    if "both" in theirs and ours <= {"both"} and (ours or len(theirs) == 1):
        return deaths, survey.where("sex", "both")
    if ours == {"both"}:
        deaths = _without(deaths, "sex")
    elif theirs == {"both"}:
        survey = _without(survey, "sex")
    elif len(ours) == 1 and ours < theirs:
        [sex] = ours
        note = f"{deaths.name} is for the {sex} sex only, so the rest of {survey.name} is not used."
        survey = survey.where("sex", sex).noting(note)
    return deaths.without_both_sexes(), survey.without_both_sexes()


def sharing(deaths: Groups, survey: Groups) -> list[str]:
    """Notes on the groupings that only one file has. One grouping under two names is refused."""
    ours = [column for column in deaths.by if column not in survey.by]
    theirs = [column for column in survey.by if column not in deaths.by]
    for one, other in product(ours, theirs):
        first, second = ({*map(folded, g.values(c))} for g, c in ((deaths, one), (survey, other)))
        if one != "year" and len(first & second) > max(1, min(len(first), len(second)) / 2):
            raise InputError(
                f"{one} in {deaths.name} and {other} in {survey.name} have the same values. Give "
                f"them one heading, or give --column {one}={other}. If they differ, use --by."
            )
    places = [
        [c for c in found.by if is_grouping(c, PLACES) and len(found.values(c)) > 1]
        for found in (deaths, survey)
    ]
    if all(places) and not set(places[0]) & set(places[1]):
        one, other = places[0][0], places[1][0]
        raise InputError(
            f"{deaths.name} is by {one} and {survey.name} by {other}, so nothing says which "
            "places go together. Give both one such column, or pool the survey with --by."
        )
    notes = []
    if varied := [c for c in ours if len(deaths.values(c)) > 1 or deaths.values(c) in _ONE_SEX]:
        notes.append(
            f"The health data are not split by {' or '.join(varied)}, so the same figures serve "
            "each. Differences between those groups come from mortality alone."
        )
    if varied := [c for c in theirs if len(survey.values(c)) > 1 or survey.values(c) in _ONE_SEX]:
        notes.append(
            f"The death rates are not split by {' or '.join(varied)}, so the same life table "
            "serves each. Differences between those groups come from health alone."
        )
    return notes


def pairs(deaths: Groups, survey: Groups) -> Iterator[tuple[Key | None, Key]]:
    """Each life table's key with each health key that it goes with; None for a missing table."""
    common = [column for column in deaths.by if column in survey.by]

    def link(found: Groups, key: Key) -> Key:
        return tuple(folded(found.named(key)[column]) for column in common)

    waiting: dict[Key, list[Key]] = {}
    for key in survey.rows:
        waiting.setdefault(link(survey, key), []).append(key)
    links = {key: link(deaths, key) for key in deaths.rows}
    if (count := sum(len(waiting.get(joint, ())) for joint in links.values())) > limits.GROUPS:
        raise InputError(
            f"{deaths.name} and {survey.name} make {count:,} groups together, and the limit is "
            f"{limits.GROUPS:,}. Choose a year, or fewer columns with --by."
        )
    for ours, joint in links.items():
        yield from ((ours, theirs) for theirs in waiting.get(joint, ()))
    paired = set(links.values())
    yield from (
        (None, key) for joint, keys in waiting.items() if joint not in paired for key in keys
    )


def _with_named_sex(found: Groups) -> Groups:
    """A column headed with one sex must not serve the other."""
    if not found.sex or "sex" in found.by:
        return found
    rows = {(found.sex, *key): rows for key, rows in found.rows.items()}
    return replace(found, by=["sex", *found.by], rows=rows).noting(
        f"The column named in {found.name} is for the {found.sex} sex, by its heading."
    )


def _without(found: Groups, column: str) -> Groups:
    """`found` without a `column` that has one value."""
    at = found.by.index(column)
    rows = {(*key[:at], *key[at + 1 :]): rows for key, rows in found.rows.items()}
    return replace(found, by=[name for name in found.by if name != column], rows=rows)
