"""The bundled EQ-5D value sets, and a user's own beside them."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import pandas as pd

from hale.datasets.locations import data_file
from hale.errors import InputError
from hale.inputs.eq5d.value_sets import read_value_set
from hale.quality.crosswalk import crosswalked
from hale.quality.eq5d import LEVELS, TITLES, instrument_named, levels_of, state_values
from hale.quality.eq5d import OWN as OWN
from hale.quality.frames import as_list
from hale.quality.terms import level_terms

PAPER_SETS = ["DEU", "JPN", "NLD", "ESP", "GBR", "USA"]  # in the order of the paper's Table 3
VALUE_SETS = [*PAPER_SETS, "DNK"]  # the three-level sets that the chapters compare
# Three-level sets that share another's entry in the list: that entry, and their own file.
_VARIANTS = {"NLD_2006": ("NLD", "NLD"), "USA_UNROUNDED": ("USA", "USA_UNROUNDED")}


def value_set(source: str | Path, instrument: str = "3L", *, crosswalk: bool = False) -> pd.Series:
    """The decrements of an EQ-5D value set, by term, for `eq5d_index` and `hale.quality`.

    Parameters
    ----------
    source : str or Path
        A code from `hale.datasets.list_value_sets`, such as ``GBR``, or a file with the columns
        ``term`` and ``decrement``.
    instrument : "3L", "5L" or "Y3L"
        The questionnaire that was answered: with three levels, with five, or the youth version.
        A code names a different set under each.
    crosswalk : bool
        For five-level answers: take the *three-level* set `source`, and give each five-level
        state its expected value under it (van Hout et al. 2012).

    Returns
    -------
    Series
        A term ``power`` raises the sum of the other terms to that power. A term that is a state,
        such as ``12133``, gives that state's whole loss. A crosswalk has only such terms.
        ``attrs`` has the ``instrument``, the ``value_set`` and the ``method``.

    Raises
    ------
    InputError
        If a term is unknown or repeated, or a state would be worth more than full health.

    Examples
    --------
    >>> value_set("GBR")[["N2", "PD2"]].to_dict()
    {'N2': 0.081, 'PD2': 0.123}
    >>> value_set("GBR", "5L", crosswalk=True)[["11121", "11131"]].round(3).to_dict()
    {'11121': 0.163, '11131': 0.204}
    """
    asked = instrument_named(instrument)
    if crosswalk and asked != "5L":
        raise InputError(
            f"The crosswalk is for five-level answers, but the instrument is {asked}. Make it 5L, "
            "or leave out the crosswalk."
        )
    family = "3L" if crosswalk else asked
    if code := bundled_code(source, family):
        file = _VARIANTS[code][1] if code in _VARIANTS else code
        folder = "" if family == "3L" else f"{family}/"
        decrements = _bundled(data_file(f"inputs/eq5d/value-sets/{folder}{file}.csv")).copy()
    else:
        decrements = _own(source, family)
    if crosswalk:
        chances = pd.read_csv(data_file("inputs/eq5d/crosswalk.csv"), index_col=[0, 1])
        decrements = crosswalked(decrements, chances)
    method = "crosswalk" if crosswalk else "direct"
    decrements.attrs = {"instrument": asked, "value_set": code or OWN, "method": method}
    return decrements


def value_sets(
    codes: str | Sequence[str] | None = None, *, instrument: str = "3L", crosswalk: bool = False
) -> pd.DataFrame:
    """Several countries' EQ-5D value sets in one table, for the functions of `hale.quality`.

    **Source:** the studies that `list_value_sets` names. The coefficients are second-hand, from
    the R packages eq5d and eq5dsuite. **Terms:** published figures, so cite the study.

    Parameters
    ----------
    codes : str or list of str, optional
        The sets that you want. The default is all of the instrument's.
    instrument, crosswalk
        As for `hale.value_set`.

    Returns
    -------
    DataFrame
        ``value_set``, ``term`` and its ``decrement``, which is taken off full health. Then the
        ``instrument`` and the ``method``.

    Examples
    --------
    >>> hale.datasets.value_sets(["GBR", "JPN"]).query("term == 'N2'")["decrement"].tolist()
    [0.081, 0.152]
    """
    family = "3L" if crosswalk else instrument_named(instrument)
    tables = []
    for code in _codes(family) if codes is None else as_list("codes", codes):
        if not bundled_code(code, family):
            raise InputError(f"codes is {code!r}. {_nearest(str(code), family)}")
        decrements = value_set(code, instrument, crosswalk=crosswalk)
        labels = {str(name): said for name, said in decrements.attrs.items()}
        tables.append(decrements.reset_index().assign(**labels))
    table = pd.concat(tables, ignore_index=True)
    table.attrs = {}
    return table[["value_set", "term", "decrement", "instrument", "method"]]


def list_value_sets(instrument: str | None = None) -> pd.DataFrame:
    """The bundled EQ-5D value sets and their studies, as ``hale value-sets`` prints them.

    **Source:** the R packages eq5d and eq5dsuite. We have seen none of the studies' own tables,
    so every set is second-hand. **Terms:** published figures, so cite the study.

    Parameters
    ----------
    instrument : "3L", "5L" or "Y3L", optional
        The default is all three.

    Returns
    -------
    DataFrame
        The ``instrument`` and the code ``value_set``, which together name a set. Its ``country``,
        the values of ``full_health`` and of the ``lowest`` state, and the ``study`` with its
        ``doi`` and ``title``. The ``source`` of our figures, and a ``note`` that says, among other
        things, where software disagrees about the set.

    Examples
    --------
    >>> hale.datasets.list_value_sets("5L").query("value_set in ['ENG', 'GBR']").iloc[:, 1:6]
       value_set         country  full_health  lowest               study
    8        ENG         England          1.0  -0.285  Devlin et al. 2018
    12       GBR  United Kingdom          1.0  -0.567   Rowen et al. 2026
    """
    table = _catalogue()
    if instrument is not None:
        table = table[table["instrument"] == instrument_named(instrument)]
    table = table.reset_index(drop=True)
    values = list(map(state_values, map(value_set, table["value_set"], table["instrument"])))
    table.insert(3, "full_health", [round(own.iloc[0], 4) for own in values])
    table.insert(4, "lowest", [round(own.min(), 4) for own in values])
    table.insert(8, "source", "second-hand")
    return table


def bundled_code(source: object, instrument: str) -> str | None:
    """The code of the bundled set that `source` names, if it does."""
    code = source.upper() if isinstance(source, str) else None
    return code if code and _entry(code, instrument) else None


def described(decrements: pd.Series, source: object) -> tuple[str, list[str]]:
    """A value set from `source` in a few words, and what else its user should know."""
    is_crosswalk = decrements.attrs.get("method") == "crosswalk"
    family = "3L" if is_crosswalk else decrements.attrs.get("instrument", "")
    name, notes = decrements.attrs.get("value_set", OWN), []
    if entry := _entry(name, family):
        notes = [f"{name}: {entry['note']}"] * bool(entry["note"] and name not in _VARIANTS)
        name = f"{name} ({entry['study']}; second-hand)"
    else:
        name = Path(source).name if isinstance(source, str | Path) else "your value set"
    crosswalk = f"the three-level set {name}, by the crosswalk of van Hout et al. 2012"
    return crosswalk if is_crosswalk else name, notes


def with_value_set(
    chosen: str, usual: list[str], instrument: str = "3L", *, crosswalk: bool = False
) -> tuple[dict[str, pd.Series], str, list[str]]:
    """The `usual` value sets and the `chosen` code or file; the name of that one; and notes."""
    sets = {code: value_set(code, instrument, crosswalk=crosswalk) for code in usual}
    own = value_set(chosen, "3L" if crosswalk else instrument)
    name = own.attrs["value_set"]
    sets[name] = value_set(chosen, instrument, crosswalk=crosswalk)
    if name != OWN:
        return sets, name, []
    terms = [term for term in own.index if not term.isdigit()]
    terms += [f"{len(own) - len(terms):,} single states"] * (len(terms) < len(own))
    absent = ", ".join(term for term in level_terms(2, 3) if term not in own)
    notes = [f"Read your value set from {Path(chosen).name}: {', '.join(terms)}."]
    return sets, name, notes + [f"It has no {absent}, so those cost nothing."] * bool(absent)


_bundled = cache(read_value_set)


@cache
def _catalogue() -> pd.DataFrame:
    return pd.read_csv(data_file("inputs/eq5d/value-sets.csv"), dtype=str, keep_default_na=False)


def _codes(instrument: str) -> list[str]:
    return _catalogue().loc[_catalogue()["instrument"] == instrument, "value_set"].tolist()


def _entry(code: str, instrument: str) -> dict[str, str]:
    """A set's row of the list, or nothing."""
    listed = _VARIANTS[code][0] if code in _VARIANTS and instrument == "3L" else code
    table = _catalogue()
    rows = table[(table["instrument"] == instrument) & (table["value_set"] == listed)]
    return {str(column): cell for column, cell in rows.iloc[0].items()} if len(rows) else {}


def _own(source: object, instrument: str) -> pd.Series:
    """A user's file, which must have the levels of the `instrument`."""
    if not isinstance(source, str | Path) or not Path(source).is_file():
        raise InputError(
            f"{source} is no value set for the {TITLES[instrument]}, and no file. "
            f"{_nearest(str(source), instrument)}"
        )
    decrements = read_value_set(Path(source))
    if levels_of(decrements) > LEVELS[instrument]:
        raise InputError(
            f"{source} has terms for five levels. Set the instrument to 5L, with no crosswalk."
        )
    if levels_of(decrements) < LEVELS[instrument]:
        raise InputError(
            f"{source} has no terms for levels 4 and 5. Add them, or ask for the crosswalk to "
            "score five-level answers under a three-level set."
        )
    return decrements


def _nearest(text: str, instrument: str) -> str:
    """What a user who asked for `text` may have meant."""
    table, word = _catalogue(), text.upper()
    is_near = table["value_set"].str[:3] == {"UK": "GBR", "US": "USA"}.get(word, word[:3])
    is_near &= len(word) <= 3 or word[3] == "_"
    near = table[is_near | (table["country"].str.upper() == word)]
    same = near[near["instrument"] == instrument]
    if len(same):
        return f"Did you mean {' or '.join(same['value_set'] + ' (' + same['study'] + ')')}?"
    others = " and the ".join(TITLES[name] for name in near["instrument"].unique())
    elsewhere = f"That country has a set only for the {others}. " * bool(others)
    return f"{elsewhere}Choose from: {', '.join(_codes(instrument))}."
