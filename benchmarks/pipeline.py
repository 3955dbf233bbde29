"""The workflow against a Snakemake run of one empty rule."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from noisylinks.pipeline.checkout import project_root
from timing import Line, best_of


def lines(archive: Path) -> Iterator[Line]:
    environment = os.environ | {"NOISYLINKS_DATA": str(archive.resolve())}
    ours = ["--snakefile", str(project_root() / "Snakefile")]

    def snakemake(folder: str, *arguments: str) -> None:
        command = [sys.executable, "-m", "snakemake", *arguments]
        subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)

    def in_new_folder(*arguments: str) -> None:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "empty.smk").write_text('rule empty:\n    shell: "true"\n')
            snakemake(folder, *arguments)

    options = ["--snakefile", "empty.smk", "--cores", "all", "--scheduler", "greedy"]
    empty = best_of(5, lambda: in_new_folder(*options))[0]
    tables = best_of(3, lambda: in_new_folder("results/paper/tables/table4.tex", *ours))[0]
    with tempfile.TemporaryDirectory() as folder:
        snakemake(folder, *ours)
        idle = best_of(5, lambda: snakemake(folder, *ours))[0]
    for label, taken, target in (
        ("`paper`'s tables from the zip", tables, 10),
        ("A run with nothing to do", idle, 1.5),
    ):
        times = f"{taken:.1f} s against {empty:.1f} s"
        yield Line(f"{label}: time over one empty rule", times, taken / empty, target, False)
