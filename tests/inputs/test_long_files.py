"""A long file is read and written by quicker code, which must agree with the plain code."""

import io
import math
from unittest.mock import patch

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hale import InputError, read_eq5d
from hale.inputs.files import grid
from hale.inputs.tables.formats import read_table
from hale.publishing.export import formula_safe, write_long_csv

PLAIN = ["", "1", "007", " 2 ", "NA", '"a b"', '""', ' "x" ', '"a""b"', 'a"b"', "é", "\ufeff3"]
PLAIN += ["a long cell of some words", "a long cell of some birds", "x" * 70, "Note: ours"]
AWKWARD = ['"a,b"', '"a;b"', '"a\nb"', '"', "\n", "\r", ",", ";", "\x1a", "\u00a0"]


def outcome(path, fewest):
    with patch.multiple(grid, FEWEST_BYTES=fewest, _BLOCK=20, _BATCH=3):
        try:
            text = read_table(path, ["a", "c"]).text
        except InputError as error:
            return str(error)
    return text.to_dict("index"), list(text.dtypes)


@settings(max_examples=300)
@given(
    rows=st.lists(st.lists(st.sampled_from(PLAIN * 6 + AWKWARD), min_size=3, max_size=3)),
    delimiter=st.sampled_from(",;\t"),
    ending=st.sampled_from(["\n", "\r\n"]),
    above=st.sampled_from(["", "A title\n\n"]),
    below=st.sampled_from(["", "\n", "\n\n", "\nSource: us, mostly,\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "cp1252"]),
)
def test_both_ways_of_reading_agree(
    tmp_path_factory, rows, delimiter, ending, above, below, encoding
):
    path = tmp_path_factory.getbasetemp() / "grid.csv"
    lines = ending.join(map(delimiter.join, ["abc", *rows]))
    path.write_bytes(f"{above}{lines}{below}".encode(encoding, "replace"))
    assert outcome(path, 0) == outcome(path, math.inf)


@pytest.fixture
def long(tmp_path):
    rows = [f'{n};{n % 7:03};{n % 9},5;"{11111 + n % 5}";;{n}.5' for n in range(6_000)]
    (tmp_path / "long.csv").write_text("\n".join(["id;site;weight;state;gap;x", *rows]))
    return tmp_path / "long.csv"


def test_a_long_file_takes_the_quick_way_to_the_same_scores(long):
    assert grid.read_grid(long.read_bytes(), "utf-8", ";", 1, 6, range(6))
    quick = read_eq5d(long, "ENG", instrument="5L")
    with patch.object(grid, "FEWEST_BYTES", math.inf):
        pd.testing.assert_frame_equal(quick, read_eq5d(long, "ENG", instrument="5L"))
    assert quick.loc[4, ["id", "site", "weight", "index"]].tolist() == [4, "004", 4.5, 0.711]


def test_a_fault_deep_in_a_long_file_is_named_by_its_line(long):
    long.write_text(long.read_text().replace('5000;002;5,5;"11111"', '5000;002;5,5;"11116"'))
    with pytest.raises(InputError, match="line 5002: ad in state 11116"):
        read_eq5d(long, "ENG", instrument="5L")


@given(st.lists(st.tuples(st.text('ab ,"\r\n\t=-@1.\uff1d'), st.floats(-2, 1) | st.just(math.nan))))
def test_both_ways_of_writing_agree(rows):
    frame = pd.DataFrame(rows, columns=["=a,b", "index"]).astype({"=a,b": object, "index": float})
    frame["index"] += 0.0  # no negative zero
    write_long_csv(frame, quick := io.StringIO())
    assert quick.getvalue() == formula_safe(frame).to_csv(index=False, lineterminator="\n")
