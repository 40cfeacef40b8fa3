"""What only the chapter ``any_country`` of the first release says and computes."""

from collections.abc import Mapping

import pandas as pd

from hale.core.bands import spread
from hale.datasets import norm_tables
from hale.datasets.norm_tables import AUTO, LENDER, Norms
from hale.publishing.chapters.qale_words import country
from hale.quality.patients import Patients, raised

SURVEYS = {
    code: norm_tables.published(code).entry["years"]
    for code in ("DEU", "DNK", "ESP", "GBR", "NLD", "USA")
}


def choose(country: str, norms: str, value_set: str, age: int) -> Norms:
    """That chapter's text says that it borrows norms for all but these six countries."""
    whose = LENDER if norms == AUTO and country not in SURVEYS else norms
    return norm_tables.choose(country, whose, value_set, age)


def yearly_qalys(
    tables: Mapping[str, pd.DataFrame], norms: pd.DataFrame, patients: Patients, discount: float
) -> pd.DataFrame:
    """The terms of `shortfall` at each age below the open band.

    The columns are everyone's years ``alive``, their discounted ``qale``, and the ``patients``'
    as the two ratios make them.
    """
    parts = []
    for sex, share in patients.shares.items():
        table = tables[sex].loc[patients.age :]
        ill = raised(table, patients.mortality_ratio)
        alive, ill_alive = (share * t["Lx"] / t["lx"].iloc[0] for t in (table, ill))
        delay = (1 + discount) ** (patients.age - table.index.to_numpy(dtype=float))
        worth = spread(norms[sex], table.index) * delay
        theirs = ill_alive * worth * patients.quality_ratio
        parts.append(pd.DataFrame({"alive": alive, "qale": alive * worth, "patients": theirs}))
    return sum(parts[1:], parts[0]).iloc[:-1]


def basis(norms: Norms, place: str) -> str:
    """What the opening figures rest on."""
    if norms.country is None:
        return "Those figures rest on your own norms of health."
    borrowed = "borrowed from" if norms.country != place else "in"
    text = f"Those figures rest on a health survey {borrowed} {country(norms.country)}"
    return f"{text}, rescaled to another value set." if norms.is_rescaled else f"{text}."
