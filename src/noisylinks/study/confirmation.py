"""A specification's reported estimates against a dense refit with linearmodels."""

from typing import Any

import numpy as np

from noisylinks.errors import CheckError
from noisylinks.method.estimator import Estimate
from noisylinks.output.cells import Cells
from noisylinks.study.crosscheck import refit

TOLERANCE = 1e-8


def confirm(fits: dict[str, Estimate], cells: Cells) -> dict[str, Any]:
    """The largest gaps by column; an error if one is beyond the tolerance."""
    return {column: _gaps(column, fit, cells) for column, fit in fits.items()}


def _gaps(column: str, fit: Estimate, cells: Cells) -> dict[str, float]:
    model = fit.model

    def reported(statistic: str) -> list[float]:
        return [cells["4", term, column, statistic] for term in fit.names]

    # linearmodels knows nothing of the first step, nor of resampling it.
    plain = model.vcov == "second_step" or (model.vcov == "cluster" and fit.rates.influence is None)
    as_reported = model.vcov == "classical" or (plain and not model.small_sample)
    held_fixed = np.linalg.norm(fit.solution.second_step, axis=0)
    ours = {
        "estimates": reported("estimate"),
        "errors": reported("std_error") if as_reported else held_fixed,
        "fitted": fit.fitted().ravel(),
    }
    theirs = refit(fit.sample, model, fit.rates.by_measure())
    gaps = {what: float(np.abs(values - theirs[what]).max()) for what, values in ours.items()}
    for what, gap in gaps.items():
        if not gap <= TOLERANCE:
            raise CheckError(
                f"the {what} of Table 4, column {column}, are {gap:.2g} from linearmodels', "
                f"beyond {TOLERANCE:g}. Look for nearly collinear variables; if there are "
                "none, report this as a fault."
            )
    return gaps
