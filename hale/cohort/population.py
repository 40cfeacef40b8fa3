"""A population as its user sees it: plain tables, which are read afresh for every result."""

from collections.abc import Mapping
from dataclasses import InitVar, dataclass, field
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from hale.cohort.assembly import assemble
from hale.cohort.conventions import Conventions
from hale.cohort.epidemiology import Epidemiology
from hale.cohort.tables import LAYOUTS, Table
from hale.core.bands import Array, by_age
from hale.errors import InputError, one_of, suggest

_SETTINGS = [*LAYOUTS, "start_age", "end_age"]


@dataclass(slots=True, eq=False, repr=False, kw_only=True)
class Population:
    """A population's deaths, diseases and risk factors, as data frames.

    Every table may have the columns ``sex`` and ``age``. Without one, a row holds for every sex or
    age. An age is the first of a band, or a label such as ``20-24``, and the last band is open.
    Rates are per person-year, and shares and weights run from 0 to 1.

    The tables are copied, and are then the attributes of the same names. Edit them in place, or
    get a changed copy from `replace` or `scale`. Either way the next result uses the change.

    Parameters
    ----------
    mortality : DataFrame or Series
        ``age`` and ``mortality``, from all causes, or a Series of those rates by age. Its sexes
        are the population's. With no ``sex``, results have the one sex ``all``.
    diseases : DataFrame
        The diseases that are followed through life. For each ``disease``: ``incidence``, new cases
        per head of the whole population; ``prevalence``; and ``disability_weight``, from 0 (no
        loss) to 1 (as bad as death). These columns are optional:

        - ``remission``: recoveries per patient.
        - ``excess_mortality``: patients' death rate less other people's.
        - ``cause_mortality``: deaths registered to the disease, per head. Given only this or only
          the excess, patients die of the disease at their excess rate. Given neither, they do not.
        - ``case_fatality``: the share of new cases who die at once.
    risk_factors : DataFrame, optional
        For each ``risk_factor`` and ``risk_class``, its ``share`` of the population.
    relative_risks : DataFrame, optional
        For each ``risk_factor``, ``risk_class`` and ``outcome``, the ``relative_risk``. An outcome
        is a disease, whose incidence it multiplies, or ``all_cause_mortality``. Without the
        latter, a factor kills only through the diseases. The reference class is the one whose
        risks are all 1 or left out.
    other_diseases : DataFrame, optional
        ``disease``, ``prevalence`` and ``disability_weight`` of conditions that every cohort has
        as often as the population.
    all_cause_disability : DataFrame, optional
        ``disability``: 1 less the population's valuation. Only a `Scenario` uses it.
    start_age : int, optional
        Where the cohorts start, with the population's prevalences. By default, the first age of
        `mortality`.
    end_age : int
        Where every life ends.

    Examples
    --------
    >>> town = hale.cohort.Population(
    ...     mortality=pd.DataFrame({"age": [50], "mortality": [0.1]}),
    ...     diseases=pd.DataFrame(
    ...         [{"disease": "gout", "incidence": 0, "prevalence": 0.2, "disability_weight": 0.5}]
    ...     ),
    ... )
    >>> hale.cohort.expectancy(town, {"everyone": {}}, ages=50).round(1)
       sex    cohort  age    le  hale  unhealthy
    0  all  everyone   50  10.0   9.0        1.0
    """

    mortality: pd.DataFrame
    diseases: pd.DataFrame
    risk_factors: pd.DataFrame | None = None
    relative_risks: pd.DataFrame | None = None
    other_diseases: pd.DataFrame | None = None
    all_cause_disability: pd.DataFrame | None = None
    start_age: int | None = None
    end_age: int = 120
    _sources: InitVar[Mapping[str, str] | None] = None  # what messages call the tables
    _first: Epidemiology = field(init=False)  # before any change, to notice one with no effect
    _last: tuple[object, dict[str, pd.DataFrame], Epidemiology] | None = field(init=False)

    def __post_init__(self, _sources: Mapping[str, str] | None) -> None:
        rates: object = self.mortality
        if isinstance(rates, pd.Series):
            self.mortality = by_age(rates, "mortality").rename("mortality").reset_index()
        self._last = None
        self._first = self._assembled(_sources or {})
        for name, frame in self._frames().items():
            setattr(self, name, frame.copy())

    def __repr__(self) -> str:
        tables = [f"  {name}: {len(frame):,} rows" for name, frame in self._frames().items()]
        return "\n".join(["Population with the tables", *tables])

    def replace(self, **changes: Any) -> "Population":
        """A copy with other tables, or another `start_age` or `end_age`.

        >>> dutch = hale.datasets.netherlands()
        >>> incurable = dutch.replace(diseases=dutch.diseases.assign(remission=0))
        >>> print(incurable.diseases["remission"].max())
        0
        """
        for name in changes:
            one_of("What you replace", name, _SETTINGS)
        copy = Population(**{name: getattr(self, name) for name in _SETTINGS} | changes)
        if _outline(copy._first) == _outline(self._first):
            copy._first = self._first
        return copy

    def scale(self, column: str, by: float, **where: object) -> "Population":
        """A copy in which a `column` is multiplied `by` a number, in the rows that match `where`.

        Each keyword names a column, and gives one value or a list, or for ``age`` a range. A
        reference class keeps its relative risks of 1. Any other is multiplied whole, so half of
        1.4 is 0.7, which protects.

        >>> dutch = hale.datasets.netherlands()
        >>> milder = dutch.scale("relative_risk", 0.5, risk_class="current", outcome="lung_cancer")
        >>> ratio = milder.relative_risks["relative_risk"] / dutch.relative_risks["relative_risk"]
        >>> sorted(ratio.unique().tolist())
        [0.5, 1.0]
        """
        if not isinstance(by, Real) or not 0 <= float(by) < np.inf:
            raise InputError(f"by is {by!r}. Give a number from 0 up, such as 0.5 to halve.")
        frames = self._frames()
        numbers = [c for n, f in frames.items() for c in f if c not in _labels(n)]
        one_of("column", column, dict.fromkeys(numbers))
        frames = {name: frame for name, frame in frames.items() if column in frame}
        chosen = _matching(frames, where)
        if column == "relative_risk":
            risks = frames["relative_risks"][["risk_factor", "risk_class"]].astype(str)
            first = {name: f.classes[0] for name, f in self._assembled({}).factors.items()}
            chosen["relative_risks"] &= risks["risk_class"] != risks["risk_factor"].map(first)
        if not any((frame[column][chosen[name]] > 0).any() for name, frame in frames.items()):
            raise InputError(
                f"No {column} above 0 is in those rows, outside a reference class, so nothing "
                "would change. Choose other rows, or set the values in the table itself."
            )
        return self.replace(
            **{
                name: frame.assign(**{column: frame[column] * np.where(chosen[name], by, 1)})
                for name, frame in frames.items()
            }
        )

    def _frames(self) -> dict[str, pd.DataFrame]:
        frames = {name: getattr(self, name) for name in LAYOUTS}
        return {n: f for n, f in frames.items() if f is not None or n in ("mortality", "diseases")}

    def _assembled(self, sources: Mapping[str, str]) -> Epidemiology:
        """The arrays of the tables as they are now, made afresh only after a change."""
        ages, frames = (self.start_age, self.end_age), self._frames()
        if self._last:
            was_ages, was, model = self._last
            is_same = ages == was_ages and was.keys() == frames.keys()
            if is_same and all(was[name].equals(frames[name]) for name in was):
                return model
        model = self._checked(sources)
        self._last = ages, {name: frame.copy() for name, frame in frames.items()}, model
        return model

    def _checked(self, sources: Mapping[str, str]) -> Epidemiology:
        for name in ("start_age", "end_age"):
            age = getattr(self, name)
            is_whole = isinstance(age, Integral) and 0 <= int(age) <= 150
            if not is_whole and (age is not None or name == "end_age"):
                raise InputError(f"{name} is {age!r}. Give a whole number from 0 to 150.")
        tables: dict[str, Table] = {}
        sexes, start = None, self.start_age
        for name, frame in self._frames().items():  # mortality first, which sets both
            tables[name] = Table(frame, LAYOUTS[name], sources.get(name, name), sexes, start)
            sexes, start = tables[name].sexes, tables[name].first_age
        if "age" not in self.mortality and self.start_age is None:
            raise InputError("mortality has no column age. Add it, or give start_age.")
        if not (ages := range(start or 0, self.end_age)):
            raise InputError(f"end_age is {self.end_age}. It must be above the first age, {start}.")
        return assemble(tables, ages)


def as_built(population: Population) -> Epidemiology:
    """The arrays of a `population` that was just made."""
    return population._first


def arrays(population: Population, conventions: Conventions | None = None) -> Epidemiology:
    """The tables as they are now. A change that the `conventions` would not see is refused."""
    if not isinstance(population, Population):
        raise InputError(
            f"population is a {type(population).__name__}. Give hale.datasets.netherlands(), or "
            "a hale.cohort.Population of your own."
        )
    now, first = population._assembled({}), population._first
    if conventions is None or _outline(now) != _outline(first):
        return now
    before, after = _left_out(first, conventions), _left_out(now, conventions)
    for problem, (unused, used) in after.items():
        was_unused, was_used = before[problem]
        is_missed = (unused != was_unused) & (unused != used)
        if is_missed.any() and np.array_equal(used, was_used):
            raise InputError(f"Your change would have no effect. These conventions {problem}")
    return now


def _left_out(of: Epidemiology, conventions: Conventions) -> dict[str, tuple[Array, Array]]:
    """Inputs that the `conventions` do not use, each with what they use in its place."""
    both = [of.related, of.unrelated]
    own = np.concatenate([d.dutch_weight for d in both], 1)
    gbd = np.concatenate([d.gbd_weight for d in both], 1)
    found = {"use disability_weight, not gbd_1990_weight. Change that column.": (gbd, own)}
    if conventions.gbd_weights:
        found = {"use gbd_1990_weight, where there is one. Change or drop that column.": (own, gbd)}
    if not conventions.acute_deaths:
        found["have no case_fatality. Choose others."] = of.case_fatality, 0 * of.case_fatality
    if conventions.no_repeats:
        lost = of.unrelated.prevalence * of.unrelated.dutch_weight
        problem = "leave out the rows marked repeats_another_row. Change the row that they repeat."
        found[problem] = lost * of.repeated, lost * (1 - of.repeated)
    return found


def _outline(of: Epidemiology) -> tuple[object, ...]:
    return of.ages, of.sexes, of.related.names, of.unrelated.names


def _labels(table: str) -> list[str]:
    return [*LAYOUTS[table].keys, "sex", "age"]


def _matching(frames: Mapping[str, pd.DataFrame], where: Mapping[str, Any]) -> dict[str, pd.Series]:
    chosen = {name: pd.Series(True, frame.index) for name, frame in frames.items()}
    for key, wanted in where.items():
        shared = [c for c in _labels(next(iter(frames))) if all(c in f for f in frames.values())]
        one_of("The column to choose rows by", key, shared)
        values = list(wanted) if pd.api.types.is_list_like(wanted) else [wanted]
        known = list(dict.fromkeys(v for frame in frames.values() for v in frame[key].unique()))
        for value in [v for v in values if v not in known and not isinstance(wanted, range)]:
            raise InputError(
                f"No row has the {key} {value!r}. {suggest(str(value), map(str, known))}"
            )
        for name, frame in frames.items():
            chosen[name] &= frame[key].isin(values)
    return chosen
