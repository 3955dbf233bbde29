"""Refit every column of Table 4 with linearmodels, and fail on disagreement."""

from pathlib import Path
from typing import Any

from noisylinks.output.cells import read_cells
from noisylinks.output.files import put_json
from noisylinks.pipeline.steps.loading import load_case
from noisylinks.study.confirmation import confirm


def run(cells: Path, gaps: Path, **data: Any) -> None:
    put_json(gaps, confirm(load_case(**data).fits, read_cells(cells), relative="study" in data))
