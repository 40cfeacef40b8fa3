"""What the command accepts and refuses, before any chapter runs."""

import subprocess
import sys

import pytest

import hale
from hale import InputError
from hale.cli.main import main
from hale.publishing.building.book import Book
from hale.publishing.building.parameter_file import read_parameter_file
from hale.publishing.building.parameters import read_parameters

DANISH = "danish_health_expectancy"


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("biuld", "Did you mean build?"),
        ("run danish_helth_expectancy", f"Did you mean {DANISH}?"),
        ("list zzz", "Choose from: life_tables"),
        (f"run {DANISH} -p rr_hevy 2", "Did you mean rr_heavy?"),
        (f"run {DANISH} -p rr_heavy high", "a number from 1 to 10, not 'high'"),
        (f"run {DANISH} -p rr_heavy -2", "from 1 to 10"),
        (f"run {DANISH} -p rr_heavy 27", "from 1 to 10"),
        (f"run {DANISH} -p rr_heavy nan", "from 1 to 10"),
        (f"run {DANISH} -p rr_heavy 2,7", "with a point"),
        (f"run {DANISH} -p rr_heavy 2 -p rr_heavy 3", "twice"),
        (f"run {DANISH} -p conservative 2", "true or false"),
        (f"run {DANISH} -p us_year 2018", "2010 or 2020"),
        (f"run {DANISH} -p inputs nowhere", "none at nowhere"),
        ("run life_tables -p seed 1.5", "a whole number"),
        ("build --params nothing.yml", "nothing.yml"),
    ],
)
def test_a_mistake_is_refused_and_nothing_is_written(
    command, message, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_refusal_loads_neither_pandas_nor_jupyter():
    code = (
        "import sys; from hale.publishing.cli import main;"
        "main(['run', 'sullivan', '-p', 'discount', '9']); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "hale.cli.main" in loaded
    assert not {"numpy", "pandas", "papermill", "jupytext", "IPython"} & set(loaded)


def test_the_library_loads_neither_matplotlib_nor_jupyter():
    code = "import sys; from hale import *; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "hale.core.sullivan" in loaded
    assert not {"matplotlib", "IPython", "hale.publishing"} & set(loaded)
    assert all(getattr(hale, name).__doc__ for name in hale.__all__)


def test_list_gives_defaults_ranges_and_meanings(capsys):
    assert main(["list"]) == 0
    listing = capsys.readouterr().out
    assert "rr_heavy = 2.2  (a number from 1 to 10)\n      Heavy smokers" in listing
    assert all(f"{name}: " in listing for name in Book().chapters)


def test_only_values_that_differ_from_the_default_are_changes():
    settings = [("rr_heavy", "2.20"), ("rr_ex", "2"), ("conservative", "No"), ("inputs", "")]
    assert Book().chapter(DANISH).changes(settings) == {"conservative": False, "rr_ex": 2.0}


def read_file(tmp_path, text, encoding="utf-8"):
    (tmp_path / "p.yml").write_text(text, encoding=encoding)
    return read_parameter_file(tmp_path / "p.yml", Book())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_parameter_file(tmp_path, encoding):
    (tmp_path / "mine").mkdir()
    text = f"""
sullivan:
  discount: 5e-2
life_tables:
danish_life_tables: &both
  conservative: no
  inputs: mine
{DANISH}: *both
"""
    both = {"conservative": False, "inputs": str((tmp_path / "mine").resolve())}
    expected = {"sullivan": {"discount": 0.05}, "life_tables": {}}
    assert read_file(tmp_path, text, encoding) == expected | {
        "danish_life_tables": both,
        DANISH: both,
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sulivan:\n  sex: male", "line 1.*Did you mean sullivan"),
        ("sullivan:\n  sex: male\n  discount: 3.5", "line 3.*from 0 to 0.2"),
        ("sullivan:\n  sex: male\n  sex: female", "line 3.*twice"),
        ("sullivan:\n  sex: [male, female]", "line 2.*one value"),
        ("sullivan:\n  sex:", "line 2.*one value"),
        ("rr_heavy: 2.7", "line 1.*Indent it under danish_life_tables"),
        ("- sullivan", "line 1.*chapter's name"),
        ("sullivan:\n\tsex: male", "line 2.*not valid YAML"),
    ],
)
def test_a_bad_parameter_file_is_refused_by_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"p.yml, {message}"):
        read_file(tmp_path, text)


@pytest.mark.parametrize("line", ["x = 1", "x = 20  # 1 to 10", "x = f()  # 1 to 10", "import os"])
def test_a_badly_declared_parameter_is_refused(tmp_path, line):
    (tmp_path / "c.py").write_text(f'# %% tags=["parameters"]\n# Its meaning.\n{line}\n')
    with pytest.raises(InputError, match=r"c\.py, line 3"):
        read_parameters(tmp_path / "c.py")
