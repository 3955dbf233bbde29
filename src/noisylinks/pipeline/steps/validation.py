"""Summarise the whole validation study as files, tables and figures."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.output.canvas import save_figure
from noisylinks.output.files import put, spreadsheet_csv
from noisylinks.pipeline.steps.saving import save_tables
from noisylinks.simulation.shards import gather
from noisylinks.simulation.validation.config import ESTIMATORS, SURVEYS, SWEEP, Validation
from noisylinks.simulation.validation.estimators_table import validation_table
from noisylinks.simulation.validation.figures import surveys_figure, validation_figure
from noisylinks.simulation.validation.suite_tables import suite_table, sweep_table
from noisylinks.simulation.validation.summaries import summary_of
from noisylinks.simulation.validation.surveys import CLEAN
from noisylinks.simulation.validation.surveys_tables import surveys_tables

_FIRST_SUITE = 10  # the number of its table


def run(
    study: dict[str, Any],
    stamp: str,
    record_files: list[Path],
    summary_files: list[Path],
    figure_files: list[Path],
    made_from: Path,
    **outputs: Any,
) -> None:
    """A case's records lie in a folder of its full name. Outputs are in the tables' order."""
    validation = Validation.model_validate(study)
    summaries = [_summary(validation, [ESTIMATORS], record_files)]
    tables = [validation_table(validation, summaries[-1])]
    save_figure(validation_figure(validation, summaries[-1]), figure_files[:2])
    if surveys := validation.surveys:
        summaries.append(_summary(validation, [SURVEYS, CLEAN], record_files))
        tables += surveys_tables(surveys, summaries[-1])
        save_figure(surveys_figure(surveys, summaries[-1]), figure_files[2:])
    labels = (f"A{number}" for number in count(_FIRST_SUITE))
    for name, suite in validation.active_suites.items():
        summaries.append(_summary(validation, [name], record_files))
        tables.append(suite_table(name, next(labels), suite, summaries[-1]))
    if validation.sweep:
        summaries.append(_summary(validation, [SWEEP], record_files))
        tables.append(sweep_table(next(labels), validation.sweep, summaries[-1]))
    for path, summary in zip(summary_files, summaries, strict=True):
        put(path, spreadsheet_csv(summary))
    save_tables(tables, "Validation", **outputs)
    put(made_from, stamp)


def _summary(study: Validation, groups: list[str], record_files: Sequence[Path]) -> pd.DataFrame:
    """Of those cases of the groups that ran: without the data, some cannot."""
    ran = {path.parent.name for path in record_files}
    parts = [part for part in study.parts() if part.group in groups and part.name in ran]
    names = {part.name for part in parts}
    files = [path for path in record_files if path.parent.name in names]
    return summary_of(study, parts, gather(files)) if parts else pd.DataFrame()
