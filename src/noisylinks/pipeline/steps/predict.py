"""Fit the probit and the logit, and compute Table 5."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.output.cells import Entry, write_cells
from noisylinks.pipeline.steps.loading import load_villages
from noisylinks.study.prediction import binary_fits, is_binary, prediction_cells


def run(fitted: Path, cells: Path, **data: Any) -> None:
    villages = load_villages(**data)
    sample = villages.sample
    y = sample.regressed(sample.y)
    columns = binary_fits(sample, villages.spec.fixed_effects) if is_binary(y) else {}
    for column, values in pd.read_parquet(fitted).groupby("column", sort=False)["fitted"]:
        columns[column] = values.to_numpy()
    entries: list[Entry] = []
    for column, values in columns.items():
        entries += prediction_cells(column, np.resize(y, len(values)), values)
    write_cells(cells, entries)
