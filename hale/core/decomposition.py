"""The gap between two health expectancies, split by age into mortality and health."""

import pandas as pd

from hale.core.bands import by_age, require
from hale.core.sullivan import LOWEST_VALUE, sullivan
from hale.errors import InputError


def decompose_gap(
    first_table: pd.DataFrame,
    first_health: pd.Series,
    second_table: pd.DataFrame,
    second_health: pd.Series,
    *,
    age: int | None = None,
    discount: float = 0.0,
) -> pd.DataFrame:
    """Split the gap between two health expectancies by age, into mortality and health.

    This is stepwise replacement (Andreev, Shkolnikov and Begun 2002; second-hand). One population
    takes the other's death rates, band by band from young to old, and then its health. Each band
    is credited with the change that it makes. The result is the mean of the two directions.

    That has a closed form. Let ``he_ij(x)`` be the expectancy at age ``x`` with the death rates
    of ``i`` and the health of ``j``, and ``s_i(x)`` the share who survive from `age` to ``x``.
    The ages from ``x`` on contribute::

        mortality = (s_1*(he_12 - he_22) + s_2*(he_11 - he_21)) / 2
        health    = (s_1*(he_11 - he_12) + s_2*(he_21 - he_22)) / 2

    Parameters
    ----------
    first_table, second_table : DataFrame
        From `life_table`, or any frames by first age of band with ``lx`` and ``Lx``.
    first_health, second_health : Series
        Share in good health, or mean utility, by first age of band. None of the four inputs need
        have the same bands as another.
    age : int, optional
        The age of the two expectancies. The default is the youngest that both have.
    discount : float
        Yearly rate, as in `sullivan`. Every band is discounted to `age`.

    Returns
    -------
    DataFrame
        In years, for each band from `age` on that starts in both tables: ``mortality``,
        ``health`` and their ``total``. The totals add up to the first expectancy minus the
        second. Neighbouring bands can be added up into wider ones. A band's ``mortality`` holds
        the later healthy years of those who die in it. The parts are accounting, not causes.

    Raises
    ------
    InputError
        If a value is missing or impossible, or the two populations do not both cover `age`.

    Examples
    --------
    >>> longer = pd.DataFrame({"lx": [100, 90], "Lx": [950, 900]}, index=[70, 80])
    >>> shorter = pd.DataFrame({"lx": [100, 80], "Lx": [900, 800]}, index=[70, 80])
    >>> worse, better = pd.Series({70: 0.8, 80: 0.4}), pd.Series({70: 0.8, 80: 0.6})
    >>> decompose_gap(longer, worse, shorter, better).round(2)
         mortality  health  total
    age
    70         0.9     0.0    0.9
    80         0.0    -1.7   -1.7
    """
    tables = {"first_table": first_table, "second_table": second_table}
    healths = [_health(first_health, "first_health"), _health(second_health, "second_health")]
    crossed = [
        _expectancy(table, name, health, discount)
        for name, table in tables.items()
        for health in healths
    ]
    common = pd.concat(crossed, axis=1, join="inner").sort_index()
    if common.empty:
        raise InputError("The two populations have no age in common. Use the same bands for both.")
    if age is not None and age not in common.index:
        raise InputError(
            f"age is {age!r}, which does not start a band with health data in both populations. "
            f"Choose from: {', '.join(map(str, common.index))}."
        )
    common = common.loc[age:]
    ages = common.index
    he_11, he_12, he_21, he_22 = common.to_numpy().T
    delay = (1 + discount) ** (ages[0] - ages.to_numpy(dtype=float))
    survivors = (by_age(table["lx"], "lx").loc[ages].to_numpy() for table in tables.values())
    s_1, s_2 = (delay * lx / lx[0] for lx in survivors)
    from_here_on = pd.DataFrame(
        {
            "mortality": (s_1 * (he_12 - he_22) + s_2 * (he_11 - he_21)) / 2,
            "health": (s_1 * (he_11 - he_12) + s_2 * (he_21 - he_22)) / 2,
        },
        ages,
    )
    parts = from_here_on - from_here_on.shift(-1, fill_value=0.0)
    # Rounding removes the subtraction's binary noise, so that a band with no gap is exactly 0.
    parts = parts.round(13) + 0.0
    return parts.assign(total=parts["mortality"] + parts["health"])


def _health(values: pd.Series, name: str) -> pd.Series:
    health = by_age(values, name)
    fix = "Give a share or a utility, at most 1: divide percentages by 100."
    require(health, health.between(LOWEST_VALUE, 1), name, fix)
    return health


def _expectancy(table: pd.DataFrame, name: str, health: pd.Series, discount: float) -> pd.Series:
    try:
        return sullivan(table, utility=health, discount=discount)["he"]
    except InputError as error:
        if not 0 <= discount < 1:
            raise
        raise InputError(f"{name}: {error}") from None
