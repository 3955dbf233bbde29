"""The numbers of Table 5."""

import warnings
from collections.abc import Iterator

import numpy as np
from statsmodels.discrete.discrete_model import Logit, Probit

from noisylinks.errors import IdentificationError
from noisylinks.method.groups import Array
from noisylinks.method.sample import Sample
from noisylinks.output.cells import Entry


def is_binary(y: Array) -> bool:
    return set(np.unique(y)) == {0, 1}


def binary_fits(sample: Sample, fixed_effects: bool) -> dict[str, Array]:
    """Fitted probabilities with group dummies and no peer term."""
    y, x = sample.regressed(sample.y), sample.regressed(sample.covariates.values)
    group = sample.regressed(sample.group) * fixed_effects
    design = np.hstack([x, group[:, None] == np.unique(group)])
    fitted = {}
    for name, family in (("probit", Probit), ("logit", Logit)):
        model = family(y, design, check_rank=False)
        # A dummy that predicts perfectly sends its coefficient to infinity, while the
        # probabilities converge. So convergence is judged by the score.
        with warnings.catch_warnings(action="ignore"):
            params = model.fit(disp=False, maxiter=50, skip_hessian=True).params
        if not np.abs(model.score(params)).max() < 1e-5:
            raise IdentificationError(f"The {name} does not converge. Use fewer covariates.")
        fitted[name] = model.predict(params)
    return fitted


def prediction_cells(column: str, y: Array, fitted: Array) -> Iterator[Entry]:
    values = {
        "mean": fitted.mean(),
        "sd": fitted.std(ddof=1),
        "min": fitted.min(),
        "max": fitted.max(),
    }
    shares = {"negative": fitted < 0}
    if is_binary(y):
        miss: Array = (fitted > 0.5) - y
        shares |= {"underpredicted": miss < 0, "overpredicted": miss > 0, "correct": miss == 0}
    yield from (("5", row, column, "value", value) for row, value in values.items())
    yield from (("5", row, column, "percent", 100 * hits.mean()) for row, hits in shares.items())
