"""Run a sweep's runs on a Dask cluster. Only this module imports Dask, which is an extra."""

import logging
import time
import warnings
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread
from typing import Any
from uuid import uuid4

import dask
from distributed import Client, KilledWorker
from distributed.versions import VersionMismatchWarning

from hale.errors import BuildError, InputError
from hale.publishing.building.runner import Outcome, Report, Run
from hale.publishing.sweep import parcel

PATIENCE = 15.0  # seconds to wait for the scheduler's answer, or for a worker to join
_MOST_LOSSES = 3  # workers that may vanish under one run, before the run is taken for the cause
_POLL = 0.2


def run_on_cluster(
    address: str, packer: parcel.Packer, runs: Sequence[Run], report: Report
) -> Generator[Outcome | None]:
    """Each run's outcome as it ends, and None while waiting. Closing this stops them all."""
    with _connected(address) as client:
        yield from _Dispatcher(client, address, packer, report).run(runs)


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """A client that leaves the talking to hale: Dask logs a traceback for every lost message."""
    disabled = logging.root.manager.disable
    logging.disable()
    large_parcels = dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"})
    try:
        with large_parcels, warnings.catch_warnings():
            warnings.simplefilter("ignore", VersionMismatchWarning)
            client = _client(address)
            try:
                yield client
            finally:
                with suppress(OSError):
                    client.close(timeout=2)
    finally:
        logging.disable(disabled)


def _client(address: str) -> Any:
    """Connect in a thread, because Dask waits for ever on a port that is open but silent."""
    connection: Future[Any] = Future()

    def connect() -> None:
        try:
            connection.set_result(Client(address, timeout=PATIENCE, set_as_default=False))
        except Exception as error:
            connection.set_exception(error)

    Thread(target=connect, daemon=True).start()
    try:
        return connection.result(PATIENCE + 1)
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(
            f"--scheduler {address}: {error}. Give an address such as tcp://127.0.0.1:8786."
        ) from None
    except OSError:
        raise BuildError(
            f"No Dask scheduler answered at {address} within {PATIENCE:.0f} s. "
            "Check that `dask scheduler` is running, and use the address that it printed."
        ) from None


class _Dispatcher:
    """Gives each worker a run for each of its threads.

    A run is sent to a named worker, so that one with another hale can be left out while others
    come and go. A parcel is packed only when there is a thread for it.
    """

    def __init__(self, client: Any, address: str, packer: parcel.Packer, report: Report) -> None:
        self._client, self._address, self._packer, self._report = client, address, packer, report
        self._waiting: deque[Run] = deque()
        self._running: dict[Any, tuple[Run, str]] = {}
        self._refused: set[str] = set()
        self._losses: Counter[Path] = Counter()

    def run(self, runs: Sequence[Run]) -> Iterator[Outcome | None]:
        self._waiting.extend(runs)
        last_staffed = time.monotonic()
        while self._waiting or self._running:
            threads = self._threads()
            for future, (run, worker) in list(self._running.items()):
                if future.done() or worker not in threads:
                    del self._running[future]
                    if outcome := self._collect(future, run, worker):
                        yield outcome
                    else:
                        self._waiting.appendleft(run)
            usable = {worker: n for worker, n in threads.items() if worker not in self._refused}
            if usable or self._running:
                last_staffed = time.monotonic()
            elif self._waiting and time.monotonic() - last_staffed > PATIENCE:
                which = "no worker with this hale" if threads else "no workers"
                raise BuildError(
                    f"The scheduler at {self._address} has {which}. Start some with "
                    f"`dask worker {self._address}`, in an environment like this one."
                )
            self._send(Counter(usable) - Counter(worker for _, worker in self._running.values()))
            yield None
            time.sleep(_POLL)

    def _threads(self) -> dict[str, int]:
        with suppress(OSError, CancelledError):
            if self._client.status == "running":
                return dict(self._client.nthreads(callback_timeout=4 * PATIENCE))
        raise self._scheduler_lost()

    def _scheduler_lost(self) -> BuildError:
        return BuildError(
            f"The scheduler at {self._address} stopped answering. The finished runs are kept: "
            "give the command again when it is back."
        )

    def _send(self, free: Counter[str]) -> None:
        while self._waiting and (free := +free):
            worker = free.most_common(1)[0][0]
            free[worker] -= 1
            run = self._waiting.popleft()
            packed, key = self._packer.pack(run.changes), f"hale-sweep-{uuid4()}"
            try:
                future = self._client.submit(_task(), packed, key=key, workers=[worker])
            except Exception:
                self._threads()  # a closed client raises no type of its own
                raise
            self._running[future] = run, worker

    def _collect(self, future: Any, run: Run, worker: str) -> Outcome | None:
        """The outcome, or None if the run must go to another worker."""
        try:
            status, printed, complaint = future.result(
                timeout=0 if future.status == "pending" else PATIENCE
            )
        except (TimeoutError, CancelledError, KilledWorker):
            return self._lost(run)
        except Exception as error:  # the worker could not even start the task
            return self._refuse(worker, f"{type(error).__name__}: {error}")
        finally:
            future.release()
        if status < 0 or status == parcel.GAVE_UP:  # as when a worker is shut down
            return self._lost(run)
        last_words = (complaint.strip().splitlines() or ["no message"])[-1]
        if status == parcel.REFUSED:
            return self._refuse(worker, last_words)
        with suppress(ValueError, TypeError, LookupError):
            return parcel.receive(run, printed.strip().rpartition("\n")[2])
        return self._refuse(worker, f"it cannot run hale sweep ({last_words})")

    def _lost(self, run: Run) -> Outcome | None:
        self._losses[run.folder] += 1
        if self._losses[run.folder] < _MOST_LOSSES:
            return None
        problem = f"Its worker was lost {_MOST_LOSSES} times. Check their memory."
        return Outcome(run, error=BuildError(problem))

    def _refuse(self, worker: str, reason: str) -> Outcome | None:
        if worker not in self._refused:
            self._report(f"Refused the worker {worker}: {reason.removesuffix('.')}.")
        self._refused.add(worker)
        return None


def _task() -> Callable[[bytes], tuple[int, str, str]]:
    """What a worker does with a parcel.

    A nested function travels whole, so Dask's own processes never import hale. The new process
    sees the hale that is installed now, however long ago the worker started.
    """
    module, poll = parcel.__name__, _POLL

    def hale_sweep(packed: bytes) -> tuple[int, str, str]:
        import os
        import subprocess
        import sys
        import tempfile

        from distributed import get_worker

        worker = get_worker()
        task = worker.state.tasks[worker.get_current_task()]
        # In the worker's own folder, which Dask clears after a crash when a worker next starts.
        place = worker.local_directory
        with tempfile.TemporaryDirectory("", "hale-", place, ignore_cleanup_errors=True) as folder:
            child = subprocess.Popen(
                [sys.executable, "-m", module],
                cwd=folder,
                env=os.environ | {"HALE_PARENT": str(os.getpid()), "PYTHONIOENCODING": "utf-8"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,  # so that it can clear up after a worker that is killed
            )
            with ThreadPoolExecutor(1) as listener:
                talk = listener.submit(child.communicate, packed)
                while not wait([talk], timeout=poll).done:
                    # Dask cannot stop a thread. It only marks the task, once its client has gone.
                    if task.state == "cancelled" or worker.status.name in ("closing", "closed"):
                        child.terminate()
        output, errors = (stream.decode(errors="replace") for stream in talk.result())
        return child.returncode, output, errors

    return hale_sweep
