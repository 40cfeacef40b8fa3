"""Health at the ages that a survey leaves out, from the nearest band that it has."""

from collections.abc import Mapping
from numbers import Real
from typing import Literal

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.errors import InputError

Rule = Literal["half", "youngest"] | Mapping[int, float]

_OLDEST_START = 25  # of a survey whose youngest band can still stand for children


def check_rule(rule: object) -> None:
    """Refuse anything but the name of a rule, or ratios by age."""
    if isinstance(rule, Mapping) and rule:
        for age, ratio in rule.items():
            is_age = isinstance(age, int | np.integer) and 0 <= age <= 130
            if not (is_age and isinstance(ratio, Real) and 0 < float(ratio) < np.inf):
                raise InputError(
                    f"extend has {age}={ratio}. Give a whole age and a ratio above 0, as in 0=1.02."
                )
    elif not isinstance(rule, str) or rule not in ("half", "youngest"):
        raise InputError(
            f"extend is {rule!r}. Choose half or youngest, or give ratios by age, as in 0=1.02."
        )


def extended(means: pd.Series, rule: Rule) -> tuple[pd.Series, Array]:
    """`means` with the bands that `rule` adds, and how much each owes to each surveyed band.

    >>> extended(pd.Series({15: 0.9, 80: 0.5}), "half")[0].to_dict()
    {0: 0.95, 15: 0.9, 80: 0.5}
    >>> extended(pd.Series({15: 0.9, 80: 0.5}), {0: 1.1, 90: 0.5})[0].round(2).to_dict()
    {0: 0.99, 15: 0.9, 80: 0.5, 90: 0.25}
    """
    first, last = means.index[0], means.index[-1]
    if isinstance(rule, str) and not 0 < first <= _OLDEST_START:
        why = (
            "so it has the children's own health" if first == 0 else "too late to tell of children"
        )
        raise InputError(f"The survey starts at age {first}, {why}. Leave out --extend.")
    ratios = {0: 0.5 if rule == "half" else 1.0} if isinstance(rule, str) else rule
    for age in ratios:
        if first <= age <= last:
            raise InputError(
                f"--extend has a ratio for age {age}, but the survey's bands start at {first} to "
                f"{last}. Give ratios only below {first} and above {last}."
            )
    ages = means.index.union(list(ratios)).rename("age")
    owed = np.zeros((len(ages), len(means)))
    nearest = means.index.searchsorted(ages).clip(max=len(means) - 1)
    owed[np.arange(len(ages)), nearest] = [ratios.get(age, 1.0) for age in ages]
    health = pd.Series(owed @ means.to_numpy(), ages)
    if rule == "half":  # of the ill health: 1 - (1 - p)/2
        health[0] += 0.5
    for age in health.index[health > 1][:1]:
        raise InputError(
            f"--extend makes health {health[age]:.3f} from age {age}, which is above 1. The ratios "
            "multiply the healthy share, or the utility, of the nearest band. Lower this one."
        )
    return health, owed
