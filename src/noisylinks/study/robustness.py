"""The peer effect across specifications."""

from collections.abc import Sequence
from typing import Any

from noisylinks.output.coefficients import coefficient_rows
from noisylinks.output.layout import STARS_NOTE, PrintedTable, Row, cell
from noisylinks.study.estimate_tables import HEADINGS, column_kinds, columns_note
from noisylinks.study.findings import Findings
from noisylinks.study.specification import PRESENTATION

_LISTED = 12


def _spelled(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_spelled(part)}" for name, part in value.items())
    if isinstance(value, list):
        return f"{len(value)} of them" if len(value) > _LISTED else ", ".join(map(_spelled, value))
    return f"{value:g}" if isinstance(value, float) else str(value)


def _changes(found: Findings, base: Findings) -> str:
    before = base.spec.without(PRESENTATION)
    return "; ".join(
        f"{key} = {found.words.instruments if key == 'instruments' else _spelled(value)}"
        for key, value in found.spec.without(PRESENTATION).items()
        if value != before[key]
    )


def robustness_table(results: Sequence[Findings]) -> PrintedTable:
    """The first result is the baseline."""
    base = results[0]
    columns = sorted({c for found in results for c in found.columns})
    rows: list[Row] = []
    warned: dict[str, list[str]] = {}
    notes = [
        f"The columns are those of Table 4. {columns_note(base)}",
        f"Standard errors, in parentheses, are {base.errors()}. {STARS_NOTE}",
    ]
    if len(results) > 1:
        notes.append("The other rows differ from the first in these keys.")
    for found in results:
        title, more = found.spec.title, not found.words.fixed_decimals
        estimates, below = coefficient_rows(found.cells, title, "peer", columns, more)
        main = found.columns[-1]
        rows += [[*estimates, cell(found.cells, ("4", "obs", main, "value"), 0)], [*below, ""]]
        if changes := _changes(found, base):
            notes.append(f"{title}: {changes}.")
        for warning in found.details["warnings"]:
            warned.setdefault(warning, []).append(title)
    notes += [f"Warning for {'; '.join(titles)}: {warning}" for warning, titles in warned.items()]
    header: list[Row] = [
        ["", *(HEADINGS[column] for column in columns), "Obs."],
        ["", *column_kinds(columns, "stacked"), ""],
    ]
    panels = [panel for panel in (rows[:2], rows[2:]) if panel]
    caption, align = "The peer effect under other specifications", f"l{'c' * len(columns)}r"
    table = PrintedTable(
        "robustness", "A4", caption, align, header, panels, notes, "footnotesize", 9
    )
    return base.finished(table)
