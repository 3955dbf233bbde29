"""`noisylinks replicate`: the workflow, run in the current folder."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from noisylinks.options.yaml_file import read_yaml
from noisylinks.pipeline.jobs import PACKAGE


def project_root() -> Path:
    """A wheel carries the workflow inside the package; a checkout has it beside src/."""
    packaged = PACKAGE / "_workflow"
    return packaged if packaged.is_dir() else PACKAGE.parents[1]


def replicate(
    targets: Sequence[str] = (),
    data: Path | None = None,
    config: Path | None = None,
    cores: int | None = None,
    profile: str = "default",
    dry_run: bool = False,
) -> int:
    workflow = project_root() / "workflow"
    options = ["--snakefile", str(project_root() / "Snakefile")]
    if profile != "default":
        options += ["--profile", str(workflow / "profiles" / profile)]
    if config:
        read_yaml(config)
        options += ["--configfile", str(config)]
    options += ["--cores", str(cores)] * bool(cores) + ["--dry-run"] * dry_run
    options += ["--forceall"] * ("check" in targets)
    environment = os.environ | ({"NOISYLINKS_DATA": str(data)} if data else {})

    def snakemake(*wanted: str) -> int:
        command = [sys.executable, "-m", "snakemake", *options, "--", *wanted]
        return subprocess.run(command, env=environment, check=False).returncode

    status = snakemake(*targets)
    if status or dry_run or not targets or set(targets) - {"robustness", "validation"}:
        return status
    return snakemake()  # the report takes the new results in
