"""The data that `hale.smoking` takes, as tidy frames."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from hale.datasets import danish
from hale.errors import InputError, one_of

COMPARE_FROM = 45  # a population's ages 45-59 have about the mean age of CPS-II's band 35-59


def danish_deaths(folder: str | Path = "") -> pd.DataFrame:
    """Danish deaths by cause in 1991-95, for `hale.smoking.life_tables`.

    **Source:** the deaths and person-years are Statistics Denmark's, through the R package Epi
    2.47. The deaths are divided among the causes by curves that we fitted to the WHO Mortality
    Database, so a cause's deaths are estimates. **Terms:** GPL-2 (counts) and MIT (curves).

    Parameters
    ----------
    folder : str or Path, optional
        A folder of the Danish chapters' input files, which replace the bundled ones.

    Returns
    -------
    DataFrame
        ``sex``, ``age`` from 0 to 99+, ``person_years``, and deaths from ``all_causes``,
        ``lung_cancer``, ``upper_aerodigestive_cancer``, ``other_cancer``, ``copd``,
        ``other_respiratory``, ``vascular`` and ``other_medical``. The causes are blank under 35.

    Examples
    --------
    >>> print(round(hale.datasets.danish_deaths()["all_causes"].sum()))
    307437
    """
    return _tidy({sex: p.deaths() for sex, p in _load(folder).populations.items()})


def cps2(folder: str | Path = "", *, corrected: bool = True) -> pd.DataFrame:
    """Smokers and never smokers in the second Cancer Prevention Study, the Peto-Lopez yardstick.

    **Source:** Peto et al., Lancet 1992;339:1268-78, **second-hand and not checked against that
    paper**. **Terms:** published figures, so cite it.

    Parameters
    ----------
    folder : str or Path, optional
        As for `danish_deaths`.
    corrected : bool
        Ages 35-59 are one band, whose lung cancer rates are those of people of about 53. A whole
        population of 35-59 is younger, and would seem to have smoked too little. So the band is
        compared with the population's ages 45-59. ``False`` compares it with all of 35-59.

    Returns
    -------
    DataFrame
        ``sex``, ``age``, the lung cancer death rates ``lung_never_per_100000`` and
        ``lung_smoker_per_100000``, smokers' relative risk ``rr_<cause>`` for six other causes, and
        the ``compare_from`` of `hale.synthetic_prevalence`.

    Examples
    --------
    >>> hale.datasets.cps2().query("sex == 'male'")["compare_from"].tolist()
    [45, 60, 65, 70, 75, 80]
    """
    one_of("corrected", corrected, [True, False])
    parts = {}
    for sex, population in _load(folder).populations.items():
        study, starts = population.reference, list(population.reference.index)
        if corrected and danish.has_pooled_band(study, sex):
            starts[0] = COMPARE_FROM
        parts[sex] = study.assign(compare_from=starts)
    return _tidy(parts)


def danish_health(folder: str | Path = "") -> pd.DataFrame:
    """Shares of Danes in good health by smoking category, for `hale.smoking.healthy_years`.

    **Source:** no survey. The shares are curves in age, **calibrated** to the results of
    Brønnum-Hansen and Juel (2001), and the respondents are **assumed**. Use them to learn the
    method, and cite the paper for the Danish result. **Terms:** MIT.

    Parameters
    ----------
    folder : str or Path, optional
        As for `danish_deaths`.

    Returns
    -------
    DataFrame
        ``health``, ``sex``, ``smoking``, ``age`` from 20, the share ``healthy``, and
        ``respondents``.

    Examples
    --------
    >>> sorted(set(hale.datasets.danish_health()["health"]))
    ['no_longstanding_illness', 'no_respiratory_disease', 'self_rated_good']
    """
    return _load(folder).survey().reset_index(drop=True)


def danish_smoking(folder: str | Path = "") -> pd.DataFrame:
    """Shares of Danish adults by smoking category, for `hale.smoking.life_tables_from_shares`.

    **Source:** Ugeskrift for Læger 1995;157:3451-6, second-hand from its abstract. The figures are
    for 1993 and all ages together, and the split of non-smokers into never and ex is our **guess**.
    **Terms:** published figures, so cite it.

    Parameters
    ----------
    folder : str or Path, optional
        As for `danish_deaths`.

    Returns
    -------
    DataFrame
        ``sex``, ``age``, and the shares ``never``, ``ex``, ``moderate`` and ``heavy``.

    Examples
    --------
    >>> hale.datasets.danish_smoking()
          sex  age  never    ex  moderate  heavy
    0    male   20   0.30  0.25      0.23   0.22
    1  female   20   0.41  0.20      0.23   0.16
    """
    return _tidy({sex: p.shares for sex, p in _load(folder).populations.items()})


def _load(folder: str | Path) -> danish.Inputs:
    if not isinstance(folder, str | Path) or not Path(folder).is_dir():
        raise InputError(f"folder is {folder!r}, which is no folder. Leave it out for Denmark.")
    return danish.load(folder)


def _tidy(by_sex: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(by_sex, names=["sex"]).reset_index()
