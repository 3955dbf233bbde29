"""Set the specifications side by side, in a table and a figure."""

from pathlib import Path
from typing import Any

from noisylinks.microfinance.vocabulary import marked_synthetic
from noisylinks.output.canvas import save_figure
from noisylinks.pipeline.steps.findings import load_findings
from noisylinks.pipeline.steps.saving import save_tables
from noisylinks.study.figures import robustness_figure
from noisylinks.study.robustness import robustness_table


def run(
    specs: list[dict[str, Any]],
    true_peer: float | None,
    cell_files: list[Path],
    detail_files: list[Path],
    figure_files: list[Path],
    **outputs: Any,
) -> None:
    results = [load_findings(*each) for each in zip(specs, cell_files, detail_files, strict=True)]
    save_tables([marked_synthetic(robustness_table(results), true_peer)], "Robustness", **outputs)
    figure = robustness_figure([(found.spec.title, found.cells) for found in results])
    save_figure(figure, figure_files, synthetic=true_peer is not None)
