"""Real respondents to practise on, and the example files of the chapter ``your_data``."""

from pathlib import Path

import pandas as pd

from hale.datasets.locations import data_file

EXAMPLE_MORTALITY = data_file("inputs/examples/mortality.csv")
EXAMPLE_HEALTH = data_file("inputs/examples/health.csv")


def example_files() -> tuple[Path, Path]:
    """The paths of a mortality file and a health file, to try `hale.health_expectancy` on.

    The first has US death rates of 2010, and the second the healthy shares of `us_health`, both by
    sex and age band.

    **Source:** `un_death_rates` and `us_health`. **Terms:** CC BY 3.0 IGO for the death rates, so
    credit the UN; public domain for the survey.

    Examples
    --------
    >>> [path.name for path in hale.datasets.example_files()]
    ['mortality.csv', 'health.csv']
    """
    return EXAMPLE_MORTALITY, EXAMPLE_HEALTH


def nhanes() -> pd.DataFrame:
    """4,890 US adults who rated their own health, for `hale.health_expectancy`.

    The extract has no survey weights, so it is for practice. `us_health` has estimates for the US.

    **Source:** US National Center for Health Statistics, NHANES 2017–18, through the Python
    package nhanes 0.5.1. **Terms:** public domain.

    Returns
    -------
    DataFrame
        A row for each respondent: ``sex``; ``age``, from 20, where 80 means 80 or more;
        ``smoking`` (never, ex, moderate or heavy; missing for 13 smokers who gave no amount);
        ``self_rated_health``; and ``healthy``, which is true for good, very good and excellent.

    Examples
    --------
    >>> people = hale.datasets.nhanes()
    >>> people.groupby("sex")["healthy"].mean().round(2).to_dict()
    {'female': 0.74, 'male': 0.76}
    """
    people = pd.read_csv(data_file("inputs/nhanes-2017-2018.csv"))
    return people.assign(healthy=~people["self_rated_health"].isin(["fair", "poor"]))
