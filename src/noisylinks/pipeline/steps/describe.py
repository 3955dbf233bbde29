"""Compute the descriptive tables, and the flow of the sample."""

from pathlib import Path
from typing import Any

from noisylinks.output.cells import write_cells
from noisylinks.pipeline.steps.loading import load_case


def run(cells: Path, **data: Any) -> None:
    write_cells(cells, load_case(**data).describe())
