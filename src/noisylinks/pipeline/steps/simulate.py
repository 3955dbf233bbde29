"""Run one shard of Table 1."""

from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.simulation.design import Table1
from noisylinks.simulation.shards import run_shard
from noisylinks.simulation.table1 import replication


def run(study: dict[str, Any], shard: int, records: Path) -> None:
    table1 = Table1.model_validate(study)
    pd.DataFrame(run_shard(table1, shard, table1.designs(), replication)).to_parquet(records)
