"""A study's fit asks a cluster for the memory that its files need."""

import os
import re
import shutil
from pathlib import Path

import pytest

from noisylinks.cli import main
from noisylinks.pipeline.memory import fit_memory_mb
from project import ROOT


def sized(path, megabytes):
    path.touch()
    os.truncate(path, int(megabytes * 1e6))
    return path


# The files' size and the fit's peak, in MB, from 50,000 to a million nodes.
MEASURED = [(".csv", 20, 930), (".csv", 108, 1370), (".csv", 445, 2450), (".parquet", 65, 1300)]


@pytest.mark.parametrize(("suffix", "size", "peak"), MEASURED)
def test_the_request_covers_the_measured_peak_with_room_to_spare(tmp_path, suffix, size, peak):
    files = [sized(tmp_path / f"{name}{suffix}", size / 2) for name in ("nodes", "links")]
    assert 1.2 * peak < fit_memory_mb(files, 1) < 4 * peak
    assert fit_memory_mb(files, 2) == 2 * fit_memory_mb(files, 1)


@pytest.mark.workflow
@pytest.mark.parametrize(
    ("memory", "small", "large"),
    [
        ("}", 2000, None),
        (", mem: 2500MB}", 2500, None),
        ("}\nset-resources: {fit: {mem_mb: 900}}", 900, 900),
    ],
)
def test_each_fit_asks_for_its_own_files(tmp_path, monkeypatch, capfd, memory, small, large):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples" / "schools", tmp_path / "schools"))
    sized(Path("helpers.csv"), 200)  # a dry run reads no links
    Path("mine.yaml").write_text("quiet: [host]\ndefault-resources: {slurm_account: econ" + memory)
    assert main(["study", "schools.yaml", "--dry-run", "--profile", "mine.yaml"]) == 0
    job = r"^rule fit:.*?spec=(\w+).*?resources: [^\n]*mem_mb=(\d+)[^\n]*slurm_account=econ"
    asked = dict(re.findall(job, "".join(capfd.readouterr()), re.DOTALL | re.MULTILINE))
    assert int(asked["friends_only"]) == small
    assert int(asked["main"]) == (large or fit_memory_mb(Path().glob("*.csv"), 1)) != 2500
