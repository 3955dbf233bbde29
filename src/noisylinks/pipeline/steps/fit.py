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
from noisylinks.study.columns import errors_by_kind, estimate_cells, tie_cells
from noisylinks.study.confirmation import NOT_CHECKED, confirm
from noisylinks.study.prediction import predictions
from noisylinks.threads import each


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
    predicted, remarks = predictions(case.fits)
    entries = [*case.describe(), *estimate_cells(case.fits), *predicted, *tie_cells(case.main)]
    write_cells(cells, entries)
    put_json(notes, remarks)

    def cross_check() -> None:
        reported = {entry[:4]: entry[4] for entry in entries}
        found = confirm(case.fits, reported, relative="study" in data)
        if found["note"].startswith(NOT_CHECKED):
            print(f"warning: {found['note']}", file=sys.stderr)
        put_json(gaps, found)

    def diagnose() -> None:
        put_json(details, result.to_dict())
        checks = Checks(case.main, case.data.group_names)
        put(sensitivity, spreadsheet_csv(sensitivity_if_any(checks)))
        put(left_out, spreadsheet_csv(checks.leave_one_out()))
        method = case.main.model.method
        errors = {c: errors_by_kind(f) for c, f in case.fits.items() if f.model.method == method}
        put_json(tests, checks.to_dict() | {"peer": errors})

    # In a large study, each of these takes longer than reading the files.
    each(lambda part: part(), [cross_check, diagnose], rows=len(case.data.sample.y))
