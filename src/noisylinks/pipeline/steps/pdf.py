"""Compile a wrapper document."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from noisylinks.errors import InputError
from noisylinks.pipeline.latex import PACKAGES, engine


def run(document: Path, pdf: Path) -> None:
    program = engine()
    if program is None:
        raise InputError(f"No LaTeX engine was found. Install one, with {', '.join(PACKAGES)}.")
    # A fixed date makes the bytes the same in every run.
    environment = os.environ | {"SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1"}
    with tempfile.TemporaryDirectory() as scratch:
        options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
        for _ in range(3):
            done = subprocess.run(
                [program, *options, f"-output-directory={scratch}", document.name],
                cwd=document.parent,
                env=environment,
                capture_output=True,
                check=False,
            )
            said = done.stdout.decode(errors="replace")
            if done.returncode:
                raise InputError(f"{program} failed on {document}:\n{said[-1500:]}")
            if "Table widths have changed" not in said:
                break
        for line in said.splitlines():
            if "Overfull" in line or "too large" in line:
                print(f"warning: {document} overflows: {line}", file=sys.stderr)
        pdf.write_bytes((Path(scratch) / f"{document.stem}.pdf").read_bytes())
