"""All the tables of a specification, with the notes that every one of them carries."""

from dataclasses import replace
from typing import Any

from noisylinks.output.layout import PrintedTable
from noisylinks.output.network import network_table
from noisylinks.study import check_tables, data_tables, estimate_tables
from noisylinks.study.findings import Findings


def specification_tables(
    found: Findings, tests: dict[str, Any], prediction_notes: list[str]
) -> list[PrintedTable]:
    tables = [
        data_tables.numbers_table(found),
        data_tables.categories_table(found),
        data_tables.degrees_table(found),
        estimate_tables.estimates_table(found),
        estimate_tables.prediction_table(found, prediction_notes),
        data_tables.flow_table(found),
        check_tables.rates_table(found),
        check_tables.diagnostics_table(found, tests),
        replace(network_table(found.details["network"], found.words.measures), number="A6"),
    ]
    everywhere = [] if found.options.rates is None else [_given_rates_note(found)]
    return [found.finished(table, everywhere) for table in tables]


def _given_rates_note(found: Findings) -> str:
    pairs = []
    for t, ordinal in enumerate(("first measure", "second"), 1):
        p0, p1 = (found.cells.get(("rates", f"p{d}_{t}", "", "estimate")) for d in (0, 1))
        if p0 is not None:
            pairs.append(f"p0 = {p0:.4g}, p1 = {p1:.4g} for the {ordinal}")
    values = f": {' and '.join(pairs)}" if pairs else ""
    return (
        f"The misclassification rates of this specification are {found.words.given_rates}, not "
        f"estimated{values}."
    )
