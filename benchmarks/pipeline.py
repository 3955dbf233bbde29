"""The workflow against a Snakemake run of one empty rule."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from noisylinks.pipeline.checkout import project_root
from timing import Line, best_of


def _snakemake(folder: str, *arguments: str) -> None:
    command = [sys.executable, "-m", "snakemake", *arguments]
    subprocess.run(command, cwd=folder, capture_output=True, check=True)


def _in_new_folder(*arguments: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "empty.smk").write_text('rule empty:\n    shell: "true"\n')
        _snakemake(folder, *arguments)


def empty_rule() -> float:
    """The seconds that Snakemake takes by itself."""
    options = ["--snakefile", "empty.smk", "--cores", "all", "--scheduler", "greedy"]
    return best_of(5, lambda: _in_new_folder(*options))[0]


def lines(archive: Path) -> Iterator[Line]:
    os.environ["NOISYLINKS_DATA"] = str(archive.resolve())
    ours = ["--snakefile", str(project_root() / "Snakefile")]
    empty = empty_rule()
    tables = best_of(3, lambda: _in_new_folder("results/paper/tables/table4.tex", *ours))[0]
    with tempfile.TemporaryDirectory() as folder:
        _snakemake(folder, *ours)
        idle = best_of(5, lambda: _snakemake(folder, *ours))[0]
    for label, taken, target in (
        ("`paper`'s tables from the zip", tables, 10),
        ("A run with nothing to do", idle, 1.5),
    ):
        times = f"{taken:.1f} s against {empty:.1f} s"
        yield Line(f"{label}: time over one empty rule", times, taken / empty, target, False)
