"""`--profile`: finding a Snakemake profile, and checking it before anything runs."""

import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from noisylinks.errors import InputError
from noisylinks.options.yaml_file import read_yaml
from noisylinks.pipeline.checkout import project_root

_HELP = "docs/replication/slurm.md has an example."


def find_profile(name: str) -> Path | None:
    """Its file. None for the default, which lies under every other."""
    if name == "default":
        return None
    from snakemake.cli import get_profile_dir

    shipped = project_root() / "workflow" / "profiles" / "slurm"
    found = name and get_profile_dir(str(shipped) if name == "slurm" else name)
    if not found:
        raise InputError(
            f"There is no profile {name!r}. --profile takes slurm, a YAML file, or a folder with "
            f"a config.yaml. {_HELP}"
        )
    file = found[1].absolute()
    if read_yaml(file).get("executor") == "slurm":
        _check_slurm()
    _check_keys(file)
    return file


def _check_slurm() -> None:
    if " " in sys.executable:
        raise InputError(
            f"Snakemake cannot start Slurm jobs with a Python whose path has a space: "
            f"{sys.executable}. Install the project in a folder without one."
        )
    if find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputError(
            "The profile needs Snakemake's Slurm plugin. Run `make slurm` in a checkout, or "
            "`pip install snakemake-executor-plugin-slurm`."
        )


def _check_keys(file: Path) -> None:
    """Snakemake would print all of its flags or a traceback, and not name the file."""
    from snakemake.cli import get_argument_parser

    def refuse(problem: object) -> NoReturn:
        raise InputError(f"Snakemake cannot use the profile {file}: {problem}. {_HELP}")

    parser = get_argument_parser(profiles=[str(file)])
    parser.error = refuse
    try:
        unknown = parser.parse_known_args([])[1]
    except InputError:
        raise
    except Exception as error:  # each key's reader has its own errors
        refuse(str(error).rstrip("."))
    if unknown:
        refuse(f"the key {unknown[0].lstrip('-').partition('=')[0]!r} is none of Snakemake's flags")
