"""Health expectancy: how long people live, and how much of that time in good health.

Life tables, Sullivan's method and the readers of your files are here. Each subject has a module:

- `hale.datasets`: bundled data, ready to use.
- `hale.smoking`: deaths due to smoking, and life tables by smoking category.
- `hale.cohort`: the disease model, and health-adjusted life expectancy (HALE).
- `hale.quality`: the EQ-5D, quality-adjusted life expectancy (QALE) and the QALY shortfall.
- `hale.multistate`: transition rates from people followed over time, and the years in each state.
- `hale.plot`: the standard pictures.
"""

from typing import TYPE_CHECKING

from hale import _compat
from hale._lazy import on_first_use

if TYPE_CHECKING:
    from hale import cohort as cohort
    from hale import datasets as datasets
    from hale import multistate as multistate
    from hale import plot as plot
    from hale import quality as quality
    from hale import smoking as smoking
    from hale.core.decomposition import decompose_gap
    from hale.core.life_table import life_table
    from hale.core.sullivan import health_difference, sullivan
    from hale.datasets.eq5d_sets import value_set
    from hale.datasets.scoring import read_eq5d
    from hale.datasets.surveys import read_eq5d_survey
    from hale.errors import InputError
    from hale.inputs.expectancy import health_expectancy
    from hale.inputs.health.read import read_health
    from hale.inputs.mortality.life_tables import read_life_table
    from hale.inputs.panel import read_panel
    from hale.quality.eq5d import eq5d_index
    from hale.smoking.peto_lopez import (
        attributable_fraction,
        smoking_fractions,
        synthetic_prevalence,
    )
    from hale.smoking.risk_categories import category_rates
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "InputError",
    "attributable_fraction",
    "category_rates",
    "decompose_gap",
    "eq5d_index",
    "health_difference",
    "health_expectancy",
    "life_table",
    "read_eq5d",
    "read_eq5d_survey",
    "read_health",
    "read_life_table",
    "read_panel",
    "smoking_fractions",
    "sullivan",
    "synthetic_prevalence",
    "value_set",
]

_compat.install()
