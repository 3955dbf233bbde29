"""All the numbers of one specification.

They are one job, since starting Python and reading the data take longer than most of them.
"""

import sys
from pathlib import Path
from typing import Any

from noisylinks.output.cells import write_cells
from noisylinks.output.files import put, put_json, spreadsheet_csv
from noisylinks.pipeline.steps.loading import load_case
from noisylinks.result.checks import Checks, sensitivity_if_any
from noisylinks.study.case import Case
from noisylinks.study.columns import errors_by_kind, estimate_cells
from noisylinks.study.confirmation import NOT_CHECKED, confirm
from noisylinks.study.prediction import predictions


def run(
    cells: Path,
    details: Path,
    notes: Path,
    gaps: Path,
    tests: Path,
    sensitivity: Path,
    left_out: Path,
    **data: Any,
) -> None:
    """No output is moved into place unless linearmodels has confirmed the estimates."""
    case = load_case(**data)
    result = case.result
    sys.stderr.writelines(f"warning: {warning}\n" for warning in result.warnings)
    put_json(details, result.to_dict())

    predicted, remarks = predictions(case.fits)
    entries = [*case.describe(), *estimate_cells(case.fits), *predicted]
    write_cells(cells, entries)
    put_json(notes, remarks)

    reported = {entry[:4]: entry[4] for entry in entries}
    found = confirm(case.fits, reported, relative="study" in data)
    if found["note"].startswith(NOT_CHECKED):
        print(f"warning: {found['note']}", file=sys.stderr)
    put_json(gaps, found)

    _diagnose(case, tests, sensitivity, left_out)


def _diagnose(case: Case, tests: Path, sensitivity: Path, left_out: Path) -> None:
    """What a referee asks of a specification."""
    checks = Checks(case.main, case.data.group_names)
    alike = {c: fit for c, fit in case.fits.items() if fit.model.method == case.main.model.method}
    put_json(tests, checks.to_dict() | {"peer": {c: errors_by_kind(f) for c, f in alike.items()}})
    put(sensitivity, spreadsheet_csv(sensitivity_if_any(checks)))
    put(left_out, spreadsheet_csv(checks.leave_one_out()))
