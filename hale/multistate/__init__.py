"""Multistate life tables: the years in each state of health, from the moves between them.

`fit_rates` estimates the transition rates from people who were followed over time. `expectancy`,
`lifetime_risk` and `prevalence` take that fit, or a table of rates or probabilities by age.

>>> panel = hale.datasets.olmsted()
>>> fit = hale.multistate.fit_rates(panel, dated="ill")
>>> hale.multistate.expectancy(fit, ages=65, start="well").round(1)
   age start_state  state  years   se  years_low  years_high
0   65        well   well   15.9  0.3       15.3        16.4
1   65        well    ill    6.3  0.2        5.9         6.7
2   65        well  alive   22.2  0.3       21.6        22.7

For a file of your own, start with `hale.read_panel`.
"""

from typing import TYPE_CHECKING

from hale._lazy import on_first_use

if TYPE_CHECKING:
    from hale.multistate.fit import RateFit, fit_rates
    from hale.multistate.results import expectancy, lifetime_risk, prevalence
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = ["RateFit", "expectancy", "fit_rates", "lifetime_risk", "prevalence"]
