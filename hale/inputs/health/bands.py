"""Health from a table with one row for each age band."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hale.core.bands import Array, Banded
from hale.core.sullivan import LOWEST_VALUE
from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.tables import group_columns
from hale.inputs.tables.ages import Ages
from hale.inputs.tables.column_meanings import HEALTH
from hale.inputs.tables.layouts import Layout
from hale.inputs.tables.outcomes import Groups, Remark, Rows, listed
from hale.inputs.tables.table import Figures, Number, joined_text

_WIDEST_SD = 2  # beyond the spread of any scores with death 0 and full health 1
_LARGEST_SURVEY = 100_000  # respondents in one band
_FIGURE = r"[-−]?[\d.,]{1,20}"
_SPREAD = rf"[(\[](?:SD |95% CI:? )?{_FIGURE}(?: ?(?:[-–;,]|to) ?{_FIGURE}%?)?[)\]]|± ?{_FIGURE}"
_WITH_SPREAD = re.compile(rf"^({_FIGURE}(?: ?%)?) ?({_SPREAD})$")
_ERRORS = re.compile(
    r"(?:^|_)(?:s_?e|sem|std_?err(?:or)?|standard_error|[lu]?ci(?:95)?|95ci|[lu]cl|confidence"
    r"|lower|upper|(?:conf|healthy|disabled|utility)_(?:low|high))(?:_|$)"
)


def banded_groups(layout: Layout, measure: str, given: list[str]) -> Groups:
    table, name = layout.table, layout.table.document.name
    ages = Ages.of(table)
    ages.refuse_numbering()
    keys = group_columns.banded_keys(layout, ages.first, given)
    rules = {measure: Number(low=-math.inf, blank=True, percent=measure != "utility")}
    for column in ["respondents", "sd"] if measure == "utility" else ["respondents"]:
        if column in table.text and not table.where(column, cells.is_blank).all():
            rules[column] = Number(blank=True, high=_WIDEST_SD if column == "sd" else math.inf)
    if "respondents" in rules and table.units.get("respondents", 1) != 1:
        raise InputError(
            f"{table.path}: the heading of the respondents has a unit, so they may be a weighted "
            "total. Give the number who answered, or --column respondents= for no intervals."
        )
    figures = Figures(table, rules)
    notes = [f"Read {measure} from {name}, one row for each age band."]
    unit, has_signs = table.units.get(measure, 1), table.where(measure, lambda c: "%" in c).any()
    if unit == 100 and not has_signs and not (figures.columns[measure] > 0.01).any():
        # A spreadsheet stores 93% as 0.93. But a rare disability may truly be below 1%.
        if measure == "disabled":
            raise InputError(
                f"{table.path}: the heading says percent, but no value is above 1. If they are "
                "shares, take the unit out of the heading. If not, write % after each value."
            )
        figures = Figures(replace(table, units={**table.units, measure: 1}), rules)
        unit = 1
        notes[0] += " The heading says percent, but no value is above 1, so it is read as a share."
    elif unit != 1 or has_signs:
        notes[0] += f" It is {'a percentage' if unit in (1, 100) else f'per {unit:,g}'}."
    lacking = ["respondents", *["sd"] * (measure == "utility")]
    if lacking := [column for column in lacking if column not in rules]:
        notes.append(f"There are no intervals, because {name} has no {' and no '.join(lacking)}.")
    notes += _unused_errors(layout, measure)
    unused = [column for column in HEALTH if column in table.text and column not in rules]
    notes += layout.notes + ages.notes() + group_columns.description(layout, keys, unused)
    bands = _Bands(ages, figures, measure, unit, table.text[measure].to_numpy())
    return Groups(name, list(keys.columns), group_columns.split(table, keys), bands.health, notes)


def with_bare_means(layout: Layout, measure: str) -> Layout:
    """Take the mean from cells such as ``0.80 (0.10)``, and the ``sd`` if the heading names one."""
    table, typed = layout.table, layout.headings.get(measure, measure)
    if re.search(r"\bn\b", typed, re.I) or not any(
        map(_WITH_SPREAD.fullmatch, table.text[measure].iloc[:50])
    ):
        return layout  # under "n (%)", the first figure is a count
    parts = table.text[measure].str.extract(_WITH_SPREAD)
    text = table.text.assign(**{measure: parts[0].fillna(table.text[measure]).to_numpy(object)})
    note = f"{measure} in {table.document.name} is the first figure of each cell."
    if measure == "utility" and "sd" not in text and re.search(r"\bs\.?d\b", typed, re.I):
        text["sd"] = parts[1].fillna("").str.strip(" ()[]±SD").to_numpy(object)
        note += " The second is its sd, as the heading says."
    else:
        note += " The spread or limits after it are not used."
    return replace(
        layout, table=replace(table, text=joined_text([text])), notes=[*layout.notes, note]
    )


def _unused_errors(layout: Layout, measure: str) -> list[str]:
    """A note on the file's own standard errors or limits, with the way to make them count."""
    others = [*layout.labels.values(), *layout.table.others]
    errors = [typed[:40] for typed in others if _ERRORS.search(cells.plain(typed))]
    errors = [typed for typed in errors if not cells.plain(typed).startswith("age")]
    size = (
        "(sd/se)^2, beside its sd"
        if measure == "utility"
        else "p(1 - p)/se^2, where p is the share"
    )
    note = (
        f"The standard errors or limits in {layout.table.document.name} ({listed(errors)}) are not "
        f"used. For intervals that match them, give each band's respondents as {size}."
    )
    return [note] * bool(errors)


@dataclass(frozen=True)
class _Bands:
    """From one group's rows to its health by band."""

    ages: Ages
    figures: Figures
    measure: str
    unit: float  # of the cells that have no % of their own
    typed: np.ndarray  # the measure's cells

    def health(self, key: Mapping[str, str], rows: Rows, say: Remark) -> Banded:
        rows, end = self.ages.checked(self.ages.without_wholes(rows, say))
        if end is not None and end < 85:
            self.ages.checked(rows, last_open=True)
        stated = self.figures.of(rows)[self.measure]
        self._check_scale(rows, stated)
        self._check_one_unit(rows, stated, say)
        if first := int(np.argmax(~np.isnan(stated))):
            rows = rows[first:]
            say(f"{self.measure} is missing below age {self.ages.first[rows[0]]}.")
        ages = self.ages.first[rows]
        given = self.figures.of(rows)
        for column, values in given.items():
            bad = ~(values > 0) if column == "respondents" else np.isnan(values)
            for at in np.flatnonzero(bad)[:1]:
                raise InputError(
                    f"{self.ages.place(rows[at])}: the band from age {ages[at]} has no {column}. "
                    "Fill it in, or merge the band with a neighbour."
                )
        for at in np.flatnonzero(given.get("respondents", np.ones(1)) < 1)[:1]:
            raise InputError(
                f"{self.ages.place(rows[at])}: respondents is {given['respondents'][at]:g}. Give "
                "the number who answered, or --column respondents= for no intervals."
            )
        try:
            self.ages.checked(rows, regular=True)
        except InputError:
            say("one band is wider than the rest. Check that no row is lost.")
        if end != math.inf:
            say(f"the last band is taken as open, {ages[-1]}+.")
        mean = 1 - given["disabled"] if self.measure == "disabled" else given[self.measure]
        if self.measure != "utility" and "respondents" in given and not (mean % 1).all():
            say("a share of 0 or 1 adds no variance, so the intervals may be too narrow.")
        if np.max(given.get("respondents", 0)) > _LARGEST_SURVEY:
            say(
                f"a band has over {_LARGEST_SURVEY:,} respondents. If that is the population, and "
                "not the number who answered, the intervals are too narrow."
            )
        columns = {c: given.get(c, mean * np.nan) for c in ("sd", "respondents", "people")}
        return Banded(ages, {"mean": mean} | columns)

    def _check_scale(self, rows: Rows, values: Array) -> None:
        is_utility = self.measure == "utility"
        too_low = (values <= LOWEST_VALUE) | (values == -1) if is_utility else values < 0
        for row in rows[(values > 1) | too_low][:1]:
            fix = (
                "Give each band's mean, on a scale with death 0 and full health 1."
                if is_utility
                else "A share lies from 0 to 1. If these are percentages, head the column "
                f"'{self.measure} %'. If they are counts, divide them by the respondents."
            )
            cell = self.ages.table.text[self.measure].iloc[row]
            raise InputError(f"{self.ages.place(row)}: {self.measure} is {cell!r}. {fix}")

    def _check_one_unit(self, rows: Rows, values: Array, say: Remark) -> None:
        """Shares among percentages, as when two sources are pasted together."""
        typed = self.typed[rows]
        signed = np.array(["%" in cell for cell in typed])
        bare = ~signed & (values > 0)
        if self.unit == 100:
            doubtful = bare & (values <= 0.01)
            is_mixed = not (values > 0.01).any()
        else:
            doubtful = bare & (self.unit == 1 and self.measure == "disabled" and signed.any())
            is_mixed = True
        for at in np.flatnonzero(doubtful)[:1]:
            if is_mixed:
                raise InputError(
                    f"{self.ages.place(rows[at])}: {self.measure} is {typed[at]!r}, which may be "
                    "a share among percentages. Write each as a percentage, with % after it."
                )
            if self.measure == "healthy":
                age = self.ages.first[rows[at]]
                say(f"healthy is 1% or less at age {age}. Check that it is not a share.")
