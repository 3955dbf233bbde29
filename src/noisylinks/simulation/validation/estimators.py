"""Bias, spread and coverage of each estimator in a design with known truth."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from noisylinks.method.checks import diagnostics
from noisylinks.method.checks.noise import noisy_terms
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.simulation.draw import Simulated
from noisylinks.simulation.shards import Record, attempt
from noisylinks.simulation.validation.config import Validation
from noisylinks.simulation.validation.replications import LEVEL, intervals

ERRORS = ("cluster", "jackknife", "bootstrap")


def replication(drawn: Simulated, seed: int, known_rates: bool, draws: int) -> Iterator[Record]:
    design, sample = drawn.design, drawn.sample()
    model = partial(Model, peers=design.peers, draws=draws, seed=seed)

    def adjusted() -> Record:
        known = drawn.rates if known_rates else None
        fit = estimate(sample, model(rates=known, one_sided=not design.false_links))
        record = intervals(fit, design.peer, ERRORS) | {"warned": float(bool(noisy_terms(fit)))}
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
