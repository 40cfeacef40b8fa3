"""Sweeps on a Dask scheduler and workers that the tests start on the loopback address."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress

import pandas as pd
import pytest
from tiny import Study, has_ended, wait_for

from hale import InputError
from hale.cli.main import main
from hale.datasets.locations import PACKAGE
from hale.errors import BuildError
from hale.publishing.building.book import Book
from hale.publishing.building.limits import Limits
from hale.publishing.building.runner import Outcome, Run
from hale.publishing.sweep import parcel

pytest.importorskip("distributed", reason="Dask is an optional extra")


class Cluster:
    """A scheduler and workers, each a process with its own working and temporary folder."""

    def __init__(self, root, stack):
        self.root, self._stack, self.processes = root, stack, {}
        self._start("scheduler", SCHEDULER, {})
        self.address = self._ready("scheduler")

    def add(self, **environments):
        """Start a worker for each name, and give their addresses."""
        for name, environment in environments.items():
            self._start(name, WORKER, environment | {"SCHEDULER": self.address})
        return [self._ready(name) for name in environments]

    def unpacked(self, name="*"):
        return list(self.root.glob(f"{name}/dask-*/worker-*/hale-*"))

    def stop(self, name):
        if process := self.processes.pop(name, None):
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _start(self, name, code, environment):
        folder = self.root / name
        folder.mkdir(parents=True)
        self.processes[name] = subprocess.Popen(
            [sys.executable, "-c", SERVE.format(code)],
            cwd=folder,
            env=os.environ | {"TMPDIR": str(folder)} | environment,
            start_new_session=True,
        )
        self._stack.callback(self.stop, name)

    def _ready(self, name):
        path = self.root / name / "address"
        wait_for(lambda: self.processes[name].poll() is not None or path.exists())
        return wait_for(path.read_text)


# Dask's own commands would also open a status page on every network interface.
SERVE = """
import asyncio, os, pathlib, distributed
async def main():
    async with {} as node:
        pathlib.Path("address").write_text(node.address)
        await asyncio.wait_for(node.finished(), 600)
asyncio.run(main())
"""
_LOOPBACK = "host='127.0.0.1', port=0, dashboard=False, dashboard_address='127.0.0.1:0'"
SCHEDULER = f"distributed.Scheduler({_LOOPBACK})"
WORKER = f"distributed.Worker(os.environ['SCHEDULER'], nthreads=1, {_LOOPBACK})"


@pytest.fixture
def study(tmp_path):
    return Study(tmp_path)


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(tmp_path / "cluster", stack)


def be_patient_for(monkeypatch, seconds):
    monkeypatch.setattr("hale.publishing.sweep.cluster.PATIENCE", seconds)


def test_a_real_chapter_runs_on_two_workers_and_those_with_another_hale_are_refused(
    cluster, tmp_path, monkeypatch, capsys
):
    def sweep(*more):
        status = main(["sweep", "value_sets", "grid.yml", "--out", "out", *more])
        return status, capsys.readouterr().err

    monkeypatch.chdir(tmp_path)
    (tmp_path / "grid.yml").write_text("state: [11112, 33332]")
    on_cluster = ["--scheduler", cluster.address]
    edited, empty = tmp_path / "edited" / "hale", tmp_path / "empty" / "hale"
    shutil.copytree(PACKAGE, edited, ignore=shutil.ignore_patterns("_book"))
    (edited / "more.py").touch()
    empty.mkdir(parents=True)
    (empty / "__init__.py").touch()
    with monkeypatch.context() as patch:
        be_patient_for(patch, 2)
        assert "has no workers" in sweep(*on_cluster)[1]
        first, second = cluster.add(
            edited={"PYTHONPATH": str(edited.parent)}, empty={"PYTHONPATH": str(empty.parent)}
        )
        status, said = sweep(*on_cluster)
    assert status == 1
    assert "has no worker with this hale" in said
    assert f"Refused the worker {first}: it has other code" in said
    assert f"Refused the worker {second}: it cannot run hale sweep" in said

    cluster.add(a={}, b={})
    status, said = sweep(*on_cluster)
    assert status == 0, said
    table = pd.read_csv(
        "out/results/eq5d-example-states.csv", index_col=["parameter_state", "state"]
    )
    # Dolan's formula: 1 - 0.081 - 0.071 for 11112, and so on.
    assert table["GBR"][11112, 11112] == pytest.approx(0.848)
    assert table["GBR"][33332, 33332] == pytest.approx(-0.429)
    assert (11112, 33332) not in table.index
    assert not cluster.unpacked()
    assert "0 to run, 2 kept from before" in sweep()[1]


@pytest.mark.slow
def test_a_run_ends_and_its_files_go_whoever_is_stopped(study, cluster):
    def ends(kernel, worker):
        wait_for(lambda: has_ended(kernel) and not cluster.unpacked(worker))

    study.write("grid.yml", "x: 7\nsurvey: survey.csv")
    command = ["sweep", "one", "grid.yml", "--scheduler", cluster.address]
    cluster.add(doomed={"GATE": str(study.gate)})
    with study.start(*command) as hale:
        kernel = study.waiting_kernel()
        assert [path.name for path in cluster.unpacked("doomed")[0].glob("files/*/*")] == [
            "survey.csv"
        ]
        cluster.add(heir={"GATE": str(study.gate)})
        cluster.stop("doomed")
        ends(kernel, "doomed")

        kernel = study.waiting_kernel()
        assert cluster.unpacked("heir")
        os.killpg(hale.pid, signal.SIGINT)
        assert hale.wait(120) == 130
        ends(kernel, "heir")

    with study.start(*command) as hale:
        kernel = study.waiting_kernel()
        cluster.stop("scheduler")
        said = hale.communicate(timeout=120)[1].splitlines()
    assert (hale.returncode, len(said)) == (1, 2)
    assert "stopped answering" in said[1]
    ends(kernel, "heir")


def pack(study, **changes):
    book = study.book
    return parcel.Packer(book, book.chapter("one"), Limits(cell_timeout=99)).pack(changes)


def test_a_parcel_needs_none_of_the_senders_files(study, tmp_path):
    study.write("my data/.secret", "hidden files stay here")
    survey = str(study.root / "survey.csv")
    note = "Path('notes.txt').write_text(survey) # /not/a/path"
    packed = pack(study, inputs=str(study.root / "my data"), survey=survey, do=note)
    run = Run(study.book.chapter("one"), {}, tmp_path / "received")
    shutil.rmtree(study.root)
    assert not parcel.receive(run, parcel.answer(packed, tmp_path / "there")).error
    assert (run.folder / "results/one.csv").read_text().endswith("8,007,b.csv:NA survey.csv:one")
    assert run.notes == [survey]
    assert Book(tmp_path / "there/book").pages == ["book/index", "notebooks/one", "notebooks/two"]


def test_an_error_comes_back_with_its_kind_and_the_senders_path(study, tmp_path, monkeypatch):
    def execute(run, limits, _):
        return Outcome(run, error=InputError(f"{run.changes['survey']}, {limits.cell_timeout}"))

    monkeypatch.setattr(parcel, "execute", execute)
    survey = str(study.root / "survey.csv")
    error = parcel.receive(
        None, parcel.answer(pack(study, survey=survey), tmp_path / "there")
    ).error
    assert (type(error), str(error)) == (InputError, f"{survey}, 99")


def test_a_reply_cannot_write_outside_its_run(tmp_path):
    reply = json.dumps({"seconds": 1, "files": {"results/../../mine.csv": ""}})
    with pytest.raises(BuildError, match="cannot keep"):
        parcel.receive(Run(None, {}, tmp_path / "run"), reply)


def test_a_parcel_from_other_libraries_names_the_difference(study, tmp_path, monkeypatch):
    with monkeypatch.context() as sender:
        sender.setattr(parcel, "versions", lambda: {"numpy": "1.0"})
        packed = pack(study)
    with pytest.raises(BuildError, match=r"its numpy is [\d.]+, not 1.0"):
        parcel.answer(packed, tmp_path / "there")
    assert not (tmp_path / "there").exists()


@pytest.mark.parametrize("listens", [False, True])
def test_an_address_where_no_scheduler_answers(study, monkeypatch, listens):
    be_patient_for(monkeypatch, 0.2)
    with socket.create_server(("127.0.0.1", 0)) if listens else socket.socket() as silent:
        if not listens:
            silent.bind(("127.0.0.1", 0))
        with pytest.raises(BuildError, match="No Dask scheduler answered"):
            study.sweep("x: 2", f"tcp://127.0.0.1:{silent.getsockname()[1]}")


@pytest.mark.parametrize("address", ["127.0.0.1", "tcp://127.0.0.1:port", "nonsense://127.0.0.1:1"])
def test_an_address_that_is_not_one(study, address):
    with pytest.raises(InputError, match="Give an address such as"):
        study.sweep("x: 2", address)
