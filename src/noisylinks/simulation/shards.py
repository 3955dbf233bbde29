"""Replications in shards. A replication's seed does not depend on the shard that runs it."""

import sys
import time
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError
from noisylinks.simulation.design import Design, Sharding
from noisylinks.simulation.draw import Simulated, simulate

Record = dict[str, Any]
_PROGRESS_SECONDS = 15


def run_shard(
    study: Sharding,
    shard: int,
    designs: dict[str, Design],
    measure: Callable[[Simulated, int], Iterator[Record]],
    networks: list[Array] | None = None,
) -> list[Record]:
    """Records of every `study.shards`-th replication of each design, starting with `shard`."""
    jobs = [(name, q) for name in designs for q in range(shard, study.replications, study.shards)]
    records, reported = [], time.monotonic()
    for done, (name, q) in enumerate(jobs, 1):
        seed = [study.seed, zlib.crc32(name.encode()), q]
        drawn = simulate(designs[name], seed=seed, networks=networks)
        records += [{"design": name, "replication": q} | record for record in measure(drawn, q)]
        if time.monotonic() - reported > _PROGRESS_SECONDS:
            print(f"shard {shard}: {done} of {len(jobs)} replications, at {name}", file=sys.stderr)
            reported = time.monotonic()
    return records


def gather(files: Sequence[Path]) -> pd.DataFrame:
    """All shards' records, in an order that does not depend on their number."""
    records = pd.concat(map(pd.read_parquet, files))
    order = ["design", "estimator", "replication"]
    return records.sort_values(order, kind="stable", ignore_index=True)


def attempt(estimator: str, compute: Callable[[], Record]) -> Record:
    """A record either way: a replication with no estimate is kept, with the reason."""
    try:
        return {"estimator": estimator, "failure": ""} | compute()
    except IdentificationError as error:
        return {"estimator": estimator, "failure": str(error)}
