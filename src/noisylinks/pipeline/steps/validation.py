"""Summarise the validation study as a file, a table and a figure."""

from pathlib import Path
from typing import Any

from noisylinks.output.canvas import save_figure
from noisylinks.output.files import put, spreadsheet_csv
from noisylinks.pipeline.steps.saving import save_tables
from noisylinks.simulation.design import Validation
from noisylinks.simulation.figures import validation_figure
from noisylinks.simulation.shards import gather
from noisylinks.simulation.validation import summarise
from noisylinks.simulation.validation_table import validation_table


def run(
    study: dict[str, Any],
    stamp: str,
    record_files: list[Path],
    summary: Path,
    figure_files: list[Path],
    made_from: Path,
    **outputs: Any,
) -> None:
    validation = Validation.model_validate(study)
    table = summarise(gather(record_files), validation)
    put(summary, spreadsheet_csv(table))
    save_tables([validation_table(validation, table)], "Validation", **outputs)
    save_figure(validation_figure(validation, table), figure_files)
    put(made_from, stamp)
