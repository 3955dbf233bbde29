"""Render a specification's tables."""

from pathlib import Path
from typing import Any

from noisylinks.microfinance.vocabulary import marked_synthetic
from noisylinks.output.files import read_json
from noisylinks.pipeline.steps.findings import load_findings
from noisylinks.pipeline.steps.saving import save_tables
from noisylinks.study.tables import specification_tables


def run(
    spec: dict[str, Any],
    printed_rates: bool,
    true_peer: float | None,
    cells: Path,
    details: Path,
    tests: Path,
    notes: Path,
    **outputs: Any,
) -> None:
    found = load_findings(spec, cells, details, printed_rates)
    found.details["prediction_notes"] = read_json(notes)
    tables = specification_tables(found, read_json(tests))
    save_tables([marked_synthetic(t, true_peer) for t in tables], found.spec.title, **outputs)
