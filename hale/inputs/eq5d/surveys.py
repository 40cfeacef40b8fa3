"""EQ-5D-3L inputs: value sets, and surveys with one row for each respondent."""

import math
import re
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import pandas as pd

from hale.datasets.locations import INPUTS
from hale.datasets.un import country_names
from hale.errors import InputError, suggest
from hale.inputs.files import cells
from hale.inputs.tables.ages import age_band
from hale.inputs.tables.formats import read_table
from hale.inputs.tables.table import Number, Table
from hale.quality.eq5d import DIMENSIONS, LEVEL_TERMS, TERMS, state_values
from hale.quality.survey import FIRST_AGE, WIDTH

BUNDLED = INPUTS / "eq5d"
PAPER_SETS = ["DEU", "JPN", "NLD", "ESP", "GBR", "USA"]  # in the order of the paper's Table 3
VALUE_SETS = [*PAPER_SETS, "DNK"]
OWN = "own"  # what a user's value set is called, whatever the name of its file

HEADINGS = {
    "mobility": "mo",
    "self_care": "sc",
    "selfcare": "sc",
    "usual_activities": "ua",
    "activities": "ua",
    "pain": "pd",
    "pain_discomfort": "pd",
    "anxiety": "ad",
    "anxiety_depression": "ad",
    "usual_activity": "ua",
    "pain_or_discomfort": "pd",
    "anxiety_or_depression": "ad",
    **{
        f"{prefix}_{d}": d for prefix in ("eq5d", "eq_5d", "eq5d3l") for d in [*DIMENSIONS, "state"]
    },
    "profile": "state",
    "health_state": "state",
}
_EDUCATION = {"low": 1, "primary": 1, "medium": 2, "secondary": 2, "high": 3, "university": 3}
_OTHER_NAMES = {"uk": "GBR", "us": "USA"}


@dataclass(frozen=True)
class Respondents:
    """The people whom the regression can use, and what became of the rest of the file."""

    people: pd.DataFrame
    notes: list[str]


def value_set(source: str | Path) -> pd.Series:
    """The decrements of an EQ-5D-3L value set, by term, for `eq5d_index`.

    Parameters
    ----------
    source : str or Path
        ``DEU``, ``DNK``, ``ESP``, ``GBR``, ``JPN``, ``NLD`` or ``USA`` for a bundled time trade-off
        set, or a file with the columns ``term`` and ``decrement``. The US coefficients have
        three decimals, which makes the worst state -0.102; unrounded, they give -0.109.

    Raises
    ------
    InputError
        If a term is unknown or repeated, or a state would be worth more than full health.

    Examples
    --------
    >>> value_set("GBR")[["N2", "PD2"]].to_dict()
    {'N2': 0.081, 'PD2': 0.123}
    """
    if isinstance(source, str) and source.upper() in VALUE_SETS:
        source = BUNDLED / "value-sets" / f"{source.upper()}.csv"
    if not Path(source).is_file():
        raise InputError(f"{source} is no value set and no file. {suggest('', VALUE_SETS)}")
    table = read_table(Path(source), ["term", "decrement"])
    terms = table.convert("term", _term)
    for line in terms.index[terms.duplicated()]:
        raise InputError(
            f"{table.place(line)}: {terms[line]} is there twice. Keep one value set a file."
        )
    numbers = table.numbers({"decrement": Number(low=-math.inf)})["decrement"]
    decrements = numbers.set_axis(pd.Index(terms, name="term"))
    try:
        state_values(decrements)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return decrements


def with_value_set(chosen: str, usual: list[str]) -> tuple[dict[str, pd.Series], str, list[str]]:
    """The `usual` value sets and the `chosen` code or file; the name of that one; and notes."""
    name = chosen if chosen in VALUE_SETS else OWN
    sets = {code: value_set(code) for code in usual} | {name: value_set(chosen)}
    if name != OWN:
        return sets, name, []
    absent = ", ".join(term for term in LEVEL_TERMS if term not in sets[OWN])
    notes = [f"Read your value set from {Path(chosen).name}: {', '.join(sets[OWN].index)}."]
    return sets, name, notes + [f"It has no {absent}, so those cost nothing."] * bool(absent)


def uk_norms() -> pd.DataFrame:
    """Mean scores under the UK value set in the UK survey of 1993, by age (rows) and sex."""
    return pd.read_csv(BUNDLED / "uk-norms.csv", index_col="age")


def other_norms() -> pd.DataFrame:
    """Mean scores of both sexes together under a country's own value set, by age and country."""
    return pd.read_csv(BUNDLED / "other-norms.csv", index_col="age")


def read_respondents(path: Path, countries: list[str], open_age: int = 85) -> Respondents:
    """A survey for the regression, cut down to `countries` if any are given.

    A file with no ``country`` column is of the one country in `countries`.
    """
    optional = [*DIMENSIONS, "state", "country", "education"]
    table = read_table(path, ["age", "sex"], optional, HEADINGS)
    people = answers(table)
    people["age"], people["sex"] = (
        table.convert("age", partial(_age, open_age)),
        table.convert("sex", _sex),
    )
    if "country" in table.text:
        people["country"] = table.convert("country", _country)
    elif len(countries) == 1:
        people["country"] = countries[0]
    else:
        raise InputError(
            f"{path} has no column called country, and the death rates depend on it. "
            "Add one, or name the survey's one country, as in: -p countries KOR"
        )
    if "education" in table.text:
        people["education"] = table.convert("education", _education)

    wanted = countries or sorted(people["country"].dropna().unique())
    people, left_out = _usable(people, wanted)
    for country in sorted(set(wanted) - set(people["country"])) or ["any country"] * people.empty:
        reasons = f" Left out: {left_out}." if left_out else ""
        raise InputError(
            f"{path} has no usable respondent from {country}.{reasons} "
            "Correct the file, or choose other countries."
        )
    notes = [f"Used {len(people):,} of the {len(table.text):,} respondents in {path.name}."]
    if left_out:
        notes.append(f"Left out: {left_out}.")
    if "education" not in people or people["education"].nunique() < 2:
        notes.append("Education is absent or does not vary, so the regression has no such term.")
    if table.others:
        notes.append(f"Columns not used: {', '.join(table.others)}.")
    notes.append("Every respondent counts once: survey weights and design are not applied.")
    return Respondents(people, notes)


def country_code(place: str, text: str) -> str:
    """The ISO alpha-3 code of a country with UN death rates, from its code or its name."""
    codes = _country_codes()
    if cells.name(text) not in codes:
        near = suggest(text, [name for name in codes if len(name) > 3])
        code = codes.get(near.removeprefix("Did you mean ").rstrip("?"))
        hint = f"Did you mean {code}?" if code else "Use its ISO alpha-3 code, such as GBR or DEU."
        raise InputError(f"{place}: there are no UN death rates for a country {text!r}. {hint}")
    return codes[cells.name(text)]


@cache
def _country_codes() -> dict[str, str]:
    names = country_names()
    return {cells.name(n): code for code in names for n in (code, names[code])} | _OTHER_NAMES


def _usable(people: pd.DataFrame, countries: list[str]) -> tuple[pd.DataFrame, str]:
    """The complete adults of `countries`, and a count of the others by their first fault."""
    chosen = people["country"].isin(countries)
    if "education" in people and people.loc[chosen, "education"].isna().all():
        people = people.drop(columns="education")
    faults = {
        "from other countries": people["country"].notna() & ~chosen,
        "with a missing answer": people[DIMENSIONS].isna().any(axis=1),
        **{f"with no {c}": people[c].isna() for c in people if c not in DIMENSIONS},
        f"under {FIRST_AGE}": people["age"] < FIRST_AGE,
    }
    kept, counts = pd.Series(True, people.index), []
    for fault, has_it in faults.items():
        if count := (kept & has_it).sum():
            counts.append(f"{count:,} {fault}")
        kept &= ~has_it
    numbers = [column for column in people if column not in ("country", "sex")]
    return people[kept].astype(dict.fromkeys(numbers, int)), ", ".join(counts)


def answers(table: Table) -> pd.DataFrame:
    """The five answers in each row of `table`, from its five columns or its states."""
    absent = [dimension for dimension in DIMENSIONS if dimension not in table.text]
    if not absent:
        return pd.DataFrame({d: table.convert(d, partial(_level, d)) for d in DIMENSIONS})
    if "state" not in table.text:
        raise InputError(
            f"{table.path}: no column is called {absent[0]}. The header needs "
            f"{', '.join(DIMENSIONS)}, or one column state with five digits such as 11213."
        )
    return pd.DataFrame(table.convert("state", _state).tolist(), table.text.index, DIMENSIONS)


def _code(cell: str) -> float | None:
    """A numbered answer: NaN if it is missing, and None if it is no whole number."""
    match = re.fullmatch(r"([-+]?\d{1,3})(?:[.,]0{1,2})?", cell.replace("−", "-"))
    if cells.is_blank(cell) or (match and int(match[1]) in cells.MISSING_CODES):
        return math.nan
    return float(match[1]) if match else None


def _level(column: str, place: str, cell: str) -> float:
    level = _code(cell)
    if level is not None and (level in (1, 2, 3) or math.isnan(level)):
        return level
    fix = "Write 1, 2 or 3, and leave a missing answer empty or write 9."
    if level in (4, 5):
        fix = "The answers look like EQ-5D-5L, which these three-level value sets cannot score."
    raise InputError(f"{place}: {column} is {cell!r}. {fix}")


def _state(place: str, cell: str) -> tuple[float, ...]:
    if math.isnan(_code(cell) or 0):
        return (math.nan,) * len(DIMENSIONS)
    match = re.fullmatch(r"(\d\d)[\s,.'’]?(\d{3})(?:[.,]0+)?", cell)
    if not match:
        raise InputError(f"{place}: state is {cell!r}. Write five digits, such as 11213.")
    digits = zip(DIMENSIONS, match[1] + match[2], strict=True)
    return tuple(_level(f"{dimension} in state {cell}", place, d) for dimension, d in digits)


def _age(open_age: int, place: str, cell: str) -> float:
    """Completed years. A band will do if it lies within one of the regression's age groups."""
    if cells.is_blank(cell):
        return math.nan
    first, end = age_band(place, re.sub(r"^(\d+)[.,]\d+$", r"\1", cell))
    if end is not None and FIRST_AGE < end < math.inf and (end - 1) // WIDTH != first // WIDTH:
        raise InputError(f"{place}: age is {cell!r}. Give years, or five-year groups like 45-49.")
    if end == math.inf and first < open_age:
        raise InputError(
            f"{place}: age is {cell!r}, which spans several age groups. "
            f"Set open_age to {first // WIDTH * WIDTH}, or give these ages in years."
        )
    return float(first)


def _sex(place: str, cell: str) -> str | None:
    if cells.is_blank(cell):
        return None
    if cells.name(cell) not in ("male", "female"):
        why = " Surveys number the sexes in different ways." if _code(cell) is not None else ""
        raise InputError(f"{place}: sex is {cell!r}.{why} Write male or female, or leave it empty.")
    return cells.name(cell)


def _country(place: str, cell: str) -> str | None:
    return None if cells.is_blank(cell) else country_code(place, cell)


def _education(place: str, cell: str) -> float:
    level = _EDUCATION.get(cells.name(cell), _code(cell))
    if level is not None and (level in (1, 2, 3) or math.isnan(level)):
        return float(level)
    raise InputError(
        f"{place}: education is {cell!r}. Write 1 (primary), 2 (secondary) or 3 (university), "
        "or rename the column to leave education out."
    )


def _term(place: str, cell: str) -> str:
    known = {term.lower(): term for term in TERMS}
    spelling = cells.name(cell).replace("_", "")
    if spelling not in known:
        constant = " A loss that every state but 11111 bears is N2."
        hint = constant if spelling in ("constant", "intercept") else ""
        raise InputError(f"{place}: term is {cell!r}.{hint} {suggest('', TERMS)}")
    return known[spelling]
