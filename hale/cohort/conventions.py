"""The details that the model's equations leave open, and three named ways to settle them."""

from dataclasses import dataclass, fields, replace
from typing import Any

from hale.cohort.valuation import RULES
from hale.errors import one_of


@dataclass(frozen=True, kw_only=True)
class Conventions:
    """The details that the equations leave open. The defaults are the set ``"recommended"``.

    Wherever conventions are asked for, a set's name will do: ``"recommended"``, ``"paper"`` for
    the equations of van Baal et al. (2006), or ``"program"`` for the ways of RIVM's program.

    Parameters
    ----------
    acute_deaths : bool
        Some new cases die at once, and so never count as prevalent.
    capped_mortality : bool
        Deaths from a disease, per patient, are at most its excess mortality.
    disease_free_incidence : bool
        Incidence per head is turned into incidence among people without the disease. Turn it off
        if yours is among them already.
    yearly_steps : bool
        One step a year with one-year risks, in place of Runge-Kutta on rates.
    floored_other_risks : bool
        No class has a lower risk of other causes of death than the reference class.
    start_of_year : bool
        A year counts in full for everyone alive at its start, in place of the mean of its ends.
    gbd_weights : bool
        The column ``gbd_1990_weight`` replaces ``disability_weight`` where it has a value.
    no_repeats : bool
        Other diseases that are marked ``repeats_another_row`` are left out.
    rising_mortality : bool
        The death rate goes on rising within the last age band.
    comorbidity : str
        How a person's weights combine: ``"multiplicative"``, ``"additive"`` or ``"worst"``.

    Examples
    --------
    >>> hale.cohort.Conventions(comorbidity="additive").no_repeats
    True
    """

    acute_deaths: bool = True
    capped_mortality: bool = True
    disease_free_incidence: bool = True
    yearly_steps: bool = False
    floored_other_risks: bool = False
    start_of_year: bool = False
    gbd_weights: bool = False
    no_repeats: bool = True
    rising_mortality: bool = True
    comorbidity: str = "multiplicative"

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            one_of(name, value, RULES if name == "comorbidity" else [True, False])

    @staticmethod
    def named(name: str, **changes: Any) -> "Conventions":
        """The set of that `name`, with any `changes`.

        >>> hale.cohort.Conventions.named("program", gbd_weights=False).yearly_steps
        True
        """
        one_of("conventions", name, CONVENTIONS)
        for switch in changes:
            one_of("The convention to change", switch, [f.name for f in fields(Conventions)])
        return replace(CONVENTIONS[name], **changes)


# Those on which the paper's equations and RIVM's program differ.
SWITCHES = [field.name for field in fields(Conventions)][:7]
RECOMMENDED = Conventions()
PAPER = replace(
    RECOMMENDED,
    acute_deaths=False,
    capped_mortality=False,
    disease_free_incidence=False,
    no_repeats=False,
    rising_mortality=False,
)


def walk() -> dict[str, Conventions]:
    """From `PAPER` to `PROGRAM`. Each step is named after the switch that it adds."""
    steps = {"paper": PAPER}
    for count, switch in enumerate(SWITCHES, 1):
        on: dict[str, Any] = dict.fromkeys(SWITCHES[:count], True)
        steps[switch] = replace(PAPER, **on)
    return steps


PROGRAM = walk()[SWITCHES[-1]]
CONVENTIONS = {"recommended": RECOMMENDED, "program": PROGRAM, "paper": PAPER}
