"""Write the CPS-II figures that Peto et al. (1992) used, to data/inputs/denmark/cps2.csv.

They are second-hand and unchecked against that paper: see data/README.md.

    python data/prepare/cps2.py
"""

import pandas as pd

from hale.datasets.danish import BUNDLED

AGES = [35, 60, 65, 70, 75, 80]
# Lung cancer deaths per 100,000 person-years. The last band repeats 75-79.
LUNG_NEVER = {"male": [7.3, 14, 20, 27, 35, 35], "female": [7, 14, 19, 26, 34, 34]}
LUNG_SMOKER = {
    "male": [135.8, 375, 599, 899, 1168, 1168],
    "female": [80.4, 195, 310, 339, 429, 429],
}
# Smokers' relative risks: three that hold at every age, and one by age that three causes share.
CONSTANT = {
    "upper_aerodigestive_cancer": {"male": 7.87, "female": 6.95},
    "other_cancer": {"male": 1.69, "female": 1.2},
    "copd": {"male": 13.82, "female": 14.21},
}
BY_AGE = {"male": [3.05, 2.31, 2.09, 2, 1.54, 1.54], "female": [2.69, 2.688, 2.52, 2, 1.44, 1.44]}


def main() -> None:
    tables = [
        pd.DataFrame(
            {
                "sex": sex,
                "age": AGES,
                "lung_never_per_100000": LUNG_NEVER[sex],
                "lung_smoker_per_100000": LUNG_SMOKER[sex],
                **{f"rr_{cause}": rr[sex] for cause, rr in CONSTANT.items()},
                **{
                    f"rr_{c}": BY_AGE[sex]
                    for c in ("other_respiratory", "vascular", "other_medical")
                },
            }
        )
        for sex in BY_AGE
    ]
    pd.concat(tables).to_csv(BUNDLED / "cps2.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
