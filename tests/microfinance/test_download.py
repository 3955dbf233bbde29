"""Downloads, against servers on the loopback address."""

import hashlib
import io
import json
import shutil
import socket
import struct
import subprocess
import zipfile
from types import SimpleNamespace

import pytest

from loopback import answer, serving
from noisylinks.errors import DataError
from noisylinks.microfinance import transfer, verify, zips
from noisylinks.microfinance.download import download
from noisylinks.microfinance.layout import CENSUS, SURVEYS
from noisylinks.microfinance.locate import Archive, find_archive
from noisylinks.microfinance.source import Data, obtain
from project import QUICK, Project, shipped


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member, compression)
    return content.getvalue()


def md5(content):
    return hashlib.md5(content).hexdigest()


OFFICIAL = zipped({CENSUS: bytes(range(256)) * 8}, zipfile.ZIP_STORED)
GOOD = answer(OFFICIAL)
SIGN = "You may not download this file without the required Guestbook response for guestbookID 6"
GUESTBOOK = answer(json.dumps({"status": "ERROR", "message": SIGN}).encode(), 400)
ONLINE = {"NOISYLINKS_OFFLINE": "0"}


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    resolve = socket.getaddrinfo

    def only_loopback(host, *rest, **options):
        if host != "127.0.0.1":
            raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")
        return resolve(host, *rest, **options)

    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(socket, "getaddrinfo", only_loopback)


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    slept = []
    monkeypatch.setattr(
        "noisylinks.microfinance.download.time", SimpleNamespace(sleep=slept.append)
    )
    return slept


@pytest.fixture
def server():
    with serving() as running:
        yield running


@pytest.fixture
def raw(tmp_path):
    return tmp_path / "raw"


@pytest.fixture
def get(raw):
    return lambda *urls, timeout=5: download(urls, md5(OFFICIAL), raw / "datav4.0.zip", timeout)


@pytest.mark.parametrize(
    ("bad", "reason", "tries"),
    [
        (GUESTBOOK, f'HTTP 400 Bad Request. The server says "{SIGN}". This program does', 1),
        (answer(b"<style>p {}</style><p>Sign\x1b in &amp; go</p>"), '"Sign in & go". It may', 1),
        (answer(b"Moved away " * 999, 404), 'HTTP 404 Not Found. The server says "Moved away', 1),
        (answer(OFFICIAL + b"x"), f"its MD5 is {md5(OFFICIAL + b'x')}", 1),
        (answer(b"PK and no more"), "not a zip file", 1),
        (answer(b"PK", headers={"Content-Length": 10**9}), "larger than 200 MB", 1),
        (answer(status=302, headers={"Location": "ftp://127.0.0.1/a"}), "cannot be used", 1),
        (answer(b"[1]", 500), "HTTP 500", 3),
        (answer(status=429), "HTTP 429", 3),
        (answer(OFFICIAL, cut=1000), "cut off after 1,000 of", 3),
        (answer(OFFICIAL, cut=1000, length=False), "cut off after 1,000 bytes", 3),
        (answer(b"9\r\nPK", headers={"Transfer-Encoding": "chunked"}), "cut off", 3),
        (lambda request: None, "cut off", 3),
    ],
)
def test_a_bad_answer_is_explained_and_not_kept(server, get, raw, capsys, bad, reason, tries):
    url = server.address("bad", bad)
    (failure,) = get(url)
    assert failure.startswith(url)
    assert reason in failure
    assert ("in a browser" in failure) == ("guestbook" in failure)
    assert len(failure) < 600
    assert failure in capsys.readouterr().err
    assert len(server.asked) == tries
    assert not raw.exists()
    assert get(url, server.address("good", GOOD)) == []
    assert server.asked[tries:] == ["bad", "good"]
    assert (raw / "datav4.0.zip").read_bytes() == OFFICIAL


def test_only_passing_faults_are_retried_after_the_pause_asked_for(server, get, pauses):
    busy = [answer(status=503, headers={"Retry-After": wait}) for wait in ("9", "9999")]
    assert get(server.address("busy", *busy, GOOD), server.address("shut", GUESTBOOK)) == []
    assert server.asked == ["busy", "shut", "busy", "busy"]
    assert pauses == [9, 60]


def test_a_server_that_is_slow_to_answer_gets_more_time(server, get):
    assert get(server.address("slow", answer(OFFICIAL, delay=0.5)), timeout=0.25) == []
    assert len(server.asked) > 1


def test_a_steady_transfer_may_outlast_the_time_out(server, get):
    assert get(server.address("steady", answer(OFFICIAL, pace=(100, 0.04))), timeout=0.5) == []
    assert server.asked == ["steady"]


@pytest.mark.parametrize(
    ("stalling", "reason"),
    [
        (answer(OFFICIAL, delay=60), "timed out"),
        (answer(OFFICIAL * 99, pace=(1, 0.01)), "too slow"),
        (answer(OFFICIAL, pace=(1, 0.01), length=False), "too slow"),
    ],
)
def test_a_stalling_server_is_given_up(server, get, pauses, stalling, reason):
    (failure,) = get(server.address("stalling", stalling), timeout=0.08)
    assert reason in failure
    assert pauses == [2, 5]


def test_with_no_network_nothing_is_waited_for(get, pauses):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        failures = get(f"http://127.0.0.1:{closed.getsockname()[1]}/a", "https://name.invalid/a")
    assert ["no connection" in failure for failure in failures] == [True, True]
    assert pauses == []


def test_a_firewall_that_drops_packets_costs_one_short_wait(get, monkeypatch):
    waits = []

    def dropped(address, timeout, *_):
        waits.append(timeout)
        raise TimeoutError("timed out")

    monkeypatch.setattr(socket, "create_connection", dropped)
    assert len(get("http://127.0.0.1/a", "https://127.0.0.1/b", timeout=30)) == 2
    assert waits == [5, 5]


def test_a_malformed_address_does_not_stop_the_next(server, get):
    assert get("http://[/a", "http://127.0.0.1:port/a", server.address("good", GOOD)) == []


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl, to make a certificate")
def test_the_systems_certificates_and_certifis_are_both_trusted(get, tmp_path, monkeypatch):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext"
    files = ["-out", certificate, "-keyout", key]
    subprocess.run([*request.split(), "subjectAltName=IP:127.0.0.1", *files], check=True)
    with serving((certificate, key)) as server:
        url = server.address("good", GOOD)
        assert "certificate is not trusted" in get(url)[0]
        with monkeypatch.context() as patch:
            patch.setenv("SSL_CERT_FILE", str(certificate))
            assert get(url) == []
        monkeypatch.setattr(transfer.certifi, "where", lambda: str(certificate))
        assert get(url) == []


def test_the_official_zip_is_taken_out_of_the_whole_data_sets(server, get, raw):
    whole = zipped({"MANIFEST.TXT": b"", "datav4.0.zip": OFFICIAL})
    assert get(server.address("whole", answer(whole))) == []
    assert [path.read_bytes() for path in raw.iterdir()] == [OFFICIAL]


def test_a_users_file_is_never_overwritten(server, get, raw):
    raw.mkdir()
    (raw / "datav4.0.zip").write_bytes(zipped({"mine": b""}))
    assert get(server.address("good", GOOD)) == []
    assert Archive(raw / "datav4.0.zip").names == ["mine"]
    assert find_archive(None, [raw]).read_bytes() == OFFICIAL


def test_a_folder_that_cannot_be_written_is_named(server, get, raw):
    raw.touch()
    with pytest.raises(DataError, match="Cannot save the download in .*raw: .*data.folders"):
        get(server.address("good", GOOD))


@pytest.fixture
def copy(monkeypatch):
    """The members of a tiny true copy, each of which holds its own name."""
    digests = {part: verify.digest(map(str.encode, names)) for part, names in verify.PARTS.items()}
    monkeypatch.setattr(verify, "DIGESTS", digests)
    return {f"top/{name}": name.encode() for names in verify.PARTS.values() for name in names}


def test_of_a_copy_only_the_verified_members_are_kept(server, get, raw, copy):
    strangers = dict.fromkeys(["old/MF1.csv", f"top/{SURVEYS[0]}", "../run.sh", "/run.sh"], b"?")
    served = strangers | copy
    served["../../MF2.csv"] = served.pop("top/MF2.csv")
    moved = {"Location": server.address("commit", answer(zipped(served), length=False))}
    assert get(server.address("copy", answer(status=302, headers=moved))) == []
    (path,) = raw.iterdir()
    assert path.name == "datav4.0-households.zip"
    with zipfile.ZipFile(path) as kept:
        assert {f"top/{name}": kept.read(name) for name in kept.namelist()} == copy


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({CENSUS: b"?"}, f"{CENSUS} has the wrong hash"),
        ({"adj_medic_HH_vilno_77.csv": b"?"}, "adj_medic_HH_vilno_77.csv has the wrong hash"),
        ({"MF1.csv": b"MF2.csv", "MF2.csv": b"MF1.csv"}, "one of MF1.csv to MF77.csv has"),
        ({"MF9.csv": None}, "it lacks 'MF9.csv'"),
        ({SURVEYS[1]: None, SURVEYS[0]: b"?"}, f"it lacks '{SURVEYS[1]}'"),
    ],
)
def test_an_altered_or_incomplete_copy_is_refused(server, get, raw, copy, changes, reason):
    members = copy | {f"top/{name}": content for name, content in changes.items()}
    served = zipped({name: content for name, content in members.items() if content})
    assert reason in get(server.address("copy", answer(served)))[0]
    assert not raw.exists()


@pytest.mark.parametrize("name", [f"top/{CENSUS}", "datav4.0.zip"])
def test_a_zip_is_not_unpacked_beyond_the_limit(server, get, copy, monkeypatch, name):
    monkeypatch.setattr(zips, "MAX_BYTES", 100_000)
    members = copy | {name: bytes(200_000)}
    understated = zipped(members).replace(struct.pack("<I", 200_000), struct.pack("<I", 9))
    large, lying, bzip2 = get(
        server.address("large", answer(zipped(members))),
        server.address("lying", answer(understated)),
        server.address("bzip2", answer(zipped(copy | {name: b"?"}, zipfile.ZIP_BZIP2))),
    )
    assert "would unpack to more than" in large
    assert "Bad CRC" in lying
    assert "unusual kind of compression" in bzip2


def test_the_stored_hashes_are_those_of_the_real_data(real_archive):
    archive = Archive(real_archive)
    parts = {part: names for part, names in verify.PARTS.items() if names[0] in archive}
    assert set(verify.PARTS) - set(parts) <= {"survey"}  # which the official zip has as .dta
    for part, names in parts.items():
        assert verify.digest(map(archive.read, names)) == verify.DIGESTS[part], part


def test_obtain_downloads_once_and_only_when_allowed(server, synthetic_archive, raw):
    content = synthetic_archive.read_bytes()
    url = server.address("data", GUESTBOOK, answer(content))
    data = Data(**shipped()["data"] | {"urls": [url], "md5": md5(content), "folders": [str(raw)]})
    with pytest.raises(DataError, match="turned off"):
        obtain(data, offline=True)
    with pytest.raises(DataError, match=SIGN):
        obtain(data, offline=False)
    assert obtain(data, offline=False) == obtain(data, offline=False) == raw / "datav4.0.zip"
    assert len(server.asked) == 2


@pytest.mark.workflow
def test_the_workflow_downloads_only_when_allowed_and_tries_again(
    server, synthetic_archive, tmp_path
):
    content = synthetic_archive.read_bytes()
    data = {"urls": [server.address("data", GUESTBOOK, answer(content))], "md5": md5(content)}
    project, target = Project(tmp_path), "data/derived/census.parquet"

    def run(offline=False, fails=False):
        config = QUICK | {"offline": offline, "data": data}
        return project.run(target, config=config, env=ONLINE, fails=fails)

    run(offline=True, fails=True)
    assert server.asked == []
    said = run(fails=True)
    assert SIGN in said
    assert "data were not found" in said
    assert not list(project.root.glob("data/raw/*"))
    assert " MB" in run()
    assert (project.root / target).exists()
    assert "Nothing to be done" in run()
    assert len(server.asked) == 2


@pytest.mark.workflow
def test_a_failed_download_leads_to_the_synthetic_run(server, tmp_path):
    config = QUICK | {"data": {"urls": [server.address("data", GUESTBOOK)]}}
    project = Project(tmp_path)
    said = project.run(config=config, env=ONLINE)
    assert "does not answer a guestbook" in said
    assert "NOT REPLICATED" in said.splitlines()[-2]
    assert "synthetic/report.html" in project.results()
