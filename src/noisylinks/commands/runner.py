"""Starting Snakemake, here or wherever a profile sends its jobs."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from noisylinks.pipeline.checkout import project_root
from noisylinks.pipeline.progress import VERBOSE


@dataclass(frozen=True)
class Runner:
    """How to run a workflow, whichever it is."""

    cores: int | None = None
    profile: Path | None = None
    dry_run: bool = False
    verbose: bool = False

    def run(
        self, snakefile: str, options: Sequence[str], targets: Sequence[str], env: Mapping[str, str]
    ) -> int:
        root = project_root()
        command = [sys.executable, "-m", "snakemake", "--snakefile", str(root / snakefile)]
        ours = root / "profiles" / "default"
        # Snakemake lets the workflow's profile win, so the chosen one takes that place.
        command += ["--workflow-profile", str(self.profile or ours)]
        if self.profile:
            command += ["--profile", str(ours)]
        if self.cores:
            command += ["--cores", str(self.cores)]
        if self.dry_run:
            command.append("--dry-run")
        environment = {**os.environ, **env, **({VERBOSE: "1"} if self.verbose else {})}
        done = subprocess.run([*command, *options, "--", *targets], env=environment, check=False)
        return done.returncode
