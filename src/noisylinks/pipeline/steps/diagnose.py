"""What a referee asks of a specification."""

from pathlib import Path
from typing import Any

from noisylinks.output.files import put, put_json, spreadsheet_csv
from noisylinks.pipeline.steps.loading import load_case
from noisylinks.result.checks import Checks, sensitivity_if_any
from noisylinks.study.columns import errors_by_kind


def run(tests: Path, sensitivity: Path, left_out: Path, **data: Any) -> None:
    case = load_case(**data)
    checks = Checks(case.main, case.data.group_names)
    alike = {c: fit for c, fit in case.fits.items() if fit.model.method == case.main.model.method}
    put_json(tests, checks.to_dict() | {"peer": {c: errors_by_kind(f) for c, f in alike.items()}})
    put(sensitivity, spreadsheet_csv(sensitivity_if_any(checks)))
    put(left_out, spreadsheet_csv(checks.leave_one_out()))
