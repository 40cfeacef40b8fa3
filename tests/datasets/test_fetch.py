"""`hale fetch`, against a server that each test starts on the loopback interface."""

from dataclasses import replace
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest
from filelock import FileLock

from hale.cli.main import main
from hale.datasets import downloads
from hale.datasets.dutch import rivm_files
from hale.datasets.dutch.folders import load

FILES = {"first.txt": b"1 2 3\r\n" * 999, "second.txt": b"caf\xe9" * 999}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path[1:]
        self.server.asked.append(name)
        if name not in self.server.files:
            self.send_error(404)
            return
        body = self.server.files[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:100] if name == self.server.cut else body)

    def log_message(self, *_):
        pass


def pin(monkeypatch, **fields):
    monkeypatch.setitem(downloads.DATA_SETS, "rivm", replace(downloads.DATA_SETS["rivm"], **fields))


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    """Every test's `rivm` is this server, and its cache is `tmp_path`."""
    with HTTPServer(("127.0.0.1", 0), Handler) as local:
        local.files, local.asked, local.cut = dict(FILES), [], None
        checksums = {name: sha256(body).hexdigest() for name, body in FILES.items()}
        pin(monkeypatch, address=f"http://127.0.0.1:{local.server_port}/", checksums=checksums)
        monkeypatch.setenv("HALE_CACHE", str(tmp_path))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        Thread(target=local.serve_forever, args=[0.01], daemon=True).start()
        yield local
        local.shutdown()


def kept(cache):
    return sorted(path.name for path in cache.rglob("*") if path.suffix != ".lock")


def test_it_fetches_once_warns_and_prints_only_the_folder(server, tmp_path, capsys):
    assert main(["fetch", "rivm"]) == main(["fetch", "rivm"]) == 0
    assert server.asked == list(FILES)
    assert {path.name: path.read_bytes() for path in (tmp_path / "rivm").iterdir()} == FILES
    out, err = capsys.readouterr()
    assert out == f"{tmp_path / 'rivm'}\n" * 2
    assert err.count("licence is unclear") == 2


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda server: server.files.update({"second.txt": b"other"}), "checksum is wrong"),
        (lambda server: server.files.pop("second.txt"), "answered 404"),
        (lambda server: setattr(server, "cut", "second.txt"), "connection failed"),
    ],
)
def test_a_bad_download_leaves_nothing(server, tmp_path, capsys, spoil, message):
    spoil(server)
    assert main(["fetch", "rivm"]) == 1
    assert message in capsys.readouterr().err
    assert server.asked == list(FILES)
    assert kept(tmp_path) == []


def test_an_interruption_leaves_nothing(tmp_path, monkeypatch, capsys):
    download = downloads._download

    def interrupted(*arguments):
        download(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(downloads, "_download", interrupted)
    assert main(["fetch", "rivm"]) == 130
    assert "Nothing was saved" in capsys.readouterr().err
    assert kept(tmp_path) == []


def test_what_a_killed_run_left_is_cleared(tmp_path):
    (tmp_path / ".rivm.partial").mkdir()
    (tmp_path / ".rivm.partial" / "half").touch()
    assert main(["fetch", "rivm"]) == 0
    assert kept(tmp_path) == ["first.txt", "rivm", "second.txt"]


def test_an_edited_file_is_kept_and_a_missing_one_replaced(server, tmp_path, capsys):
    assert main(["fetch", "rivm"]) == 0
    path = tmp_path / "rivm" / "first.txt"
    path.write_text("mine")
    assert main(["fetch", "rivm"]) == 2
    assert "first.txt differs" in capsys.readouterr().err
    assert path.read_text() == "mine"
    path.unlink()
    assert main(["fetch", "rivm"]) == 0
    assert path.read_bytes() == FILES["first.txt"]
    assert server.asked == [*FILES, "first.txt"]


def test_a_wrong_name_or_a_second_fetch_is_refused(server, tmp_path, capsys):
    assert main(["fetch", "rivn"]) == 2
    with FileLock(tmp_path / ".rivm.lock"):
        assert main(["fetch", "rivm"]) == 2
    err = capsys.readouterr().err
    assert "Did you mean rivm?" in err
    assert "Another `hale fetch rivm`" in err
    assert server.asked == []


def test_rivms_files_pass_the_pinned_checksums_and_load(server, outside, monkeypatch, tmp_path):
    server.files = {p.name: p.read_bytes() for p in (outside / "rivm-czm" / "raw").iterdir()}
    pin(monkeypatch, checksums=rivm_files.SHA256)
    assert main(["fetch", "rivm"]) == 0
    assert load(tmp_path / "rivm").exact
