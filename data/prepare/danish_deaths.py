"""Write Danish deaths and person-years, summed over 1991-95, from the R package Epi 2.47.

apt-get download r-cran-epi && dpkg-deb -x r-cran-epi_*.deb epi
python data/prepare/danish_deaths.py epi/usr/lib/R/site-library/Epi/data/M.dk.rda
"""

import argparse

import rdata

from hale.datasets.danish import BUNDLED


def main() -> None:
    parser = argparse.ArgumentParser(description="Write data/inputs/denmark/all-cause.csv.")
    parser.add_argument("source", help="M.dk.rda")
    years = rdata.read_rda(parser.parse_args().source)["M.dk"].query("1991 <= P <= 1995")
    years = years.assign(sex=years["sex"].map({1: "male", 2: "female"}), age=years["A"].astype(int))
    total = years.groupby(["sex", "age"]).agg(deaths=("D", "sum"), person_years=("Y", "sum"))
    total.astype({"deaths": int}).round(2).to_csv(BUNDLED / "all-cause.csv", lineterminator="\n")


if __name__ == "__main__":
    main()
