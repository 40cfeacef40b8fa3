"""How the readers' time and memory grow: with ten times the respondents, and with the areas."""

import logging
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.figure import ONE_THREAD, Figure, Invalid, alone, best_time, memory, own_peak
from hale import health_expectancy
from hale.datasets.locations import ROOT

FEW, MANY = 100_000, 1_000_000
FEW_AREAS, MANY_AREAS = 30, 300
RATE, SHARE = 0.05, 0.7  # at every age, so that healthy life expectancy is their ratio
AGES = np.arange(20, 90, 5)
IN_STEP = 12  # ten times the input, and a fifth more for noise
REPEATS, RELEASE = 5, "e7a9173"
TIMED = """
import logging, sys, time
from hale import health_expectancy
logging.disable()
start = time.process_time()
health_expectancy(sys.argv[1], sys.argv[1])
print(time.process_time() - start)
"""


def write_survey(path, size):
    """Simulated respondents. Ids and weights hardly repeat, which is the costly case."""
    random = np.random.default_rng(1)
    columns = {
        "id": np.arange(size),
        "sex": random.choice(["male", "female"], size),
        "age": random.integers(20, 95, size),
        "healthy": np.where(random.random(size) < SHARE, "yes", "no"),
        "weight": random.uniform(0.2, 5, size).round(6),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def write_areas(path, count):
    """Deaths and health for both sexes in each area."""
    keys = [[f"Area {n}" for n in range(count)], ["male", "female"], AGES]
    index = pd.MultiIndex.from_product(keys, names=["area", "sex", "age"])
    columns = {"deaths": 1000 * RATE, "population": 1000, "healthy": SHARE, "respondents": 100}
    pd.DataFrame(columns, index).to_csv(path)


def cost(mortality, health, groups):
    """Processor seconds, the peak in bytes, and how much of it came after the imports."""
    logging.getLogger("hale").disabled = True
    before = own_peak()
    seconds, result = best_time(lambda: health_expectancy(mortality, health), repeats=3)
    he = result.loc[result["age"] == AGES[0], "he"]
    if len(he) != groups or not np.allclose(he, SHARE / RATE, rtol=0.03):
        raise Invalid(f"Each of {groups} groups must have about {SHARE / RATE:g} healthy years.")
    return seconds, own_peak(), own_peak() - before


def against_pandas(rates, path):
    """In turns, so that a busy moment slows both."""
    logging.getLogger("hale").disabled = True
    reads = [lambda: health_expectancy(rates, path), lambda: pd.read_csv(path)]
    times = [[best_time(read, 1)[0] for read in reads] for _ in range(REPEATS)]
    return [*map(min, zip(*times, strict=True))]


def against_release(folder, path):
    """The seconds for the areas in `path`, today and at the release, in turns."""
    archive = subprocess.run(["git", "archive", RELEASE, "hale"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise Invalid(f"The comparison with the release needs a clone that has {RELEASE}.")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)

    def seconds(root):
        command = [sys.executable, "-c", TIMED, path]
        return float(subprocess.check_output(command, cwd=root, env=os.environ | ONE_THREAD))

    times = [[seconds(root) for root in (ROOT, folder)] for _ in range(REPEATS)]
    return [*map(min, zip(*times, strict=True))]


def measure():
    with TemporaryDirectory() as folder:
        rates, path = Path(folder, "rates.csv"), Path(folder, "table.csv")
        pd.DataFrame({"age": AGES, "mx": RATE}).to_csv(rates, index=False)
        surveys, areas = [], []
        for size in (FEW, MANY):
            alone(write_survey, path, size)  # a child starts with its parent's peak
            surveys.append(alone(cost, rates, path, 2))
        ours, plain = alone(against_pandas, rates, path)
        for count in (FEW_AREAS, MANY_AREAS):
            write_areas(path, count)
            areas.append(alone(cost, path, path, 2 * count)[0])
        now, released = against_release(folder, path)
    (short, _, small), (long, peak, large) = surveys
    sizes = f"{MANY:,} ÷ {FEW:,} respondents"
    yield Figure(f"Time, {sizes}", long / short, f"{long:.2f} s, {short:.2f} s", at_most=IN_STEP)
    added = f"{large / 1e6:,.0f} MB, {small / 1e6:,.0f} MB"
    yield Figure(f"Added memory, {sizes}", large / small, added, at_most=IN_STEP)
    yield memory(f"Peak at {MANY:,} respondents", peak)
    yield Figure(
        f"{MANY:,} respondents ÷ `pandas.read_csv` alone",
        ours / plain,
        f"{ours:.2f} s, {plain:.2f} s",
        at_most=5,
    )
    yield Figure(
        f"Speed with {MANY_AREAS} areas ÷ the first release's",
        released / now,
        f"{now:.2f} s, {released:.2f} s",
        at_least=5,
    )
    yield Figure(
        f"Time, {MANY_AREAS} ÷ {FEW_AREAS} areas of two sexes",
        areas[1] / areas[0],
        f"{areas[1]:.2f} s, {areas[0]:.2f} s",
        at_most=IN_STEP,
    )
