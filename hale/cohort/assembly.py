"""From a population's checked tables to the model's arrays, with the checks between tables."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hale.cohort.epidemiology import AGE, COHORT, DISEASE, SEX, Diseases, Epidemiology, RiskFactor
from hale.cohort.old_age import ageing
from hale.cohort.tables import ALL_CAUSES, Table
from hale.core.bands import Array
from hale.errors import InputError, suggest

_SHARE_MARGIN = 0.0201  # for shares that were rounded one by one


def assemble(tables: Mapping[str, Table], ages: range) -> Epidemiology:
    """The arrays for `ages`. Only ``mortality`` and ``diseases`` must be among the `tables`."""
    _check_names(tables)
    deaths, diseases = tables["mortality"], tables["diseases"]
    others = tables.get("other_diseases")
    related = _diseases(diseases, diseases.unique("disease"), ages)
    unrelated = _diseases(others or diseases, others.unique("disease") if others else [], ages)

    def column(name: str, table: Table = diseases, of: Diseases = related) -> Array:
        return np.nan_to_num(table.array(name, ages, [(disease,) for disease in of.names]))

    mortality, registered = deaths.array("mortality", ages), column("cause_mortality")
    _check_deaths(diseases, related, registered, mortality, ages)
    excess = column("excess_mortality")
    if "excess_mortality" not in diseases.columns:
        excess = registered / np.where(related.prevalence > 0, related.prevalence, np.inf)
    shares, disability = tables.get("risk_factors"), tables.get("all_cause_disability")
    return Epidemiology(
        ages=ages,
        sexes=deaths.sexes,
        mortality=mortality,
        related=related,
        incidence=column("incidence"),
        remission=column("remission"),
        case_fatality=column("case_fatality"),
        excess_mortality=excess,
        from_survival=column("from_relative_survival"),
        cause_mortality=registered,
        factors={
            name: _factor(tables, name, related.names, ages)
            for name in (shares.unique("risk_factor") if shares else [])
        },
        unrelated=unrelated,
        repeated=column("repeats_another_row", others or diseases, unrelated),
        all_cause_disability=disability.array("disability", ages) if disability else 0 * mortality,
        knows_causes="cause_mortality" in diseases.columns,
        ageing=np.concatenate([_ageing(deaths, sex, ages) for sex in deaths.sexes], SEX),
    )


def need(table_source: str, wanted: Iterable[str], present: Iterable[str], by: str) -> None:
    """Refuse the first name that is `wanted` and not `present` in a table."""
    known = list(dict.fromkeys(present))
    for name in sorted(set(wanted) - set(known)):
        hint = suggest(name, known)
        raise InputError(
            f"{table_source} has no rows for {name}, which {by} needs. Add them, or correct the "
            f"name.{f' {hint}' if hint.endswith('?') else ''}"
        )


def _check_names(tables: Mapping[str, Table]) -> None:
    diseases, others = tables["diseases"], tables.get("other_diseases")
    names = diseases.unique("disease")
    diseases.refuse(diseases.rows["disease"] == ALL_CAUSES, "that name is taken. Choose another.")
    if others:
        twice = others.rows["disease"].isin(names)
        others.refuse(twice, f"the disease is in {diseases.source} too. Keep it in one table.")
    shares, risks = tables.get("risk_factors"), tables.get("relative_risks")
    if bool(shares) != bool(risks):
        raise InputError("Give both risk_factors and relative_risks, or neither.")
    if shares and risks:
        need(diseases.source, set(risks.unique("outcome")) - {ALL_CAUSES}, names, risks.source)
        wanted, present = ([", ".join(key[:2]) for key in t.names()] for t in (risks, shares))
        need(shares.source, wanted, present, risks.source)


def _diseases(table: Table, names: Sequence[str], ages: range) -> Diseases:
    prevalence, weight, gbd = (
        table.array(column, ages, [(name,) for name in names])
        for column in ("prevalence", "disability_weight", "gbd_1990_weight")
    )
    return Diseases(tuple(names), prevalence, weight, np.where(np.isnan(gbd), weight, gbd))


def _ageing(deaths: Table, sex: str, ages: range) -> Array:
    starts = deaths.starts(sex)
    rates = deaths.array("mortality", range(starts[0], starts[-1] + 1))
    own = rates[starts - starts[0], 0, 0, deaths.sexes.index(sex), 0]
    return ageing(starts, own, ages).reshape(-1, 1, 1, 1, 1)


def _factor(
    tables: Mapping[str, Table], name: str, diseases: Sequence[str], ages: range
) -> RiskFactor:
    shares, risks = tables["risk_factors"], tables["relative_risks"]
    classes = [key[1] for key in shares.names() if key[0] == name]
    outcomes = [ALL_CAUSES, *diseases]
    risk = {
        c: risks.array("relative_risk", ages, [(name, c, o) for o in outcomes]) for c in classes
    }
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
    reference = max(neutral, key=lambda c: np.isnan(risk[c]).sum())  # the one with fewest rows
    classes = [reference, *(c for c in classes if c != reference)]
    every = np.concatenate([risk[c] for c in classes], COHORT)
    given = ~np.isnan(every[0, :, :, 0, 0])
    for outcome, other in np.argwhere(~given[:, 1:] & given.any(1, keepdims=True)):
        raise InputError(
            f"{risks.source} has no rows for {name}, {classes[other + 1]}, {outcomes[outcome]}, "
            "though another class has. Add them, with a relative_risk of 1 if there is no effect."
        )
    every = np.nan_to_num(every, nan=1)

    share = np.concatenate([shares.array("share", ages, [(name, c)]) for c in classes], COHORT)
    total = share.sum(COHORT, keepdims=True)
    for at in np.argwhere(abs(total - 1) > _SHARE_MARGIN).tolist():
        raise InputError(
            f"{shares.source}, {name}, {_place(shares, ages, at)}: the shares add up to "
            f"{total[*at]:.3g}. Make those of {', '.join(classes)} add up to 1."
        )
    return RiskFactor(tuple(classes), share / total, every[:, :1], every[:, 1:], given[0].any())


def _check_deaths(
    table: Table, diseases: Diseases, deaths: Array, mortality: Array, ages: range
) -> None:
    for at in np.argwhere(diseases.prevalence == 1).tolist():
        raise InputError(
            f"{table.source}, {diseases.names[at[DISEASE]]}, {_place(table, ages, at)}: "
            "prevalence is 1. It must be below 1."
        )
    total = deaths.sum(DISEASE, keepdims=True)
    for at in np.argwhere(total >= mortality).tolist():
        each = deaths[at[AGE], :, 0, at[SEX], 0]
        raise InputError(
            f"{table.source}, {_place(table, ages, at)}: cause_mortality adds up to "
            f"{total[*at]:.3g}, but mortality from all causes is only {mortality[*at]:.3g}. The "
            f"largest part is {each.max():.3g}, for {diseases.names[int(each.argmax())]}. Give "
            "both per person-year, for the same age bands."
        )


def _place(table: Table, ages: range, at: Sequence[int]) -> str:
    return f"{table.sexes[at[SEX]]}, age {ages[at[AGE]]}"
