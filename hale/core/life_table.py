"""The period life table, with Chiang's intervals."""

from typing import Literal

import numpy as np
import pandas as pd

from hale.core.ax import SLOPE, childhood_ax, rising_hazard, rising_hazard_ax
from hale.core.bands import Array, Banded, banded, by_age, require, widths
from hale.errors import InputError

RADIX = 100_000
SEXES = ["male", "female"]
Z95 = 1.959963984540054
HIGHEST_RATE = 20  # far above any real rate, so a sign of the wrong unit


def life_table(
    mx: pd.Series | None = None,
    *,
    qx: pd.Series | None = None,
    lx: pd.Series | None = None,
    deaths: pd.Series | None = None,
    population: pd.Series | None = None,
    ax: pd.Series | Literal["midpoint"] | None = None,
    sex: Literal["male", "female"] | None = None,
    open_mx: float | None = None,
) -> pd.DataFrame:
    """A period life table from rates, probabilities, survivors or counts.

    In a band ``n`` years wide, ``qx = n*mx / (1 + (n - ax)*mx)`` and
    ``Lx = n*(lx - dx) + ax*dx``. The last band is open, with ``Lx = lx / mx``.

    Give one of `mx`, `qx`, `lx`, or `population` with `deaths`. Each is a Series indexed by the
    first age of each band. The bands may have any widths and start at any age.

    Parameters
    ----------
    mx : Series
        Deaths per person-year.
    qx : Series
        Probability of dying in the band. The last value is not used: see `open_mx`.
    lx : Series
        Survivors to the start of the band, from any starting number. Needs `open_mx`.
    deaths : Series
        Deaths counted in the band. With any of the four inputs, they give the intervals.
    population : Series
        Person-years at risk over the same period as `deaths`.
    ax : Series or "midpoint", optional
        Years lived in the band by those who die in it, for some or all of the closed bands.
        The default is Coale and Demeny's rule under age 5, and a hazard that rises by 9.5% a
        year within other bands. "midpoint" is half of every band.
    sex : "male" or "female", optional
        Chooses the rule in infancy. Without it, the two rules are averaged.
    open_mx : float
        The death rate of the open band, which is 1 over its life expectancy. Required with `qx`
        and `lx`, which do not hold it. With rates or counts it replaces the last rate.

    Returns
    -------
    DataFrame
        By age: ``mx``, ``qx``, ``ax``, ``lx`` (from 100,000), ``dx``, ``Lx``, ``Tx``, ``ex``,
        ``deaths``, and the standard error ``se`` of ``ex`` with its 95% limits ``ex_low`` and
        ``ex_high``. The last four are NaN without `deaths`. The error is Chiang's, with Silcocks's
        term for the open band; a band with no deaths adds nothing to it.

    Raises
    ------
    InputError
        If a value is missing or impossible; names the first such age.

    Examples
    --------
    >>> table = life_table(pd.Series({60: 0.02, 70: 0.1}), ax="midpoint")
    >>> table["ex"].round(2).to_dict()
    {60: 17.27, 70: 10.0}
    """
    options = {"mx": mx, "qx": qx, "lx": lx, "population": population}
    given = {name: values for name, values in options.items() if values is not None}
    if len(given) != 1 or (population is not None and deaths is None):
        raise InputError("Give exactly one of mx, qx, lx, or deaths with population.")
    if sex not in (None, *SEXES):
        raise InputError(f"sex is {sex!r}. Use 'male' or 'female', or leave it out.")
    [(kind, source)] = given.items()
    values = banded(source, kind)
    ages, columns = values.ages, values.columns
    if deaths is not None:
        columns["deaths"] = banded(deaths, "deaths", ages)["deaths"]
    columns["ax"] = _own_ax(ax, ages)
    return with_intervals(life_columns(Banded(ages, columns), kind, sex, open_mx))


def life_columns(given: Banded, kind: str, sex: str | None, open_mx: float | None) -> Banded:
    """`life_table` without its intervals, from the finite figures in the column `kind`.

    `given` may have ``deaths``, and ``ax`` for the closed bands, with NaN for the default.
    """
    ages = given.ages
    deaths = given.columns.get("deaths", np.full(len(ages), np.nan))
    if "deaths" in given.columns:
        given.require("deaths", deaths >= 0, "A count cannot be negative.")
    if kind == "population":
        given.require(kind, given[kind] > 0, "Merge the band with a neighbour.")
        kind, given = "mx", Banded(ages, given.columns | {"mx": deaths / given[kind]})
    own_ax = given.columns.get("ax", np.full(len(ages) - 1, np.nan))
    if kind == "mx":
        surviving, ax = _from_rates(given, own_ax, sex)
        open_mx = given["mx"][-1] if open_mx is None else open_mx
    else:
        surviving = _surviving(given, kind)
        ax = _ax_from_survival(surviving, ages, own_ax, sex)
    columns = _columns(ages, surviving, ax, _open_rate(open_mx, ages[-1], deaths[-1]))
    return Banded(ages, columns | {"deaths": deaths})


def with_intervals(table: Banded) -> pd.DataFrame:
    """The frame that `life_table` gives."""
    ex = table["ex"]
    se = np.sqrt(chiang_variance(table, np.ones(len(ex)), ex))
    limits = {"se": se, "ex_low": ex - Z95 * se, "ex_high": ex + Z95 * se}
    return Banded(table.ages, table.columns | limits).frame


def closing_rate(hazard: float, start: float, end: float, age: float) -> float:
    """The death rate of an open band from `age`, if the hazard goes on rising by 9.5% a year.

    Its level is set by the cumulative `hazard`, ``-log(survival)``, between `start` and `end`.

    >>> round(1 / closing_rate(0.4, 100, 101, 100), 2)
    2.17
    """
    level = hazard / (np.exp(SLOPE * (end - age)) - np.exp(SLOPE * (start - age)))
    horizon = np.log1p(30 / level) / SLOPE  # by when the cumulative hazard is 30, and all have died
    return float(1 / rising_hazard_ax(np.array([30.0]), np.array([horizon]))[0])


def chiang_variance(table: Banded, worth: Array, expectancy: Array, discount: float = 0.0) -> Array:
    """The variance that chance in the deaths gives to an `expectancy` at each age.

    `worth` is what a year lived in each band counts for: 1 for life expectancy. A death in a band
    costs the rest of that band and the expectancy at the next, and ``var(q) = q²(1 - q)/deaths``.
    """
    n, deaths = widths(table.ages)[:-1], table["deaths"]
    q, ax, mx = table["qx"], table["ax"], table["mx"]
    delay = (1 + discount) ** -n
    cost = (n - ax[:-1]) * worth[:-1] + delay * expectancy[1:]
    open_cost = expectancy[-1] * mx[-1] / (mx[-1] + np.log1p(discount))
    variance = np.append((cost * q[:-1]) ** 2 * (1 - q[:-1]), open_cost**2)
    variance /= np.where(deaths == 0, np.inf, deaths)
    total, carried = variance.tolist(), (((1 - q[:-1]) * delay) ** 2).tolist()
    for band in reversed(range(len(n))):
        total[band] += carried[band] * total[band + 1]
    return np.array(total)


def _own_ax(ax: pd.Series | str | None, ages: np.ndarray) -> Array:
    """The caller's ``ax`` in the closed bands; NaN where the default applies."""
    n = widths(ages)[:-1]
    if ax is None:
        return np.full(len(n), np.nan)
    if isinstance(ax, str):
        if ax != "midpoint":
            raise InputError(f"ax is {ax!r}. Use 'midpoint', or a Series of years by age.")
        return n / 2
    given = by_age(ax, "ax")
    require(given, given.index.isin(ages), "ax", "No band starts at that age.")
    closed = given.reindex(ages[:-1])
    inside = closed.isna() | ((closed > 0) & (closed < n))
    require(closed, inside, "ax", "It must lie between 0 and the band's width, in years.")
    return closed.to_numpy()


def _from_rates(given: Banded, own_ax: Array, sex: str | None) -> tuple[Array, Array]:
    """The share surviving each closed band, and its ``ax``."""
    mx = given["mx"]
    given.require("mx", mx >= 0, "A death rate cannot be negative.")
    given.require("mx", mx <= HIGHEST_RATE, "Rates are per person-year: if per 1,000, divide them.")
    n, m = widths(given.ages)[:-1], mx[:-1]
    fixed = np.where(np.isnan(own_ax), childhood_ax(given.ages, mx[0], sex), own_ax)
    given.require(
        "mx",
        ~(fixed * m >= 1),
        "With this band's ax, everyone would die. Check that the rate is per person-year, "
        "not per 1,000, or give a smaller ax.",
    )
    hazard = rising_hazard(m, n)
    free = np.isnan(fixed)
    surviving = np.where(free, np.exp(-hazard), (1 - fixed * m) / (1 + (n - fixed) * m))
    return surviving, np.where(free, rising_hazard_ax(hazard, n), fixed)


def _surviving(given: Banded, kind: str) -> Array:
    """The share surviving each closed band, from ``qx`` or ``lx``."""
    values = given[kind]
    if kind == "qx":
        is_share = (values >= 0) & (values <= 1)
        given.require(kind, is_share, "It must lie from 0 to 1, not be per 1,000.")
        given.require(kind, values[:-1] < 1, "Nobody survives this band: make it the last.")
        return 1 - values[:-1]
    given.require(kind, values > 0, "End the table at the last age with survivors.")
    given.require(kind, np.diff(values, prepend=np.inf) <= 0, "Survivors cannot rise with age.")
    return values[1:] / values[:-1]


def _ax_from_survival(surviving: Array, ages: np.ndarray, own_ax: Array, sex: str | None) -> Array:
    """The ``ax`` that `_from_rates` would use for the same survival."""
    n = widths(ages)[:-1]
    if not len(n):
        return n
    ax = general = rising_hazard_ax(-np.log(surviving), n)
    for _ in range(20 if ages[0] == 0 else 1):  # the rule in infancy needs m0, which needs a0
        m0 = (1 - surviving[0]) / (n[0] * surviving[0] + ax[0] * (1 - surviving[0]))
        fixed = np.where(np.isnan(own_ax), childhood_ax(ages, m0, sex), own_ax)
        ax = np.where(np.isnan(fixed), general, fixed)
    return ax


def _open_rate(rate: float | None, age: int, deaths: float) -> float:
    band = f"{age}+"
    if rate is None:
        raise InputError(
            f"qx and lx do not say how long people live in the open band, {band}. "
            "Give open_mx: its death rate, which is 1 over its life expectancy."
        )
    if rate == 0 or deaths == 0:
        raise InputError(
            f"The open band, {band}, has no deaths, so its life expectancy cannot be estimated. "
            "Use a wider last band."
        )
    if not 0 < rate <= HIGHEST_RATE:
        raise InputError(f"open_mx is {rate:g}. Give deaths per person-year at {band}.")
    return rate


def _columns(ages: np.ndarray, surviving: Array, ax: Array, open_mx: float) -> dict[str, Array]:
    lx = RADIX * np.append(1.0, np.cumprod(surviving))
    fix = "Nobody lives this long: check the unit of the rates, or end the table earlier."
    Banded(ages, {"lx": lx}).require("lx", lx > 1e-250, fix)
    qx, ax = np.append(1 - surviving, 1.0), np.append(ax, 1 / open_mx)
    dx = lx * qx
    years = np.append(widths(ages)[:-1] * lx[1:], 0.0) + ax * dx
    total = np.cumsum(years[::-1])[::-1]
    columns = {"mx": dx / years, "qx": qx, "ax": ax, "lx": lx, "dx": dx, "Lx": years, "Tx": total}
    return columns | {"ex": total / lx}
