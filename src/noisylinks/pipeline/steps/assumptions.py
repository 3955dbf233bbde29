"""Estimate the rates apart by who was surveyed, for the report's section on the assumptions."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from noisylinks.errors import NoisyLinksError
from noisylinks.microfinance.assumptions import assumption_cells, assumptions_table
from noisylinks.output.cells import read_cells, write_cells
from noisylinks.output.files import put, put_json
from noisylinks.output.latex_table import latex_table
from noisylinks.pipeline.steps.loading import load_villages


def run(cells: Path, table: Path, layout: Path, **data: Any) -> None:
    case, reason = load_villages(**data), ""
    try:
        entries = list(assumption_cells(case))
    except NoisyLinksError as error:  # other data need not fit this model, and the run goes on
        entries, reason = [], str(error)
    write_cells(cells, entries)
    content = assumptions_table(read_cells(cells), case.spec.measures[0])
    put(table, latex_table(content))
    numbers = {" ".join(filter(None, entry[:3])): float(entry[4]) for entry in entries}
    put_json(layout, {"table": asdict(content), "numbers": numbers, "reason": reason})
