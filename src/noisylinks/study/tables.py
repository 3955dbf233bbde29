"""All the tables of a specification, in the order in which they are read."""

from dataclasses import replace
from typing import Any

from noisylinks.output.layout import PrintedTable
from noisylinks.output.network import network_table
from noisylinks.output.nouns import in_nouns
from noisylinks.study import check_tables, data_tables, estimate_tables
from noisylinks.study.findings import Findings
from noisylinks.study.outline import IN_PAPER, IN_STUDY


def specification_tables(
    found: Findings, tests: dict[str, Any], prediction_notes: list[str]
) -> list[PrintedTable]:
    words = found.words
    network = network_table(found.details["network"], words.measures)
    if not words.like_paper:
        network = replace(
            network, notes=[in_nouns(n, words.node, words.group) for n in network.notes]
        )
    descriptive = [
        data_tables.numbers_table(found),
        data_tables.categories_table(found),
        data_tables.degrees_table(found),
        data_tables.flow_table(found),
    ]
    estimated = [
        estimate_tables.estimates_table(found),
        estimate_tables.prediction_table(found, prediction_notes),
        check_tables.rates_table(found),
        check_tables.diagnostics_table(found, tests),
        replace(network, number="A6"),
    ]
    given = [] if found.options.rates is None else [_given_rates_note(found)]
    tables = {t.name: found.finished(t, given if words.like_paper else ()) for t in descriptive}
    tables |= {t.name: found.finished(t, given) for t in estimated}
    return [tables[name] for name in (IN_PAPER if words.like_paper else IN_STUDY)]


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
