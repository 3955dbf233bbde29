"""Refit every column of Table 4 with linearmodels, and fail on disagreement."""

from pathlib import Path
from typing import Any

from noisylinks.output.cells import read_cells
from noisylinks.output.files import put_json
from noisylinks.pipeline.steps.loading import load_villages
from noisylinks.study.confirmation import confirm


def run(cells: Path, gaps: Path, **data: Any) -> None:
    put_json(gaps, confirm(load_villages(**data).fits, read_cells(cells)))
