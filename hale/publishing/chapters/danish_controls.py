"""The Danish controls: what the heavy smokers' relative risk does to their life and health."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from hale.core.life_table import SEXES, life_table
from hale.datasets.danish import CATEGORIES, GOOD, NO_ILLNESS
from hale.publishing.page import Page, controls, style
from hale.publishing.page.control_charts import Bars, Lines
from hale.publishing.page.controls import PERSON, Choice, Slider
from hale.publishing.page.markup import Evidence
from hale.publishing.page.words import label, number, years_more
from hale.smoking.expectancies import healthy_years
from hale.smoking.risk_categories import category_rates
from hale.smoking.tables import tables_of

Rates = Mapping[str, pd.DataFrame]  # by sex: death rates from age 20, a column for each category
RISKS = [tenths / 10 for tenths in range(10, 41)]
_STATES = {
    GOOD: ("in good health", "in fair or poor health"),
    NO_ILLNESS: ("without longstanding illness", "with it"),
}
_MOST_AGES = 40  # a curve needs no more points


def rates_of(tables: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The death rates in the result of `hale.smoking.life_tables`."""
    adults = tables[tables["age"] >= 20]
    wide = adults.pivot(index=["sex", "age"], columns="smoking", values="mx")
    return {sex: pd.DataFrame(wide.loc[sex])[[*CATEGORIES, "all"]] for sex in SEXES}


def survival(
    page: Page, rates: Rates, rr_heavy: float, place: str, still: Figure, excess_from: int = 0
) -> None:
    """The survival curves of `rates`, whose heavy smokers have the risk `rr_heavy`."""
    lines = {c: (label(c), *style.LINES[c]) for c in CATEGORIES}
    controls.show(
        page,
        survival_grid(rates, rr_heavy, excess_from),
        "danish-survival",
        inputs=_inputs(rr_heavy),
        chart=Lines("age", lines, "Age", "% of those alive at 20"),
        answer=survival_answer,
        evidence=Evidence.APPLIED,
        caption=f"Survival from age 20, by smoking category. {place}.",
        caveat="The never smokers' rate is the same at every risk. At a risk well away from the "
        "paper's 2.2, the categories no longer add up to the observed deaths."
        + (not excess_from)
        * " On the bundled data, heavy smokers lose more years than the paper prints for the same "
        "risk.",
        still=still,
    )


def years(
    page: Page,
    rates: Rates,
    survey: pd.DataFrame,
    rr_heavy: float,
    *,
    evidence: Evidence,
    source: str,
    still: Figure,
    excess_from: int = 0,
) -> None:
    """Each category's healthy, unhealthy and lost years, with the health shares of `survey`."""
    parts = {
        "he": ("Healthy", style.HEALTHY),
        "unhealthy": ("Unhealthy", style.UNHEALTHY),
        "le_lost": ("Lost to earlier death", style.LOST),
    }
    caveat = "The shares in good health are the same at every risk."
    if evidence is Evidence.CALIBRATED:
        caveat += " They were fitted to the paper, so cite the paper for the Danish result."
    controls.show(
        page,
        years_grid(rates, survey, rr_heavy, excess_from),
        "danish-years-by-category",
        inputs=[*_inputs(rr_heavy), Choice("health", "Measure of health", GOOD)],
        chart=Bars("smoking", parts, "Expected years from age 20"),
        answer=years_answer,
        evidence=evidence,
        caption=f"What becomes of a 20-year-old's years. {source}. Health is as people report it. "
        "The grey part is the life lost against never smokers.",
        caveat=caveat,
        still=still,
    )


def survival_grid(rates: Rates, rr_heavy: float, excess_from: int) -> pd.DataFrame:
    """By risk, sex and age: each category's survivors in %, and two life expectancies."""
    parts = {}
    for sex, frame in _at_each_risk(rates, rr_heavy, excess_from).items():
        ages = frame.index[:: -(-len(frame) // _MOST_AGES)]
        tables = {name: life_table(frame[name]).loc[ages] for name in frame.columns}
        alive = {name: 100 * t["lx"] / t["lx"].iloc[0] for name, t in tables.items()}
        for name, rr in _risks(rr_heavy).items():
            columns = {c: alive[c] for c in CATEGORIES[:-1]} | {"heavy": alive[name]}
            columns |= {"never_le": tables["never"]["ex"], "heavy_le": tables[name]["ex"]}
            parts[rr, sex] = pd.DataFrame(columns)
    return pd.concat(parts, names=["rr_heavy", "sex", "age"])


def years_grid(
    rates: Rates, survey: pd.DataFrame, rr_heavy: float, excess_from: int
) -> pd.DataFrame:
    """``le``, ``he``, ``unhealthy`` and ``le_lost`` at 20, by risk, sex, measure and category."""
    risks, asked = _risks(rr_heavy), survey[survey["health"].isin(_STATES)]
    heavy = asked[asked["smoking"] == "heavy"]
    others = asked[asked["smoking"].isin(CATEGORIES[:-1])]
    with_risks = pd.concat([others, *(heavy.assign(smoking=name) for name in risks)])
    each = _at_each_risk(rates, rr_heavy, excess_from)
    results = healthy_years(tables_of({(sex,): frame for sex, frame in each.items()}), with_risks)
    at_20 = results[results["age"] == 20].set_index(["health", "sex", "smoking"])
    rows = at_20[["le", "he"]].to_dict("index")
    grid = pd.DataFrame(
        {
            "rr_heavy": rr,
            "sex": sex,
            "health": health,
            "smoking": smoking,
            **rows[health, sex, name if smoking == "heavy" else smoking],
        }
        for name, rr in risks.items()
        for sex in SEXES
        for health in _STATES
        for smoking in CATEGORIES
    ).set_index(["rr_heavy", "sex", "health", "smoking"])
    never = grid["le"].groupby(["rr_heavy", "sex", "health"]).transform("first")
    return grid.assign(unhealthy=grid["le"] - grid["he"], le_lost=never - grid["le"])


def survival_answer(rows: pd.DataFrame, rr_heavy: float, sex: str) -> str:
    never, heavy = rows["never_le"].iloc[0], rows["heavy_le"].iloc[0]
    return (
        f"At a relative risk of {_spell(rr_heavy)}, a {PERSON[sex]} of 20 who smokes heavily can "
        f"expect {number(heavy)} more years. That is {years_more(heavy - never)} than a never "
        f"smoker's {number(never)}."
    )


def years_answer(rows: pd.DataFrame, rr_heavy: float, sex: str, health: str) -> str:
    heavy, (well, ill) = rows.T["heavy"], _STATES[health]
    gap = heavy - rows.T["never"]
    return (
        f"At a relative risk of {_spell(rr_heavy)}, a {PERSON[sex]} of 20 who smokes heavily can "
        f"expect {number(heavy['he'])} years {well}. Against a never smoker, that is "
        f"{years_more(gap['he'])}, and {years_more(gap['unhealthy'])} {ill}."
    )


def _inputs(rr_heavy: float) -> list[Choice]:
    return [
        Slider("rr_heavy", "Heavy smokers' relative risk", rr_heavy, _spell),
        Choice("sex", "Sex", "male"),
    ]


def _spell(rr: float) -> str:
    return str(float(rr))


def _risks(own: float) -> dict[str, float]:
    """The slider's stops, which include the chapter's `own` risk, by a name for each."""
    return {_spell(rr): rr for rr in sorted({*RISKS, own})}


def _at_each_risk(rates: Rates, own: float, excess_from: int) -> dict[str, pd.DataFrame]:
    """`rates` with a column for each of the slider's stops, in place of the heavy smokers'."""
    return {
        sex: frame[CATEGORIES[:-1]].join(
            category_rates(frame["never"], _risks(own), excess_from=excess_from)
        )
        for sex, frame in rates.items()
    }
