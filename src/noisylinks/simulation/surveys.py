"""Designs of real surveys, each fitted without the option that it needs and with it."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.api import prepare
from noisylinks.method.checks import diagnostics
from noisylinks.method.checks.cautions import noisy_means
from noisylinks.method.checks.symptoms import KINDS, symptoms
from noisylinks.method.estimator import estimate
from noisylinks.options.fit import Options
from noisylinks.simulation.design import Sharding, Surveys
from noisylinks.simulation.draw import COVARIATES, Simulated
from noisylinks.simulation.shards import Record, attempt, run_shard
from noisylinks.simulation.validation import intervals

ERRORS = ("cluster", "jackknife")
WARNINGS = (*KINDS, "lost_links")
_FORMULA = f"y ~ {' + '.join(COVARIATES)}"


def survey_shard(surveys: Surveys, sharding: Sharding, shard: int) -> list[Record]:
    records = []
    for label, design in surveys.designs().items():
        measure = partial(replication, declare=surveys.case(label).declare)
        records += run_shard(sharding, shard, {label: design}, measure)
    return records


def replication(drawn: Simulated, _: int, declare: dict[str, Any]) -> Iterator[Record]:
    # Whoever does not know of `merge` has to choose two of the questions.
    yield attempt("undeclared", partial(_fitted, drawn, drawn.links[:2], {}))
    if declare:
        yield attempt("declared", partial(_fitted, drawn, drawn.links, declare))


def _fitted(drawn: Simulated, links: list[pd.DataFrame], declare: dict[str, Any]) -> Record:
    design = drawn.design
    options = Options.of({"same": COVARIATES[0], "peers": design.peers} | declare)
    data, model = prepare(_FORMULA, drawn.nodes, links, options)
    fit = estimate(data.sample, model)
    robust = diagnostics.weak_instrument_set(fit)
    # Simulated tables have no other fault that reading them could warn of.
    warned = set(symptoms(fit))
    if data.warnings:
        warned.add("lost_links")
    return intervals(fit, design.peer, ERRORS) | {
        "covers_robust": np.nan if robust.reason else float(design.peer in robust),
        "noisy_means": float(noisy_means(fit)),
        "warned": float(bool(warned)),
        **{f"warned_{kind}": float(kind in warned) for kind in WARNINGS},
    }


def summarise_surveys(records: pd.DataFrame, surveys: Surveys) -> pd.DataFrame:
    """One row a design and fit. Shares are of the replications that have an estimate."""
    shares = [f"covers_{kind}" for kind in (*ERRORS, "robust")]
    shares += ["noisy_means", "warned", *(f"warned_{kind}" for kind in WARNINGS)]
    records = records.reindex(columns=records.columns.union(["estimate", *shares]))
    by_design, rows = records.groupby("design"), []
    for label, design in surveys.designs().items():
        case, model = label.split()
        for estimator, runs in by_design.get_group(label).groupby("estimator"):
            miss = runs["estimate"] - design.peer
            rows.append(
                {
                    "case": case,
                    "model": model,
                    "estimator": estimator,
                    "truth": design.peer,
                    "replications": len(runs),
                    "failed": int((runs["failure"] != "").sum()),
                    "bias": miss.mean(),
                    "bias_error": miss.sem(),
                    "rmse": np.sqrt((miss**2).mean()),
                }
                | runs[shares].mean().to_dict()
            )
    return pd.DataFrame(rows)
