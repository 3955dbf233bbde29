"""The numbers of Table 5: how well each column's fitted values predict the outcome."""

import warnings
from collections.abc import Iterator

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError
from noisylinks.method.estimator import Estimate
from noisylinks.method.sample import Sample
from noisylinks.output.cells import Entry

# Group dummies make the probit's design matrix grow with the square of a study.
_MAX_DESIGN = 20_000_000


def predictions(fits: dict[str, Estimate]) -> tuple[list[Entry], list[str]]:
    """The cells, and notes on any column that is absent."""
    ols = fits["ols"]
    y = ols.sample.regressed(ols.sample.y)
    columns, notes = {}, []
    if _is_binary(y):
        try:
            columns = _binary_fits(ols.sample, ols.model.fixed_effects)
        except IdentificationError as reason:
            notes.append(f"There is no probit or logit: {reason}.")
    entries = [cell for column, fitted in columns.items() for cell in _cells(column, y, fitted)]
    for column, fit in fits.items():
        fitted = fit.fitted()
        outcome = np.tile(fit.sample.regressed(fit.sample.y), len(fitted))
        entries += _cells(column, outcome, fitted.ravel())
    return entries, notes


def _is_binary(y: Array) -> bool:
    return bool(((y == 0) | (y == 1)).all() and y.min() < y.max())


def _binary_fits(sample: Sample, fixed_effects: bool) -> dict[str, Array]:
    """Fitted probabilities with group dummies and no peer term."""
    from statsmodels.discrete.discrete_model import Logit, Probit

    y, x = sample.regressed(sample.y), sample.regressed(sample.covariates.values)
    if sample.weights is not None or sample.effects:
        raise IdentificationError("they take neither weights nor further fixed effects")
    group = sample.regressed(sample.group) * fixed_effects
    levels = np.unique(group)
    if len(y) * len(levels) > _MAX_DESIGN:
        raise IdentificationError(f"{len(levels):,} group dummies are too many")
    # Standardised, so that the score below does not depend on the covariates' units.
    design = np.hstack([(x - x.mean(axis=0)) / x.std(axis=0), group[:, None] == levels])
    fitted = {}
    for name, family in (("probit", Probit), ("logit", Logit)):
        model = family(y, design, check_rank=False)
        # A dummy that predicts perfectly sends its coefficient to infinity, while the
        # probabilities converge. So convergence is judged by the score.
        with warnings.catch_warnings(action="ignore"):
            try:
                params = model.fit(disp=False, maxiter=50, skip_hessian=True).params
            except np.linalg.LinAlgError:
                params = np.full(design.shape[1], np.nan)
        if not np.abs(model.score(params)).max() < 1e-5:
            raise IdentificationError(f"the {name} does not converge")
        fitted[name] = model.predict(params)
    return fitted


def _cells(column: str, y: Array, fitted: Array) -> Iterator[Entry]:
    values = {
        "mean": fitted.mean(),
        "sd": fitted.std(ddof=1),
        "min": fitted.min(),
        "max": fitted.max(),
    }
    shares = {"negative": fitted < 0}
    if _is_binary(y):
        miss: Array = (fitted > 0.5) - y
        shares |= {"underpredicted": miss < 0, "overpredicted": miss > 0, "correct": miss == 0}
    yield from (("5", row, column, "value", value) for row, value in values.items())
    yield from (("5", row, column, "percent", 100 * hits.mean()) for row, hits in shares.items())
