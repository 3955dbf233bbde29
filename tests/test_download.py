"""Downloads, against a server on the loopback address."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from noisylinks.errors import DataError
from noisylinks.microfinance.download import download
from noisylinks.microfinance.source import Data, obtain
from project import QUICK, Project, shipped


@pytest.fixture(scope="module")
def server(synthetic_archive):
    content, done = synthetic_archive.read_bytes(), threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if self.path == "/silent":
                done.wait(5)
                return
            body = {"/guestbook": b"<html>Sign in</html>", "/other": content + b"x"}.get(
                self.path, content
            )
            self.send_response(404 if self.path == "/gone" else 200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[:1000] if self.path in ("/cut", "/gone") else body)

        def log_message(self, *_):
            pass

    with (
        ThreadingHTTPServer(("127.0.0.1", 0), Handler) as httpd,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=httpd.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{httpd.server_port}", hashlib.md5(content).hexdigest()
        done.set()
        httpd.shutdown()


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        ("guestbook", "guestbook"),
        ("cut", "cut off"),
        ("other", "MD5"),
        ("gone", "404"),
        ("silent", "timed out"),
    ],
)
def test_a_bad_answer_is_not_kept_and_the_next_address_is_tried(
    server, tmp_path, capsys, path, reason
):
    address, md5 = server
    target = tmp_path / "data.zip"
    (failure,) = download([f"{address}/{path}"], md5, target, 1)
    assert reason in failure
    assert not list(tmp_path.iterdir())
    assert download([f"{address}/{path}", f"{address}/good"], md5, target, 1) == []
    assert hashlib.md5(target.read_bytes()).hexdigest() == md5
    assert " MB" in capsys.readouterr().err


def test_obtain_downloads_once_and_only_when_allowed(server, tmp_path):
    address, md5 = server

    def data(path):
        changes = {"urls": [f"{address}/{path}"], "md5": md5, "folders": [str(tmp_path / "raw")]}
        return Data(**shipped()["data"] | changes)

    with pytest.raises(DataError, match="turned off"):
        obtain(data("good"), offline=True)
    with pytest.raises(DataError, match="/gone: .*404"):
        obtain(data("gone"), offline=False)
    found = obtain(data("good"), offline=False)
    assert found == obtain(data("gone"), offline=False) == tmp_path / "raw" / "datav4.0.zip"


@pytest.mark.workflow
def test_the_workflow_downloads_only_when_allowed_and_tries_again(server, tmp_path):
    address, md5 = server
    project, target = Project(tmp_path), "data/derived/census.parquet"

    def run(path, offline=False, fails=False):
        config = QUICK | {"offline": offline, "data": {"urls": [f"{address}/{path}"], "md5": md5}}
        return project.run(target, config=config, env={"NOISYLINKS_OFFLINE": "0"}, fails=fails)

    assert "Downloading" not in run("good", offline=True, fails=True)
    said = run("cut", fails=True)
    assert "cut off" in said
    assert "data were not found" in said
    assert not list(project.root.glob("data/raw/*"))
    assert "Downloading" in run("good")
    assert (project.root / target).exists()
    assert "Nothing to be done" in run("good")


@pytest.mark.workflow
def test_a_failed_download_leads_to_the_synthetic_run(server, tmp_path):
    config = QUICK | {"data": {"urls": [f"{server[0]}/guestbook"]}}
    project = Project(tmp_path)
    said = project.run(config=config, env={"NOISYLINKS_OFFLINE": "0"})
    assert "guestbook" in said
    assert "NOT REPLICATED" in said.splitlines()[-2]
    assert "synthetic/report.html" in project.results()
