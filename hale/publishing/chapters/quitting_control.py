"""The control for the quitting age: the years left to one who smokes on, stops, or never smoked."""

from collections.abc import Mapping

import pandas as pd

from hale.publishing.page import APPLIED, Page, controls, style
from hale.publishing.page.control_charts import Bars
from hale.publishing.page.controls import Choice, Slider
from hale.publishing.page.words import number, years_more

AGES = range(25, 81, 5)
_PEOPLE = {"male": "man", "female": "woman"}
_WHO = {"smokes_on": "Smokes on", "stops": "Stops", "never_smoked": "Never smoked"}


def show(page: Page, gains: Mapping[float, pd.DataFrame], half_life: float, setting: str) -> None:
    """`gains` has the table of `class_change.gains` at `AGES` for each half-life on offer."""
    parts = {
        "hale": ("Healthy years (HALE)", style.HEALTHY),
        "unhealthy": ("Unhealthy years (LE − HALE)", style.UNHEALTHY),
    }
    controls.show(
        page,
        _grid(pd.concat(gains, names=["half_life"])),
        "quitting-years-left",
        inputs=[
            Slider("age", "Age at stopping", 50, str),
            Choice("sex", "Sex", "male"),
            Choice("half_life", "Half-life in years", half_life, "{:.10g}".format),
        ],
        chart=Bars("who", parts, "Expected years from the age at stopping", _WHO.__getitem__),
        answer=_answer,
        evidence=APPLIED,
        caption=f"The years left to three people of one age. {setting}",
        caveat="These are a model's averages, and no forecast for one person.",
    )


def _grid(gains: pd.DataFrame) -> pd.DataFrame:
    def left(measure: str) -> pd.Series:
        staying = gains[f"{measure}_staying"]
        years = [staying, staying + gains[f"{measure}_gain"], staying + gains[f"{measure}_loss"]]
        return pd.Series(pd.concat(years, axis=1, keys=list(_WHO), names=["who"]).stack())

    le, hale = left("le"), left("hale")
    return pd.DataFrame({"le": le, "hale": hale, "unhealthy": le - hale})


def _answer(rows: pd.DataFrame, age: int, sex: str, half_life: float) -> str:
    years = rows.T
    gain, behind = (years["stops"] - years[other] for other in ("smokes_on", "never_smoked"))
    return (
        f"A {_PEOPLE[sex]} who stops at {age} can expect {number(years['stops']['le'])} more "
        f"years. That is {years_more(gain['le'])} than by smoking on, and "
        f"{years_more(behind['le'])} than a never smoker. In full health, stopping gives "
        f"{years_more(gain['hale'])}."
    )
