"""The scorecard: its gaps against a separate computation, and what it says when it has none."""

import csv
import json
import re
import shutil
from collections import Counter

import pandas as pd
import pytest
import yaml
from bs4 import BeautifulSoup

from hale.datasets.locations import ROOT
from hale.publishing.extensions.scorecard import Part, differences, score
from hale.publishing.extensions.scorecard_table import counts, table

INVENTORY = yaml.safe_load((ROOT / "book" / "scorecard.yml").read_text("utf-8"))
PARTS = [Part(**p) for items in INVENTORY.values() for parts in items.values() for p in parts]
PUBLISHED = sorted(path.stem for path in (ROOT / "data" / "published").iterdir())
KEYS = {"health", "sex", "age", "scenario", "cohort", "measure", "disease", "country"}
KEYS |= {"smoking", "value_set", "term"}
DANISH, DUTCH = "bronnum-hansen-2001-tables-1-2", "van-baal-2006-tables-1-2"


def soup(out, page):
    return BeautifulSoup((out / "html" / f"{page}.html").read_text("utf-8"), "html.parser").article


def rows_of(page):
    """Each row of a scorecard, by its group's name without the subject, and its own."""
    return [
        (body.th.text.partition(":")[0], row.th.text, row)
        for body in page.select(".hale-scorecard tbody")
        for row in body.select("tr")[1:]
    ]


def finding(row):
    return " ".join(row.select("td")[1].text.split())


def twin_gaps(out, name):
    """(row, column, computed minus printed) for each printed figure, with no help from hale."""
    with (
        (ROOT / "data" / "published" / f"{name}.csv").open() as theirs,
        (out / "results" / f"{name}.csv").open() as ours,
    ):
        return [
            (printed, column, float(computed[column]) - float(text))
            for printed, computed in zip(csv.DictReader(theirs), csv.DictReader(ours), strict=True)
            for column, text in printed.items()
            if text and (column not in KEYS or (column == "smoking" and "disease" in printed))
        ]


@pytest.fixture(scope="module")
def page(built):
    return soup(built, "book/scorecard")


@pytest.fixture(scope="module")
def chapters(built):
    names = {part.exhibit.partition("#")[0] for part in PARTS if part.exhibit}
    return {name: soup(built, f"notebooks/{name}") for name in names}


@pytest.mark.parametrize(
    ("paper", "printed"),
    [
        ("bronnum2001", {"Table": "1 2 3", "Appendix": "1 2"}),
        (
            "vanbaal2006",
            {"Table": "1 2 3 4 A1", "Figure": "1 2 3 4", "Appendix": "A B", "Additional file": "1"},
        ),
        ("heijink2011", {"Table": "1 2 3", "Figure": "1 2 3", "Additional file": "1 2 3"}),
    ],
)
def test_everything_that_a_paper_prints_is_listed(paper, printed):
    titles = " ".join(title.partition(":")[0] for title in INVENTORY[paper])
    titles = re.sub(r"Figures (\d) and (\d)", r"Figure \1 Figure \2", titles)
    listed = re.findall(r"(Table|Figure|Appendix|Additional file) (\w+)", titles)
    assert sorted(listed) == sorted((k, n) for k, ns in printed.items() for n in ns.split())


@pytest.mark.parametrize("name", PUBLISHED)
def test_every_printed_figure_is_in_a_comparison(built, tmp_path, name):
    (tmp_path / "results").symlink_to(built / "results")
    (tmp_path / "data").symlink_to(ROOT / "data")
    paper = INVENTORY[re.match(r"\D+\d{4}", name)[0].replace("-hansen", "").replace("-", "")]
    scored = Counter()
    for part in (Part(**fields) for parts in paper.values() for fields in parts):
        if part.columns:
            exhibit = part.exhibit.partition("#")[2].removesuffix("-table")
            scored.update(round(gap, 8) for gap in differences(part, exhibit, tmp_path)["gap"])
    printed = Counter(round(gap, 8) for *_, gap in twin_gaps(built, name))
    assert printed
    assert printed - scored == Counter()


@pytest.mark.parametrize(
    ("row", "name", "columns", "only", "decimals"),
    [
        (("Table 1", "Life expectancy"), DANISH, "le", {}, 1),
        (("Table 1", "Healthy years"), DANISH, "he", {"health": "self_rated_good"}, 1),
        (("Table 2", "Its 95% limits"), DANISH, "percent_low percent_high", {}, 1),
        (("Table 3", "Years of life lost"), "bronnum-hansen-2001-table-3", "le_lost", {}, 1),
        (("Table 1", "HALE"), DUTCH, "value", {"sex": "male", "measure": "HALE"}, 1),
        (("Table 2", "LE"), DUTCH, "value", {"sex": "female", "measure": "LE"}, 1),
        (
            ("Table 2", "Difference in HALE"),
            DUTCH,
            "difference_from_healthy",
            {"sex": "female", "measure": "HALE"},
            1,
        ),
        (("Table 4", "HALE"), "van-baal-2006-table-4", "value", {"measure": "HALE"}, 1),
        (("Table 2", "The other coefficients"), "heijink-2011-table-2", "coefficient", {}, 3),
        (("Table 3", "QALE from simulated respondents"), "heijink-2011-table-3", "qale", {}, 2),
    ],
)
def test_the_page_gives_the_largest_gap_and_its_place(
    built, page, row, name, columns, only, decimals
):
    place, _, gap = max(
        (
            c
            for c in twin_gaps(built, name)
            if c[1] in columns.split() and only.items() <= c[0].items()
        ),
        key=lambda cell: abs(cell[2]),
    )
    [shown] = [finding(cells) for *key, cells in rows_of(page) if tuple(key) == row]
    size = f"{gap:+.{decimals}f}" if round(gap, decimals) else f"under {0.5 / 10**decimals:g} "
    assert size.replace("-", "−") in shown
    words = {"sex": {"male": "men", "female": "women"}.get, "age": "at {}".format}
    words |= {"scenario": "scenario {}".format, "term": str.lower, "cohort": str}
    for key in words.keys() & place.keys():
        assert re.search(rf"\b{words[key](place[key])}\b", shown.lower())


def test_every_row_has_the_label_and_the_gap_of_the_exhibit_that_it_links_to(page, chapters):
    rows = rows_of(page)
    for part, (_, what, row) in zip(PARTS, rows, strict=True):
        assert what == part.what
        assert not re.match("Not (judged|in this copy)", finding(row)), what
        if not part.exhibit:
            assert finding(row) == f"Not rebuilt {part.reason}"
            continue
        chapter, anchor = re.fullmatch(r"\.\./notebooks/(\w+)\.html#(.+)", row.a["href"]).groups()
        exhibit = chapters[chapter].find(id=anchor)
        assert row.select_one(".hale-evidence").text == exhibit.select_one(".hale-evidence").text
        gap = re.search(r"^(?:[^:.]+: )?([+−]?\d[\d.]*)(?<!\.) (?!All)", finding(row))
        if gap and not (part.twin or part.limits):
            assert gap[1].lstrip("+") in [td.text.lstrip("+") for td in exhibit.select("td")], what


def test_a_calibrated_gap_is_stressed_only_if_it_was_left_out_of_the_fit(page):
    for part, (_, what, row) in zip(PARTS, rows_of(page), strict=True):
        if row.select(".hale-calibrated") and part.columns:
            assert ("left out of the fit" if part.held_out else "No test") in finding(row), what
            assert bool(row.strong) == part.held_out
        else:
            assert not part.held_out


def test_no_gap_is_typed_in():
    texts = [text for part in PARTS for text in (part.what, part.verdict, part.reason)]
    assert [text for text in texts if re.search(r"\d\.\d", text)] == []


@pytest.fixture
def small(tmp_path):
    """The finding for one made-up comparison, in which men are 0.5 low and women 0.2 high."""

    def find(*, frame=None, exhibits=({},), **fields):
        part = {"what": "<b>", "exhibit": "one#lives-table", "columns": ["le"]} | fields
        facts = {"chapter": "one", "name": "lives", "kind": "table"}
        facts |= {"evidence": "Reproduced", "changed": False}
        values = {"sex": ["male", "female"], "le_computed": [49.5, 55.2], "le_printed": [50, 55]}
        for folder in ("book", "results"):
            (tmp_path / folder).mkdir(exist_ok=True)
        pd.DataFrame(values | (frame or {})).to_csv(tmp_path / "results" / "lives.csv", index=False)
        (tmp_path / "book" / "scorecard.yml").write_text(yaml.safe_dump({"p": {"T": [part]}}))
        (tmp_path / "exhibits.json").write_text(json.dumps([facts | e for e in exhibits]))
        [(_, what, row)] = rows_of(BeautifulSoup(table(score(tmp_path, "p")), "html.parser"))
        assert what == "<b>"
        return finding(row), row.a and row.a["href"]

    return find


def test_sign_ties_rounding_and_agreement(small):
    link = "../notebooks/one.html#lives-table"
    assert small(verdict="Odd.") == ("Within half a year: −0.5 years Men. Odd.", link)
    assert small(only="sex == 'female'")[0] == "Within half a year: +0.2 years Women."
    for computed, expected in [
        ([50.3, 54.7], "Within half a year: +0.3 years Men, and 1 more as large."),
        ([50.0, 55.04], "Within rounding: under 0.05 years Women."),
        ([50.0, 55.0], "Within rounding: 0 All 2 agree."),
        ([50.0, 54.4], "Further off: −0.6 years Women."),
    ]:
        assert small(frame={"le_computed": computed})[0] == expected


def test_agreement_is_claimed_only_for_a_comparison_that_could_fail(small):
    fitted, exact = [{"evidence": "Calibrated"}], {"le_computed": [50, 55]}
    assert small(exhibits=fitted, frame=exact)[0].startswith("No test, as it rests on the fit: 0")
    assert small(exhibits=fitted, held_out=True)[0].startswith("Within half a year, left out")
    assert small(columns=[], reason="No numbers.", frame=exact)[0] == "Not compared No numbers."
    assert small(unit="places")[0].startswith("Further off: −0.5 places")
    assert small(exhibits=[{"evidence": "Reconstructed"}]) == small()


def test_the_counts_are_those_of_the_rows(page):
    found = Counter()
    for *_, row in rows_of(page):
        agreement = re.match("[^,:]+", next(row.select("td")[1].stripped_strings))[0]
        found.update({(a, o) for a in (agreement, "All") for o in (row.td.text or "All", "All")})
    head, *rows = ([cell.text for cell in row] for row in page.select(".hale-counts tr"))
    shown = {(row[0], o): n for row in rows for o, n in zip(head[1:], row[1:], strict=True)}
    assert {key: int(n) for key, n in shown.items() if n != "–"} == found
    assert found["All", "All"] == len(PARTS)


def test_changed_parameters_are_not_judged(small):
    text = "Not judged The chapter ran with changed parameters."
    assert small(exhibits=[{"changed": True}], verdict="Odd.")[0] == text
    assert small(exhibits=[{"changed": True, "name": "other"}]) == (text, "../notebooks/one.html")


def test_an_edited_copy_gets_no_gap_and_no_dead_link(small):
    text = "Not in this copy of the book"
    assert small(exhibits=[]) == (text, None)
    assert small(exhibits=[{"name": "other"}]) == (text, "../notebooks/one.html")
    assert small(columns=["hale"])[0] == text
    assert small(only="age == 20")[0] == text
    assert small(twin="deleted")[0] == text
    assert small(frame={"le_computed": [None, 55.2]})[0] == text


def test_the_real_scorecard_needs_no_chapter(tmp_path):
    shutil.copytree(ROOT / "book", tmp_path / "book")
    (tmp_path / "exhibits.json").write_text("[]")
    html = "".join(table(score(tmp_path, paper)) for paper in INVENTORY)
    assert html.count("Not in this copy") == sum(bool(part.exhibit) for part in PARTS)
    assert "href" not in html
    assert f"<td>{len(PARTS)}</td>" in counts([score(tmp_path, paper) for paper in INVENTORY])


def test_a_part_that_is_not_compared_must_say_why():
    with pytest.raises(ValueError, match="a reason"):
        Part("Figure 9", exhibit="one#nine-figure")
