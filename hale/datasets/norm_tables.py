"""Norms for any country: mean EQ-5D scores by age and sex, with what must be said about them."""

import re
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pandas as pd

from hale.core.bands import band_of
from hale.core.life_table import SEXES
from hale.datasets import qale_study
from hale.datasets.un import similar_countries
from hale.errors import InputError
from hale.inputs.eq5d import surveys as eq5d
from hale.inputs.health.read import health_groups
from hale.inputs.tables.outcomes import Outcomes, compute_group, stacked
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
# Names for which the nearest spelling is another country.
_EASILY_MISTAKEN = {
    r"england|scotland|wales|northern ireland": "The UN has only the whole United Kingdom (GBR). ",
    r"congo|^drc$": "Did you mean Democratic Republic of the Congo (COD) or Congo (COG)? ",
}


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


def find_country(text: str) -> str:
    """The code of the country that `text` names."""
    try:
        return eq5d.country_code("country", text)
    except InputError:
        near = similar_countries(text)
        hint = f"Did you mean {' or '.join(near)}? " if near else ""
        for pattern, advice in _EASILY_MISTAKEN.items():
            hint = advice if re.search(pattern, text, re.I) else hint
        raise InputError(
            f"country is {text!r}, which has no UN death rates here. {hint}Give an English name "
            "or an ISO alpha-3 code, as in data/inputs/un-countries.csv."
        ) from None


def choose(country: str, norms: str, value_set: str, age: int) -> Norms:
    """The `norms` under `value_set`, for people of `age`. Each is a code, a file, or ``auto``.

    Automatic norms are the country's own, or else the UK's. The value set never changes whose.
    """
    if norms != AUTO and norms not in SURVEYS:
        if value_set != AUTO:
            raise InputError(
                f"The norms in {Path(norms).name} are already scored, so value_set cannot change "
                "them. Leave it out, or score your respondents under it first with `hale eq5d`."
            )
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
        return own
    usual = country if country in SURVEYS else LENDER
    chosen = published(usual if norms == AUTO else norms)
    return chosen if value_set == AUTO else under(chosen, value_set)


def published(country: str) -> Norms:
    """A country's published norms. Only the UK's differ by sex."""
    if country == "GBR":
        return Norms(eq5d.uk_norms(), country, country)
    danish = pd.read_csv(eq5d.BUNDLED / "danish-norms.csv", index_col="age")
    both = eq5d.other_norms().join(danish)[country]
    return Norms(pd.DataFrame(dict.fromkeys(SEXES, both)), country, country)


def under(norms: Norms, value_set: str, left_out: str = qale_study.NONE_LEFT_OUT) -> Norms:
    """Published `norms` rescaled to `value_set`, by the model fitted without the set `left_out`."""
    if value_set == norms.value_set:
        return norms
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
