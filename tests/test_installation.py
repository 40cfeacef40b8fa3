"""What is imported is declared, what is declared is pinned, and the pins fit the oldest Python."""

import ast
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LINES = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
PINS = {
    canonicalize_name(name): version
    for name, version in (line.split("==") for line in LINES if not line.startswith("#"))
}
# The only modules of the package that may import an extra. Each is loaded when it is asked for.
EXTRAS = {"cluster.py": ["dask"], "browser.py": ["pdf"], "pdf.py": ["pdf"]}
PEERS = {"vivarium", "vivarium_public_health"}  # a benchmark installs them apart


def declared(extras):
    lines = [line for extra in extras for line in PROJECT["optional-dependencies"][extra]]
    names = {canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"] + lines}
    return names - {PROJECT["name"]}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_whatever_is_imported_is_declared():
    product = [*ROOT.glob("hale/**/*.py"), *ROOT.glob("notebooks/*.py")]
    tools = [p for name in ("tests", "benchmarks", "data") for p in ROOT.glob(f"{name}/**/*.py")]
    ours = {"hale", "tests", "benchmarks", *(path.stem for path in tools)}
    allowed = {path: declared(EXTRAS.get(path.name, [])) for path in product}
    allowed |= dict.fromkeys(tools, declared(PROJECT["optional-dependencies"]))
    providers = metadata.packages_distributions()
    undeclared = [
        f"{path.relative_to(ROOT)} imports {module}"
        for path, names in allowed.items()
        for module in set(imported(path)) - sys.stdlib_module_names - PEERS
        if not (module == "hale" or (path in tools and module in ours))
        and not names & set(map(canonicalize_name, providers.get(module, [module])))
    ]
    assert undeclared == []


def test_whatever_is_declared_is_pinned():
    assert declared(PROJECT["optional-dependencies"]) - PINS.keys() == set()


def test_every_pin_accepts_the_oldest_python():
    oldest = PROJECT["requires-python"].removeprefix(">=") + ".0"
    needs = {
        name: found.metadata.get("Requires-Python", "")
        for found in metadata.distributions()
        if PINS.get(name := canonicalize_name(found.name)) == found.version
    }
    assert {name: need for name, need in needs.items() if oldest not in SpecifierSet(need)} == {}
    if unseen := sorted(PINS.keys() - needs.keys()):
        pytest.skip(f"not installed at the pinned version, so not checked: {', '.join(unseen)}")


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a clone")
def test_a_checkout_on_windows_keeps_the_line_endings():
    name = "data/inputs/examples/mortality.csv"
    command = ["git", "-c", "core.autocrlf=true", "cat-file", "--filters", f"HEAD:{name}"]
    checked_out = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    assert b"\n" in checked_out
    assert b"\r" not in checked_out
