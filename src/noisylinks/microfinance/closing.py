"""The lines that end a run."""

import pandas as pd

from noisylinks.microfinance.comparison import tally
from noisylinks.microfinance.locate import NOT_REPLICATED
from noisylinks.output.cells import Cells
from noisylinks.output.summary import aligned


def closing_lines(
    results: dict[str, Cells],
    comparison: pd.DataFrame | None,
    warnings: list[str],
    true_peer: float | None,
) -> str:
    """`comparison` is None for synthetic data, and `true_peer` for real data."""
    rows = [
        [name, *(cells["4", "peer", c, "estimate"] for c in "abcde")]
        for name, cells in results.items()
    ]
    header = [
        "Peer effect",
        "(a) naive",
        "(b) adjusted",
        "(c) naive",
        "(d) adjusted",
        "(e) stacked",
    ]
    warned = [f"WARNING: {warning}" for warning in warnings]
    if comparison is None:
        lines = [
            f"SYNTHETIC DATA, with a true peer effect of {true_peer:g}",
            *aligned(header, rows),
        ]
        where = "Tables: results/synthetic/*/tables/   Report: results/synthetic/report.html"
        return "\n".join([*lines, *warned, "", where, "", NOT_REPLICATED, ""])
    printed = comparison.query(
        "spec == 'paper' and table == '4' and row == 'peer' and statistic == 'estimate'"
    )
    counts = {name: "{} of {}".format(*pair) for name, pair in tally(comparison).items()}
    lines = [
        *aligned(header, [["printed in the paper", *printed["printed"]], *rows]),
        "",
        f"Tables 2-5: {counts['published_rates']} printed numbers match given the printed rates "
        f"(published_rates), and {counts['paper']} with estimated rates (paper).",
        f"Rates: {counts['rates']} match.",
        f"Table 1: {counts['means']} means are within four Monte Carlo errors.",
        *warned,
        "",
        f"Tables: {', '.join(f'results/{name}/tables/' for name in (*results, 'simulation'))}",
        "Cell by cell: results/replication.csv   Report: results/report.html",
    ]
    return "\n".join([*lines, ""])
