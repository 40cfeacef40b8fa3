"""What two studies that followed real men found of stopping smoking, as their abstracts give it."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from hale.publishing.page.words import number, percent


@dataclass(frozen=True)
class Study:
    """Years of life that men lost by smoking on, and gained by stopping at each age."""

    name: str
    loss: float
    gains: Mapping[int, float]


STUDIES = [
    # Doll, Peto, Boreham and Sutherland, BMJ 2004;328:1519. Each figure is given as "about".
    Study("British doctors", 10, {30: 10, 40: 9, 50: 6, 60: 3}),
    # Streppel, Boshuizen, Ocké, Kok and Kromhout, Tobacco Control 2007;16:107-113.
    Study("Men of Zutphen", 6.8, {40: 4.6}),
]


def beside_studies(men: pd.DataFrame) -> pd.DataFrame:
    """The model's gains for `men`, by age, beside each study's: in years and as % of the loss.

    The model's loss is counted from the study's youngest age of stopping.
    """
    rows = {}
    for study in STUDIES:
        loss = men["le_loss"][min(study.gains)]
        for age, observed in study.gains.items():
            model = men["le_gain"][age]
            rows[study.name, age] = {
                "model": model,
                "study": observed,
                "difference": model - observed,
                "model_percent": 100 * model / loss if loss >= 0.05 else float("nan"),
                "study_percent": 100 * observed / study.loss,
            }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["men", "age"])


def of_loss(share: float) -> str:
    """A percentage of `beside_studies`, which is NaN where smoking costs nothing."""
    return "no measurable part" if pd.isna(share) else percent(share / 100)


def why_the_years_differ(men: pd.DataFrame, never: pd.Series) -> str:
    """The gap from the doctors at 30 in two parts, with the `never` smokers' survivors by age."""
    loss, gain, doctors = men["le_loss"][30], men["le_gain"][30], STUDIES[0]
    return (
        "So the model gives back a smaller share than the doctors got at 30 and 40, about the same "
        "at 50, and more at 60. The years differ much more than the shares. At 30 the model is "
        f"{number(doctors.gains[30] - gain)} years short. Of "
        f"those, {number(doctors.loss - loss)} are its smaller loss, and {number(loss - gain)} are "
        "the lag and the diseases that a quitter keeps. One likely reason for the smaller loss is "
        "that our men die within a narrower span of ages, so that the same relative risk moves "
        f"death by fewer years. Of our never smokers, {percent(1 - never[70] / never[35])} die "
        "between 35 and 70, against 15% to 24% of the doctors who did not smoke. Yet only "
        f"{percent(never[90] / never[70])} live from 70 to 90, against 33% of those doctors at the "
        "death rates of the 1990s."
    )
