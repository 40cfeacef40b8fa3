"""Deaths due to smoking, and life tables and healthy years by smoking category.

Lung cancer shows how many deaths smoking causes, and so how never smokers die. Relative risks then
give a life table for every other category, with no need to know who smoked.

>>> deaths, cps2 = hale.datasets.danish_deaths(), hale.datasets.cps2()
>>> tables = hale.smoking.life_tables(deaths, cps2, {"heavy": 2.2})
>>> tables.query("sex == 'male' and age == 20").set_index("smoking")["ex"].round(1).to_dict()
{'never': 56.6, 'heavy': 49.3, 'all': 53.5}
"""

from typing import TYPE_CHECKING

from hale._lazy import on_first_use

if TYPE_CHECKING:
    from hale.smoking.deaths import attributable_deaths
    from hale.smoking.expectancies import healthy_years, years_lost
    from hale.smoking.peto_lopez import (
        attributable_fraction,
        smoking_fractions,
        synthetic_prevalence,
    )
    from hale.smoking.risk_categories import category_rates
    from hale.smoking.tables import life_tables, life_tables_from_shares
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "attributable_deaths",
    "attributable_fraction",
    "category_rates",
    "healthy_years",
    "life_tables",
    "life_tables_from_shares",
    "smoking_fractions",
    "synthetic_prevalence",
    "years_lost",
]
