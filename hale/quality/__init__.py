"""The EQ-5D, quality-adjusted life expectancy (QALE) and the QALY shortfall.

`fit_scores` smooths a survey's scores over age and bootstraps them. `qale` joins that fit to life
tables, and `split_gap` says why two groups differ. `shortfall` needs only published norms.

>>> simulated = hale.datasets.simulated_eq5d_survey("GBR")
>>> fit = hale.quality.fit_scores(simulated, hale.value_set("GBR"))
>>> result = hale.quality.qale(fit, hale.datasets.un_life_tables("GBR", 2000), age=65)
>>> result[["sex", "le", "qale", "se"]].round(1)
      sex    le  qale   se
0  female  18.9  13.9  0.3
1    male  15.6  11.8  0.3

For a survey of your own, start with `hale.read_eq5d_survey`.
"""

from typing import TYPE_CHECKING

from hale._lazy import on_first_use

if TYPE_CHECKING:
    from hale.quality.estimates import qale, qale_resamples, split_gap
    from hale.quality.fit import ScoreFit, fit_scores
    from hale.quality.health_states import decrements, states
    from hale.quality.shortfalls import severity_weight, shortfall
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "ScoreFit",
    "decrements",
    "fit_scores",
    "qale",
    "qale_resamples",
    "severity_weight",
    "shortfall",
    "split_gap",
    "states",
]
