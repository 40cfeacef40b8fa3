"""The HTML of tables, figures, evidence labels and notices. All text is escaped here."""

import re
from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from html import escape
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

from hale.publishing.building.parameters import Parameter, Value, spell

# MyST-NB's prefix for a glued value that shows no output, and the type of such a value.
UNSHOWN = "application/papermill.record/"
QUOTED = f"{UNSHOWN}text/plain"
LIVE_TEXT = "_text"  # a function that only a notebook whose text follows its results defines


class Evidence(StrEnum):
    """What kind of result a table or figure is. The page ``book/evidence.md`` explains each."""

    REPRODUCED = "Reproduced"
    RECONSTRUCTED = "Reconstructed"
    CALIBRATED = "Calibrated"
    APPLIED = "Applied"


@dataclass(frozen=True)
class Cell:
    """A number, with its interval in small print below it."""

    text: str
    below: str = ""


@dataclass(frozen=True)
class Row:
    """A row of a table. Neighbours in the same `group` share one heading."""

    group: str
    label: str
    cells: Sequence[Cell]


def table(
    name: str, corner: str, columns: Sequence[tuple[str, str]], rows: Sequence[Row], caption: str
) -> str:
    """A table under `caption`. Each of `columns` is a heading that it may share, and its own."""
    head = ""
    if any(shared for shared, _ in columns):
        spans = "".join(
            f'<th scope="colgroup" colspan="{len(list(run))}">{escape(shared)}</th>'
            if shared
            else "<td></td>" * len(list(run))
            for shared, run in groupby(shared for shared, _ in columns)
        )
        head = f"<tr><td></td>{spans}</tr>"
    names = [corner, *(own for _, own in columns)]
    head += "<tr>" + "".join(f'<th scope="col">{escape(own)}</th>' for own in names) + "</tr>"
    bodies = []
    for group, members in groupby(rows, lambda row: row.group):
        heading = f'<tr><th scope="rowgroup" colspan="{len(names)}">{escape(group)}</th></tr>'
        bodies.append(f"<tbody>{heading if group else ''}{''.join(map(_row, members))}</tbody>")
    return (
        f'<figure class="hale-exhibit" id="{escape(name)}-table">{caption}'
        '<div class="hale-scroll" tabindex="0">'
        f"<table><thead>{head}</thead>{''.join(bodies)}</table></div></figure>"
    )


def _row(row: Row) -> str:
    cells = "".join(
        f"<td>{escape(cell.text)}{f' <small>{escape(cell.below)}</small>' * bool(cell.below)}</td>"
        for cell in row.cells
    )
    unbroken = ' class="hale-unbroken"' * (" " not in row.label)  # such as 10–14 or Ex-smokers
    return f'<tr><th scope="row"{unbroken}>{escape(row.label)}</th>{cells}</tr>'


def figure(name: str, svg: bytes, alt: str, caption: str) -> str:
    """A figure that carries its own picture, so that it shows in a downloaded notebook too."""
    source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
    return (
        f'<figure class="hale-exhibit" id="{escape(name)}-figure">'
        '<div class="hale-scroll" tabindex="0">'
        f'<img src="{source}" alt="{escape(alt)}"></div>{caption}</figure>'
    )


def caption(evidence: Evidence, text: str, file: str) -> str:
    """The evidence label, `text` with its first sentence in bold, and a link to `file`."""
    title, stop, rest = text.partition(". ")
    kind = evidence.lower()
    return (
        f'<figcaption class="mathjax_ignore"><a class="hale-evidence hale-{kind}" '
        f'href="../book/evidence.html#{kind}">{evidence}</a> '
        f"<strong>{escape(title + stop)}</strong>{escape(rest)} "
        f'<a class="hale-download" href="../_downloads/{quote(file)}" download>'
        f"{escape(file.rpartition('.')[2].upper())}</a></figcaption>"
    )


def standalone(html: str) -> str:
    """An exhibit without its scripts and links, for a notebook that is read apart from the book."""
    html = re.sub(
        r' <a class="hale-download"[^>]*>\w+</a>|<script.*?</script>', "", html, flags=re.S
    )
    html = re.sub(
        r"<small>(.*?)</small>", r"<small>(\1)</small>", html
    )  # no longer on its own line
    return re.sub(r'<a class="hale-evidence [^>]*>(\w+)</a>', r"<em>\1.</em>", html)


def for_students(notebook: str) -> str:
    """Where the site offers the students' copy of `notebook`, under a name of its own."""
    return f"students/{Path(notebook).stem}-student.ipynb"


def downloads(notebook: str, tables: Sequence[str], record: str) -> str:
    """The box at the end of a chapter, on one line of HTML."""

    def link(file: str, text: str) -> str:
        return f'<a href="../_downloads/{quote(file)}" download>{escape(text)}</a>'

    items = "".join(f"<li>{link(f'results/{name}', name)}</li>" for name in tables)
    every_table = f"<details><summary>Every table, unrounded</summary><ul>{items}</ul></details>"
    return (
        '<div class="hale-downloads"><p><strong>Download</strong> '
        f"{link(f'notebooks/{notebook}', 'this chapter as a notebook')}, "
        f"{link(for_students(notebook), 'the lesson alone, for students')}, or "
        f"{link(f'results/{record}', 'the record of versions, parameters and data')}.</p>"
        f"{every_table if tables else ''}</div>"
    )


def notice(title: str, lines: Sequence[str]) -> str:
    """A box on one line of HTML, which Markdown passes through whatever the text holds."""
    body = "".join(f"<p>{escape(' '.join(line.split()))}</p>" for line in lines)
    return (
        '<div class="admonition warning hale-notice mathjax_ignore">'
        f'<p class="admonition-title">{escape(title)}</p>{body}</div>'
    )


def changed_notice(changes: Mapping[str, Value], parameters: Mapping[str, Parameter]) -> str:
    """What a run with changed parameters says at its top. A file goes by its name alone."""
    settings = []
    for name, value in changes.items():
        shown = Path(str(value)).name if parameters[name].files(value) else spell(value)
        settings.append(f"{name} = {shown} (default: {spell(parameters[name].default) or 'none'})")
    meaning = "The tables, figures and computed numbers in the text follow these values."
    return notice("This run has changed parameters", [*settings, meaning])
