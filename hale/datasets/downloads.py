"""Optional data sets, fetched by pinned address and checksum into the user's cache."""

import logging
import os
import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from hale.datasets.dutch import rivm_files
from hale.errors import DownloadError, InputError, suggest
from hale.inputs.files.checksum import checksum


@dataclass(frozen=True)
class DataSet:
    """Files that the book can use but may not carry."""

    address: str  # of their folder
    checksums: Mapping[str, str]  # SHA-256 by file name
    terms: str
    chapter: str  # one that takes the folder as its `inputs`


DATA_SETS = {
    "rivm": DataSet(
        rivm_files.ADDRESS,
        rivm_files.SHA256,
        "These are input files of RIVM's Chronic Disease Model, from the history of the public "
        "repository Dynamo-HIA/dynamo-hia. Their licence is unclear: that commit has none. Ask "
        "RIVM before you pass them on.",
        "cohort_hale",
    )
}


def fetch(name: str, report: Callable[[str], None]) -> Path:
    """The folder with every file of the data set `name`, downloading those that it lacks.

    Files gather in a folder beside it, and move in only when all have passed their checksums.
    """
    if name not in DATA_SETS:
        raise InputError(f"There is no data set {name!r}. {suggest(name, DATA_SETS)}")
    import pooch  # these two take a moment, which the other commands should not pay
    from filelock import FileLock, Timeout

    data = DATA_SETS[name]
    report(data.terms)
    cache = Path(os.environ.get("HALE_CACHE") or pooch.os_cache("hale")).expanduser().absolute()
    cache.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(cache / f".{name}.lock", timeout=0):
            _complete(cache / name, cache / f".{name}.partial", data, report)
    except Timeout:
        raise InputError(f"Another `hale fetch {name}` is running. Wait for it.") from None
    return cache / name


def _complete(folder: Path, staging: Path, data: DataSet, report: Callable[[str], None]) -> None:
    missing = [file for file in data.checksums if not (folder / file).exists()]
    for file, wanted in data.checksums.items():
        if file not in missing and checksum(folder / file) != wanted:
            raise InputError(
                f"{folder / file} differs from the original. Move it out of that folder, "
                "and fetch again."
            )
    shutil.rmtree(staging, ignore_errors=True)  # what a killed run left
    try:
        for count, file in enumerate(missing, 1):
            report(f"Downloading {file} ({count} of {len(missing)})")
            _download(data.address + file, data.checksums[file], staging / file)
        if folder.exists():
            for file in missing:
                (staging / file).replace(folder / file)
        else:
            staging.rename(folder)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _download(address: str, wanted: str, target: Path) -> None:
    import pooch
    import requests

    pooch.get_logger().setLevel(logging.ERROR)
    try:
        pooch.retrieve(address, f"sha256:{wanted}", target.name, target.parent)
    except requests.HTTPError as error:
        problem = f"the server answered {getattr(error.response, 'status_code', '')}. Try later."
    except requests.RequestException:
        problem = "the connection failed. Check your network, and try again."
    except ValueError:  # pooch's word for a wrong checksum
        problem = "its checksum is wrong, so it is not the original. Try again later."
    else:
        return
    raise DownloadError(f"Cannot get {address}: {problem} Nothing was saved.")
