"""Render a specification's tables."""

from pathlib import Path
from typing import Any

from noisylinks.cells import read_cells
from noisylinks.files import read_json
from noisylinks.microfinance.specification import Spec
from noisylinks.reporting.application import application_tables
from noisylinks.steps.saving import save_tables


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
