"""Where the workflow's files are, and whether a checkout runs its own."""

import sys
from pathlib import Path

from noisylinks.errors import InputError
from noisylinks.pipeline.sources import PACKAGE

_REMEDY = "Run `pip install --no-deps --editable .` here, or `make`, which sets up .venv."


def project_root() -> Path:
    """A wheel carries the workflow inside the package; a checkout has it beside src/."""
    packaged = PACKAGE / "_workflow"
    return packaged if packaged.is_dir() else PACKAGE.parents[1]


def check_checkout(folder: Path, workflow_root: Path) -> None:
    """`pip install .` leaves a copy, after which edits in the checkout would have no effect."""
    source = folder / "src" / "noisylinks"
    if not (source.is_dir() and (folder / "Snakefile").is_file()) or source.samefile(PACKAGE):
        return
    problem = f"This folder is a checkout of noisylinks, but the code that runs is in {PACKAGE}"
    parts = ("Snakefile", "workflow", "config", "published.csv")
    for mine, running in ((source, PACKAGE), *((folder / p, workflow_root / p) for p in parts)):
        if edited := _first_difference(mine, running):
            name = edited.relative_to(folder)
            raise InputError(f"{problem}, so your {name} would be ignored. {_REMEDY}")
    print(f"warning: {problem}. Edits here will not reach it. {_REMEDY}", file=sys.stderr)


def _first_difference(mine: Path, running: Path) -> Path | None:
    for path in (mine, *sorted(mine.rglob("*"))):
        inner = path.relative_to(mine)
        clutter = any(part.startswith((".", "__pycache__")) for part in inner.parts)
        if path.is_file() and not clutter:
            other = running / inner
            if not other.is_file() or other.read_bytes() != path.read_bytes():
                return path
    return None
