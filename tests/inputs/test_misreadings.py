"""Files that can be read in two ways: the right one is chosen, or a warning casts doubt."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hale import InputError, health_expectancy, read_eq5d, read_health, read_life_table
from hale.cli.main import main
from hale.inputs.analysis import analyse
from hale.publishing.chapters import report_words

FOLDER = Path(__file__).with_name("awkward")
E0 = 76.919  # under the hazard 0.00005 exp(0.09x), by integration
FULL = pd.read_csv(FOLDER / "open-row-with-qx.csv")  # that population, to 85+
OWN = FULL.assign(ex=(FULL["Lx"][::-1].cumsum() / FULL["lx"]).round(2))
HALF = pd.DataFrame({"age": ["0+"], "healthy": [0.5]})


def warnings(frame):
    return " ".join(note for note in frame.attrs["notes"] if note.startswith("Warning: "))


def gompertz(last, *, is_open, width=1, level=0.00005, slope=0.09):
    """A stationary population's counts and rates to an unlabelled last age, and its true e0."""
    grid = np.arange(0.005, 140, 0.01)
    people = 1e3 * np.exp(-level * np.expm1(slope * grid) / slope)
    ages, stop = np.arange(0, last + 1, width), None if is_open else 100 * (last + width)
    deaths, population = (
        np.add.reduceat(values[:stop], 100 * ages)
        for values in (people * level * np.exp(slope * grid), people)
    )
    rows = {"age": ages, "deaths": deaths, "population": population, "mx": deaths / population}
    return pd.DataFrame(rows), people.sum() / 1e5


@given(
    last=st.integers(80, 90),
    is_open=st.booleans(),
    columns=st.sampled_from([["deaths", "population"], ["mx"]]),
    label=st.sampled_from(["{}", "{} years"]),
    slope=st.floats(0.088, 0.095),
)
def test_an_unlabelled_last_year_is_told_from_an_open_band(last, is_open, columns, label, slope):
    rows, truth = gompertz(last, is_open=is_open, slope=slope)
    table = read_life_table(rows[columns].assign(age=rows["age"].map(label.format)))
    assert table["ex"][0] == pytest.approx(truth, abs=0.01 if is_open else 0.15)
    assert ("closed by letting" in warnings(table)) == (not is_open)


def test_a_table_that_stops_at_84_years_is_closed_by_rule():
    table = read_life_table(FOLDER / "stops-at-84-years.csv").set_index("age")
    assert table["ex"][[0, 65, 84]].tolist() == pytest.approx([E0, 16.875, 6.341], abs=0.15)
    assert "age 84 alone" in " ".join(table.attrs["notes"])


def test_a_label_settles_what_the_last_row_is():
    rows = gompertz(84, is_open=False)[0].astype({"age": str})
    as_open, as_closed = (read_life_table(rows.replace("84", end)) for end in ("84+", "84-84"))
    assert as_open["mx"].iloc[-1] == pytest.approx(rows["mx"].iloc[-1])
    assert as_closed.equals(read_life_table(rows))


def test_a_last_row_that_could_be_either_stays_open_with_a_warning():
    rows = gompertz(84, is_open=False)[0][["age", "mx"]]
    rows.loc[84, "mx"] *= 1.25
    table = read_life_table(rows)
    assert table["mx"].iloc[-1] == pytest.approx(rows["mx"][84])
    assert "uncertain whether the row for 84" in warnings(table)


def test_a_last_band_of_five_years_is_doubted_if_it_looks_closed():
    assert "80-84 if not" in warnings(read_life_table(gompertz(80, is_open=False, width=5)[0]))
    assert not warnings(read_life_table(gompertz(80, is_open=True, width=5)[0]))


def test_a_constant_rate_goes_on_beyond_an_unlabelled_last_row():
    rows = pd.DataFrame({"age": range(85), "population": range(9000, 500, -100)})
    table = read_life_table(rows.assign(deaths=0.02 * rows["population"]))
    assert table["ex"].tolist() == pytest.approx([50] * 85, abs=0.01)


@pytest.mark.parametrize("columns", ["mx qx lx Lx", "qx lx Lx", "lx Lx", "mx qx", "mx"])
def test_an_open_row_stays_open_whatever_its_qx(columns):
    table = read_life_table(FULL[["age", *columns.split()]])
    assert table["ex"][0] == pytest.approx(E0, abs=0.005)
    assert not warnings(table)


def test_an_open_band_shorter_lived_than_its_neighbour_is_wide_stays_open():
    whole = read_life_table(gompertz(95, is_open=True, width=5)[0])
    rows = whole.assign(qx=whole["qx"].replace(1, 0.9))
    for columns in (["mx", "qx"], ["qx", "ex"]):
        table = read_life_table(rows[["age", "lx", "Lx", *columns]])
        assert table["ex"].iloc[-1] == pytest.approx(whole["ex"].iloc[-1], abs=1e-9)


def test_a_life_table_that_is_cut_short_is_not_taken_as_open():
    assert read_life_table(FULL[:85])["ex"][0] == pytest.approx(E0, abs=0.1)


@pytest.mark.parametrize("kind", ["mx", "qx", "lx"])
@pytest.mark.parametrize("by_sex", ["", " men"])
def test_a_named_column_beats_every_guess(kind, by_sex):
    guesses = {"deaths": 1, "population": 10, "mx": 0.1, "qx": 0.1}
    rows = FULL[["age"]].assign(**{c + by_sex: v for c, v in guesses.items()}, Mine=FULL[kind])
    table = read_life_table(rows, columns={kind: "Mine"}, open_mx=FULL["mx"][85])
    assert table["ex"][0] == pytest.approx(E0, abs=0.005)


def test_a_named_rate_is_not_overruled_in_the_open_band():
    table = read_life_table(FULL.assign(Smokers=2 * FULL["mx"]), columns={"mx": "Smokers"})
    assert table["mx"].iloc[-1] == pytest.approx(2 * FULL["mx"][85])
    assert "lx/Lx disagrees" in warnings(table)


def test_the_exact_heading_is_taken_where_only_case_or_a_sign_tells_two_apart():
    rows = FULL[["age"]].assign(dx=1, Dx=FULL["mx"] * 1000, population=1000)
    assert read_life_table(rows, columns={"deaths": "Dx"})["ex"][0] == pytest.approx(E0, abs=0.01)
    health = pd.DataFrame({"age": ["20+"], "Good": [400], "Good (%)": [80]})
    assert read_health(health, columns={"healthy": "Good (%)"})["healthy"][0] == 0.8


def test_a_quantity_named_row_by_row_can_be_left_out():
    rows = FULL.assign(mx=0.1).melt("age", var_name="measure")
    assert read_life_table(rows, columns={"mx": ""})["ex"][0] == pytest.approx(E0, abs=0.005)


def test_a_named_grouping_beats_a_year_in_a_heading():
    rows = FULL[["age"]].assign(**{"mx 2000": FULL["mx"], "When": 2019})
    assert set(read_life_table(rows, columns={"year": "When"})["year"]) == {2019}


@pytest.mark.parametrize("name", ["deaths", "rate"])
def test_a_named_column_that_goes_unused_is_warned_of(name):
    table = read_life_table(FULL.assign(Mine=7), columns={name: "Mine"})
    assert f"--column {name}=Mine has no effect" in warnings(table)


def test_a_named_weight_that_goes_unused_is_warned_of():
    bands = pd.DataFrame({"age": ["20-64", "65+"], "healthy": [0.8, 0.5], "w": [2, 3]})
    assert "weight=w has no effect" in warnings(read_health(bands, columns={"weight": "w"}))


def test_names_that_cannot_all_be_followed_are_refused(capsys):
    with pytest.raises(InputError, match="Mine is empty"):
        read_life_table(FULL.assign(Mine=""), columns={"qx": "Mine"})
    with pytest.raises(InputError, match="both qx and lx"):
        read_life_table(FULL, columns={"qx": "qx", "lx": "qx"})
    assert main(["life-table", "a.csv", "--column", "qx=A", "--column", "qx=B"]) == 2
    assert "qx twice" in capsys.readouterr().err


def test_a_named_state_beats_guessed_dimensions_and_must_be_there():
    answers = pd.DataFrame([[1, 1, 1, 1, 1, 33333]], columns=["mo", "sc", "ua", "pd", "ad", "Then"])
    assert read_eq5d(answers, "GBR", columns={"state": "Then"})["index"][0] == -0.594
    with pytest.raises(InputError, match="no column Than for state"):
        read_eq5d(answers, "GBR", columns={"state": "Than"})
    with pytest.raises(InputError, match="no column Q1 for mo"):
        read_eq5d(answers.assign(state=11111), "GBR", columns={"mo": "Q1"})


def test_insurers_columns_are_no_death_rates():
    path = FOLDER / "actuarial-columns.csv"
    table = read_life_table(path)
    assert (table["ex"][0], warnings(table)) == (pytest.approx(E0, abs=0.005), "")
    forced = read_life_table(path, columns={"mx": "M(x)"}, per=100_000)
    assert re.search(r"9\.02 against 76\.92 at age 0.*lower than", warnings(forced))
    rows = pd.read_csv(path, skiprows=2).drop(columns=["A(x)", "a(x)"])
    with pytest.raises(InputError, match=r"falls with age.*--column mx= "):
        read_life_table(rows)
    assert read_life_table(rows, columns={"mx": ""})["ex"][0] == pytest.approx(E0, abs=0.005)


def test_a_column_for_one_sex_does_not_serve_the_other():
    deaths, scores = FOLDER / "flat-by-sex.csv", FOLDER / "sexes-as-columns.csv"

    def years(*files, **options):
        result = health_expectancy(*files, **options).groupby("sex").first()
        return result["he"].round(1).to_dict()

    with pytest.raises(InputError, match="--column NAME=cells"):
        years(deaths, scores)
    assert years(deaths, scores, columns={"utility": "cells"}) == {"male": 40, "female": 45}
    headed = pd.read_csv(scores, index_col="age").add_prefix("utility ").reset_index()
    assert years(deaths, headed) == {"male": 40, "female": 45}
    assert years(deaths, scores, columns={"utility": "female"}) == {"female": 45}
    rates = pd.DataFrame({"age": ["20+"], "M": [0.04], "F": [0.02]})
    assert years(rates, headed, columns={"mortality.mx": "M"}) == {"male": 20}
    with pytest.raises(InputError, match="for the female sex"):
        years(deaths, scores, columns={"utility": "female"}, sex="male")
    with pytest.raises(InputError, match="has this group"):
        years(rates, scores, columns={"mortality.mx": "M", "utility": "female"})


@pytest.mark.parametrize(("unit", "per"), [(1000, None), (100_000, None), (100_000, 1000)])
def test_only_a_unit_that_fits_is_advised(unit, per):
    with pytest.raises(InputError, match=rf"unit with --per {unit}\.$"):
        read_life_table(FULL[["age"]].assign(mx=unit * FULL["mx"]), per=per)


def by_row(rows):
    return rows.melt("age", var_name="measure")


def by_heading(rows):
    parts = [part.set_index("age").add_suffix(s) for part, s in ((OWN, " men"), (rows, " women"))]
    return pd.concat(parts, axis=1).sort_index(axis=1).reset_index()


@pytest.mark.parametrize("layout", [pd.DataFrame, by_row, by_heading])
def test_a_printed_life_expectancy_is_a_check_in_any_layout(layout):
    assert not warnings(read_life_table(layout(OWN.assign(ex=OWN["ex"] + 0.28))))
    table = read_life_table(layout(OWN.assign(ex=OWN["ex"] + 0.32)))
    assert re.search(r"own: 76\.92 against 77\.24 at age 0( \(female\))?\. ", warnings(table))
    assert table["ex"].equals(read_life_table(layout(OWN))["ex"])


@pytest.mark.parametrize("ex", [OWN["ex"].round(), "n/a", "7 (6-8)", OWN["Lx"]])
def test_a_rough_or_unreadable_ex_and_an_exposure_raise_no_alarm(ex):
    assert not warnings(read_life_table(OWN.assign(ex=ex)))


def test_a_printed_life_expectancy_can_be_named_or_left_out():
    rows = OWN.assign(ex=1.5, Years=OWN["ex"] + 1)
    assert "against 77.92" in warnings(read_life_table(rows, columns={"ex": "Years"}))
    assert not warnings(read_life_table(rows, columns={"ex": ""}))


@pytest.mark.parametrize(
    ("start", "factor", "side"), [(0, 200, "lower"), (65, 20, "lower"), (0, 0.1, "higher")]
)
def test_a_life_expectancy_that_no_population_has_is_warned_of(start, factor, side):
    rows = FULL[["age"]].assign(mx=(factor * FULL["mx"]).clip(upper=1))[start:]
    assert f"{side} than that of any" in warnings(read_life_table(rows))


def test_many_groups_share_one_warning():
    rows = pd.concat([OWN.assign(area=f"A{n}", ex=OWN["ex"] + n) for n in range(10)])
    [warning] = [note for note in read_life_table(rows).attrs["notes"] if "Warning" in note]
    assert re.search(r"77\.92 at age 0 \(A1\).* and 5 more", warning)


def test_a_warning_reaches_python_the_command_line_and_the_report(tmp_path, caplog, capsys):
    paths = [str(tmp_path / name) for name in ("table.csv", "health.csv")]
    OWN.assign(ex=OWN["ex"] + 1).to_csv(paths[0], index=False)
    HALF.to_csv(paths[1], index=False)
    warning = health_expectancy(*paths).attrs["notes"][-1]
    assert re.match(r"Warning: table\.csv: .*76\.92 against 77\.92", warning)
    assert caplog.messages[-1] == warning
    for line in (["life-table", paths[0]], ["sullivan", *paths]):
        assert main(line) == 0
        assert capsys.readouterr().err.splitlines()[-1] == warning
    assert warning in report_words.caveat(analyse(*paths))


def test_the_us_table_that_stops_at_84_years(outside):
    table = read_life_table(outside / "downloads" / "actlifer-mortality2.csv")
    assert table["ex"][0] == pytest.approx(79.09, abs=0.1)  # with the source's row for 85+
    assert "no death rate for all of 84+" in warnings(table)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("sullivan-ex1.csv", {}),
        ("sullivan-ex1.csv", {"columns": {"qx": "qx"}}),
        ("sullivan-ex1.csv", {"columns": {"deaths": "Dx", "population": "Px"}}),
        ("ssa-M-TR2020.csv", {"year": 2017}),
        ("abs-2021-2023.xlsx", {"columns": {"qx": "rate"}, "sheets": ["Table 9"], "sex": "male"}),
    ],
)
def test_real_tables_give_what_they_print(outside, name, options):
    printed = pd.read_csv(outside / "downloads" / "expected.csv").query("file == @name")
    printed = printed.query("quantity == 'ex' and age < 100").drop_duplicates("age")
    table = read_life_table(outside / "downloads" / name, **options)
    computed = table.set_index("age")["ex"][printed["age"]]
    assert computed.tolist() == pytest.approx(printed["printed"].tolist(), abs=0.02)
    assert not warnings(table)


@pytest.mark.parametrize("is_open", [True, False])
def test_japans_counts_show_what_the_last_row_is_in_every_year(outside, is_open):
    deaths, people = (
        pd.read_csv(outside / "downloads" / f"jmd-{name}_1x1.txt", sep=r"\s+", skiprows=2)
        for name in ("Deaths", "Exposures")
    )
    age = deaths["Age"].str.rstrip("+").astype(int)
    rows = pd.DataFrame({"year": deaths["Year"], "age": age.clip(upper=84)})
    rows = rows.assign(deaths=deaths["Total"], population=people["Total"])[is_open | (age <= 84)]
    notes = " ".join(read_life_table(rows.groupby(["year", "age"]).sum()).attrs["notes"])
    assert ("84+, is open" if is_open else "age 84 alone") in notes
    assert "This concerns" not in notes
