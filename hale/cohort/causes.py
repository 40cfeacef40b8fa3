"""Which diseases take a cohort's healthy years, and which open the gap between two cohorts.

A year's healthy time is a product: of the chances of escaping each cause of death so far, and of
the share of health that each disease leaves. Its logarithm is therefore a sum, and a loss is
divided in proportion to the terms of that sum. The parts add up exactly, in any order. They are
an account, not a forecast of what curing one disease would gain.
"""

import numpy as np
import pandas as pd
from scipy.special import exprel

from hale.cohort.epidemiology import AGE, COHORT, DISEASE, SEX, VARIANT
from hale.cohort.equations import death_rates
from hale.cohort.lives import Lives
from hale.cohort.valuation import joined, multiplicative
from hale.core.bands import Array
from hale.errors import InputError

OTHER_CAUSES = "other_causes_of_death"


def unhealthy_years(lives: Lives, start: int = 0) -> pd.Series:
    """LE - HALE at `start` years from the first age, by sex, cohort and disease."""
    logs = _log_health(lives)
    years = lives.years * -logs * exprel(logs.sum(DISEASE, keepdims=True))
    names = [*lives.population.related.names, *lives.population.unrelated.names]
    return _labelled(lives, years[start:] / lives.course.alive[start], names)


def lost_years(lives: Lives, reference: int = 0, start: int = 0) -> pd.DataFrame:
    """The HALE that each cohort lacks of the `reference` one's, by sex, cohort and disease.

    ``illness`` is lost by living with the disease, and ``death`` by dying of it. Both are per
    person alive `start` years from the first age.
    """
    names = [*lives.population.related.names, OTHER_CAUSES]
    ill = _log_health(lives)[start:, : len(names) - 1]
    logs = {"illness": joined([ill, np.zeros_like(ill[:, :1])]), "death": _log_years(lives, start)}
    gaps = {way: log.take([reference], COHORT) - log for way, log in logs.items()}
    whole = (gaps["illness"] + gaps["death"]).sum(DISEASE, keepdims=True)
    # The logarithmic mean of the two cohorts' healthy time turns a gap in logarithms into years.
    healthy = (lives.years * lives.health)[start:] / lives.course.alive[start]
    scale = healthy.take([reference], COHORT) * exprel(-whole)
    return pd.DataFrame({way: _labelled(lives, scale * gap, names) for way, gap in gaps.items()})


def _log_health(lives: Lives) -> Array:
    plain = lives.valuation.rule is multiplicative and not lives.scenarios[0].extra_disability
    if not plain or lives.hale.shape[VARIANT] > 1:
        raise InputError(
            "A split by disease needs the multiplicative comorbidity rule, and no extra_disability."
        )
    lost = [joined([p * w for p, w in lives.burdens(year)]) for year in range(len(lives.years))]
    return np.asarray(np.log(np.maximum(1 - np.concatenate(lost), 1e-12)))


def _log_years(lives: Lives, start: int) -> Array:
    """The logarithm of the years lived at each age, split among the causes of death."""
    deaths = death_rates(lives.rates, lives.course, lives.conventions)[start:]
    shares = deaths / deaths.sum(DISEASE, keepdims=True)
    log_alive = np.log(lives.course.alive[start:])
    whole_year = shares * np.diff(log_alive, axis=AGE)
    earlier_years = whole_year.cumsum(AGE) - whole_year
    return np.asarray(earlier_years + shares * (np.log(lives.years[start:]) - log_alive[:-1]))


def _labelled(lives: Lives, by_age: Array, diseases: list[str]) -> pd.Series:
    index = pd.MultiIndex.from_product(
        [lives.population.sexes, lives.cohorts, diseases], names=["sex", "cohort", "disease"]
    )
    shape = (1, len(diseases), *lives.hale.shape[2:])
    total = np.broadcast_to(by_age.sum(AGE, keepdims=True), shape)
    return pd.Series(np.moveaxis(total, (SEX, COHORT, DISEASE), range(3)).ravel(), index)
