"""What a referee asks of a specification."""

from pathlib import Path
from typing import Any

from noisylinks.files import put, put_json, spreadsheet_csv
from noisylinks.microfinance.models import errors_by_kind, fit_columns
from noisylinks.result import Result
from noisylinks.steps.loading import load_rates, load_villages


def run(rates: Path, tests: Path, sensitivity: Path, left_out: Path, **data: Any) -> None:
    villages = load_villages(**data)
    spec = villages.spec
    fits = fit_columns(villages.sample, spec, load_rates(rates))
    result = Result(fits["e"], outcome=spec.outcome, group_names=spec.villages)
    summary = result.to_dict()
    kept = {key: summary[key] for key in ("format_version", "diagnostics", "weak_instrument_set")}
    put_json(tests, kept | {"peer": {column: errors_by_kind(fits[column]) for column in "bde"}})
    put(sensitivity, spreadsheet_csv(result.sensitivity()))
    put(left_out, spreadsheet_csv(result.leave_one_out()))
