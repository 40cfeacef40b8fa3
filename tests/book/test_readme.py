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
    dutch = result("uncertainty-prevention", "sex", "cohort").loc["male", "smoking"]
    stopping = result("quitting-gains", "sex", "age").loc["male"]
    gains, as_printed = stopping["le_gain"], result("dutch-differences", "sex", "age", "cohort")
    her = result("uncertainty-prevention", "sex", "cohort").loc["female", "smoking"]
    models = result("uncertainty-models", "sex", "cohort", "model").sort_index()
    chance = models["compression"]["male", "smoking"].filter(regex="all diseases|depression once")
    lags = result("quitting-half-lives-men", "half_life").query("falls_to.str.contains('never')")
    life = result("danish-life-expectancy")["le_difference"].abs().max()
    loss = as_printed.loc["male", 65, "smoking"]
    scenario = result("dutch-scenarios")["hale_difference"].abs().max()
    printed = published("van-baal-2006-tables-1-2").query("sex == 'male' and age == 20")
    hale = printed.query("measure == 'HALE'").set_index("cohort")["difference_from_healthy"]
    for words in [
        f"lose {danish.le_lost_computed:.1f} of life",
        f"2001 print {danish.le_lost_printed}",
        f"lose {danish.good_health_years_lost_computed:.1f} in good health",
        f"(printed: {danish.good_health_years_lost_printed})",
        f"lose {-as_printed.hale_computed['male', 20, 'smoking']:.1f} health-adjusted",
        f"the loss is {dutch.hale:.1f} ({dutch.hale_low:.1f} to {dutch.hale_high:.1f})",
        f"({stopping.le_gain_low[50]:.1f} to {stopping.le_gain_high[50]:.1f})",
        f"or {gains[30] / stopping.le_loss[30]:.0%} of the loss",
        f"2006 print {-hale.smoking}",
        f"at 50 gains {gains[50]:.1f}",
        f"At 30 the model gives {gains[30]:.1f}",
        f"give {lags.stops_at_50[13.3]:.1f} to {lags.stops_at_50[4.4]:.1f}",
        f"within {at_most(life, 1)} of the published",
        f"{abs(loss.hale_difference):.1f} off at 65, and HALE up to {scenario:.1f} off",
        f"{dutch.unhealthy_low:+.1f} to {dutch.unhealthy_high:+.1f} for men",
        f"{her.unhealthy_low:+.1f} to {her.unhealthy_high:+.1f} for women",
        f"in {chance['Recommended, all diseases']:.0%} of draws",
        f"in {chance.min():.0%} to {chance.max():.0%} under",
    ]:
        assert words in README.replace("−", "-")


def test_the_links_between_the_readme_and_the_docs_lead_somewhere():
    links = [
        page.parent / target
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
        for target in re.findall(r'(?:\]\(|src=")([^)"#:]+)[)"#]', page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 15
    assert [link for link in links if not link.exists()] == []
