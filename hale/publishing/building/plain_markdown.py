"""From the book's MyST to the plain Markdown that JupyterLab shows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

_ROLE = re.compile(r"\{([a-z:]+)\}`([^`]+)`")
_LABELLED = re.compile(r"\n\$\$ *\(([\w-]+)\)")
_BOX = re.compile(
    r"^(:{3,}|`{3,})\{([\w-]+)\} *([^\n]*)\n(?::[\w-]+:[^\n]*\n)*(.*?)^\1$", re.M | re.S
)
_TARGET = re.compile(r"^\([\w-]+\)=\n", re.M)


@dataclass(frozen=True)
class Context:
    """What the roles in a chapter's text stand for."""

    quoted: Mapping[str, str]
    equations: list[str]  # the labels, in order
    titles: Mapping[str, str]  # of pages, by the last part of their names
    works: Mapping[str, tuple[str, str]]  # authors and year, by citation key


def equation_labels(text: str) -> list[str]:
    return _LABELLED.findall(text)


def cited_works(bibliography: Path) -> dict[str, tuple[str, str]]:
    """The authors and the year of each work, as a sentence would cite them."""
    from pybtex.database import parse_file
    from pybtex.richtext import Text

    works = {}
    for key, entry in parse_file(bibliography).entries.items():
        people = entry.persons.get("author") or entry.persons.get("editor", [])
        latex = [" ".join(p.prelast_names + p.last_names) for p in people]
        names = [Text.from_latex(name).render_as("text") for name in latex] or [key]
        many = len(names) > 2 or "others" in names
        works[key] = (
            f"{names[0]} et al." if many else " and ".join(names),
            entry.fields.get("year", ""),
        )
    return works


def plain(text: str, context: Context) -> str:
    r"""`text` with its roles spelt out, its boxes as quotations and its equations numbered.

    >>> context = Context({"gap": "1.5"}, ["sum"], {}, {"doll": ("Doll et al.", "2004")})
    >>> plain("By {eq}`sum`, {glue:text}`gap` years {cite:p}`doll`.", context)
    'By (1), 1.5 years (Doll et al., 2004).'
    """
    text = _TARGET.sub("", text)
    text = _LABELLED.sub(lambda m: f" \\tag{{{context.equations.index(m[1]) + 1}}}\n$$", text)
    while _BOX.search(text):
        text = _BOX.sub(_quotation, text)
    return _ROLE.sub(lambda match: _role(match[1], match[2], context), text)


def as_text(value: str) -> str:
    """A value may be a user's text, so its punctuation must not become markup."""
    value = re.sub(r"[\\`*_\[\]<>&|~#]", lambda mark: f"&#{ord(mark[0])};", value)
    value = re.sub(r"^-(?=[\d,.]+%?$)", "−", value)
    return " ".join(value.split()).replace("$", r"\\$")


def _quotation(box: re.Match[str]) -> str:
    lines = [f"**{box[3] or box[2].capitalize()}**", "", *box[4].strip().splitlines()]
    return "\n".join(f"> {line}".rstrip() for line in lines)


def _role(kind: str, content: str, context: Context) -> str:
    if kind == "glue:text":
        return as_text(context.quoted.get(content.partition(":")[0], content))
    if kind.startswith("cite"):
        works = [context.works.get(key.strip(), (key, "")) for key in content.split(",")]
        if kind == "cite:t":
            return ", ".join(f"{authors} ({year})" for authors, year in works)
        return f"({'; '.join(f'{authors}, {year}' for authors, year in works)})"
    if kind == "eq":
        return (
            f"({context.equations.index(content) + 1 if content in context.equations else content})"
        )
    if words := re.fullmatch(r"(.+?)\s*<[^<>]+>", content, re.S):
        return words[1]
    return (
        f"“{context.titles.get(PurePosixPath(content).name, content)}”"
        if kind == "doc"
        else content
    )
