"""Made-up files, in shapes that break life-table tools, through the three commands."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hale import read_life_table
from hale.cli.main import main

FOLDER = Path(__file__).with_name("awkward")


@pytest.fixture
def hale(capsys, monkeypatch):
    """Run a command: its table, or None if it was refused, and its messages."""
    monkeypatch.chdir(FOLDER)

    def run(line):
        status = main(line.split())
        out, messages = capsys.readouterr()
        assert (status, bool(out)) in [(0, True), (2, False)]
        return pd.read_csv(io.StringIO(out)) if out else None, messages

    return run


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("life-table labels-turned-into-dates.csv", "line 3.*spreadsheet.*into a date"),
        ("life-table band-missing.csv", "45-49 are missing"),
        ("life-table rates-per-1000.csv", "per 1,000.*--per 1000"),
        ("life-table no-deaths-in-last-band.csv", r"85\+.*wider last band"),
        ("sullivan clean.csv health-as-percent.csv", "line 2.*percentages"),
        ("eq5d eq5d-five-levels.csv --value-set GBR", "line 3.*EQ-5D-5L"),
    ],
)
def test_refusals_name_the_cause(hale, line, message):
    table, messages = hale(line)
    assert table is None
    assert re.search(message, messages)


def test_labels_sorted_as_text_give_the_clean_table(hale):
    clean, _ = hale("life-table clean.csv")
    assert list(clean) == ["age", "mx", "qx", "lx", "dx", "Lx", "Tx", "ex"]
    assert hale("life-table labels-sorted-as-text.csv")[0].equals(clean)


def test_a_table_from_20_does_not_begin_with_infancy(hale):
    clean = hale("life-table clean.csv")[0].query("age >= 20")
    assert hale("life-table starts-at-20.csv")[0]["ex"].tolist() == pytest.approx([*clean["ex"]])


def test_the_advice_on_units_works(hale, tmp_path):
    declared = hale("life-table rates-per-1000.csv --per 1000")[0]
    assert declared["ex"][0] == pytest.approx(hale("life-table clean.csv")[0]["ex"][0], abs=0.002)
    headed = tmp_path / "headed.csv"
    headed.write_text(Path("health-as-percent.csv").read_text().replace("healthy", "healthy %"))
    result, messages = hale(f"sullivan clean.csv {headed}")
    assert result.equals(hale("sullivan clean.csv health-other-bands.csv")[0])
    assert "percentage" in messages


def test_very_high_mortality_stays_possible(hale):
    table, _ = hale("life-table very-high-mortality.csv")
    assert table["qx"].between(0, 1).all()
    assert (table[["lx", "ex"]] > 0).all(axis=None)
    assert np.isfinite(table).all(axis=None)


def test_bands_with_no_deaths_give_finite_intervals(hale):
    result, _ = hale("sullivan no-deaths-in-young-bands.csv health-other-bands.csv")
    assert np.isfinite(result).all(axis=None)
    assert np.isfinite(hale("life-table no-deaths-in-young-bands.csv")[0]).all(axis=None)


def test_each_survey_band_counts_once_in_the_variance(hale):
    table = hale("life-table clean.csv")[0].set_index("age")
    result, messages = hale("sullivan clean.csv health-other-bands.csv")
    spans = [(20, 20), (25, 40), (45, 60), (65, 85)]
    years = np.array([table["Lx"].loc[a:b].sum() for a, b in spans]) / table["lx"][20]
    share, size = np.array([0.93, 0.88, 0.74, 0.55]), np.array([410, 950, 880, 520])
    he, se = years @ share, np.sqrt(years**2 @ (share * (1 - share) / size))
    assert list(result) == ["age", "le", "he", "se", "he_low", "he_high"]
    by_hand = [20, years.sum(), he, se, he - 1.959964 * se, he + 1.959964 * se]
    assert result.iloc[0].tolist() == pytest.approx(by_hand)
    assert "start at 20" in messages


def test_missing_codes_give_no_index_and_are_counted(hale):
    scored, messages = hale("eq5d eq5d-missing-codes.csv --value-set GBR")
    assert scored["index"].tolist() == pytest.approx([1, np.nan, np.nan, -0.594], nan_ok=True)
    assert "no index: 2" in messages


@pytest.mark.parametrize("column", ["mx", "qx", "lx"])
@pytest.mark.parametrize("name", ["clean", "very-high-mortality", "no-deaths-in-young-bands"])
def test_a_table_rebuilt_from_one_of_its_columns_is_the_same(name, column):
    table = read_life_table(FOLDER / f"{name}.csv")
    again = read_life_table(table[["age", column]], open_mx=table["mx"].iloc[-1])
    assert again["ex"].tolist() == pytest.approx(table["ex"].tolist(), abs=1e-8)
