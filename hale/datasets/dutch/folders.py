"""The inputs of the Dutch chapters: the bundled curves, a user's tables, or RIVM's raw files."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from hale.cohort.epidemiology import Epidemiology
from hale.cohort.population import Population, as_built
from hale.cohort.tables import ALL_CAUSES
from hale.core.life_table import SEXES
from hale.datasets.dutch import rivm_files
from hale.datasets.dutch.curves import from_curves
from hale.datasets.dutch.formats import FORMATS, Table
from hale.datasets.dutch.frames import as_population, check_file
from hale.datasets.dutch.rivm_raw import read_raw
from hale.errors import InputError
from hale.inputs.files import cells
from hale.inputs.files.checksum import checksum
from hale.inputs.files.folder import as_notes, pick, visible_files
from hale.inputs.files.text import read_text
from hale.inputs.tables.formats import read_banded

_UNUSED = "In your folder but not used"
_CODES = [
    ALL_CAUSES,
    *rivm_files.DISEASES,
    *rivm_files.NON_MODELLED,
    *rivm_files.FACTORS,
    *(name for _, _, classes in rivm_files.FACTORS.values() for name in classes),
]


@dataclass(frozen=True)
class Inputs:
    """What the Dutch chapters read, and where it came from."""

    population: Epidemiology  # as the arrays underneath
    frames: Population  # as the public functions take it
    tables: Mapping[str, Table]
    place: str  # for captions
    notes: list[str]  # what was read from the user's folder, and what was not
    exact: bool  # RIVM's raw files, unchanged

    def save(self, folder: Path) -> None:
        """Write the tables as files that `load` reads."""
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in self.tables.items():
            table.rows.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")


def netherlands(folder: str | Path | None = None) -> Population:
    """The Dutch population of about 2004, from age 20, for `hale.cohort`.

    It has 22 diseases that are followed, and the risk factors ``smoking`` (``never``, ``current``,
    ``former``) and ``bmi`` (``normal``, ``overweight``, ``obese``). Every call gives a new copy.

    **Source:** curves in age, fitted to the input files of RIVM's Chronic Disease Model, version
    3.1. They smooth over single ages, so do not quote a rate from them. **Terms:** the curves are
    under the MIT licence. The licence of RIVM's files is unclear, so they are not bundled.

    Parameters
    ----------
    folder : str or Path, optional
        RIVM's raw files, or tables that replace the bundled ones, as the Dutch chapters take for
        their ``inputs``. A file there that is not used gets a warning.

    Returns
    -------
    hale.cohort.Population
        Its diseases have three columns that only some conventions read: ``gbd_1990_weight``,
        ``repeats_another_row``, and ``from_relative_survival``, which marks the cancers for the
        yearly steps of RIVM's program.

    Examples
    --------
    >>> dutch = hale.datasets.netherlands()
    >>> dutch.diseases["disease"].nunique()
    22
    """
    if not isinstance(folder, str | PathLike | None):
        raise InputError(f"folder is {folder!r}. Give a folder's path, or nothing.")
    inputs = load(str(folder or ""))
    for note in inputs.notes:
        if note.startswith(_UNUSED):
            warnings.warn(note, stacklevel=2)
    return inputs.frames


def load(folder: str = "") -> Inputs:
    """The bundled inputs, with any that `folder` holds in their place."""
    own, notes, exact = _read_folder(Path(folder)) if folder else ({}, [], False)
    tables = _one_spelling({name: own.get(name) or from_curves(name) for name in FORMATS})
    for name in own:
        check_file(tables[name])
    frames = as_population(tables)
    source = "RIVM's files" if exact else "curves fitted to RIVM's files"
    place = "From your files" if own and not exact else f"The Netherlands around 2004, on {source}"
    return Inputs(as_built(frames), frames, tables, place, notes, exact)


def read_table(path: Path, name: str) -> Table:
    """A file in the format `name`, in the order of its lines."""
    groups = {**dict.fromkeys(FORMATS[name].keys), "sex": SEXES}
    rows = read_banded(path, groups, FORMATS[name].numbers).sort_index()
    is_ascii = all("".join(rows[column]).isascii() for column in FORMATS[name].keys)
    if not is_ascii and path.suffix.lower() != ".xlsx":
        read_text(path)  # refuses a code page, which would have to be guessed
    return Table(name, str(path), rows)


def _read_folder(folder: Path) -> tuple[dict[str, Table], list[str], bool]:
    files = visible_files(folder)
    raw = [path for path in files if path.name in rivm_files.SHA256]
    tidy = pick(files, FORMATS, cells.name)
    if raw and tidy:
        first = next(iter(tidy.values()))
        raise InputError(f"{folder} has both RIVM's {raw[0].name} and {first.name}. Keep one kind.")
    if not raw and not tidy:
        names = ", ".join(f"{name}.csv" for name in FORMATS)
        raise InputError(
            f"{folder} holds no input. It needs RIVM's raw files, or one or more of: {names}."
        )

    tables = read_raw(folder) if raw else {n: read_table(path, n) for n, path in tidy.items()}
    edited = [p for p in raw if checksum(p) != rivm_files.SHA256[p.name]]
    lists = {
        "Read from your folder": (
            [f"RIVM's {len(raw)} raw files"] if raw else [path.name for path in tidy.values()]
        ),
        "Changed from RIVM's originals": [path.name for path in edited],
        "Not in your folder, so bundled Dutch curves stand in": [
            f"{name}.csv" for name in FORMATS if name not in tables
        ],
        _UNUSED: [p.name for p in files if p not in [*raw, *tidy.values()]],
    }
    return tables, as_notes(lists), bool(raw) and not edited


def _one_spelling(tables: Mapping[str, Table]) -> dict[str, Table]:
    """Spell each name as the book does, or else as it first appears.

    Names that differ only in letter case, spaces, hyphens and underscores are the same.
    """

    def plain(name: str) -> str:
        return "_".join(name.casefold().replace("-", " ").replace("_", " ").split())

    spellings = {code: code for code in _CODES}
    result = {}
    for name, table in tables.items():
        rows = table.rows.copy()
        for column in FORMATS[name].keys:
            names = {n: spellings.setdefault(plain(n), n) for n in rows[column].unique()}
            rows[column] = rows[column].map(names)
        for line, row in rows[rows.duplicated([*table.groups, "age"])].iterrows():
            raise InputError(
                f"{table.source}, line {line}: {', '.join(row[table.groups])}, age {row['age']} is "
                "there already, in another spelling. Keep one row."
            )
        result[name] = replace(table, rows=rows)
    return result
