"""Compare every computed number with the printed one."""

from pathlib import Path

from noisylinks.microfinance.comparison import compare, read_comparison
from noisylinks.output.cells import read_cells
from noisylinks.output.files import put, read_json


def run(
    changed: bool, published: Path, cell_files: list[Path], record: Path, comparison: Path
) -> None:
    departure = "The config changes this specification from the shipped one." if changed else ""
    departure = read_json(record)["data"]["warning"] or departure
    results = {path.parent.name: read_cells(path) for path in cell_files}
    printed = read_comparison(published)
    put(comparison, compare(printed, results, departure).to_csv(index=False, lineterminator="\n"))
