"""The README repeats a few results, which must be the book's."""

import re

import pandas as pd

from hale.datasets.locations import ROOT
from hale.publishing.page.published_tables import published
from hale.publishing.page.words import at_most

README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_headline_results_are_those_of_the_build(built):
    def result(name, *index):
        return pd.read_csv(built / "results" / f"{name}.csv", index_col=index)

    danish = result("danish-years-lost", "sex", "age", "smoking").loc["male", 20, "heavy"]
    stopping = result("quitting-gains", "sex", "age").loc["male", 50]
    dutch = result("dutch-differences", "sex", "age", "cohort").loc["male", 20, "smoking"]
    life = result("danish-life-expectancy")["le_difference"].abs().max()
    printed = published("van-baal-2006-tables-1-2").query("sex == 'male' and age == 20")
    hale = printed.query("measure == 'HALE'").set_index("cohort")["difference_from_healthy"]
    us = result("us-smoking-cost", "sex").loc["male"]
    ranks = result("qale-intervals", "country").groupby(["country", "sex"])["rank"].agg(set)
    assert [{1}] * 2 == ranks["JPN"].tolist() and [{15}] * 2 == ranks["ARM"].tolist()
    assert f"{danish.le_lost_computed:.1f}" == f"{danish.le_lost_printed}"
    for words in [
        f"{us.healthy_lost:.1f} fewer years in good health",
        f"({us.healthy_lost_low:.1f} to {us.healthy_lost_high:.1f})",
        f"{-us.unhealthy_change:.1f} more in poor health",
        f"lose {danish.le_lost_computed:.1f} years of life",
        f"within {at_most(life, 1)} years",
        f"lose {-dutch.hale_computed:.1f} health-adjusted",
        f"found {-hale.smoking}",
        f"at 50 gains {stopping.le_gain:.1f}",
        f"({stopping.le_gain_low:.1f} to {stopping.le_gain_high:.1f})",
    ]:
        assert words in " ".join(README.split())


def test_the_links_between_the_readme_and_the_docs_lead_somewhere():
    links = [
        page.parent / target
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
        for target in re.findall(r'(?:\]\(|src=")([^)"#:]+)[)"#]', page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 15
    assert [link for link in links if not link.exists()] == []
