"""Norms for any country: mean EQ-5D scores by age and sex, with what must be said about them."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pandas as pd

from hale.core.bands import band_of
from hale.core.life_table import SEXES
from hale.datasets import eq5d_sets as eq5d
from hale.datasets import qale_study
from hale.datasets.countries import find_country
from hale.datasets.locations import data_file
from hale.datasets.un import country_names
from hale.errors import InputError, one_of
from hale.inputs.health.read import health_groups
from hale.inputs.tables.outcomes import Outcomes, compute_group, stacked, with_notes
from hale.quality.eq5d import state_values
from hale.quality.patients import rescaled
from hale.quality.severity import state_shares

AUTO, LENDER = "auto", "GBR"
# The years of each country's survey. Its norms were scored under that country's own value set.
SURVEYS = {
    "DEU": "2001–03",
    "DNK": "2000–01",
    "ESP": "2001–03",
    "GBR": "1993",
    "NLD": "2001–03",
    "USA": "2000–02",
}
YOUNG_ADULT = 25


@dataclass(frozen=True)
class Norms:
    """Mean scores, whose health they describe, and whose values they use."""

    scores: pd.DataFrame  # by first age of band, with a column for each sex
    country: str | None  # None for a user's file
    value_set: str | None
    notes: tuple[str, ...] = ()

    @property
    def is_rescaled(self) -> bool:
        """Whether simulated respondents took the scores from one value set to another."""
        return self.value_set != self.country

    @property
    def youngest(self) -> int:
        """The first age to report. Young adults' scores may stand for children's, and no others."""
        first = int(self.scores.index[0])
        return first if first > YOUNG_ADULT else 0

    @property
    def from_birth(self) -> pd.DataFrame:
        """The scores, with the youngest band's for everyone younger."""
        return self.scores.rename({self.scores.index[0]: 0})


def eq5d_norms(
    source: str | Path,
    *,
    otherwise: str | None = None,
    value_set: str | Path | None = None,
    from_birth: bool = False,
) -> pd.DataFrame:
    """Mean EQ-5D-3L scores by age, a country's or your own, for `hale.quality.shortfall`.

    **Source:** Kind, Hardman and Macran 1999 for the UK's survey of 1993, and Szende et al. 2014
    for the other five, surveyed from 2000 to 2003. All are second-hand, and only the UK's differ
    by sex. **Terms:** published figures, so cite the study.

    Parameters
    ----------
    source : str or Path
        ``DEU``, ``DNK``, ``ESP``, ``GBR``, ``NLD`` or ``USA``, or that country's English name. Or a
        file of one population's ``utility``, as `hale.read_health` takes it.
    otherwise : str, optional
        The code of the country to borrow from, if `source` is a country with no norms here.
    value_set : str or Path, optional
        The norms were scored under the country's own set. For another, as `hale.value_set` names
        it, the result is an **estimate**: each band's loss from full health changes in the
        proportion that simulated respondents show. A file's norms cannot be changed so.
    from_birth : bool
        Let the youngest band, 18-24, stand for children too. A file must start by 25 for that.

    Returns
    -------
    DataFrame
        ``sex``, ``age`` and the mean ``utility``. The last band, from 75, serves all older ages.
        ``attrs["origin"]`` says where they are from, and whether they are borrowed or rescaled.

    Examples
    --------
    >>> hale.datasets.eq5d_norms("GBR").query("age == 75")["utility"].tolist()
    [0.75, 0.71]
    >>> hale.datasets.eq5d_norms("Kenya", otherwise="DNK").attrs["origin"]
    'borrowed from a survey of 2000–01 in Denmark'
    """
    if otherwise is not None:
        one_of("otherwise", otherwise, SURVEYS)
    norms, origin = _found(source, otherwise)
    if value_set is not None:
        eq5d.value_set(value_set)  # refuses what is neither a code nor a file
        code = str(value_set).upper()
        norms = under(norms, code if code in eq5d.VALUE_SETS else str(value_set))
    scores = norms.from_birth if from_birth and not norms.youngest else norms.scores
    by_sex: pd.Series = pd.concat({sex: scores[sex] for sex in SEXES}, names=["sex"])
    frame = by_sex.reset_index(name="utility")
    estimated = ", rescaled to another value set with simulated respondents" * norms.is_rescaled
    frame.attrs["origin"] = origin + estimated
    return with_notes(frame, norms.notes)


def _found(source: str | Path, otherwise: str | None) -> tuple[Norms, str]:
    """The norms that `source` names, and their origin in words."""
    try:
        code = find_country(str(source))
    except InputError as error:
        if not Path(source).is_file():
            raise InputError(f"{error} There is no file of that name either.") from None
        return read_norms(Path(source)), "from your own file"
    lender = code if code in SURVEYS else otherwise
    if lender is None:
        raise InputError(
            f"country is {source!r}, which has no norms here. Choose from {', '.join(SURVEYS)}, "
            f"give a file, or borrow with otherwise={LENDER!r}."
        )
    place = "the " * (lender in ("GBR", "NLD", "USA")) + country_names()[lender]
    origin = f"from a survey of {SURVEYS[lender]} in {place}"
    return published(lender), origin if lender == code else f"borrowed {origin}"


def uk_norms() -> pd.DataFrame:
    """Mean scores under the UK value set in the UK survey of 1993, by age (rows) and sex."""
    return pd.read_csv(data_file("inputs/eq5d/uk-norms.csv"), index_col="age")


def other_norms() -> pd.DataFrame:
    """Mean scores of both sexes together under a country's own value set, by age and country."""
    return pd.read_csv(data_file("inputs/eq5d/other-norms.csv"), index_col="age")


def choose(country: str, norms: str, value_set: str, age: int) -> Norms:
    """The `norms` under `value_set`, for people of `age`. Each is a code, a file, or ``auto``.

    Automatic norms are the country's own, or else the UK's. The value set never changes whose.
    """
    if norms != AUTO and norms not in SURVEYS:
        try:
            own = read_norms(Path(norms))
        except InputError as error:
            advice = " This chapter has no such flag, so change the file." * (" --" in str(error))
            raise InputError(f"{error}{advice}") from None
        if age < own.youngest:
            raise InputError(
                f"age is {age}, but the norms in {Path(norms).name} start at {own.youngest}. "
                "Add the younger bands, or raise age."
            )
        return own if value_set == AUTO else under(own, value_set)
    usual = country if country in SURVEYS else LENDER
    chosen = published(usual if norms == AUTO else norms)
    return chosen if value_set == AUTO else under(chosen, value_set)


def published(country: str) -> Norms:
    """A country's published norms. Only the UK's differ by sex."""
    if country == "GBR":
        return Norms(uk_norms(), country, country)
    danish = pd.read_csv(data_file("inputs/eq5d/danish-norms.csv"), index_col="age")
    both = other_norms().join(danish)[country]
    return Norms(pd.DataFrame(dict.fromkeys(SEXES, both)), country, country)


def under(norms: Norms, value_set: str, left_out: str = qale_study.NONE_LEFT_OUT) -> Norms:
    """Published `norms` rescaled to `value_set`, by the model fitted without the set `left_out`."""
    if value_set == norms.value_set:
        return norms
    if norms.country is None:
        raise InputError(
            "Your own norms are already scored, so value_set cannot change them. Leave it out, "
            "or score your respondents under it first with `hale eq5d`."
        )
    sets, name, notes = eq5d.with_value_set(value_set, [str(norms.value_set)])
    by_age = _simulated_states(left_out)
    states = by_age.groupby(band_of(by_age.index, norms.scores.index)).sum()
    old, new = (
        pd.Series(states.to_numpy() @ (1 - state_values(sets[key])), norms.scores.index)
        for key in (str(norms.value_set), name)
    )
    scores = rescaled(norms.scores, old, new)
    if scores.to_numpy().min() <= 0:
        raise InputError(
            f"Under {value_set}, a whole age group would be no better off than dead. "
            "Check the size of the decrements."
        )
    return replace(norms, scores=scores, value_set=name, notes=tuple(notes))


def read_norms(path: Path) -> Norms:
    """One population's norms, from a health file with ``utility`` by band or by respondent."""
    found, measure = health_groups(path, None, None, None, None, None, None)
    if measure != "utility":
        raise InputError(f"{path} has shares in good health. Norms need a column utility.")
    found = found.without_both_sexes()
    for column in found.by:
        if column != "sex" and len(found.values(column)) > 1:
            raise InputError(f"{path} is split by {column}. Keep one population in the file.")
    outcomes: Outcomes[pd.DataFrame] = Outcomes(found.name)
    for key in found.rows:
        compute_group(found, key, outcomes)
    notes = (*found.notes, *outcomes.notes(), *outcomes.faults(False))
    rows = stacked(found.by, outcomes.done)
    sexes = rows["sex"] if "sex" in rows else pd.Series("both", rows.index)
    scores = rows.assign(sex=sexes).pivot(index="age", columns="sex", values="mean")
    for sex, who in zip(SEXES, ("men", "women"), strict=True):
        if sex not in scores and "both" not in scores:
            raise InputError(
                f"{path} has no norms for {who}. Add them, or remove the column sex to let one "
                "set serve both."
            )
    scores = pd.DataFrame({sex: scores[sex if sex in scores else "both"] for sex in SEXES})
    scores = scores.ffill().dropna()  # the sexes' bands may differ
    for age in scores.index[scores.min(axis=1) <= 0]:
        raise InputError(f"{path}: a population's mean utility must be above 0. See age {age}.")
    return Norms(scores, None, None, notes)


@cache
def _simulated_states(left_out: str) -> pd.DataFrame:
    """The expected number of simulated respondents of all countries, by age and health state."""
    sample = qale_study.assumed_sample()
    cells = pd.MultiIndex.from_frame(sample.index.to_frame())
    expected = state_shares(qale_study.severity(left_out), cells) * sample.to_numpy()[:, None]
    return pd.DataFrame(expected, cells).groupby("age").sum()
