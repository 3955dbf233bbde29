"""`noisylinks fit`: one fit, written in the form that was asked for."""

import json
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from noisylinks.errors import InputError, NoisyLinksWarning
from noisylinks.options.flags import from_flags, input_files
from noisylinks.output.files import spreadsheet_csv, write_text

if TYPE_CHECKING:
    from noisylinks.result import Result

TABLES = {
    "rates": "Misclassification rates",
    "diagnostics": "Tests",
    "network": "The measures of the network",
    "sensitivity": "The peer effect at assumed rates",
    "leave-one-out": "The peer effect with each group left out",
}
FORMATS = {".csv": "csv", ".json": "json", ".tex": "latex"}


def run_fit(
    output: Path | None = None,
    report: Path | None = None,
    table: str | None = None,
    format: str | None = None,
    **options: Any,
) -> int:
    from noisylinks.api import fit
    from noisylinks.output.summary import remarks

    _check_destinations({"--output": output, "--report": report}, input_files(options))
    kind = format or (FORMATS.get(output.suffix.lower(), "text") if output else "text")
    with warnings.catch_warnings(action="ignore", category=NoisyLinksWarning):
        result = fit(**from_flags(options))
    text = _coefficients(result, kind) if table is None else _other_table(result, table, kind)
    if report:
        result.to_html(report)
    if output:
        write_text(output, text)
    else:
        sys.stdout.buffer.write(text.encode())
    if output or table or kind != "text":
        parts = {name: getattr(result, name) for name in ("set_aside", "notes", "warnings")}
        sys.stderr.writelines(f"{line}\n" for line in remarks(parts))
    return 0


def _check_destinations(destinations: dict[str, Path | None], inputs: list[Path]) -> None:
    """Before the fit, so that no work is lost and neither file is written without the other."""
    taken = {path.resolve(): "one of the inputs" for path in inputs}
    for flag, path in destinations.items():
        if path is None:
            continue
        if path.resolve() in taken:
            raise InputError(f"{flag} {path} is {taken[path.resolve()]}. Choose another name.")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"Cannot write {path}. Name a file in a folder that exists.")
        taken[path.resolve()] = f"also the {flag}"


def _coefficients(result: "Result", kind: str) -> str:
    return f"{result.summary}\n" if kind == "text" else getattr(result, f"to_{kind}")()


def _other_table(result: "Result", name: str, kind: str) -> str:
    from noisylinks.output.records_latex import records_as_latex
    from noisylinks.output.summary import aligned
    from noisylinks.result.checks import records

    table = getattr(result, "tidy_rates" if name == "rates" else name.replace("-", "_"))()
    if kind == "csv":
        return spreadsheet_csv(table)
    rows = records(table)
    if kind == "json":
        return json.dumps(rows, indent=2, default=str) + "\n"
    if kind == "latex":
        return records_as_latex(name, TABLES[name], rows)
    return "\n".join(aligned(list(table), [list(row.values()) for row in rows])) + "\n"
