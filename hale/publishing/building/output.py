"""The output folder. Only files that hale wrote, and nobody has edited since, are ever removed."""

import json
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from hale.errors import InputError
from hale.inputs.files.checksum import checksum

FORMAT = 1
PARTS = ["html", "results", "figures", "notebooks"]


class Output:
    """A folder, and the record in its ``.hale/written.json`` of what hale put there.

    `owner` is the command whose results the folder holds. Another command is refused, because it
    would replace them.
    """

    def __init__(self, folder: Path, owner: str) -> None:
        self.folder, self.owner = folder, owner
        self.work = folder / ".hale"
        self._record = self.work / "written.json"
        self._key = ""
        self._written: dict[str, list[str]] = {}  # the checksums that each file may have

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keep other hale commands out of the folder, and read its record."""
        for name in ["", *PARTS]:
            self._refuse_unless_folder(self.folder / name)
        self.work.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.work / "lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError(
                f"Another hale command is writing to {self.folder}. Wait, or use another --out."
            ) from None
        try:
            self._read()
            yield
        finally:
            lock.release()

    def is_current(self, key: str) -> bool:
        """Whether the folder holds, untouched, what was published under `key`."""
        return key == self._key and all(map(self._is_ours, self._written))

    def publish(self, files: Mapping[str, Path], key: str) -> list[str]:
        """Replace the last output with `files`. Returns a note for each edited file it kept."""
        new = {name: checksum(source) for name, source in files.items()}
        edited = self._in_the_way(new)
        # Both versions are on record during the copy, so an interrupted one can be resumed.
        both = {name: [*self._written.get(name, []), digest] for name, digest in new.items()}
        self._write("", self._written | both)
        notes = [self._set_aside(self.folder / name) for name in edited]
        for name, source in files.items():
            target = self.folder / name
            if not (target.is_file() and checksum(target) == new[name]):
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.move(shutil.copyfile(source, self.work / "next"), target)
        for name in self._written.keys() - new.keys():
            if self._is_ours(name):
                (self.folder / name).unlink()
                with suppress(OSError):
                    (self.folder / name).parent.rmdir()
        self._write(key, {name: [digest] for name, digest in new.items()})
        return notes

    def _in_the_way(self, new: Mapping[str, str]) -> list[str]:
        """Our files that were edited. Refuses if somebody else's has one of the `new` names."""
        edited = []
        for name, digest in new.items():
            target = self.folder / name
            for parent in Path(name).parents:
                self._refuse_unless_folder(self.folder / parent)
            absent = not target.exists() and not target.is_symlink()
            if absent or self._is_ours(name) or (target.is_file() and checksum(target) == digest):
                continue
            if name not in self._written:
                raise InputError(
                    f"{target} is in the way, and hale did not write it. "
                    "Move it, or use another --out."
                )
            edited.append(name)
        return edited

    def _is_ours(self, name: str) -> bool:
        path = self.folder / name
        return path.is_file() and checksum(path) in self._written.get(name, [])

    @staticmethod
    def _refuse_unless_folder(path: Path) -> None:
        if path.exists() and not path.is_dir():
            raise InputError(f"{path} is a file, not a folder. Move it, or use another --out.")

    @staticmethod
    def _set_aside(path: Path) -> str:
        names = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
        return f"{path} was edited. Your version is now {kept.name}."

    def _read(self) -> None:
        if not self._record.exists():
            return
        try:
            record = json.loads(self._record.read_text(encoding="utf-8"))
            if record["format"] > FORMAT:
                raise InputError("a later hale wrote it")
            owner, self._key, self._written = record["owner"], record["key"], dict(record["files"])
            if any(Path(n).parts[0] not in PARTS or ".." in Path(n).parts for n in self._written):
                raise InputError("it lists files outside the output")
        except (ValueError, LookupError, TypeError) as error:
            reason = error if isinstance(error, InputError) else "it is damaged"
            raise InputError(f"Cannot use {self._record}: {reason}. Use another --out.") from None
        if owner != self.owner and any((self.folder / name).exists() for name in self._written):
            raise InputError(f"{self.folder} holds the output of `{owner}`. Use another --out.")

    def _write(self, key: str, written: dict[str, list[str]]) -> None:
        self._key, self._written = key, written
        record = {"format": FORMAT, "owner": self.owner, "key": key, "files": written}
        draft = self._record.with_suffix(".new")
        draft.write_text(json.dumps(record, indent=1), encoding="utf-8")
        draft.replace(self._record)
