"""Draw the figures, as PDF for papers and as SVG for the report."""

from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.microfinance.figures import peer_effects_figure, village_figure
from noisylinks.output.canvas import save_figure
from noisylinks.output.cells import read_cells
from noisylinks.pipeline.steps.loading import load_villages
from noisylinks.simulation.figures import simulation_figure
from noisylinks.simulation.shards import gather
from noisylinks.study import figures


def run(
    true_peer: float | None,
    cell_files: list[Path],
    published: Path,
    sensitivity: Path,
    record_files: list[Path],
    simulated_peer: float,
    pdf_files: list[Path],
    svg_files: list[Path],
    **data: Any,
) -> None:
    as_printed, paper = map(read_cells, cell_files)
    printed = read_cells(published) if true_peer is None else None
    records = gather(record_files)
    drawn = [
        peer_effects_figure(as_printed, paper, printed, true_peer),
        figures.degrees_figure(as_printed),
        village_figure(load_villages(**data)),
        figures.sensitivity_figure(pd.read_csv(sensitivity), as_printed),
    ]
    for figure, pdf, svg in zip(drawn, pdf_files, svg_files, strict=False):
        save_figure(figure, [pdf, svg], synthetic=true_peer is not None)
    save_figure(simulation_figure(records, simulated_peer), [pdf_files[-1], svg_files[-1]])
