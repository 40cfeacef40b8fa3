"""The disease model: life expectancy and health-adjusted life expectancy (HALE) of cohorts.

A cohort's risk factors set its incidence of diseases, and the diseases kill and disable. The model
is that of van Baal et al. (2006), for the Dutch population or for one of your own.

>>> stops = hale.cohort.Change("current", "never", age=45)
>>> cohorts = {"smoker": {"smoking": "current"}, "quitter": {"smoking": stops}}
>>> dutch = hale.datasets.netherlands()
>>> years = hale.cohort.expectancy(dutch, cohorts, ages=45, reference="smoker")
>>> years[["sex", "cohort", "hale", "hale_difference"]].round(1)
      sex   cohort  hale  hale_difference
0    male   smoker  24.5              0.0
1    male  quitter  29.3              4.8
2  female   smoker  27.0              0.0
3  female  quitter  30.9              4.0
"""

from typing import TYPE_CHECKING

from hale._lazy import on_first_use

if TYPE_CHECKING:
    from hale.cohort.conventions import Conventions
    from hale.cohort.draws import Draws
    from hale.cohort.population import Population
    from hale.cohort.rates import Change, Scenario
    from hale.cohort.results import (
        expectancy,
        expectancy_draws,
        gap_by_disease,
        input_draws,
        prevalence,
        survival,
        unhealthy_by_disease,
    )
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "Change",
    "Conventions",
    "Draws",
    "Population",
    "Scenario",
    "expectancy",
    "expectancy_draws",
    "gap_by_disease",
    "input_draws",
    "prevalence",
    "survival",
    "unhealthy_by_disease",
]
