"""Write the weighted estimates from NHANES 2011-14, and their jackknife replicates.

python data/prepare/us_survey.py RESPONDENTS.csv

data/README.md lists the columns of that file.
"""

import argparse

from hale.datasets import us_estimates
from hale.datasets.locations import INPUTS


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the files in data/inputs/us-survey.")
    parser.add_argument("respondents", help="a row for each adult of NHANES 2011-14")
    people = us_estimates.read_respondents(parser.parse_args().respondents)
    tables = {factor: us_estimates.risk_groups(people, factor) for factor in us_estimates.GROUPS}
    for name, table in {"health": us_estimates.health(people), **tables}.items():
        table.to_csv(INPUTS / "us-survey" / f"{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
