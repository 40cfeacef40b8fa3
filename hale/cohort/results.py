"""What a user asks of the cohort model, as tidy frames."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from hale.cohort.causes import lost_years, unhealthy_years
from hale.cohort.conventions import Conventions
from hale.cohort.draws import Draws, draw_errors, spread_of
from hale.cohort.epidemiology import DISEASE, VARIANT
from hale.cohort.equations import death_rates
from hale.cohort.population import Population, arrays
from hale.cohort.rates import Cohort, Scenario
from hale.cohort.run import as_draws, checked
from hale.cohort.tables import ALL_CAUSES
from hale.core.bands import Array
from hale.errors import InputError


def expectancy(
    population: Population,
    cohorts: Mapping[str, Cohort],
    *,
    ages: int | Iterable[int] | None = None,
    reference: str | None = None,
    draws: int | Draws | None = None,
    scenario: Scenario | None = None,
    conventions: str | Conventions = "recommended",
) -> pd.DataFrame:
    """Life expectancy and health-adjusted life expectancy (HALE) of cohorts.

    ``HALE(x) = sum(years[y] * valuation[y] for ages y >= x) / alive[x]``, which is equation 1 of
    van Baal et al. (2006). `survival` gives its terms. Diseases are taken to be independent, and
    relative risks to be causal and to multiply.

    Parameters
    ----------
    population : Population
    cohorts : dict
        Each cohort's name and classes, such as ``{"smoker": {"smoking": "current"}}``. A class
        may be a `Change`. A cohort is in the reference class of any risk factor that it does not
        name, so ``{}`` is the healthy living, not the average person.
    ages : int or list of int, optional
        The ages to report. By default, all of them.
    reference : str, optional
        The cohort to subtract from each of the others.
    draws : int or Draws, optional
        How many random sets of inputs to run, for 95% intervals. Their spread is assumed: see
        `Draws`. Differences are taken within each draw.
    scenario : Scenario, optional
    conventions : str or Conventions

    Returns
    -------
    DataFrame
        By ``sex``, ``cohort`` and ``age``, in years per person alive at that age: ``le``, ``hale``
        and ``unhealthy``, which is ``le - hale``. A `reference` adds ``le_difference`` and so on.
        `draws` add ``_low`` and ``_high`` to each, and ``impossible_draws``: how many were left
        out because the diseases would cause all deaths or more. Above a tenth, a warning says so.

    Examples
    --------
    >>> cohorts = {"never": {}, "smoker": {"smoking": "current"}}
    >>> years = hale.cohort.expectancy(hale.datasets.netherlands(), cohorts, ages=20)
    >>> years.round(1)
          sex  cohort  age    le  hale  unhealthy
    0    male   never   20  62.6  54.1        8.5
    1    male  smoker   20  54.8  46.2        8.6
    2  female   never   20  65.1  55.1       10.0
    3  female  smoker   20  59.3  49.4        9.9
    """
    run = checked(population, cohorts, scenario, conventions)
    at = run.positions(ages)
    columns = run.expectancies(run.lives(), at, reference)
    if draws is None:
        return run.frame(columns, at)
    draws = as_draws(draws)
    kept, drawn = run.drawn(draws, at, reference)
    whole: dict[str, Array] = {}
    for name, values in drawn.items():
        low, high = np.quantile(values, [0.025, 0.975], VARIANT, keepdims=True)
        whole |= {name: columns[name], f"{name}_low": low, f"{name}_high": high}
    return run.frame(whole, at).assign(impossible_draws=draws.n - len(kept))


def expectancy_draws(
    population: Population,
    cohorts: Mapping[str, Cohort],
    *,
    draws: int | Draws,
    ages: int | Iterable[int] | None = None,
    reference: str | None = None,
    scenario: Scenario | None = None,
    conventions: str | Conventions = "recommended",
) -> pd.DataFrame:
    """The results of `expectancy` in each draw, for histograms and for chances.

    The arguments are the same. Choose `ages`, or the frame is long.

    Returns
    -------
    DataFrame
        A row for each ``sex``, ``cohort``, ``age`` and ``draw``. Draws are numbered from 0, and
        the numbers of the impossible ones are missing. The same `draws` give the same inputs in
        every call, so results of two calls can be paired.

    Examples
    --------
    >>> dutch, cohorts = hale.datasets.netherlands(), {"never": {}}
    >>> list(hale.cohort.expectancy_draws(dutch, cohorts, draws=5, ages=20))
    ['sex', 'cohort', 'age', 'draw', 'le', 'hale', 'unhealthy']
    """
    run = checked(population, cohorts, scenario, conventions)
    at = run.positions(ages)
    kept, drawn = run.drawn(as_draws(draws), at, reference)
    return run.frame(drawn, at, draw=kept)


def input_draws(population: Population, *, draws: int | Draws) -> pd.DataFrame:
    """What each draw multiplies each input by, to find the inputs that matter.

    Returns
    -------
    DataFrame
        ``draw``, ``input``, ``group``, ``outcome`` and ``multiplier``. The input is one that
        `Draws` lists. The group is its risk factor, or else its table. The outcome is a disease,
        or ``all_cause_mortality``.

    Examples
    --------
    >>> drawn = hale.cohort.input_draws(hale.datasets.netherlands(), draws=5)
    >>> drawn.iloc[0, :4].tolist()[1:]
    ['death_risk', 'smoking', 'all_cause_mortality']
    """
    model, chosen = arrays(population), as_draws(draws)
    parts = []
    for (kind, owner), errors in draw_errors(
        model, spread_of(chosen), chosen.n, chosen.seed
    ).items():
        group, names = owner, (ALL_CAUSES,) if kind == "death_risk" else model.related.names
        if not kind.endswith("_risk"):
            group = "diseases" if owner == "related" else "other_diseases"
            names = getattr(model, owner).names
        index = pd.MultiIndex.from_product(
            [range(chosen.n), [kind], [group], names], names=["draw", "input", "group", "outcome"]
        )
        if names:
            parts.append(pd.DataFrame({"multiplier": np.exp(errors).T.ravel()}, index))
    return pd.concat(parts).reset_index()


def survival(
    population: Population,
    cohorts: Mapping[str, Cohort],
    *,
    scenario: Scenario | None = None,
    conventions: str | Conventions = "recommended",
) -> pd.DataFrame:
    """Each cohort's survivors and their health, year by year. See `expectancy` for the arguments.

    Returns
    -------
    DataFrame
        By ``sex``, ``cohort`` and ``age``. ``alive`` is at the birthday and ``years`` are lived
        in the year after it, both per person who started. ``valuation`` is what such a year is
        worth: the product of ``1 - prevalence * disability_weight`` over the diseases.
        ``mortality`` is that year's death rate, and ``other_mortality`` the part of it that is
        from none of the diseases. With yearly steps, both are one-year risks.

    Examples
    --------
    >>> lives = hale.cohort.survival(hale.datasets.netherlands(), {"never": {}})
    >>> lives.query("age == 80")[["sex", "alive", "valuation"]].round(2)
            sex  alive  valuation
    60     male   0.68       0.70
    160  female   0.77       0.69
    """
    run = checked(population, cohorts, scenario, conventions)
    lives = run.lives()
    deaths = death_rates(lives.rates, lives.course, lives.conventions)
    columns = {
        "alive": lives.course.alive[:-1],
        "years": lives.years,
        "valuation": lives.health,
        "mortality": deaths.sum(DISEASE, keepdims=True),
        "other_mortality": deaths[:, -1:],
    }
    return run.frame(columns, run.positions(None))


def prevalence(
    population: Population,
    cohorts: Mapping[str, Cohort],
    *,
    scenario: Scenario | None = None,
    conventions: str | Conventions = "recommended",
) -> pd.DataFrame:
    """The course of each disease in each cohort. See `expectancy` for the arguments.

    Without deaths at onset, ``dp/dt = (incidence - excess_mortality * p) * (1 - p) - remission *
    p``. That is equation 3 of van Baal et al. (2006), with remission added.

    Returns
    -------
    DataFrame
        By ``sex``, ``cohort``, ``age`` and ``disease``. ``prevalence`` is among those alive at
        the birthday. In the year after it, ``incidence`` is the rate among those without the
        disease, and ``cause_mortality`` the rate at which the cohort dies of it.

    Examples
    --------
    >>> ill = hale.cohort.prevalence(hale.datasets.netherlands(), {"obese": {"bmi": "obese"}})
    >>> ill.query("age == 60 and disease == 'diabetes'")["prevalence"].round(2).tolist()
    [0.25, 0.21]
    """
    run = checked(population, cohorts, scenario, conventions)
    lives = run.lives()
    columns = {
        "prevalence": lives.course.prevalence[:-1],
        "incidence": lives.rates.incidence,
        "cause_mortality": death_rates(lives.rates, lives.course, lives.conventions)[:, :-1],
    }
    return run.frame(columns, run.positions(None), disease=run.model.related.names)


def gap_by_disease(
    population: Population,
    cohorts: Mapping[str, Cohort],
    *,
    reference: str,
    age: int | None = None,
    scenario: Scenario | None = None,
    conventions: str | Conventions = "recommended",
) -> pd.DataFrame:
    """Split each cohort's HALE less the `reference` cohort's among the diseases.

    A year's healthy time is a product, with a factor for surviving each disease and one for its
    disability. The gap is shared out by the logarithms of those factors, so the parts add up
    exactly. They are an account, and not what curing one disease would gain.

    `age` is where the expectancies are taken, by default the first. See `expectancy` for the
    other arguments.

    Returns
    -------
    DataFrame
        By ``sex``, ``cohort`` and ``disease``, in healthy years: ``illness``, from living with
        it; ``death``, from dying of it; and their ``total``. The last disease is
        ``other_causes_of_death``. The totals add up to ``hale_difference``.

    Examples
    --------
    >>> cohorts = {"never": {}, "obese": {"bmi": "obese"}}
    >>> gap = hale.cohort.gap_by_disease(hale.datasets.netherlands(), cohorts, reference="never")
    >>> gap.nsmallest(1, "total").round(1)
         sex cohort                disease  illness  death  total
    22  male  obese  other_causes_of_death      0.0   -1.9   -1.9
    """
    run = checked(population, cohorts, scenario, conventions)
    base = run.place_of(reference)
    if len(cohorts) < 2:
        raise InputError("cohorts holds only the reference. Add a cohort to compare with it.")
    gap = 0 - lost_years(run.lives(), base, run.position(age))
    gap = gap.assign(total=gap.sum(axis=1)).reset_index()
    return gap[gap["cohort"] != reference].reset_index(drop=True)


def unhealthy_by_disease(
    population: Population,
    cohorts: Mapping[str, Cohort],
    *,
    age: int | None = None,
    scenario: Scenario | None = None,
    conventions: str | Conventions = "recommended",
) -> pd.DataFrame:
    """Split each cohort's own ``le - hale`` among the diseases, as `gap_by_disease` splits a gap.

    Returns
    -------
    DataFrame
        ``unhealthy`` years by ``sex``, ``cohort`` and ``disease``, the other diseases included.

    Examples
    --------
    >>> lost = hale.cohort.unhealthy_by_disease(hale.datasets.netherlands(), {"never": {}})
    >>> lost.nlargest(1, "unhealthy").round(1)
            sex cohort                  disease  unhealthy
    116  female  never  anxiety_disorders_total        1.4
    """
    run = checked(population, cohorts, scenario, conventions)
    return unhealthy_years(run.lives(), run.position(age)).rename("unhealthy").reset_index()
