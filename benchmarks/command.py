"""``hale life-table`` on a small file, against the least that any program on pandas takes."""

import compileall
import csv
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.figure import Figure, Invalid, timed
from hale.datasets.locations import PACKAGE

REPEATS, RATE = 15, 0.02


def measure():
    compileall.compile_dir(PACKAGE, quiet=1)  # as pip does at install, and has done for pandas
    with TemporaryDirectory() as folder:
        path = Path(folder, "rates.csv")
        path.write_text("age,mx\n" + "".join(f"{age},{RATE}\n" for age in range(101)))
        commands = [["-m", "hale", "life-table", path], ["-c", "import pandas"]]
        table = csv.DictReader(timed(sys.executable, *commands[0])[1].splitlines())
        if abs(float(next(table)["ex"]) * RATE - 1) > 0.001:
            raise Invalid(f"At a constant death rate, life expectancy must be {1 / RATE:g}.")
        # In turns, so that a busy moment slows both.
        times = [[timed(sys.executable, *c)[0] for c in commands] for _ in range(REPEATS)]
    ours, pandas = map(median, zip(*times, strict=True))
    yield Figure(
        '`hale life-table` ÷ `python -c "import pandas"`',
        ours / pandas,
        f"{ours:.2f} s, {pandas:.2f} s",
        at_most=1.5,
    )
