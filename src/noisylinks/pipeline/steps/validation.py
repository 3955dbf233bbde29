"""Summarise the validation study as a file, a table and a figure."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from noisylinks.output.canvas import save_figure
from noisylinks.output.files import put, spreadsheet_csv
from noisylinks.pipeline.steps.saving import save_tables
from noisylinks.simulation.design import Validation
from noisylinks.simulation.figures import surveys_figure, validation_figure
from noisylinks.simulation.shards import gather
from noisylinks.simulation.surveys import summarise_surveys
from noisylinks.simulation.surveys_tables import surveys_tables
from noisylinks.simulation.validation import summarise
from noisylinks.simulation.validation_table import validation_table


def run(
    study: dict[str, Any],
    stamp: str,
    record_files: list[Path],
    summary: Path,
    figure_files: list[Path],
    made_from: Path,
    survey_files: Sequence[Path] = (),
    survey_result_files: Sequence[Path] = (),
    **outputs: Any,
) -> None:
    validation = Validation.model_validate(study)
    table = summarise(gather(record_files), validation)
    put(summary, spreadsheet_csv(table))
    tables = [validation_table(validation, table)]
    save_figure(validation_figure(validation, table), figure_files)
    if surveys := validation.surveys:
        survey_summary, *survey_figure = survey_result_files
        table = summarise_surveys(gather(survey_files), surveys)
        put(survey_summary, spreadsheet_csv(table))
        tables += surveys_tables(surveys, table)
        save_figure(surveys_figure(surveys, table), survey_figure)
    save_tables(tables, "Validation", **outputs)
    put(made_from, stamp)
