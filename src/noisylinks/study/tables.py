"""All the tables of a specification, with the notes that every one of them carries."""

from dataclasses import replace
from typing import Any

from noisylinks.microfinance.specification import GIVEN_RATES, Spec
from noisylinks.output.cells import Cells
from noisylinks.output.layout import Table, marked_synthetic
from noisylinks.study import data_tables, estimate_tables


def application_tables(
    spec: Spec,
    cells: Cells,
    remarks: dict[str, Any],
    tests: dict[str, Any],
    printed_rates: bool,
    true_peer: float | None,
) -> list[Table]:
    tables = [
        data_tables.numbers_table(spec, cells),
        data_tables.categories_table(cells),
        data_tables.degrees_table(spec, cells),
        estimate_tables.estimates_table(spec, cells, remarks),
        estimate_tables.prediction_table(spec, cells),
        data_tables.flow_table(spec, cells),
        estimate_tables.rates_table(spec, cells),
        estimate_tables.diagnostics_table(spec, tests),
    ]
    if spec.rates:
        origin = (
            "the ones printed in the paper, taken as input" if printed_rates else "given as input"
        )
        values = [f"{spec.rates[name]:.4g}" for name in GIVEN_RATES]
        note = (
            f"The misclassification rates of this specification are {origin}, not estimated: "
            "p0 = {}, p1 = {} for the first measure and p0 = {}, p1 = {} for the second."
        ).format(*values)
        tables = [replace(table, notes=[*table.notes, note]) for table in tables]
    return [marked_synthetic(table, true_peer) for table in tables]
