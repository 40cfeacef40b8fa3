"""Table 3 of Heijink et al. (2011) against their Table 2, their text, and our simulation."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Literal

import pandas as pd

from hale.datasets import eq5d_sets as eq5d
from hale.datasets import qale_study
from hale.datasets.un import country_names
from hale.publishing.chapters.qale_words import country, rmse
from hale.publishing.page.published_tables import published
from hale.publishing.page.words import label
from hale.quality import ScoreFit, estimates
from hale.quality.counterfactuals import FACTORS
from hale.quality.expectancies import STRATUM, qale, ranks
from hale.quality.regression import design, regress
from hale.quality.survey import GROUP, count_survey

MEAN_EDUCATION = 0.31 * 1 + 0.57 * 2 + 0.12 * 3  # the paper's pooled shares
_SHORT_NAMES = {"GBR": "UK", "USA": "US"}


def printed_term(term: str) -> str:
    """A term of the regression as Table 2 spells it.

    >>> printed_term("GBR*age"), printed_term("NZL"), printed_term("Gender*age")
    ('UK*age', 'New Zealand', 'Gender*age')
    """
    first, star, rest = term.partition("*")
    return (country_names() | _SHORT_NAMES).get(first, first) + star + rest


def table_3() -> pd.DataFrame:
    """The printed ``qale`` and ``rank``, by country, sex and value set."""
    return published("heijink-2011-table-3").set_index([*STRATUM, "value_set"]).sort_index()


def from_table_2(years: pd.DataFrame, first_number: int) -> tuple[pd.Series, float]:
    """The QALEs that Table 2 implies, with the cubic coefficient that fits Table 3 best.

    The paper prints that coefficient as -0.000. `first_number` is the code of the ages 20-24, and
    `years` is from `band_years`, for the 15 countries.
    """
    terms, coefficients = _table_2(years, first_number)
    rest = qale(years, terms.dot(coefficients))
    per_unit = qale(years, terms["Age cubic"])
    wanted = table_3()["qale"].xs("GBR", level="value_set")
    cubic = float(per_unit.dot(wanted - rest) / per_unit.dot(per_unit))
    return rest + cubic * per_unit, cubic


def possible_causes(years: pd.DataFrame, first_number: int) -> pd.DataFrame:
    """Each ``miss`` of `from_table_2` above half a year, and what would account for it.

    ``rounding`` is the most that half a unit in the last printed digit of the country's own
    coefficients can do. ``education`` is the mean level that would close the gap, and ``life`` the
    change in life expectancy that would, if it were spread evenly over the years lived.
    ``without_85`` and ``without_80`` are the miss if the years from that age count for nothing.
    """
    implied, cubic = from_table_2(years, first_number)
    terms, coefficients = _table_2(years, first_number)
    scores = terms.dot(coefficients) + cubic * terms["Age cubic"]
    miss, life = implied - table_3()["qale"].xs("GBR", level="value_set"), years.sum(axis=1)
    causes = {
        "miss": miss,
        "rounding": 0.0005 * qale(years, 1 + terms["Age"] + terms["Gender"]),
        "education": MEAN_EDUCATION - miss / (coefficients["Education"] * life),
        "life": -miss / implied * life,
        **{
            f"without_{x}": miss - qale(years * (years.columns.to_numpy() >= x), scores)
            for x in (85, 80)
        },
    }
    return pd.DataFrame(causes)[miss.abs() > 0.5]


def _table_2(years: pd.DataFrame, first_number: int) -> tuple[pd.DataFrame, pd.Series]:
    """Each group's terms, and the printed coefficients with 0 for the cubic one."""
    groups = years.stack().index
    terms = design(groups.to_frame(index=False)[GROUP], first_number).set_axis(groups)
    terms = terms.assign(Education=MEAN_EDUCATION).rename(columns=printed_term)
    coefficients = published("heijink-2011-table-2").set_index("term")["coefficient"]
    return terms, coefficients.mask(coefficients.index == "Age cubic", 0)


def calibration_misses(years: pd.DataFrame, values: pd.DataFrame, seed: int) -> pd.DataFrame:
    """By value set, how far simulated respondents miss Table 3 with it in the fit and left out.

    `years` is as for `from_table_2`, and `values` is a `value_table` with the paper's six sets.
    """
    printed, sets = table_3()["qale"], eq5d.PAPER_SETS

    def misses(left_out: str) -> pd.DataFrame:
        survey = count_survey(qale_study.simulated_respondents(seed, left_out=left_out))
        means = regress(survey, values[sets]).means()
        return pd.DataFrame({name: qale(years, means[name]) for name in sets}) - printed.unstack()

    trials = {
        "fitted": misses(qale_study.NONE_LEFT_OUT)[sets],
        "left_out": pd.DataFrame({name: misses(name)[name] for name in sets}),
    }
    fit = {}
    for trial, frame in trials.items():
        parts = {name: frame[name] for name in sets} | {"All six": pd.Series(frame.stack())}
        fit[f"{trial}_rmse"] = {name: rmse(part) for name, part in parts.items()}
        fit[f"{trial}_largest"] = {name: part.abs().max() for name, part in parts.items()}
    return pd.DataFrame(fit).rename_axis("value_set")


def rank_changes(places: pd.Series) -> pd.Series:
    """By stratum, the distance between its best and its worst place across the value sets."""
    by_stratum = places.groupby(STRATUM)
    return by_stratum.max() - by_stratum.min()


def claims(table: pd.DataFrame) -> pd.DataFrame:
    """Each statement of the paper about Table 3, tested on `table`.

    ``found`` is the table's figure, and ``low`` to ``high`` what we take the wording to allow.
    """
    by_set = table["qale"].unstack()
    uk = by_set["GBR"]
    women_ahead = uk.xs("female", level="sex") - uk.xs("male", level="sex")
    place = by_set.rank(axis=1, ascending=False, method="min")
    gain = 100 * (by_set["DEU"] / uk - 1)
    moves = rank_changes(table["rank"])
    notable = [(c, "female") for c in ("BEL", "CAN", "FIN")] + [("GRC", "male"), ("SWE", "male")]
    german = table["rank"].xs("DEU").unstack()
    rounded_apart = ~table["qale"].groupby(["sex", "value_set"]).transform(
        lambda figures: figures.duplicated(keep=False)
    ).astype(bool)
    misranked = (ranks(table["qale"]) != table["rank"]) & rounded_apart

    def share(name: str, rank: int) -> float:
        return float(100 * (place[name] == rank).mean())

    tests: Mapping[str, tuple[float, float, float]] = {
        "Under the UK set, QALE runs from 33 years": (uk.min(), 32.5, 33.99),
        "Under the UK set, QALE runs to almost 61 years": (uk.max(), 60.5, 61),
        "Men are ahead in Greece only (countries)": ((women_ahead < 0).sum(), 1, 1),
        "The smallest absolute gap between the sexes is 1.6 years": (
            women_ahead.abs().min(),
            1.55,
            1.65,
        ),
        "The largest gap between the sexes is 4.6 years": (women_ahead.abs().max(), 4.55, 4.65),
        "The German set is highest in all strata (%)": (share("DEU", 1), 100, 100),
        "The US set is consistently second (% of strata)": (share("USA", 2), 100, 100),
        "The Spanish set is third in 60% to 70% of strata": (share("ESP", 3), 59.5, 70.5),
        "The Dutch set is fourth in 60% to 70% of strata": (share("NLD", 4), 59.5, 70.5),
        "The Japanese set is fifth in 60% to 70% of strata": (share("JPN", 5), 59.5, 70.5),
        "The UK set is lowest in 67% of strata": (share("GBR", 6), 66.5, 67.5),
        "The German set exceeds the UK set by at most 7.2 years": (
            (by_set["DEU"] - uk).max(),
            7.15,
            7.25,
        ),
        "It does so by close to 3% for Japanese men": (gain["JPN", "male"], 2.5, 3.5),
        "It does so by more than 20% for Armenian women": (gain["ARM", "female"], 20, 21),
        "The least such gain is 2%, in the abstract": (gain.min(), 1.5, 2.99),
        "Around 50% of strata move two or more places": (100 * (moves >= 2).mean(), 45, 55),
        "The top and bottom countries stay put (most places moved)": (
            moves[table["rank"].xs("GBR", level="value_set").isin([1, 15])].max(),
            0,
            0,
        ),
        "Five named strata move notably (fewest places moved)": (moves[notable].min(), 2, 14),
        "Germany ranks no higher under its own set than Japan’s (exceptions)": (
            (german["DEU"] < german["JPN"]).sum(),
            0,
            0,
        ),
        "The ranks follow the QALEs, ties apart (exceptions)": (misranked.sum(), 0, 0),
    }
    result = pd.DataFrame(tests, ["found", "low", "high"], dtype=float).T.rename_axis("claim")
    return result.assign(holds=result["found"].between(result["low"], result["high"]))


def paper_splits(
    fit: ScoreFit, tables: pd.DataFrame, countries: Sequence[str], age: int
) -> pd.DataFrame:
    """Both splits for every pair of `countries`, with the paper's sign: reference less country.

    The rows are by ``reference``, ``sex`` and ``country``. After the country's own ``qale`` come
    the ``gap``, the swaps one at a time with their ``remainder``, and ``shapley_<factor>``. Each
    has 95% limits, ``_low`` and ``_high``.
    """
    own = estimates.qale(fit, tables, age=age).query("country == value_set")
    own = own.set_index(["sex", "country"])[["qale", "qale_low", "qale_high"]]
    names: dict[Literal["one_at_a_time", "shapley"], dict[str, str]] = {
        "one_at_a_time": {"total": "gap"} | {part: part for part in [*FACTORS, "remainder"]},
        "shapley": {factor: f"shapley_{factor}" for factor in FACTORS},
    }
    opposite = {"": "difference", "_low": "difference_high", "_high": "difference_low"}
    splits = {}
    for reference in countries:
        columns = {}
        for method, parts in names.items():
            split = estimates.split_gap(
                fit, tables, {"country": reference}, method=method, own_values=True, age=age
            ).set_index(["sex", "country"])
            for (part, name), (end, theirs) in product(parts.items(), opposite.items()):
                columns[name + end] = 0.0 - split[theirs][split["part"] == part]
        splits[reference] = own.join(pd.DataFrame(columns), how="inner")
    return pd.concat(splits, names=["reference"]).sort_index()


def leading_factors(splits: pd.DataFrame) -> pd.DataFrame:
    """The rows of `splits` whose main factor the paper names, with a ``verdict``.

    That is "same" or "other" where the intervals keep the largest change apart from the named
    factor's rivals, and otherwise "close".
    """
    both = ["male", "female"]
    statements = [
        ("GBR", "mortality", ["JPN", "ESP"], ["female"]),
        ("GBR", "health", ["JPN", "NLD", "ESP"], ["male"]),
        ("GBR", "values", ["DEU", "USA"], both),
        ("DEU", "values", ["USA", "GBR", "JPN", "NLD", "ESP"], both),
    ]
    rows, changes = {}, splits.to_dict("index")
    for reference, factor, countries, sexes in statements:
        heading = f"Against {country(reference)}"
        for code, sex in product(countries, sexes):
            if row := changes.get((reference, sex, code)):
                limits = {f: (row[f"{f}_low"], row[f"{f}_high"]) for f in FACTORS}
                least = {f: max(low, -high, 0) for f, (low, high) in limits.items()}
                most = {f: max(-low, high) for f, (low, high) in limits.items()}
                rivals = [f for f in FACTORS if f != factor]
                same = all(least[factor] > most[f] for f in rivals)
                other = any(least[f] > most[factor] for f in rivals)
                verdict = "same" if same else "other" if other else "close"
                key = heading, f"{label(code)}, {label(sex).lower()} ({factor})"
                rows[key] = {**row, "verdict": verdict}
    index = pd.MultiIndex.from_tuples(list(rows), names=["statement", "comparison"])
    return pd.DataFrame(list(rows.values()), index)
