"""The HTML of each paper's scorecard, and of the counts for all. All text is escaped here."""

from collections import Counter
from collections.abc import Mapping, Sequence
from html import escape

from hale.publishing.chapters.qale_words import country, set_name
from hale.publishing.extensions.scorecard import Agreement, Gap, Part, Score
from hale.publishing.page.markup import Evidence
from hale.publishing.page.words import label, number

_COLUMNS = {"male": "men", "female": "women"}


def counts(papers: Sequence[Mapping[str, Sequence[Score]]]) -> str:
    """How many rows have each agreement and each origin."""
    scores = [score for items in papers for group in items.values() for score in group]
    found = Counter((score.agreement, score.evidence) for score in scores)
    origins = [origin for origin in Evidence if any(s.evidence is origin for s in scores)]

    def row(name: str, kinds: Sequence[Agreement]) -> str:
        cells = [sum(found[kind, origin] for kind in kinds) for origin in origins]
        total = sum(score.agreement in kinds for score in scores)
        numbers = "".join(f"<td>{count or '–'}</td>" for count in [total, *cells])
        return f'<tr><th scope="row">{name}</th>{numbers}</tr>' if total else ""

    head = "".join(
        f'<th scope="col">{name}</th>' for name in ["Agreement", "All", *map(_badge, origins)]
    )
    body = "".join(row(kind, [kind]) for kind in Agreement) + row("All", list(Agreement))
    return (
        '<figure class="hale-exhibit hale-counts"><div class="hale-scroll" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div></figure>"
    )


def table(items: Mapping[str, Sequence[Score]]) -> str:
    """A group of rows for each table or figure of a paper."""
    head = "".join(
        f'<th scope="col">{name}</th>' for name in ("In the paper", "Origin", "Agreement")
    )
    groups = "".join(
        f'<tbody><tr><th scope="rowgroup" colspan="3">{escape(title)}</th></tr>'
        f"{''.join(map(_row, scores))}</tbody>"
        for title, scores in items.items()
    )
    return (
        '<figure class="hale-exhibit hale-scorecard mathjax_ignore">'
        f"<table><thead><tr>{head}</tr></thead>{groups}</table></figure>"
    )


def _row(score: Score) -> str:
    what, badge = escape(score.part.what), _badge(score.evidence) if score.evidence else ""
    if score.chapter:
        anchor = f"#{score.part.exhibit.partition('#')[2]}" if score.evidence else ""
        what = f'<a href="{escape(f"../notebooks/{score.chapter}.html{anchor}")}">{what}</a>'
    finding, detail = _finding(score)
    below = f" <small>{escape(detail)}</small>" if detail else ""
    return f'<tr><th scope="row">{what}</th><td>{badge}</td><td>{finding}{below}</td></tr>'


def _badge(origin: Evidence) -> str:
    return f'<span class="hale-evidence hale-{origin.lower()}">{origin}</span>'


def _finding(score: Score) -> tuple[str, str]:
    """The HTML of the finding, and the text that goes below it."""
    part, gap, agreement = score.part, score.gap, score.agreement
    if agreement is Agreement.NOT_JUDGED:
        return agreement, "The chapter ran with changed parameters."
    if not gap:
        return agreement, "" if agreement is Agreement.ABSENT else part.reason
    if round(gap.size, 9) == 0:
        size, detail = "0", f"All {gap.count} agree."
    else:
        size, detail = escape(_size(gap, part)), _place(gap)
    detail = f"{detail} {part.verdict}".strip()
    if agreement is Agreement.NO_TEST:
        return f"{agreement}, as it rests on the fit: {size}", detail
    left_out = ", left out of the fit" * (score.evidence is Evidence.CALIBRATED)
    return f"<strong>{agreement}</strong>{left_out}: {size}", detail


def _size(gap: Gap, part: Part) -> str:
    """The gap to the decimals of the exhibit. One that would round to nothing is given a bound."""
    if not round(gap.size, part.decimals):
        size = f"under {number(0.5 / 10**part.decimals, part.decimals + 1)}"
    else:
        size = number(gap.size, part.decimals, signed=not part.unsigned)
    return f"{size} {part.unit}".strip()


def _place(gap: Gap) -> str:
    words = [text for key, value in gap.place.items() if (text := _words(key, str(value)))]
    place = ", ".join(words)
    others = f", and {gap.ties - 1} more as large" if gap.ties > 1 else ""
    return f"{place[:1].upper()}{place[1:]}{others}."


def _words(key: str, value: str) -> str:
    if key == "column":
        limit = {"low": "lower limit", "high": "upper limit"}.get(value.rpartition("_")[2], "")
        return _COLUMNS.get(value, limit)
    named = {
        "age": f"at {value}",
        "scenario": f"scenario {value.partition(':')[0]}",
        "measure": value,
        "term": f"the term “{value}”",
        "country": country(value),
        "value_set": set_name(value),
    }
    return named.get(key, "all categories" if value == "all" else label(value).lower())
