"""The seven tables that hold the cohort model's inputs. ``book/dutch_inputs.md`` describes them."""

from dataclasses import dataclass

import pandas as pd

from hale.inputs.tables.table import SHARE, Number

_RATE = Number(high=20)
_WEIGHT = Number(high=1, blank=True)


@dataclass(frozen=True)
class Format:
    """The columns of a table, besides ``sex`` and ``age``."""

    keys: list[str]
    numbers: dict[str, Number]


FORMATS = {
    "population": Format([], {"mortality": Number(above_low=True)}),
    "disease_rates": Format(
        ["disease"],
        {
            "incidence": _RATE,
            "prevalence": SHARE,
            "remission": _RATE,
            "case_fatality": SHARE,
            "excess_mortality": _RATE,
            "cause_mortality": _RATE,
        },
    ),
    "disability_weights": Format(
        ["disease"], {"dutch_weight": _WEIGHT, "gbd_1990_weight": _WEIGHT}
    ),
    "risk_factor_shares": Format(["risk_factor", "risk_class"], {"share": SHARE}),
    "relative_risks": Format(
        ["risk_factor", "risk_class", "outcome"],
        {"relative_risk": Number(high=1000, above_low=True)},
    ),
    "non_modelled_diseases": Format(
        ["disease"], {"prevalence": SHARE, "weight": SHARE, "repeats_another_row": SHARE}
    ),
    "all_cause_disability": Format([], {"disability": SHARE}),
}


@dataclass(frozen=True)
class Table:
    """Rows in one of the `FORMATS`, and what to call their source in a message."""

    name: str
    source: str
    rows: pd.DataFrame

    @property
    def groups(self) -> list[str]:
        """The columns that name a series by age."""
        return [*FORMATS[self.name].keys, "sex"]
