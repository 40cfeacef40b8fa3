"""From the seven files of a folder to a `Population`, with what the Dutch chapters need of it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hale.cohort import tables as model
from hale.cohort.assembly import need
from hale.cohort.population import Population, as_built
from hale.cohort.study import COHORTS, LIFETIME
from hale.core.life_table import SEXES
from hale.datasets.dutch.formats import FORMATS, Table
from hale.datasets.dutch.rivm_files import CANCERS
from hale.errors import InputError

YOUNGEST_OPEN_AGE = 80  # of any file that varies with age
_FILES = {
    "mortality": "population",
    "diseases": "disease_rates",
    "risk_factors": "risk_factor_shares",
    "relative_risks": "relative_risks",
    "other_diseases": "non_modelled_diseases",
    "all_cause_disability": "all_cause_disability",
}


def check_file(table: Table) -> None:
    """The checks of any population's table, before it is joined to another and loses its name."""
    form = FORMATS[table.name]
    layout = model.Layout(form.keys, list(form.numbers))
    checked = model.Table(table.rows, layout, table.source, SEXES, LIFETIME[0])
    if table.name == "disability_weights":
        empty = table.rows[list(form.numbers)].isna().all(axis=1)
        checked.refuse(empty, "both weights are empty. Give one or both.")
    oldest = table.rows["age"].max()
    if (table.name == "population" or oldest > LIFETIME[0]) and oldest < YOUNGEST_OPEN_AGE:
        raise InputError(
            f"{table.source}: the rows end at age {oldest}, and their values would hold until "
            f"{LIFETIME.stop}. Add rows up to {YOUNGEST_OPEN_AGE} at least."
        )


def as_population(files: Mapping[str, Table]) -> Population:
    """The diseases with a relative risk are followed. All others stay at their prevalence."""
    _check_names(files)
    frames = {name: files[file].rows.reset_index(drop=True) for name, file in _FILES.items()}
    deaths = frames["mortality"]
    frames["mortality"] = pd.concat([deaths[deaths["sex"] == s] for s in SEXES], ignore_index=True)
    every = _with_weights(frames["diseases"], files["disability_weights"].rows)
    followed = every["disease"].isin(frames["relative_risks"]["outcome"].unique())
    flag = every["disease"].isin(CANCERS).astype(int)
    frames["diseases"] = every.assign(from_relative_survival=flag)[followed].reset_index(drop=True)
    kept = ["disease", "sex", "age", "prevalence", "disability_weight", "gbd_1990_weight"]
    others = [
        every.loc[~followed, kept].assign(repeats_another_row=0.0),
        frames["other_diseases"].rename(columns={"weight": "disability_weight"}),
    ]
    frames["other_diseases"] = pd.concat([f for f in others if len(f)], ignore_index=True)
    population = Population(
        **frames,
        start_age=LIFETIME.start,
        end_age=LIFETIME.stop,
        _sources={name: files[file].source for name, file in _FILES.items()},
    )
    _check_references(population, files["relative_risks"].source)
    return population


def _with_weights(rates: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    """Both files on the age bands of either. Where the Dutch weight is empty, GBD's stands in."""
    series = ["disease", "sex"]
    order = {name: place for place, name in enumerate(rates["disease"].unique())}
    rows = rates.merge(weights[weights["disease"].isin(order)], "outer", on=[*series, "age"])
    dutch, gbd = rows.pop("dutch_weight"), rows.pop("gbd_1990_weight")
    rows = rows.assign(disability_weight=dutch.fillna(gbd), gbd_1990_weight=gbd.fillna(dutch))
    rows = rows[series].join(rows.groupby(series).ffill()).dropna()
    men_first = np.lexsort([rows["age"], rows["sex"] != SEXES[0], rows["disease"].map(order)])
    return rows.iloc[men_first]


def _check_names(files: Mapping[str, Table]) -> None:
    rates, weights = files["disease_rates"], files["disability_weights"]
    shares, risks = files["risk_factor_shares"], files["relative_risks"]
    diseases, outcomes = rates.rows["disease"].unique(), set(risks.rows["outcome"].unique())
    need(rates.source, outcomes - {model.ALL_CAUSES}, diseases, risks.source)
    need(weights.source, diseases, weights.rows["disease"].unique(), rates.source)
    unrelated = files["non_modelled_diseases"]
    for name in sorted(set(unrelated.rows["disease"].unique()) & set(diseases)):
        raise InputError(
            f"{unrelated.source}: {name} is in {rates.source} too. Keep it in one file."
        )
    if outcomes == {model.ALL_CAUSES}:
        raise InputError(f"{risks.source} names no disease. Add the relative risks for one.")
    studied = [f"{name}, {c}" for cohort in COHORTS.values() for name, c in cohort.items()]
    need(shares.source, studied, _pairs(shares, "risk_class"), "the study")
    deaths = [f"{factor}, {model.ALL_CAUSES}" for factor in shares.rows["risk_factor"].unique()]
    need(risks.source, deaths, _pairs(risks, "outcome"), shares.source)


def _pairs(table: Table, column: str) -> list[str]:
    return [", ".join(row) for row in table.rows[["risk_factor", column]].drop_duplicates().values]


def _check_references(population: Population, source: str) -> None:
    for name, chosen in (pair for cohort in COHORTS.values() for pair in cohort.items()):
        factor = as_built(population).factors[name]
        risks = np.concatenate([factor.death_risk, factor.disease_risk], 1)
        if factor.classes[0] == chosen and (risks == 1).all(axis=(0, 1, 3, 4)).sum() == 1:
            raise InputError(
                f"{source} makes {chosen} the reference class of {name}, but that is a risk "
                "cohort. Give the risks against the class of the healthy living."
            )
