"""What a column's heading says: the quantity, and perhaps its sex, period and unit."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache

from hale.inputs.files import cells

MORTALITY = ["deaths", "population", "mx", "qx", "lx", "Lx", "ax"]
MEASURES = ["healthy", "disabled", "utility"]
HEALTH = [*MEASURES, "respondents", "sd", "weight"]
PLACES = {"area", "region", "district", "county", "province", "municipality", "local_authority"}
PLACES |= {"country", "location"}
GROUPING = {"sex", "year", "group", "education", "variant", "scenario", "sheet", *PLACES}

_SPELLINGS = {
    "age": "age agegrp age_grp age_class age_range age_interval age_category age_cat agecat "
    "age_yrs",
    "age_start": "age_start start_age agegrpstart age_lower x age_name",
    "year": "year period time tid time_period calendar_year survey_year år",
    "sex": "sex",
    "deaths": "deaths death number_of_deaths death_count deaths_count døde",
    "population": "population pop person_years personyears pyrs exposure exposures "
    "mid_year_population population_at_risk person_years_at_risk",
    "mx": "mx nmx m_x death_rate death_rates mortality_rate central_death_rate mortality",
    "qx": "qx nqx q_x probability_of_dying probability_of_death death_probability dødshyppighed "
    "sterftekans sterbewahrscheinlichkeit",
    "lx": "lx l_x survivors number_surviving overlevende",
    "Lx": "nlx",
    "ax": "ax nax a_x",
    "ex": "ex e_x life_expectancy life_expectancy_years remaining_life_expectancy "
    "life_expectancy_at_age_x expectation_of_life expectation_of_life_at_age_x "
    "middellevetid middellevetid_år",
    "printed": "dx ndx tx t_x px npx sx",  # never read
    "healthy": "healthy good_health in_good_health share_healthy proportion_healthy healthy_share",
    "disabled": "disabled disability unhealthy poor_health share_disabled proportion_disabled "
    "disability_prevalence",
    "utility": "utility mean_utility eq5d_index eq_5d_index",
    "respondents": "respondents n sample_size number_of_respondents effective_sample_size",
    "sd": "sd std standard_deviation utility_sd sd_utility",
    "weight": "weight weights wt wgt survey_weight sample_weight sampling_weight person_weight "
    "pweight",
    "value": "value values indhold obs_value",
    "id": "id respondent respondent_id person person_id case_id caseid pid serial seqn",
}
_NAMES = {spelling: name for name, all_ in _SPELLINGS.items() for spelling in all_.split()}
_SYMBOL = re.compile(
    r"^n?([mMqlLadTe])x\s+[-–:(]|\b([mqlLadTepS])\(x(?:, ?n)?\)| \(n?([mMqlLdTep])x\)$"
)  # as WHO, the UN and Statistics Canada write them
_UNIT = re.compile(
    r"(?:per|pr\.?)[ _]?(?P<per>10{1,2}(?:[ ,._]?000)?|1[ ,._]?000)(?!\d)(?: [a-z -]+)?"
    r"|(?P<percent>%|per ?cent(?:age)?|(?<![a-z])pct(?![a-z]))"
    r"|(?P<mille>‰)|(?:in )?thousands|(?<!\d)['’]?000s|['’]000"
)
_PLAIN_UNIT = re.compile(
    r"no\.|numbers?|counts?|persons|people|rates?|ratio|share|proportion|probability|years|yrs"
    r"|score|anzahl|ziffer|jahre|nombre|aantal"
)
_SEX_WORD = re.compile(r"both_sexes|[^_]+")


@dataclass(frozen=True)
class Heading:
    """`name` is empty if the heading gives only a sex or a period, and None if it is unknown."""

    name: str | None
    sex: str = ""
    year: str = ""
    unit: float = 1  # what the cells must be divided by


@lru_cache(maxsize=1024)
def heading(cell: str) -> Heading:
    """Understand a heading, or a cell that names what its row holds.

    >>> heading("Death rate per 1,000, men")
    Heading(name='mx', sex='male', year='', unit=1000)
    """
    if len(cell) > 200:
        return Heading(None)
    cell = cells.bare(cell)
    found = _in_words(cell)
    if found.name == "deaths" and found.unit == 100 and "100" not in cell:
        return Heading(None)  # each band's share of all deaths
    if found.name == "deaths" and found.unit > 1:  # deaths per 100,000
        return replace(found, name="mx")
    if found.name is None and (match := _SYMBOL.search(cell)):
        symbol = f"{match[1] or match[2] or match[3]}x".replace("M", "m")
        return Heading(symbol if symbol in (*MORTALITY, "ex") else "printed", unit=unit_in(cell))
    return found


def unit_in(cell: str) -> float:
    """What the figures under a heading must be divided by.

    >>> unit_in("Healthy (%)"), unit_in("Population, thousands"), unit_in("Deaths")
    (100, 0.001, 1)
    """
    match = _UNIT.search(cell.lower())
    if match is None:
        return 1
    if match["per"]:
        return int(re.sub(r"\D", "", match["per"]))
    return 100 if match["percent"] else 1000 if match["mille"] else 0.001


def is_unit(cell: str) -> bool:
    """Whether `cell` gives a unit and nothing else.

    >>> is_unit("(per 1,000)"), is_unit("no."), is_unit("no"), is_unit("12%")
    (True, True, False, False)
    """
    word = cell.lower().strip("()[] ")
    return bool(_PLAIN_UNIT.fullmatch(word) or _UNIT.fullmatch(word)) and not word.startswith("000")


def sex_in(title: str) -> str:
    """The sex that a title names, if it names only one."""
    words = _SEX_WORD.findall(cells.plain(title))
    named = {cells.SEXES[w] for w in words if w in cells.SEXES and w not in ("m", "f", "t", "man")}
    if "both_sexes" not in words:
        named.discard("both")  # "all" and "total" may be said of anything
    return named.pop() if len(named) == 1 else ""


def is_grouping(column: str, among: Collection[str] = GROUPING) -> bool:
    """Whether `column` has one of the usual names of a grouping, as ``area`` or ``area_code``."""
    return re.sub(r"_?(?:name|code|level)$", "", column) in among


def _in_words(cell: str) -> Heading:
    # The unit goes, but not the sex in "per 1,000 men".
    text = _UNIT.sub(lambda found: f" {sex_in(found[0])} ", cell.lower(), count=1)
    year, unit = "", unit_in(cell)
    if match := cells.PERIOD.search(text):
        year, text = match[0], text.replace(match[0], " ")
    words = _SEX_WORD.findall(cells.plain(text))
    if name := _name(" ".join(words)):
        return Heading(_cased(name, cell), "", year, unit)
    sexes = [word for word in words if word in cells.SEXES]
    rest = " ".join(word for word in words if word not in sexes)
    name = _name(rest) if rest else "" if sexes or year else None
    if name is None or len(sexes) > 1:
        return Heading(None)
    return Heading(_cased(name, cell), cells.SEXES[sexes[0]] if sexes else "", year, unit)


def _name(text: str) -> str | None:
    return _NAMES.get(cells.name(text))


def _cased(name: str, cell: str) -> str:
    """Only the capital tells years lived, Lx, from survivors, lx."""
    return "Lx" if name == "lx" and re.search(r"L[_(]?x", cell) else name
