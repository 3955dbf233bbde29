"""Killed runs and failed writes leave nothing that passes for a result."""

import os
import shutil
import signal
import time

import pytest

from noisylinks.output.files import atomic
from noisylinks.pipeline.latex import can_compile
from project import Project

resource = pytest.importorskip("resource", reason="needs POSIX process groups and limits")

CONFIG = {"simulation": {"replications": 16, "shards": 4}}
TARGETS = (
    f"results/synthetic/paper/tables.{'pdf' if can_compile() else 'tex'}",
    "results/simulation/tables.tex",
)


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """From one core and one shard; the other runs have two and four."""
    project = Project(tmp_path_factory.mktemp("expected"))
    project.run(
        *TARGETS, "--cores", "1", config={"simulation": CONFIG["simulation"] | {"shards": 1}}
    )
    return project.results()


def wait_for(path, process):
    deadline = time.monotonic() + 300
    while not path.exists():
        assert process.poll() is None, process.stdout.read()
        assert time.monotonic() < deadline
        time.sleep(0.01)


def assert_nothing_half_written(project, expected):
    for name, content in project.results().items():
        assert name.endswith(".part") or content == expected[name], name


@pytest.mark.workflow
def test_killed_runs_resume_to_the_same_bytes(tmp_path, expected):
    project = Project(tmp_path)

    def kill_at(moment, targets=TARGETS, cores="2"):
        process = project.start(*targets, "--cores", cores, config=CONFIG, start_new_session=True)
        wait_for(project.root / moment, process)
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
        assert_nothing_half_written(project, expected)

    process = project.start(TARGETS[1], "--cores", "1", config=CONFIG, start_new_session=True)
    for line in process.stdout:
        if line.startswith("[3/"):
            break
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    shards = sorted(project.root.glob("data/derived/simulation/*.parquet"), key=os.path.getmtime)
    finished = shards[0], shards[0].stat().st_mtime_ns

    kill_at("logs/synthetic/census.log")
    kill_at("data/derived/synthetic/households.parquet")
    kill_at("logs/synthetic/paper/fit.log")
    project.run(*TARGETS, "--cores", "2", config=CONFIG)
    assert project.results() == expected
    assert finished[0].stat().st_mtime_ns == finished[1]


@pytest.mark.workflow
def test_a_write_that_fails_is_reported_and_leaves_nothing(tmp_path, expected):
    project = Project(tmp_path)

    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    said = project.run(*TARGETS, config=CONFIG, fails=True, preexec_fn=small_files)
    assert "archive.zip" in said.splitlines()[-1]
    assert not list(project.root.glob("data/derived/synthetic/*archive*"))
    assert_nothing_half_written(project, expected)
    project.run(*TARGETS, config=CONFIG)
    assert project.results() == expected


@pytest.mark.workflow
def test_a_second_run_in_the_same_folder_is_refused(tmp_path):
    project = Project(tmp_path)
    config = {"simulation": {"replications": 5000}}
    first = project.start(TARGETS[1], "--cores", "1", config=config, start_new_session=True)
    try:
        wait_for(project.root / "logs/simulation", first)
        assert "Another run" in project.run(TARGETS[1], config=config, fails=True)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.communicate()


def test_an_interrupted_write_keeps_the_old_file(tmp_path):
    target = tmp_path / "table[1].tex"
    target.write_text("old")
    shutil.copy(target, tmp_path / ".table[1].tex.123.part")

    def interrupted():
        with atomic(target) as scratch:
            scratch.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {target.name: "old"}
