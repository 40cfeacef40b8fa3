"""A user's EQ-5D survey, whose countries may have to be those of the bundled death rates."""

from collections.abc import Sequence

import pandas as pd

from hale.datasets.countries import country_code, country_codes
from hale.errors import InputError
from hale.inputs.eq5d import respondents as reader
from hale.inputs.files import cells
from hale.inputs.files.sheets import Source
from hale.inputs.options import parse_codes, parse_columns
from hale.inputs.tables.codes import Codes, Columns
from hale.inputs.tables.outcomes import with_notes
from hale.quality.eq5d import instrument_named


def read_eq5d_survey(
    path: Source,
    *,
    by: str | Sequence[str] | None = None,
    countries: str | Sequence[str] | None = None,
    columns: Columns | str | None = None,
    codes: Codes | str | None = None,
    sheet: str | None = None,
    instrument: str | None = None,
) -> pd.DataFrame:
    """The complete adult respondents of an EQ-5D survey, for `hale.quality.fit_scores`.

    Parameters
    ----------
    path : str, Path or DataFrame
        CSV, TSV or .xlsx, with ``age``, ``sex``, and either ``mo``, ``sc``, ``ua``, ``pd`` and
        ``ad`` or ``state``. A survey ``weight`` and ``education``, from 1 to 3, are optional.
    by : str or list of str, optional
        Columns to keep that divide the respondents into populations, such as ``"region"``.
    countries : str or list of str, optional
        In place of `by`, for a survey that is to meet the UN's life tables: the countries to keep,
        in a list or between commas, or ``""`` for all. The result's ``country`` has ISO alpha-3
        codes. A file without that column is of the one country that you name.
    columns : mapping or str, optional
        The file's heading for a name, such as ``{"weight": "wt_int"}``. An empty heading leaves
        that column out. As text, it is ``"weight=wt_int;mo=Q1"``.
    codes : mapping or str, optional
        What a column's codes mean, such as ``{"sex": {1: "male", 2: "female"}}``. A code that
        means None is missing. As text, it is ``"sex:1=male,2=female;education:8="``.
    sheet : str, optional
        The sheet to read, where several of a workbook hold answers.
    instrument : "3L" or "5L", optional
        The questionnaire. Without it the answers are taken as three-level, and a 4 or 5 is
        refused. The result can be scored only under a value set for the same instrument.

    Returns
    -------
    DataFrame
        The five answers, ``age``, ``sex``, the columns of `by`, and ``education`` and ``weight``
        if the file has them. People under 20, with a missing value or with a weight of 0 are left
        out. Their numbers are in ``attrs["notes"]``, and are logged to the logger ``hale``.

    Raises
    ------
    InputError
        If a cell cannot be read without guessing; names the line.

    Examples
    --------
    >>> survey = pd.DataFrame({"Q1": [34, 71, 17], "sex": [1, 2, 2], "state": [11111, 21232, 9]})
    >>> read_eq5d_survey(survey, columns={"age": "Q1"}, codes={"sex": {1: "male", 2: "female"}})
       mo  sc  ua  pd  ad  age     sex
    0   1   1   1   1   1   34    male
    1   2   1   2   3   2   71  female
    """
    headings = _headings(columns) if isinstance(columns, str) else columns
    meanings = parse_codes(_items(codes)) if isinstance(codes, str) else codes
    asked = None if instrument is None else instrument_named(instrument)
    if countries is None:
        found = reader.read_groups(path, by, headings, meanings, sheet, asked)
    elif by is None:
        wanted = country_codes(countries)
        found = read_respondents(path, wanted, None, headings, meanings, sheet, asked)
    else:
        raise InputError("by and countries each divide the respondents. Give one of them.")
    people = found.people.reset_index(drop=True)
    people.attrs["instrument"] = asked or "3L"
    return with_notes(people, found.notes)


def read_respondents(
    path: Source,
    countries: list[str],
    open_age: int | None = None,
    columns: Columns | None = None,
    codes: Codes | None = None,
    sheet: str | None = None,
    instrument: str | None = None,
) -> reader.Respondents:
    """A survey of countries with UN death rates, cut down to `countries` if any are given.

    A file with no ``country`` column is of the one country in `countries`.
    """
    layout = reader.survey_table(path, ["country"], columns, codes, sheet, instrument)
    table = layout.table
    if "country" in table.text:
        country = table.convert("country", _country)
    elif len(countries) == 1:
        country = pd.Series(countries[0], table.text.index)
    else:
        raise InputError(
            f"{table.path} has no column called country, and the death rates depend on it. "
            "Add one, or name the survey's one country, as in: -p countries KOR"
        )
    wanted = countries or sorted(country.dropna().unique())
    abroad = {"from other countries": country.notna() & ~country.isin(wanted)}
    found = reader.respondents(layout, country.to_frame("country"), open_age, instrument, abroad)
    people = found.people
    for code in sorted(set(wanted) - set(people["country"])) or ["any country"] * people.empty:
        reasons = f" Left out: {found.left_out}." if found.left_out else ""
        raise InputError(
            f"{table.path} has no usable respondent from {code}.{reasons} "
            "Correct the file, or choose other countries."
        )
    return found


def _country(place: str, cell: str) -> str | None:
    return None if cells.is_blank(cell) else country_code(place, cell)


def _headings(text: str) -> Columns:
    """A heading overrules an empty one, so that ``weight=;`` can go before a user's own text."""
    empty = [item for item in _items(text) if item.strip().endswith("=")]
    return parse_columns(empty) | parse_columns(i for i in _items(text) if i not in empty)


def _items(text: str) -> list[str]:
    return [item for item in text.split(";") if item.strip()]
