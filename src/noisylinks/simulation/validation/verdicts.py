"""Whether each combination of the sweep came out right."""

from collections.abc import Sequence

import pandas as pd

from noisylinks.method.rates.closed_form import WITHIN_NOISE
from noisylinks.simulation.validation.replications import SIGNS
from noisylinks.simulation.validation.trials import Trial

VERDICTS = RIGHT, REFUSED, WARNED, UNCLEAR, WRONG = "right", "refused", "warned", "unclear", "WRONG"
# A very large sample rejects the model for a bias that a real one would not show.
_WARNINGS = [f"warned_{kind}" for kind in (*SIGNS, "fragile") if kind != "rejection"]
_TOO_NOISY = 0.1  # a standard error, as a share of the truth


def summarise_sweep(
    records: pd.DataFrame, trials: Sequence[Trial], tolerance: float
) -> pd.DataFrame:
    """One row a combination and term."""
    expected = ["estimate", "error_cluster", *_WARNINGS]
    records = records.reindex(columns=records.columns.union(expected))
    fits = {(r["design"], r["estimator"], r["term"]): r for r in records.to_dict("records")}
    rows = []
    for trial in trials:
        for term, truth in trial.truth.items():
            fit, best = (fits[trial.label, name, term] for name in ("declared", "true"))
            warned = [kind.removeprefix("warned_") for kind in _WARNINGS if fit[kind] == 1]
            target = truth if best["failure"] else best["estimate"]
            scale = abs(truth) or 1
            gap, error = (fit["estimate"] - target) / scale, fit["error_cluster"] / scale
            verdict = REFUSED if fit["failure"] else _verdict(gap, error, tolerance, warned)
            rows.append(
                {
                    "combination": trial.label,
                    "term": term,
                    "truth": truth,
                    "true_network": best["estimate"],
                    "estimate": fit["estimate"],
                    "std_error": fit["error_cluster"],
                    "verdict": verdict,
                    "reason": fit["failure"] or ", ".join(warned),
                }
            )
    return pd.DataFrame(rows)


def _verdict(gap: float, error: float, tolerance: float, warned: list[str]) -> str:
    close = abs(gap) <= max(WITHIN_NOISE * error, tolerance)
    if close and error <= _TOO_NOISY:
        return RIGHT
    if warned:
        return WARNED
    return UNCLEAR if close else WRONG
