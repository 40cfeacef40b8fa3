"""Whether a last row such as "84" is one more band like the others, or holds everyone older."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from hale.core.ax import SLOPE
from hale.core.bands import Array
from hale.core.life_table import closing_rate
from hale.inputs.tables.outcomes import Doubt, Remark

SPARSE_AGE = 95  # from here on, a table may peter out, and an open band's rate hardly stands out
_SCATTER = 0.04  # the least by which a real figure strays from its neighbours' trend, as a share


def last_end(ages: NDArray[np.int64], given: Mapping[str, Array], say: Remark) -> float | None:
    """The age at which an unlabelled last band ends: infinity if it is open, None if unknown.

    The columns of a life table can settle the matter. Failing those, the last row is set against
    the trend of the rows before it.
    """
    if len(ages) < 2:
        return None
    age, width = int(ages[-1]), int(ages[-1] - ages[-2])
    last = {c: given[c][-1] if c in given else math.nan for c in ("mx", "qx", "lx", "Lx", "ex")}
    lived = last["Lx"] / last["lx"] if last["lx"] > 0 and last["Lx"] > 0 else math.nan
    # In an open band, and in no other, Lx/lx is the life expectancy and 1/mx.
    has_all_years = abs(lived - last["ex"]) < 0.01 * lived or abs(lived * last["mx"] - 1) < 0.01
    if last["qx"] >= 0.999 or lived > width or has_all_years:
        return math.inf
    has_survivors = last["qx"] < 0.999 or lived < 1
    if has_survivors and not math.isnan(lived):
        return age + width
    openness, error = _openness(ages, _rates(given, width), given.get("population"))
    is_open, is_closed = openness > max(0.6, 3 * error), openness < min(0.4, 1 - 3 * error)
    if is_open:
        return math.inf
    if has_survivors:
        return age + width
    if is_closed and width == 1:
        say(
            f"the last row is read as age {age} alone, because its figures follow on from those "
            f"before it. If it holds everyone older, write {age}+."
        )
        return age + 1
    # Wider bands nearly always end in an open one, and their trend is a weaker guide.
    if (is_closed and age < 90) or (width == 1 and not math.isnan(openness)):
        what = f"the figures leave it uncertain whether the row for {age} holds everyone older"
        say(Doubt(what, f"Label it {age}+ if it does, and {age}-{age + width - 1} if not."))
    return None


def _rates(given: Mapping[str, Array], width: int) -> Array:
    """Deaths per person-year, in rows `width` years wide. Survivors give none for the last."""
    if "population" in given:
        return given["deaths"] / np.where(given["population"] > 0, given["population"], np.nan)
    if "mx" in given:
        return given["mx"]
    qx = given["qx"] if "qx" in given else np.full(len(given["lx"]), np.nan)
    return np.asarray(-np.log1p(-np.where(qx < 1, qx, np.nan)) / width)


def _openness(
    ages: NDArray[np.int64], rates: Array, population: Array | None
) -> tuple[float, float]:
    """Where the last row lies from a closed band, 0, to an open one, 1, and its standard error.

    An open band at 85 has about six times the people of a single year, and 1.5 times its death
    rate. The people are the surer sign. Both results are NaN where there is no trend to go by.
    """
    age, width = int(ages[-1]), int(ages[-1] - ages[-2])
    rows = slice(-1 - (8 if width == 1 else 3), -1)
    gaps, before = age - ages[rows], rates[rows]
    is_even = len(gaps) == -1 - rows.start and gaps[0] == width * len(gaps)
    does_age = np.ptp(rates[rows.start :]) > 0.1 * rates[-1]  # if not, its own rate will serve
    if age >= SPARSE_AGE or not (is_even and does_age and before.any()):
        return math.nan, math.nan
    slope = -np.polyfit(gaps, np.log(before), 1)[0] if before.all() else SLOPE
    slope = min(max(slope, 0.05), 0.13)
    value, forecasts = rates[-1], before * np.exp(slope * gaps)
    closed = forecasts.mean()
    opened = closing_rate(closed * width, age, age + width, age)
    jump = 1 + (opened / closed - 1) * slope / SLOPE
    if width == 1 and population is not None and np.ptp(population[rows]) > 0:
        survival = np.exp(-np.cumsum(before[::-1])[::-1])
        value, forecasts, jump = population[-1], (population[rows] * survival)[-4:], 1 / opened
    if not (value > 0 and jump > 1):
        return 0.5, math.inf
    scatter = max(forecasts.std(ddof=1) / forecasts.mean(), _SCATTER)
    return math.log(value / forecasts.mean()) / math.log(jump), scatter / math.log(jump)
