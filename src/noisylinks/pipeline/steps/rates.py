"""The first step: estimate the rates, or take the given ones."""

from pathlib import Path
from typing import Any

from noisylinks.method.estimator import first_step
from noisylinks.pipeline.steps.loading import load_villages, save_rates
from noisylinks.study.columns import first_step_model


def run(rates: Path, **data: Any) -> None:
    villages = load_villages(**data)
    save_rates(rates, first_step(villages.network, first_step_model(villages.spec)))
