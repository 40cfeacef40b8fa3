"""What a chapter puts on its page: quoted numbers, tables, tables beside print, and figures."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from hale.publishing.building.book import Book, Changes, Chapter
from hale.publishing.building.parameters import spell
from hale.publishing.export import formula_safe
from hale.publishing.page import layout, markup, style
from hale.publishing.page.layout import Column, Columns
from hale.publishing.page.markup import Evidence
from hale.publishing.page.published_tables import as_twin, printed_for, published
from hale.publishing.page.words import number

REPRODUCED, RECONSTRUCTED = Evidence.REPRODUCED, Evidence.RECONSTRUCTED
CALIBRATED, APPLIED = Evidence.CALIBRATED, Evidence.APPLIED
_TEXT_IS_OLD = [
    "The tables and figures below follow your parameters. The numbers in the text do not.",
    "To have the text rewritten too, use the command hale run.",
]


class Page:
    """The page of the chapter `name`, whose parameters are among `variables`.

    Tables go to ``results/`` and figures to ``figures/``, in the working folder. Parameters in
    `incidental` touch only side analyses, so they leave the comparison with print as it is.
    """

    def __init__(
        self, name: str, variables: Mapping[str, object], incidental: Sequence[str] = ()
    ) -> None:
        source = os.environ.get("HALE_CHAPTER")
        self._in_build = bool(source)  # and otherwise in a reader's JupyterLab
        chapter = Chapter(Path(source)) if source else Book().chapters.get(name)
        changes: Changes = {}
        if chapter:  # a student may have a teacher's own chapter without the teacher's book
            given = [p for p in chapter.parameters if p in variables]
            changes = chapter.changes([(p, spell(variables[p])) for p in given])
        if changes and not self._in_build and markup.LIVE_TEXT not in variables:
            display({"text/html": markup.notice("Changed parameters", _TEXT_IS_OLD)}, raw=True)
        self.changed = bool(changes.keys() - set(incidental))
        self._exhibits: list[dict[str, object]] = []
        style.use()

    def quote(self, **values: float | str) -> None:
        """Offer `values` to the prose, as {glue:text}`name`. A float gets one decimal."""
        for name, value in values.items():
            decimals = 1 if isinstance(value, float) else 0
            text = value if isinstance(value, str) else number(value, decimals)
            if self._in_build:
                offer(name, text)

    def notes(self, notes: Sequence[str]) -> None:
        """Say what was made of the user's inputs, on the page and on the command line."""
        if notes:
            self._tell_build("notes.txt", "\n".join(notes))
            display({"text/html": markup.notice("Your inputs", notes)}, raw=True)

    def table(
        self,
        frame: pd.DataFrame,
        name: str,
        *,
        rows: str,
        columns: Columns,
        evidence: Evidence,
        caption: str,
        verbatim: bool = False,
    ) -> None:
        """Show the `columns` of `frame`, whose rows are headed `rows`, and save all of it.

        With `verbatim` the index is a user's text, which is neither renamed nor sorted.
        """
        frame = frame if verbatim else layout.in_reading_order(frame)
        self.save(frame, name)
        self._show(frame, name, rows, layout.as_columns(columns), evidence, caption, verbatim)

    def save(self, frame: pd.DataFrame, name: str) -> None:
        """Save a table with its index, without showing it."""
        _save(frame.reset_index(), name)

    def save_twin(self, computed: pd.DataFrame, twin: str, *, same_rows: bool = True) -> None:
        """Save a regenerated table, unrounded, with the name and layout of its printed `twin`.

        Without `same_rows`, as for other countries, it has the twin's columns and its own rows.
        """
        if same_rows:
            _save(as_twin(computed, twin), twin)
        else:
            _save(computed.reset_index()[list(published(twin))], twin)

    def compare(
        self,
        computed: pd.DataFrame,
        name: str,
        *,
        printed: pd.DataFrame,
        rows: str,
        columns: Columns,
        evidence: Evidence,
        caption: str,
        beside: Columns | None = None,
    ) -> pd.DataFrame:
        """Show `computed` beside `printed`, and return computed minus printed.

        The index of `computed` names the rows, with the printed table's own columns and codes.
        Columns in `beside` come first and are not compared. A run with changed parameters shows
        no difference, because it would not be an error.
        """
        computed = layout.in_reading_order(computed)
        shown = layout.as_columns(beside or {})
        parts, gaps = {key: computed[key] for key in shown}, {}
        for key, column in layout.as_columns(columns).items():
            ends = ["", "_low", "_high"] if column.interval else [""]
            theirs = printed_for(computed, printed, [key + end for end in ends])
            gaps[key] = computed[key] - theirs[key]
            sides = {"computed": computed, "printed": theirs}
            for side, values in sides.items():
                parts |= {f"{key}_{side}{end}": values[key + end] for end in ends}
                title = "This run" if self.changed and side == "computed" else side.capitalize()
                shown[f"{key}_{side}"] = replace(column, heading=f"{column.heading}: {title}")
            if not self.changed:
                parts[f"{key}_difference"] = gaps[key]
                heading = f"{column.heading}: Diff."
                shown[f"{key}_difference"] = Column(heading, column.decimals, signed=True)
        if self.changed:
            caption += " The printed figures are for the paper's own settings."
        frame = pd.DataFrame(parts)
        self.save(frame, name)
        self._show(frame, name, rows, shown, evidence, caption)
        return pd.DataFrame(gaps)

    def verdict(self, text: str) -> str:
        """`text` about agreement with print, unless the parameters were changed."""
        if self.changed:
            return "This run has other settings than the paper, so we do not compare the two here."
        return text

    def figure(
        self, figure: Figure, name: str, *, evidence: Evidence, caption: str, alt: str
    ) -> None:
        """Show `figure`, and save it as SVG and PNG."""
        Path("figures").mkdir(exist_ok=True)
        svg = Path("figures", f"{name}.svg")
        if engine := figure.get_layout_engine():  # once, where each format would do it again
            engine.execute(figure)
        # Both saves need this setting, or the first turns the layout engine on again.
        with plt.rc_context({"figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)
            figure.savefig(svg, metadata={"Date": None, "Creator": None})
            figure.savefig(svg.with_suffix(".png"), dpi=200, metadata={"Software": None})
        plt.close(figure)
        html = markup.figure(
            name, svg.read_bytes(), alt, self._caption("figure", name, evidence, caption)
        )
        self._display(name, html, alt)

    def _show(
        self,
        frame: pd.DataFrame,
        name: str,
        rows: str,
        columns: Mapping[str, Column],
        evidence: Evidence,
        caption: str,
        verbatim: bool = False,
    ) -> None:
        body = layout.rows(frame, columns, str) if verbatim else layout.rows(frame, columns)
        heading = self._caption("table", name, evidence, caption)
        html = markup.table(name, rows, layout.headings(columns), body, heading)
        self._display(f"{name}-table", html, caption)

    def _display(self, name: str, html: str, text: str) -> None:
        html = html if self._in_build else markup.standalone(html)
        _glue(name, {"text/html": html, "text/plain": text})

    def _caption(self, kind: str, name: str, evidence: Evidence, text: str) -> str:
        """Put the exhibit on record, and give the HTML of its caption."""
        if self.changed:  # then nothing is reproduced, but what was calibrated stays so
            evidence = APPLIED if evidence in (REPRODUCED, RECONSTRUCTED) else evidence
            text += " This run has changed parameters."
        facts = {"name": name, "kind": kind, "evidence": evidence, "caption": text}
        self._exhibits.append({**facts, "changed": self.changed})
        self._tell_build("exhibits.json", json.dumps(self._exhibits))
        file = f"results/{name}.csv" if kind == "table" else f"figures/{name}.svg"
        return markup.caption(evidence, text, file)

    def _tell_build(self, file: str, text: str) -> None:
        if self._in_build:
            Path(file).write_text(text, encoding="utf-8")


def offer(name: str, text: str) -> None:
    """Give the prose of a build `text`, under `name`. A negative number gets a true minus."""
    text = re.sub(r"^-(?=[\d,.]+%?$)", "−", text)
    _glue(name, {markup.QUOTED: repr(text)}, markup.UNSHOWN)


def _save(frame: pd.DataFrame, name: str) -> None:
    Path("results").mkdir(exist_ok=True)
    formula_safe(frame).to_csv(Path("results", f"{name}.csv"), index=False, lineterminator="\n")


def _glue(name: str, data: dict[str, str], prefix: str = "") -> None:
    """Emit what MyST-NB's ``glue`` does, which cannot be given ready-made HTML with its text."""
    display(data, raw=True, metadata={"scrapbook": {"name": name, "mime_prefix": prefix}})
