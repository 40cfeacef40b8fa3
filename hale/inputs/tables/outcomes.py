"""A file's groups: compute each, name those that fail, and gather the notes."""

import logging
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.core.bands import Banded
from hale.core.design import Errors
from hale.errors import InputError

Key = tuple[str, ...]
Rows = NDArray[np.intp]
Remark = Callable[["str | Doubt"], None]
T = TypeVar("T")

WARNING = "Warning: "  # starts a note that casts doubt on the results


@dataclass(frozen=True)
class Doubt:
    """A remark that a group's results may be wrong."""

    what: str  # the same for every group, and with no full stop
    fix: str
    figures: str = field(default="", compare=False)  # the group's own, which show it


@dataclass(frozen=True)
class Groups:
    """A file's groups, each as the positions of its rows, and the way to a group's figures."""

    name: str
    by: list[str]
    rows: dict[Key, Rows]
    compute: Callable[[Mapping[str, str], Rows, Remark], Banded]
    notes: list[str]
    sex: str = ""  # of every group, if only the heading of a named column says so
    # From a group's rows and figures to their errors under the survey's design, if it has one.
    errors: Callable[[Rows, Banded, Remark], Errors | None] | None = None

    def named(self, key: Key) -> dict[str, str]:
        """`key` by column."""
        return dict(zip(self.by, key, strict=True))

    def values(self, column: str) -> list[str]:
        """The distinct values of `column`; none if it is no grouping column."""
        at = self.by.index(column) if column in self.by else None
        return [] if at is None else list(dict.fromkeys(key[at] for key in self.rows))

    def where(self, column: str, value: str) -> "Groups":
        """The groups that have `value` in `column`."""
        at = self.by.index(column)
        return replace(self, rows={k: rows for k, rows in self.rows.items() if k[at] == value})

    def noting(self, note: str) -> "Groups":
        """The same groups with one more note."""
        return replace(self, notes=[*self.notes, note])

    def without_both_sexes(self) -> "Groups":
        """Leave out the figures for both sexes together wherever each sex has its own."""
        if "both" not in self.values("sex"):
            return self
        at = self.by.index("sex")
        kept = {
            key: rows
            for key, rows in self.rows.items()
            if key[at] != "both"
            or not all((*key[:at], s, *key[at + 1 :]) in self.rows for s in ("male", "female"))
        }
        if len(kept) == len(self.rows):
            return self
        note = f"{self.name} also has both sexes together. For those, give --sex both."
        return replace(self, rows=kept).noting(note)


@dataclass
class Outcomes(Generic[T]):
    """What came of each group of a file: its figures or its fault, and remarks on the way."""

    name: str
    done: dict[Key, T] = field(default_factory=dict)
    failed: dict[Key, str] = field(default_factory=dict)
    remarks: dict[str, list[Key]] = field(default_factory=dict)
    doubts: dict[Doubt, dict[Key, str]] = field(default_factory=dict)

    def attempt(self, key: Key, work: Callable[[Remark], T]) -> None:
        """Do the `work` for one group, unless it has been tried."""
        if key in self.done or key in self.failed:
            return
        said: list[str | Doubt] = []
        try:
            self.done[key] = work(said.append)
        except InputError as error:
            self.failed[key] = str(error)
            return
        for remark in said:
            if isinstance(remark, Doubt):
                self.doubts.setdefault(remark, {})[key] = remark.figures
            else:
                self.remarks.setdefault(remark, []).append(key)

    def notes(self) -> list[str]:
        """Each remark once, with its groups unless it holds for all."""
        notes = [f"{self.name}: {text}{self._whose(keys)}" for text, keys in self.remarks.items()]
        for doubt, found in self.doubts.items():
            shown = [f"{seen} ({label(key)})" if key else seen for key, seen in found.items()]
            detail = f": {listed(shown, 4)}." if doubt.figures else f".{self._whose(found)}"
            notes.append(f"{WARNING}{self.name}: {doubt.what}{detail} {doubt.fix}")
        return notes

    def _whose(self, keys: Collection[Key]) -> str:
        return "" if len(keys) == len(self.done) else f" This concerns {listed(map(label, keys))}."

    def faults(self, skip: bool) -> list[str]:
        """A note for every group that failed; without `skip`, an error that names them."""
        if self.failed and (not skip or not self.done):
            if len(self.failed) == 1 and not self.done:
                [(key, fault)] = self.failed.items()
                raise InputError(printable(f"{fault} (Group: {label(key)}.)" if key else fault))
            lines = [f"  {label(key)}: {fault}" for key, fault in self.failed.items()]
            rest = listed(map(label, list(self.failed)[5:]), 50)
            more = [f"  Likewise: {rest}."] * bool(rest)
            total = len(self.failed) + len(self.done)
            fix = ["To go on with the others, give --skip-bad-groups."] * bool(self.done)
            head = f"{len(lines):,} of the {total:,} groups cannot be used."
            raise InputError(printable("\n".join([head, *lines[:5], *more, *fix])))
        return [f"Left out the group {label(key)}. {fault}" for key, fault in self.failed.items()]


def each_group(groups: Groups, skip_bad_groups: bool) -> pd.DataFrame:
    """Every group's figures in one frame, with the notes."""
    outcomes: Outcomes[Banded] = Outcomes(groups.name)
    for key in groups.rows:
        compute_group(groups, key, outcomes)
    notes = [*groups.notes, *outcomes.notes(), *outcomes.faults(skip_bad_groups)]
    return with_notes(stacked(groups.by, outcomes.done), notes)


def compute_group(groups: Groups, key: Key, outcomes: Outcomes[Banded]) -> None:
    """Add the group `key` to `outcomes`."""
    outcomes.attempt(key, lambda say: groups.compute(groups.named(key), groups.rows[key], say))


def stacked(by: Sequence[str], parts: Mapping[Key, Banded]) -> pd.DataFrame:
    """The groups' figures in one frame, after their grouping columns. Years are whole numbers."""
    columns = [{"age": part.ages, **part.columns} for part in parts.values()]
    whole = pd.DataFrame({c: np.concatenate([own[c] for own in columns]) for c in columns[0]})
    sizes = [len(part.ages) for part in parts.values()]
    for at, column in enumerate(by):
        values: pd.Series = pd.Series([key[at] for key in parts])
        if column in ("year", "survey_year") and values.str.fullmatch("[0-9]{4}").all():
            values = values.astype(int)
        whole.insert(at, column, values.repeat(sizes).reset_index(drop=True))
    return whole


def with_notes(frame: pd.DataFrame, notes: Iterable[str]) -> pd.DataFrame:
    """Attach `notes` to `frame`, and log them. Unless logging is set up, Python prints them."""
    frame.attrs["notes"] = in_order(notes)
    for note in frame.attrs["notes"]:
        logging.getLogger("hale").warning("%s", printable(note))
    return frame


def in_order(notes: Iterable[str]) -> list[str]:
    """Each note once, with the warnings last, where they are seen."""
    return sorted(dict.fromkeys(notes), key=lambda note: note.startswith(WARNING))


def printable(text: str) -> str:
    """`text` without the control characters by which a file could drive a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def label(key: Iterable[str]) -> str:
    """A group as messages name it."""
    return ", ".join(key) or "all"


def listed(names: Iterable[str], most: int = 8) -> str:
    """The first few of `names`, and how many more there are."""
    all_ = list(names)
    joiner = "; " if any(", " in name for name in all_) else ", "
    return joiner.join(all_[:most]) + (f" and {len(all_) - most:,} more" if all_[most:] else "")
