"""Run one shard of the validation study: of one case, or of all the survey designs."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.simulation.design import Sharding, Surveys, Validation
from noisylinks.simulation.shards import run_shard
from noisylinks.simulation.surveys import survey_shard
from noisylinks.simulation.validation import replication


def run(
    study: dict[str, Any], shard: int, records: Path, surveys: dict[str, Any] | None = None
) -> None:
    if surveys:
        found = survey_shard(Surveys.model_validate(surveys), Sharding.model_validate(study), shard)
    else:
        validation = Validation.model_validate(study)
        (case,) = validation.cases.values()
        measure = partial(replication, known_rates=case.known_rates, draws=validation.draws)
        found = run_shard(validation, shard, validation.designs(), measure)
    pd.DataFrame(found).to_parquet(records)
