"""`Result.network()` as a table, from its records in `Result.to_dict()["network"]`."""

from collections.abc import Sequence
from typing import Any

from noisylinks.output.layout import Cell, PrintedTable, Row, number

Records = list[dict[str, Any]]

# Each statistic's heading, its factor and its decimals.
_COLUMNS = {
    "mean_degree": ("Mean degree", 1, 2),
    "max_degree": ("Maximum", 1, 0),
    "name_nobody": ("Name nobody, %", 100, 1),
    "at_maximum": ("At maximum, %", 100, 1),
    "reciprocity": ("Returned, %", 100, 1),
    "overlap": ("Overlap, %", 100, 1),
}
_ADJUSTED = {"mean_degree": ("Mean degree", 2), "peer_times_degree": ("Peer effect times it", 3)}


def measure_rows(network: Records, names: Sequence[str] = ()) -> tuple[list[str], list[list[Cell]]]:
    """The headings, and a row for each measure."""
    rows: dict[str, list[Cell]] = {}
    headings, named = {}, {str(k): name for k, name in enumerate(names, 1)}
    for record in network:
        if (measure := record["measure"]) != "adjusted":
            headings[record["statistic"]], factor, digits = _COLUMNS[record["statistic"]]
            value = None if record["estimate"] is None else factor * record["estimate"]
            name = named.get(measure, f"Measure {measure}")
            rows.setdefault(measure, [Cell(name)]).append(number(value, digits))
    return list(headings.values()), list(rows.values())


def adjusted_rows(network: Records) -> list[tuple[str, Cell, Cell]]:
    """A label, an estimate and its standard error in parentheses."""
    rows = []
    for record in network:
        if record["measure"] == "adjusted":
            label, digits = _ADJUSTED[record["statistic"]]
            error = number(record["std_error"], digits, "({})")
            rows.append((label, number(record["estimate"], digits), error))
    return rows


def network_table(network: Records, names: Sequence[str] = ()) -> PrintedTable:
    headings, rows = measure_rows(network, names)
    panels: list[list[Row]] = [list(rows)]
    notes = [
        "A node's degree is its number of links; where not all were asked, only those asked count. "
        "Returned is the share of links whose reverse is in the same measure."
    ]
    if len(rows) > 1:
        notes[0] += " Overlap is the share that another measure has too."
    if adjusted := adjusted_rows(network):
        blank = [""] * (len(headings) - 1)
        title: Row = [Cell("After adjustment", span=1 + len(headings))]
        lines: list[Row] = []
        for label, estimate, error in adjusted:
            lines += [(label, estimate, *blank), ("", error, *blank)]
        panels.append([title, *lines])
        notes.append(
            "The adjusted degree is the estimated number of true links of a node in the "
            "regression. Standard errors are in parentheses."
        )
    caption, align = "The measures of the network", "l" + "r" * len(headings)
    return PrintedTable(
        "network", "", caption, align, [["", *headings]], panels, notes, "footnotesize", 4
    )
