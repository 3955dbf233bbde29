"""Run one shard of one case of the validation study."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.simulation.design import Validation
from noisylinks.simulation.shards import run_shard
from noisylinks.simulation.validation import replication


def run(study: dict[str, Any], shard: int, records: Path) -> None:
    validation = Validation.model_validate(study)
    (case,) = validation.cases.values()
    measure = partial(replication, known_rates=case.known_rates, draws=validation.draws)
    pd.DataFrame(run_shard(validation, shard, validation.designs(), measure)).to_parquet(records)
