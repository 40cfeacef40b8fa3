"""The real chapters: their results and their prose."""

import re

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from pages import DANISH, article, labels, prose, run

from hale.datasets import danish as denmark
from hale.datasets.locations import ROOT
from hale.publishing.building.book import Book
from hale.publishing.building.runner import STDERR
from hale.publishing.page import APPLIED, Page, markup, style

TABLES = "results/bronnum-hansen-2001-tables-1-2.csv"


def healthy_years(out):
    table = pd.read_csv(out / TABLES, index_col=["health", "sex", "age", "smoking"])
    return table["he"].sort_index()[denmark.GOOD, "male", 20]


@pytest.mark.parametrize(
    "twin", sorted((ROOT / "data" / "published").iterdir()), ids=lambda p: p.stem
)
def test_every_printed_table_is_regenerated_unrounded(built, twin):
    printed, computed = pd.read_csv(twin), pd.read_csv(built / "results" / twin.name)
    assert list(computed) == list(printed)
    keys = printed.select_dtypes(exclude="float").columns.difference(["rank"])
    assert computed[keys].equals(printed[keys])
    values = computed.select_dtypes("float")
    assert (values.notna() | printed.select_dtypes("float").isna()).all(axis=None)
    is_exact = values.empty or twin.stem == "heijink-2011-table-1"  # sums of printed coefficients
    assert computed.equals(printed) if is_exact else not values.equals(values.round(3))


def test_no_chapter_writes_to_standard_error(built):
    """A build only passes such lines on. The first one on a machine may tell of its font cache."""
    runs = list(built.glob(".hale/runs/*/*"))
    assert len(runs) == len(Book().chapters)
    said = [path.read_text("utf-8") for run in runs for path in run.glob(STDERR)]
    assert [line for text in said for line in text.splitlines() if "font cache" not in line] == []


@pytest.mark.parametrize("chapter", Book().chapters)
def test_every_exhibit_has_a_label_and_every_figure_alt_text(built, chapter):
    page = article(built, f"notebooks/{chapter}")
    exhibits = page.select(".hale-exhibit")
    assert len(exhibits) == len(page.select(".cell_output table, img:not([src*='/diagram-'])")) > 0
    assert all(exhibit.select("figcaption .hale-evidence") for exhibit in exhibits)
    assert all(len(image["alt"]) > 40 for image in page.select("img"))
    for printed in page.select(".stream") if chapter == "value_sets" else []:
        printed.decompose()  # it shows that a skipped question gets no score
    assert not re.search(r"\bnan\b|changed parameters|\{glue|\{eval", prose(page))


def test_every_figure_is_saved_in_both_formats(built):
    svg, png = ({p.stem for p in (built / "figures").glob(f"*.{kind}")} for kind in ("svg", "png"))
    assert svg == png
    assert len(svg) == sum(
        len(article(built, f"notebooks/{c}").select(".hale-exhibit img")) for c in Book().chapters
    )


def test_tables_and_prose_follow_a_changed_risk(built, tmp_path):
    assert run(tmp_path, DANISH, rr_heavy=2.7) == 0
    assert healthy_years(tmp_path)["heavy"] < healthy_years(built)["heavy"] - 1
    for out in (built, tmp_path):
        years = healthy_years(out)
        gain, said = years["never"] - years["heavy"], prose(article(out))
        assert f"If he smokes heavily, he can expect {years['heavy']:.1f} and" in said
        assert f"ours {years['heavy']:.2f}, hale {years['heavy']:.2f}" in said
        assert f"and healthy years by {gain:+.2f}." in said
        assert f"{gain:+.1f}" in article(out).table.get_text()
    changed = prose(article(tmp_path))
    assert "rr_heavy = 2.7 (default: 2.2)" in changed[:200]
    for judgement in ("Diff.", "percentages match", "years of the published"):
        assert judgement in prose(article(built))
        assert judgement not in changed


@pytest.mark.slow
def test_directions_turn_and_nothing_is_reproduced_under_other_risks(built, tmp_path):
    chapter = "danish_life_tables"
    assert run(tmp_path, chapter, rr_heavy=1, rr_ex=10, conservative=False) == 0
    changed = article(tmp_path, f"notebooks/{chapter}")
    assert "the second has 0.0 fewer" in prose(changed)
    assert "costs a man 0.0 years, and a woman 0.0" in prose(changed)
    for page in (changed, article(built, f"notebooks/{chapter}")):
        said = prose(page)  # the reader's own functions agree with the library
        assert re.search(r"F: ours (0\.\d+), hale \1", said)
        ours = re.findall(r"(\d+\.\d+) years from age 20", said)
        theirs = re.search(r" male((?: \d+\.\d+){4})", said)[1].split()
        assert list(map(float, ours)) == list(map(float, theirs))
    assert labels(changed) == {"Applied"}
    assert "Reconstructed" in labels(article(built, f"notebooks/{chapter}"))


@pytest.mark.slow
def test_a_users_own_survey_is_applied_not_calibrated(tmp_path, capsys):
    survey = pd.read_csv(denmark.BUNDLED / "health.csv").query("health != @denmark.NO_RESPIRATORY")
    survey.assign(healthy=50).to_csv(tmp_path / "health.csv", index=False)
    assert run(tmp_path / "out", DANISH, inputs=tmp_path) == 2
    assert "health.csv, line 2: healthy is '50'" in capsys.readouterr().err

    survey.assign(healthy=0.5).to_csv(tmp_path / "health.csv", index=False)
    assert run(tmp_path / "out", DANISH, inputs=tmp_path) == 0
    assert "Read from your folder: health.csv" in capsys.readouterr().err
    assert pd.read_csv(tmp_path / "out" / TABLES)["percent"].to_numpy() == pytest.approx(50)
    assert labels(article(tmp_path / "out")) == {"Applied"}


def test_text_is_escaped_in_tables_captions_and_notices():
    text = "<b>"
    caption = markup.caption(markup.Evidence.APPLIED, f"{text}. {text}", text)
    row = markup.Row(text, text, [markup.Cell(text, text)])
    html = markup.table(text, text, [(text, text)], [row], caption) + markup.notice(text, [text])
    assert text not in html + markup.figure(text, b"", text, "")
    assert html.count("&lt;b&gt;") == 12


def test_saving_a_figure_leaves_a_fixed_layout_as_it_was(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with plt.rc_context():
        page = Page("sullivan", {})
        figure = style.blank(3)
        figure.set_layout_engine("none")
        axes = figure.add_subplot(figure.add_gridspec(left=0.4, right=0.6)[0])
        page.figure(figure, "fixed", evidence=APPLIED, caption="A frame.", alt="A frame.")
    assert axes.get_position().intervalx == pytest.approx([0.4, 0.6])
