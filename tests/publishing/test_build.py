"""Running and building, on a book of two tiny chapters."""

import json

import pytest

from hale import InputError
from hale.errors import BuildError
from hale.publishing.building import fingerprint
from hale.publishing.building.book import Book
from hale.publishing.building.build import build_book, run_chapter

CHAPTER = """# %% [markdown]
# # Chapter NAME

# %% tags=["parameters"]
# A number.
x = 1  # 0 to 9
# A folder.
inputs = ""  # folder

# %%
from pathlib import Path

Path("results").mkdir()
Path("results/NAME.csv").write_text(f"{9 // x}{inputs}")
"""


@pytest.fixture
def book(tmp_path):
    root = tmp_path / "a {book}"
    files = {
        "_config.yml": "only_build_toc_files: true\nexecute: {execute_notebooks: 'off'}\n"
        "sphinx: {extra_extensions: [hale.publishing.extensions]}",
        "_toc.yml": "format: jb-book\nroot: book/index\n"
        "chapters: [{file: notebooks/one}, {file: notebooks/two}]",
        "book/index.md": "# Front",
        "data/inputs/a.csv": "1",
        **{f"notebooks/{name}.py": CHAPTER.replace("NAME", name) for name in ("one", "two")},
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return Book(root)


def test_a_book_is_rebuilt_only_where_it_changed_and_survives_failures(book, tmp_path):
    out = tmp_path / "out"

    def build(**changes):
        messages = []
        build_book(book, changes, out, messages.append)
        return "\n".join(messages)

    def published():
        return {n: p.read_bytes() for n, p in fingerprint.files_in(out).items() if n[0] != "."}

    assert build().count("ran in") == 2
    assert build() == "[1/2] one: unchanged\n[2/2] two: unchanged"

    progress = build(two={"x": 3})
    assert "one: unchanged" in progress
    assert (out / "results" / "two.csv").read_text() == "3"
    assert "changed parameters in: Chapter two" in (out / "html/book/index.html").read_text()

    good = published()
    with pytest.raises(
        BuildError, match=r"(?s)two failed in code cell 3 .*line 11.*9 // x.*ZeroDiv"
    ):
        build(two={"x": 0})
    (book.root / "book" / "index.md").write_text("# Front\n\n{doc}`nowhere`")
    with pytest.raises(BuildError, match=r"index\.md:3: WARNING.*nowhere"):
        build(two={"x": 3})
    assert published() == good


def test_a_folders_name_stays_text_and_a_foreign_kernel_is_ignored(book, tmp_path, monkeypatch):
    kernel = tmp_path / "jupyter" / "kernels" / "python3"
    kernel.mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "another", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    folder = tmp_path / 'my "data" <b> {x}'
    folder.mkdir()
    page = run_chapter(book, book.chapter("one"), {"inputs": str(folder)}, tmp_path / "out", print)
    assert (tmp_path / "out" / "results" / "one.csv").read_text() == f"9{folder}"
    assert "my &quot;data&quot; &lt;b&gt; {x}" in page.read_text()


def test_the_sources_are_not_an_output_folder(book):
    with pytest.raises(InputError, match="sources"):
        build_book(book, {}, book.root, print)


@pytest.mark.parametrize(
    ("name", "matters"),
    [
        ("notebooks/one.py", True),
        ("data/inputs/a.csv", True),
        ("mine/a.csv", True),
        ("package/model.py", True),
        ("notebooks/two.py", False),
        ("book/index.md", False),
    ],
)
def test_what_makes_a_chapter_run_again(book, monkeypatch, name, matters):
    for folder in ("mine", "package"):
        (book.root / folder).mkdir()
    monkeypatch.setattr(fingerprint, "PACKAGE", book.root / "package")
    monkeypatch.setattr(fingerprint, "_code", fingerprint._code.__wrapped__)

    def key():
        return fingerprint.chapter_key(
            book, book.chapter("one"), {"inputs": str(book.root / "mine")}
        )

    before = key()
    with (book.root / name).open("a") as file:
        file.write("\n# more\n")
    assert (key() != before) is matters
