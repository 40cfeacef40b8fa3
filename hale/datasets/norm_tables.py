"""Norms for any country: mean EQ-5D scores by age and sex, with what must be said about them."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pandas as pd

from hale.core.bands import Banded, band_of
from hale.core.life_table import SEXES
from hale.datasets import eq5d_sets as eq5d
from hale.datasets import qale_study
from hale.datasets.countries import find_country
from hale.datasets.locations import data_file
from hale.datasets.un import country_names
from hale.errors import InputError, one_of
from hale.inputs.health.read import health_groups
from hale.inputs.reading import Request
from hale.inputs.tables.outcomes import Outcomes, compute_group, stacked, with_notes
from hale.quality.eq5d import state_values
from hale.quality.patients import rescaled
from hale.quality.severity import state_shares

AUTO, LENDER = "auto", "GBR"
SCALES = {"3L": "a three-level set", "5L": "a five-level set", "VAS": "a visual analogue set"}
YOUNG_ADULT = 25


@dataclass(frozen=True)
class Norms:
    """Mean scores, whose health they describe, and whose values they use."""

    scores: pd.DataFrame  # by first age of band, with a column for each sex
    code: str | None  # in the list of norms; None for a user's file
    value_set: str | None
    notes: tuple[str, ...] = ()

    @property
    def entry(self) -> dict[str, str]:
        """Their row of the list."""
        return {} if self.code is None else _entries()[self.code]

    @property
    def country(self) -> str | None:
        return self.entry.get("country")

    @property
    def is_rescaled(self) -> bool:
        """Whether simulated respondents took the scores from one value set to another."""
        return self.value_set != self.entry.get("value_set")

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
    instrument: str | None = None,
    from_birth: bool = False,
) -> pd.DataFrame:
    """Mean EQ-5D scores by age, a country's or your own, for `hale.quality.shortfall`.

    **Source:** the studies that `list_eq5d_norms` names, all second-hand. **Terms:** published
    figures, so cite the study.

    Parameters
    ----------
    source : str or Path
        A code from `list_eq5d_norms`. Or a country's English name or code, for its own norms. Or
        a file of one population's ``utility``, as `hale.read_health` takes it.
    otherwise : str, optional
        The code of the norms to borrow, if `source` is a country that has none for `instrument`.
    value_set : str or Path, optional
        The set under which you need the scores, as `hale.value_set` names it. From one three-level
        set to another the result is an **estimate**: each band's loss from full health changes in
        the proportion that simulated respondents show. No other norms can be changed so.
    instrument : "3L" or "5L", optional
        Whether that is a three-level or a five-level set. Norms on another scale are refused.
        Five-level answers that were mapped to a three-level set count as 3L.
    from_birth : bool
        Let the youngest band stand for children too, if it starts by 25.

    Returns
    -------
    DataFrame
        ``sex``, ``age`` and the mean ``utility``. The last band serves all older ages.
        ``attrs["origin"]`` says where they are from, and whether they are borrowed or rescaled.
        ``attrs`` also has their ``scale`` and ``value_set``, which are None for a file.

    Examples
    --------
    >>> hale.datasets.eq5d_norms("GBR").query("age == 75")["utility"].tolist()
    [0.75, 0.71]
    >>> hale.datasets.eq5d_norms("Kenya", otherwise="DNK").attrs["origin"]
    'borrowed from a survey of 2000–01 in Denmark'
    """
    if otherwise is not None:
        one_of("otherwise", otherwise, _entries())
    norms, is_borrowed = _found(source, otherwise, instrument)
    norms = _on_scale(norms, instrument, None if value_set is None else str(value_set))
    scores = norms.from_birth if from_birth and not norms.youngest else norms.scores
    by_sex: pd.Series = pd.concat({sex: scores[sex] for sex in SEXES}, names=["sex"])
    frame = by_sex.reset_index(name="utility")
    estimated = ", rescaled to another value set with simulated respondents" * norms.is_rescaled
    origin = f"from {survey_of(norms)}" if norms.code else "from your own file"
    frame.attrs["origin"] = "borrowed " * is_borrowed + origin + estimated
    frame.attrs |= {"scale": norms.entry.get("scale"), "value_set": norms.value_set}
    return with_notes(frame, norms.notes)


def list_eq5d_norms() -> pd.DataFrame:
    """The tables of norms that `eq5d_norms` has. Scores on different scales are not comparable.

    **Source:** the R packages dQALY and EQ5D.be, the QALY shortfall calculator and the LEAP model,
    so every table is second-hand. **Terms:** published figures, so cite the study.

    Returns
    -------
    DataFrame
        The code ``norms``, the ``country`` and the ``years`` of the survey. The ``scale`` is 3L or
        5L for a set of that instrument, and VAS for one made from ratings on a visual analogue
        scale. Then the ``value_set``, the ``method``, the ``study`` or its ``doi``, and a ``note``.

    Examples
    --------
    >>> hale.datasets.list_eq5d_norms().query("scale == '5L'")["norms"].tolist()
    ['BEL_5L', 'CAN_5L', 'ROU_5L']
    """
    return pd.read_csv(data_file("inputs/eq5d/norms.csv"), dtype=str, keep_default_na=False)


@cache
def _entries() -> dict[str, dict[str, str]]:
    rows = list_eq5d_norms().iterrows()
    return {row["norms"]: {str(name): cell for name, cell in row.items()} for _, row in rows}


def survey_of(norms: Norms) -> str:
    """The survey behind published `norms`, as it stands in a sentence."""
    code, years = norms.entry["country"], norms.entry["years"]
    if code == "EUR5":
        return "surveys in five European countries"
    place = "the " * (code in ("GBR", "NLD", "USA")) + country_names().get(code, "England")
    return f"a survey{f' of {years}' * bool(years)} in {place}"


def _found(source: str | Path, otherwise: str | None, instrument: str | None) -> tuple[Norms, bool]:
    """The norms that `source` names, and whether they are borrowed."""
    try:
        country = find_country(str(source))
    except InputError as error:
        if isinstance(source, str) and source.upper() in _entries():
            return published(source.upper()), False
        if not Path(source).is_file():
            raise InputError(
                f"{error} There is no file of that name either, and no such code in "
                "hale.datasets.list_eq5d_norms()."
            ) from None
        return read_norms(Path(source)), False
    own = f"{country}_5L" if instrument == "5L" else country
    if own in _entries():
        return published(own), False
    if otherwise is None:
        others = [code for code, entry in _entries().items() if entry["country"] == country]
        raise InputError(
            f"country is {source!r}, which has no norms here under {SCALES[instrument or '3L']}. "
            f"Choose from {', '.join(others or _on(instrument or '3L'))}, give a file, or borrow "
            f"with otherwise={'CAN_5L' if instrument == '5L' else LENDER!r}."
        )
    return published(otherwise), published(otherwise).country != country


def _on(scale: str) -> list[str]:
    one_of("instrument", scale, ["3L", "5L"])
    return [code for code, entry in _entries().items() if entry["scale"] == scale]


def _on_scale(norms: Norms, instrument: str | None, value_set: str | None) -> Norms:
    """`norms` under the value set that the user needs. Scales that do not match are refused."""
    if instrument is not None and norms.code not in (None, *_on(instrument)):
        raise InputError(
            f"The norms {norms.code} are under {SCALES[norms.entry['scale']]}, but instrument is "
            f"{instrument}, and the two scales cannot be mixed. Choose norms from "
            f"{', '.join(_on(instrument))}, or give a file of your own."
        )
    if value_set is None:
        return norms
    is_own = value_set.upper() == norms.value_set and norms.entry["scale"] != "VAS"
    return norms if is_own else under(norms, value_set)


def uk_norms() -> pd.DataFrame:
    """Mean scores under the UK value set in the UK survey of 1993, by age (rows) and sex."""
    return pd.read_csv(data_file("inputs/eq5d/uk-norms.csv"), index_col="age")


def other_norms() -> pd.DataFrame:
    """Mean scores of both sexes together under a country's own value set, by age and country."""
    return pd.read_csv(data_file("inputs/eq5d/other-norms.csv"), index_col="age")


def choose(country: str, norms: str, value_set: str, age: int, instrument: str = AUTO) -> Norms:
    """The `norms` under `value_set`, for people of `age`. Each is a code, a file, or ``auto``.

    Automatic norms are the country's own, or else the UK's.
    """
    asked = None if instrument == AUTO else instrument
    if norms not in (AUTO, *_entries()) and Path(norms).is_file():
        try:
            chosen = read_norms(Path(norms))
        except InputError as error:
            advice = " This chapter has no such flag, so change the file." * (" --" in str(error))
            raise InputError(f"{error}{advice}") from None
        if age < chosen.youngest:
            raise InputError(
                f"age is {age}, but the norms in {Path(norms).name} start at {chosen.youngest}. "
                "Add the younger bands, or raise age."
            )
    elif norms == AUTO:
        chosen = _found(country, LENDER, asked)[0]
    else:
        chosen = _found(norms, None, asked)[0]
    return _on_scale(chosen, asked, None if value_set == AUTO else value_set)


def published(code: str) -> Norms:
    """The norms that have this code in the list."""
    danish = pd.read_csv(data_file("inputs/eq5d/danish-norms.csv"), index_col="age")
    if code == "GBR":
        scores = uk_norms()
    elif code in (both := other_norms().join(danish)):
        scores = pd.DataFrame(dict.fromkeys(SEXES, both[code]))
    else:
        further = pd.read_csv(data_file("inputs/eq5d/further-norms.csv"), index_col="age")
        scores = further.loc[further["norms"] == code, list(SEXES)]
    return Norms(scores, code, _entries()[code]["value_set"])


def can_be_rescaled(norms: Norms) -> bool:
    """Whether they are from three-level answers, under a value set that we have."""
    is_direct = (norms.entry.get("scale"), norms.entry.get("method")) == ("3L", "direct")
    return is_direct and bool(eq5d.bundled_code(norms.entry["value_set"], "3L"))


def under(norms: Norms, value_set: str, left_out: str = qale_study.NONE_LEFT_OUT) -> Norms:
    """Published `norms` rescaled to `value_set`, by the model fitted without the set `left_out`."""
    if norms.code is None:
        raise InputError(
            "Your own norms are already scored, so value_set cannot change them. Leave it out, "
            "or score your respondents under it first with `hale eq5d`."
        )
    if not can_be_rescaled(norms):
        raise InputError(
            f"The norms {norms.code} are under {SCALES[norms.entry['scale']]} "
            f"({norms.value_set}), and cannot be turned into scores under another. Leave out "
            f"value_set, or choose norms that can be rescaled, such as {LENDER}."
        )
    if value_set == norms.value_set:
        return norms
    sets, name, notes = eq5d.with_value_set(value_set, [str(norms.value_set)])
    by_age = _simulated_states(left_out)
    states = by_age.groupby(band_of(by_age.index, norms.scores.index)).sum()
    # Bands that are narrower than those of the simulation share its respondents.
    states = states.reindex(range(len(norms.scores))).ffill().bfill()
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
    found, measure = health_groups(Request(path))
    if measure != "utility":
        raise InputError(f"{path} has shares in good health. Norms need a column utility.")
    found = found.without_both_sexes()
    for column in found.by:
        if column != "sex" and len(found.values(column)) > 1:
            raise InputError(f"{path} is split by {column}. Keep one population in the file.")
    outcomes: Outcomes[Banded] = Outcomes(found.name)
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
