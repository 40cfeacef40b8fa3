"""The data that come with hale. Each loader gives its source and its terms of use.

What a loader returns goes into the other functions as it is:

>>> rates = hale.datasets.un_death_rates("DNK", 2020, "male")
>>> print(round(hale.life_table(rates)["ex"][65], 1))
18.3

Inside a copy of the book, the copy's own ``data/`` is read. What it lacks comes from the package.
"""

from typing import TYPE_CHECKING

from hale._lazy import on_first_use

if TYPE_CHECKING:
    from hale.datasets.countries import un_life_tables
    from hale.datasets.dutch.folders import netherlands
    from hale.datasets.eq5d_sets import list_value_sets, value_sets
    from hale.datasets.examples import example_files, nhanes
    from hale.datasets.norm_tables import eq5d_norms, list_eq5d_norms
    from hale.datasets.panels import heart_transplants, olmsted
    from hale.datasets.qale_study import simulated_eq5d_survey
    from hale.datasets.smoking_data import cps2, danish_deaths, danish_health, danish_smoking
    from hale.datasets.un import un_countries, un_death_rates
    from hale.datasets.us_survey import us_health, us_risk_groups
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "cps2",
    "danish_deaths",
    "danish_health",
    "danish_smoking",
    "eq5d_norms",
    "example_files",
    "heart_transplants",
    "list_eq5d_norms",
    "list_value_sets",
    "netherlands",
    "nhanes",
    "olmsted",
    "simulated_eq5d_survey",
    "un_countries",
    "un_death_rates",
    "un_life_tables",
    "us_health",
    "us_risk_groups",
    "value_sets",
]
