"""What a page must say about the norms behind a QALE."""

import pandas as pd

from hale.datasets.eq5d_sets import bundled_code
from hale.datasets.norm_tables import SCALES, Norms, can_be_rescaled, list_eq5d_norms, survey_of
from hale.publishing.chapters.qale_words import country, set_name
from hale.publishing.page.words import number
from hale.quality.patients import NICE_DISCOUNT
from hale.quality.shortfalls import severity_weight


def describe(norms: Norms) -> str:
    """The norms in a few words, for a caption."""
    if norms.code is None:
        return "your own norms"
    if norms.is_rescaled:
        return (
            f"norms from {survey_of(norms)}, rescaled to {_values(norms)} with simulated "
            "respondents"
        )
    return f"norms from {survey_of(norms)}, under {_values(norms)}"


def _values(norms: Norms) -> str:
    """Their value set, as it stands in a sentence."""
    if norms.code is None:
        return "the value set of your norms"
    if norms.value_set == "several":
        return "three-level value sets that differ by country"
    scale = norms.entry["scale"]
    return set_name(str(norms.value_set)) + f" ({SCALES[scale]})" * (scale != "3L")


def cautions(norms: Norms, place: str, year: int, age: int) -> list[str]:
    """Whatever stands between a QALE at `age` and a measurement of the country `place`."""
    here, lines = country(place), []
    if norms.country is None:
        lines.append(f"The norms are yours. We take them to describe people in {here}.")
    elif norms.country == place or (norms.country, place) == ("ENG", "GBR"):
        lines.append(f"The norms are from {survey_of(norms)}.")
    else:
        lines.append(
            f"The norms are borrowed from {survey_of(norms)}. Only the death rates are from "
            f"{here}, so these figures say nothing about how healthy people there feel."
        )
    if norms.is_rescaled:
        lines.append(
            f"They were published under {set_name(norms.entry['value_set'])}, and are rescaled to "
            f"{_values(norms)} with simulated respondents. That is an estimate, and the results "
            "are labelled Calibrated."
        )
    elif norms.code:
        lines.append(f"They are scored under {_values(norms)}. {norms.entry['note']}".strip())
    if can_be_rescaled(norms) and bundled_code(place, "3L") and norms.value_set != place:
        lines[-1] += f" The book also has {set_name(place)}: give value_set as {place}."
    if others := [
        c for c in list_eq5d_norms().query("country == @place")["norms"] if c != norms.code
    ]:
        lines.append(f"Other norms from {here} have the codes {', '.join(others)}.")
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
    return (
        f"We take your figure for the patients to be counted from age {age}, {rate}, and under "
        f"{_values(norms)}. If it is not, the shortfall compares unlike things."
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
        return f"{text} So would every row of the tables that is on the same scale."
    return (
        f"{text} But the rows of the tables of shortfalls get from {weights[0]:g} to "
        f"{weights[-1]:g}, so the choice of year, norms or values decides it."
    )
