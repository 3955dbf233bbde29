"""Draw a study's figures, as PDF for papers and as SVG for the report."""

from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.output.canvas import save_figure
from noisylinks.pipeline.steps.findings import load_findings
from noisylinks.study.figures import columns_figure, degrees_figure, sensitivity_figure


def run(
    spec: dict[str, Any],
    cells: Path,
    details: Path,
    sensitivity: Path,
    pdf_files: list[Path],
    svg_files: list[Path],
) -> None:
    found = load_findings(spec, cells, details)
    grid = pd.read_csv(sensitivity)
    drawn = [columns_figure(found), degrees_figure(found), sensitivity_figure(grid, found)]
    for figure, pdf, svg in zip(drawn, pdf_files, svg_files, strict=True):
        save_figure(figure, [pdf, svg])
