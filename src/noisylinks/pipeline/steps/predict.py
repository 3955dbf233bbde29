"""Fit the probit and the logit, and compute Table 5."""

from pathlib import Path
from typing import Any

from noisylinks.output.cells import write_cells
from noisylinks.output.files import put_json
from noisylinks.pipeline.steps.loading import load_case
from noisylinks.study.prediction import predictions


def run(cells: Path, notes: Path, **data: Any) -> None:
    entries, remarks = predictions(load_case(**data).fits)
    write_cells(cells, entries)
    put_json(notes, remarks)
