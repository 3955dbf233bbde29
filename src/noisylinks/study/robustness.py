"""The peer effect across specifications."""

from collections.abc import Sequence

from noisylinks.microfinance.specification import Spec
from noisylinks.output.cells import Cells
from noisylinks.output.layout import STARS_NOTE, Row, Table, cell, marked_synthetic
from noisylinks.output.wording import errors_phrase
from noisylinks.study.estimate_tables import HEADINGS, coefficient_rows, stacking_note


def _change(key: str, spec: Spec) -> str:
    value = getattr(spec, key)
    if key == "villages":
        value = f"{len(value)} of them"
    elif key == "instruments" and value == spec.covariates:
        value = "every covariate"
    elif isinstance(value, dict):
        value = [f"{name} {rate:g}" for name, rate in value.items()]
    return f"{key} = {', '.join(value) if isinstance(value, list) else value}"


def robustness_table(
    results: Sequence[tuple[Spec, Cells, list[str]]], true_peer: float | None
) -> Table:
    """The first result is the baseline."""
    base, columns = results[0][0], list("abcde")
    rows: list[Row] = []
    errors = errors_phrase(base.vcov, "village", base.rates is None, base.small_sample, base.draws)
    notes = [
        f"Columns are those of Table 4: (a) and (c) are naive, and {stacking_note(base)}",
        f"Standard errors, in parentheses, are {errors}. {STARS_NOTE}",
        "Each row changes the first as follows.",
    ]
    for spec, cells, warnings in results:
        estimates, below = coefficient_rows(cells, spec.title, "peer", columns)
        rows += [[*estimates, cell(cells, ("4", "obs", "e", "value"), 0)], [*below, ""]]
        changed = [k for k, v in spec if k not in ("title", "controls") and v != getattr(base, k)]
        if changed:
            notes.append(f"{spec.title}: {'; '.join(_change(key, spec) for key in changed)}.")
        notes += [f"Warning for {spec.title}: {warning}" for warning in warnings]
    header = ["", *(HEADINGS[column] for column in columns), "Obs."]
    table = Table(
        "robustness",
        "A4",
        "The peer effect under other specifications",
        "lcccccr",
        [header],
        [panel for panel in (rows[:2], rows[2:]) if panel],
        notes,
        "footnotesize",
        9,
        long=len(rows) > 40,
    )
    return marked_synthetic(table, true_peer)
