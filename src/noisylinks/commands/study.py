"""`noisylinks study`: a user's study, run in a folder of its own under results/."""

import shutil
import tempfile
from pathlib import Path

from noisylinks.commands.replicate import Runner
from noisylinks.errors import InputError
from noisylinks.options.yaml_file import read_yaml
from noisylinks.pipeline.checkout import check_checkout, project_root
from noisylinks.pipeline.config import RESERVED
from noisylinks.pipeline.jobs import pack
from noisylinks.study.file import Study
from noisylinks.study.preflight import check_columns


def run_study(runner: Runner, file: Path, freeze: bool = False, check: bool = False) -> int:
    check_checkout(Path.cwd(), project_root())
    study = Study.read(file)
    results = _results_folder(study)
    if check and not (study.reference / "run.json").is_file():
        raise InputError(f"There is no reference {study.reference}. Make one with --freeze.")
    if freeze:
        _check_replaceable(study.reference)
    check_columns(study)
    # Packed, since Snakemake would read a path as YAML; the letter keeps it from being a number.
    options = ["--directory", str(results), "--config", f"study=x{pack(path=str(study.path))}"]
    targets = ["all"]
    if check:
        options.append("--forceall")
        targets.append("check")
    status = runner.run("workflow/study.smk", options, targets, {})
    if freeze and not status and not runner.dry_run:
        _freeze(study, results)
        print(f"Frozen as {study.reference}. Commit that folder, and run --check in CI.")
    return status


def _results_folder(study: Study) -> Path:
    shipped = read_yaml(project_root() / "config" / "config.yaml")
    folder = Path("results", study.name)
    taken = {*RESERVED, *shipped["specs"], *shipped["robustness"]}
    # A specification of the paper's own workflow has its cells and record at the top of its folder.
    if study.name.lower() in taken or any(folder.glob("cells.csv")) or any(folder.glob("tables")):
        raise InputError(
            f"{study.path.name} would write to {folder}/, which belongs to the paper's results. "
            "Rename the file."
        )
    return folder.absolute()


def _check_replaceable(reference: Path) -> None:
    if reference.exists() and not (reference / "run.json").is_file():
        raise InputError(f"{reference} is in the way, and is not a frozen study. Move it.")


def _freeze(study: Study, results: Path) -> None:
    """The old reference goes only once the new one is whole."""
    with tempfile.TemporaryDirectory(dir=study.folder, prefix=".freezing") as scratch:
        fresh = Path(scratch, "new")
        for name in study.folders:
            shutil.copytree(results / name / "tables", fresh / name / "tables")
        for file in ("run.json", *(f"{name}/cells.csv" for name in study.specs)):
            shutil.copy(results / file, fresh / file)
        (fresh / ".gitattributes").write_text("# Compared byte for byte.\n* -text\n")
        if study.reference.exists():
            study.reference.rename(Path(scratch, "old"))
        fresh.rename(study.reference)
