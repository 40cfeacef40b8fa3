"""Write the Olmsted County cohort and the heart transplants, from the R packages survival and msm.

apt-get install r-cran-survival r-cran-msm
python data/prepare/panels.py
"""

import io
import subprocess

import numpy as np
import pandas as pd

from hale.datasets.locations import INPUTS

DISEASES = ["diabetes", "MI", "stroke", "heart failure"]


def from_r(name: str) -> pd.DataFrame:
    """A package's data frame. These are stored in a form that only R reads."""
    program = f"write.csv({name}, row.names = FALSE)"
    done = subprocess.run(["Rscript", "-e", program], capture_output=True, text=True, check=True)
    return pd.read_csv(io.StringIO(done.stdout))


def olmsted() -> pd.DataFrame:
    people, events = from_r("survival::nafld1"), from_r("survival::nafld3")

    def first(names: list[str]) -> pd.Series:
        return people["id"].map(events[events["event"].isin(names)].groupby("id")["days"].min())

    return pd.DataFrame(
        {
            "id": people["id"],
            "sex": people["male"].map({0: "female", 1: "male"}),
            "age": people["age"],
            "bmi": np.floor(people["bmi"] * 10) / 10,  # rounding would move some to another class
            "fatty_liver": (first(["nafld"]) <= 0).astype(int),
            "days_to_illness": first(DISEASES).clip(lower=0).astype("Int64"),
            "days_followed": people["futime"],
            "died": people["status"],
        }
    )


def heart_transplants() -> pd.DataFrame:
    visits = from_r("msm::cav")
    return pd.DataFrame(
        {
            "id": visits["PTNUM"],
            "age": visits["age"].round(8),
            "state": visits["state"].map({1: "clear", 2: "mild", 3: "severe", 4: "dead"}),
            "sex": visits["sex"].map({0: "male", 1: "female"}),
            "donor_age": visits["dage"],
        }
    )


if __name__ == "__main__":
    olmsted().to_csv(INPUTS / "olmsted.csv", index=False, lineterminator="\n")
    heart_transplants().to_csv(INPUTS / "heart-transplants.csv", index=False, lineterminator="\n")
