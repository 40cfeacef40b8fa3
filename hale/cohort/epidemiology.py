"""What the cohort model knows of a population: its deaths, diseases and risk factors.

Every array of the cohort model has the same five axes, with length 1 where it does not vary, so
that any two combine by broadcasting:

- ``AGE``: single years. Rates are constant within a year.
- ``DISEASE``.
- ``COHORT``: a risk factor's classes, or the cohorts made from them.
- ``SEX``.
- ``VARIANT``: scenarios, or random draws of the inputs.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from hale.core.bands import Array

AGE, DISEASE, COHORT, SEX, VARIANT = range(5)


def along(axis: int, values: object) -> Array:
    """`values` laid along one of the five axes.

    >>> along(COHORT, [1, 2, 3]).shape
    (1, 1, 3, 1, 1)
    """
    return np.asarray(values, dtype=float).reshape([-1 if a == axis else 1 for a in range(5)])


@contextmanager
def unbuffered() -> Iterator[None]:
    """Stop NumPy from copying broadcast arrays into buffers, which is slower for many draws."""
    with np.errstate():  # restores the buffer's size
        np.setbufsize(512)
        yield


@dataclass(frozen=True)
class RiskFactor:
    """The classes of one risk factor. The first is the reference, whose relative risks are 1."""

    classes: tuple[str, ...]
    shares: Array  # of the population
    death_risk: Array  # relative risk of death from any cause
    disease_risk: Array  # relative risk of getting each disease
    knows_deaths: bool = True  # without a risk of death, a class kills only through the diseases

    def mean(self, values: Array) -> Array:
        """`values` by class, mixed by the classes' shares."""
        return np.asarray((self.shares * values).sum(COHORT, keepdims=True))


@dataclass(frozen=True)
class Diseases:
    """Diseases as a health valuation needs them."""

    names: tuple[str, ...]
    prevalence: Array
    dutch_weight: Array
    gbd_weight: Array


@dataclass(frozen=True)
class Epidemiology:
    """A population's rates, per person-year. Those by disease are for the `related` diseases."""

    ages: range
    sexes: tuple[str, ...]
    mortality: Array  # from all causes
    related: Diseases  # those that a risk factor makes more or less likely
    incidence: Array  # per head of the whole population
    remission: Array  # per patient
    case_fatality: Array  # share of new cases who die at once
    excess_mortality: Array  # patients' death rate less other people's
    from_survival: Array  # 1 where excess mortality was worked out from relative survival
    cause_mortality: Array  # deaths registered to the disease, per head
    factors: Mapping[str, RiskFactor]
    unrelated: Diseases  # every cohort has the population's prevalence of these
    repeated: Array  # 1 for an unrelated disease that another of them already counts
    all_cause_disability: Array
    knows_causes: bool = True  # without registered deaths, patients die at their excess rate
    # What turns the last band's one death rate into a rising one.
    ageing: Array = field(default_factory=lambda: along(AGE, [1]))

    def place(self, bad: np.ndarray) -> tuple[tuple[int, ...], str]:
        """The position of the first true element of `bad`, and its sex and age in words."""
        at = tuple(int(i) for i in np.argwhere(bad)[0])
        return at, f"{self.sexes[at[SEX]]}, age {self.ages[at[AGE]]}"
