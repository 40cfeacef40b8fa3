"""The record of what a build was made from. It has no date, so equal builds have equal records."""

import json
import platform
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from hale.datasets.locations import SHIPPED
from hale.inputs.files.checksum import checksum
from hale.publishing.building import fingerprint
from hale.publishing.building.book import Book
from hale.publishing.building.runner import Run

FORMAT = 1
NAME = "build-record.json"


def write_record(book: Book, runs: Sequence[Run], folder: Path) -> None:
    data = fingerprint.data_files(SHIPPED) | fingerprint.data_files(book.root)
    record = {
        "format": FORMAT,
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": {name: version(name) for name in fingerprint.LIBRARIES},
        "code": fingerprint.key_of("", fingerprint.package_files()),
        "chapters": {run.chapter.name: _chapter(run) for run in runs},
        "data": {name: checksum(path) for name, path in sorted(data.items())},
    }
    folder.mkdir(exist_ok=True)
    text = json.dumps(record, indent=1, ensure_ascii=False)
    (folder / NAME).write_text(f"{text}\n", encoding="utf-8")


def _chapter(run: Run) -> dict[str, object]:
    """A user's file goes by its name and checksum, because its folder means nothing to others."""
    values, files = {}, {}
    for name, parameter in run.chapter.parameters.items():
        value = run.changes.get(name, parameter.default)
        if paths := parameter.files(value):
            files[name] = {path.name: checksum(path) for path in paths}
        values[name] = Path(str(value)).name if paths else value
    return {
        "source": checksum(run.chapter.path),
        "parameters": values,
        "changed": list(run.changes),
        "seeds": {name: value for name, value in values.items() if name.endswith("seed")},
        "files": files,
    }
