"""Printed numbers against computed ones, with a reason for each difference."""

import math
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from noisylinks.microfinance.layout import SHIPPED
from noisylinks.output.cells import KEY, Cells, Key

MATCH, DIFFERS, INPUT = "match", "differs", "input"
WITHIN_NOISE, ABSENT = "within noise", "not computed"
UNEXPLAINED = "Unexplained."
PAPER_REPLICATIONS = 100
MONTE_CARLO_ERRORS = 4

# A reason holds only while the computed number rounds to the one that it was given for.
_KNOWN: dict[Key, tuple[str, str]] = {
    ("2b", "religion", "Christianity", "count"): (
        "8",
        "Misprint: the printed share, 0.19%, and the column's total need 8 households.",
    ),
    ("2b", "religion", "Hinduism", "percent"): (
        "95.035",
        "3,943 of 4,149 is 95.0349%. The printed 95.04 is 100 less the two other printed shares.",
    ),
    ("5", "overpredicted", "d", "percent"): (
        "1.02",
        "Misprint: with 1.02% the column sums to 100.",
    ),
    ("4", "age", "ols", "std_error"): (
        "0.00055",
        "On the edge of rounding: 0.00055 is printed as 0.0005.",
    ),
}
_STACKED = (
    "Not recovered: the paper does not say how the stacked column (e) is computed, and the "
    "nearest reading found is this close."
)
_STACKED_GAP = 0.0002
_AS_DESCRIBED = "This specification estimates the rates as the text describes"


def decimals(printed: str) -> int:
    return len(printed.partition(".")[2])


def rounds_to(value: float | None, printed: str) -> bool:
    return value is not None and float(f"{value:.{decimals(printed)}f}") == float(printed)


def _known_reason(key: Key, value: float | None, printed: str) -> str:
    if key in _KNOWN and rounds_to(value, _KNOWN[key][0]):
        return _KNOWN[key][1]
    if key[2] == "e" and value is not None and abs(value - float(printed)) < _STACKED_GAP:
        return _STACKED
    return UNEXPLAINED


def _reason_as_described(key: Key, value: float, printed: str, as_printed: Cells) -> str:
    """Why a number of `paper` differs."""
    table, _, column, statistic = key
    adjusted = table in ("4", "5") and column in ("b", "d", "e")
    misprinted = key in _KNOWN and rounds_to(value, _KNOWN[key][0])
    if misprinted or not (adjusted or table == "rates"):
        return _known_reason(key, value, printed)
    cause = _AS_DESCRIBED
    if statistic == "std_error":
        cause += ", allows for their error"
    if column == "e":
        cause += ", and stacks the covariates by the paper's formula"
    if rounds_to(as_printed.get(key), printed):
        return f"{cause}. The number matches in as_printed."
    further = _known_reason(key, as_printed.get(key), printed)
    return further if further == UNEXPLAINED else f"{cause}. Also: {further}"


def _application(
    spec: str, printed: dict[Key, str], results: dict[str, Cells], departure: str
) -> Iterator[tuple[object, ...]]:
    for key, text in printed.items():
        value, verdict, reason = results[spec].get(key), DIFFERS, departure
        if value is None:
            verdict, reason = ABSENT, departure or UNEXPLAINED
        elif rounds_to(value, text):
            is_input = key[0] == "rates" and spec == "published_rates"
            verdict, reason = (INPUT, "Declared input, not a result.") if is_input else (MATCH, "")
        elif not departure and spec == "paper":
            reason = _reason_as_described(key, value, text, results["as_printed"])
        elif not departure:
            reason = _known_reason(key, value, text)
        yield spec, *key, text, value, verdict, reason


def _monte_carlo_gap(key: Key, printed: dict[Key, str], cells: Cells, source: Key) -> float:
    """Of the computed `key` from the printed `source`, in errors of their difference."""
    design = " ".join(key[1].split()[:3])
    runs = cells["runs", design, "rates" if key[0] == "1a" else key[2], "completed"]
    theirs, ours = float(printed[(*source[:3], "sd")]), cells[(*key[:3], "sd")]
    error = math.sqrt(theirs**2 / PAPER_REPLICATIONS + ours**2 / max(runs, 1))
    gap = abs(cells[key] - float(printed[source]))
    if key[3] == "mean":
        return gap / error
    # A printed sd has as little as one digit, and the error of an sd is that of a mean over root 2.
    return max(gap - 0.5 * 10 ** -decimals(printed[source]), 0) / (error / math.sqrt(2))


def _simulation(printed: dict[Key, str], cells: Cells) -> Iterator[tuple[object, ...]]:
    for key, text in printed.items():
        if key not in cells:
            yield "simulation", *key, text, None, ABSENT, "This design is not in the config."
            continue
        gap = _monte_carlo_gap(key, printed, cells, key)
        verdict = WITHIN_NOISE if gap <= MONTE_CARLO_ERRORS else DIFFERS
        reason = f"{gap:.1f} Monte Carlo errors apart."
        if verdict == DIFFERS:
            reason += f" {_simulation_reason(key, printed, cells)}"
        yield "simulation", *key, text, cells[key], verdict, reason


def _simulation_reason(key: Key, printed: dict[Key, str], cells: Cells) -> str:
    table, row, column, statistic = key
    other = row.replace("S=50", "S=100") if "S=50" in row else row.replace("S=100", "S=50")
    swapped = (table, other, column, statistic)
    if (table, column) == ("1b", "oracle") and (
        _monte_carlo_gap(key, printed, cells, swapped) <= MONTE_CARLO_ERRORS
    ):
        return "The printed oracle columns for S = 50 and S = 100 look swapped: the other one fits."
    if statistic == "sd" and cells[key] < float(printed[key]):
        return "The printed spread is larger than the stated design gives; the cause is not known."
    return UNEXPLAINED


def compare(published: pd.DataFrame, results: dict[str, Cells], departure: str) -> pd.DataFrame:
    """`departure` says how the data or the specifications differ from the reference, if they do."""
    printed = published.set_index(KEY)["value"].to_dict()
    simulated = {key: text for key, text in printed.items() if key[0].startswith("1")}
    applied = {key: text for key, text in printed.items() if key not in simulated}
    rows = [
        *(row for spec in SHIPPED for row in _application(spec, applied, results, departure)),
        *_simulation(simulated, results["simulation"]),
    ]
    return pd.DataFrame(rows, columns=["spec", *KEY, "printed", "computed", "verdict", "reason"])


def read_comparison(path: Path) -> pd.DataFrame:
    """published.csv or replication.csv, as text: trailing zeros tell the printed precision."""
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def tally(comparison: pd.DataFrame) -> dict[str, tuple[int, int]]:
    """How many agree, of how many."""
    simulated, rates = comparison["spec"] == "simulation", comparison["table"] == "rates"
    parts = {
        **{spec: (comparison["spec"] == spec) & ~rates for spec in SHIPPED},
        "rates": (comparison["spec"] == "as_printed") & rates,
        "means": simulated & (comparison["statistic"] == "mean"),
        "sds": simulated & (comparison["statistic"] == "sd"),
    }
    agrees = comparison["verdict"].isin([MATCH, WITHIN_NOISE])
    return {name: (int(agrees[rows].sum()), int(rows.sum())) for name, rows in parts.items()}
