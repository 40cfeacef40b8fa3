"""From one group's rows of a mortality file to its life table, with the rule that closes it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hale.core.ax import SLOPE, rising_hazard
from hale.core.bands import Array, Banded, band_labels
from hale.core.life_table import closing_rate, life_columns
from hale.errors import InputError
from hale.inputs.mortality import backstop
from hale.inputs.mortality.last_row import SPARSE_AGE, last_end
from hale.inputs.tables.ages import Ages
from hale.inputs.tables.outcomes import Doubt, Remark, Rows
from hale.inputs.tables.table import Figures

CLOSING_YEARS = 3  # of the oldest ages set the level of the closing rule


@dataclass(frozen=True)
class Builder:
    """From one group's rows to its life table."""

    ages: Ages
    figures: Figures
    kind: str
    open_mx: float | None
    span: tuple[int, int]  # the first and the last band of most groups
    printed: Array | None  # the file's own life expectancy in each row
    is_named: bool  # the user chose the column, so that no other may overrule it

    def table(self, key: Mapping[str, str], rows: Rows, say: Remark) -> Banded:
        rows, end = self.ages.checked(self.ages.without_wholes(rows, say), regular=True)
        given, ages = self.figures.of(rows), self.ages.first[rows]
        if self.printed is not None:
            given["ex"] = self.printed[rows]
        is_open = "qx" in given and given["qx"][-1] == 1
        self._check_span(rows, ages, say, end_is_known=is_open or end is not None)
        usable = self._usable(ages, given)
        if usable < len(ages):
            say(f"the rows from age {ages[usable]} are left out, as they have no usable figure.")
            end = ages[usable]
        rows, ages = rows[:usable], ages[:usable]
        given = {column: values[:usable] for column, values in given.items()}
        self._check(rows, ages, given)
        if self.kind == "deaths":
            self._check_spike(ages, given, say)
        if self.kind == "mx":
            for age in ages[(given["mx"] > 2) & (ages < 95)][:1]:
                say(Doubt(f"mx is above 2 at age {age}", "Check its unit, and that it is no code."))
        if end is None and self.open_mx is None:
            end = last_end(ages, given, say)
        kind = "population" if self.kind == "deaths" else self.kind
        inputs = {self.kind: given[self.kind], kind: given[kind]}
        if kind == "qx":
            inputs["qx"] = np.append(given["qx"][:-1], 1.0)
        sex = key.get("sex") if key.get("sex") != "both" else None
        try:
            open_mx = self._open_rate(ages, end, given, say)
            inputs |= self._ax(ages, given, say)
            table = life_columns(Banded(ages, inputs), kind, sex, open_mx)
        except InputError as error:
            raise InputError(f"{self.ages.place(rows[0], line=False)}: {error}") from None
        backstop.check(table, given.get("ex"), say)
        return table

    def _check_span(
        self, rows: Rows, ages: NDArray[np.int64], say: Remark, *, end_is_known: bool
    ) -> None:
        """A group with fewer ages than the others has lost rows, or is a misspelt name."""
        first, last = self.span
        if len(ages) == 1 and first < last:
            raise InputError(
                f"{self.ages.place(rows[0])}: this is the group's only row. "
                "Check the spelling of its name."
            )
        if ages[-1] < min(last, SPARSE_AGE) and not end_is_known:
            raise InputError(
                f"{self.ages.place(rows[-1])}: this group ends at age {ages[-1]}, and others at "
                f"{last}. Add its rows, or write {ages[-1]}+ if this row holds everyone older."
            )
        if ages[0] > first:
            say(f"the rows start at age {ages[0]}, and those of other groups at {first}.")

    def _rates(self, given: Mapping[str, Array]) -> Array:
        if self.kind == "mx":
            return given["mx"]
        return given["deaths"] / np.where(given["population"] > 0, given["population"], np.nan)

    def _usable(self, ages: NDArray[np.int64], given: Mapping[str, Array]) -> int:
        """How many rows come before the oldest ages run out of people or deaths."""
        values = self._rates(given) if self.kind in ("deaths", "mx") else given[self.kind]
        spent = np.isnan(values)
        if self.kind == "lx":
            spent |= values == 0
        if self.kind == "qx":
            spent[-1] = False  # the open band needs none
            spent[1:] |= values[:-1] == 1
        spent &= (ages >= SPARSE_AGE) & (ages > ages[0])
        count = int(np.argmax(spent)) if spent.any() else len(ages)
        while count > 1 and values[count - 1] == 0 and ages[count - 1] >= 100:
            count -= 1
        return count

    def _check(self, rows: Rows, ages: NDArray[np.int64], given: Mapping[str, Array]) -> None:
        for column in ["deaths", "population"] if self.kind == "deaths" else [self.kind]:
            values = given[column][:-1] if column == "qx" else given[column]
            for at in np.flatnonzero(~(values >= 0))[:1]:
                problem = "missing" if np.isnan(values[at]) else f"{values[at]:g}"
                raise InputError(
                    f"{self.ages.place(rows[at])}: {column} is {problem} at age {ages[at]}. "
                    "Every band needs a number, 0 or more."
                )
        if self.kind == "lx":
            return
        values = given["qx"] if self.kind == "qx" else self._rates(given)
        highest = 1 if self.kind == "qx" else np.where(ages < 80, 1, 20)
        for at in np.flatnonzero(values > highest)[:1]:
            place = self.ages.place(rows[at])
            if self.kind == "deaths":
                raise InputError(
                    f"{place}: deaths per person are {values[at]:g} at age {ages[at]}. Give both "
                    "as counts, or head the column 'population (thousands)'."
                )
            typed = values * self.ages.table.units.get(self.kind, 1)
            advice = self._unit_advice(ages, typed)
            raise InputError(f"{place}: {self.kind} is {typed[at]:g} at age {ages[at]}, {advice}")

    def _unit_advice(self, ages: NDArray[np.int64], values: Array) -> str:
        """The unit under which the oldest ages have a usual rate, if the figures are rates."""
        old = np.flatnonzero((ages >= 60) & (ages < SPARSE_AGE) & (values > 0))
        if len(old) > 2 and values[old[-1]] < min(values[old[0]], values[0]):
            return (
                "and falls with age, so it is no measure of dying. Leave it out with "
                f"--column {self.kind}= or name the right column."
            )
        units = [1000, 100_000]
        if len(old):
            usual = 0.015 * math.exp(SLOPE * (ages[old[0]] - 60))
            if self.kind == "qx" and len(ages) > 1:
                usual *= np.diff(ages)[old[0] - 1]
            near = [u for u in (100, *units) if 0.2 < values[old[0]] / u / usual < 5]
            units = near if near and near != [100] else [*near, *units]
        return (
            f"which looks like a rate {' or '.join(f'per {unit:,}' for unit in units)}. "
            f"Declare the unit with {' or '.join(f'--per {unit}' for unit in units)}."
        )

    def _check_spike(
        self, ages: NDArray[np.int64], given: Mapping[str, Array], say: Remark
    ) -> None:
        """A code such as 9999 among the deaths. A few deaths may stand out by chance."""
        rates, deaths = self._rates(given), given["deaths"][1:-1]
        stands_out = (rates[1:-1] > 10 * np.maximum(rates[:-2], rates[2:])) & (deaths >= 50)
        for at in np.flatnonzero(stands_out)[:1]:
            what = f"the death rate at age {ages[at + 1]} is over ten times those on either side"
            fix = f"Check its population, and that {deaths[at]:.10g} deaths is no code for missing."
            say(Doubt(what, fix))

    def _ax(
        self, ages: NDArray[np.int64], given: Mapping[str, Array], say: Remark
    ) -> dict[str, Array]:
        """The file's own ``ax``, where a life table can have it."""
        if "ax" not in given or len(ages) < 2:
            return {}
        ax, n = given["ax"][:-1], np.diff(ages)
        if (n >= 4).any() and (ax[n >= 4] < 1).all():
            say("ax is read as a share of each band's width.")
            ax = ax * n
        fits = (ax > 0) & (ax < n)
        if self.kind in ("deaths", "mx"):
            fits &= ax * self._rates(given)[:-1] < 1
        if (~fits & ~np.isnan(ax) & (ages[:-1] < SPARSE_AGE)).any():
            say("ax is impossible at some ages, so the default stands in for it there.")
        return {"ax": np.where(fits, ax, np.nan)}

    def _open_rate(
        self, ages: NDArray[np.int64], end: float | None, given: Mapping[str, Array], say: Remark
    ) -> float | None:
        """The death rate from the last age on; None if it is the last row's own."""
        band = f"{ages[-1]}+"
        if self.open_mx is not None:
            say(f"the last band, {band}, has the death rate given: {self.open_mx:g}.")
            return self.open_mx
        last = {column: given.get(column, np.array([np.nan]))[-1] for column in ("lx", "Lx")}
        if end is not None and end < math.inf:
            if end < 80:
                raise InputError(
                    f"the table stops at age {end}. Add the older ages, or write {band} if the "
                    "last row holds everyone older, or give their death rate as --open-mx."
                )
            return self._closed(np.append(ages, end), ages[-1], given, say)
        lived = last["lx"] / last["Lx"] if last["lx"] > 0 and last["Lx"] > 0 else None
        if self.kind in ("qx", "lx"):
            if lived is None:
                return self._closed(ages, ages[-1], given, say)
            say(f"the last band, {band}, is open. Its death rate is lx/Lx.")
            return float(lived)
        # Few survivors are printed too roughly to overrule the rate.
        if lived and last["lx"] > given["lx"][0] / 100 and abs(given["mx"][-1] / lived - 1) > 0.01:
            if not self.is_named:
                say(f"at {band}, the death rate is lx/Lx, because the file's mx disagrees with it.")
                return float(lived)
            what, fix = (
                f"at {band}, mx is used, but lx/Lx disagrees",
                "To use that, give --open-mx.",
            )
            say(Doubt(what, fix, f"it is {lived:.5g}"))
        say(f"the last band, {band}, is {'' if end else 'taken as '}open, at its own rate.")
        return None

    def _closed(self, limits: Any, age: int, given: Mapping[str, Array], say: Remark) -> float:
        """The closing rule, from the closed bands that lie between `limits`."""
        n = np.diff(limits).astype(float)
        with np.errstate(all="ignore"):
            if self.kind == "lx":
                hazards = -np.diff(np.log(given["lx"]))
            elif self.kind == "qx":
                hazards = -np.log1p(-given["qx"][: len(n)])
            else:
                hazards = rising_hazard(np.nan_to_num(self._rates(given)), n)
        stop = len(hazards) - int(len(hazards) > 1 and np.isinf(hazards[-1]))
        start = min(int(np.searchsorted(limits, limits[stop] - CLOSING_YEARS)), stop - 1)
        hazard = hazards[start:stop].sum()
        if not 0 < hazard < math.inf:
            raise InputError(
                f"the oldest closed bands have no deaths from which to close the table at {age}+. "
                "Use a wider last band, or give its death rate as --open-mx."
            )
        ages = band_labels([int(limits[start]), int(limits[stop])])[0]
        text = (
            f"there is no death rate for all of {age}+, so the table is closed by letting the "
            f"rate at age {ages} go on rising by {SLOPE:.1%} a year"
        )
        fix = "Many people live that long, so add the older ages if you can, or give --open-mx."
        say(Doubt(text, fix) if limits[-1] <= SPARSE_AGE else f"{text}.")
        return closing_rate(hazard, limits[start], limits[stop], age)
