"""An EQ-5D survey with one row for each respondent, made ready for the regression."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from hale.errors import InputError, suggest
from hale.inputs.eq5d.answers import ANSWERS, aliases, answers, as_named, instrument_notes, numbered
from hale.inputs.files import cells
from hale.inputs.files.sheets import Source
from hale.inputs.health.answers import is_refusal, read_weights
from hale.inputs.health.design import SPELLINGS
from hale.inputs.tables.ages import respondent_age
from hale.inputs.tables.codes import Codes, Columns, own_headings, recoded
from hale.inputs.tables.column_meanings import heading
from hale.inputs.tables.formats import read_table
from hale.inputs.tables.group_columns import keys_of
from hale.inputs.tables.layouts import Layout
from hale.quality.eq5d import DIMENSIONS
from hale.quality.frames import as_list
from hale.quality.survey import DESIGN, FIRST_AGE, WIDTH

_NAMES = [*ANSWERS, "age", "sex", "education", "weight", *DESIGN]
_FLAG = "instrument='5L', or to a chapter -p instrument 5L"
_EDUCATION = {"low": 1, "primary": 1, "medium": 2, "secondary": 2, "high": 3, "university": 3}


@dataclass(frozen=True)
class Respondents:
    """The people whom the regression can use, and what became of the rest of the file."""

    people: pd.DataFrame
    left_out: str  # their numbers by reason, in words
    notes: list[str]


def read_groups(
    path: Source,
    by: str | Sequence[str] | None,
    columns: Columns | None,
    codes: Codes | None,
    sheet: str | None,
    instrument: str | None,
) -> Respondents:
    """A survey whose populations are in the columns `by`."""
    groups = [] if by is None else [cells.name(str(name)) for name in as_list("by", by)]
    groups = [name for name in groups if name != "sex"]
    for name in sorted(set(groups) & set(_NAMES) - {"education", *DESIGN}):
        raise InputError(f"by has {name}, which the regression reads. Name a column of groups.")
    layout = survey_table(path, groups, columns, codes, sheet, instrument)
    table = layout.table
    for name in groups:
        if name not in table.text:
            hint = suggest(name, table.others)
            raise InputError(f"{table.path} has no column {name}, which by names. {hint}")
    keys = keys_of(table, groups).set_axis(table.text.index)
    keys = keys.mask(keys.map(lambda cell: cell in ("", "NA") or is_refusal(cell)).astype(bool))
    found = respondents(layout, keys, None, instrument)
    if found.people.empty:
        raise InputError(f"{table.path} has no usable respondent. Left out: {found.left_out}.")
    return found


def survey_table(
    source: Source,
    groups: Sequence[str],
    columns: Columns | None,
    codes: Codes | None,
    sheet: str | None,
    instrument: str | None,
) -> Layout:
    """The survey's columns under their usual names, with each code replaced by its meaning."""
    names = list(dict.fromkeys([*_NAMES, *groups]))
    own = own_headings(columns, names)
    for name in sorted(own.keys() - set(names)):
        raise InputError(f"columns has {name}. Choose from: {', '.join(names)}.")
    for name in ("age", "sex"):
        if own.get(name) == "":
            raise InputError(f"columns leaves out {name}, which QALE needs. Give its heading.")
    known = {typed: name for name in DESIGN if name not in own for typed in SPELLINGS[name]}
    known |= aliases(own, names, instrument or "3L")
    required = [name for name in ("age", "sex") if name not in own]
    optional = [name for name in names if name not in required]
    sheets = [sheet] if sheet else None
    table = read_table(source, required, optional, known, keep_others=True, sheets=sheets)
    typed, text = table.others, as_named(table, own).text
    meant = [known.get(cells.name(cell), "") for cell in typed]
    meant = [name if name in text else "" for name in meant]
    if "weight" not in own:
        likely = [at for at, cell in enumerate(typed) if heading(cell).name == "weight"]
        if len(likely) > 1:
            raise InputError(
                f"{table.path}: {' and '.join(typed[at] for at in likely)} may each be the survey "
                f"weight. Choose one, as in: columns={{'weight': {typed[likely[0]]!r}}}"
            )
        for at in likely:
            meant[at], text = "weight", text.assign(weight=text[at])
    headings = {name: cell for name, cell in zip(meant, typed, strict=True) if name}
    others = [cell for name, cell in zip(meant, typed, strict=True) if cell and not name]
    table = replace(table, text=text[list(headings)], others=others)
    return recoded(Layout(table, {}, headings, [], own, ""), codes)


def respondents(
    layout: Layout,
    keys: pd.DataFrame,
    open_age: int | None,
    instrument: str | None,
    unwanted: Mapping[str, pd.Series] | None = None,
) -> Respondents:
    """The complete adults, with their groups in `keys`, less those `unwanted` for some reason.

    Without `open_age`, an age such as 80+ becomes the age of everyone who is older.
    """
    table, notes = layout.table, list(layout.notes)
    people = answers(table, instrument or "3L", _FLAG)
    notes += instrument_notes(table, people, instrument, _FLAG)
    ages = pd.DataFrame(table.convert("age", partial(_age, open_age)).tolist(), people.index)
    people["age"], people["sex"] = ages[0], table.convert("sex", _sex)
    if open_age is None and (oldest := ages.loc[ages[1], 0].min()) < ages[0].max():
        people["age"] = ages[0].clip(upper=oldest)
        notes.append(f"Some ages are given as {oldest:g}+, so all older people join that group.")
    people = people.join(keys)
    if "education" in table.text and "education" not in keys:
        people["education"] = table.convert("education", _education)
    design = [name for name in DESIGN if name in table.text and name not in keys]
    people[design] = keys_of(table, design).set_axis(people.index).replace("", None)
    if "weight" in table.text:
        marks = table.decimal_marks(["weight"])
        people["weight"] = read_weights(layout, marks, is_named="weight" in layout.named)
    people, left_out = _usable(people, list(keys.columns), unwanted or {})

    used = f"Used {len(people):,} of the {len(table.text):,} respondents in {table.document.name}."
    notes = [used] + [f"Left out: {left_out}."] * bool(left_out) + notes
    if "education" not in people or people["education"].nunique() < 2:
        notes.append("Education is absent or does not vary, so the regression has no such term.")
    if table.others:
        notes.append(f"Columns not used: {', '.join(table.others)}.")
    if "weight" in people:
        notes.append(
            f"Weighted by the column {layout.headings['weight']}, which runs from "
            f"{people['weight'].min():g} to {people['weight'].max():g}."
            + " Intervals leave out clustering and stratification."
            * (not design)
        )
    else:
        notes.append("Every respondent counts once. To weight them, name the weight in columns.")
    if design:
        typed = " and ".join(layout.headings[name] for name in design)
        notes.append(f"The bootstrap follows the survey's design, from {typed}.")
    return Respondents(people, left_out, notes)


def _usable(
    people: pd.DataFrame, groups: list[str], unwanted: Mapping[str, pd.Series]
) -> tuple[pd.DataFrame, str]:
    """The complete adults, and a count of the others by their first fault."""
    wanted = ~pd.DataFrame(dict(unwanted), people.index).any(axis=1)
    placed = wanted & people[groups].notna().all(axis=1)
    if "education" in people.columns.drop(groups) and people["education"][placed].isna().all():
        people = people.drop(columns="education")
    faults = {
        **unwanted,
        "with a missing answer": people[DIMENSIONS].isna().any(axis=1),
        **{f"with no {c}": people[c].isna() for c in people if c not in DIMENSIONS},
        f"under {FIRST_AGE}": people["age"] < FIRST_AGE,
    }
    if "weight" in people:
        faults["with a weight of 0"] = people["weight"] == 0
    kept, counts = pd.Series(True, people.index), []
    for fault, has_it in faults.items():
        if count := (kept & has_it).sum():
            counts.append(f"{count:,} {fault}")
        kept &= ~has_it
    numbers = [column for column in people if column not in (*groups, "sex", "weight", *DESIGN)]
    return people[kept].astype(dict.fromkeys(numbers, int)), ", ".join(counts)


def _age(open_age: int | None, place: str, cell: str) -> tuple[float, bool]:
    """Completed years, and whether that is an open band. A closed one must lie in one age group."""
    if cells.is_blank(cell):
        return math.nan, False
    first, end = respondent_age(place, cell)
    if end is not None and FIRST_AGE < end < math.inf and (end - 1) // WIDTH != first // WIDTH:
        raise InputError(f"{place}: age is {cell!r}. Give years, or five-year groups like 45-49.")
    if end == math.inf and open_age and first < open_age:
        raise InputError(
            f"{place}: age is {cell!r}, which spans several age groups. "
            f"Set open_age to {first // WIDTH * WIDTH}, or give these ages in years."
        )
    return float(first), end == math.inf


def _sex(place: str, cell: str) -> str | None:
    if cells.is_blank(cell):
        return None
    if cells.name(cell) not in ("male", "female"):
        why = " Surveys number the sexes in different ways." if numbered(cell) is not None else ""
        raise InputError(
            f"{place}: sex is {cell!r}.{why} Write male or female, leave it empty, or say what "
            "it means in codes."
        )
    return cells.name(cell)


def _education(place: str, cell: str) -> float:
    level = _EDUCATION.get(cells.name(cell), numbered(cell))
    if level is not None and (level in (1, 2, 3) or math.isnan(level)):
        return float(level)
    raise InputError(
        f"{place}: education is {cell!r}. Write 1 (primary), 2 (secondary) or 3 (university), "
        "say what it means in codes, or leave education out by giving it no heading in columns."
    )
