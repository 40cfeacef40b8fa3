"""Every real EQ-5D score reaches the health expectancy, and no missing-value code does."""

import pandas as pd
import pytest

from hale import InputError, read_eq5d, read_health


def mean(scores, heading="utility", **options):
    people = pd.DataFrame({"age": 70, "state": 11111, heading: scores})
    health = read_health(people, bands=[65], **options)
    return health["utility"].item(), health["respondents"].item()


@pytest.mark.parametrize(
    ("scores", "heading", "expected"),
    [
        (["1", "0.5", "-1.491"], "utility", (0.003, 3)),
        (["1", "0.5", "-1"], "utility", (0.75, 2)),
        (["1", "0.5", "-1.0", "-9"], "utility", (0.75, 2)),
        (["1", "0.6", "-1.000"], "utility", (0.2, 3)),
        (["1", "0.6", "-1"], "index", (0.2, 3)),
        ([1, 0.6, -1.0, None], "index", (0.2, 3)),
    ],
)
def test_a_score_is_told_from_a_code(scores, heading, expected):
    assert mean(scores, heading) == pytest.approx(expected)


@pytest.mark.parametrize("scores", [["1", "-0.9", "-1"], ["1", "0.5", *["-1.000"] * 3]])
def test_a_doubtful_minus_one_is_refused_and_both_fixes_work(scores):
    with pytest.raises(InputError, match=r"row 3: utility is -1.*may be a score"):
        mean(scores)
    assert mean(scores, codes={"utility": {scores[-1]: None}})[1] == 2
    assert mean(scores, codes={"utility": {scores[-1]: -0.99999}})[1] == len(scores)


def test_a_bands_mean_may_lie_below_minus_one():
    bands = pd.DataFrame({"age": ["20-64", "65+"], "utility": [0.5, -1.2]})
    assert read_health(bands)["utility"].tolist() == [0.5, -1.2]
    with pytest.raises(InputError, match="utility is '-1'"):
        read_health(bands.replace(-1.2, -1))


def test_answers_under_the_users_own_headings_are_a_health_file_once_scored():
    people = pd.DataFrame({"age": 70, "Q7": [11111, 11121]})
    scored = read_eq5d(people, "GBR", columns={"state": "Q7"})
    assert read_health(scored, bands=[65])["utility"].item() == pytest.approx(0.898)
    with pytest.raises(InputError, match="needs age with"):
        read_health(people.reset_index())
