"""`noisylinks study`: a user's study, run in a folder of its own under results/."""

import shutil
import tempfile
from pathlib import Path

from noisylinks.commands.runner import Runner
from noisylinks.commands.study_folder import claim, results_folder
from noisylinks.errors import InputError
from noisylinks.output.files import read_json
from noisylinks.pipeline.checkout import check_checkout, project_root
from noisylinks.pipeline.jobs import pack
from noisylinks.study.file import Study
from noisylinks.study.preflight import check_columns


def run_study(runner: Runner, file: Path, freeze: bool = False, check: bool = False) -> int:
    check_checkout(Path.cwd(), project_root())
    study = Study.read(file)
    results = results_folder(study)
    if check and not (study.reference / "run.json").is_file():
        raise InputError(f"There is no reference {study.reference}. Make one with --freeze.")
    if freeze:
        _check_replaceable(study)
    check_columns(study)
    claim(results, study, runner.dry_run)
    # Packed, since Snakemake would read a path as YAML; the letter keeps it from being a number.
    options = ["--config", f"study=x{pack(path=str(study.path))}"]
    options += ["--directory", str(results.absolute())]
    targets = ["all"]
    if check:
        options.append("--forceall")
        targets.append("check")
    status = runner.run("workflow/study.smk", options, targets, {})
    if freeze and not status and not runner.dry_run:
        _freeze(study, results)
        print(f"Frozen as {study.reference}. Commit that folder, and run --check in CI.")
    return status


def _check_replaceable(study: Study) -> None:
    record = study.reference / "run.json"
    if not study.reference.exists():
        return
    if not record.is_file():
        raise InputError(f"{study.reference} is in the way, and is not a frozen study. Move it.")
    try:
        other = study.folder / read_json(record)["file"]
    except (ValueError, KeyError, TypeError):
        return  # it is damaged, or from a release that did not record the file
    if other.is_file() and not other.samefile(study.path):
        raise InputError(
            f"{study.reference} is the reference of {other.name}. Rename {study.path.name}."
        )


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
