"""Run the benchmarks, and print their figures as a Markdown table. A missed target exits with 1."""

import argparse
import os
import platform
import re
import sys
import traceback
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from benchmarks.figure import Invalid
from hale.errors import suggest

BENCHMARKS = ["build", "memory", "command", "readers", "eq5d", "cohort", "bootstrap"]
BENCHMARKS += ["survey", "multistate", "peer"]


def main(arguments=None):
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"only: {', '.join(BENCHMARKS)}")
    names = parser.parse_args(arguments).names or BENCHMARKS
    for name in names:
        if name not in BENCHMARKS:
            parser.error(f"there is no benchmark {name!r}. {suggest(name, BENCHMARKS)}")
    rows, misses = [], 0
    for name in names:
        print(f"Measuring {name} ...", file=sys.stderr, flush=True)
        try:
            for figure in import_module(f"benchmarks.{name}").measure():
                met = "**no**" if figure.missed else "yes" if figure.target else ""
                ratio = f"{figure.ratio:,.0f}" if figure.ratio >= 100 else f"{figure.ratio:.3g}"
                rows.append([f"`{name}`", figure.name, ratio, figure.target, met, figure.from_])
                misses += figure.missed
        except Exception as error:  # the other benchmarks' minutes are not thrown away
            print(error if isinstance(error, Invalid) else traceback.format_exc(), file=sys.stderr)
            rows.append([f"`{name}`", "It could not be measured", "", "", "**no**", ""])
            misses += 1
    for row in [["Benchmark", "Figure", "Ratio", "Target", "Met", "From"], ["---"] * 6, *rows]:
        print(f"| {' | '.join(row)} |")
    print(f"\n{machine()}")
    return int(misses > 0)


def machine():
    details = Path("/proc/cpuinfo")
    model = details.exists() and re.search(r"model name\s*: (.*)", details.read_text())
    names = ["numpy", "pandas", "scipy", "statsmodels"]
    return (
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.machine()}, with "
        f"{platform.system()}, Python {platform.python_version()}, "
        f"{', '.join(f'{name} {version(name)}' for name in names)}."
    )


if __name__ == "__main__":
    raise SystemExit(main())
