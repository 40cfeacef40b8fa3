"""Text from a user's file stays text in an exported table."""

import csv
import io

import pandas as pd
import pytest

from hale.publishing.export import formula_safe


def written(frame):
    text = formula_safe(frame).to_csv(index=False, lineterminator="\n")
    return list(csv.reader(io.StringIO(text, newline="")))


@pytest.mark.parametrize("dtype", [object, "string", "category"])
@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "-1e3*A1"])
def test_a_formula_becomes_text_in_cells_and_headings(text, dtype):
    frame = pd.DataFrame({text: pd.Series([text, "Leeds"], dtype=dtype)})
    assert written(frame) == [[f"'{text}"], [f"'{text}"], ["Leeds"]]
    assert frame.iloc[0, 0] == text


def test_a_carriage_return_cannot_start_a_row_with_a_formula():
    assert written(pd.DataFrame({"area": ["a\r=1+1"]})) == [["area"], ["a\n=1+1"]]


def test_numbers_gaps_and_repeated_headings_are_unchanged():
    frame = pd.DataFrame(
        [[-0.594, "-9", None, -1], [-1e-9, "-0.5", "a=b", "x"]], columns=[*"aab", 1]
    )
    pd.testing.assert_frame_equal(formula_safe(frame), frame)
