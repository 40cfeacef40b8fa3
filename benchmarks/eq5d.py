"""A million five-level rows scored, against the time that `pandas.read_csv` takes to read them."""

import compileall
import logging
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.figure import Figure, Invalid, alone, best_time, memory, own_peak
from hale import read_eq5d, value_set
from hale.datasets.locations import PACKAGE
from hale.quality.eq5d import DIMENSIONS

ROWS, REPEATS, TARGET = 1_000_000, 5, 5
SHARES = [0.55, 0.22, 0.13, 0.07, 0.03]  # of the five levels


def write_answers(path, is_weighted):
    """Simulated respondents. Ids and weights hardly repeat, which is the costly case."""
    random = np.random.default_rng(1)
    people = pd.DataFrame(random.choice(5, (ROWS, 5), p=SHARES) + 1, columns=DIMENSIONS)
    people["sex"] = random.choice(["male", "female"], ROWS)
    people["age"] = random.integers(18, 95, ROWS)
    if is_weighted:
        people["id"], people["weight"] = range(ROWS), random.uniform(0.2, 5, ROWS).round(6)
    people.to_csv(path, index=False)


def check(scored):
    """The UK's set only adds up its levels, so the scores are easily had in another way."""
    decrements = value_set("GBR", "5L")
    losses = [
        scored[name].map({k: decrements.get(f"{name.upper()}{k}", 0) for k in range(1, 6)})
        for name in DIMENSIONS
    ]
    if len(scored) != ROWS or not np.allclose(scored["index"], 1 - sum(losses)):
        raise Invalid("Each row's index must be 1 less the decrements of its answers.")


def in_python(path):
    logging.getLogger("hale").disabled = True
    reads = [lambda: read_eq5d(path, "GBR", instrument="5L"), lambda: pd.read_csv(path)]
    times = [[best_time(read, 1)[0] for read in reads] for _ in range(REPEATS)]
    peak = own_peak()
    check(reads[0]())
    return *map(min, zip(*times, strict=True)), peak


def as_command(path):
    def waited(*arguments):
        with path.with_suffix(".out").open("wb") as out:
            start = time.perf_counter()
            command = [sys.executable, *arguments]
            subprocess.run(command, stdout=out, stderr=subprocess.DEVNULL, check=True)
            return time.perf_counter() - start

    plain = ["-c", "import pandas, sys; pandas.read_csv(sys.argv[1])", path]
    ours = ["-m", "hale", "eq5d", path, "--instrument", "5L", "--value-set", "GBR"]
    times = [(waited(*plain), waited(*ours)) for _ in range(REPEATS)]
    check(pd.read_csv(path.with_suffix(".out")))
    return [*map(median, zip(*times, strict=True))][::-1]


def measure():
    compileall.compile_dir(PACKAGE, quiet=1)
    with TemporaryDirectory() as folder:
        path = Path(folder, "answers.csv")
        for is_weighted, what in [(False, "answers, sex and age"), (True, "also ids and weights")]:
            alone(write_answers, path, is_weighted)
            *times, peak = alone(in_python, path)
            for name, (ours, plain) in {
                "`hale.read_eq5d` ÷ `pandas.read_csv`": times,
                "`hale eq5d` ÷ a program that only calls `read_csv`": alone(as_command, path),
            }.items():
                from_ = f"{ours:.2f} s, {plain:.2f} s"
                yield Figure(f"{name}: {what}", ours / plain, from_, at_most=TARGET)
    yield memory(f"Peak at {ROWS:,} rows", peak)
