"""RIVM's raw input files, turned into the seven tables of the cohort model."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from hale.cohort.tables import ALL_CAUSES
from hale.core.bands import Array
from hale.core.life_table import SEXES
from hale.datasets.dutch import rivm_files as rivm
from hale.datasets.dutch.formats import FORMATS, Table
from hale.datasets.dutch.rivm_blocks import FIX, Block, read_blocks
from hale.errors import InputError

_AGES = list(range(0, 90, 5))
_GRID = (len(SEXES), len(_AGES))
Series = dict[tuple[str, ...], Mapping[str, Array | float]]  # by key and column; each sex by age


def read_raw(folder: Path) -> dict[str, Table]:
    """Every table, from a folder with all of RIVM's files."""
    for name in rivm.SHA256:
        if not (folder / name).is_file():
            raise InputError(f"{folder} lacks RIVM's {name}. `hale fetch rivm` gets all its files.")
    # Older tables give ages 0, 1 and 2-4 apart. The cohorts start later, so the last stands in.
    men, women, deaths, *_ = _blocks(folder, "demdata", 6)
    people = np.add.reduceat([men.shaped(86), women.shaped(86)], _AGES, axis=1)
    burden = np.array([b.shaped(len(_AGES)) for b in _blocks(folder, "allcause", 232)])
    prevalence, weight = burden.reshape(2, len(rivm.BURDEN), 2, -1).transpose(2, 1, 0, 3)
    once = [name not in rivm.REPEATS for name in rivm.BURDEN]
    series: dict[str, Series] = {
        "population": {(): {"mortality": deaths.shaped(2, 20)[:, 2:]}},
        "disease_rates": _diseases(folder, people) | _cancers(folder),
        "disability_weights": _weights(folder, weight),
        "risk_factor_shares": _shares(folder),
        "relative_risks": _risks(folder),
        "non_modelled_diseases": _non_modelled(folder),
        "all_cause_disability": {(): {"disability": 1 - (1 - prevalence * weight)[once].prod(0)}},
    }
    return {name: _table(folder, name, values) for name, values in series.items()}


def _blocks(folder: Path, start: str, count: int) -> list[Block]:
    return read_blocks(folder / next(n for n in rivm.SHA256 if n.startswith(start)), count)


def _grids(folder: Path, start: str, count: int) -> list[Array]:
    return [block.shaped(*_GRID) for block in _blocks(folder, start, count)]


def _diseases(folder: Path, people: Array) -> Series:
    columns = list(FORMATS["disease_rates"].numbers)  # the files' order too
    series: Series = {}
    for start, names in rivm.DISEASE_FILES.items():
        spare = 3 if start == "DM" else 0  # earlier estimates of excess mortality
        blocks = iter(_blocks(folder, start, len(names) * len(columns) + spare))
        for name in names:
            series[name,] = {
                column: block.shaped(*_GRID) / (np.maximum(people, 1) if block.divisor < 0 else 1)
                for column, block in zip(columns, blocks, strict=False)
            }
    return series


def _cancers(folder: Path) -> Series:
    sites = len(rivm.CANCERS)
    incidence, deaths = (_grids(folder, start, sites + 1) for start in ("cancinc", "cancmort"))
    prevalence, survival = (_grids(folder, start, sites) for start in ("cancprev", "cancrel"))
    with np.errstate(divide="ignore"):  # an infinite rate is refused with the other values
        excess = -np.log(survival) / 5  # from five-year relative survival
    return {
        (name,): {
            "incidence": incidence[site],
            "prevalence": prevalence[site],
            "remission": 0.0,
            "case_fatality": 0.0,
            "excess_mortality": excess[site],
            "cause_mortality": deaths[site],
        }
        for site, name in enumerate(rivm.CANCERS)
    }


def _weights(folder: Path, dutch: Array) -> Series:
    names = list(rivm.DISEASES)
    knee, hip = names.index("knee_arthrosis"), names.index("hip_arthrosis")
    names[knee], names[hip] = names[hip], names[knee]  # this file alone has the hip first
    return {
        (name,): {
            "dutch_weight": dutch[rivm.BURDEN_ROW[name]] if name in rivm.BURDEN_ROW else np.nan,
            "gbd_1990_weight": gbd,
        }
        for name, gbd in zip(names, _grids(folder, "DALYwgt", len(names)), strict=True)
    }


def _shares(folder: Path) -> Series:
    series: Series = {}
    for factor, (start, _, classes) in rivm.FACTORS.items():
        by_sex = _blocks(folder, start, 5)[:2]  # transitions between classes follow
        shares = np.stack([block.shaped(len(classes), len(_AGES)) for block in by_sex], axis=1)
        series |= {(factor, c): {"share": s} for c, s in zip(classes, shares, strict=True)}
    return series


def _risks(folder: Path) -> Series:
    outcomes = {str(number): name for number, name in enumerate([ALL_CAUSES, *rivm.DISEASES])}
    series: Series = {}
    for factor, (_, start, classes) in rivm.FACTORS.items():
        blocks = _blocks(folder, start, 30)
        for men, women in zip(blocks[::2], blocks[1::2], strict=True):
            number = men.labels[-2].split()[-1] if len(men.labels) > 1 else ""
            if number not in outcomes or (factor, classes[0], outcomes[number]) in series:
                raise InputError(
                    f"{men.path}, line {men.line}: the table's label must end in the number of a "
                    f"disease that has no table yet. {FIX}"
                )
            risks = np.stack([b.shaped(len(classes), len(_AGES)) for b in (men, women)], axis=1)
            for name, risk in zip(classes, risks, strict=True):
                series[factor, name, outcomes[number]] = {"relative_risk": risk}
    return series


def _non_modelled(folder: Path) -> Series:
    names = rivm.NON_MODELLED
    prevalence, weight = (_grids(folder, s, len(names)) for s in ("nonmodelprev", "nonmodelDALY"))
    return {
        (name,): {"prevalence": p, "weight": w, "repeats_another_row": float(name in rivm.REPEATS)}
        for name, p, w in zip(names, prevalence, weight, strict=True)
    }


def _table(folder: Path, name: str, series: Series) -> Table:
    form = FORMATS[name]
    index = pd.MultiIndex.from_tuples(
        [(*key, sex, age) for key in series for sex in SEXES for age in _AGES],
        names=[*form.keys, "sex", "age"],
    )
    columns = {
        column: np.ravel([np.broadcast_to(values[column], _GRID) for values in series.values()])
        for column in form.numbers
    }
    return Table(name, f"RIVM's files in {folder}", pd.DataFrame(columns, index).reset_index())
