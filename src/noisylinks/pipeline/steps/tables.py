"""Render a specification's tables."""

from pathlib import Path
from typing import Any

from noisylinks.output.files import read_json
from noisylinks.pipeline.steps.findings import load_findings
from noisylinks.pipeline.steps.saving import save_tables
from noisylinks.study.tables import specification_tables


def run(
    spec: dict[str, Any],
    archive: dict[str, Any] | None,
    cells: Path,
    details: Path,
    tests: Path,
    notes: Path,
    **outputs: Any,
) -> None:
    found = load_findings(spec, cells, details, archive)
    tables = specification_tables(found, read_json(tests), read_json(notes))
    save_tables(tables, found.spec.title, **outputs)
