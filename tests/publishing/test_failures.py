"""Chapters that fail, hang or are killed, and machines that run out of room."""

import csv
import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from tiny import Study, has_ended, wait_for

from hale.cli import book_commands
from hale.cli.main import main
from hale.errors import BuildError
from hale.publishing.building import process, site, worker
from hale.publishing.building.limits import Limits
from hale.publishing.building.runner import Run, execute

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals and devices")


@pytest.fixture
def study(tmp_path):
    return Study(tmp_path)


def test_each_failure_names_its_cell_and_cause_and_the_other_runs_are_joined(study):
    causes = {
        "pass": "",
        "open('/dev/full', 'wb', 0).write(b'1')": "):\n    exec(do)\nOSError: [Errno 28] No space "
        "left on device\nThe disk is full.",
        "os.kill(os.getpid(), 9)": "). It was killed, perhaps by the system for lack of memory.",
    }
    with pytest.raises(BuildError, match="2 of 3 runs failed"):
        study.sweep(f"inputs: my data\ndo: {json.dumps(list(causes))}")
    assert study.table() == ["inputs,do,y,bundled,seen", "my data,pass,8,007,b.csv:NA"]
    with (study.out / "results/sweep-runs.csv").open() as file:
        runs = list(csv.DictReader(file))
    assert [run["status"] for run in runs] == ["finished", "failed", "failed"]
    cell = f"in code cell 3 ({study.root / 'book/notebooks/one.py'}, line 15"
    for run in runs[1:]:
        assert cell + causes[run["do"]] in run["message"]
    assert [message[:5] for message in study.messages[1:]] == ["[1/3]", "[2/3]", "[3/3]"]


def test_a_cell_has_a_time_limit(study):
    with study.start("run", "one", "-p", "x", "7", "--cell-timeout", "1") as hale:
        said = hale.communicate(timeout=120)[1]
    assert hale.returncode == 1
    assert "one was stopped after 1 s in code cell" in said
    assert "--cell-timeout" in said


def test_a_killed_worker_is_called_killed_and_takes_its_kernel_along(study, monkeypatch):
    monkeypatch.setenv("GATE", str(study.gate))
    with ThreadPoolExecutor(1) as pool:
        run = Run(study.book.chapter("one"), {"x": 7}, study.out)
        outcome = pool.submit(execute, run, Limits())
        kernel = study.waiting_kernel()
        kernel.parent().kill()
    assert "one stopped before it finished. It was killed" in str(outcome.result().error)
    wait_for(lambda: has_ended(kernel))


def test_a_kernel_that_dies_as_it_starts(study, monkeypatch):
    monkeypatch.setattr(worker.OwnKernel, "format_kernel_cmd", lambda *_, **__: ["false"])
    with pytest.raises(BuildError, match=r"one did not start.*status 1.*memory"):
        worker.execute(study.book.chapter("one"), {}, 0)


@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_a_stopped_command_leaves_nothing_running_and_resumes(study, monkeypatch, how):
    ran = study.pretend(monkeypatch, own_package=False)
    study.sweep("x: 2")
    study.write("grid.yml", "x: [2, 7]")
    with study.start("sweep", "one", "grid.yml") as hale:
        study.waiting_kernel()
        family = psutil.Process(hale.pid).children(recursive=True)
        hale.kill() if how == "kill" else os.killpg(hale.pid, signal.SIGINT)
        said = hale.communicate(timeout=120)[1].splitlines()
    wait_for(lambda: all(map(has_ended, family)))
    if how == "Ctrl-C":
        assert hale.returncode == 130
        assert [line[:17] for line in said] == ["one: 1 to run, 1 ", "hale: interrupted"]
    assert study.table() == ["x,y", "2,4"]
    study.sweep("x: [2, 7]")
    assert (ran, study.table()) == ([2, 7], ["x,y", "2,4", "7,1"])
    assert not (study.out / ".hale/runs/.drafts").exists()


def test_the_first_failure_stops_the_other_chapters(study, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    study.pretend(monkeypatch)
    study.meanwhile = lambda _, stopped: wait_for(stopped) and None
    with pytest.raises(BuildError, match="No"):
        study.build(two={"x": 0})


@pytest.mark.parametrize(("allowed", "jobs", "at_once"), [(1, 0, 1), (64, 0, 8), (2, 12, 12)])
def test_only_the_allowed_cores_are_used(monkeypatch, allowed, jobs, at_once):
    monkeypatch.setattr(os, "cpu_count", lambda: 128)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(allowed)))
    assert Limits(jobs).at_once == at_once


def because(error, cause):
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (MemoryError(), "hale: There is too little memory."),
        (because(ImportError("numpy"), ImportError("failed to map segment")), "too little memory"),
        (OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), "a", None, "b"), "b: The disk is full."),
        (shutil.Error([("a", "b", "[Errno 122] Disk quota exceeded")]), "hale: The disk is full."),
        (PermissionError(errno.EACCES, "Permission denied", "a"), "hale: a: Permission denied."),
        (OSError("The share is gone"), "hale: The share is gone."),
    ],
)
def test_the_machines_trouble_is_one_line(monkeypatch, capsys, error, message):
    def fail(_):
        raise error

    monkeypatch.setattr(book_commands, "_describe", fail)
    assert main(["list"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_a_fault_of_hales_own_is_not_blamed_on_the_machine(monkeypatch):
    monkeypatch.setattr(book_commands, "_describe", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        main(["list"])


def test_a_full_disk_under_standard_output():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        command = [sys.executable, "-m", "hale", "list", "sullivan"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert [line[:23] for line in done.stderr.splitlines()] == ["hale: The disk is full."]


@pytest.mark.parametrize(
    ("status", "printed", "cause"),
    [
        (1, "Traceback\nOSError: [Errno 28] No space left on device\nReport this.", "disk is full"),
        (1, "OpenBLAS error: Memory allocation still failed", "too little memory"),
        (-11, "WARNING: something else", "the signal SIGSEGV"),
        (-9, "", "It was killed"),
    ],
)
def test_a_process_that_dies_gives_its_true_cause(status, printed, cause):
    assert cause in process.cause_of_death(status, printed)
    assert site._reasons(status, printed) == [process.cause_of_death(status, printed)]
