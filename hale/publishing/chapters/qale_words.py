"""Names, notes and summaries that the QALE chapters share."""

import pandas as pd

from hale.datasets.eq5d_sets import OWN
from hale.errors import InputError
from hale.publishing.page.words import label

_WITH_ARTICLE = ("United ", "Netherlands", "Philippines", "Bahamas", "Gambia", "Maldives")
_SET_NAMES = {
    "DEU": "German",
    "DNK": "Danish",
    "ESP": "Spanish",
    "GBR": "UK",
    "JPN": "Japanese",
    "European": "European",
    "NLD": "Dutch",
    "USA": "US",
}


def set_name(code: str) -> str:
    """A value set's name as it stands in a sentence.

    >>> set_name("NLD"), set_name("own")
    ('the Dutch value set', 'your own value set')
    """
    if code in _SET_NAMES:
        return f"the {_SET_NAMES[code]} value set"
    return "your own value set" if code == OWN else f"the value set {code}"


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


def whose_answers(people: pd.DataFrame, simulated: bool) -> str:
    """How many respondents there are, and of what kind."""
    if simulated:
        return f"{len(people):,} simulated respondents"
    return f"{len(people):,} of your respondents{' with their weights' * ('weight' in people)}"


def survey_notes(people: pd.DataFrame, means: pd.DataFrame, year: int, age: int) -> list[str]:
    """What was made of a user's survey, if there is one. `means` are those of its fit."""
    notes = list(people.attrs.get("notes", []))
    notes += [f"The death rates are the UN's, for year {year}."] * bool(notes)
    empty = means[(means["respondents"] == 0) & (means["age"] >= age)]
    groups = empty[["country", "sex", "age"]].drop_duplicates().to_numpy()
    if len(groups):
        notes.append(
            "Nobody answered in these groups, so their quality is the regression's prediction "
            "from other ages, and they have no observed mean: "
            f"{'; '.join(f'{code} {sex} {x}–{x + 4}' for code, sex, x in groups)}."
        )
    return notes


def check_settings(
    respondents: str, columns: str, codes: str, age: int, open_age: int, instrument: str = "3L"
) -> None:
    """Refuse parameters that contradict each other."""
    if age > open_age:
        raise InputError(f"age is {age}, above open_age, {open_age}. Lower age or raise open_age.")
    if (columns or codes) and not respondents:
        raise InputError("columns and codes describe your own survey. Give it as respondents.")
    if instrument != "3L" and not respondents:
        raise InputError("The simulated survey has three levels. Give your own as respondents.")


def by_name(frame: pd.DataFrame) -> pd.DataFrame:
    """`frame` with its countries in the order of their names, not of their codes."""
    return frame.sort_index(key=lambda level: level.map(label))


def rmse(errors: pd.Series) -> float:
    """The root mean square error."""
    return float((errors**2).mean(skipna=False) ** 0.5)
