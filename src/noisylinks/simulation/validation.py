"""Bias, spread and coverage of each estimator in a design with known truth."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from noisylinks.errors import IdentificationError
from noisylinks.method.checks import diagnostics
from noisylinks.method.checks.cautions import noisy_means
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.model import Model
from noisylinks.simulation.design import Validation
from noisylinks.simulation.draw import Simulated
from noisylinks.simulation.shards import Record, attempt

ERRORS = ("cluster", "jackknife", "bootstrap")
LEVEL = 0.05


def replication(drawn: Simulated, seed: int, known_rates: bool, draws: int) -> Iterator[Record]:
    design, sample = drawn.design, drawn.sample()
    model = partial(Model, peers=design.peers, draws=draws, seed=seed)

    def adjusted() -> Record:
        known = drawn.rates if known_rates else None
        fit = estimate(sample, model(rates=known, one_sided=not design.false_links))
        record = intervals(fit, design.peer, ERRORS) | {"warned": float(noisy_means(fit))}
        robust = diagnostics.weak_instrument_set(fit)
        record["covers_robust"] = np.nan if robust.reason else float(design.peer in robust)
        for name, test in (
            ("overidentification", diagnostics.overidentification(fit)),
            ("forms_agree", diagnostics.forms_agree(fit)),
        ):
            record[f"rejects_{name}"] = np.nan if test.reason else float(test.pvalue < LEVEL)
        return record

    def naive() -> Record:
        return intervals(estimate(sample, model(method="naive")), design.peer, ERRORS[:1])

    yield attempt("adjusted", adjusted)
    yield attempt("naive", naive)


def intervals(fit: Estimate, truth: float, kinds: tuple[str, ...]) -> Record:
    record = {"estimate": fit.params[0]}
    for kind in kinds:
        try:
            refit = fit.with_errors(kind)
            low, high = refit.conf_int(1 - LEVEL)[0]
            record[f"error_{kind}"] = refit.std_errors[0]
            record[f"covers_{kind}"] = float(low <= truth <= high)
        except IdentificationError:
            # No interval counts as a miss, and is tallied.
            record |= {f"covers_{kind}": 0.0, "no_interval": 1.0}
    return record


def summarise(records: pd.DataFrame, study: Validation) -> pd.DataFrame:
    """One row a design and estimator. Shares are of the replications that have an estimate."""
    shares = [f"covers_{kind}" for kind in (*ERRORS, "robust")]
    shares += ["rejects_overidentification", "rejects_forms_agree", "warned"]
    expected = ["estimate", "no_interval", *shares, *(f"error_{kind}" for kind in ERRORS)]
    records = records.reindex(columns=records.columns.union(expected))
    rows = []
    grouped = records.groupby(["design", "estimator"])
    for (label, design), estimator in product(study.designs().items(), ("adjusted", "naive")):
        runs = grouped.get_group((label, estimator))
        case, rates = label.split()[:2]
        miss = runs["estimate"] - design.peer
        rows.append(
            {
                "case": case,
                "rates": rates,
                "size": design.size,
                "groups": design.groups,
                "estimator": estimator,
                "truth": design.peer,
                "replications": len(runs),
                "failed": int((runs["failure"] != "").sum()),
                "no_interval": int(runs["no_interval"].sum()),
                "bias": miss.mean(),
                "bias_error": miss.sem(),
                "rmse": np.sqrt((miss**2).mean()),
            }
            | {f"ratio_{kind}": runs[f"error_{kind}"].mean() / miss.std() for kind in ERRORS}
            | runs[shares].mean().to_dict()
        )
    return pd.DataFrame(rows)
