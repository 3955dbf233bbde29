"""Refit every column of Table 4 with linearmodels, and fail on disagreement."""

import sys
from pathlib import Path
from typing import Any

from noisylinks.output.cells import read_cells
from noisylinks.output.files import put_json
from noisylinks.pipeline.steps.loading import load_case
from noisylinks.study.confirmation import NOT_CHECKED, confirm


def run(cells: Path, gaps: Path, **data: Any) -> None:
    found = confirm(load_case(**data).fits, read_cells(cells), relative="study" in data)
    if found["note"].startswith(NOT_CHECKED):
        print(f"warning: {found['note']}", file=sys.stderr)
    put_json(gaps, found)
