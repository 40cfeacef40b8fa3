"""What the two papers' printed tables say about smoking and compression, with no model."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from hale.core.bands import Array
from hale.core.life_table import SEXES, Z95
from hale.core.sullivan import health_difference
from hale.publishing.chapters.van_baal_tables import TABLE_3, TABLES_1_2, printed_measures
from hale.publishing.page.published_tables import published
from hale.quality.counterfactuals import Corners, corners

DUTCH = ("weighted", "current")  # the Dutch study's measure of health, and its smokers
INGREDIENTS = {"mortality": "Mortality", "health": "Health gap", "values": "Background"}
_SAVED = {
    "self_rated_good": "poor_health_years_added",
    "no_longstanding_illness": "illness_years_added",
}
_NAMES = {
    "weighted": "weighted diseases",
    "self_rated_good": "self-rated health",
    "no_longstanding_illness": "longstanding illness",
}


def measure_name(health: str) -> str:
    return _NAMES[health]


def study_name(health: str, smokers: str) -> str:
    """A comparison, by its country, its smokers and its measure of health.

    >>> study_name("self_rated_good", "heavy")
    'Danish heavy, self-rated health'
    """
    country = "Dutch" if (health, smokers) == DUTCH else "Danish"
    return f"{country} {smokers}, {_NAMES[health]}"


def by_study(frame: pd.DataFrame) -> pd.DataFrame:
    """Rows by sex, health and smokers, under the reader's names."""
    keys = [(sex, study_name(*rest)) for sex, *rest in frame.index]
    return frame.set_axis(pd.MultiIndex.from_tuples(keys, names=["sex", "study"]))


def by_mixture(outcomes: Mapping[str, Corners]) -> pd.DataFrame:
    """Each sex's eight outcomes, named after the ingredients that are Danish."""
    names: dict[frozenset[str], str] = {frozenset(): "None: the Dutch study"}
    for chosen in [*combinations(INGREDIENTS, 1), *combinations(INGREDIENTS, 2)]:
        names[frozenset(chosen)] = " + ".join(INGREDIENTS[c] for c in chosen).capitalize()
    names[frozenset(INGREDIENTS)] = "All: the Danish study"
    columns = {sex: [float(own[key]) for key in names] for sex, own in outcomes.items()}
    return pd.DataFrame(columns, pd.Index(list(names.values()), name="swapped"))


def printed_contrasts(age: int = 20) -> pd.DataFrame:
    """Smokers against never smokers, by sex, health and smokers. The Dutch rows are at 20 only.

    ``life_lost`` and ``saved`` are as printed. ``share_ratio`` is the smokers' unhealthy share of
    life over the never smokers', and ``needed`` the ratio at which nothing is saved. ``margin`` is
    the saving's 95% margin, from the printed intervals of the two groups' healthy years.
    ``le_never`` and ``share_never`` are the never smokers' years, and the unhealthy share of them.
    """
    rows = {}
    for sex in SEXES:
        if age == 20:
            rows[sex, *DUTCH] = _dutch(sex)
        for health in _SAVED:
            for smokers in ("heavy", "moderate"):
                rows[sex, health, smokers] = _danish(sex, health, smokers, age)
    return pd.DataFrame(rows).T.rename_axis(["sex", "health", "smokers"])


def printed_swaps(first: pd.Series, second: pd.Series) -> Corners:
    """The swaps of `compression_swaps` on two rows of `printed_contrasts`, with no ages.

    The ingredients are the two life expectancies, the ratio of shares and the never smokers' share.
    A share of life also depends on its length, so they are less cleanly apart than by age.
    """
    rows = {"first": first, "second": second}

    def saved(mortality: str, health: str, values: str) -> Array:
        never = rows[mortality]["le_never"] * rows[values]["share_never"]
        return np.array(never * (rows[health]["share_ratio"] / rows[mortality]["needed"] - 1))

    return corners(saved, "first", "second")


def _dutch(sex: str) -> dict[str, float]:
    le, lost = (
        printed_measures(TABLES_1_2, column)["le"].loc[sex].loc[20]
        for column in ("value", "difference_from_healthy")
    )
    unhealthy = printed_measures(TABLE_3)["unhealthy"].loc[sex]
    share = unhealthy / le
    return {
        "life_lost": -lost["smoking"],
        "share_ratio": share["smoking"] / share["healthy"],
        "needed": le["healthy"] / le["smoking"],
        "saved": unhealthy["smoking"] - unhealthy["healthy"],
        "margin": np.nan,
        "le_never": le["healthy"],
        "share_never": share["healthy"],
    }


def _danish(sex: str, health: str, smokers: str, age: int) -> dict[str, float]:
    here = f"sex == {sex!r} and age == {age}"
    groups = published("bronnum-hansen-2001-tables-1-2").query(f"{here} and health == {health!r}")
    groups = groups.assign(se=(groups["he_high"] - groups["he_low"]) / (2 * Z95))
    never, theirs = (groups[groups["smoking"] == c].set_index("age") for c in ("never", smokers))
    gaps = published("bronnum-hansen-2001-table-3").query(f"{here} and smoking == {smokers!r}")
    return {
        "life_lost": gaps["le_lost"].item(),
        "share_ratio": (100 - theirs["percent"].item()) / (100 - never["percent"].item()),
        "needed": never["le"].item() / theirs["le"].item(),
        "saved": gaps[_SAVED[health]].item(),
        "margin": Z95 * health_difference(never, theirs)["se"].item(),
        "le_never": never["le"].item(),
        "share_never": 1 - never["percent"].item() / 100,
    }
