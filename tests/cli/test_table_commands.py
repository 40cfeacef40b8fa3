"""The three file commands as a user types them, and the examples in their manual."""

import csv
import doctest
import re
import shlex
import subprocess
import sys

import pandas as pd
import pytest

from hale import InputError, read_eq5d
from hale.cli.main import main
from hale.datasets.examples import EXAMPLE_MORTALITY
from hale.datasets.locations import ROOT

MANUAL = (ROOT / "book" / "commands.md").read_text()
EXAMPLES = re.findall(
    r"(?m)^\$ hale (.*data/inputs.*)\n((?:[^$`].*\n)*)", MANUAL.replace("\\\n", "")
)


@pytest.mark.parametrize(("line", "shown"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_the_manuals_examples_print_what_it_shows(line, shown, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main(shlex.split(line)) == 0
    out, messages = capsys.readouterr()
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(shown, messages + out, flags), messages + out


@pytest.mark.parametrize("command", ["life-table", "sullivan", "eq5d", "multistate"])
def test_the_manual_has_every_flag_and_an_example(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out)) - {"--help"}
    assert not [flag for flag in flags if f"`{flag}" not in MANUAL]
    assert any(line.startswith(command) for line, _ in EXAMPLES)


def test_a_small_life_table_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "hale", "life-table", EXAMPLE_MORTALITY]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = set(re.findall(r"\| +(\w+)", done.stderr))
    assert "pandas" in loaded
    assert not loaded & {
        "scipy",
        "python_calamine",
        "matplotlib",
        "statsmodels",
        "nbformat",
        "IPython",
    }


@pytest.mark.parametrize(
    "line", ["life-table FILE", "sullivan FILE FILE", "eq5d FILE --value-set GBR"]
)
def test_a_name_is_never_printed_as_a_formula(line, tmp_path, capsys):
    path = tmp_path / "areas.csv"
    path.write_text("area,age,mx,healthy,state\n=1+1,65+,0.05,0.5,33333\n")
    assert main([str(path) if word == "FILE" else word for word in line.split()]) == 0
    assert next(csv.DictReader(capsys.readouterr().out.splitlines()))["area"] == "'=1+1"


def test_eq5d_keeps_the_files_cells_and_leaves_out_a_total(tmp_path, capsys):
    path = tmp_path / "answers.csv"
    path.write_text("ID;Weight;Profile\n007;1,5;11121\n008;2;33333\nTotal;3,5;44454\n")
    assert main(["eq5d", str(path), "--value-set", "gbr"]) == 0
    out, messages = capsys.readouterr()
    assert out == "ID,Weight,Profile,index\n007,1.5,11121,0.796\n008,2,33333,-0.594\n"
    assert "left out as a total" in messages


def test_eq5d_takes_own_headings_and_a_sheet(tmp_path, capsys):
    path = tmp_path / "trial.xlsx"
    with pd.ExcelWriter(path) as writer:
        for name, state in {"Before": 33333, "After": 11121}.items():
            frame = pd.DataFrame({"state": ["Ohio"], "Q7": state})
            frame.to_excel(writer, sheet_name=name, index=False)
    with pytest.raises(InputError, match=r"Before and After.*--sheet"):
        read_eq5d(path, "GBR", columns={"state": "Q7"})
    flags = ["--value-set", "GBR", "--column", "state=Q7", "--sheet", "After"]
    assert main(["eq5d", str(path), *flags]) == 0
    assert capsys.readouterr().out == "state,Q7,index\nOhio,11121,0.796\n"
