"""Starting Snakemake for `noisylinks replicate`."""

import os
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from noisylinks.errors import InputError
from noisylinks.options.yaml_file import read_yaml
from noisylinks.pipeline.checkout import project_root
from noisylinks.pipeline.progress import VERBOSE


@dataclass(frozen=True)
class Runner:
    """How to run a workflow, whichever it is."""

    cores: int | None = None
    profile: str = "default"
    dry_run: bool = False
    verbose: bool = False

    def run(
        self, snakefile: str, options: Sequence[str], targets: Sequence[str], env: Mapping[str, str]
    ) -> int:
        root = project_root()
        command = [sys.executable, "-m", "snakemake", "--snakefile", str(root / snakefile)]
        command += ["--workflow-profile", str(root / "profiles" / "default")]
        if self.profile == "slurm":
            _check_slurm()
            command += ["--profile", str(root / "workflow" / "profiles" / "slurm")]
        if self.cores:
            command += ["--cores", str(self.cores)]
        if self.dry_run:
            command.append("--dry-run")
        environment = {**os.environ, **env, **({VERBOSE: "1"} if self.verbose else {})}
        done = subprocess.run([*command, *options, "--", *targets], env=environment, check=False)
        return done.returncode


def _check_slurm() -> None:
    if " " in sys.executable:
        raise InputError(
            f"Snakemake cannot start Slurm jobs with a Python whose path has a space: "
            f"{sys.executable}. Install the project in a folder without one."
        )
    if find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputError(
            "--profile slurm needs Snakemake's Slurm plugin. Run `make slurm` in a checkout, or "
            "`pip install snakemake-executor-plugin-slurm`."
        )


def replicate(
    runner: Runner,
    targets: Sequence[str] = (),
    data: Path | None = None,
    config: Sequence[Path] = (),
    only: Sequence[str] = (),
) -> int:
    for path in config:
        read_yaml(path)  # Snakemake would read it first, and end in a traceback
    options = ["--configfile", *(str(path.absolute()) for path in config)] if config else []
    if "check" in targets:
        options.append("--forceall")
    env = {"NOISYLINKS_DATA": str(data)} if data else {}
    if only:
        if list(targets) != ["validation"]:
            raise InputError("--only goes with the target validation, and with no other.")
        return _validate_only(runner, only, options, env)
    status = runner.run("Snakefile", options, targets, env)
    if status or runner.dry_run or not targets or set(targets) - {"robustness", "validation"}:
        return status
    return runner.run("Snakefile", options, (), env)  # the report takes the new results in


def _validate_only(
    runner: Runner, only: Sequence[str], options: Sequence[str], env: Mapping[str, str]
) -> int:
    names = [name for given in only for name in given.replace(",", " ").split()]
    if not names or not all(re.fullmatch(r"\w[\w.-]*", name) for name in names):
        raise InputError(f"--only takes names of validation designs, and not {' '.join(only)!r}.")
    summaries = [f"results/validation/only/{name}.txt" for name in names]
    status = runner.run("Snakefile", options, summaries, env)
    if not status and not runner.dry_run:
        for path in map(Path, summaries):
            print(f"\n{path.with_suffix('.csv')}\n{path.read_text(encoding='utf-8')}", end="")
    return status
