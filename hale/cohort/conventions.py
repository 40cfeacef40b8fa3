"""The choices on which van Baal et al.'s printed equations and RIVM's program differ."""

from dataclasses import dataclass, fields, replace


@dataclass(frozen=True)
class Conventions:
    """Seven switches. With all off: the paper's equations, with remission and mid-year sums."""

    # Some new cases die at once, and so never count as prevalent.
    acute_deaths: bool = False
    # Attributed mortality is at most excess mortality.
    capped_mortality: bool = False
    # Incidence per head is turned into incidence among people without the disease.
    disease_free_incidence: bool = False
    # One step a year with one-year risks, in place of Runge-Kutta on rates.
    yearly_steps: bool = False
    # No class has a lower risk of other causes of death than the reference class.
    floored_other_risks: bool = False
    # A year counts in full for everyone alive at its start, in place of the mean of its two ends.
    start_of_year: bool = False
    # The weights of the Global Burden of Disease study of 1990, in place of the Dutch ones.
    gbd_weights: bool = False


SWITCHES = [field.name for field in fields(Conventions)]
PAPER = Conventions()
PROGRAM = Conventions(**dict.fromkeys(SWITCHES, True))
CONVENTIONS = {"program": PROGRAM, "paper": PAPER}


def walk() -> dict[str, Conventions]:
    """From `PAPER` to `PROGRAM`. Each step is named after the switch that it adds."""
    steps = {"paper": PAPER}
    for count, switch in enumerate(SWITCHES, 1):
        steps[switch] = replace(PAPER, **dict.fromkeys(SWITCHES[:count], True))
    return steps
