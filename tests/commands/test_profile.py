"""A user's own profile reaches Snakemake, and a bad one is refused by name."""

from pathlib import Path

import pytest

from noisylinks.cli import main
from noisylinks.commands.profile import find_profile
from project import ROOT

# `quiet` replaces the shipped one, under which a dry run would not list the jobs' resources.
MINE = "quiet: [host]\ndefault-resources: {slurm_account: economics, runtime: 5}\n"


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_profile_is_a_file_or_a_folder():
    file = Path("slurm", "config.yaml").absolute()
    file.parent.mkdir()
    file.write_text("jobs: 3")
    assert find_profile("./slurm") == find_profile("slurm/config.yaml") == file
    assert find_profile("default") is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "There is no profile 'mine.yaml'"),
        ("- jobs", "must hold keys"),
        ("slurm_account: economics", "the key 'slurm_account' is none of"),
        ("executor: slurp", "invalid choice: 'slurp'"),
        ("set-resources: {fit: 3}", "set-resources"),
    ],
)
def test_a_bad_profile_stops_before_anything_is_written(capsys, content, message):
    if content:
        Path("mine.yaml").write_text(content)
    study = str(ROOT / "examples" / "schools" / "schools.yaml")
    assert main(["study", study, "--profile", "mine.yaml"]) == 2
    said = capsys.readouterr().err
    assert message in said
    assert "mine.yaml" in said
    assert not Path("results").exists()


@pytest.mark.parametrize("profile", ["slurm", "mine.yaml"])
def test_slurm_is_refused_where_its_jobs_could_not_start(monkeypatch, capsys, profile):
    Path("mine.yaml").write_text("executor: slurm")
    monkeypatch.setattr("noisylinks.commands.profile.find_spec", lambda name: None)
    for python, message in (("/my venv/python", "has a space"), ("/venv/python", "make slurm")):
        monkeypatch.setattr("sys.executable", python)
        assert main(["replicate", "--profile", profile]) == 2
        assert message in capsys.readouterr().err


@pytest.mark.workflow
def test_the_papers_jobs_get_her_account(capfd):
    Path("my profile.yaml").write_text(MINE)
    flags = ["--dry-run", "--profile", "my profile.yaml"]
    assert main(["replicate", "results/simulation/cells.csv", *flags]) == 0
    assert "slurm_account=economics" in "".join(capfd.readouterr())
