"""Checks of a finished life table, which catch a misreading whatever its cause."""

import numpy as np

from hale.core.bands import Array, Banded
from hale.inputs.files import limits
from hale.inputs.tables.outcomes import Doubt, Remark

LARGEST_GAP = 0.3  # years; agencies' own methods leave gaps of up to 0.12
_FEWEST_SURVIVORS = 0.01  # as a share of those at the first age; fewer are printed too roughly
# Bounds on life expectancy by age, well outside the records of countries in ordinary years.
_LOWEST = {0: 20, 20: 15, 60: 5, 80: 2, 100: 0.5}
_HIGHEST = {0: 100, 80: 20, 100: 15}
_BOUNDS = np.array(
    [np.interp(range(limits.OLDEST_AGE + 1), [*b], [*b.values()]) for b in (_LOWEST, _HIGHEST)]
)


def check(table: Banded, printed: Array | None, say: Remark) -> None:
    """Warn if life expectancy is far from the file's `printed` one, or from any population's."""
    lx = table["lx"]
    count = int((lx >= _FEWEST_SURVIVORS * lx[0]).sum())
    ages, ex = table.ages[:count], table["ex"][:count]
    if printed is not None and not (printed > limits.OLDEST_AGE).any():  # Ex may be the exposure
        rounding = 0 if (printed % 1 > 0).any() else 0.5
        for at in _telling(np.abs(ex - printed[:count]) - LARGEST_GAP - rounding):
            what = f"life expectancy is over {LARGEST_GAP} years from the file's own"
            fix = "Check the columns, their unit and how the table is closed."
            say(Doubt(what, fix, f"{ex[at]:.2f} against {printed[at]:.2f} at age {ages[at]}"))
    lowest, highest = _BOUNDS[:, ages]
    for excess, side, fix in (
        (lowest - ex, "lower", "Check the columns, and their unit, which --per gives."),
        (
            ex - highest,
            "higher",
            "Check the unit, the deaths at old ages, and that no row is lost.",
        ),
    ):
        for at in _telling(excess):
            what = f"life expectancy is {side} than that of any general population"
            say(Doubt(what, fix, f"{ex[at]:.1f} years at age {ages[at]}"))


def _telling(excess: Array) -> list[int]:
    """The row to quote, if any has an `excess`: the first if it has one, or else the worst."""
    if not (excess > 0).any():
        return []
    return [0 if excess[0] > 0 else int(np.nanargmax(excess))]
