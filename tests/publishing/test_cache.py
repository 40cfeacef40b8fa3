"""When a chapter is run again, under each of the three commands. No kernel is started."""

import os

import pytest
from tiny import Study, wait_for

from hale.errors import BuildError
from hale.publishing.building import cache, fingerprint
from hale.publishing.building.guard import Guard

SOURCES = [
    "book/notebooks/one.py",
    "book/data/inputs/a.csv",
    "shipped/hale/model.py",
    "shipped/data/inputs/new.csv",
    "my data/b.csv",
    "survey.csv",
]


@pytest.fixture
def study(tmp_path):
    return Study(tmp_path)


@pytest.fixture
def ran(study, monkeypatch):
    return study.pretend(monkeypatch)


@pytest.fixture(params=["run", "build", "sweep"])
def command(request, study):
    """Runs the chapter called one with x = 2, on the user's folder and file."""
    changes = {"inputs": str(study.root / "my data"), "survey": str(study.root / "survey.csv")}
    return {
        "run": lambda: study.run(**changes, x=2),
        "build": lambda: study.build(one=changes | {"x": 2}),
        "sweep": lambda: study.sweep("inputs: my data\nsurvey: survey.csv\nx: 2"),
    }[request.param]


def append(path):
    with path.open("a") as file:
        file.write("\n# more\n")


def test_a_run_is_repeated_only_when_something_that_it_could_read_has_changed(study, ran, command):
    command()
    others = ["book/notebooks/two.py", "book/book/index.md", "unrelated.csv"]
    for name in [*SOURCES, "my data/new.csv", *others]:
        ran.clear()
        append(study.root / name)
        command()
        assert (2 in ran) is (name not in others), name


def test_a_data_file_that_moves_to_another_folder_is_a_change(study, ran):
    study.run()
    (study.root / "book/data/inputs").rename(study.root / "book/data/other")
    study.run()
    assert ran == [1, 1]


@pytest.mark.parametrize("name", SOURCES)
def test_a_run_that_overlaps_an_edit_is_not_kept_even_if_the_edit_is_undone(
    study, ran, command, name
):
    path = study.root / name
    original, stat = path.read_bytes(), path.stat()

    def edit_and_undo(run, _):
        if run.chapter.name == "one":
            wait_for(lambda: append(path) or path.stat().st_ctime_ns != stat.st_ctime_ns)
            path.write_bytes(original)
            os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))

    study.meanwhile = edit_and_undo
    with pytest.raises(BuildError, match=f"{path.name} changed while hale was running"):
        command()
    assert not (study.out / "results").exists()
    study.meanwhile = lambda *_: None
    command()
    assert ran.count(2) == 2


def test_a_new_file_stops_a_run_that_is_still_going(study, ran, monkeypatch):
    def add_a_file_and_wait(_, stopped):
        study.write("my data/new.csv", "")
        wait_for(stopped)

    monkeypatch.setattr(cache, "_SECONDS_BETWEEN_CHECKS", 0)
    study.meanwhile = add_a_file_and_wait
    with pytest.raises(BuildError, match=r"new\.csv changed"):
        study.run(inputs=str(study.root / "my data"))


def test_the_commands_own_log_is_no_input(tmp_path):
    log, stderr = tmp_path / "log.txt", os.dup(2)
    with log.open("w") as file:
        os.dup2(file.fileno(), 2)
    try:
        guard = Guard(tmp_path.iterdir)
        os.write(2, b"Running ...")
        assert guard.changed() is None
    finally:
        os.dup2(stderr, 2)
        os.close(stderr)


def test_no_record_is_published_with_the_checksum_of_a_later_file(study, ran):
    study.while_paging = lambda: append(study.root / "book/data/inputs/a.csv")
    with pytest.raises(BuildError, match=r"a\.csv changed"):
        study.build()
    assert not (study.out / "results").exists()


def test_a_page_that_is_edited_during_a_build_is_made_again(study, ran):
    study.while_paging = lambda: study.write("book/book/index.md", "# A draft")
    assert "index.md changed meanwhile" in study.build()
    study.while_paging = lambda: None
    study.write("book/book/index.md", "# Front")
    study.build()
    assert (study.out / "html/index.html").read_text() == "# Front"


def test_a_damaged_run_is_run_again(study, ran, command):
    command()
    (kept,) = study.out.glob(".hale/runs/*/*/results/one.csv")
    kept.write_text("y\n")
    command()
    assert ran.count(2) == 2
    assert study.table()[1].endswith("4")


def test_a_book_is_rebuilt_only_where_it_changed_and_survives_a_failure(study, ran):
    def published():
        files = fingerprint.files_in(study.out)
        return {name: path.read_bytes() for name, path in files.items() if name[0] != "."}

    assert study.build().count("ran in") == 2
    assert study.build() == "[1/2] one: unchanged\n[2/2] two: unchanged"
    assert "one: unchanged" in study.build(two={"x": 4})
    assert study.table("two.csv") == ["y", "2"]
    good = published()
    with pytest.raises(BuildError, match="No"):
        study.build(two={"x": 0})
    assert published() == good
    assert "ran in" not in study.build(two={"x": 4})
    assert len(list(study.out.glob(".hale/runs/*/*"))) == 2
