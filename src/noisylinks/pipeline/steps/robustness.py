"""Set the specifications side by side, in a table and a figure."""

from pathlib import Path
from typing import Any

from noisylinks.output.canvas import save_figure
from noisylinks.pipeline.steps.findings import load_findings
from noisylinks.pipeline.steps.saving import save_tables
from noisylinks.study.figures import robustness_figure
from noisylinks.study.robustness import robustness_table


def run(
    specs: list[dict[str, Any]],
    archive: dict[str, Any] | None,
    cell_files: list[Path],
    detail_files: list[Path],
    figure_files: list[Path],
    **outputs: Any,
) -> None:
    files = zip(specs, cell_files, detail_files, strict=True)
    results = [load_findings(*each, archive) for each in files]
    save_tables([robustness_table(results)], "Robustness", **outputs)
    save_figure(
        robustness_figure(results), figure_files, synthetic=bool(results[0].words.synthetic)
    )
