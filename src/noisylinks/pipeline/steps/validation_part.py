"""Summarise one design of the validation study, or one group of them."""

from pathlib import Path
from typing import Any

from noisylinks.output.files import put, spreadsheet_csv
from noisylinks.simulation.shards import gather
from noisylinks.simulation.validation.config import Validation
from noisylinks.simulation.validation.summaries import as_text, summary_of


def run(
    study: dict[str, Any], names: list[str], record_files: list[Path], summary: Path, text: Path
) -> None:
    validation = Validation.model_validate(study)
    parts = [part for part in validation.parts() if part.name in names]
    table = summary_of(validation, parts, gather(record_files))
    put(summary, spreadsheet_csv(table))
    put(text, as_text(table))
