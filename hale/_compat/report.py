"""What only the chapter ``your_data`` of the first release says and computes."""

from dataclasses import replace

from hale.core.bands import Banded
from hale.core.samples import Estimate
from hale.inputs.analysis import Group
from hale.publishing.chapters.report import Comparison, Pair
from hale.publishing.chapters.report_words import quoted
from hale.publishing.page.words import percent
from hale.quality.patients import raised

EXAMPLE_QUESTION = (
    "A health analyst has a life table from a statistics office and a survey in a spreadsheet. "
    "Her director wants to know by lunch how many healthy years men and women can expect, and why "
    "they differ. This page starts with the report that one command makes from two such files."
)
EXAMPLE_CAVEAT = "These numbers show the method, and are no estimates for any country."
IMAGINED = 0.9  # what is left of the death rates and the ill health of an imagined second group


def imagined(group: Group, called: str, discount: float) -> Pair:
    """`group` as the reference of a copy with lower death rates and less ill health."""
    table = raised(group.table, IMAGINED)
    mean = 1 - IMAGINED * (1 - group.health["mean"])
    own = {"imagined": "yes"}
    better = replace(
        group,
        estimate=Estimate(
            Banded.of(table),
            Banded.of(group.health.assign(mean=mean)),
            None,
            discount,
            mortality_variance=False,
        ),
        table_key=own,
        health_key=own,
    )
    return Pair(better, group, "Imagined group", called)


def lesson(found: Comparison | None, pair: Pair) -> str:
    """Who the groups 1 and 2 of the method are."""
    if found is None:
        return (
            "The data hold one group, which we call group 2. To show the method, we imagine a "
            f"group 1 with death rates and ill health both {percent(1 - IMAGINED)} lower. "
            "Nothing from here on is a finding."
        )
    return f"Call {quoted(pair.first_name)} group 1, and {quoted(pair.second_name)} group 2."
