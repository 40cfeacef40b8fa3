"""What a grid file means, and what is refused before anything runs."""

import subprocess
import sys
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hale import InputError
from hale.cli.main import main
from hale.publishing.building.book import Book
from hale.publishing.sweep.grid import read_grid

QALE, DANISH = "qale_countries", "danish_life_tables"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grids")
    (folder / "mine").mkdir()

    def read(chapter, text, encoding="utf-8"):
        (folder / "grid.yml").write_bytes(text.encode(encoding))
        return read_grid(folder / "grid.yml", Book().chapter(chapter))

    read.folder = folder
    return read


def test_every_combination_is_a_run_and_defaults_are_not_changes(read):
    points = read(DANISH, "rr_heavy: [2.2, 3]\nconservative:\n  - yes\n  - No\nrr_ex: 1.2\n")
    assert [str(point) for point in points] == [
        "rr_heavy=2.2, conservative=true, rr_ex=1.2",
        "rr_heavy=2.2, conservative=false, rr_ex=1.2",
        "rr_heavy=3.0, conservative=true, rr_ex=1.2",
        "rr_heavy=3.0, conservative=false, rr_ex=1.2",
    ]
    assert points[0].changes == {"rr_ex": 1.2}
    assert points[3].changes == {"conservative": False, "rr_ex": 1.2, "rr_heavy": 3}


@given(
    st.lists(
        st.lists(st.integers(10, 99), min_size=1, max_size=4, unique=True), min_size=2, max_size=2
    )
)
def test_a_grid_is_the_product_of_its_lines(read, axes):
    points = read(QALE, f"seed: {axes[0]}\nreplicates: {axes[1]}")
    assert [(p.changes["seed"], p.changes["replicates"]) for p in points] == list(product(*axes))


def test_a_path_starts_from_the_grid_and_is_labelled_as_written(read):
    bundled, mine = read(DANISH, 'inputs: ["", mine]')
    assert (bundled.labels, bundled.changes) == ({"inputs": ""}, {})
    assert (mine.labels, mine.changes) == (
        {"inputs": "mine"},
        {"inputs": str(read.folder / "mine")},
    )


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("countries: [[jpn, GBR], [NO], []]", ["GBR,JPN", "NO", ""]),
        ('countries: ["GBR,JPN", USA]', ["GBR,JPN", "USA"]),
        ("countries: GBR,JPN", ["GBR,JPN"]),
        ("seed: [010, 1e3]", ["10", "1000"]),
        ("seed: [1,2,3]", ["1", "2", "3"]),
    ],
)
def test_values_are_read_as_on_the_command_line(read, text, labels):
    assert [label for point in read(QALE, text) for label in point.labels.values()] == labels


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_grid_saved_on_windows(read, encoding):
    assert len(read(QALE, "seed: [1, 2]\r\nage: [20, 65]\r\n", encoding)) == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "grid.yml names no parameter"),
        ("- 1\n- 2", "line 1: Write a line for each parameter"),
        ("seed: [1, 2\nage: 20", "line 1: this is not valid YAML"),
        ("seed: " + "[" * 2000, "not valid YAML"),
        ("age: 20\nsede: [1]", "line 2: .*Did you mean seed"),
        (f"{QALE}:\n  seed: [1]", "line 1: .*Leave out the chapter's name"),
        ("seed: 1\nseed: 2", "line 2: seed is given twice"),
        ("seed:\n- 1\n- 2\n- -3", "line 4: seed must be a whole number"),
        ("seed: [1, 2, 1.0]", "has the value '1' twice"),
        ("countries: [[GBR, JPN], [JPN, GBR]]", "twice"),
        ("seed: []", "needs a value"),
        ("seed:", "needs a value"),
        ("seed: {from: 1, to: 9}", "needs a value"),
        ("seed: [1, ~]", "needs one value"),
        ("seed: [[1, 2]]", "needs one value"),
        ("countries: &loop [*loop]", "needs one value"),
        ("seed: 1, 2", "go in brackets"),
        ("seed: [1,5, 2,7]", "1,5 in seed could be one number or two"),
        ("seed: [1,000]", "1,000 in seed could be one number or two"),
        ("countries: [GBR, JPN]", r"\[\[GBR, JPN\]\] for one run"),
        ("respondents: [nothing.csv]", "none at .*nothing.csv"),
        (
            f"seed: {list(range(101))}\nreplicates: {list(range(10, 110))}",
            "10,100 runs .101 of seed",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_names_its_line_and_its_fix(read, text, message):
    with pytest.raises(InputError, match=message):
        read(QALE, text)


def test_a_refusal_writes_nothing_and_loads_nothing_heavy(tmp_path):
    (tmp_path / "grid.yml").write_text("discount: [0, 0.03, 9]")
    code = (
        "import sys; from hale.publishing.cli import main;"
        "print(main(['sweep', 'sullivan', 'grid.yml', '--scheduler', 'x']), *sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    status, *modules = done.stdout.split()
    assert status == "2"
    assert "grid.yml, line 1: discount must be" in done.stderr
    assert not {"pandas", "numpy", "papermill", "dask", "distributed"} & set(modules)
    assert [path.name for path in tmp_path.iterdir()] == ["grid.yml"]


@pytest.mark.parametrize(
    ("address", "message"), [("tcp://127.0.0.1:1", "needs Dask"), (" ", "needs an address")]
)
def test_a_cluster_needs_dask_and_an_address(tmp_path, monkeypatch, capsys, address, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "distributed", None)
    (tmp_path / "grid.yml").write_text("discount: 0")
    assert main(["sweep", "sullivan", "grid.yml", "--scheduler", address]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "_build").exists()
