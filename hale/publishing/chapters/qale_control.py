"""The control of the fifteen countries: a country's QALE and rank under a value set."""

from typing import Any

import pandas as pd

from hale.publishing.chapters.qale_words import by_name, country, set_name, set_title
from hale.publishing.page import APPLIED, CALIBRATED, Page, controls, style
from hale.publishing.page.control_charts import Bars
from hale.publishing.page.controls import Choice
from hale.publishing.page.words import label, number


def ranking(
    page: Page,
    results: pd.DataFrame,
    *,
    simulated: bool,
    age: int,
    value_set: str,
    printed: pd.Series | None,
    source: str,
) -> None:
    """`results` are by country, sex and value set. `printed` has the paper's QALEs, or is None."""
    grid = by_name(results.assign(unhealthy=results["le"] - results["qale"]))
    by_stratum = grid["qale"].groupby(["country", "sex"])
    lowest, highest = by_stratum.min(), by_stratum.max()
    among = "Among the simulated respondents" if simulated else "In your survey"

    def answer(rows: pd.DataFrame, **chosen: Any) -> str:
        code, sex, values = chosen["country"], chosen["sex"], chosen["value_set"]
        own = rows.T[code]
        words = (
            f"{among}, {label(sex).lower()} of {age} in {country(code)} have a QALE of "
            f"{number(own['qale'])} years under {set_name(values)} (95% interval "
            f"{number(own['qale_low'])} to {number(own['qale_high'])}), and rank "
            f"{own['rank']:.0f} of {len(rows)}. Over all the value sets it runs from "
            f"{number(lowest[code, sex])} to {number(highest[code, sex])}."
        )
        if printed is not None and (code, sex, values) in printed.index:
            words += f" For this one, the paper gives {number(printed[code, sex, values], 2)}."
        return words

    caveat = "The interval covers chance in the survey alone."
    if simulated:
        caveat = (
            "The respondents are simulated to fit the paper's results, and the intervals rest on "
            "assumed sample sizes. For a country's QALE, cite the paper."
        )
    parts = {
        "qale": ("QALE", style.HEALTHY),
        "unhealthy": ("Life expectancy lost to ill health", style.UNHEALTHY),
    }
    first_country, first_sex, _ = grid.index[0]
    controls.show(
        page,
        grid,
        "qale-ranking",
        inputs=[
            Choice("value_set", "Value set", value_set, set_title),
            Choice("country", "Country", "GBR" if "GBR" in grid.index else first_country),
            Choice("sex", "Sex", first_sex),
        ],
        chart=Bars("country", parts, f"Expected years from age {age}", ranked=True),
        answer=answer,
        evidence=CALIBRATED if simulated else APPLIED,
        caption=f"The countries in order of QALE at {age}, under one value set. {source}",
        caveat=caveat,
    )
