"""Whether this machine can compile the tables."""

import shutil
import subprocess
from functools import cache

ENGINES = ("pdflatex", "xelatex", "lualatex")
PACKAGES = ("booktabs.sty", "longtable.sty", "geometry.sty")


def engine() -> str | None:
    return next(filter(shutil.which, ENGINES), None)


@cache
def can_compile() -> bool:
    """A partial LaTeX install must not fail a run that does not need one."""
    if engine() is None or shutil.which("kpsewhich") is None:
        return False
    found = subprocess.run(["kpsewhich", *PACKAGES], capture_output=True, check=False)
    return len(found.stdout.splitlines()) == len(PACKAGES)
