"""What a page must say about the norms behind a QALE."""

import pandas as pd

from hale.datasets.eq5d_sets import VALUE_SETS
from hale.datasets.norm_tables import SURVEYS, Norms
from hale.publishing.chapters.qale_words import country, set_name
from hale.publishing.page.words import number
from hale.quality.patients import NICE_DISCOUNT
from hale.quality.shortfalls import severity_weight


def describe(norms: Norms) -> str:
    """The norms in a few words, for a caption."""
    if norms.country is None:
        return "your own norms"
    origin = f"norms from {country(norms.country)} ({SURVEYS[norms.country]})"
    values = set_name(str(norms.value_set))
    if norms.is_rescaled:
        return f"{origin}, rescaled to {values} with simulated respondents"
    return f"{origin}, under {values}"


def cautions(norms: Norms, place: str, year: int, age: int) -> list[str]:
    """Whatever stands between a QALE at `age` and a measurement of the country `place`."""
    here, lines = country(place), []
    if norms.country is None:
        lines.append(f"The norms are yours. We take them to describe people in {here}.")
    elif norms.country == place:
        lines.append(f"The norms are from a survey in {here}, in {SURVEYS[place]}.")
    else:
        lines.append(
            f"The norms are borrowed from {country(norms.country)}, where they were measured in "
            f"{SURVEYS[norms.country]}. Only the death rates are from {here}, so these figures "
            "say nothing about how healthy people there feel."
        )
    if norms.is_rescaled:
        lines.append(
            f"They were published under {set_name(str(norms.country))}, and are rescaled to "
            f"{set_name(str(norms.value_set))} with simulated respondents. That is an estimate, "
            "and the results are labelled Calibrated."
        )
        if norms.value_set in SURVEYS:
            lines[-1] += f" For published norms under that set, give norms as {norms.value_set}."
    elif norms.country:
        lines.append(f"They are scored under {set_name(norms.country)}.")
    if place in VALUE_SETS and norms.value_set not in (None, place):
        lines[-1] += f" The book also has {set_name(place)}: give value_set as {place}."
    if place == "COG":
        lines.append("Congo is the Republic of the Congo. The Democratic Republic's code is COD.")
    if age < (first := norms.scores.index[0]):
        lines.append(f"The norms start at {first}. Younger people get the youngest band's score.")
    lines.append(
        f"The norms' last band starts at {norms.scores.index[-1]}, and its score serves all older "
        "ages. If health goes on falling, that flatters the very old."
    )
    if norms.scores["male"].equals(norms.scores["female"]):
        lines[-1] += (
            " Men and women have the same scores, so they differ only in their death rates."
        )
    if year == 2020:
        lines.append("The death rates of 2020 include the first year of the COVID-19 pandemic.")
    return lines


def matching(norms: Norms, age: int, rate: str) -> str:
    """What the user's own figure for the patients must have in common with everyone's."""
    values = set_name(norms.value_set) if norms.value_set else "the value set of your norms"
    return (
        f"We take your figure for the patients to be counted from age {age}, {rate}, and under "
        f"{values}. If it is not, the shortfall compares unlike things."
    )


def severity(result: pd.Series, others: pd.DataFrame, discount: float) -> str:
    """Where the shortfall `result` falls on NICE's scale, and whether the `others` fall there."""
    if discount != NICE_DISCOUNT:
        return "This run has another discount rate, so the thresholds do not apply to it."
    weight = severity_weight(result["absolute"], result["proportional"])
    weights = sorted({weight, *map(severity_weight, others["absolute"], others["proportional"])})
    text = (
        f"Our patients' shortfalls of {number(result['absolute'], 2)} and "
        f"{number(result['proportional'], 3)} would get a weight of {weight:g}."
    )
    if len(weights) == 1:
        return f"{text} So would every row of the three tables of shortfalls."
    return (
        f"{text} But the rows of the three tables of shortfalls get from {weights[0]:g} to "
        f"{weights[-1]:g}, so the choice of year, norms or values decides it."
    )
