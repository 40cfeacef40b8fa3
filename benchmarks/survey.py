"""Time design-based intervals against R's survey package, and check that both give the same."""

import logging
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import hale
from benchmarks.figure import Figure, Invalid, alone, best_time, has_r_package
from hale.core.design import Clusters
from hale.core.sullivan import years_by_band

SIZE, STRATA, AGREEMENT = 11_000, 29, 1e-9
BANDS, SEXES = np.arange(20, 85, 5), ["female", "male"]

IN_R = """
suppressMessages(library(survey))
years <- read.csv("years.csv")$years
her <- years * rep(1:0, each = 13)
estimate <- function(d) {
  d$cell <- factor((d$sex == "male") * 13 + findInterval(d$age, seq(20, 80, 5)))
  design <- svydesign(ids = ~psu, strata = ~stratum, weights = ~weight, nest = TRUE, data = d)
  means <- svyby(~healthy, ~cell, design, svymean, covmat = TRUE)
  SE(svycontrast(means, list(her, years - her, 2 * her - years)))
}
best <- function(work) min(replicate(5, sum(system.time(work())[1:2])))
d <- read.csv("people.csv")
times <- c(best(function() estimate(d)), best(function() estimate(read.csv("people.csv"))))
cat(sprintf("%.15g", c(times, estimate(d))))
"""


def respondents(size):
    random = np.random.default_rng(1)
    psu, age = random.integers(2 * STRATA, size=size), random.integers(20, 81, size)
    chance = 0.95 - age / 300 + random.normal(0, 0.04, 2 * STRATA)[psu]
    columns = {"stratum": psu // 2, "psu": psu % 2, "sex": random.choice(SEXES, size), "age": age}
    columns["weight"] = random.lognormal(9, 0.7, size).round(2)
    return pd.DataFrame(columns | {"healthy": (random.random(size) < chance).astype(int)})


def from_numbers(people, years):
    design = Clusters.of(people["stratum"].to_numpy(), people["psu"].to_numpy())
    band = (people["sex"] == "male").to_numpy() * 13 + (people["age"].to_numpy() - 20) // 5
    weights, healthy = people["weight"].to_numpy(), people["healthy"].to_numpy()
    means = np.bincount(band, weights * healthy) / np.bincount(band, weights)
    errors = design.errors(np.arange(len(band)), band, healthy - means[band], weights)
    sums = errors.of_sums(years * np.repeat([[1, 0], [0, 1], [1, -1]], 13, axis=1))
    return np.sqrt(sums.covariance.diagonal())


def with_hale(folder, size):
    """The seconds from numbers and from files, and the three standard errors by each way."""
    logging.getLogger("hale").setLevel("ERROR")
    rates = {sex: hale.datasets.un_death_rates("USA", 2010, sex).loc[20:] for sex in SEXES}
    tables = map(hale.life_table, rates.values())
    years = np.concatenate([years_by_band(t, pd.Index(BANDS)).loc[20] for t in tables])
    people, files = respondents(size), [folder / "rates.csv", folder / "people.csv"]
    pd.concat(rates, names=["sex"]).to_csv(files[0])
    people.to_csv(files[1], index=False)
    pd.Series(years, name="years").to_csv(folder / "years.csv", index=False)
    bare, errors = best_time(lambda: from_numbers(people, years))
    whole, gaps = best_time(lambda: hale.health_expectancy(*files, compare={"sex": "male"}))
    each = hale.health_expectancy(*files).query("age == 20").set_index("sex")["se"][SEXES]
    return bare, whole, [errors, [*each, gaps["se"][0]]]


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        longer, longest = (alone(with_hale, folder, times * SIZE)[1] for times in (10, 100))
        bare, whole, ours = alone(with_hale, folder, SIZE)
        if has_r_package("survey"):
            (folder / "peer.R").write_text(IN_R)
            said = subprocess.check_output(["Rscript", "peer.R"], cwd=folder, text=True)
            r_bare, r_whole, *theirs = map(float, said.split())
            if not (gap := np.abs(np.array(ours) - theirs).max()) <= AGREEMENT:
                raise Invalid(f"A standard error differs by {gap:.0e} from R's.")
            measured = f"{bare:.4f} s, {r_bare:.2f} s; gap {gap:.0e}"
            yield Figure("Speed ÷ R's `survey`", r_bare / bare, measured, at_least=10)
            yield Figure("The same from files", r_whole / whole, f"{whole:.3f} s, {r_whole:.2f} s")
    yield Figure(
        f"Time, {100 * SIZE:,} ÷ {10 * SIZE:,} respondents",
        longest / longer,
        f"{longest:.2f} s, {longer:.2f} s",
        at_most=12,
    )
