"""Set the specifications side by side, in a table and a figure."""

from pathlib import Path
from typing import Any

from noisylinks.microfinance.specification import Spec
from noisylinks.output.canvas import save_figure
from noisylinks.output.cells import read_cells
from noisylinks.output.files import read_json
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
    results = [
        (Spec.model_construct(**spec), read_cells(cells), read_json(details)["warnings"])
        for spec, cells, details in zip(specs, cell_files, detail_files, strict=True)
    ]
    save_tables([robustness_table(results, true_peer)], "Robustness", **outputs)
    figure = robustness_figure([(spec.title, cells) for spec, cells, _ in results])
    save_figure(figure, figure_files, synthetic=true_peer is not None)
