"""`noisylinks replicate`: the paper's workflow, in the current folder."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from noisylinks.commands.runner import Runner
from noisylinks.errors import InputError
from noisylinks.options.yaml_file import read_yaml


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
