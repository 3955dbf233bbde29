"""Refit every column of Table 4 with linearmodels, and fail on disagreement."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.errors import CheckError
from noisylinks.output.cells import read_cells
from noisylinks.output.files import put_json, read_json
from noisylinks.pipeline.steps.loading import load_rates, load_villages
from noisylinks.study.columns import column_models
from noisylinks.study.crosscheck import refit

TOLERANCE = 1e-8


def run(rates: Path, cells: Path, fitted: Path, details: Path, gaps: Path, **data: Any) -> None:
    villages, by_measure = load_villages(**data), load_rates(rates).by_measure()
    numbers, predictions = read_cells(cells), pd.read_parquet(fitted)
    held_fixed = read_json(details)["second_step_errors"]

    def reported(column: str, statistic: str) -> list[float]:
        return [v for (t, _, c, s), v in numbers.items() if (t, c, s) == ("4", column, statistic)]

    largest: dict[str, dict[str, float]] = {}
    for column, model in column_models(villages.spec).items():
        theirs = refit(villages.sample, model, by_measure * (model.method == "adjusted"))
        # linearmodels knows nothing of the first step, nor of resampling it.
        plain = model.vcov == "second_step" or (
            model.vcov == "cluster" and (model.method != "adjusted" or model.rates is not None)
        )
        as_printed = model.vcov == "classical" or (plain and not model.small_sample)
        ours = {
            "estimates": reported(column, "estimate"),
            "errors": reported(column, "std_error") if as_printed else held_fixed[column],
            "fitted": predictions.loc[predictions["column"] == column, "fitted"],
        }
        largest[column] = {
            k: float(np.abs(np.asarray(v) - theirs[k]).max()) for k, v in ours.items()
        }
        for what, gap in largest[column].items():
            if not gap <= TOLERANCE:
                raise CheckError(
                    f"the {what} of Table 4, column {column}, are {gap:.2g} from linearmodels', "
                    f"beyond {TOLERANCE:g}. Look for nearly collinear variables; if there are "
                    "none, report this as a fault."
                )
    put_json(gaps, largest)
