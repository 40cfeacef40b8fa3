"""The bundled EQ-5D value sets, and a user's own beside them."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from hale.datasets.locations import data_file
from hale.errors import InputError, one_of, suggest
from hale.inputs.eq5d.value_sets import read_value_set
from hale.quality.eq5d import LEVEL_TERMS
from hale.quality.frames import as_list

PAPER_SETS = ["DEU", "JPN", "NLD", "ESP", "GBR", "USA"]  # in the order of the paper's Table 3
VALUE_SETS = [*PAPER_SETS, "DNK"]
OWN = "own"  # what a user's value set is called, whatever the name of its file


def value_set(source: str | Path, instrument: str = "3L") -> pd.Series:
    """The decrements of an EQ-5D-3L value set, by term, for `eq5d_index`.

    Parameters
    ----------
    source : str or Path
        ``DEU``, ``DNK``, ``ESP``, ``GBR``, ``JPN``, ``NLD`` or ``USA`` for a bundled time trade-off
        set, or a file with the columns ``term`` and ``decrement``. The US coefficients have
        three decimals, which makes the worst state -0.102; unrounded, they give -0.109.
        `hale.datasets.value_sets` gives the sources.
    instrument : str
        The questionnaire. Only ``"3L"``, the one with three levels, can be scored so far.

    Raises
    ------
    InputError
        If a term is unknown or repeated, or a state would be worth more than full health.

    Examples
    --------
    >>> value_set("GBR")[["N2", "PD2"]].to_dict()
    {'N2': 0.081, 'PD2': 0.123}
    """
    if instrument != "3L":
        raise InputError(
            f"instrument is {instrument!r}, but hale has value sets only for '3L', the EQ-5D "
            "with three levels. They cannot score the five-level or the youth version."
        )
    if isinstance(source, str) and source.upper() in VALUE_SETS:
        source = data_file(f"inputs/eq5d/value-sets/{source.upper()}.csv")
    if not isinstance(source, str | Path) or not Path(source).is_file():
        raise InputError(f"{source} is no value set and no file. {suggest('', VALUE_SETS)}")
    return read_value_set(Path(source))


def value_sets(codes: str | Sequence[str] | None = None, *, instrument: str = "3L") -> pd.DataFrame:
    """Several countries' EQ-5D value sets in one table, for the functions of `hale.quality`.

    **Source:** the time trade-off studies of Greiner et al. 2005 (``DEU``), Wittrup-Jensen et al.
    2009 (``DNK``), Badia et al. 2001 (``ESP``), Dolan 1997 (``GBR``), Tsuchiya et al. 2002
    (``JPN``), Lamers et al. 2006 (``NLD``) and Shaw et al. 2005 (``USA``). The coefficients are
    second-hand, from the R package eq5d. **Terms:** published figures, so cite the study.

    Parameters
    ----------
    codes : str or list of str, optional
        The sets that you want. The default is all of the instrument's.
    instrument : str
        As for `hale.value_set`.

    Returns
    -------
    DataFrame
        ``value_set``, ``term`` and its ``decrement``, which is taken off full health.

    Examples
    --------
    >>> hale.datasets.value_sets(["GBR", "JPN"]).query("term == 'N2'")["decrement"].tolist()
    [0.081, 0.152]
    """
    wanted = VALUE_SETS if codes is None else as_list("codes", codes)
    for code in wanted:
        one_of("codes", code, VALUE_SETS)
    sets = {code: value_set(code, instrument) for code in wanted}
    return pd.Series(pd.concat(sets, names=["value_set"])).reset_index()


def with_value_set(chosen: str, usual: list[str]) -> tuple[dict[str, pd.Series], str, list[str]]:
    """The `usual` value sets and the `chosen` code or file; the name of that one; and notes."""
    name = chosen if chosen in VALUE_SETS else OWN
    sets = {code: value_set(code) for code in usual} | {name: value_set(chosen)}
    if name != OWN:
        return sets, name, []
    absent = ", ".join(term for term in LEVEL_TERMS if term not in sets[OWN])
    notes = [f"Read your value set from {Path(chosen).name}: {', '.join(sets[OWN].index)}."]
    return sets, name, notes + [f"It has no {absent}, so those cost nothing."] * bool(absent)
