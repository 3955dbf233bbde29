"""What a referee asks of a specification."""

from pathlib import Path
from typing import Any

from noisylinks.output.checks import Checks
from noisylinks.output.files import put, put_json, spreadsheet_csv
from noisylinks.pipeline.steps.loading import load_rates, load_villages
from noisylinks.study.columns import errors_by_kind, fit_columns


def run(rates: Path, tests: Path, sensitivity: Path, left_out: Path, **data: Any) -> None:
    villages = load_villages(**data)
    spec = villages.spec
    fits = fit_columns(villages.sample, spec, load_rates(rates))
    result = Checks(fits["e"], spec.villages)
    put_json(tests, result.to_dict() | {"peer": {c: errors_by_kind(fits[c]) for c in "bde"}})
    put(sensitivity, spreadsheet_csv(result.sensitivity()))
    put(left_out, spreadsheet_csv(result.leave_one_out()))
