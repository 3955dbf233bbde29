"""Two study files of one name never take each other's results or reference."""

import json
import shutil
from pathlib import Path

import pytest

from noisylinks.cli import main
from noisylinks.commands.runner import Runner
from noisylinks.pipeline import session

REPORT = Path("results/study/report.html")


@pytest.fixture
def run(drawn, tmp_path, monkeypatch, capsys):
    """With a workflow that adds the current file's name to the report."""
    for wave in ("wave1", "wave2"):
        folder = tmp_path / "project" / wave
        folder.mkdir(parents=True)
        drawn.nodes.to_csv(folder / "n.csv", index=False)
        drawn.links[0].to_csv(folder / "l.csv", index=False)
        (folder / "study.yaml").write_text("nodes: n.csv\nlinks: l.csv\nformula: y ~ x1")
    monkeypatch.chdir(tmp_path / "project")

    def study(file, *flags, status=0):
        def workflow(runner, *_):
            if not runner.dry_run:
                with REPORT.open("a") as report:
                    report.write(f"{Path(file).parent.name} ")
            return 0

        monkeypatch.setattr(Runner, "run", workflow)
        assert main(["study", file, *flags]) == status
        return capsys.readouterr().err

    return study


def test_the_other_results_are_put_aside_and_come_back(run):
    assert run("wave1/study.yaml") == run(str(Path("wave2/../wave1/study.yaml").absolute())) == ""
    assert "would be moved" in run("wave2/study.yaml", "--dry-run")
    assert REPORT.read_text() == "wave1 wave1 "
    said = run("wave2/study.yaml")
    (aside,) = Path("results").glob("study.wave1.*")
    assert f"wave1/study.yaml. They are moved to {aside}" in said
    assert (REPORT.read_text(), (aside / REPORT.name).read_text()) == ("wave2 ", "wave1 wave1 ")
    assert "wave2/study.yaml" in run("wave1/study.yaml")
    assert REPORT.read_text() == "wave1 wave1 wave1 "
    assert len(list(Path("results").iterdir())) == 2


def test_a_project_that_has_moved_keeps_its_results(run, tmp_path, monkeypatch):
    run("wave1/study.yaml")
    monkeypatch.chdir(shutil.copytree(".", tmp_path / "elsewhere"))
    assert run("wave1/study.yaml") == ""


def test_results_of_an_unknown_file_draw_one_warning(run):
    REPORT.parent.mkdir(parents=True)
    REPORT.with_name("run.json").touch()
    assert "does not record its study file" in run("wave1/study.yaml")
    assert run("wave1/study.yaml") == ""


def test_results_are_not_moved_from_under_a_run(run, monkeypatch):
    run("wave1/study.yaml")
    (REPORT.parent / ".snakemake").mkdir()
    with monkeypatch.context() as other_run:
        other_run.chdir(REPORT.parent)
        session.lock()
    assert "Another run is working" in run("wave2/study.yaml", status=2)
    assert REPORT.read_text() == "wave1 "
    session._held.pop().close()
    assert "are moved" in run("wave2/study.yaml")


def test_another_files_reference_is_not_replaced(run):
    shutil.copy("wave1/study.yaml", "wave1/study.yml")
    Path("wave1/study.reference").mkdir()
    Path("wave1/study.reference/run.json").write_text(json.dumps({"file": "study.yaml"}))
    assert "is the reference of study.yaml" in run("wave1/study.yml", "--freeze", status=2)
    assert run("wave1/study.yaml", "--freeze", "--dry-run") == ""
