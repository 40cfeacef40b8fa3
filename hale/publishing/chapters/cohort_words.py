"""The reader's names for the Dutch model's diseases, classes and conventions."""

from collections.abc import Iterable

from hale.cohort.causes import OTHER_CAUSES
from hale.datasets.dutch.rivm_files import DISEASES, NON_MODELLED

_NAMES = {
    **{code: code.replace("_", " ").capitalize() for code in [*DISEASES, *NON_MODELLED]},
    OTHER_CAUSES: "Other causes of death",
    "ami": "Heart attack",
    "other_chd": "Angina",
    "copd": "COPD",
    "oesophagus_cancer": "Oesophageal cancer",
    "oral_cavity_cancer": "Mouth cancer",
    "rectum_cancer": "Rectal cancer",
    "endometrium_cancer": "Endometrial cancer",
    "anxiety_disorders_total": "Anxiety disorders",
    "depression_narrow": "Depression, narrowly defined",
    "depression_gp_registered": "Depression, as GPs record it",
    "hiv_aids": "HIV and AIDS",
    "parkinsons_disease": "Parkinson's disease",
}
STEPS = {
    "paper": "The paper's equations",
    "acute_deaths": "+ deaths at onset",
    "capped_mortality": "+ capped mortality",
    "disease_free_incidence": "+ disease-free incidence",
    "yearly_steps": "+ yearly steps",
    "floored_other_risks": "+ floor on other risks",
    "start_of_year": "+ start-of-year sums",
    "gbd_weights": "+ GBD 1990 weights",
}
# For captions.
CONVENTION_NOTES = {
    "recommended": "The recommended conventions.",
    "program": "The conventions of RIVM's program.",
    "paper": "The paper's equations, with remission and mid-year sums.",
}


IN_WORDS = {
    "recommended": "the recommended conventions",
    "program": "the program's conventions",
    "paper": "the paper's equations",
}


def disease(code: str) -> str:
    """A bundled disease's name, or a user's as it was typed.

    >>> disease("ami"), disease("knee_arthrosis"), disease("Crohn's")
    ('Heart attack', 'Knee arthrosis', "Crohn's")
    """
    return _NAMES.get(code, code)


def in_sentence(code: str) -> str:
    """The same, without the capital that only starts a label.

    >>> in_sentence("ami"), in_sentence("copd"), in_sentence("Crohn's")
    ('heart attack', 'COPD', "Crohn's")
    """
    name = disease(code)
    proper = code not in _NAMES or name[:2].isupper() or "'" in name
    return name if proper else name[0].lower() + name[1:]


def listing(parts: Iterable[str]) -> str:
    """Parts of a sentence, joined.

    >>> listing(["a", "b", "c"]), listing(["a"])
    ('a, b and c', 'a')
    """
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def out_of_four(count: int) -> str:
    """How many of the four comparisons: each sex with each risk factor.

    >>> out_of_four(4), out_of_four(1)
    ('all four', 'one of the four')
    """
    return "all four" if count == 4 else f"{['none', 'one', 'two', 'three'][count]} of the four"
