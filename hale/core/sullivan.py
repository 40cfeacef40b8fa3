"""Sullivan's method: a life table's years, weighted by health."""

import logging
import math
from dataclasses import replace
from numbers import Real
from typing import Literal

import numpy as np
import pandas as pd

from hale.core.bands import Array, Banded, banded, by_age, require, widths
from hale.core.life_table import Z95, chiang_variance
from hale.errors import InputError, one_of

LOWEST_VALUE = -2  # a utility far below any real value set, so a sign of the wrong unit
DESIGN_BASED = "design_based"  # in the attrs of a result whose groups may share PSUs


def sullivan(
    table: pd.DataFrame,
    healthy: pd.Series | None = None,
    *,
    utility: pd.Series | None = None,
    sd: pd.Series | None = None,
    respondents: pd.Series | None = None,
    covariance: pd.DataFrame | None = None,
    degrees_of_freedom: float = math.inf,
    institutionalised: pd.Series | None = None,
    institution_variance: Literal["guide", "exact"] = "guide",
    discount: float = 0.0,
    mortality_variance: bool = False,
) -> pd.DataFrame:
    """Expected healthy or quality-adjusted years at each age, by Sullivan's method.

    ``he(x) = sum(Lx[a] * healthy[a] for bands a >= x) / lx[x]`` (Sullivan 1971).

    The survey's bands need not be the life table's. Each counts once in the variance, however
    many rows of the table it spans. Where one starts inside a row, the row's years are divided
    as a constant death rate would divide them.

    Parameters
    ----------
    table : DataFrame
        From `life_table`, or any frame by first age of band with ``lx`` and ``Lx``.
    healthy : Series
        Share in good health, from 0 to 1, by first age of band. The last band is open.
    utility : Series
        In place of `healthy`: mean quality weight, where 1 is full health and 0 is death.
    sd : Series, optional
        Standard deviation of `utility` among a band's respondents.
    respondents : Series, optional
        Respondents in each band; for a weighted survey, the effective number. The variance of a
        band is ``healthy*(1 - healthy)/respondents``, or ``sd**2/respondents``.
    covariance : DataFrame, optional
        In place of `respondents`: the covariance of the bands' shares or means under the survey's
        design, with their first ages as both index and columns. `health_expectancy` works it out
        from the respondents.
    degrees_of_freedom : float
        Of the survey's variance, for limits from Student's t: usually its PSUs less its strata.
    institutionalised : Series, optional
        Share ``I`` living in institutions, whom the survey missed. All count as unhealthy, so
        ``h = (1 - I)*healthy``.
    institution_variance : "guide" or "exact"
        A band's variance after that correction is ``(1 - I)**2 * p*(1 - p)/respondents``. With
        "exact", ``p`` is `healthy`, which is right when ``I`` is known, as from a census. With
        "guide", ``p`` is ``h``, as in the practical guide of Jagger et al. Use "exact" unless
        you must match figures that follow the guide.
    discount : float
        Yearly rate, such as 0.035. The first year after each age counts in full, the next by
        ``1/(1 + discount)``, and so on, within wide bands too.
    mortality_variance : bool
        Add the chance in the death counts to ``se``. The table must have been given deaths.

    Returns
    -------
    DataFrame
        By age, in years, from the first row of the table that the survey covers: ``le`` (life
        expectancy, never discounted), ``he``, its standard error ``se``, and the 95% limits
        ``he_low`` and ``he_high``. The last three are NaN without `respondents`, `covariance` or
        `mortality_variance`. Only `covariance` allows for the survey's design.

    Raises
    ------
    InputError
        If a value is missing or impossible; names the first such age.

    Examples
    --------
    >>> table = pd.DataFrame({"lx": [1000, 800], "Lx": [40500, 12000]}, index=[20, 65])
    >>> sullivan(table, pd.Series({20: 0.8, 65: 0.5}))["he"].round(1).to_dict()
    {20: 38.4, 65: 7.5}
    """
    one_of("institution_variance", institution_variance, ["guide", "exact"])
    health, spread = _health(healthy, utility, sd, institutionalised, institution_variance)
    life = _covered(table, health.index[0])
    shares, years = band_weights(life, health.index.to_numpy(), discount)
    he = years @ health.to_numpy()

    survey = np.full(len(he), 0.0 if mortality_variance else np.nan)
    if covariance is not None:
        if respondents is not None:
            raise InputError("covariance takes the place of respondents. Give one of them.")
        away = 0 if institutionalised is None else by_age(institutionalised, "", health.index)
        weights = years * np.asarray(1 - away)
        survey = (weights @ _matrix(covariance, health.index) * weights).sum(axis=1).clip(min=0)
    elif respondents is not None:
        if spread is None:
            raise InputError("respondents with utility needs sd, the spread within each band.")
        sizes = by_age(respondents, "respondents", health.index)
        require(sizes, sizes > 0, "respondents", "Merge the band with a neighbour.")
        survey = years**2 @ (spread / sizes).to_numpy()
    deaths = np.zeros(len(he))
    if mortality_variance:
        life = replace(life, columns=Banded.of(table.loc[life.ages]).columns | life.columns)
        if not {"deaths", "mx", "qx", "ax"} <= set(table) or np.isnan(life["deaths"]).any():
            raise InputError("mortality_variance needs a table from life_table(deaths=...).")
        deaths = chiang_variance(life, shares @ health.to_numpy(), he, discount)
    return with_limits(life, he, survey, deaths, degrees_of_freedom).frame


def band_weights(table: Banded, bands: np.ndarray, discount: float) -> tuple[Array, Array]:
    """For the rows of a life table and the `bands` of a survey (columns), two matrices.

    The first has the share of each row's years that lies in each band. The second has the years in
    each band that lie ahead of a survivor to each row.
    """
    shares = _shares_of_years(table, bands, discount)
    ages = table.ages
    ahead = (ages[:, None] <= ages) * table["Lx"] / table["lx"][:, None]
    if discount:
        ahead *= (1 + discount) ** np.minimum(ages[:, None] - ages, 0.0)
    return shares, ahead @ shares


def with_limits(
    table: Banded, he: Array, survey: Array, deaths: Array | float, freedom: float
) -> Banded:
    """The columns of `sullivan`, from the variances due to the survey and the deaths."""
    se = np.sqrt(survey + deaths)
    margin = se * _quantile(_freedom(survey, deaths, freedom))
    le = np.cumsum(table["Lx"][::-1])[::-1] / table["lx"]
    limits = {"he_low": he - margin, "he_high": he + margin}
    return Banded(table.ages, {"le": le, "he": he, "se": se, **limits})


def rows_from(table: Banded, first_age: int) -> Banded:
    """The rows of a life table that a survey from `first_age` covers."""
    if first_age > table.ages[-1]:
        raise InputError(f"The health data start at age {first_age}, after the table's last row.")
    return table.onwards(first_age)


def years_by_band(table: pd.DataFrame, bands: pd.Index, discount: float = 0.0) -> pd.DataFrame:
    """The years that a survivor to each age (rows) can expect in each of `bands` (columns).

    These are the weights that `sullivan` gives to the health of each band.
    """
    life = _covered(table, bands[0])
    years = band_weights(life, bands.to_numpy(), discount)[1]
    return pd.DataFrame(years, pd.Index(life.ages, name="age"), bands)


def health_difference(
    first: pd.DataFrame, second: pd.DataFrame, *, conservative: bool = False
) -> pd.DataFrame:
    """Test the difference between two health expectancies from separate samples.

    Two groups of one clustered survey are not separate samples. For those, give
    `health_expectancy` the argument ``compare``.

    Parameters
    ----------
    first, second : DataFrame
        From `sullivan`, or any frames by age with ``he`` and ``se``.
    conservative : bool
        Add the two standard errors, as the practical guide of Jagger et al. does. That is an
        upper bound however the estimates are correlated. The default, the root of their summed
        squares, holds when they are independent.

    Returns
    -------
    DataFrame
        At the ages that both have: ``difference`` (first minus second), ``se``, the 95% limits
        ``difference_low`` and ``difference_high``, ``z``, and the two-sided ``p``.

    Examples
    --------
    >>> women = pd.DataFrame({"he": [12.0], "se": [0.3]}, index=[65])
    >>> men = pd.DataFrame({"he": [11.0], "se": [0.4]}, index=[65])
    >>> health_difference(women, men).loc[65, ["se", "z", "p"]].round(3).to_dict()
    {'se': 0.5, 'z': 2.0, 'p': 0.046}
    """
    for name, frame in (("first", first), ("second", second)):
        if not {"he", "se"} <= set(frame) or frame["se"].isna().any():
            raise InputError(f"{name} needs the columns he and se. Give sullivan its respondents.")
    if first.attrs.get(DESIGN_BASED) and second.attrs.get(DESIGN_BASED):
        logging.getLogger("hale").warning(
            "Warning: health_difference takes the two as separate samples. If they are groups of "
            'one survey, use health_expectancy(..., compare={"sex": "male"}) or the like.'
        )
    first, second = first.align(second, join="inner", axis=0)
    if first.empty:
        raise InputError("first and second have no age in common. Use the same bands for both.")
    se = first["se"] + second["se"] if conservative else np.hypot(first["se"], second["se"])
    return tested(first["he"] - second["he"], np.asarray(se**2), 0.0, math.inf)


def tested(
    difference: pd.Series, survey: Array, deaths: Array | float, freedom: float
) -> pd.DataFrame:
    """The columns of `health_difference`, from the variances due to the survey and the deaths."""
    se, left = np.sqrt(survey + deaths), _freedom(survey, deaths, freedom)
    z, margin = difference / se, se * _quantile(left)
    if left is None:
        p = (z.abs() / math.sqrt(2)).map(math.erfc)
    else:
        from scipy.special import stdtr

        p = 2 * stdtr(left, -z.abs())
    limits = {"difference_low": difference - margin, "difference_high": difference + margin}
    return pd.DataFrame({"difference": difference, "se": se, **limits, "z": z, "p": p})


def _freedom(survey: Array, deaths: Array | float, freedom: float) -> Array | None:
    """Satterthwaite's degrees of freedom for the sum of the two variances; None if infinite."""
    if not (isinstance(freedom, Real) and freedom >= 1):
        raise InputError(f"degrees_of_freedom is {freedom!r}. Give the PSUs less the strata.")
    if math.isinf(freedom):
        return None
    return np.minimum(freedom * (1 + deaths / np.maximum(survey, 1e-30)) ** 2, 1e9)


def _quantile(freedom: Array | None) -> Array | float:
    """How many standard errors a 95% interval reaches to each side."""
    if freedom is None:
        return Z95
    from scipy.special import stdtrit  # slow to import, and only a design needs it

    return np.asarray(stdtrit(freedom, 0.975))


def _matrix(covariance: pd.DataFrame, ages: pd.Index) -> Array:
    """`covariance` in the order of `ages`, checked."""
    if not isinstance(covariance, pd.DataFrame) or any(
        len(axis) != len(ages) or set(axis) != set(ages) for axis in covariance.axes
    ):
        raise InputError(
            "covariance must be a frame whose index and columns are both the bands' first ages: "
            f"{', '.join(map(str, ages))}."
        )
    rows, columns = (axis.get_indexer(ages) for axis in covariance.axes)
    matrix = covariance.to_numpy(float)[np.ix_(rows, columns)]
    if not (np.abs(matrix - matrix.T) <= 1e-9).all() or (matrix.diagonal() < 0).any():
        raise InputError(
            "covariance must be complete and symmetric, with no negative variance. "
            "Fill in both triangles."
        )
    return matrix


def _health(
    healthy: pd.Series | None,
    utility: pd.Series | None,
    sd: pd.Series | None,
    institutionalised: pd.Series | None,
    institution_variance: str,
) -> tuple[pd.Series, pd.Series | None]:
    """The weight of a year in each survey band, and its variance for one respondent."""
    if utility is not None and healthy is None:
        if institutionalised is not None:
            raise InputError("institutionalised goes with healthy. Mix it into utility yourself.")
        mean = by_age(utility, "utility")
        require(
            mean,
            mean.between(LOWEST_VALUE, 1),
            "utility",
            "Use a scale with death 0, full health 1.",
        )
        if sd is None:
            return mean, None
        deviation = by_age(sd, "sd", mean.index)
        require(deviation, deviation >= 0, "sd", "It cannot be negative.")
        return mean, deviation**2
    if healthy is None or utility is not None:
        raise InputError("Give exactly one of healthy and utility.")
    if sd is not None:
        raise InputError("sd goes with utility. A share's variance follows from the share.")
    fix = "A share lies from 0 to 1: divide percentages by 100."
    share = by_age(healthy, "healthy")
    require(share, share.between(0, 1), "healthy", fix)
    at_home = pd.Series(1.0, index=share.index)
    if institutionalised is not None:
        away = by_age(institutionalised, "institutionalised", share.index)
        require(away, away.between(0, 1), "institutionalised", fix)
        at_home -= away
    corrected = at_home * share
    p = share if institution_variance == "exact" else corrected
    return corrected, at_home**2 * p * (1 - p)


def _covered(table: pd.DataFrame, first_age: int) -> Banded:
    """The rows of `table` from `first_age` on, checked."""
    if not isinstance(table, pd.DataFrame) or not {"lx", "Lx"} <= set(table):
        raise InputError("table needs the columns lx and Lx. Make it with life_table.")
    lx = banded(table["lx"], "lx")
    life = Banded(lx.ages, lx.columns | banded(table["Lx"], "Lx").columns)
    alive, years, n = life["lx"], life["Lx"], widths(life.ages)
    falling = np.diff(alive, prepend=np.inf) <= 0
    life.require("lx", (alive > 0) & falling, "Survivors must be positive and never rise.")
    life.require("Lx", years > 0, "Person-years must be positive.")
    life.require(
        "Lx",
        years <= 1.01 * n * alive,  # the margin allows for printed rounding
        "That is more than its survivors can live. Give lx and Lx on the same scale.",
    )
    life.require(
        "Lx",
        years[:-1] >= 0.9 * (n[:-1] * alive[1:] - 1),
        "That is too few for the band up to the next row. Keep every row of the table.",
    )
    if "Tx" in table and table["Tx"][life.ages[-1]] > 1.01 * years[-1]:
        raise InputError(f"table is cut off at age {life.ages[-1]}. Keep it down to its open band.")
    return rows_from(life, first_age)


def _shares_of_years(table: Banded, survey_ages: np.ndarray, discount: float) -> Array:
    """The share of each row's years (rows) in each survey band (columns).

    Shares are discounted to the start of the row, so they add up to 1 only at a rate of 0.
    """
    if not 0 <= discount < 1:
        raise InputError(f"discount is {discount:g}. Give a yearly share: 0.035 for 3.5%.")
    ages, lx = table.ages, table["lx"]
    rates = np.maximum((lx - np.append(lx[1:], 0)) / table["Lx"], 1e-12)
    starts = np.array(sorted({*ages.tolist(), *survey_ages[survey_ages > ages[0]].tolist()}))
    row, band = (firsts.searchsorted(starts, side="right") - 1 for firsts in (ages, survey_ages))
    offset = starts - ages[row]

    def years(decay: Array, n: Array) -> Array:  # 1 + exp(-decay) + exp(-2*decay) + ..., n terms
        return np.asarray(np.expm1(-decay * n) / np.expm1(-decay))

    decay = rates[row] + np.log1p(discount)
    pieces = np.exp(-decay * offset) * years(decay, widths(starts))
    shares = np.zeros((len(ages), len(survey_ages)))
    shares[row, band] = pieces / years(rates, widths(ages))[row]
    return shares
