"""Run one shard of one case of the validation study."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.simulation.design import Sharding
from noisylinks.simulation.shards import run_shard
from noisylinks.simulation.validation.config import Validation
from noisylinks.simulation.validation.estimators import replication
from noisylinks.simulation.validation.replications import run_trials
from noisylinks.simulation.validation.trials import Trial


def run(
    study: dict[str, Any],
    shard: int,
    records: Path,
    trials: Sequence[dict[str, Any]] = (),
    villages: Sequence[int] | None = None,
    data_files: Sequence[Path] = (),
) -> None:
    """`data_files` are the households and their relations, if the true networks are theirs."""
    if trials:
        networks = None
        if data_files:
            households, *relations = map(pd.read_parquet, data_files)
            networks = union_by_village(households, relations, villages or ())
        valid = [Trial.model_validate(trial) for trial in trials]
        found = run_trials(valid, Sharding.model_validate(study), shard, networks)
    else:
        validation = Validation.model_validate(study)
        (case,) = validation.cases.values()
        measure = partial(replication, known_rates=case.known_rates, draws=validation.draws)
        found = run_shard(validation, shard, validation.designs(), measure)
    pd.DataFrame(found).to_parquet(records)


def union_by_village(
    households: pd.DataFrame, relations: list[pd.DataFrame], villages: Sequence[int]
) -> list[Array]:
    links, networks = pd.concat(relations), []
    for _, ids in households[households["village"].isin(villages)].groupby("village")["hhid"]:
        source, target = (pd.Index(ids).get_indexer(links[end]) for end in ("source", "target"))
        within = (source >= 0) & (target >= 0)
        network = np.zeros((len(ids), len(ids)), bool)
        network[source[within], target[within]] = True
        networks.append(network)
    return networks
