"""A study's folder of results, which two study files of one name must not share."""

import os
import re
import sys
import zlib
from pathlib import Path

from noisylinks.errors import InputError
from noisylinks.options.yaml_file import read_yaml
from noisylinks.output.files import write_text
from noisylinks.pipeline.checkout import project_root
from noisylinks.pipeline.config import RESERVED
from noisylinks.pipeline.session import BUSY, is_busy
from noisylinks.study.file import Study

_OWNER = "study_file.txt"


def results_folder(study: Study) -> Path:
    shipped = read_yaml(project_root() / "config" / "config.yaml")
    folder = Path("results", study.name)
    taken = {*RESERVED, *shipped["specs"], *shipped["robustness"]}
    # A specification of the paper's own workflow has its cells and record at the top of its folder.
    if study.name.lower() in taken or any(folder.glob("cells.csv")) or any(folder.glob("tables")):
        raise InputError(
            f"{study.path.name} would write to {folder}/, which belongs to the paper's results. "
            "Rename the file."
        )
    return folder


def claim(folder: Path, study: Study, dry_run: bool) -> None:
    """Another study file's results are put aside, and come back when that file is run again."""
    ours, owner = _from_here(study), _owner(folder)
    if owner == ours:
        return
    if owner:
        _warn(
            f"{folder}/ holds the results of another study file, {owner}. They "
            f"{'would be' if dry_run else 'are'} moved to {_aside(folder, owner)}/. To keep both "
            "in place, give the files different names."
        )
    elif (folder / "run.json").exists():
        _warn(f"{folder}/ does not record its study file, and is taken to be that of {ours}.")
    if dry_run:
        return
    if is_busy(folder):
        raise InputError(f"{folder}/: {BUSY}")
    if owner:
        folder.rename(_aside(folder, owner))
    if _aside(folder, ours).is_dir() and not folder.exists():
        _aside(folder, ours).rename(folder)
    folder.mkdir(parents=True, exist_ok=True)
    write_text(folder / _OWNER, f"{ours}\n")


def _from_here(study: Study) -> str:
    """Relative, so that a project can move as a whole."""
    path = study.folder.resolve() / study.path.name
    if path.drive == Path.cwd().drive:
        path = Path(os.path.relpath(path))
    return path.as_posix().encode(errors="backslashreplace").decode()


def _owner(folder: Path) -> str:
    record = folder / _OWNER
    return record.read_text("utf-8", "replace").removesuffix("\n") if record.is_file() else ""


def _aside(folder: Path, owner: str) -> Path:
    """No study's own folder has a dot in its name."""
    words = re.findall(r"[\w-]+", Path(owner).parent.name[:40])
    return folder.with_name(".".join([folder.name, *words, f"{zlib.crc32(owner.encode()):08x}"]))


def _warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)
