"""The inputs of the Danish chapters: bundled, or replaced file by file from a user's folder."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hale.core.bands import regroup, spread
from hale.core.life_table import SEXES
from hale.datasets.locations import INPUTS, data_file
from hale.errors import InputError
from hale.inputs.files.folder import as_notes, pick, visible_files
from hale.inputs.tables.formats import read_banded
from hale.inputs.tables.table import COUNT, POSITIVE, SHARE, Number
from hale.smoking.peto_lopez import synthetic_prevalence

BUNDLED = INPUTS / "denmark"
AGES = [20, 65]  # where the paper reports its results
CATEGORIES = ["never", "ex", "moderate", "heavy"]
# The paper's relative risks of death, and the upper limits of their 95% intervals.
PAPER_RISKS = {"never": 1.0, "ex": 1.1, "moderate": 1.3, "heavy": 2.2}
UPPER_RISKS = {"never": 1.0, "ex": 1.3, "moderate": 1.5, "heavy": 2.7}
FILES = ["all-cause", "deaths-by-cause", "cps2", "smoking-shares", "health"]
RISK_CAUSES = [
    "upper_aerodigestive_cancer",
    "other_cancer",
    "copd",
    "other_respiratory",
    "vascular",
    "other_medical",
]
CAUSES = ["lung_cancer", *RISK_CAUSES]
GOOD, NO_ILLNESS, NO_RESPIRATORY = MEASURES = [
    "self_rated_good",
    "no_longstanding_illness",
    "no_respiratory_disease",
]
CURVE_AGES = list(range(35, 90, 5))
_BY_SEX = {"sex": SEXES}
_LUNG_RATES = ["lung_never_per_100000", "lung_smoker_per_100000"]


@dataclass(frozen=True)
class Population:
    """The files' rows for one sex. Each frame is indexed by the first age of its own bands."""

    counts: pd.DataFrame  # deaths, person_years
    causes: pd.DataFrame  # the `deaths` of smoking_fractions
    reference: pd.DataFrame  # the `reference` of smoking_fractions
    shares: pd.DataFrame  # a column for each of CATEGORIES

    def deaths(self) -> pd.DataFrame:
        """The `counts`, with the deaths of each band divided among the causes as in `causes`."""
        ages, deaths = self.counts.index, self.counts["deaths"]
        causes = regroup(self.causes, self.causes.index.intersection(ages))
        shares = causes[CAUSES].div(causes["all_causes"], axis=0).fillna(0.0)
        totals = self.counts[["person_years"]].assign(all_causes=deaths)
        return totals.join(spread(shares, ages).mul(deaths, axis=0))


@dataclass(frozen=True)
class Inputs:
    """What the Danish chapters read, and where it came from."""

    populations: dict[str, Population]
    files: dict[str, Path]  # the user's, by their name in FILES
    notes: list[str]  # what was read from the user's folder, and what was not
    own_survey: pd.DataFrame | None

    @property
    def place(self) -> str:
        """The population, for captions."""
        own = {"all-cause", "deaths-by-cause"} & set(self.files)
        return "Deaths from your files" if own else "Denmark, 1991–95"

    def survey(self) -> pd.DataFrame:
        """Shares in good health and respondents, by health, sex, smoking and age."""
        # The bundled file is read only now, because the script that writes it calls `load`.
        return _read_survey(_bundled("health")) if self.own_survey is None else self.own_survey


def load(folder: str | Path = "") -> Inputs:
    """The bundled inputs, with any that `folder` holds in their place."""
    own, notes = _own_files(Path(folder)) if folder else ({}, [])
    paths = {name: own.get(name, _bundled(name)) for name in FILES}
    counts = _read_counts(paths["all-cause"])
    reference = _read_reference(paths["cps2"])
    shares = _read_shares(paths["smoking-shares"])
    own_causes = read_causes(own["deaths-by-cause"]) if "deaths-by-cause" in own else {}
    populations = {}
    for sex in SEXES:
        if own_causes:
            source = own["deaths-by-cause"]
            causes = own_causes[sex]
            _need_ages(source, sex, causes.index, CURVE_AGES)
            _need_same_deaths(source, sex, causes, counts[sex])
        else:
            source = paths["all-cause"]
            causes = _causes_from_curves(counts[sex], sex)
        _need_ages(source, sex, causes.index, reference[sex].index)
        populations[sex] = Population(counts[sex], causes, reference[sex], shares[sex])
        try:
            highest = synthetic_prevalence(causes, reference[sex])["prevalence"].max()
        except InputError as error:
            raise InputError(f"{source} with {paths['cps2']}, {sex}: {error}") from None
        if highest > 1:
            notes.append(
                f"The synthetic prevalence for {sex} reaches {highest:.1f}: more lung cancer than "
                "among the reference smokers. That is rare, so check the units."
            )
        if "cps2" in own and not has_pooled_band(reference[sex], sex):
            notes.append(
                f"The first band of {own['cps2'].name} for {sex} is not CPS-II's 35–59, so it is "
                "compared with the deaths at all of its ages."
            )
    if "all-cause" in own:
        last = ", ".join(f"{frame.index[-1]}+ for {sex}" for sex, frame in counts.items())
        notes.append(f"The open band of {own['all-cause'].name} is {last}.")
    own_survey = None
    if "health" in own:
        own_survey = _read_survey(own["health"])
        notes += _uneven_bands(own["health"], own_survey)
    return Inputs(populations, own, notes, own_survey)


def has_pooled_band(reference: pd.DataFrame, sex: str) -> bool:
    """Whether `reference` opens with CPS-II's own lung cancer rates for the whole of 35-59."""
    cps2 = _read_reference(_bundled("cps2"))[sex]
    same = np.allclose(reference[_LUNG_RATES].iloc[0], cps2[_LUNG_RATES].iloc[0])
    return same and list(reference.index[:2]) == [35, 60]


def _bundled(name: str) -> Path:
    return data_file(f"inputs/denmark/{name}.csv")


def curve_terms(ages: Iterable[int]) -> np.ndarray:
    """The four terms of a cause's curve: the powers 0 to 3 of (middle of the band - 60)/10."""
    return np.vander((np.array(list(ages)) + 2.5 - 60) / 10, 4, increasing=True)


def read_causes(path: Path) -> dict[str, pd.DataFrame]:
    """Deaths by cause, for each sex."""
    columns = {"person_years": POSITIVE} | dict.fromkeys(["all_causes", *CAUSES], COUNT)
    table = read_banded(path, _BY_SEX, columns)
    excess = table[CAUSES].sum(axis=1) > table["all_causes"] * (1 + 1e-9)
    _refuse(path, excess, "the causes add up to more than all_causes. Count each death once.")
    return _by_sex(path, table)


def _causes_from_curves(counts: pd.DataFrame, sex: str) -> pd.DataFrame:
    curves = pd.read_csv(_bundled("cause-curves"), index_col=["sex", "cause"]).loc[sex]
    bands = regroup(counts, CURVE_AGES).rename(columns={"deaths": "all_causes"})
    shares = np.exp(curve_terms(CURVE_AGES) @ curves.to_numpy().T)
    shares /= shares.sum(axis=1, keepdims=True)
    deaths = pd.DataFrame(shares, bands.index, curves.index).mul(bands["all_causes"], axis=0)
    return bands.join(deaths[CAUSES])


def _read_counts(path: Path) -> dict[str, pd.DataFrame]:
    table = read_banded(path, _BY_SEX, {"deaths": COUNT, "person_years": POSITIVE})
    _refuse(
        path,
        (table["deaths"] > table["person_years"]) & (table["age"] < 95),
        "there are more deaths than person_years. Give both as counts, over the same period.",
    )
    is_last = ~table["sex"].duplicated(keep="last")
    _refuse(path, is_last & (table["deaths"] == 0), "the open band has no deaths. Widen it.")
    counts = _by_sex(path, table)
    for sex, frame in counts.items():
        # A relative risk cannot be applied to the average rate of a wider band, or of a younger
        # open one: that overstates the years lost by a year or more.
        _need_ages(path, sex, frame.index, range(AGES[0], 90, 5))
        before, last = frame.index[-2:]
        years = frame["person_years"]
        if before + 1 == last <= 90 and years[last] < years[before]:
            raise InputError(
                f"{path}: the last row for {sex} has too few person_years to hold everyone aged "
                f"{last} or more. Add the older ages."
            )
        _need_regular(path, sex, frame.loc[AGES[0] :].index)
    return counts


def _read_reference(path: Path) -> dict[str, pd.DataFrame]:
    never, smoker = _LUNG_RATES
    risks = {f"rr_{cause}": Number(low=1) for cause in RISK_CAUSES}
    table = read_banded(path, _BY_SEX, {never: POSITIVE, smoker: POSITIVE} | risks)
    _refuse(path, table[smoker] <= table[never], f"{smoker} must exceed {never}.")
    reference = _by_sex(path, table)
    for sex, frame in reference.items():
        _need_ages(path, sex, frame.index, [35, 60])
    return reference


def _read_shares(path: Path) -> dict[str, pd.DataFrame]:
    table = read_banded(path, _BY_SEX, dict.fromkeys(CATEGORIES, SHARE))
    uneven = (table[CATEGORIES].sum(axis=1) - 1).abs() > 0.0101
    _refuse(path, uneven, "the four shares must add up to 1.")
    shares = _by_sex(path, table)
    for sex, frame in shares.items():
        _need_start(path, sex, frame.index)
    return shares


def _read_survey(path: Path) -> pd.DataFrame:
    smoking = [*CATEGORIES, "all"]
    groups = {"health": MEASURES, "sex": SEXES, "smoking": smoking}
    table = read_banded(path, groups, {"healthy": SHARE, "respondents": POSITIVE})
    ages = {key: pd.Index(rows["age"]) for key, rows in table.groupby(list(groups))}
    for health in MEASURES:
        if health == NO_RESPIRATORY and health not in set(table["health"]):
            continue
        for sex in SEXES:
            for category in CATEGORIES if health == NO_RESPIRATORY else smoking:
                key = (health, sex, category)
                if key not in ages:
                    raise InputError(f"{path} has no rows for {', '.join(key)}. Add them.")
                _need_start(path, ", ".join(key), ages[key])
    return table


def _uneven_bands(path: Path, table: pd.DataFrame) -> list[str]:
    """Groups may have bands of their own, but a lost row looks the same, so it is pointed out."""
    uneven = []
    for (health, sex, smoking), rows in table.groupby(["health", "sex", "smoking"]):
        absent = set(table.loc[table["health"] == health, "age"]) - set(rows["age"])
        if absent:
            uneven.append(f"{health}, {sex}, {smoking} (age {min(absent)})")
    lead = f"In {path.name} these groups lack a row that others have, so the band before covers it"
    return [f"{lead}: {'; '.join(uneven)}."] if uneven else []


def _own_files(folder: Path) -> tuple[dict[str, Path], list[str]]:
    """The files of `folder` that replace bundled ones. A name may end in its years."""

    def name_of(stem: str) -> str:
        return re.sub(r"(-\d{4}){1,2}$", "", re.sub(r"[_ ]", "-", stem.lower()))

    files = visible_files(folder)
    own = pick(files, FILES, name_of)
    if not own:
        names = ", ".join(f"{name}.csv" for name in FILES)
        raise InputError(f"{folder} holds no input. It needs one or more of: {names}.")
    lists = {
        "Read from your folder": [path.name for path in own.values()],
        "Not in your folder, so bundled Danish data stand in": [
            f"{name}.csv" for name in FILES if name not in own
        ],
        "In your folder but not used": [path.name for path in files if path not in own.values()],
    }
    return own, as_notes(lists)


def _by_sex(path: Path, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    for sex in SEXES:
        if sex not in set(table["sex"]):
            raise InputError(f"{path} has no rows with sex {sex}. The chapters need both sexes.")
    return {sex: table[table["sex"] == sex].drop(columns="sex").set_index("age") for sex in SEXES}


def _refuse(path: Path, bad: pd.Series, problem: str) -> None:
    if bad.any():
        raise InputError(f"{path}, line {bad.index[bad].min()}: {problem}")


def _need_ages(path: Path, group: str, ages: pd.Index, needed: Iterable[int]) -> None:
    for age in needed:
        if age not in ages:
            raise InputError(
                f"{path}: no band starts at age {age} for {group}. Add the row, or split the band."
            )


def _need_same_deaths(path: Path, sex: str, causes: pd.DataFrame, counts: pd.DataFrame) -> None:
    _need_regular(path, sex, causes.loc[CURVE_AGES[0] :].index)
    own, register = causes.loc[CURVE_AGES[0] :].sum(), counts.loc[CURVE_AGES[0] :].sum()
    rate, expected = (
        own["all_causes"] / own["person_years"],
        register["deaths"] / register["person_years"],
    )
    if not expected / 2 < rate < 2 * expected:
        raise InputError(
            f"{path}: the death rate for {sex} from age 35 is {rate:.3g}, but {expected:.3g} in "
            "all-cause.csv. Give both files for one population, with person_years as a count "
            "over the same period as the deaths."
        )


def _need_start(path: Path, group: str, ages: pd.Index) -> None:
    if ages[0] > AGES[0]:
        raise InputError(f"{path}: {group} starts at age {ages[0]}. Start it by age {AGES[0]}.")


def _need_regular(path: Path, group: str, ages: pd.Index) -> None:
    """A band that is wider than both its neighbours hides a missing row."""
    n = np.diff(ages)
    for i in range(1, len(n) - 1):
        if n[i - 1] == n[i + 1] < n[i]:
            raise InputError(f"{path}: {group} has no row for age {ages[i] + n[i - 1]}. Add it.")
