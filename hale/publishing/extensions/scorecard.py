"""How far each table of a paper is from the book's, as read from the results of a build."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from hale.publishing.page.markup import Evidence

# The columns of a result that say which cell a row is.
_KEYS = [
    *("health", "sex", "age", "smoking"),
    *("scenario", "cohort", "measure", "disease"),
    *("country", "value_set", "term"),
]


class Agreement(StrEnum):
    """How near a result is to print, or why that cannot be said. Its origin is its `Evidence`."""

    ROUNDING = "Within rounding"
    HALF_A_YEAR = "Within half a year"
    FURTHER = "Further off"
    NO_TEST = "No test"
    NOT_COMPARED = "Not compared"
    NOT_JUDGED = "Not judged"
    NOT_REBUILT = "Not rebuilt"
    ABSENT = "Not in this copy of the book"


@dataclass(frozen=True)
class Part:
    """Something that a paper prints. The head of ``book/scorecard.yml`` explains the fields."""

    what: str
    exhibit: str = ""
    columns: Sequence[str] = ()
    limits: bool = False
    unsigned: bool = False
    twin: str = ""
    only: str = ""
    unit: str = "years"
    decimals: int = 1
    held_out: bool = False
    verdict: str = ""
    reason: str = ""

    def __post_init__(self) -> None:
        if bool(self.columns) == bool(self.reason):
            raise ValueError(f"{self.what!r} needs either columns to compare or a reason for none")


@dataclass(frozen=True)
class Gap:
    """The largest of `count` differences, computed minus printed, which `ties` of them reach."""

    size: float
    count: int
    ties: int
    place: Mapping[str, object]


@dataclass(frozen=True)
class Score:
    """What one build shows for a part. Without `evidence`, it does not show the exhibit."""

    part: Part
    chapter: str = ""
    evidence: Evidence | None = None
    changed: bool = False
    gap: Gap | None = None

    @property
    def agreement(self) -> Agreement:
        part = self.part
        if not part.exhibit:
            return Agreement.NOT_REBUILT
        if self.changed:
            return Agreement.NOT_JUDGED
        if not self.evidence or (part.columns and not self.gap):
            return Agreement.ABSENT
        if not self.gap:
            return Agreement.NOT_COMPARED
        if self.evidence is Evidence.CALIBRATED and not part.held_out:
            return Agreement.NO_TEST
        size = round(abs(self.gap.size), 9)
        if size <= 0.5 / 10**part.decimals:
            return Agreement.ROUNDING
        return Agreement.HALF_A_YEAR if part.unit == "years" and size <= 0.5 else Agreement.FURTHER


def papers(folder: Path) -> dict[str, Any]:
    """The contents of ``book/scorecard.yml``, in a `folder` that is laid out for Sphinx."""
    return dict(yaml.safe_load((folder / "book" / "scorecard.yml").read_text(encoding="utf-8")))


def score(folder: Path, paper: str) -> dict[str, list[Score]]:
    """Each table and figure of `paper`."""
    exhibits = json.loads((folder / "exhibits.json").read_text(encoding="utf-8"))
    return {
        title: [_score(Part(**fields), exhibits, folder) for fields in parts]
        for title, parts in papers(folder)[paper].items()
    }


def _score(part: Part, exhibits: Sequence[Mapping[str, Any]], folder: Path) -> Score:
    chapter, _, anchor = part.exhibit.partition("#")
    shown = {f"{e['name']}-{e['kind']}": e for e in exhibits if e["chapter"] == chapter}
    if not shown:
        return Score(part)
    changed = any(exhibit["changed"] for exhibit in shown.values())
    if anchor not in shown:  # other parameters can leave an exhibit out, and so can an editor
        return Score(part, chapter, changed=changed)
    gap = None
    if part.columns and not changed:
        gap = _largest(differences(part, shown[anchor]["name"], folder))
    return Score(part, chapter, Evidence(shown[anchor]["evidence"]), changed, gap)


def differences(part: Part, name: str, folder: Path) -> pd.DataFrame:
    """A row for each printed figure of `part`: its keys, its ``column`` and its ``gap``.

    There are no rows where an edited copy of the book lacks the files or the columns.
    """
    try:
        table = pd.read_csv(folder / "results" / f"{part.twin or name}.csv")
        if part.twin:
            printed = pd.read_csv(folder / "data" / "published" / f"{part.twin}.csv")
            keys = [key for key in _KEYS if key in printed and key not in part.columns]
            table = table.merge(printed, "right", keys, suffixes=("_computed", "_printed"))
        if part.only:
            table = table.query(part.only)
        keys = [str(key) for key in table if key in _KEYS]
        pieces = []
        for column in part.columns:
            for end in ("_low", "_high") if part.limits else ("",):
                if part.unsigned:
                    gap = table[column]
                else:
                    theirs = table[f"{column}_printed{end}"]
                    gap = (table[f"{column}_computed{end}"] - theirs)[theirs.notna()]
                pieces.append(table.loc[gap.index, keys].assign(column=column + end, gap=gap))
    except (FileNotFoundError, KeyError, pd.errors.UndefinedVariableError):
        return pd.DataFrame(columns=["column", "gap"])
    return pd.concat(pieces, ignore_index=True)


def _largest(cells: pd.DataFrame) -> Gap | None:
    """None unless every printed figure has a computed one, since a missing one could be worst."""
    if cells.empty or cells["gap"].isna().any():
        return None
    sizes = cells["gap"].abs().round(9)
    worst = cells[sizes == sizes.max()]
    place = {str(key): value for key, value in worst.to_dict("records")[0].items()}
    place.pop("gap")
    return Gap(float(worst["gap"].iloc[0]), len(cells), len(worst), place)
