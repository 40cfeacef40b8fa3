"""The parameters of the chapter ``your_data``, as a call of the readers."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from hale.datasets.examples import EXAMPLE_HEALTH, EXAMPLE_MORTALITY
from hale.errors import InputError
from hale.inputs.analysis import Analysis, analyse
from hale.inputs.options import parse_codes, parse_columns, parse_extend, parse_list, parse_where
from hale.inputs.tables.outcomes import printable

# The readers' advice names the flags of `hale sullivan`, and the chapter takes parameters.
_FLAGS = {
    **{f"--{name}": f"-p {name}" for name in ("discount", "sex", "year", "per", "by", "bands")},
    **{f"--{name}": f"-p {name}" for name in ("rows", "compare", "extend", "replicates")},
    **{f"--{name}": f"-p {name}" for name in ("where", "population")},
    "--replicate-method": "-p replicate_method",
    "--mortality-variance": "-p mortality_variance true",
    "--sheet": "-p sheets",
    "--codes": "-p codes",
    "--column": "-p columns",
    "--open-mx": "-p open_mx",
    "--skip-bad-groups": "-p skip_bad_groups true",
}


def load(settings: Mapping[str, Any]) -> Analysis:
    """The user's two files under `settings`, or the example pair if neither is given."""
    mortality, health = settings["mortality"], settings["health"]
    if bool(mortality) != bool(health):
        given, absent = ("mortality", "health") if mortality else ("health", "mortality")
        raise InputError(
            f"{given} is given, but {absent} is not. The example's {absent} is for other people "
            f"than yours, so add -p {absent} FILE."
        )
    files = [mortality, health] if mortality else []
    try:
        analysis = analyse(
            mortality or EXAMPLE_MORTALITY,
            health or EXAMPLE_HEALTH,
            discount=settings["discount"],
            sex=None if settings["sex"] == "all" else settings["sex"],
            year=settings["year"] or None,
            per=settings["per"] or None,
            open_mx=settings["open_mx"] or None,
            by=[] if settings["by"].lower() == "none" else parse_list(settings["by"]) or None,
            bands=_bands(settings["bands"]) or None,
            rows=None if settings["rows"] == "auto" else settings["rows"],
            sheets=_settings(settings["sheets"]) or None,
            columns=parse_columns(_settings(settings["columns"])) or None,
            codes=parse_codes(_settings(settings["codes"])) or None,
            skip_bad_groups=settings["skip_bad_groups"],
            # A copy of the first release's chapter lacks the rest.
            replicates=settings.get("replicates") or None,
            replicate_method=settings.get("replicate_method") or None,
            mortality_variance=settings.get("mortality_variance", False),
            extend=parse_extend(settings.get("extend", "")) or None,
            where=parse_where(_settings(settings.get("where", ""))),
            population=settings.get("population") or None,
        )
    except InputError as error:
        raise InputError(_as_parameters(str(error), files)) from None
    return replace(analysis, notes=[_as_parameters(note, files) for note in analysis.notes])


def examples() -> dict[str, pd.DataFrame]:
    """The example files as they stand, by name, for the page to offer."""
    paths = EXAMPLE_MORTALITY, EXAMPLE_HEALTH
    return {path.stem: pd.read_csv(path, index_col="sex") for path in paths}


def _settings(text: str) -> list[str]:
    """A parameter is given once, so semicolons stand for a flag's repeats."""
    return [item.strip() for item in text.split(";") if item.strip()]


def _bands(text: str) -> list[int]:
    items = parse_list(text)
    if not all(re.fullmatch(r"[0-9]{1,3}", item) for item in items):
        raise InputError(f"bands is {text!r}. Give each band's first age, such as 16,25,45,65.")
    return [int(item) for item in items]


def _as_parameters(text: str, files: list[str]) -> str:
    """Reword the flags in `text`, but not what looks like one in a file's name or a quoted cell."""
    names = [re.escape(printable(name)) for file in files for name in (str(file), Path(file).name)]
    pattern = "|".join([*names, r"(?<![\w'“-])--[a-z-]+"])
    return re.sub(pattern, lambda found: _FLAGS.get(found[0], found[0]), printable(text))
