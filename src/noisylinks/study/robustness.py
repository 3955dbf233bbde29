"""The peer effect across specifications."""

from collections.abc import Sequence
from typing import Any

from noisylinks.output.caveats import brief_warnings, distrust
from noisylinks.output.coefficients import coefficient_rows
from noisylinks.output.layout import STARS_NOTE, Cell, PrintedTable, Row, cell
from noisylinks.study.estimate_notes import NAIVE_AND_ADJUSTED
from noisylinks.study.estimate_tables import HEADINGS, column_kinds
from noisylinks.study.findings import Findings, effects_of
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


def _panels(by_effect: dict[str, list[Row]], width: int, named: bool) -> list[list[Row]]:
    """The baseline stands apart. Headings say what the rows are of, if that is not plain."""
    if len(by_effect) == 1 and not named:
        (rows,) = by_effect.values()
        return [panel for panel in (rows[:2], rows[2:]) if panel]
    return [[[Cell(effect, span=width)], *rows] for effect, rows in by_effect.items()]


def robustness_table(results: Sequence[Findings]) -> PrintedTable:
    """The first result is the baseline."""
    base = results[0]
    columns = sorted({c for found in results for c in found.columns})
    by_effect: dict[str, list[Row]] = {}
    said_of: dict[str, list[str]] = {}  # the rows that each note is about
    notes = [f"{f.spec.title}: {distrust(f.details, f.effect)}" for f in results if f.untrusted]
    notes.append(NAIVE_AND_ADJUSTED)
    if {"a", "c"} <= set(columns):
        notes.append("Columns (a) and (b) use the first measure, (c) and (d) the second, (e) both.")
    notes.append(f"Standard errors, in parentheses, are {base.errors()}. {STARS_NOTE}")
    changed = [f"{f.spec.title}: {keys}." for f in results if (keys := _changes(f, base))]
    for found, effect in zip(results, effects_of(results), strict=True):
        title, more = found.spec.title, not found.words.like_paper
        estimates, below = coefficient_rows(
            found.cells, title, found.headline, columns, more, found.untrusted
        )
        main = found.columns[-1]
        observations = cell(found.cells, ("4", "obs", main, "value"), 0)
        remark = "(not to be trusted)" if found.untrusted else ""
        by_effect.setdefault(effect, []).extend(
            [[*estimates, observations], [remark, *below[1:], ""]]
        )
        errors = (
            [] if found.errors() == base.errors() else [f"Standard errors are {found.errors()}."]
        )
        for note in (*errors, *brief_warnings(found.details)):
            said_of.setdefault(note, []).append(title)
    notes += [f"{'; '.join(titles)}: {note}" for note, titles in said_of.items()]
    header: list[Row] = [
        ["", *(HEADINGS[column] for column in columns), "Obs."],
        ["", *column_kinds(columns, "stacked"), ""],
    ]
    panels = _panels(by_effect, len(columns) + 2, base.headline != "peer")
    caption, align = "The peer effect under other specifications", f"l{'c' * len(columns)}r"
    table = PrintedTable(
        "robustness",
        "A4",
        caption,
        align,
        header,
        panels,
        notes,
        "footnotesize",
        9,
        remarks=changed,
    )
    return base.finished(table)
