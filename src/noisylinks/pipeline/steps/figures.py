"""Draw the paper's figures, as PDF for papers and as SVG for the report."""

from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.microfinance.figures import peer_effects_figure, village_figure
from noisylinks.output.canvas import save_figure
from noisylinks.output.cells import read_cells
from noisylinks.pipeline.steps.findings import load_findings
from noisylinks.pipeline.steps.loading import load_villages
from noisylinks.simulation.figures import simulation_figure
from noisylinks.simulation.shards import gather
from noisylinks.study.figures import degrees_figure, sensitivity_figure


def run(
    spec: dict[str, Any],
    archive: dict[str, Any],
    cell_files: list[Path],
    details: Path,
    published: Path,
    sensitivity: Path,
    record_files: list[Path],
    simulated_peer: float,
    pdf_files: list[Path],
    svg_files: list[Path],
    **data: Any,
) -> None:
    """`spec`, `details` and the first cells are those of as_printed; the second are paper's."""
    found, true_peer = load_findings(spec, cell_files[0], details, archive), archive["true_peer"]
    printed = read_cells(published) if true_peer is None else None
    drawn = [
        peer_effects_figure(found, read_cells(cell_files[1]), printed, true_peer),
        degrees_figure(found),
        village_figure(load_villages(spec, **data)),
        sensitivity_figure(pd.read_csv(sensitivity), found),
    ]
    for figure, pdf, svg in zip(drawn, pdf_files, svg_files, strict=False):
        save_figure(figure, [pdf, svg], synthetic=true_peer is not None)
    simulated = simulation_figure(gather(record_files), simulated_peer)
    save_figure(simulated, [pdf_files[-1], svg_files[-1]])
