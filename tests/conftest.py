import os
from pathlib import Path

import pandas as pd
import pytest
from filelock import FileLock
from hypothesis import settings

from hale.cli.main import main
from hale.publishing.building.browser import chromium, on_path

HAS_CHROMIUM = bool(on_path())
settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", []):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def outside():
    """Other people's data and known answers, which may not be kept in this repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "outside"
    if not folder.is_dir():
        pytest.skip("the known answers in ../shared/outside are not here")
    return folder


@pytest.fixture(scope="session")
def known(outside):
    return lambda name: pd.read_csv(outside / "sullivan" / f"{name}.csv", index_col="age")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The whole book, built once, or the finished output folder that HALE_TEST_BUILT names."""
    if folder := os.environ.get("HALE_TEST_BUILT"):
        return Path(folder).resolve()
    base = tmp_path_factory.getbasetemp()
    out = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "book"
    with FileLock(out.with_suffix(".lock")):  # the second test process finds nothing to do
        assert main(["build", "--out", str(out), *["--pdf"] * HAS_CHROMIUM]) == 0
    return out


@pytest.fixture(scope="module")
def browser():
    if not HAS_CHROMIUM:
        pytest.skip("chromium is not on PATH")
    with chromium() as started:
        yield started
