"""Summarise the shards of Table 1."""

from pathlib import Path

from noisylinks.output.cells import write_cells
from noisylinks.simulation.shards import gather
from noisylinks.simulation.table1 import table1_cells


def run(record_files: list[Path], cells: Path) -> None:
    write_cells(cells, table1_cells(gather(record_files)))
