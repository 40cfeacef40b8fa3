"""From one group's rows of a mortality file to its life table, with the rule that closes it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hale.core.ax import SLOPE, rising_hazard
from hale.core.bands import Array, band_labels
from hale.core.life_table import closing_rate, life_table
from hale.errors import InputError
from hale.inputs.tables.ages import Ages
from hale.inputs.tables.outcomes import Remark, Rows
from hale.inputs.tables.table import Figures

SPARSE_AGE = 95  # from here on, a table may peter out into empty cells

CLOSING_YEARS = 3  # of the oldest ages set the level of the closing rule


@dataclass(frozen=True)
class Builder:
    """From one group's rows to its life table."""

    ages: Ages
    figures: Figures
    kind: str
    open_mx: float | None
    span: tuple[int, int]  # the first and the last band of most groups

    def table(self, key: Mapping[str, str], rows: Rows, say: Remark) -> pd.DataFrame:
        rows, end = self.ages.checked(rows, regular=True)
        given, ages = self.figures.of(rows), self.ages.first[rows]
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
                say(f"mx is above 2 at age {age}. Check its unit, and that it is no code.")
        inputs: dict[str, Any] = {
            column: pd.Series(given[column], ages)
            for column in (["deaths", "population"] if self.kind == "deaths" else [self.kind])
        }
        if self.kind == "qx":
            inputs["qx"] = inputs["qx"].mask(ages == ages[-1], 1.0)
        inputs["sex"] = key.get("sex") if key.get("sex") != "both" else None
        try:
            open_mx = self._open_rate(ages, end, given, say)
            table = life_table(**inputs, ax=self._ax(ages, given, say), open_mx=open_mx)
        except InputError as error:
            raise InputError(f"{self.ages.place(rows[0], line=False)}: {error}") from None
        unlikely = 100 if ages[-1] < 85 else 115  # as the mean age at death in the last band
        if end is None and ages[-1] < SPARSE_AGE and ages[-1] + table["ex"].iloc[-1] > unlikely:
            say(
                f"people of {ages[-1]} live beyond {unlikely} on average. "
                "Check that no row is lost."
            )
        elif ages[0] + table["ex"].iloc[0] > 105:
            say("the mean age at death is above 105. Check the unit, and the last band's deaths.")
        elif ages[0] <= 20 and ages[0] + table["ex"].iloc[0] < 25:
            say(
                "the mean age at death is below 25. Check the unit: for per 1,000, give --per 1000."
            )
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
            place, value = self.ages.place(rows[at]), f"{values[at]:g} at age {ages[at]}"
            if self.kind == "deaths":
                raise InputError(
                    f"{place}: deaths per person are {value}. Give both as counts, or head "
                    "the column 'population (thousands)'."
                )
            raise InputError(
                f"{place}: {self.kind} is {value}, which looks like a rate per 1,000 or per "
                "100,000. Declare the unit with --per 1000 or --per 100000."
            )

    def _check_spike(
        self, ages: NDArray[np.int64], given: Mapping[str, Array], say: Remark
    ) -> None:
        """A code such as 9999 among the deaths. A few deaths may stand out by chance."""
        rates, deaths = self._rates(given), given["deaths"][1:-1]
        stands_out = (rates[1:-1] > 10 * np.maximum(rates[:-2], rates[2:])) & (deaths >= 50)
        for at in np.flatnonzero(stands_out)[:1]:
            say(
                f"the death rate at age {ages[at + 1]} is over ten times those on either side. "
                f"Check its population, and that {deaths[at]:.10g} deaths is no code for missing."
            )

    def _ax(self, ages: NDArray[np.int64], given: Mapping[str, Array], say: Remark) -> Any:
        """The file's own ``ax``, where a life table can have it."""
        if "ax" not in given or len(ages) < 2:
            return None
        ax, n = given["ax"][:-1], np.diff(ages)
        if (n >= 4).any() and (ax[n >= 4] < 1).all():
            say("ax is read as a share of each band's width.")
            ax = ax * n
        fits = (ax > 0) & (ax < n)
        if self.kind in ("deaths", "mx"):
            fits &= ax * self._rates(given)[:-1] < 1
        if (~fits & ~np.isnan(ax) & (ages[:-1] < SPARSE_AGE)).any():
            say("ax is impossible at some ages, so the default stands in for it there.")
        return pd.Series(ax[fits], ages[:-1][fits]) if fits.any() else None

    def _open_rate(
        self, ages: NDArray[np.int64], end: float | None, given: Mapping[str, Array], say: Remark
    ) -> float | None:
        """The death rate from the last age on; None if it is the last row's own."""
        band = f"{ages[-1]}+"
        if self.open_mx is not None:
            say(f"the last band, {band}, has the death rate given: {self.open_mx:g}.")
            return self.open_mx
        last = {column: given.get(column, np.array([np.nan]))[-1] for column in ("qx", "lx", "Lx")}
        stops = last["qx"] < 0.999 or (last["Lx"] < last["lx"] and last["qx"] != 1)
        if end is None and stops and len(ages) > 1:
            end = 2 * ages[-1] - ages[-2]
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
            say(f"at {band}, the death rate is lx/Lx, because the file's mx disagrees with it.")
            return float(lived)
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
        say(
            f"there is no death rate for all of {age}+, so the table is closed by letting the "
            f"rate at age {ages} go on rising by {SLOPE:.1%} a year."
        )
        return closing_rate(hazard, limits[start], limits[stop], age)
