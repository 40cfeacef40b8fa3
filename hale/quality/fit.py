"""From a frame of respondents to the fitted regression, and that regression's tables."""

import warnings
from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hale.core.life_table import SEXES
from hale.errors import InputError, one_of, suggest
from hale.quality.eq5d import CHOICES, DIMENSIONS, LEVELS, TITLES, checked_answers
from hale.quality.frames import as_list, whole_number, with_columns
from hale.quality.health_states import UNNAMED, ValueSets, values_of
from hale.quality.regression import Regression, adjusted_r_squared, regress
from hale.quality.survey import DESIGN, FIRST_AGE, WIDTH, Survey, count_survey, empty_groups

_EVERYONE = "The survey"  # the one population, as messages name it, where there is no `by`
_READER = "hale.read_eq5d_survey"
_SHARED_TERMS = ["Constant", "Age", "Age squared", "Age cubic", "Education", "Gender"]
# Columns of the respondents or of some result, which therefore cannot name the populations.
_TAKEN = {*DIMENSIONS, "age", "weight", "value_set", "respondents", "observed", "predicted", "se"}
_TAKEN |= {"le", "qale", "qale_low", "qale_high", "resample", "years", "part"}
_TAKEN |= {"difference", "difference_low", "difference_high"}


@dataclass(frozen=True, repr=False, eq=False)
class ScoreFit:
    """The regression of a survey's scores and its bootstrap, as `fit_scores` returns them.

    Its tables have a column ``value_set``, unless one set was given alone as a Series. Their
    ``attrs`` give the ``instrument``, the ``value_set`` and the ``method``, as do those of `qale`.

    Examples
    --------
    >>> simulated = hale.datasets.simulated_eq5d_survey("GBR")
    >>> fit = hale.quality.fit_scores(simulated, hale.value_set("GBR"), resamples=0)
    >>> fit.means().query("age == 65").round(2)
           sex  age  respondents  observed  predicted
    9   female   65           88      0.81       0.81
    23    male   65           73      0.84       0.81
    """

    _survey: Survey
    _values: pd.DataFrame
    _regression: Regression
    _by: str | None
    _labels: Mapping[str, Hashable]  # each population as the user gave it, by its text

    def __repr__(self) -> str:
        weighted = "unweighted" if self._survey.weights is None else "weighted"
        clusters = self._survey.clusters
        drawn = "" if clusters is None else f" of {len(clusters.stratum):,} PSUs"
        return (
            f"<ScoreFit: {self._survey.count.sum():,} {weighted} respondents to the "
            f"{TITLES[self._values.attrs['instrument']]}, by "
            f"{f'{self._by}, ' if self._by else ''}sex and age; "
            f"{len(self._regression.quality) - 1:,} resamples{drawn}>"
        )

    def coefficients(self) -> pd.DataFrame:
        """Each ``term``'s ``coefficient``, bootstrap ``se`` and two-sided normal ``p_value``.

        Age is the number of the five-year group, with 20-24 as 6, and gender is 1 for women. The
        first population in the alphabet is the baseline.
        """
        tables = {name: self._regression.table(name) for name in self._values.columns}
        return self._tidy(pd.concat(tables, names=["value_set"]))

    def means(self) -> pd.DataFrame:
        """Each age group's ``respondents``, and their ``observed`` and ``predicted`` mean score.

        Both means are weighted. A group that nobody is in has only the prediction. Those below a
        population's youngest respondents are left out.
        """
        sizes, predicted = self._survey.respondents, self._regression.means()
        reached = sizes.groupby(["country", "sex"]).cumsum() > 0
        tables = {
            name: sizes.to_frame("respondents").assign(
                observed=self._survey.observed(self._values[name]), predicted=predicted[name]
            )[reached]
            for name in self._values.columns
        }
        table = pd.concat(tables, names=["value_set"])
        return self._tidy(table.reorder_levels(["country", "sex", "value_set", "age"]))

    def explained(self) -> pd.DataFrame:
        """The share of the variance in scores that is explained, as ``adjusted_r_squared``."""
        shares = {
            name: adjusted_r_squared(
                self._survey, self._values[name], self._regression.table(name)["coefficient"]
            )
            for name in self._values.columns
        }
        return self._tidy(pd.Series(shares).rename_axis("value_set").to_frame("adjusted_r_squared"))

    def _group(self, population: str, sex: str) -> dict[str, object]:
        """One sex of one population, under the user's names."""
        return ({self._by: population} if self._by else {}) | {"sex": sex}

    def _tidy(self, table: pd.DataFrame) -> pd.DataFrame:
        """`table` with its index as columns under the user's names, less those that say nothing."""
        table = table.reset_index()
        table.attrs = dict(self._values.attrs)
        if "value_set" in table and UNNAMED in self._values:
            table = table.drop(columns="value_set")
        if "country" not in table:
            return table
        if not self._by:
            return table.drop(columns="country")
        labelled = table.assign(country=table["country"].map(self._labels))
        return labelled.rename(columns={"country": self._by})


def fit_scores(
    respondents: pd.DataFrame,
    value_sets: ValueSets,
    *,
    by: str | None = None,
    open_age: int = 85,
    resamples: int = 1000,
    seed: int = 0,
) -> ScoreFit:
    """Smooth a survey's EQ-5D scores over age by regression, and bootstrap that regression.

    This is the model of Heijink et al. (2011), fitted by weighted least squares::

        score = b0 + b1*age + b2*woman + b3*age**2 + b4*age**3 + b5*education + b6*woman*age

    Age counts five-year groups. Each population has its own ``b0``, ``b1`` and ``b2``, and all
    share the rest. A resample draws as many respondents as there are, with replacement, and each
    keeps their weight. Where the survey has a design, it draws whole PSUs within each stratum.
    Predictions are used as they come, even where one is above 1.

    Parameters
    ----------
    respondents : DataFrame
        From `hale.read_eq5d_survey`, or any frame without missing values that has ``age`` from
        20, ``sex``, and ``mo``, ``sc``, ``ua``, ``pd`` and ``ad``. A column ``weight`` is used as
        the survey weight, and a column ``education``, from 1 to 3, as a term. The columns
        ``stratum`` and ``psu`` are the design.
    value_sets : Series, DataFrame or mapping
        As for `states`, and for the questionnaire that was answered, with three levels or five.
        All are fitted to the same resamples.
    by : str, optional
        The column that names each respondent's population: a country, a region, a level of
        income. The sexes are always kept apart.
    open_age : int
        The first age of the last group, which stands for all older people: 35, 40 and so on.
    resamples : int
        The size of the bootstrap. With 0 there are no intervals.
    seed : int
        Starts the random draws. The order of the respondents does not matter.

    Returns
    -------
    ScoreFit
        For `qale` and `split_gap`. Its methods give the coefficients and the predictions.

    Raises
    ------
    InputError
        If a value is missing or impossible, or there are too few respondents for a term.

    Examples
    --------
    >>> simulated = hale.datasets.simulated_eq5d_survey(["GBR", "JPN"])
    >>> hale.quality.fit_scores(simulated, hale.value_set("GBR"), by="country", resamples=50)
    <ScoreFit: 5,542 unweighted respondents to the EQ-5D-3L, by country, sex and age; 50 resamples>
    """
    values = values_of(value_sets)
    one_of("open_age", open_age, range(FIRST_AGE + 3 * WIDTH, 105, WIDTH))
    resamples, seed = whole_number("resamples", resamples), whole_number("seed", seed)
    given = with_columns("respondents", respondents, ["age", "sex", *DIMENSIONS], _READER)
    by = _grouping(given, by)
    people = _checked(given, by, values.attrs["instrument"])
    labels = dict(zip(people["country"], given[by], strict=True)) if by else {}
    for name in sorted(labels.keys() & _SHARED_TERMS):
        raise InputError(f"{by} has the value {name}, which is a term of the model. Rename it.")
    survey = count_survey(people, int(open_age), LEVELS[values.attrs["instrument"]])
    empty_groups(survey, int(open_age))  # refuses a population with nobody in the last group
    if survey.clusters is not None and resamples:
        _check_strata(survey.clusters.sizes)
    return ScoreFit(survey, values, regress(survey, values, resamples, seed), by, labels)


def _check_strata(sizes: np.ndarray) -> None:
    if sizes.max() < 2:
        raise InputError(
            "No stratum has two PSUs, so there are none to draw from. Check the columns stratum "
            "and psu, or leave them out."
        )
    if lonely := (sizes == 1).sum():
        warnings.warn(
            f"{lonely:,} of the {len(sizes):,} strata have only one PSU, which tends to widen the "
            "intervals. Join each to a similar stratum.",
            stacklevel=3,
        )


def _grouping(respondents: pd.DataFrame, by: object) -> str | None:
    """The one column, besides sex, that `by` names."""
    names = [] if by is None else [str(name) for name in as_list("by", by) if name != "sex"]
    if len(names) > 1:
        raise InputError(f"by has {' and '.join(names)}. Join them into one column, and name that.")
    for name in names:
        if name in _TAKEN:
            raise InputError(f"by is {name!r}, which has another meaning here. Rename the column.")
        if name not in respondents:
            free = [str(column) for column in respondents if column not in (*_TAKEN, "sex")]
            hint = suggest(name, free) if free else f"Give {_READER} the same by."
            raise InputError(f"by is {name!r}, but respondents has no such column. {hint}")
    return names[0] if names else None


def _checked(respondents: pd.DataFrame, by: str | None, instrument: str) -> pd.DataFrame:
    """The columns that `count_survey` reads."""
    for column in respondents.columns.difference([by], sort=False):
        meant = str(column).strip().lower().removesuffix("s")
        if meant in ("education", "weight", "psu") and meant not in respondents:
            raise InputError(
                f"respondents has the column {column!r}, which would not be used. Rename it to "
                f"{meant}, or drop it."
            )
    optional = [name for name in ("education", "weight") if name in respondents and name != by]
    numbers = respondents[["age", *DIMENSIONS, *optional]].apply(pd.to_numeric, errors="coerce")
    people: pd.DataFrame = numbers.astype(float)
    checked_answers(respondents, instrument)
    rules = {
        **{name: (people[name].notna(), CHOICES[LEVELS[instrument]]) for name in DIMENSIONS},
        "age": (people["age"].between(FIRST_AGE, 125), f"a number of years, from {FIRST_AGE}"),
        "sex": (respondents["sex"].isin(SEXES), "male or female"),
    }
    if "education" in people:
        rules["education"] = (people["education"].isin([1, 2, 3]), "1, 2 or 3")
    if "weight" in people:
        rules["weight"] = (people["weight"].between(0, np.inf, "neither"), "above 0")
    design = [name for name in DESIGN if name in respondents and name != by]
    for name in [*design, *filter(None, [by])]:
        rules[name] = (respondents[name].notna(), "given")
    for name, (is_right, rule) in rules.items():
        for row in np.flatnonzero(~is_right.to_numpy(bool))[:1]:
            raise InputError(
                f"respondents: {name} is {respondents[name].iloc[row]} in row "
                f"{respondents.index[row]}. It must be {rule}. {_READER} translates codes, and "
                "leaves out the people who cannot be used."
            )
    population = respondents[by].astype(str).to_numpy() if by else _EVERYONE
    people = people.assign(**{name: respondents[name].to_numpy() for name in design})
    return people.assign(country=population, sex=respondents["sex"].astype(str).to_numpy())
