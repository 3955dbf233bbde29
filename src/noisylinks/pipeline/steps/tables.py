"""Render a specification's tables."""

from pathlib import Path
from typing import Any

from noisylinks.microfinance.specification import Spec
from noisylinks.output.cells import read_cells
from noisylinks.output.files import read_json
from noisylinks.pipeline.steps.saving import save_tables
from noisylinks.study.tables import application_tables


def run(
    spec: dict[str, Any],
    printed_rates: bool,
    true_peer: float | None,
    cells: Path,
    details: Path,
    tests: Path,
    **outputs: Any,
) -> None:
    chosen = Spec.model_construct(**spec)
    tables = application_tables(
        chosen, read_cells(cells), read_json(details), read_json(tests), printed_rates, true_peer
    )
    save_tables(tables, chosen.title, **outputs)
