"""What two studies that followed real men found of stopping smoking, as their abstracts give it."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd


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
