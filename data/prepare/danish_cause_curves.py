"""Fit each cause's share of Danish deaths as a curve in age, to stand in for WHO's counts.

The logarithm of a share is a cubic in age, fitted to the counts from age 35 by Poisson maximum
likelihood. No result of the paper enters. FILE has the format of deaths-by-cause.csv.

    python data/prepare/danish_cause_curves.py FILE
"""

import argparse
from pathlib import Path

import pandas as pd
from poisson_curve import fit_curve

from hale.core.bands import regroup
from hale.datasets.danish import BUNDLED, CAUSES, CURVE_AGES, curve_terms, read_causes


def curves(path: Path) -> pd.DataFrame:
    """Four coefficients for each sex and cause, and for the rest of the deaths."""
    rows = {}
    for sex, table in read_causes(path).items():
        deaths = regroup(table, CURVE_AGES)
        deaths["rest"] = deaths["all_causes"] - deaths[CAUSES].sum(axis=1)
        for cause in [*CAUSES, "rest"]:
            counts, total = deaths[cause].to_numpy(), deaths["all_causes"].to_numpy()
            rows[sex, cause] = fit_curve(curve_terms(CURVE_AGES), counts, total)
    return pd.DataFrame(rows, index=["b0", "b1", "b2", "b3"]).T.rename_axis(["sex", "cause"])


def main() -> None:
    parser = argparse.ArgumentParser(description="Write data/inputs/denmark/cause-curves.csv.")
    parser.add_argument("file", type=Path, help="Danish deaths by cause, 1991-95")
    fitted = curves(parser.parse_args().file)
    fitted.round(6).to_csv(BUNDLED / "cause-curves.csv", lineterminator="\n")


if __name__ == "__main__":
    main()
