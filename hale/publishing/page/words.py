"""Numbers and directions as they are written in the book."""

import math

from hale.datasets.un import country_names

_LABELS = {
    **{f"ENG_{year}": f"England {year}" for year in (2008, 2014, 2018)},
    "ENG_2018_CROSSWALK": "England 2018, by crosswalk",
    "EUR5": "Five European countries",
    "male": "Men",
    "female": "Women",
    "never": "Never smokers",
    "ex": "Ex-smokers",
    "moderate": "Moderate smokers",
    "heavy": "Heavy smokers",
    "all": "All",
    "self_rated_good": "Self-rated good health",
    "no_longstanding_illness": "No longstanding illness",
    "lung_cancer": "Lung cancer",
    "upper_aerodigestive_cancer": "Mouth, throat and oesophageal cancer",
    "other_cancer": "Other cancers",
    "copd": "Chronic obstructive lung disease",
    "other_respiratory": "Other respiratory diseases",
    "vascular": "Vascular diseases",
    "other_medical": "Other medical causes",
    "all_causes": "All causes",
    "healthy": "Healthy living",
    "smoking": "Smoking",
    "obese": "Obese",
    "own": "Your own",
}
LABEL_ORDER = list(_LABELS)


def label(code: object) -> str:
    """The reader's name for a code in the data, such as "Men" for ``male``."""
    return _LABELS.get(str(code)) or country_names().get(str(code), str(code))


def number(value: float, decimals: int = 1, *, signed: bool = False) -> str:
    """With thousands commas, a true minus, and no sign on zero.

    >>> number(-0.04), number(-1234.56), number(0.26, signed=True)
    ('0.0', '−1,234.6', '+0.3')
    """
    if math.isnan(value):
        return "–"
    sign = "+" if signed and round(value, decimals) else ""
    return f"{round(value, decimals):{sign}z,.{max(decimals, 0)}f}".replace("-", "−")


def at_most(bound: float, decimals: int = 2) -> str:
    """A bound for "within" or "at most", rounded up so that the sentence is true.

    >>> at_most(0.951), at_most(0.07)
    ('0.96', '0.07')
    """
    return number(math.ceil(round(bound * 10**decimals, 6)) / 10**decimals, decimals)


def percent(share: float, decimals: int = 0) -> str:
    return f"{number(100 * share, decimals)}%"


def years_more(difference: float, more: str = "more", fewer: str = "fewer") -> str:
    """A difference in years with its direction, so that a sentence stays true when it turns.

    >>> years_more(1.26), years_more(-2, "longer", "shorter"), years_more(0.01)
    ('1.3 years more', '2.0 years shorter', 'less than 0.05 years more')
    """
    if abs(difference) < 1e-9:
        return f"0.0 years {more}"
    size = number(abs(difference)) if round(difference, 1) else "less than 0.05"
    return f"{size} years {more if difference > 0 else fewer}"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
