"""The output folder never loses a file that hale did not write."""

import json
import shutil

import pytest

from hale import InputError
from hale.publishing.building.output import Output


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def publish(tmp_path, out):
    def publish(contents, owner="hale build"):
        files = {name: tmp_path / f"source-{n}" for n, name in enumerate(contents)}
        for name, path in files.items():
            path.write_text(contents[name])
        output = Output(out, owner)
        with output.held():
            return output.publish(files, "key")

    return publish


def results(out):
    return {path.name: path.read_text() for path in (out / "results").iterdir()}


def test_stale_files_go_and_other_peoples_stay(publish, out):
    publish({"results/old.csv": "1", "results/kept.csv": "1"})
    (out / "results" / "mine.csv").write_text("mine")
    assert publish({"results/kept.csv": "2"}) == []
    assert results(out) == {"kept.csv": "2", "mine.csv": "mine"}


def test_somebody_elses_file_is_not_overwritten(publish, out):
    publish({"results/a.csv": "1"})
    (out / "results" / "b.csv").write_text("mine")
    with pytest.raises(InputError, match=r"b\.csv is in the way"):
        publish({"results/a.csv": "2", "results/b.csv": "2"})
    assert results(out) == {"a.csv": "1", "b.csv": "mine"}


def test_edits_to_our_files_are_kept(publish, out):
    publish({"results/a.csv": "1", "results/b.csv": "1"})
    for name in ("a.csv", "b.csv"):
        (out / "results" / name).write_text("edited")
    [note] = publish({"results/a.csv": "2"})
    assert "a.edited-1.csv" in note
    assert results(out) == {"a.csv": "2", "a.edited-1.csv": "edited", "b.csv": "edited"}


def test_an_interrupted_copy_is_resumed(publish, out, monkeypatch):
    names = ["results/a.csv", "results/b.csv"]
    publish(dict.fromkeys(names, "1"))
    move = shutil.move

    def move_then_stop(source, target):
        move(source, target)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(shutil, "move", move_then_stop)
        publish(dict.fromkeys(names, "2"))
    assert publish(dict.fromkeys(names, "3")) == []
    assert results(out) == {"a.csv": "3", "b.csv": "3"}


def test_a_deleted_file_makes_the_output_out_of_date(publish, out):
    publish({"results/a.csv": "1"})
    output = Output(out, "hale build")
    with output.held():
        assert output.is_current("key")
        assert not output.is_current("another")
        (out / "results" / "a.csv").unlink()
        assert not output.is_current("key")


def test_one_commands_output_is_not_replaced_by_anothers(publish):
    publish({"results/a.csv": "1"})
    with pytest.raises(InputError, match="holds the output of `hale build`"):
        publish({"results/b.csv": "1"}, owner="hale run sullivan")


def test_two_commands_cannot_write_at_once(publish, out):
    with Output(out, "hale build").held(), pytest.raises(InputError, match="Another hale"):
        publish({})


def test_a_file_is_not_an_output_folder(publish, out):
    out.write_text("mine")
    with pytest.raises(InputError, match="not a folder"):
        publish({})


def test_a_record_of_format_1_opens(publish, out):
    (out / ".hale").mkdir(parents=True)
    (out / "results").mkdir()
    (out / "results" / "a.csv").write_text("1")
    sha256_of_1 = "6b86b273ff34fce19d6b804eff5a3f5747ada4eaa22f1d49c01e52ddb7875b4b"
    record = {
        "format": 1,
        "owner": "hale build",
        "key": "",
        "files": {"results/a.csv": [sha256_of_1]},
    }
    (out / ".hale" / "written.json").write_text(json.dumps(record))
    publish({"results/b.csv": "2"})
    assert results(out) == {"b.csv": "2"}


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ("{", "damaged"),
        ('{"format": 2}', "a later hale"),
        ('{"format": 1, "owner": "", "key": "", "files": {"html/../../x": []}}', "outside"),
    ],
)
def test_an_unusable_record_is_refused(publish, out, record, message):
    publish({})
    (out / ".hale" / "written.json").write_text(record)
    with pytest.raises(InputError, match=message):
        publish({})
