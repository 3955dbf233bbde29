"""Gather a specification's numbers in one file."""

from pathlib import Path

from noisylinks.output.cells import read_cells, write_cells


def run(part_files: list[Path], cells: Path) -> None:
    write_cells(cells, ((*k, v) for part in part_files for k, v in read_cells(part).items()))
