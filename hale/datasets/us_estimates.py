"""From NHANES respondents to the weighted estimates, and their replicates, that the book uses."""

from functools import partial

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.core.design import Clusters, Replicates
from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.files.sheets import Source
from hale.inputs.tables.formats import read_table
from hale.inputs.tables.table import Number

ANSWERS = ["excellent", "very_good", "good", "fair", "poor"]
GROUPS = {  # of each factor, with the reference first
    "smoking": ["never", "ex", "current"],
    "amount": ["never", "ex", "moderate", "heavy"],
    "schooling": ["never", "ex", "current"],
    "obesity": ["normal", "overweight", "obese"],
}
_SEXES = ["male", "female"]
_WORDS = {"sex": _SEXES, "self_rated_health": ANSWERS, "limited": ["yes", "no"]}
_WORDS["smoking"] = GROUPS["smoking"]
_NUMBERS = {
    **dict.fromkeys(["stratum", "psu", "weight", "exam_weight"], Number()),
    "age": Number(low=20, high=130),
    **dict.fromkeys(["cigarettes", "bmi", "months"], Number(blank=True)),
    "education": Number(low=1, high=5, blank=True),
    "died": Number(high=1, blank=True),
}
_BANDS, _WIDE_BANDS = [20, 35, 50, 65, 80], [20, 35, 50, 65]
_FOLLOWED = 35, 79  # the ages at interview that give the relative risks; 80 stands for any older
_RISK_BANDS = np.array([0, *range(40, 90, 5), np.inf])
_HEAVY = 15  # cigarettes on a smoking day
_DECIMALS = 5


def read_respondents(source: Source) -> pd.DataFrame:
    """The columns that `hale.datasets.us_risk_groups` lists, with NaN for no answer."""
    table = read_table(source, [*_WORDS, *_NUMBERS])
    people = table.numbers(_NUMBERS)
    for column in _WORDS:
        people[column] = table.convert(column, partial(_word, column))
    people["healthy"] = people["self_rated_health"].map({a: a in ANSWERS[:3] for a in ANSWERS})
    people["unlimited"] = people["limited"].map({"yes": False, "no": True})
    return people.astype({"healthy": float, "unlimited": float}).reset_index(drop=True)


def health(people: pd.DataFrame) -> pd.DataFrame:
    """The weighted share who gave each answer, by sex and ten-year band."""
    people = people.dropna(subset="self_rated_health")
    keys = [people["sex"], np.minimum(people["age"] // 10 * 10, 80).astype(int)]
    weight = people["weight"]
    given = pd.get_dummies(people["self_rated_health"])[ANSWERS].mul(weight, axis=0)
    total = weight.groupby(keys).sum()
    table = given.groupby(keys).sum().div(total, axis=0)
    table.insert(0, "healthy", table[ANSWERS[:3]].sum(axis=1))
    table.insert(1, "respondents", (total**2 / (weight**2).groupby(keys).sum()).round(1))
    return table.loc[_SEXES].round(_DECIMALS).reset_index()


def risk_groups(people: pd.DataFrame, factor: str) -> pd.DataFrame:
    """The estimates of `hale.datasets.us_risk_groups`, under every set of jackknife weights."""
    design = _jackknife(people, "exam_weight" if factor == "obesity" else "weight")
    people = people.assign(group=_groups(people, factor))
    weights = pd.DataFrame(np.column_stack([design.full, design.weights]))
    kept = people["group"].notna() & (design.full > 0)
    if factor == "schooling":
        kept &= people["education"].notna()
    starts = _WIDE_BANDS if factor == "amount" else _BANDS
    people = people.assign(
        band=np.array(starts)[np.searchsorted(starts, people["age"], "right") - 1]
    )
    parts = {}
    for sex in _SEXES:
        rows = kept & (people["sex"] == sex)
        own = weights[rows] * (
            _balance(people[rows], weights[rows]) if factor == "schooling" else 1
        )
        parts[sex] = _estimates(people[rows], own, GROUPS[factor], starts)
    table = pd.concat(parts, names=["sex"]).reset_index()
    is_whole = np.isfinite(table.select_dtypes("number").to_numpy()).all(axis=1)
    for sex, group, age in table[["sex", "group", "age"]].to_numpy()[~is_whole][:1]:
        raise InputError(
            f"The respondents are too few for the group {sex}, {group}, from age "
            f"{age}: it lacks answers or deaths. Add another cycle of the survey."
        )
    table.insert(0, "scale", np.append(0, design.scales)[table["replicate"]])
    table = table[["replicate", *table.columns.drop("replicate")]]
    table = table.sort_values("replicate", kind="stable", ignore_index=True)
    return table.round(_DECIMALS).round({"respondents": 1})


def _word(column: str, place: str, cell: str) -> str | None:
    if cells.is_blank(cell) and column != "sex":
        return None
    if cells.name(cell) not in _WORDS[column]:
        raise InputError(
            f"{place}: {column} is {cell!r}. Write one of: {', '.join(_WORDS[column])}."
        )
    return cells.name(cell)


def _jackknife(people: pd.DataFrame, weight: str) -> Replicates:
    strata, names = pd.factorize(people["stratum"], sort=True)
    clusters = Clusters.of(strata, pd.factorize(people["psu"], sort=True)[0])
    for name in names[clusters.sizes == 1][:1]:
        raise InputError(f"Stratum {name:g} has one PSU. Give all of the survey's adults.")
    return clusters.jackknife(people[weight].to_numpy())


def _groups(people: pd.DataFrame, factor: str) -> pd.Series:
    if factor == "obesity":  # the few who are underweight are in no group
        limits = [18.5, 25, 30, np.inf]
        return pd.cut(people["bmi"], limits, right=False, labels=GROUPS[factor]).astype(object)
    if factor != "amount":
        return people["smoking"]
    amount = pd.cut(
        people["cigarettes"], [0, _HEAVY, np.inf], right=False, labels=GROUPS[factor][2:]
    )
    return people["smoking"].where(people["smoking"] != "current", amount.astype(object))


def _balance(people: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    """Factors that give every group the schooling of all people of its age, in four levels."""
    age, level = people["band"].clip(upper=65), people["education"].clip(lower=2)

    def total(*keys: pd.Series) -> pd.DataFrame:
        return weights.groupby([age, *keys]).transform("sum")

    own = total(people["group"], level) / total(people["group"])
    return (total(level) / total() / own.where(own > 0)).fillna(0)


def _estimates(
    people: pd.DataFrame, weights: pd.DataFrame, groups: list[str], starts: list[int]
) -> pd.DataFrame:
    """One sex's estimates by group, age and replicate. `weights` has a column for each of those."""
    wanted = pd.MultiIndex.from_product([groups, starts], names=["group", "age"])

    def total(values: pd.DataFrame) -> pd.DataFrame:
        return values.groupby([people["group"], people["band"]]).sum().reindex(wanted)

    sizes = total(weights)
    risks = _rate_ratios(people, weights, groups).repeat(len(starts), axis=0)
    found = {"share": sizes / sizes.groupby("age").transform("sum")}
    found["relative_risk"] = pd.DataFrame(risks, wanted)
    for measure in ("healthy", "unlimited"):
        answered = weights.mul(people[measure].notna(), axis=0)
        found[measure] = total(answered.mul(people[measure], axis=0)) / total(answered)
    answered = weights.mul(people["healthy"].notna(), axis=0)
    found["respondents"] = total(answered) ** 2 / total(answered**2)
    columns = {
        name: frame.rename_axis(columns="replicate").stack() for name, frame in found.items()
    }
    return pd.DataFrame(columns)


def _rate_ratios(people: pd.DataFrame, weights: pd.DataFrame, groups: list[str]) -> Array:
    """Each group's death rate over the first's (rows) in each replicate, at the same age.

    This is the weighted Poisson regression of deaths on group and five-year band of attained age.
    Its fit has each group's and each band's observed deaths, so we scale to those in turn.
    """
    is_followed = people["age"].between(*_FOLLOWED) & people[["died", "months"]].notna().all(axis=1)
    people, w = people[is_followed], weights[is_followed].to_numpy()
    entry = people[["age"]].to_numpy()
    end = entry + (people[["months"]].to_numpy() + 0.5) / 12
    first, last = _RISK_BANDS[:-1], _RISK_BANDS[1:]
    years = (np.minimum(end, last) - np.maximum(entry, first)).clip(min=0)
    died = ((first < end) & (end <= last)) * people[["died"]].to_numpy()
    members = [(people["group"] == group).to_numpy() for group in groups]
    # By group, band and replicate.
    deaths, exposure = (np.array([x[m].T @ w[m] for m in members]) for x in (died, years))
    ratios = np.ones((len(groups), 1, w.shape[1]))
    with np.errstate(invalid="ignore", divide="ignore"):
        for _ in range(200):
            rates = np.nan_to_num(deaths.sum(axis=0) / (exposure * ratios).sum(axis=0))
            ratios = (deaths.sum(axis=1) / (exposure * rates).sum(axis=1))[:, None]
        return np.where(ratios > 0, ratios / ratios[0], np.nan)[:, 0]
