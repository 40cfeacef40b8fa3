"""What users stored with the release opens whole, and a chapter still writes what it wrote.

``written.json`` lists each chapter's files in a build of the release, with the tables' columns.
"""

import csv
import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

WRITTEN = json.loads(Path(__file__).with_name("written.json").read_text("utf-8"))


def missing(out, chapter):
    """The files and columns of the released `chapter` that the folder `out` lacks."""
    lacking = []
    for name, columns in WRITTEN[chapter].items():
        if not (out / name).is_file():
            lacking.append(name)
        elif columns:
            header = next(csv.reader((out / name).read_text("utf-8").splitlines()))
            lacking += [f"{name}: {column}" for column in columns if column not in header]
    return lacking


@pytest.mark.parametrize("chapter", WRITTEN)
def test_a_chapter_writes_every_file_and_column_that_it_wrote(built, chapter):
    assert missing(built, chapter) == []


@pytest.mark.slow
def test_a_teachers_copy_of_the_released_book_builds(then, now, tmp_path):
    then(tmp_path, "-m", "hale", "new", "course")
    course, out = tmp_path / "course", tmp_path / "course" / "_build"
    example = re.search(
        r"```python\n(.*?)```", (course / "book/your_copy.md").read_text("utf-8"), re.S
    )
    (course / "notebooks/halved.py").write_text(example[1], "utf-8")  # as its manual taught
    with (course / "_toc.yml").open("a") as contents:
        contents.write("      - file: notebooks/halved\n")
    now(course, "-m", "hale", "build")
    assert " years longer" in (out / "html/notebooks/halved.html").read_text("utf-8")
    # Its visible cells need its hidden ones, so students must still get those.
    assert "page = Page(" in (out / "notebooks/students/sullivan.ipynb").read_text("utf-8")
    assert [lacking for chapter in WRITTEN for lacking in missing(out, chapter)] == []
    assert "How many of those years are healthy?" in (out / "html/book/index.html").read_text(
        "utf-8"
    )


@pytest.mark.slow
@pytest.mark.parametrize("chapter", WRITTEN)
def test_a_downloaded_notebook_runs_on_todays_data(released, now, tmp_path, chapter):
    """A notebook has the cells of its script, and away from a book it reads the package's data."""
    now(tmp_path, shutil.copy(released / "notebooks" / f"{chapter}.py", tmp_path / "notebook.py"))
    assert missing(tmp_path, chapter) == []


@pytest.mark.slow
def test_a_released_output_folder_is_renewed_and_the_users_files_are_kept(then, now, tmp_path):
    command = ["-m", "hale", "run", "life_tables", "--out", "out"]
    then(tmp_path, *command)
    table = next(name for name in WRITTEN["life_tables"] if name.endswith(".csv"))
    edited, added = tmp_path / "out" / table, tmp_path / "out/results/mine.csv"
    for path in edited, added:
        path.write_text("mine")
    now(tmp_path, *command)
    assert missing(tmp_path / "out", "life_tables") == []
    assert added.read_text() == edited.with_stem(f"{edited.stem}.edited-1").read_text() == "mine"
    for record in ".hale/written.json", "results/build-record.json":
        assert json.loads((tmp_path / "out" / record).read_text("utf-8"))["format"] == 1


@pytest.mark.slow
def test_a_released_sweep_takes_a_longer_grid(then, now, tmp_path):
    def sweep(python, grid):
        (tmp_path / "grid.yml").write_text(grid)
        python(tmp_path, "-m", "hale", "sweep", "sullivan", "grid.yml", "--out", "out")
        return pd.read_csv(tmp_path / "out/results/sullivan-nhanes.csv")

    old, new = sweep(then, "sex: [male]"), sweep(now, "sex: [male, female]")
    assert set(new["sex"]) == {"male", "female"}
    assert set(old) <= set(new)
    same = ["sex", "ages", "le"]  # the shares in good health are now weighted
    pd.testing.assert_frame_equal(new.loc[old.index, same], old[same])
