"""From a panel to transition rates."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.core.life_table import Z95
from hale.errors import InputError
from hale.multistate.estimate import Estimate
from hale.multistate.likelihood import rates_of
from hale.multistate.model import Model, limits_of, seen_moves, solved, terms_of
from hale.multistate.panel import DESIGN, UNKNOWN, checked
from hale.multistate.states import Move, States, in_words, several, whole_ages
from hale.multistate.terms import Terms

Pairs = Iterable[tuple[Any, Any]]
# Columns of a panel or of some result, which therefore cannot name a covariate or a group.
TAKEN = {"id", "age", "state", *DESIGN, "intercept", "from_state", "to_state", "start_state", "se"}
TAKEN |= {
    f"{measure}{difference}{end}"
    for measure in ("rate", "probability", "years", "risk", "survivors", "prevalence")
    for difference in ("", "_difference")
    for end in ("", "_low", "_high")
}


@dataclass(frozen=True, repr=False, eq=False)
class RateFit:
    """Transition rates that were fitted to a panel, as `fit_rates` returns them.

    Print it to see what was fitted to what.

    Examples
    --------
    >>> fit = hale.multistate.fit_rates(hale.datasets.olmsted(), covariates="sex", dated="ill")
    >>> fit.coefficients().query("term == 'sex=male'").round(2)
      from_state to_state      term  coefficient    se  ratio  ratio_low  ratio_high
    2       well      ill  sex=male         0.34  0.05   1.40       1.27        1.55
    5       well     dead  sex=male         0.58  0.10   1.79       1.47        2.18
    8        ill     dead  sex=male         0.14  0.06   1.15       1.01        1.30
    """

    _states: States
    _moves: list[Move]
    _terms: Terms
    _estimate: Estimate
    _summary: list[str]

    def __repr__(self) -> str:
        return "\n".join(self._summary)

    @property
    def log_likelihood(self) -> float:
        """Given each person's first state. With weights, it is no basis for a test."""
        return self._estimate.log_likelihood

    def coefficients(self) -> pd.DataFrame:
        """Each transition's and ``term``'s ``coefficient`` in the log rate, with its ``se``.

        ``ratio``, from ``ratio_low`` to ``ratio_high``, is the factor on the rate: for a year of
        age, for one unit of a number, or for a category against the first. The intercept is the
        log rate where age and every other term are 0.
        """
        covariance = self.covariance()
        value = self._uncentred() @ self._estimate.coefficients[self._estimate.free]
        se = np.sqrt(np.diag(covariance))
        table = covariance.index.to_frame(index=False).assign(coefficient=value, se=se)
        effect = table["coefficient"].where(table["term"] != "intercept")
        with np.errstate(over="ignore"):
            ratios = [np.exp(effect + side * Z95 * se) for side in (0, -1, 1)]
        return table.assign(ratio=ratios[0], ratio_low=ratios[1], ratio_high=ratios[2])

    def covariance(self) -> pd.DataFrame:
        """Of the `coefficients`, by ``from_state``, ``to_state`` and ``term`` on both axes."""
        labels, free = self._states.labels, np.argwhere(self._estimate.free)
        index = pd.MultiIndex.from_tuples(
            [(*(labels[s] for s in self._moves[m]), self._terms.names[t]) for m, t in free],
            names=["from_state", "to_state", "term"],
        )
        change = self._uncentred()
        return pd.DataFrame(change @ self._estimate.covariance @ change.T, index, index)

    def rates(
        self, ages: int | Iterable[int] | None = None, *, at: Mapping[str, Any] | None = None
    ) -> pd.DataFrame:
        """Each transition's ``rate`` per person-year, from ``rate_low`` to ``rate_high``.

        A row is for the year that starts at ``age``, and has the rate at its middle. By default
        the `ages` are those in the panel. `at` is as for `expectancy`, which takes this table too,
        so that you can change a rate and see what follows.
        """
        youngest, oldest = self._terms.age.span
        years = whole_ages("ages", range(int(youngest), int(oldest) + 1) if ages is None else ages)
        groups, estimate = self._terms.groups(at), self._estimate
        terms = self._terms_at(groups, np.array(years) + 0.5)
        rates, errors = rates_of(estimate.coefficients, terms), []
        owner = np.argwhere(estimate.free)[:, 0]
        for move, has in enumerate(estimate.free):
            own = estimate.covariance[np.ix_(owner == move, owner == move)]
            errors.append(np.sqrt(((own @ terms[has]) * terms[has]).sum(axis=0)))
        rate, factor = rates.T.ravel(), np.exp(Z95 * np.array(errors).T.ravel())
        ends = [[self._states.labels[state] for state in move] for move in self._moves]
        table = groups.merge(pd.DataFrame({"age": years}), how="cross")
        table = table.merge(pd.DataFrame(ends, columns=["from_state", "to_state"]), how="cross")
        return table.assign(rate=rate, rate_low=rate / factor, rate_high=rate * factor)

    def _terms_at(self, groups: pd.DataFrame, ages: Array) -> Array:
        """A column for each age of each group."""
        of_groups = np.repeat(self._terms.of_groups(groups), len(ages), axis=1)
        return self._terms.at(np.tile(ages, len(groups)), of_groups)

    def _uncentred(self) -> Array:
        free = self._estimate.free.ravel()
        whole = np.kron(np.eye(len(self._moves)), self._terms.uncentred())
        return whole[np.ix_(free, free)].astype(float)


def fit_rates(
    panel: pd.DataFrame,
    *,
    dead: Any = "dead",
    unknown: Any = None,
    dated: Any = None,
    transitions: Pairs | None = None,
    covariates: str | Sequence[str] | None = None,
    acts_on: Mapping[str, Pairs] | None = None,
    advance_age: bool = True,
) -> RateFit:
    """Estimate the rates of moving between states, by maximum likelihood.

    Each transition has ``log(rate) = intercept + slope * age + effects of the covariates``. The
    model is a Markov process in continuous time, as in Jackson (2011): people may move any number
    of times between two visits, and their rates do not depend on how long they have been in a
    state. Neither the timing of visits nor dropping out may depend on an unseen change of state.

    Parameters
    ----------
    panel : DataFrame
        A row for each time that a person was seen, in any order, with ``id``, ``age`` in years and
        ``state``. A death has its exact age. If there is a column ``weight``, ``stratum`` or
        ``psu``, it is taken for the survey's design, with one value for each person, and the
        covariance is the robust one.
    dead : state or list of states
        Death, or its causes.
    unknown : state or list of states, optional
        What stands for "alive, state unknown". ``""`` stands for a missing value. Keep such rows:
        without them, survivors lose years that the dead keep.
    dated : state or list of states, optional
        Living states into which every move has a row at its exact age, as for a diagnosis in a
        register. Other states are seen only at visits, and were entered at some time before.
    transitions : list of pairs of states, optional
        The moves that can happen in one instant, such as ``[(1, 2), (2, 1), (1, 3), (2, 3)]``. By
        default, every change that is seen from one row to the next, less any whose best rate is 0.
    covariates : str or list of str, optional
        Columns that act on the rates. Numbers act linearly on the log rate, and text or categories
        have an effect for each level but the first. A value holds until the person's next one.
    acts_on : dict, optional
        The only transitions on which a covariate, or ``"age"``, acts. With ``{"age": []}`` the
        rates are the same at all ages.
    advance_age : bool
        Whether people age between their rows, so that each year of age has the rates of its middle.
        False holds age at the last row, as R's msm does. That biases the rates where gaps are
        long, so use it only to compare.

    Returns
    -------
    RateFit

    Raises
    ------
    InputError
        If a history is impossible, or the data cannot fix a rate; names the person or the
        transition. Time that lacks a state, a covariate or a weight is left out, with a warning.

    Examples
    --------
    With one living state and no effect of age, the rate is the deaths over the years: 2 in 20.

    >>> panel = pd.DataFrame({"id": [1, 1, 2, 2, 3, 3], "age": [70, 74, 70, 76, 70, 80]})
    >>> panel["state"] = ["well", "dead", "well", "dead", "well", "well"]
    >>> fit_rates(panel, acts_on={"age": []}).rates(70).round(3)
       age from_state to_state  rate  rate_low  rate_high
    0   70       well     dead   0.1     0.025        0.4
    """
    names = list(dict.fromkeys(several(covariates)))
    for name in TAKEN.intersection(names):
        why = "Age is in the model already." if name == "age" else "Give that column another name."
        raise InputError(f"`covariates` has {name}, which has a meaning of its own here. {why}")
    spells = checked(panel, dead, unknown, names)
    states = spells.states
    is_dated = np.arange(len(states.labels)) >= states.living
    is_dated[[states.find("dated", state) for state in several(dated)]] = True
    if is_dated[: states.living].any() and (spells.end == UNKNOWN).any():
        warnings.warn(
            "Every move into a dated state is taken to have a row, so people whose state is "
            "unknown count as having made none. If they may have, end their rows earlier.",
            stacklevel=2,
        )
    moves = seen_moves(spells) if transitions is None else states.moves("transitions", transitions)
    limits = limits_of(spells, acts_on, moves)
    model = Model(spells, terms_of(spells), moves, limits, is_dated, advance_age)
    model, estimate = solved(model, may_drop=transitions is None)
    return RateFit(states, model.moves, model.terms, estimate, _summary(model))


def _summary(model: Model) -> list[str]:
    panel, states = model.panel, model.panel.states
    counts, followed = panel.counts(), len(np.unique(panel.person))
    seen = [f"{states.name(move)} ({counts[move]:,.0f})" for move in model.moves]
    dated = [label for label, is_dated in zip(states.labels, model.dated, strict=True) if is_dated]
    effects = []
    for covariate in [model.terms.age, *model.terms.covariates]:
        limit = [m for m in model.acts_on.get(covariate.name, model.moves) if m in model.moves]
        kind = "a number from {:.4g} to {:.4g}".format(*covariate.span)
        kind = kind if covariate.is_number else f"against {covariate.usual[0]}"
        only = f", on {' and '.join(map(states.name, limit))}" * (limit != model.moves)
        effects += [f"{covariate.name} ({kind}{only})"] * bool(limit)
    design = [column for column in DESIGN if column in panel.people]
    return [
        f"Followed {followed:,} of {len(panel.people):,} people from one row to another, for "
        f"{panel.lengths.sum():,.0f} years in all.",
        f"Transitions, with the times that each was seen: {in_words(seen)}.",
        f"Moves to {' or '.join(map(str, dated))} are taken to be at their exact ages.",
        f"Effects on the log rates: {in_words(effects) or 'none'}.",
        *[f"The intervals are robust, and allow for: {in_words(design)}."] * bool(design),
    ]
