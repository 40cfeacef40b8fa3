"""Names, order and summaries that the QALE chapters share."""

import pandas as pd

from hale.datasets.eq5d_sets import OWN
from hale.datasets.qale_study import Study
from hale.publishing.page.words import label

_WITH_ARTICLE = ("United ", "Netherlands", "Philippines", "Bahamas", "Gambia", "Maldives")
_SET_NAMES = {
    "DEU": "German",
    "DNK": "Danish",
    "ESP": "Spanish",
    "GBR": "UK",
    "JPN": "Japanese",
    "NLD": "Dutch",
    "USA": "US",
}


def set_name(code: str) -> str:
    """A value set's name as it stands in a sentence.

    >>> set_name("NLD"), set_name("own")
    ('the Dutch value set', 'your own value set')
    """
    return "your own value set" if code == OWN else f"the {set_title(code)} value set"


def set_title(code: str) -> str:
    """The same, as it stands alone in a list.

    >>> set_title("NLD"), set_title("FRA"), set_title("own")
    ('Dutch', 'France', 'Your own')
    """
    return "Your own" if code == OWN else _SET_NAMES.get(code, label(code))


def country(code: str) -> str:
    """A country's name as it stands in a sentence.

    >>> country("GBR"), country("CZE"), country("JPN")
    ('the United Kingdom', 'the Czech Republic', 'Japan')
    """
    name = label(code)
    has_article = name.startswith(_WITH_ARTICLE) or "Republic" in name or "Islands" in name
    return f"the {name}" if has_article else name


def stratum(key: tuple[str, str]) -> str:
    """One sex in one country.

    >>> stratum(("JPN", "female"))
    'women in Japan'
    """
    return f"{label(key[1]).lower()} in {country(key[0])}"


def whose_answers(study: Study) -> str:
    """How many respondents there are, and of what kind."""
    if study.simulated:
        return f"{len(study.people):,} simulated respondents"
    weighted = " with their weights" * ("weight" in study.people)
    return f"{len(study.people):,} of your respondents{weighted}"


def by_name(frame: pd.DataFrame) -> pd.DataFrame:
    """`frame` with its countries in the order of their names, not of their codes."""
    return frame.sort_index(key=lambda level: level.map(label))


def rmse(errors: pd.Series) -> float:
    """The root mean square error."""
    return float((errors**2).mean(skipna=False) ** 0.5)
