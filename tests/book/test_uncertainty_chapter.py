"""The chapter on uncertainty: its results, and the sentences that rest on them."""

import re

import numpy as np
import pandas as pd
import pytest
from pages import article, labels, prose, run

from hale.cohort.conventions import RECOMMENDED
from hale.cohort.draws import Spread, draw_errors
from hale.cohort.lives import Valuation
from hale.cohort.sample import simulate
from hale.cohort.study import prevented
from hale.datasets.dutch.curves import results_on_rivm_files
from hale.datasets.dutch.folders import load

PAGE = "notebooks/uncertainty"


def result(out, name, keys=("sex", "cohort")):
    return pd.read_csv(out / "results" / f"uncertainty-{name}.csv", index_col=list(keys))


def test_the_chapters_figures_come_from_its_saved_draws(built):
    draws = result(built, "draws", ["sex", "cohort", "draw"]).sort_index()
    marks = result(built, "multipliers", ["draw"])["refused"]
    men = draws.loc["male", "healthy"] - draws.loc["male", "smoking"]
    assert len(men) >= 1000 and men.index.equals(marks.index[~marks])

    low, high = men["hale"].quantile([0.025, 0.975])
    gain = result(built, "prevention").loc["male", "smoking"]
    assert [gain["hale_low"], gain["hale_high"]] == pytest.approx([low, high])
    compressed = 100 * (men["unhealthy"] < 0).mean()
    assert result(built, "chances")["absolute"]["male", "smoking"] == pytest.approx(compressed)
    page = article(built, PAGE)
    for words in (
        f"the gain is {low:.1f} to {high:.1f} years",
        f"in {compressed:.0f}% of the draws for men",
        f"impossible draws, {marks.sum()} in this run",
    ):
        assert words in prose(page)
    assert labels(page) == {"Applied"}


def test_shared_errors_and_other_models_show_what_independent_draws_hide(built):
    widths = result(built, "correlation", ["sex", "correlation"])["level"].unstack()
    assert (widths[1] > 2 * widths[0]).all()
    models = result(built, "models", ["model", "sex", "cohort"]).sort_index()
    assert (models["high"]["Program, related only"] < 0).all()
    assert models["compression"]["Program, all diseases"].between(0.05, 0.95).all()
    text = prose(article(built, PAGE))
    for name in ("Recommended", "Program", "Paper"):
        share = models["compression"][f"{name}, all diseases", "male", "smoking"]
        assert re.search(rf"(?i){name}\S* \w+: [^%]* chances? of {share:.0%}", text)
    estimates = models["estimate"].xs(("male", "smoking"), level=["sex", "cohort"])
    assert estimates["Recommended, all diseases"] < 0 < estimates["Paper, all diseases"]
    assert f"related only: {estimates['Recommended, related only']:+.2f} smoking" in text
    ours, programs = (
        models.loc[f"{name}, all diseases", "male", "obese"] for name in ("Recommended", "Program")
    )
    assert ours["compression"] > 0.99 and ours["high"] < 0 < programs["estimate"] < 0.2


@pytest.mark.slow
def test_dropping_the_other_diseases_gives_the_draws_of_not_counting_them(built):
    population, valuations = load().population, {"related": Valuation(unrelated=False)}
    sample = simulate(
        population, draw_errors(population, Spread(), 500, 2006), RECOMMENDED, valuations
    )
    his = prevented(sample.revalued["related"])["unhealthy"]["male"]["smoking"]
    shown = result(built, "models", ["model", "sex", "cohort"])
    row = shown.loc["Recommended, related only", "male", "smoking"]
    assert [row["low"], row["high"]] == pytest.approx(his.quantile([0.025, 0.975]).tolist())
    assert row["refused"] == len(sample.refused)


def test_the_small_model_agrees_with_the_full_one_and_for_the_stated_reason(built):
    text = prose(article(built, PAGE))
    levels = re.findall(r"ours ([\d.]+), hale ([\d.]+)", text)
    assert len(levels) == 2 and all(ours == theirs for ours, theirs in levels)
    ours, theirs = np.array(re.findall(r"HALE, \w+: \[ ?([\d.]+) +([\d.]+) ?\]", text), float)
    assert ours == pytest.approx(theirs, abs=0.3)
    shares = result(built, "variance", ["sex", "cohort", "family"]).sort_index()["hale"]
    assert shares["male", "smoking"].idxmax() == "Smoking: risk of death"
    [rough] = re.findall(r"death_risk smoking ([\d.]+)", text)
    assert 100 * float(rough) == pytest.approx(shares["male", "smoking"].max(), abs=3)


def test_smokers_risks_of_death_and_of_disease_push_unhealthy_years_opposite_ways():
    errors = {
        ("death_risk", "smoking"): np.array([[0, 0.1, 0]]),
        ("disease_risk", "smoking"): np.array([[0, 0, 0.1]]),
    }
    changes = prevented(simulate(load().population, errors, RECOMMENDED).results)
    plain, deadlier, sicker = changes["unhealthy"]["male"]["smoking"]
    assert sicker < plain < deadlier


def test_the_chapter_says_how_far_depression_and_the_curves_move_the_chances(built):
    text = prose(article(built, PAGE))
    chances = result(built, "models", ["model", "sex", "cohort"]).sort_index()["compression"]
    thrice, once = (chances[f"Program, {v}"] for v in ("all diseases", "depression once"))
    assert (once > thrice).all()  # the added years carry less of an unrelated disease
    for sex, people in (("male", "men"), ("female", "women")):
        at = sex, "smoking"
        assert f"from {thrice[at]:.0%} to {once[at]:.0%} for {people}" in text

    on_files = results_on_rivm_files().xs(("recommended", 20), level=["conventions", "age"])
    curves = result(built, "levels", ["sex", "cohort"])["unhealthy"]
    moved = (curves - (on_files["le"] - on_files["hale"])).unstack()
    ours = chances["Recommended, all diseases"]
    shift = moved[["smoking", "obese"]].sub(moved["healthy"], axis=0).stack()
    draws = result(built, "draws", ["sex", "cohort", "draw"]).sort_index()["unhealthy"]
    points = max(
        abs((draws[sex, "healthy"] - draws[sex, cohort] + by < 0).mean() - ours[sex, cohort])
        for (sex, cohort), by in shift.items()
    )
    assert f"four chances by {100 * points:.0f} points" in text


@pytest.mark.slow
def test_the_chapter_follows_its_assumptions(tmp_path):
    tiny = {"risk_sd": 0.01, "rate_sd": 0.01, "weight_sd": 0.01}
    assert run(tmp_path, "uncertainty", draws=500, correlation=1, **tiny) == 0
    assert result(tmp_path, "prevention").eval("hale_high - hale_low").max() < 0.3
    text = prose(article(tmp_path, PAGE))
    assert "every draw was possible" in text and "and 0% for women" in text
