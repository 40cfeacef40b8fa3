"""From the seven checked tables to the arrays of the cohort model."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from hale.cohort.epidemiology import (
    AGE,
    COHORT,
    DISEASE,
    SEX,
    Diseases,
    Epidemiology,
    RiskFactor,
    along,
)
from hale.cohort.study import COHORTS, LIFETIME
from hale.cohort.valuation import joined
from hale.core.bands import Array, band_of
from hale.core.life_table import SEXES
from hale.datasets.dutch.formats import ALL_CAUSES, FORMATS, Table
from hale.datasets.dutch.rivm_files import CANCERS
from hale.errors import InputError

_SHARE_MARGIN = 0.0201  # for shares that were rounded one by one


class _Lookup:
    """A table's series, spread over the years of `LIFETIME`."""

    def __init__(self, table: Table) -> None:
        self.source = table.source
        self.columns = list(FORMATS[table.name].numbers)
        rows = table.rows.sort_values("age")
        ages, values = rows["age"].to_numpy(), rows[self.columns].to_numpy(float)
        self.series = {
            key if isinstance(key, tuple) else (key,): values[at][band_of(LIFETIME, ages[at])]
            for key, at in rows.groupby(table.groups).indices.items()
        }

    def array(self, column: str, keys: Sequence[tuple[str, ...]] = ((),)) -> Array:
        """The `column` with one of `keys` for each place on the disease axis; NaN if absent."""
        values = np.full((len(LIFETIME), len(keys), 1, len(SEXES), 1), np.nan)
        for (k, key), (s, sex) in product(enumerate(keys), enumerate(SEXES)):
            if (*key, sex) in self.series:
                values[:, k, 0, s, 0] = self.series[*key, sex][:, self.columns.index(column)]
        return values

    def by_disease(self, column: str, names: Sequence[str]) -> Array:
        return self.array(column, [(name,) for name in names])


def assemble(tables: Mapping[str, Table]) -> Epidemiology:
    """The diseases with a relative risk are the related ones. All others are unrelated."""
    look = {name: _Lookup(table) for name, table in tables.items()}
    rates, extra = look["disease_rates"], look["non_modelled_diseases"]
    outcomes = set(tables["relative_risks"].rows["outcome"])
    names = tables["disease_rates"].rows["disease"].unique()
    related = _diseases(look, [name for name in names if name in outcomes])
    rest = _diseases(look, [name for name in names if name not in outcomes])
    others = list(tables["non_modelled_diseases"].rows["disease"].unique())
    weight = extra.by_disease("weight", others)
    mortality = look["population"].array("mortality")
    _check_deaths(rates, list(names), mortality)
    classes = tables["risk_factor_shares"].rows.groupby("risk_factor", sort=False)["risk_class"]
    return Epidemiology(
        ages=LIFETIME,
        sexes=tuple(SEXES),
        mortality=mortality,
        related=related,
        from_survival=along(DISEASE, [name in CANCERS for name in related.names]),
        **{c: rates.by_disease(c, related.names) for c in rates.columns if c != "prevalence"},
        factors={
            str(name): _factor(look, str(name), list(own.unique()), related.names)
            for name, own in classes
        },
        unrelated=Diseases(
            (*rest.names, *others),
            joined([rest.prevalence, extra.by_disease("prevalence", others)]),
            joined([rest.dutch_weight, weight]),
            joined([rest.gbd_weight, weight]),
        ),
        repeated=joined([0 * rest.prevalence, extra.by_disease("repeats_another_row", others)]),
        all_cause_disability=look["all_cause_disability"].array("disability"),
    )


def _diseases(look: Mapping[str, _Lookup], names: Sequence[str]) -> Diseases:
    """Where one of the two weights is empty, the other stands in."""
    weights = look["disability_weights"]
    dutch, gbd = (weights.by_disease(column, names) for column in weights.columns)
    return Diseases(
        tuple(names),
        look["disease_rates"].by_disease("prevalence", names),
        np.where(np.isnan(dutch), gbd, dutch),
        np.where(np.isnan(gbd), dutch, gbd),
    )


def _factor(
    look: Mapping[str, _Lookup], name: str, classes: list[str], diseases: Sequence[str]
) -> RiskFactor:
    shares, risks = look["risk_factor_shares"], look["relative_risks"]
    outcomes = [ALL_CAUSES, *diseases]
    risk = {c: risks.array("relative_risk", [(name, c, o) for o in outcomes]) for c in classes}
    neutral = [c for c in classes if not (abs(risk[c] - 1) > 1e-9).any()]
    if not neutral:
        raise InputError(
            f"{risks.source}: {name} has no reference class. Give one class a relative_risk of 1 "
            f"throughout, or list it in {shares.source} alone."
        )
    unlisted = [c for c in neutral if np.isnan(risk[c]).all()]
    if unlisted and len(neutral) > 1:
        raise InputError(
            f"{risks.source} has no rows for {name}, {' or '.join(unlisted)}, so the reference "
            f"class could be {' or '.join(neutral)}. Add the rows, with 1 where there is no effect."
        )
    studied = {cohort.get(name) for cohort in COHORTS.values()}
    candidates = [c for c in neutral if c not in studied]
    if not candidates:
        raise InputError(
            f"{risks.source} makes {neutral[0]} the reference class of {name}, but that is a risk "
            "cohort. Give the risks against the class of the healthy living."
        )
    reference = max(candidates, key=lambda c: np.isnan(risk[c]).sum())  # the one with fewest rows
    classes = [reference, *(c for c in classes if c != reference)]
    every = np.concatenate([risk[c] for c in classes], COHORT)
    given = ~np.isnan(every[0, :, :, 0, 0])
    for outcome, other in np.argwhere(~given[:, 1:] & given.any(1, keepdims=True)):
        raise InputError(
            f"{risks.source} has no rows for {name}, {classes[other + 1]}, {outcomes[outcome]}, "
            "though another class has. Add them, with a relative_risk of 1 if there is no effect."
        )
    every = np.nan_to_num(every, nan=1)

    share = np.concatenate([shares.array("share", [(name, c)]) for c in classes], COHORT)
    total = share.sum(COHORT, keepdims=True)
    for at in np.argwhere(abs(total - 1) > _SHARE_MARGIN).tolist():
        raise InputError(
            f"{shares.source}, {name}, {_place(at)}: the shares add up to {total[*at]:.3g}. "
            f"Make those of {', '.join(classes)} add up to 1."
        )
    return RiskFactor(tuple(classes), share / total, every[:, :1], every[:, 1:])


def _check_deaths(rates: _Lookup, names: Sequence[str], mortality: Array) -> None:
    deaths = rates.by_disease("cause_mortality", names)
    total = deaths.sum(DISEASE, keepdims=True)
    for at in np.argwhere(total >= mortality).tolist():
        each = deaths[at[AGE], :, 0, at[SEX], 0]
        raise InputError(
            f"{rates.source}, {_place(at)}: cause_mortality adds up to {total[*at]:.3g}, but "
            f"mortality from all causes is only {mortality[*at]:.3g}. The largest part is "
            f"{each.max():.3g}, for {names[int(each.argmax())]}. Give both per person-year, "
            "for the same age bands."
        )


def _place(at: Sequence[int]) -> str:
    return f"{SEXES[at[SEX]]}, age {LIFETIME[at[AGE]]}"
