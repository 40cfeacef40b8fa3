"""The sentences of a report on a user's own groups, each true for any number of them."""

from collections.abc import Callable, Sequence

import pandas as pd

from hale.inputs.analysis import Analysis
from hale.inputs.comparisons import varying
from hale.inputs.tables.outcomes import listed
from hale.publishing.chapters import report
from hale.publishing.chapters.report import Comparison, Pair
from hale.publishing.chapters.report_figures import clipped
from hale.publishing.page.words import number, percent, years_more

FEW = 30  # respondents in a band
BARS = (
    "A bar for mortality stands at the age at which people die, and holds all the later years that "
    "they lose. A bar for health holds only years within its band, and rests on a small part of "
    "the survey. So read the pattern of the health bars, and not any single one."
)
EXAMPLE_SURVEY = "NHANES 2011–14"
EXAMPLE_SOURCE = f"UN death rates for the US in 2010, and {EXAMPLE_SURVEY}"
EXAMPLE_NOTES = [
    "These are the book's example files: the UN's death rates for the US in 2010, and the shares "
    "who rated their health good or better in the US survey NHANES 2011–14.",
    "The shares are weighted. A file by age band cannot show the survey's clusters, so these "
    "intervals are only a guide: chapter 15 has the means to do better.",
    "To copy their shape, download your-data-example-mortality.csv and "
    "your-data-example-health.csv from the tables at the foot of this page.",
]


def years_of(analysis: Analysis) -> str:
    """What the expectancies count."""
    kind = "healthy years" if analysis.measure == "healthy" else "quality-adjusted years"
    return f"discounted {kind}" if analysis.discount else kind


def quoted(name: str) -> str:
    """A group's name inside a sentence."""
    return (
        name.lower()
        if name in (*report.SEX_NAMES.values(), "Everyone")
        else f"“{clipped(name, 60)}”"
    )


def assumptions(analysis: Analysis, wanted: int, age: int) -> list[str]:
    """What the report itself adds to the readers' notes."""
    lines = []
    fixed = [column for column in analysis.by if column not in varying(analysis)]
    if fixed:
        lines.append(f"Every result is for {quoted(report.name(analysis.groups[0], fixed))}.")
    youngest = min(group.result.index[0] for group in analysis.groups)
    if age != max(wanted, youngest):
        start = f" from {wanted} on" if wanted else ""
        lines.append(f"The report is for age {age}, the first{start} that every group has.")
    elif 0 < wanted < age:
        lines.append(f"The report is for age {age}, where the data start, and not for {wanted}.")
    if analysis.discount:
        lines.append(
            f"Future years are discounted at {100 * analysis.discount:g}% a year. Life expectancy "
            "is not."
        )
    return lines


def samples(health: pd.DataFrame) -> str:
    """How many people stand behind `report.health_as_read`."""
    if "respondents" not in health:
        return "The health data do not say how many people answered."
    counts = health["respondents"].dropna()
    sizes = health.get("effective", counts).dropna()
    text = f"The smallest age band has {number(counts.min(), 0)} respondent"
    text += "." if counts.min() == 1 else "s."
    if few := int((sizes < FEW).sum()):
        text += (
            f" The {'effective ' * ('effective' in health)}sample is below {FEW} in {few:,} of "
            f"the {len(sizes):,} bands, so the intervals are rough."
        )
    return text


def headline(analysis: Analysis, age: int) -> str:
    """The main finding at `age`, for the latest period."""
    recent, what = report.latest(analysis), years_of(analysis)
    results = [group.result.loc[age] for group in recent.groups]
    table = pd.DataFrame(results, list(map(quoted, report.names(recent))))
    top, bottom = (table.iloc[i] for i in (table["he"].argmax(), table["he"].argmin()))
    year = recent.groups[0].key.get("year")
    when = f"At age {age} in {year}" if year else f"At age {age}"
    if len(table) == 1:
        whose = f" for {top.name}" * (top.name != "everyone")
        return (
            f"{when}, life expectancy{whose} is {number(top['le'])} years, with "
            f"{number(top['he'])} {what}{interval(top, 'he')}."
        )
    if number(top["he"]) == number(bottom["he"]):
        return f"{when}, every group can expect {number(top['he'])} {what}."
    if len(table) == 2:
        return (
            f"{when}, the {what} ahead are {number(top['he'])} for {top.name}"
            f"{interval(top, 'he')} and {number(bottom['he'])} for {bottom.name}"
            f"{interval(bottom, 'he')}."
        )
    return (
        f"{when}, the {len(table):,} groups can expect from {number(bottom['he'])} {what}, "
        f"for {bottom.name}, to {number(top['he'])}, for {top.name}."
    )


def caveat(analysis: Analysis) -> str:
    """What anyone who quotes the headline must know: warnings, absent groups, shared inputs."""
    recent = report.latest(analysis)
    first, lines = recent.groups[0], list(analysis.warnings)
    if analysis.left_out:
        lines.append("Some groups could not be computed, and are named in the notes below.")
    for key, what in (first.table_key, "death rates"), (first.health_key, "health data"):
        if columns := [column for column in varying(recent) if column not in key]:
            lines.append(
                f"The {what} are not split by {' or '.join(columns)}, so the true differences may "
                "be quite unlike these."
            )
    return " ".join(lines)


def interval(row: pd.Series, column: str) -> str:
    low, high = row[f"{column}_low"], row[f"{column}_high"]
    return "" if pd.isna(low) else f" (95% interval {number(low)} to {number(high)})"


def precision(table: pd.DataFrame, age: int, what: str) -> str:
    """The healthy share and the width of the intervals, from `report.summary` at `age`."""
    whole = "discounted years of life" if what.startswith("discounted") else "years ahead"
    shares = _span(table["percent"] / 100, percent)
    lines = [f"At {age}, the {what} come to {shares} of all the {whole}."]
    margins = (table["he_high"] - table["he"]).dropna()
    if margins.empty:
        lines.append(
            "There are no intervals, because the health data do not give the number of respondents "
            "or, for utilities, their spread. So we cannot say how much is chance."
        )
    else:
        reach = "intervals reach" if len(margins) > 1 else "interval reaches"
        lines.append(f"The 95% {reach} {_span(margins, number)} years to each side.")
        if lacking := len(table) - len(margins):
            lines.append(f"There is none for {lacking:,} of the groups.")
    wider = (table["se_with_deaths"] / table["se"].where(table["se"] > 0) - 1).dropna()
    if len(wider):
        lines.append(
            "That is chance in the survey alone. Chance in the counted deaths would add "
            f"{_span(wider, percent) if wider.max() >= 0.01 else 'less than 1%'} to the width."
        )
    if len(table) > report.MOST_ROWS:
        lines.append(
            "Among so many groups, the highest and the lowest owe part of their place to chance, "
            "so do not read the order as a league table."
        )
    return " ".join(lines)


def coverage(analysis: Analysis) -> str:
    """Which kinds of chance the intervals hold."""
    survey = "chance in the survey, with its strata and clusters"
    lacking = ["non-response"]
    if not analysis.is_design_based:
        survey, lacking = "chance in the survey", ["clustering", *lacking]
    if analysis.has_mortality_variance:
        survey += ", and chance in the deaths"
    else:
        lacking.append("chance in the deaths, which matters in a small area")
    *some, last = lacking
    left_out = f"{', '.join(some)} and {last}" if some else last
    return f"Any intervals here cover {survey}. They leave out {left_out}."


def reference(found: Comparison) -> str:
    """Whose figure is subtracted."""
    if len({id(pair.second) for pair in found.pairs}) == 1:
        return quoted(found.pairs[0].second_name)
    value = quoted(report.name(found.pairs[0].second, [found.column]))
    return f"{value} of the same {' and '.join(found.within)}"


def design(found: Comparison | None, *, chosen: bool) -> str:
    """Who is compared with whom. The user has `chosen` the reference, or left it to the report."""
    if found is None:
        return "The data hold one group, so there is nobody to compare it with."
    who = quoted(found.pairs[0].first_name) if len(found.pairs) == 1 else "each other group"
    text = f"We compare {who} with {reference(found)}."
    if len(found.pairs) > 1 and found.column not in ("sex", "year") and not chosen:
        text += " That choice is arbitrary, and the parameter reference changes it."
    if found.unpaired:
        unpaired = listed(map(quoted, found.unpaired), 5)
        text += f" No such reference is in the data for {unpaired}."
    return text


def findings(pairs: Sequence[Pair], gaps: pd.DataFrame) -> str:
    """How many gaps chance can explain, and what the inputs rule out."""
    lines = []
    tested = gaps["p"].dropna()
    clear = int((tested < 0.05).sum())
    if len(tested) == 1:
        lines.append(
            "The gap's interval leaves out 0, so chance in the survey is an unlikely explanation."
            if clear
            else "The gap's interval includes 0, so chance could explain it."
        )
    elif len(tested):
        lines.append(
            f"The interval leaves out 0 for {number(clear, 0) if clear else 'none'} of the "
            f"{len(tested):,} gaps. With no true gaps, the chance that the intervals allow for "
            "would make that happen one time in 20. Gaps that rest on the same respondents are not "
            "separate pieces of evidence."
        )
    reasons = {
        "the two groups share respondents, so a test for separate samples does not apply": [
            pair.shares_respondents and pd.isna(p) for pair, p in zip(pairs, gaps["p"], strict=True)
        ],
        "the two groups have the same death rates in the data. The part from mortality is then 0 "
        "by assumption, and the true gap may be quite different": [p.shares_deaths for p in pairs],
        "the two groups have the same health data. The part from health is then 0 by assumption": [
            pair.shares_health for pair in pairs
        ],
    }
    for reason, holds in reasons.items():
        if any(holds):
            which = "In every comparison" if all(holds) else f"In {sum(holds):,} of them"
            lines.append(f"{'Here' if len(pairs) == 1 else which}, {reason}.")
    return " ".join(lines)


def choice(found: Comparison | None, pair: Pair | None, what: str) -> str:
    """Why this `pair` is the one that is taken apart."""
    if found is None or pair is None:
        return f"The {what} depend on how long people live, and on how healthy they are meanwhile."
    text = (
        f"A group can have more {what} for two reasons: its people live longer, or they are "
        "healthier while they live. The two call for different remedies. We take the gap between "
        f"{quoted(pair.first_name)} and {quoted(pair.second_name)}."
    )
    if len(found.pairs) == 1:
        return text
    years = {other.first.key.get("year") for other in found.pairs}
    if len(years) == len(found.pairs):
        return f"{text} It is the latest."
    return (
        f"{text} It is the widest{' of the latest period' * (len(years) > 1)}, and a gap that is "
        "picked for its size tends to be overstated."
    )


def split(pair: Pair, gap: pd.Series, parts: pd.DataFrame, what: str) -> str:
    """The `gap` of `pair` in words, from its row of `report.gaps` and its parts in wide bands."""
    mortality, health = gap["mortality"], gap["health"]
    lines = [
        f"In {what}, the figure for {quoted(pair.first_name)} is "
        f"{years_more(gap['difference'], 'higher', 'lower')} than for {quoted(pair.second_name)}. "
        f"Mortality contributes {number(mortality, 2, signed=True)} and health "
        f"{number(health, 2, signed=True)}."
    ]
    if pair.shares_deaths or pair.shares_health:
        lines.append("The 0 is an assumption, because the data do not tell the two apart in that.")
    if gap["health_low"] < 0 < gap["health_high"]:
        lines.append(
            f"The part from health has a 95% interval of {number(gap['health_low'], 2)} to "
            f"{number(gap['health_high'], 2)}, so the survey does not settle its direction."
        )
    elif round(mortality, 2) * round(health, 2) < 0:
        lines.append("They pull in opposite directions, so the gap hides part of the difference.")
    sizes = parts[["mortality", "health"]].abs()
    if len(parts) > 1 and sizes.to_numpy().max() >= 0.005:
        part = sizes.max().idxmax()
        lines.append(f"The longest bar is for {part} at ages {sizes[part].idxmax()}.")
    return " ".join(lines)


def _span(values: pd.Series, spell: Callable[[float], str]) -> str:
    low, high = spell(values.min()), spell(values.max())
    return low if low == high else f"between {low} and {high}"
