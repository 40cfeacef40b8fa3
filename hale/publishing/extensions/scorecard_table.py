"""The HTML of one paper's scorecard. All text is escaped here."""

from collections.abc import Mapping, Sequence
from html import escape

from hale.publishing.chapters.qale_words import country, set_name
from hale.publishing.extensions.scorecard import Gap, Part, Score
from hale.publishing.page.markup import Evidence
from hale.publishing.page.words import label, number

_COLUMNS = {"male": "men", "female": "women"}


def table(items: Mapping[str, Sequence[Score]]) -> str:
    """A group of rows for each table or figure of a paper."""
    head = "".join(
        f'<th scope="col">{name}</th>' for name in ("In the paper", "Evidence", "Largest gap")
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
    what, badge = escape(score.part.what), ""
    if score.chapter:
        anchor = f"#{score.part.exhibit.partition('#')[2]}" if score.evidence else ""
        what = f'<a href="{escape(f"../notebooks/{score.chapter}.html{anchor}")}">{what}</a>'
    if score.evidence:
        kind = score.evidence.lower()
        badge = f'<span class="hale-evidence hale-{kind}">{score.evidence}</span>'
    finding, detail = _finding(score)
    below = f" <small>{escape(detail)}</small>" if detail else ""
    return f'<tr><th scope="row">{what}</th><td>{badge}</td><td>{finding}{below}</td></tr>'


def _finding(score: Score) -> tuple[str, str]:
    """The HTML of the finding, and the text that goes below it."""
    part, gap = score.part, score.gap
    if not part.exhibit:
        return "Not rebuilt", part.reason
    if score.changed:
        return "Not judged", "The chapter ran with changed parameters."
    if not score.evidence or (part.columns and not gap):
        return "Not in this copy of the book", ""
    if not gap:
        return "Not compared", part.reason
    if round(gap.size, 9) == 0:
        size, detail = "0", f"All {gap.count} agree."
    else:
        size, detail = escape(_size(gap, part)), _place(gap)
    detail = f"{detail} {part.verdict}".strip()
    if score.evidence is not Evidence.CALIBRATED:
        return f"<strong>{size}</strong>", detail
    if part.held_out:
        return f"Left out of the fit: <strong>{size}</strong>", detail
    return f"No test, as it rests on the fit: {size}", detail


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
