"""Fit the six columns of Table 4."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.output.cells import write_cells
from noisylinks.output.files import put_json
from noisylinks.pipeline.steps.loading import load_rates, load_villages
from noisylinks.study.columns import estimate_cells, fit_columns, remarks


def run(rates: Path, cells: Path, fitted: Path, details: Path, **data: Any) -> None:
    villages = load_villages(**data)
    fits = fit_columns(villages.sample, villages.spec, load_rates(rates))
    write_cells(cells, estimate_cells(fits, villages.spec.rates))
    rows = (pd.DataFrame({"column": c, "fitted": fit.fitted().ravel()}) for c, fit in fits.items())
    pd.concat(rows, ignore_index=True).to_parquet(fitted)
    said = remarks(fits, villages.empty_terms)
    sys.stderr.writelines(f"warning: {warning}\n" for warning in said["warnings"])
    errors = {c: np.linalg.norm(f.solution.second_step, axis=0).tolist() for c, f in fits.items()}
    put_json(details, said | {"second_step_errors": errors})
