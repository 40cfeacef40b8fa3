"""Which transitions a fit has, what acts on each, and whether the data can fix them all."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hale.core.bands import Array
from hale.errors import InputError
from hale.multistate.estimate import Estimate, maximise, robust
from hale.multistate.likelihood import Likelihood
from hale.multistate.panel import DESIGN, Panel
from hale.multistate.states import Flags, Move, in_words
from hale.multistate.terms import Covariate, Terms

# Standard errors of a log rate: at the mean, across a category, or over a standard deviation.
_LOOSE, _UNFIXED = 2, 10


@dataclass(frozen=True)
class Model:
    """A panel with all that is assumed of it."""

    panel: Panel
    terms: Terms
    moves: list[Move]
    acts_on: Mapping[str, Sequence[Move]]
    dated: Flags  # of each state
    advance_age: bool

    @property
    def free(self) -> Flags:
        """Whether each transition has each term."""
        limits = [self.acts_on.get(owner.name, self.moves) for owner in self.terms.owners]
        return np.array([[move in limit for limit in limits] for move in self.moves])


def seen_moves(panel: Panel) -> list[Move]:
    """Every change from one known state to the next, and death from every living state."""
    living, seen = panel.states.living, panel.counts()[: panel.states.living] > 0
    seen[:, living:] |= ~seen[:, living:].any(axis=1, keepdims=True)
    return [(int(source), int(target)) for source, target in np.argwhere(seen) if source != target]


def terms_of(panel: Panel) -> Terms:
    """Age and the covariates, none of which may follow from the others."""
    spells = np.repeat(panel.weights, np.diff(panel.first_gap))
    years = (panel.closes - panel.opens) * spells
    middle = np.average((panel.opens + panel.closes) / 2, weights=years)
    span = (float(panel.opens.min()), float(panel.closes.max()))
    age = Covariate("age", [], is_number=True, centre=float(middle), scale=10, span=span)
    covariates = [Covariate.of(str(name), v, years) for name, v in panel.covariates.items()]
    return Terms(age, covariates)


def limits_of(panel: Panel, acts_on: Any, moves: list[Move]) -> dict[str, list[Move]]:
    """The transitions to which a user confines age or a covariate."""
    if not isinstance(acts_on, Mapping | None):
        raise InputError("`acts_on` must be a mapping, such as {'sex': [(1, 2), (1, 3)]}.")
    names, found = ["age", *panel.covariates.columns], {}
    for name, pairs in (acts_on or {}).items():
        if name not in names:
            raise InputError(f"`acts_on` has {name}. Choose from: {in_words(names)}.")
        found[name] = panel.states.moves("acts_on", pairs)
        for move in sorted(set(found[name]) - set(moves)):
            raise InputError(
                f"`acts_on` has {panel.states.name(move)}, which is not among the transitions: "
                f"{in_words(map(panel.states.name, moves))}."
            )
    return found


def solved(model: Model, *, may_drop: bool) -> tuple[Model, Estimate]:
    """The best coefficients. If `may_drop`, transitions whose best rate is 0 are left out."""
    panel, free = model.panel, model.free
    if problem := panel.forbidden(model.moves, model.dated):
        raise InputError(problem)
    _require_distinct(model)
    yearly = model.advance_age and bool(free[:, 1].any())
    likelihood = Likelihood(panel, model.terms, model.moves, model.dated, yearly=yearly)
    exposure = np.bincount(panel.start, panel.lengths * panel.weights)
    sources, targets = np.array(model.moves).T
    start = np.zeros(free.shape)
    start[:, 0] = np.log((panel.counts(panel.weights)[sources, targets] + 0.5) / exposure[sources])
    estimate = maximise(likelihood, start, free)

    expected = likelihood.mean_rates(estimate.coefficients) * exposure[sources]
    for at in np.flatnonzero((expected < 0.01) & (estimate.errors[:, 0] > _UNFIXED)):
        fewer = replace(model, moves=[move for move in model.moves if move != model.moves[at]])
        name = panel.states.name(model.moves[at])
        is_needed = panel.forbidden(fewer.moves, model.dated)
        if may_drop and not is_needed:
            warnings.warn(f"Left out the transition {name}, whose best rate is 0.", stacklevel=3)
            return solved(fewer, may_drop=True)
        fix = "Merge that state with another." if is_needed else "Leave it out of `transitions`."
        raise InputError(f"The data cannot fix the rate of {name}: nobody seems to move so. {fix}")
    _require_fixed(model, estimate)
    if any(column in panel.people for column in DESIGN):
        scores = likelihood.scores(estimate.coefficients, free)
        estimate = replace(estimate, covariance=robust(estimate.covariance, scores, panel.people))
    return model, estimate


def _require_distinct(model: Model) -> None:
    """Refuse a covariate that only repeats others on some transition."""
    terms = model.terms.at(model.panel.opens, model.terms.of_groups(model.panel.covariates))
    products = terms @ terms.T
    for has in np.unique(model.free, axis=0):
        used = [0, *np.flatnonzero(has[2:]) + 2]  # age moves on within a gap, so it is distinct
        for count, term in enumerate(used, 1):
            if (
                np.linalg.matrix_rank(products[np.ix_(used[:count], used[:count])], rtol=1e-10)
                < count
            ):
                raise InputError(
                    f"{model.terms.names[term]} follows from the covariates before it, so their "
                    "effects cannot be told apart. Leave one out of `covariates`."
                )


def _require_fixed(model: Model, estimate: Estimate) -> None:
    """Refuse a coefficient that runs off, and warn of any that nearly does."""
    errors = estimate.errors
    if errors.max() > _UNFIXED or not estimate.converged:
        what, fix = _doubt(model, errors, int(errors.max(axis=1).argmax()))
        raise InputError(f"The data cannot fix {what}: too few such moves are seen. {fix}")
    for at in np.flatnonzero(errors.max(axis=1) > _LOOSE):
        what, fix = _doubt(model, errors, int(at))
        warnings.warn(f"The data barely fix {what}, so distrust the intervals. {fix}", stacklevel=4)


def _doubt(model: Model, errors: Array, at: int) -> tuple[str, str]:
    """What is least sure about one transition, and the remedy.

    An effect that runs off drags the intercept along, so an effect is blamed where one may be.
    """
    name, term = model.panel.states.name(model.moves[at]), int(errors[at, 1:].argmax()) + 1
    if errors[at, term] < errors[at, 0] / 10:
        return f"the rate of {name}", "Leave it out of `transitions`, or merge two states."
    owner = model.terms.owners[term].name
    return (
        f"the effect of {model.terms.names[term]} on {name}",
        f"In `acts_on`, give {owner} only other transitions. Or leave this one out of "
        "`transitions`.",
    )
