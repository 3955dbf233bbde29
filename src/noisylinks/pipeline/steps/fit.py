"""Estimate the rates, and fit the columns of Table 4."""

import sys
from pathlib import Path
from typing import Any

from noisylinks.output.cells import write_cells
from noisylinks.output.files import put_json
from noisylinks.pipeline.steps.loading import load_case
from noisylinks.study.columns import estimate_cells


def run(cells: Path, details: Path, **data: Any) -> None:
    case = load_case(**data)
    write_cells(cells, estimate_cells(case.fits))
    result = case.result
    sys.stderr.writelines(f"warning: {warning}\n" for warning in result.warnings)
    put_json(details, result.to_dict())
