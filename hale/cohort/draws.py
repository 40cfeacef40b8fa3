"""Random draws of the cohort model's inputs. Every distribution here is an assumption.

An input is multiplied by ``exp(sd * z)``, with ``z`` standard normal, so its median stays as it
is. One ``z`` serves every age, both sexes and every class. Inputs come in families, such as the
22 diseases' weights. Families are independent, and two members of one have a set correlation.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Integral, Real

import numpy as np

from hale.cohort.epidemiology import Diseases, Epidemiology
from hale.core.bands import Array
from hale.errors import InputError

Family = tuple[str, str]  # a kind of input, and its risk factor or group of diseases
Errors = Mapping[Family, Array]  # logarithms of the multipliers, by member and draw


@dataclass(frozen=True)
class Spread:
    """Standard deviations of the multipliers' logarithms, and the correlation within a family."""

    risk_sd: float = 0.2
    rate_sd: float = 0.1
    weight_sd: float = 0.2
    correlation: float = 0.5

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            high = 1 if name == "correlation" else 3
            if not isinstance(value, Real) or not 0 <= float(value) <= high:
                hint = "" if name == "correlation" else " A standard deviation of 0.1 is about 10%."
                raise InputError(f"{name} is {value!r}. It must be from 0 to {high}.{hint}")


@dataclass(frozen=True)
class Draws:
    """`n` random sets of inputs. **Their spread is an assumption**, so quote it with an interval.

    An input is multiplied by ``exp(sd * z)``, with ``z`` standard normal. One ``z`` serves every
    age, sex and class. Deaths from all causes, the classes' shares, remission, case fatality and
    the half-life of a `Change` are taken as exact.

    Parameters
    ----------
    n : int
    seed : int
        The same seed gives the same draws, and a larger `n` leaves the first ones as they were.
    risk_sd : float
        For each relative risk's excess over 1: ``death_risk`` and ``disease_risk``.
    rate_sd : float
        For each disease's ``frequency`` (its incidence and the odds of its prevalence together),
        ``excess_mortality`` and ``cause_mortality``.
    weight_sd : float
        For the odds of each disability ``weight``.
    correlation : float
        Between two diseases' errors in one kind of input. Different kinds are independent.

    Examples
    --------
    >>> only_risks = hale.cohort.Draws(500, rate_sd=0, weight_sd=0)
    """

    n: int
    _: KW_ONLY
    seed: int = 2006
    risk_sd: float = Spread.risk_sd
    rate_sd: float = Spread.rate_sd
    weight_sd: float = Spread.weight_sd
    correlation: float = Spread.correlation

    def __post_init__(self) -> None:
        for name, value, low in [("The number of draws", self.n, 2), ("seed", self.seed, 0)]:
            if not isinstance(value, Integral) or value < low:
                raise InputError(f"{name} is {value!r}. Give a whole number from {low} up.")
        spread_of(self)


def spread_of(draws: Draws) -> Spread:
    return Spread(draws.risk_sd, draws.rate_sd, draws.weight_sd, draws.correlation)


def draw_errors(population: Epidemiology, spread: Spread, draws: int, seed: int) -> Errors:
    """The errors of every family: ``sd * (sqrt(c) * shared + sqrt(1 - c) * own)``.

    A `seed` gives the same ``shared`` and ``own`` under any `spread`, and more `draws` leave the
    first ones as they were. So two runs differ by their assumptions, and hardly by chance.
    """
    related, unrelated = len(population.related.names), len(population.unrelated.names)
    families = {}
    for name in population.factors:
        families["death_risk", name] = 1, spread.risk_sd
        families["disease_risk", name] = related, spread.risk_sd
    for kind in ("frequency", "excess_mortality", "cause_mortality"):
        families[kind, "related"] = related, spread.rate_sd
    families["weight", "related"] = related, spread.weight_sd
    families["frequency", "unrelated"] = unrelated, spread.rate_sd
    families["weight", "unrelated"] = unrelated, spread.weight_sd

    errors = {}
    streams = np.random.default_rng(seed).spawn(len(families))
    for (family, (members, sd)), stream in zip(families.items(), streams, strict=True):
        normal = stream.standard_normal((draws, 1 + members)).T
        shared, own = normal[:1], normal[1:]
        c = spread.correlation if members > 1 else 1
        errors[family] = sd * (np.sqrt(c) * shared + np.sqrt(1 - c) * own)
    return errors


def with_errors(population: Epidemiology, errors: Errors) -> Epidemiology:
    """The `population` with a variant for each draw. No value leaves its range, so none is clipped.

    Incidence and prevalence share one error, ``frequency``. Deaths per patient then move the other
    way, and a disease's registered deaths stay as they are. A family that is not among the
    `errors` is left alone.
    """
    times: defaultdict[Family, Array] = defaultdict(lambda: np.ones(1))
    times |= {family: np.exp(e)[None, :, None, None, :] for family, e in errors.items()}

    def diseases(own: Diseases, group: str) -> Diseases:
        return Diseases(
            own.names,
            scaled_odds(own.prevalence, times["frequency", group]),
            scaled_odds(own.dutch_weight, times["weight", group]),
            scaled_odds(own.gbd_weight, times["weight", group]),
        )

    return replace(
        population,
        related=diseases(population.related, "related"),
        unrelated=diseases(population.unrelated, "unrelated"),
        incidence=population.incidence * times["frequency", "related"],
        excess_mortality=population.excess_mortality * times["excess_mortality", "related"],
        cause_mortality=population.cause_mortality * times["cause_mortality", "related"],
        factors={
            name: replace(
                factor,
                death_risk=scaled_excess(factor.death_risk, times["death_risk", name]),
                disease_risk=scaled_excess(factor.disease_risk, times["disease_risk", name]),
            )
            for name, factor in population.factors.items()
        },
    )


def scaled_odds(share: Array, times: Array) -> Array:
    """The share whose odds are so many `times` those of `share`. It stays from 0 to 1.

    >>> scaled_odds(np.array([0, 0.5, 1]), np.array(3)).tolist()
    [0.0, 0.75, 1.0]
    """
    scaled = share * times
    scaled /= scaled + (1 - share)
    return scaled


def scaled_excess(risk: Array, times: Array) -> Array:
    """A relative risk with so many `times` its excess over 1. Below 1, that is done to its inverse.

    >>> scaled_excess(np.array([1, 3, 0.5]), np.array(3)).tolist()
    [1.0, 7.0, 0.25]
    """
    scaled = (np.maximum(risk, 1 / risk) - 1) * times
    scaled += 1
    return np.asarray(np.reciprocal(scaled, out=scaled, where=risk < 1))
