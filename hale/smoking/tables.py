"""A life table for each smoking category, from deaths by cause or from the categories' shares."""

from collections.abc import Mapping

import pandas as pd

from hale.core.bands import by_age, require
from hale.core.life_table import SEXES, life_table
from hale.errors import InputError
from hale.smoking.deaths import counts_and_fractions
from hale.smoking.finer_bands import split_open_band
from hale.smoking.frames import Key, about, keys_of, partner, sexes_of, tidy
from hale.smoking.risk_categories import category_rates, checked_risks, mixed_rate

_COLUMNS = ["mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex"]


def life_tables(
    deaths: pd.DataFrame,
    reference: pd.DataFrame,
    relative_risks: Mapping[str, float],
    *,
    conservative: bool = True,
    excess_from: int = 35,
    full_risk_from: int = 45,
) -> pd.DataFrame:
    """A life table for each sex and smoking category, from a population's deaths by cause.

    Never smokers die at the rate ``m * (1 - F)``, where ``m`` is the observed rate and ``F`` the
    fraction of `attributable_deaths`. Each other category dies at a multiple of that rate
    (Brønnum-Hansen and Juel 2001). People stay in one category for life. There are no intervals,
    because the doubt lies in the risks: run it again at their limits.

    Parameters
    ----------
    deaths, reference : DataFrame
        As for `attributable_deaths`.
    relative_risks : mapping
        Each category's death rate from all causes, as a multiple of never smokers'. The paper's
        Danish ones are ``{"ex": 1.1, "moderate": 1.3, "heavy": 2.2}``.
    conservative : bool
        As for `attributable_deaths`.
    excess_from : int
        Below this age every category has the never smokers' rate. The default is the age from
        which the method blames deaths on smoking. The paper's text exempts no age, which is 0.
    full_risk_from : int
        Below this age a category has half of its excess risk, as in the paper.

    Returns
    -------
    DataFrame
        ``sex``, ``smoking``, ``age``, and the columns ``mx`` to ``ex`` of `hale.life_table`.
        ``smoking`` is ``never``, each of your categories, and ``all`` for the whole population.

    Examples
    --------
    >>> deaths, cps2 = hale.datasets.danish_deaths(), hale.datasets.cps2()
    >>> tables = hale.smoking.life_tables(deaths.query("sex == 'female'"), cps2, {"heavy": 2.2})
    >>> tables.query("age == 65").set_index("smoking")["ex"].round(1).to_dict()
    {'never': 19.1, 'heavy': 13.7, 'all': 17.7}
    """
    risks, rates = _with_never(relative_risks), {}
    for sex, counts, fractions in counts_and_fractions(deaths, reference, conservative):
        observed = counts["all_causes"] / counts["person_years"]
        never = observed * (1 - fractions["all_causes"])
        rates[sex] = category_rates(
            never, risks, excess_from=excess_from, full_risk_from=full_risk_from
        ).assign(all=observed)
    return tables_of(rates)


def life_tables_from_shares(
    rates: pd.DataFrame,
    shares: pd.DataFrame,
    relative_risks: Mapping[str, float],
    *,
    excess_from: int = 35,
    full_risk_from: int = 45,
) -> pd.DataFrame:
    """As `life_tables`, where you know who smokes but have no causes of death.

    Never smokers die at the rate ``m / sum(share * RR)``, so that the categories mix back to the
    observed rate ``m``. The shares must be those of the living at each age.

    Parameters
    ----------
    rates : DataFrame
        ``sex``, ``age`` and ``mx``, the deaths per person-year. Use bands of five years or less.
        An open band before 95 is split, as in `attributable_deaths`.
    shares : DataFrame
        ``sex``, ``age``, and a column for ``never`` and for each category, which add up to 1. A
        band of `rates` takes the shares at its first age.
    relative_risks, excess_from, full_risk_from
        As for `life_tables`.

    Returns
    -------
    DataFrame
        As from `life_tables`, from the first age that has shares.

    Examples
    --------
    >>> rates = pd.DataFrame({"age": [95], "mx": [0.3]})
    >>> shares = pd.DataFrame({"age": [95], "never": [0.5], "smoker": [0.5]})
    >>> tables = hale.smoking.life_tables_from_shares(rates, shares, {"smoker": 2})
    >>> tables.set_index("smoking")["ex"].round(1).to_dict()
    {'never': 5.0, 'smoker': 2.5, 'all': 3.3}
    """
    risks, found = _with_never(relative_risks), {}
    keys = keys_of(rates, "rates", ["age", "mx"], "sex")
    keys_of(shares, "shares", ["age", *risks], "sex")
    for sex, rows in sexes_of(rates, "rates", keys).items():
        given = partner(shares, "shares", sex)
        with about(sex):
            mix = pd.DataFrame({name: by_age(given[name], name) for name in risks})
            for name in risks:
                fix = "A share lies from 0 to 1: divide percentages by 100."
                require(mix[name], mix[name].between(0, 1), name, fix)
            total = mix.sum(axis=1)
            fix = "It must be 1. Give every category a relative risk."
            require(total, (total - 1).abs() <= 0.0101, "The sum of the shares", fix)
            observed = by_age(rows["mx"], "mx").loc[mix.index[0] :]
            if observed.empty:
                raise InputError(f"shares starts at age {mix.index[0]}, after the last of rates.")
            finer = split_open_band(observed.to_frame("mx").assign(person_years=1.0), "mx")
            observed = finer["mx"] / finer["person_years"]
            multiples = category_rates(
                observed * 0 + 1, risks, excess_from=excess_from, full_risk_from=full_risk_from
            )
        never = observed / mixed_rate(multiples, mix.div(total, axis=0))
        found[sex] = multiples.mul(never, axis=0).assign(all=observed)
    return tables_of(found)


def tables_of(rates: Mapping[Key, pd.DataFrame]) -> pd.DataFrame:
    """The life tables of each sex's death rates, which have a column for each category."""
    parts = {}
    for sex, frame in rates.items():
        infancy = {"sex": sex[0]} if sex and sex[0] in SEXES else {}
        for name, mx in frame.items():
            with about((*sex, name)):
                parts[*sex, name] = life_table(mx, **infancy)[_COLUMNS]  # type: ignore[arg-type]
    return tidy(parts, ["smoking"] if () in rates else ["sex", "smoking"])


def _with_never(relative_risks: Mapping[str, float]) -> dict[str, float]:
    risks = {"never": 1.0} | checked_risks(relative_risks)
    if risks["never"] != 1:
        raise InputError("relative_risks are multiples of never smokers', so never must be 1.")
    if "all" in risks:
        raise InputError("relative_risks has all, which names the whole population. Rename it.")
    return risks
