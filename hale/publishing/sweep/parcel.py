"""One run packed for a machine that shares no folder with this one, and its opening there.

``python -m hale.publishing.sweep.parcel`` runs in an empty folder, which it removes. It reads
a parcel from standard input and prints a reply. If its hale is not the sender's, it says how and
exits with `REFUSED`. It gives up if it is terminated, or if the process in ``HALE_PARENT`` ends.
"""

import io
import json
import shutil
import signal
import sys
from base64 import b64decode, b64encode
from collections.abc import Callable
from concurrent.futures import CancelledError
from pathlib import Path
from threading import Event
from zipfile import ZIP_DEFLATED, ZipFile

from hale.errors import BuildError, InputError, shortage
from hale.publishing.building.book import Book, Changes, Chapter
from hale.publishing.building.fingerprint import data_files, key_of, package_files, versions
from hale.publishing.building.guard import Guard
from hale.publishing.building.limits import Limits
from hale.publishing.building.process import is_orphan
from hale.publishing.building.runner import NOTES, Outcome, Run, execute
from hale.publishing.sweep.grid import names_a_path
from hale.publishing.sweep.tables import kept, restore

REFUSED, GAVE_UP = 3, 4


class Packer:
    """Packs runs of one chapter. The book's part of every parcel is compressed once."""

    def __init__(self, book: Book, chapter: Chapter, limits: Limits) -> None:
        self._chapter = chapter
        self._order = {
            "chapter": chapter.path.relative_to(book.root).as_posix(),
            "hale": key_of("", package_files()),
            "versions": versions(),
            "root": str(book.root),
            "cell_timeout": limits.cell_timeout,
        }
        # A chapter may open the book, and that looks for every page of the contents.
        paths = [*book.root.glob("_*.yml"), *(book.sources[page] for page in book.pages)]
        packed = io.BytesIO()
        with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
            for path in [*paths, *data_files(book.root).values()]:
                archive.writestr(
                    f"book/{path.relative_to(book.root).as_posix()}", path.read_bytes()
                )
        self._book = packed.getvalue()

    def pack(self, changes: Changes) -> bytes:
        """The book, the `changes`, and the user's files that they name, without hidden ones."""
        packed, places = io.BytesIO(self._book), {}
        with ZipFile(packed, "a", ZIP_DEFLATED, compresslevel=1) as archive:
            for name, value in changes.items():
                parameter, original = self._chapter.parameters[name], Path(str(value))
                if not names_a_path(parameter, value):
                    continue
                place = places[name] = f"files/{name}/{original.name}"
                if original.is_dir():
                    archive.mkdir(place)
                for path in parameter.files(value):
                    if path == original:
                        archive.writestr(place, path.read_bytes())
                    elif not path.name.startswith("."):
                        archive.writestr(f"{place}/{path.name}", path.read_bytes())
            order = self._order | {"changes": changes, "places": places}
            archive.writestr("order.json", json.dumps(order))
        return packed.getvalue()


def answer(parcel: bytes, folder: Path, stopped: Callable[[], bool] = lambda: False) -> str:
    """Unpack `parcel` into `folder`, run it, and reply. Raises if this hale is not the sender's."""
    guard = Guard(lambda: package_files().values())
    with ZipFile(io.BytesIO(parcel)) as archive:
        order = json.loads(archive.read("order.json"))
        own = versions()
        for name, wanted in order["versions"].items():
            if own.get(name) != wanted:
                raise BuildError(f"its {name} is {own.get(name, 'missing')}, not {wanted}")
        if order.get("hale") != key_of("", package_files()):
            raise BuildError("it has other code or data in hale")
        archive.extractall(folder)
    root = folder / "book"
    places = {name: str(folder / place) for name, place in order["places"].items()}
    run = Run(Chapter(root / order["chapter"]), order["changes"] | places, folder / "run")
    outcome = execute(run, Limits(cell_timeout=order["cell_timeout"]), stopped)
    if guard.changed():
        raise BuildError("its hale changed during a run")

    def as_the_sender_knows(text: str) -> str:
        for name, place in places.items():
            text = text.replace(place, order["changes"][name])
        return text.replace(str(root), order["root"])

    if outcome.error:
        problem = as_the_sender_knows(str(outcome.error))
        return json.dumps({"problem": problem, "bad_input": isinstance(outcome.error, InputError)})
    files = kept(run) | {NOTES: as_the_sender_knows("\n".join(run.notes)).encode()}
    encoded = {name: b64encode(content).decode() for name, content in files.items()}
    return json.dumps({"seconds": outcome.seconds, "files": encoded})


def receive(run: Run, reply: str) -> Outcome:
    """Put what a worker has made in the folder of `run`."""
    said = json.loads(reply)
    if "problem" in said:
        return Outcome(
            run, error=(InputError if said["bad_input"] else BuildError)(said["problem"])
        )
    restore(run, {name: b64decode(content) for name, content in said["files"].items()})
    return Outcome(run, said["seconds"])


def main() -> int:
    folder, terminated = Path.cwd(), Event()
    signal.signal(signal.SIGTERM, lambda *_: terminated.set())
    try:
        reply = answer(sys.stdin.buffer.read(), folder, lambda: terminated.is_set() or is_orphan())
    except CancelledError:
        return GAVE_UP
    except (BuildError, OSError, MemoryError) as error:
        print(shortage(f"{error!r} {error}") or error, file=sys.stderr)
        return REFUSED
    finally:
        shutil.rmtree(folder, ignore_errors=True)  # a killed worker is not there to do it
    print(reply)
    return GAVE_UP if terminated.is_set() else 0


if __name__ == "__main__":
    raise SystemExit(main())
