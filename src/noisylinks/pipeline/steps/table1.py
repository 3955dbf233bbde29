"""Render Table 1."""

from pathlib import Path
from typing import Any

from noisylinks.output.cells import read_cells
from noisylinks.pipeline.steps.saving import save_tables
from noisylinks.simulation.design import Table1
from noisylinks.simulation.table1_tables import table1_tables


def run(study: dict[str, Any], cells: Path, **outputs: Any) -> None:
    save_tables(
        table1_tables(Table1.model_validate(study), read_cells(cells)), "Simulation", **outputs
    )
