"""Compute Tables 2 and 3, and the flow of the sample."""

from pathlib import Path
from typing import Any

from noisylinks.microfinance.descriptives import describe
from noisylinks.output.cells import write_cells
from noisylinks.pipeline.steps.loading import load_villages


def run(cells: Path, **data: Any) -> None:
    write_cells(cells, describe(load_villages(**data)))
