"""The peer effect across specifications."""

from collections.abc import Sequence
from typing import Any

from noisylinks.output.cells import columns_of
from noisylinks.output.coefficients import coefficient_rows
from noisylinks.output.layout import STARS_NOTE, Row, Table, cell, paged
from noisylinks.study.estimate_tables import HEADINGS, stacking_note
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


def robustness_table(results: Sequence[Findings]) -> Table:
    """The first result is the baseline."""
    base = results[0]
    columns = sorted({c for found in results for c in columns_of(found.cells, "4", "peer")})
    rows: list[Row] = []
    notes = [
        f"Columns are those of Table 4: (a) and (c) are naive, and {stacking_note(base)}",
        f"Standard errors, in parentheses, are {base.errors()}. {STARS_NOTE}",
        "Each row changes the first as follows.",
    ]
    for found in results:
        title, more = found.spec.title, not found.words.fixed_decimals
        estimates, below = coefficient_rows(found.cells, title, "peer", columns, more)
        main = columns_of(found.cells, "4", "peer")[-1]
        rows += [[*estimates, cell(found.cells, ("4", "obs", main, "value"), 0)], [*below, ""]]
        if changes := _changes(found, base):
            notes.append(f"{title}: {changes}.")
        notes += [f"Warning for {title}: {warning}" for warning in found.details["warnings"]]
    header = ["", *(HEADINGS[column] for column in columns), "Obs."]
    panels = [panel for panel in (rows[:2], rows[2:]) if panel]
    caption, align = "The peer effect under other specifications", f"l{'c' * len(columns)}r"
    table = Table("robustness", "A4", caption, align, [header], panels, notes, "footnotesize", 9)
    return paged(table)
