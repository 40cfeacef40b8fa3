"""Ways to read the HALE that van Baal et al. print for later ages."""

import numpy as np
import pandas as pd

from hale.cohort.lives import Lives

OWN, SHARED = "The cohort's own survivors", "The general population's survivors"


def hale_readings(lives: Lives, age: int) -> pd.DataFrame:
    """By sex and cohort, the healthy years from `age` over each of several denominators."""
    table = lives.table().loc[0]
    now, early = (table.xs(a, level="age") for a in (age, age - 1))
    healthy_years = now["hale"] * now["alive"]
    hazard = lives.population.mortality[: lives.population.ages.index(age)].sum(axis=0)
    return pd.DataFrame(
        {
            OWN: now["hale"],
            "The same, a year early": early["hale"],
            "Everyone who started": healthy_years,
            SHARED: healthy_years / np.exp(-hazard).mean(),
            "The obese cohorts' survivors": healthy_years / now["alive"][:, "obese"].mean(),
        }
    )
