"""Table 4 again, the slow way: a dense W, village dummies and linearmodels."""

from typing import Any

import numpy as np
from linearmodels.iv import IV2SLS
from scipy import linalg

from noisylinks.method.groups import Array
from noisylinks.method.model import Model
from noisylinks.method.sample import Sample


def _row_normalised(plain: Array, filled: bool) -> Array:
    size = len(plain)
    nodes, weights = np.polynomial.legendre.leggauss(size // 2 + 1)
    result = np.zeros_like(plain)
    for node, weight in zip((nodes + 1) / 2, weights / 2, strict=True):
        factors = 1 - node * plain
        result += weight * plain * factors.prod(axis=1, keepdims=True) / factors
    unlinked = (1 - plain).prod(axis=1, keepdims=True)
    return result + filled * unlinked * (1 - np.eye(size)) / (size - 1)


def _lags(sample: Sample, model: Model, t: int, rates: Array) -> tuple[Array, Array]:
    """One form's peer regressors and excluded instruments."""
    source = sample.instruments.extended(sample.contextual or sample.instruments).values
    regressors, instruments = [], []
    for part in map(slice, sample.groups.bounds, sample.groups.bounds[1:]):
        links = sample.measures[t][part, part].toarray()
        other = links if model.method == "naive" else sample.measures[1 - t][part, part].toarray()
        kinds = sample.categories[part]
        p0, p1 = (rates[t, ..., k][np.ix_(kinds, kinds)] for k in (0, 1))
        adjusted = (links - p0) / (1 - p0 - p1) * (1 - np.eye(len(links)))
        if model.peers != "sum":
            adjusted = _row_normalised(adjusted, model.peers == "mean_filled")
            other = other / np.maximum(other.sum(axis=1, keepdims=True), 1)
        once = other @ source[part]
        regressors.append(adjusted @ sample.lagged.values[part])
        instruments.append(np.hstack([once, other @ once]) if sample.contextual else once)
    return sample.regressed(np.vstack(regressors)), sample.regressed(np.vstack(instruments))


def _independent(exogenous: Array, instruments: Array) -> Array:
    """linearmodels refuses an instrument that adds nothing."""
    rest = instruments - exogenous @ np.linalg.lstsq(exogenous, instruments)[0]
    norms = np.linalg.norm(instruments, axis=0)
    triangle, order = linalg.qr(rest / np.where(norms > 0, norms, 1), mode="r", pivoting=True)
    return instruments[:, np.sort(order[np.abs(np.diag(triangle)) > 1e-5])]


def refit(sample: Sample, model: Model, rates: Array, prune: bool = True) -> dict[str, Any]:
    """Estimates, their errors with the rates held fixed, and fitted values."""
    forms, group = model.forms(sample), sample.regressed(sample.group)
    x = sample.regressed(sample.covariates.values)
    dummies = (group[:, None] == np.unique(group)).astype(float)
    if not model.fixed_effects:
        x, dummies = np.column_stack([x, np.ones(len(x))]), dummies[:, :0]
    own_effects = np.kron(np.eye(len(forms)), dummies)
    effects = own_effects
    if model.method == "ols":
        width, arrays = x.shape[1], [np.hstack([effects, x]), None, None]
    else:
        lags = [_lags(sample, model, t, rates) for t in forms]
        regressors = np.vstack([np.hstack([peer, x]) for peer, _ in lags])
        copies = (
            np.ones((len(forms), 1)) if model.stacked_covariates == "shared" else np.eye(len(forms))
        )
        instruments = np.hstack([np.kron(copies, x), linalg.block_diag(*(z for _, z in lags))])
        if model.shares_effects(sample):
            effects = np.vstack([dummies, dummies])
            instruments = np.hstack([instruments, own_effects[:, : dummies.shape[1]]])
        instruments = _independent(effects, instruments) if prune else instruments
        width, arrays = (
            regressors.shape[1],
            [effects if effects.size else None, regressors, instruments],
        )
    problem = IV2SLS(np.tile(sample.regressed(sample.y), len(forms)), *arrays)
    if model.vcov == "classical":
        result = problem.fit(cov_type="unadjusted", debiased=True)
    else:
        result = problem.fit(cov_type="clustered", clusters=np.tile(group, len(forms)))
    return {
        "estimates": result.params.to_numpy()[-width:],
        "errors": result.std_errors.to_numpy()[-width:],
        "fitted": result.fitted_values.to_numpy().ravel(),
    }
