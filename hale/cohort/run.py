"""One call's arguments, checked, and the way from the model's arrays to a tidy frame."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hale.cohort.conventions import Conventions
from hale.cohort.draws import Draws, draw_errors, spread_of
from hale.cohort.epidemiology import AGE, COHORT, DISEASE, SEX, VARIANT, Epidemiology
from hale.cohort.lives import Lives, live
from hale.cohort.population import Population, arrays
from hale.cohort.rates import Cohort, Scenario
from hale.cohort.sample import possible_lives
from hale.core.bands import Array
from hale.errors import InputError, one_of

_AXES = {"sex": SEX, "cohort": COHORT, "age": AGE, "disease": DISEASE, "draw": VARIANT}
_MANY = 0.1  # a share of impossible draws that changes the distributions


@dataclass(frozen=True)
class Run:
    """Cohorts of a population under one scenario and one set of conventions."""

    model: Epidemiology
    cohorts: Mapping[str, Cohort]
    scenario: Scenario
    conventions: Conventions

    def lives(self) -> Lives:
        return live(self.model, self.cohorts, self.conventions, [self.scenario])

    def positions(self, ages: Any, argument: str = "ages") -> list[int]:
        """Where `ages`, which may be one age or None for all, lie on the model's axis."""
        every = self.model.ages
        wanted = every if ages is None else ages if pd.api.types.is_list_like(ages) else [ages]
        wanted = list(wanted)
        for age in [age for age in wanted if age not in every] if wanted else [wanted]:
            raise InputError(
                f"{argument} has {age!r}. Give whole years from {every[0]} to {every[-1]}."
            )
        return [int(age) - every[0] for age in dict.fromkeys(wanted)]

    def position(self, age: int | None) -> int:
        return 0 if age is None else self.positions([age], "age")[0]

    def place_of(self, reference: str) -> int:
        one_of("reference", reference, self.cohorts)
        return list(self.cohorts).index(reference)

    def expectancies(self, lives: Lives, at: list[int], reference: str | None) -> dict[str, Array]:
        """The three measures at the positions `at`, and their differences from a `reference`."""
        le, hale = np.broadcast_arrays(lives.le[at], lives.hale[at])
        years = {"le": le, "hale": hale, "unhealthy": le - hale}
        if reference is None:
            return years
        base = [self.place_of(reference)]
        return years | {f"{name}_difference": x - x.take(base, COHORT) for name, x in years.items()}

    def drawn(
        self, draws: Draws, at: list[int], reference: str | None
    ) -> tuple[list[int], dict[str, Array]]:
        """The numbers of the possible `draws`, and their `expectancies`."""
        errors = draw_errors(self.model, spread_of(draws), draws.n, draws.seed)
        batches = possible_lives(
            self.model, errors, self.cohorts, self.conventions, [self.scenario]
        )
        kept, parts = [], []
        for numbers, lives in batches:
            kept += numbers.tolist()
            parts.append(self.expectancies(lives, at, reference))
        if draws.n - len(kept) > _MANY * draws.n:
            warnings.warn(
                f"{draws.n - len(kept)} of {draws.n} draws are impossible, so the rest no longer "
                "have the stated distributions. Lower risk_sd or rate_sd.",
                stacklevel=3,
            )
        return kept, {name: np.concatenate([p[name] for p in parts], VARIANT) for name in parts[0]}

    def frame(
        self, columns: Mapping[str, Array], at: list[int], **more: Iterable[object]
    ) -> pd.DataFrame:
        """A row for each sex, cohort, age at the positions `at`, and level of any `more` axis."""
        ages = [self.model.ages[position] for position in at]
        levels = {"sex": self.model.sexes, "cohort": self.cohorts, "age": ages, **more}
        labels = {name: list(values) for name, values in levels.items()}
        index = pd.MultiIndex.from_product(list(labels.values()), names=list(labels))
        shape = [len(labels.get(name, [0])) for name in _AXES]
        flat = {
            name: np.broadcast_to(values.transpose(*_AXES.values()), shape).ravel()
            for name, values in columns.items()
        }
        return pd.DataFrame(flat, index).reset_index()


def checked(
    population: Population,
    cohorts: Mapping[str, Cohort],
    scenario: Scenario | None,
    conventions: str | Conventions,
) -> Run:
    """The arguments that every public function shares."""
    if not isinstance(conventions, Conventions):
        conventions = Conventions.named(conventions)
    model = arrays(population, conventions)
    is_nested = isinstance(cohorts, Mapping) and all(
        isinstance(c, Mapping) for c in cohorts.values()
    )
    if not is_nested or not cohorts:
        raise InputError(
            "cohorts must give each cohort's name and its classes, as in "
            "{'never': {}, 'smoker': {'smoking': 'current'}}."
        )
    if not isinstance(scenario, Scenario | None):
        raise InputError("scenario must be one hale.cohort.Scenario(...).")
    scenario = scenario or Scenario()
    if scenario.extra_disability and not model.all_cause_disability.any():
        raise InputError("extra_disability needs the population's table all_cause_disability.")
    return Run(model, cohorts, scenario, conventions)


def as_draws(draws: int | Draws) -> Draws:
    return draws if isinstance(draws, Draws) else Draws(draws)
