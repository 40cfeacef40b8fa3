"""Sweeping a tiny chapter, on this machine and on a Dask cluster on the loopback address."""

import csv
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hale import InputError
from hale.datasets.locations import PACKAGE
from hale.errors import BuildError
from hale.publishing.building import fingerprint
from hale.publishing.building.book import Book
from hale.publishing.sweep import local, outcome, parcel
from hale.publishing.sweep.grid import Point, read_grid
from hale.publishing.sweep.join import join
from hale.publishing.sweep.outcome import Outcome
from hale.publishing.sweep.whole_grid import sweep

CHAPTER = """# %% [markdown]
# # Tiny

# %% tags=["parameters"]
# A number.
x = 1  # -9 to 9
# A folder.
inputs = ""  # folder
# A file.
survey = ""  # file
# A name.
place = ""  # text

# %%
import os, time
from pathlib import Path
from hale import InputError
from hale.inputs.locations import INPUTS

if x == 7 and "GATE" in os.environ:
    Path(os.environ["GATE"]).write_text("")
    for _ in range(600):
        time.sleep(0.1 * Path(os.environ["GATE"]).exists())
if x < 0:
    raise InputError(f"{survey} is no good.")
paths = [*sorted(Path(inputs).iterdir() if inputs else []), *[Path(survey)] * bool(survey)]
seen = " ".join(f"{path.name}:{path.read_text()}" for path in paths)
Path("results").mkdir()
bundled = (INPUTS / "a.csv").read_text()
Path("results/t.csv").write_text(f"y,bundled,seen\\n{8 // x},{bundled},{seen}")
Path("results/where.csv").write_text(f"worker\\n{os.environ.get('WHO', 'here')}{place}")
"""


class Study:
    """A book of one chapter, a user's files, and a grid beside them."""

    def __init__(self, root):
        self.root, self.out, self.messages = root, root / "out", []
        files = {
            "book/_toc.yml": "root: notebooks/tiny",
            "book/notebooks/tiny.py": CHAPTER,
            "book/data/inputs/a.csv": "007",
            "my data/b.csv": "NA",
            "survey.csv": "one",
            "package/model.py": "",
        }
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)

    def sweep(self, grid, scheduler=None, report=None):
        book = Book(self.root / "book")
        (self.root / "grid.yml").write_text(grid)
        points = read_grid(self.root / "grid.yml", book.chapter("tiny"))
        self.messages.clear()
        report = report or self.messages.append
        sweep(book, book.chapter("tiny"), points, self.out, report, scheduler)

    def start(self, grid, *more):
        """The real command, in a process group of its own as in a terminal."""
        (self.root / "grid.yml").write_text(grid)
        return subprocess.Popen(
            [sys.executable, "-m", "hale", "sweep", "tiny", "grid.yml", "--out", "out", *more],
            cwd=self.root,
            env=os.environ
            | {"HALE_BOOK": str(self.root / "book"), "GATE": str(self.root / "gate")},
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def table(self, name="t.csv"):
        return (self.out / "results" / name).read_text().splitlines()


@pytest.fixture
def study(tmp_path):
    return Study(tmp_path / "study")


@pytest.fixture
def ran(monkeypatch, study):
    """Replace the notebook with its arithmetic, and list the values of x that were run."""
    calls = []

    def attempt(chapter, changes, scratch):
        calls.append(x := changes.get("x", 1))
        return Outcome({"t.csv": f"y\n{8 // x}\n"}) if x else Outcome(problem="No.")

    monkeypatch.setattr(local, "attempt", attempt)
    monkeypatch.setattr(fingerprint, "_code", fingerprint._code.__wrapped__)
    for module in (fingerprint, outcome):
        monkeypatch.setattr(module, "PACKAGE", study.root / "package")
    return calls


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def test_a_failed_run_is_listed_and_the_others_are_joined(study):
    with pytest.raises(BuildError, match="1 of 3 runs failed"):
        study.sweep("x: [4, 0, 2]\ninputs: my data")
    assert study.table() == [
        "x,inputs,y,bundled,seen",
        "4,my data,2,007,b.csv:NA",
        "2,my data,4,007,b.csv:NA",
    ]
    runs = list(csv.DictReader(study.table("sweep-runs.csv")))
    assert [run["status"] for run in runs] == ["finished", "failed", "finished"]
    assert "ZeroDivisionError" in runs[1]["message"]
    assert [message[:5] for message in study.messages[1:]] == ["[1/3]", "[2/3]", "[3/3]"]


@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_an_interrupted_sweep_resumes(study, how):
    with study.start("x: [2, 7]") as process:
        assert any("x=2: ran" in line for line in process.stderr)
        wait_for((study.root / "gate").exists)
        if how == "kill":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)
        last_words = process.stderr.read()
    if how == "Ctrl-C":
        assert process.returncode == 130
        assert last_words.startswith("hale: interrupted")
    assert not (study.out / "results").exists()
    try:
        study.sweep("x: [2, 7]")  # after a kill, the last attempt at 7 is still going
    finally:
        (study.root / "gate").unlink()
    assert study.messages[0] == "tiny: 1 to run, 1 kept from before"
    assert study.table()[1:] == ["2,4,007,", "7,1,007,"]


def test_runs_are_reused_as_the_grid_grows_shrinks_and_turns(study, ran):
    study.sweep("x: [1, 2]")
    study.sweep("x: [4]")
    assert study.table() == ["x,y", "4,2"]
    study.sweep('inputs: ""\nx: [8, 4, 2.0, 1]')
    assert study.table() == ["inputs,x,y", ",8,1", ",4,2", ",2,4", ",1,8"]
    assert sorted(ran) == [1, 2, 4, 8]


@pytest.mark.parametrize(
    ("name", "again"),
    [
        ("book/notebooks/tiny.py", 4),
        ("book/data/inputs/a.csv", 4),
        ("package/model.py", 4),
        ("my data/b.csv", 2),
        ("my data/new.csv", 2),
        ("survey.csv", 2),
        ("unrelated.csv", 0),
    ],
)
def test_only_runs_that_depend_on_a_changed_file_are_run_again(study, ran, name, again):
    grid = 'inputs: ["", my data]\nsurvey: ["", survey.csv]'
    study.sweep(grid)
    with (study.root / name).open("a") as file:
        file.write("\n# more")
    study.sweep(grid)
    assert len(ran) == 4 + again


@pytest.mark.parametrize("name", ["book/notebooks/tiny.py", "package/model.py", "my data/b.csv"])
def test_a_run_that_overlaps_an_edit_is_not_kept(study, ran, name):
    path = study.root / name
    original = path.read_text()
    with pytest.raises(BuildError, match=f"{path.name} changed while the sweep was running"):
        study.sweep("inputs: my data", report=lambda _: path.write_text(f"{original}\n# more"))
    path.write_text(original)
    study.sweep("inputs: my data")
    assert ran == [1, 1]


def test_a_stale_run_does_not_stand_in_for_one_that_now_fails(study, ran, monkeypatch):
    study.sweep("x: [2, 4]")
    before = study.table()
    (study.root / "package" / "model.py").write_text("# more")
    failure = Outcome(problem="No.", bad_input=True)
    monkeypatch.setattr(local, "attempt", lambda *_: failure)
    with pytest.raises(InputError, match="Every run failed"):
        study.sweep("x: [2, 4]")
    assert study.table() == before
    new = Outcome({"t.csv": "y\nnew"})
    monkeypatch.setattr(local, "attempt", lambda _, c, __: new if c["x"] == 2 else failure)
    with pytest.raises(InputError, match="1 of 2 runs failed"):
        study.sweep("x: [2, 4]")
    assert study.table() == ["x,y", "2,new"]


def test_a_damaged_run_is_run_again(study, ran):
    study.sweep("x: 2")
    (kept,) = (study.out / ".hale" / "sweep" / "tiny").iterdir()
    kept.write_bytes(kept.read_bytes()[:-9])
    study.sweep("x: 2")
    assert (ran, study.table()) == ([2, 2], ["x,y", "2,4"])


def test_a_users_files_survive(study, ran):
    results = study.out / "results"
    results.mkdir(parents=True)
    (results / "t.csv").write_text("mine")
    with pytest.raises(InputError, match="in the way"):
        study.sweep("x: 2")
    (results / "t.csv").rename(results / "mine.csv")
    study.sweep("x: 2")
    (results / "t.csv").write_text("edited")
    study.sweep("x: 2")
    assert [study.table(name) for name in ("mine.csv", "t.edited-1.csv")] == [["mine"], ["edited"]]
    assert ran == [2]
    study.out = study.root / "book"
    with pytest.raises(InputError, match="sources"):
        study.sweep("x: 2")


def joined(folder, labels, tables):
    points = [Point(label, {"at": at}) for at, label in enumerate(labels)]
    paths = join(points, lambda p: Outcome(tables[p.changes["at"]]), folder, lambda _: None)
    return {path.name: list(outcome.rows(path.read_bytes().decode())) for path in paths}


def test_columns_are_matched_by_name_and_a_parameter_never_hides_one(tmp_path):
    labels = [{"sex": "male", "status": "1"}, {"sex": "female", "status": "-1"}]
    tables = [
        {"a.csv": "sex,e,gap,e\nboth,1,2,3\n", "b.csv": "e\n5\n"},
        {"a.csv": "new,e,sex\n9,8,female\n"},
    ]
    found = joined(tmp_path, labels, tables)
    names = ["parameter_sex", "parameter_status"]
    assert found["a.csv"] == [
        [*names, "sex", "e", "gap", "e", "new"],
        ["male", "1", "both", "1", "2", "3", ""],
        ["female", "-1", "female", "8", "", "", "9"],
    ]
    assert found["b.csv"] == [[*names, "e"], ["male", "1", "5"]]


@given(
    st.lists(st.sampled_from(["NA", "007", "1e3", ""]) | st.text("\r\n,\"' é\u2028a"), min_size=1)
)
def test_text_comes_through_the_join_unchanged(tmp_path_factory, cells):
    text = "group\n" + "".join('"{}"\n'.format(cell.replace('"', '""')) for cell in cells)
    found = joined(tmp_path_factory.mktemp("join"), [{"x": "1"}], [{"t.csv": text}])
    assert found["t.csv"][1:] == [["1", cell] for cell in cells]


def test_a_files_name_is_not_a_formula(tmp_path):
    found = joined(tmp_path, [{"survey": "=1+1.csv"}], [{"t.csv": "y\n-1\n"}])
    assert found["t.csv"][1] == ["'=1+1.csv", "-1"]


@pytest.mark.parametrize("content", [b"a,b\n1,2,3\n", b"a\n\xe9\n", b'a\n"1\n'])
def test_a_table_that_is_not_csv_fails_its_run(study, monkeypatch, content):
    def execute(run, _):
        (run.folder / "results").mkdir(parents=True)
        (run.folder / "results" / "t.csv").write_bytes(content)

    monkeypatch.setattr(outcome, "execute", execute)
    with pytest.raises(BuildError, match="Every run failed"):
        study.sweep("x: 2")
    assert "results/t.csv cannot be joined" in study.messages[1]


class Cluster:
    """A scheduler and workers, each a process with its own working and temporary folder."""

    def __init__(self, root, stack):
        self.root, self._stack, self.processes = root, stack, {}
        self._start("scheduler", SCHEDULER, {})
        self.address = self._ready("scheduler")

    @contextmanager
    def workers(self, **environments):
        for name, environment in environments.items():
            self._start(name, WORKER, environment | {"WHO": name, "SCHEDULER": self.address})
        try:
            yield [self._ready(name) for name in environments]
        finally:
            for name in environments:
                self.stop(name)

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
def cluster(tmp_path):
    pytest.importorskip("distributed", reason="Dask is an optional extra")
    with ExitStack() as stack:
        yield Cluster(tmp_path / "cluster", stack)


@pytest.fixture
def impatient(monkeypatch):
    pytest.importorskip("distributed", reason="Dask is an optional extra")
    monkeypatch.setattr("hale.publishing.sweep.cluster.PATIENCE", 2)


def test_two_workers_run_a_sweep_without_a_shared_folder(study, cluster, monkeypatch):
    (study.root / "my data" / ".secret").write_text("hidden files stay here")
    pack, hidden = parcel.Packer.pack, study.root.with_name("hidden")

    def pack_and_hide(self, changes):
        """While the workers run, none of the sender's files is where it was."""
        with suppress(FileNotFoundError):
            hidden.rename(study.root)
        packed = pack(self, changes)
        study.root.rename(hidden)
        return packed

    def reveal_when_both_have_ended(self):
        wait_for(lambda: not list(cluster.root.glob("*/hale-*")))
        with suppress(FileNotFoundError):
            hidden.rename(study.root)

    monkeypatch.setattr(parcel.Packer, "pack", pack_and_hide)
    monkeypatch.setattr(outcome.Watch, "check", reveal_when_both_have_ended)
    grid = "x: [2, 4]\ninputs: my data\nsurvey: survey.csv"
    with cluster.workers(a={}, b={}):
        study.sweep(grid, cluster.address)
        monkeypatch.undo()
        assert study.table()[1:] == [
            "2,my data,survey.csv,4,007,b.csv:NA survey.csv:one",
            "4,my data,survey.csv,2,007,b.csv:NA survey.csv:one",
        ]
        assert sorted(row[-1] for row in study.table("where.csv")[1:]) == ["a", "b"]
        with pytest.raises(InputError, match="1 of 3 runs failed"):
            study.sweep(grid.replace("4]", "4, -1]"), cluster.address)
    assert study.messages[1].endswith(f"failed. tiny: {study.root / 'survey.csv'} is no good.")
    study.sweep(grid)
    assert study.messages == ["tiny: 0 to run, 2 kept from before"]


def test_workers_with_another_hale_or_none_are_refused(study, cluster, tmp_path, impatient):
    edited, empty = tmp_path / "edited" / "hale", tmp_path / "empty" / "hale"
    shutil.copytree(PACKAGE, edited, ignore=shutil.ignore_patterns("_book"))
    with (edited / "model" / "life_table.py").open("a") as file:
        file.write("# another version\n")
    empty.mkdir(parents=True)
    (empty / "__init__.py").touch()
    others = {path.parent.name: {"PYTHONPATH": str(path.parent)} for path in (edited, empty)}
    with cluster.workers(**others) as (first, second):
        with pytest.raises(BuildError, match="has no worker with this hale"):
            study.sweep("x: [2, 4]", cluster.address)
        said = "\n".join(study.messages)
        assert f"Refused the worker {first}: it has other code in hale" in said
        assert f"Refused the worker {second}: it cannot run hale sweep" in said
        with cluster.workers(good={}):
            study.sweep("x: [2, 4]\nplace: /not/a/path", cluster.address)
    assert study.table("where.csv")[1:] == [f"{x},/not/a/path,good/not/a/path" for x in (2, 4)]


def test_a_lost_workers_run_goes_to_another_and_a_lost_scheduler_is_reported(study, cluster):
    gate = study.root / "gate"
    with (
        cluster.workers(doomed={"GATE": str(gate)}),
        study.start("x: 7", "--scheduler", cluster.address) as process,
    ):
        wait_for(gate.exists)
        with cluster.workers(heir={}):
            cluster.stop("doomed")
            assert process.wait(120) == 0
    gate.unlink()
    assert study.table("where.csv") == ["x,worker", "7,heir"]

    grid = "x: 7\nsurvey: survey.csv"
    with (
        cluster.workers(last={"GATE": str(gate)}),
        study.start(grid, "--scheduler", cluster.address) as process,
    ):
        wait_for(gate.exists)
        cluster.stop("scheduler")
        said = process.communicate(timeout=120)[1].splitlines()
    gate.unlink()
    assert process.returncode == 1
    assert len(said) == 2
    assert "stopped answering" in said[1]


def test_a_parcel_from_other_libraries_names_the_difference(study, tmp_path, monkeypatch):
    book = Book(study.root / "book")
    with monkeypatch.context() as sender:
        sender.setattr(parcel, "version", lambda name: "1.0" if name == "numpy" else version(name))
        packed = parcel.Packer(book, book.chapter("tiny")).pack({})
    with pytest.raises(BuildError, match=r"its numpy is [\d.]+, not 1.0"):
        parcel.run(packed, tmp_path / "there")


def test_a_scheduler_without_workers(study, cluster, impatient):
    with pytest.raises(BuildError, match="has no workers"):
        study.sweep("x: 2", cluster.address)


@pytest.mark.parametrize("listens", [False, True])
def test_an_address_where_no_scheduler_answers(study, impatient, listens):
    with socket.create_server(("127.0.0.1", 0)) if listens else socket.socket() as silent:
        if not listens:
            silent.bind(("127.0.0.1", 0))
        with pytest.raises(BuildError, match="No Dask scheduler answered"):
            study.sweep("x: 2", f"tcp://127.0.0.1:{silent.getsockname()[1]}")


@pytest.mark.parametrize("address", ["127.0.0.1", "tcp://127.0.0.1:port", "nonsense://127.0.0.1:1"])
def test_an_address_that_is_not_one(study, impatient, address):
    with pytest.raises(InputError, match="Give an address such as"):
        study.sweep("x: 2", address)
