"""The lines that end a run."""

from typing import Any

import pandas as pd

from noisylinks.microfinance.comparison import tally
from noisylinks.microfinance.locate import NOT_REPLICATED
from noisylinks.output.cells import Cells
from noisylinks.study.closing import peer_effect_lines


def closing_lines(
    results: dict[str, Cells],
    details: dict[str, Any],
    comparison: pd.DataFrame | None,
    warnings: list[str],
    true_peer: float | None,
) -> str:
    """`comparison` is None for synthetic data, and `true_peer` for real data."""
    results = {name: cells for name, cells in results.items() if name != "published_rates"}
    warned = [f"WARNING: {warning}" for warning in warnings]
    if comparison is None:
        lines = [
            f"SYNTHETIC DATA, with a true peer effect of {true_peer:g}",
            *peer_effect_lines(results, details, errors=False),
            *_count_lines({name: details[name] for name in results}),
        ]
        where = "Tables: results/synthetic/*/tables/   Report: results/synthetic/report.html"
        return "\n".join([*lines, *warned, "", where, "", NOT_REPLICATED, ""])
    printed = comparison.query(
        "spec == 'paper' and table == '4' and row == 'peer' and statistic == 'estimate'"
    )
    counts = {name: "{} of {}".format(*pair) for name, pair in tally(comparison).items()}
    lines = [
        *peer_effect_lines(
            results, details, [["printed in the paper", *printed["printed"]]], errors=False
        ),
        "",
        f"as_printed, from the raw data alone: {counts['rates']} error rates and "
        f"{counts['as_printed']} numbers of Tables 2-5 match.",
        "  It needs steps that the text does not state. One is a one-row offset in caste, which is",
        "  our inference; see docs/replication.md.",
        f"paper, with the rates estimated as the text describes and no offset: {counts['paper']} "
        "match.",
        f"Table 1: {counts['means']} means are within four Monte Carlo errors.",
        *_count_lines({name: details[name] for name in results}),
        *warned,
        "",
        "Tables: results/as_printed/tables/, and likewise for each other specification",
        "Cell by cell: results/replication.csv   Report: results/report.html",
    ]
    return "\n".join([*lines, ""])


def _count_lines(details: dict[str, Any]) -> list[str]:
    """Where the number of neighbours has an effect of its own."""
    controlled = [
        f"{fit['count_control']['estimate']:.3f} in {name}"
        for name, fit in details.items()
        if "count" in fit["cautions"]
    ]
    if not controlled:
        return []
    return [
        "The model takes a neighbour whose outcome is 0 to have no effect. With peer_count() as a",
        f"  control, column (e) is {', '.join(controlled)}; see docs/replication.md.",
    ]
