"""What a sweep keeps and how it joins the tables. No kernel is started."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from tiny import Study

from hale import InputError
from hale.errors import BuildError
from hale.publishing.sweep.grid import Point
from hale.publishing.sweep.join import Entry, join
from hale.publishing.sweep.tables import rows


@pytest.fixture
def study(tmp_path):
    return Study(tmp_path)


@pytest.fixture
def ran(study, monkeypatch):
    return study.pretend(monkeypatch)


def test_runs_are_reused_as_the_grid_grows_shrinks_and_turns(study, ran):
    study.sweep("x: [1, 2]")
    study.sweep("x: [4]")
    assert study.table() == ["x,y", "4,2"]
    study.sweep('inputs: ""\nx: [8, 4, 2.0, 1]')
    assert study.table() == ["inputs,x,y", ",8,1", ",4,2", ",2,4", ",1,8"]
    assert sorted(ran) == [1, 2, 4, 8]


def test_only_the_runs_that_name_a_changed_file_are_run_again(study, ran):
    grid = 'inputs: ["", my data]\nsurvey: ["", survey.csv]'
    study.sweep(grid)
    study.write("survey.csv", "more")
    study.sweep(grid)
    assert study.messages[0] == "one: 2 to run, 2 kept from before"
    assert len(list(study.out.glob(".hale/runs/*/*"))) == 4


def test_a_stale_run_does_not_stand_in_for_one_that_now_fails(study, ran):
    study.sweep("x: [2, 4]")
    before = study.table()
    study.write("shipped/hale/model.py", "# more")
    study.meanwhile = lambda *_: InputError("No.")
    with pytest.raises(InputError, match="Every run failed"):
        study.sweep("x: [2, 4]")
    assert study.table() == before
    study.meanwhile = lambda run, _: InputError("No.") if run.changes["x"] == 4 else None
    with pytest.raises(InputError, match="1 of 2 runs failed"):
        study.sweep("x: [2, 4]")
    assert study.table() == ["x,y", "2,4"]


def test_notes_are_kept_and_figures_are_not(study, ran):
    def write(run, _):
        for name in ("notes.txt", "stderr.txt", "figure.svg"):
            (run.folder / name).write_text(f"In {name}")

    study.meanwhile = write
    study.sweep("x: [2, 4]")
    said = ["Note: In notes.txt", "Note: one wrote to standard error:\n    In stderr.txt"]
    assert study.messages[3:] == said
    assert study.table("sweep-runs.csv")[1] == "2,finished,In notes.txt"
    assert not list(study.out.rglob("*.svg"))


def test_a_users_files_survive(study, ran):
    results = study.out / "results"
    results.mkdir(parents=True)
    (results / "one.csv").write_text("mine")
    with pytest.raises(InputError, match="in the way"):
        study.sweep("x: 2")
    (results / "one.csv").rename(results / "mine.csv")
    study.sweep("x: 2")
    (results / "one.csv").write_text("edited")
    study.sweep("x: 2")
    assert [study.table(name) for name in ("mine.csv", "one.edited-1.csv")] == [
        ["mine"],
        ["edited"],
    ]
    assert ran == [2]
    study.out = study.root / "book"
    with pytest.raises(InputError, match="sources"):
        study.sweep("x: 2")


def joined(folder, labels, tables):
    points = [Point(label, {"at": at}) for at, label in enumerate(labels)]
    paths = join(points, lambda p: Entry(tables[p.changes["at"]]), folder, lambda _: None)
    return {path.name: list(rows(path.read_bytes().decode())) for path in paths}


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
def test_a_table_that_is_not_csv_fails_its_run(study, ran, content):
    def write(run, _):
        (run.folder / "results" / "t.csv").write_bytes(content)

    study.meanwhile = write
    with pytest.raises(BuildError, match="Every run failed"):
        study.sweep("x: 2")
    assert "results/t.csv cannot be joined" in study.messages[1]
