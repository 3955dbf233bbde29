"""Assemble the HTML report."""

from pathlib import Path
from typing import Any

from noisylinks.microfinance.comparison import read_comparison
from noisylinks.microfinance.report import report_page
from noisylinks.output.cells import read_cells
from noisylinks.output.files import put, read_json


def run(
    validation: dict[str, Any] | None,
    validation_is_stale: bool,
    true_peer: float | None,
    layout_files: list[Path],
    svg_files: list[Path],
    comparison_files: list[Path],
    cell_files: list[Path],
    detail_files: list[Path],
    assumption_files: list[Path],
    record: Path,
    page: Path,
) -> None:
    """The validation study takes long, so it is read if present and never asked for."""
    if validation:
        layout_files.append(Path(validation["layout"]))
        svg_files += map(Path, validation["figures"])
    html = report_page(
        tables={path.parent.name: read_json(path) for path in layout_files},
        figures={path.stem: path.read_bytes() for path in svg_files},
        comparison=read_comparison(*comparison_files) if comparison_files else None,
        cells={path.parent.name: read_cells(path) for path in cell_files},
        details={path.parent.name: read_json(path) for path in detail_files},
        assumptions=read_json(*assumption_files) if assumption_files else None,
        record=read_json(record),
        true_peer=true_peer,
        validation_is_stale=validation_is_stale,
    )
    put(page, html)
