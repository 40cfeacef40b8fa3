"""Years in each state, lifetime risk and implied prevalence, as tidy frames."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.core.life_table import Z95
from hale.errors import InputError
from hale.multistate import life_table
from hale.multistate.fit import RateFit
from hale.multistate.schedule import NUDGE, Schedule, schedule_of, start_of
from hale.multistate.states import ALIVE, in_words, key, several

_BEYOND = 0.1  # the share of the years that may lie outside the panel's ages without a warning


def expectancy(
    model: RateFit | pd.DataFrame,
    *,
    ages: int | Iterable[int] | None = None,
    start: Any = None,
    last_age: int | None = None,
    at: Mapping[str, Any] | None = None,
    reference: Mapping[str, Any] | None = None,
    dead: Any = "dead",
) -> pd.DataFrame:
    """The expected years in each state.

    ``E(x) = T(x) + P(x) E(x + 1)``, where ``P`` has the chances of each state a year later and
    ``T`` the years spent in each on the way. From rates both are exact. From probabilities, people
    who move in a step do so at its middle.

    Parameters
    ----------
    model : RateFit or DataFrame
        A fit, or a table with ``age``, ``from_state``, ``to_state``, and either ``rate``, per
        person-year, or ``probability``, of being in that state at the table's next age. Rows for
        the probability of staying are optional. Any other columns divide the table into groups.
    ages : int or list of int, optional
        The exact ages to count from. By default the table's, or every fifth of the panel's.
    start : state, dict or DataFrame, optional
        By default there is a result for each living state. Give one of them, or a population's mix
        such as ``{"well": 0.8, "ill": 0.2}``, whose ``start_state`` is ``all``. For a mix that
        differs by age or group, give those columns with ``state`` and ``prevalence``, as the
        function `prevalence` does. The intervals take the mix as known.
    last_age : int, optional
        No years beyond it are counted. By default it is 120 for a fit, and a table's last band
        holds for life.
    at : dict, optional
        The covariates of a fit, such as ``{"sex": "female", "bmi": [22, 32]}``, which then hold for
        life. By default, every category, every value of a number that has at most five, and the
        mean of any other number over the years in the panel.
    reference : dict, optional
        The group to subtract from the others, such as ``{"smoking": "never"}``.
    dead : state or list of states
        Death, in a table. A fit knows its own.

    Returns
    -------
    DataFrame
        The groups, ``age``, ``start_state``, ``state`` and ``years``. The state ``alive`` is the
        total. A fit adds ``se``, by the delta method, and the 95% limits ``years_low`` and
        ``years_high``. A `reference` adds ``years_difference``, with limits of its own. A warning
        says where over a tenth of the years lie at ages that the panel does not have.

    Examples
    --------
    The well leave at a rate of 0.1, so after 10 years. Three in five fall ill, and live 5 more.

    >>> rates = pd.DataFrame(
    ...     [[65, "well", "ill", 0.06], [65, "well", "dead", 0.04], [65, "ill", "dead", 0.2]],
    ...     columns=["age", "from_state", "to_state", "rate"],
    ... )
    >>> expectancy(rates, start="well").round(2)
       age start_state  state  years
    0   65        well   well   10.0
    1   65        well    ill    3.0
    2   65        well  alive   13.0
    """
    schedule = schedule_of(model, ages, last_age, dead, at)
    starters, shares = start_of(schedule, start)
    years, labels = shares @ life_table.years(schedule), schedule.states.labels[: shares.shape[-1]]
    if key(labels[0]) != ALIVE:
        years, labels = np.append(years, years.sum(axis=-1, keepdims=True), -1), [*labels, ALIVE]
    _warn_beyond(model, schedule, shares)
    frame = _rows(schedule, age=schedule.ages, start_state=starters, state=labels)
    frame["years"] = years[0].ravel()
    if len(years) > 1:
        frame["se"] = _errors(years)
    return frame.assign(**_limits("years", years), **_less("years", years, schedule, reference))


def lifetime_risk(
    model: RateFit | pd.DataFrame,
    *,
    ages: int | Iterable[int] | None = None,
    start: Any = None,
    last_age: int | None = None,
    at: Mapping[str, Any] | None = None,
    reference: Mapping[str, Any] | None = None,
    dead: Any = "dead",
) -> pd.DataFrame:
    """The chance of ever being in each state, before death or `last_age`.

    The arguments are those of `expectancy`. A person counts once, however often they recover, and
    those who start in a state count as having been in it. Probabilities miss any stay that begins
    and ends within a step.

    Returns
    -------
    DataFrame
        The groups, ``age``, ``start_state``, ``state`` and ``risk``, for the states of death too. A
        fit adds the 95% limits ``risk_low`` and ``risk_high``, from the log odds, so that they stay
        between 0 and 1. A `reference` adds ``risk_difference``.

    Examples
    --------
    >>> rates = pd.DataFrame(
    ...     [[65, "well", "ill", 0.06], [65, "well", "dead", 0.04], [65, "ill", "dead", 0.2]],
    ...     columns=["age", "from_state", "to_state", "rate"],
    ... )
    >>> lifetime_risk(rates, start="well").query("state == 'ill'").round(2)
       age start_state state  risk
    1   65        well   ill   0.6
    """
    schedule = schedule_of(model, ages, last_age, dead, at)
    starters, shares = start_of(schedule, start)
    risks = (shares @ life_table.risks(schedule)).clip(0, 1)
    _warn_beyond(model, schedule, shares)
    frame = _rows(schedule, age=schedule.ages, start_state=starters, state=schedule.states.labels)
    limits, less = _share_limits("risk", risks), _less("risk", risks, schedule, reference)
    return frame.assign(risk=risks[0].ravel(), **limits, **less)


def prevalence(
    model: RateFit | pd.DataFrame,
    *,
    age: int,
    start: Any,
    last_age: int | None = None,
    at: Mapping[str, Any] | None = None,
    dead: Any = "dead",
) -> pd.DataFrame:
    """The prevalence that the rates imply, in a cohort that is followed from `age`.

    `start` is the cohort's state or mix of states at that age. It and the other arguments are as
    for `expectancy`. Prevalence forgets the start as the cohort ages, so begin well before the ages
    that you need. It then shows what a survey would find, had these rates always held.

    Returns
    -------
    DataFrame
        The groups, each exact ``age`` up to `last_age` or to a table's last, and each living
        ``state``. ``survivors`` is the share of the cohort who are in it, and ``prevalence`` is
        the share of the living, which is NaN once nobody is left. A fit adds the 95% limits
        ``prevalence_low`` and ``prevalence_high``, from the log odds.

    Examples
    --------
    >>> chances = pd.DataFrame(
    ...     [[65, "well", "ill", 0.1], [65, "well", "dead", 0.2], [65, "ill", "dead", 0.5]],
    ...     columns=["age", "from_state", "to_state", "probability"],
    ... )
    >>> prevalence(chances, age=65, start="well", last_age=66).round(3)
       age state  survivors  prevalence
    0   65  well        1.0       1.000
    1   65   ill        0.0       0.000
    2   66  well        0.7       0.875
    3   66   ill        0.1       0.125
    """
    if len(several(age)) != 1 or start is None:
        raise InputError("Give one age, and the cohort's state or mix of states then as `start`.")
    schedule = schedule_of(model, age, last_age, dead, at)
    ages = [*schedule.grid, *[schedule.grid.stop] * (not schedule.is_open)]
    shares = life_table.survivors(schedule, start_of(schedule, start)[1][:, 0])[:, :, : len(ages)]
    with np.errstate(invalid="ignore"):
        of_living = shares / shares.sum(axis=-1, keepdims=True)
    frame = _rows(schedule, age=ages, state=schedule.states.labels[: schedule.states.living])
    frame = frame.assign(survivors=shares[0].ravel(), prevalence=of_living[0].ravel())
    return frame.assign(**_share_limits("prevalence", of_living))


def _rows(schedule: Schedule, **labels: list[Any]) -> pd.DataFrame:
    frame = schedule.groups
    for name, values in labels.items():
        frame = frame.merge(pd.DataFrame({name: values}), how="cross")
    return frame


def _errors(values: Array) -> Array:
    """The delta method's standard errors, from the nudged variants."""
    up, down = np.split(values[1:], 2)
    errors: Array = np.linalg.norm(up - down, axis=0).ravel() / (2 * NUDGE)
    return errors


def _limits(name: str, values: Array) -> dict[str, Array]:
    if len(values) == 1:
        return {}
    estimate, margin = values[0].ravel(), Z95 * _errors(values)
    return {f"{name}_low": estimate - margin, f"{name}_high": estimate + margin}


def _share_limits(name: str, shares: Array) -> dict[str, Array]:
    inner, estimate = shares.clip(1e-12, 1 - 1e-9), shares[0].ravel()
    limits = _limits(name, np.log(inner / (1 - inner)))
    is_sure = inner[0].ravel() != estimate
    return {end: np.where(is_sure, estimate, (1 + np.tanh(v / 2)) / 2) for end, v in limits.items()}


def _less(name: str, values: Array, schedule: Schedule, reference: Any) -> dict[str, Array]:
    """Each group less the one that differs from it only as `reference` says."""
    if reference is None:
        return {}
    groups = schedule.groups
    if not (isinstance(reference, Mapping) and reference and set(reference) <= set(groups)):
        raise InputError(
            f"`reference` is {reference!r}. Give a grouping and its value, as in "
            f"{{'sex': 'female'}}. The groupings are: {in_words(groups) or 'none'}."
        )
    rows = groups.to_dict("records")
    own = [tuple(map(key, row.values())) for row in rows]
    others = []
    for row in rows:
        wanted = row | dict(reference)
        if (other := tuple(map(key, wanted.values()))) not in own:
            found = "; ".join(f"{c} is {in_words(groups[str(c)].unique())}" for c in reference)
            raise InputError(f"`reference` needs the group {wanted}, which is not there: {found}.")
        others.append(own.index(other))
    difference = values - values[:, others]
    column = f"{name}_difference"
    return {column: difference[0].ravel(), **_limits(column, difference)}


def _warn_beyond(model: object, schedule: Schedule, shares: Array) -> None:
    """Warn if much of a result rests on carrying the fitted lines beyond the panel's ages."""
    if not isinstance(model, RateFit):
        return
    middles, (youngest, oldest) = np.array(schedule.grid) + 0.5, model._terms.age.span
    plain = replace(schedule, moves=schedule.moves[:1])
    whole, beyond = (
        (shares @ life_table.years(plain, counted)).sum(axis=-1)
        for counted in (None, (middles < youngest) | (middles > oldest))
    )
    most = (beyond / whole).max(axis=(0, 1, 3))
    if most.max() > _BEYOND:
        warnings.warn(
            f"From age {in_words(np.array(schedule.ages)[most > _BEYOND])}, up to {most.max():.0%} "
            f"of the years lie outside the panel's ages, {youngest:.1f} to {oldest:.1f}, where the "
            "rates are extrapolated. Choose ages and a `last_age` within them.",
            stacklevel=3,
        )
