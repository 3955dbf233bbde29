"""Write the run's closing lines, its record and its LaTeX macros."""

from pathlib import Path
from typing import Any

from noisylinks.microfinance.closing import closing_lines
from noisylinks.microfinance.comparison import read_comparison
from noisylinks.microfinance.macros import macros
from noisylinks.output.cells import read_cells
from noisylinks.output.files import put, put_json, read_json


def run(
    config: dict[str, Any],
    true_peer: float | None,
    cell_files: list[Path],
    record_files: list[Path],
    detail_files: list[Path],
    comparison_files: list[Path],
    text: Path,
    record: Path,
    macro_file: Path,
) -> None:
    results = {path.parent.name: read_cells(path) for path in cell_files}
    records = [read_json(path) for path in record_files]
    warnings = sorted({each["data"]["warning"] for each in records} - {""})
    details = {path.parent.name: read_json(path) for path in detail_files}
    cautions = [f"{name}: {said}" for name, each in details.items() for said in each["warnings"]]
    comparison = read_comparison(*comparison_files) if comparison_files else None
    put(text, closing_lines(results, details, comparison, warnings + cautions, true_peer))
    put(macro_file, macros(results, synthetic=true_peer is not None))
    found = {k: v for each in records for k, v in each["data"]["fingerprint"].items()}
    data = records[0]["data"] | {"fingerprint": found, "warning": " ".join(warnings)}
    put_json(
        record,
        {"format_version": 1, "data": data, "versions": records[0]["versions"], "config": config},
    )
