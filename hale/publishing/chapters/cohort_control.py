"""The Dutch control: a cohort's healthy and unhealthy years, in a scenario."""

from collections.abc import Mapping

import pandas as pd

from hale.publishing.page import APPLIED, Page, controls, style
from hale.publishing.page.control_charts import Bars
from hale.publishing.page.controls import PERSON, Choice
from hale.publishing.page.words import number, years_more

_HABITS = {"healthy": "lives healthily", "smoking": "smokes", "obese": "is obese"}


def show(page: Page, results: pd.DataFrame, titles: Mapping[int, str], setting: str) -> None:
    """`results` are those of `under_scenarios`, and `titles` name their scenarios."""
    parts = {
        "hale": ("Healthy years (HALE)", style.HEALTHY),
        "unhealthy": ("Unhealthy years (LE − HALE)", style.UNHEALTHY),
    }
    controls.show(
        page,
        results,
        "dutch-cohort-by-scenario",
        inputs=[
            Choice("cohort", "Cohort", "smoking"),
            Choice("scenario", "Scenario", 0, titles.__getitem__),
            Choice("sex", "Sex", "male"),
        ],
        chart=Bars("cohort", parts, "Expected years from age 20"),
        answer=answer,
        evidence=APPLIED,
        caption=f"The three cohorts' years in one scenario. {setting}",
        caveat="These are our model's results, with no intervals. At the paper's own settings "
        "they miss its figures for scenarios 1 to 4, as the appendix shows.",
    )


def answer(rows: pd.DataFrame, cohort: str, scenario: int, sex: str) -> str:
    own = rows.T[cohort]
    words = (
        f"A {PERSON[sex]} of 20 who {_HABITS[cohort]} can expect {number(own['le'])} more years, "
        f"worth {number(own['hale'])} in full health."
    )
    if cohort == "healthy":
        return f"{words} Illness takes the other {number(own['unhealthy'])}."
    change = rows.T["healthy"] - own
    return (
        f"{words} Healthy living would give {years_more(change['hale'])} in full health, and "
        f"change the unhealthy years by {number(change['unhealthy'], signed=True)}."
    )
