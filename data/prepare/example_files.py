"""Write the pair of files that the chapter your_data reads by default, and that users copy.

python data/prepare/example_files.py
"""

import pandas as pd

from hale.core.bands import band_labels
from hale.core.life_table import SEXES
from hale.datasets.examples import EXAMPLE_HEALTH, EXAMPLE_MORTALITY
from hale.datasets.un import un_death_rates
from hale.datasets.us_survey import us_health


def mortality(sex: str) -> pd.DataFrame:
    rates = un_death_rates("USA", 2010, sex).loc[20:]
    return pd.DataFrame({"sex": sex, "age": band_labels(rates.index), "mx": rates.to_numpy()})


def health(sex: str) -> pd.DataFrame:
    bands = us_health().loc[lambda both: both["sex"] == sex].set_index("age")
    columns = {"healthy": bands["healthy"].round(4), "respondents": bands["respondents"].round()}
    columns["respondents"] = columns["respondents"].astype(int)
    return pd.DataFrame({"sex": sex, "age": band_labels(bands.index), **columns})


def main() -> None:
    for path, make in {EXAMPLE_MORTALITY: mortality, EXAMPLE_HEALTH: health}.items():
        table = pd.concat(map(make, SEXES))
        table["age"] = table["age"].str.replace("–", "-")  # plain ASCII opens in any spreadsheet
        table.to_csv(path, index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
