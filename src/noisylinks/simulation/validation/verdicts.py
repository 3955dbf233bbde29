"""Whether each combination of the sweep came out right."""

from collections.abc import Sequence

import pandas as pd

from noisylinks.method.rates.closed_form import WITHIN_NOISE
from noisylinks.simulation.validation.sweep import ALONE, AND
from noisylinks.simulation.validation.trials import Trial

VERDICTS = RIGHT, REFUSED, WARNED, UNCLEAR, WRONG = "right", "refused", "warned", "unclear", "WRONG"
# These warnings are tests, which a very large sample fails for a bias that a real one would hide.
_TESTS = ["warned_rejection", "warned_count", "warned_rates"]
_TOO_NOISY = 0.1  # a standard error, as a share of the truth


def summarise_sweep(
    records: pd.DataFrame, trials: Sequence[Trial], tolerance: float
) -> pd.DataFrame:
    """One row a combination and term."""
    expected = ["estimate", "error_cluster"]
    kinds = records.filter(like="warned_").columns.difference(_TESTS)
    records = records.reindex(columns=records.columns.union(expected))
    fits = {(r["design"], r["estimator"], r["term"]): r for r in records.to_dict("records")}
    rows = []
    alone: dict[tuple[str, str], float] = {}  # the gap of a feature that is right by itself
    for trial in sorted(trials, key=lambda trial: trial.case != ALONE):
        for term, truth in trial.truth.items():
            fit, best = (fits[trial.label, name, term] for name in ("declared", "true"))
            warned = [kind.removeprefix("warned_") for kind in kinds if fit[kind] == 1]
            target, scale = truth if best["failure"] else best["estimate"], truth or 1
            gap, error = (fit["estimate"] - target) / scale, abs(fit["error_cluster"] / scale)
            own = [alone.get((name, term), 0) for name in trial.label.split(AND)]
            added = min(abs(gap - each) for each in (0, *own))
            verdict = REFUSED if fit["failure"] else _verdict(added, error, tolerance, warned)
            if trial.case == ALONE and verdict == RIGHT:
                alone[trial.label, term] = gap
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
    close = gap <= max(WITHIN_NOISE * error, tolerance)
    if close and error <= _TOO_NOISY:
        return RIGHT
    if warned:
        return WARNED
    return UNCLEAR if close else WRONG
