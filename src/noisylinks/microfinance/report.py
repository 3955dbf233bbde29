"""The HTML report: one file that needs no network and no script."""

from typing import Any

import pandas as pd

from noisylinks.microfinance.comparison import DIFFERS, UNEXPLAINED, tally
from noisylinks.microfinance.locate import HOW_TO_GET
from noisylinks.output.cells import KEY, Cells
from noisylinks.output.render import render


def report_page(
    tables: dict[str, dict[str, Any]],
    figures: dict[str, bytes],
    comparison: pd.DataFrame | None,
    cells: dict[str, Cells],
    details: dict[str, Any],
    assumptions: dict[str, Any] | None,
    record: dict[str, Any],
    true_peer: float | None,
    validation_is_stale: bool,
) -> str:
    """`tables` holds each result folder's tables, and `cells` and `details` the quoted numbers."""
    verdict = None if comparison is None else _verdict(comparison)
    marks = {} if comparison is None else _differing(comparison)
    return render(
        "report.html.j2",
        tables=tables,
        images=figures,
        verdict=verdict,
        marks=marks,
        peer={
            name: [numbers["4", "peer", "e", statistic] for statistic in ("estimate", "std_error")]
            for name, numbers in cells.items()
        },
        paper=cells["paper"],
        details=details,
        assumptions=assumptions,
        record=record,
        true_peer=true_peer,
        how_to_get=HOW_TO_GET,
        validation_is_stale=validation_is_stale,
    )


def _differing(comparison: pd.DataFrame) -> dict[str, dict[str, Any]]:
    return {
        "|".join(row[name] for name in ("spec", *KEY)): row
        for row in comparison[comparison["verdict"] == DIFFERS].to_dict("records")
    }


def _verdict(comparison: pd.DataFrame) -> dict[str, Any]:
    peer = comparison.query("table == '4' and row == 'peer' and statistic == 'estimate'")
    ours = peer[peer["spec"] == "as_printed"]
    differing = comparison[comparison["verdict"] == DIFFERS]
    return {
        "counts": tally(comparison),
        "printed_peer": peer["printed"].iloc[-1],
        "peers_match": bool((ours["verdict"] != DIFFERS).all()),
        "unexplained": int(differing["reason"].str.contains(UNEXPLAINED, regex=False).sum()),
        "remaining": differing[differing["spec"] == "as_printed"].to_dict("records"),
    }
