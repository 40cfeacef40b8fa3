"""The released hale, taken from the repository's history."""

import os
import subprocess
import sys
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest

RELEASE = "e7a9173"
REPOSITORY = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """A folder with every file of the release."""
    archive = subprocess.run(
        ["git", "archive", "--format=zip", RELEASE], cwd=REPOSITORY, capture_output=True
    )
    if archive.returncode:
        pytest.skip(f"this clone lacks the commit {RELEASE}: run `git fetch --unshallow`")
    folder = tmp_path_factory.mktemp("released")
    ZipFile(BytesIO(archive.stdout)).extractall(folder)
    return folder


@pytest.fixture(scope="session")
def then(released):
    """Runs Python with the released package."""
    return _python_with(released)


@pytest.fixture(scope="session")
def now():
    """Runs Python with today's package."""
    return _python_with(REPOSITORY)


def _python_with(package):
    def python(folder, *arguments):
        done = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(package), "MPLBACKEND": "agg", "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return python
