"""A fit again, the slow way: a dense W, dummies for all fixed effects and linearmodels."""

from typing import Any

import numpy as np
from linearmodels.iv import IV2SLS
from scipy import linalg, sparse

from noisylinks.arrays import Array
from noisylinks.method.estimator import Estimate
from noisylinks.method.model import Model
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import weights_rows
from noisylinks.study.dense.effects import dummies, independent
from noisylinks.study.dense.form import DenseForm, dense_form

MAX_GROUP = 2_000  # nodes
_TINY = 1e-6  # of an instrument's norm; its square is lost in Z'Z


def uncovered(fit: Estimate) -> str:
    """Why `refit` cannot check this fit; empty if it can."""
    if (smallest := np.sort(fit.sample.group_sizes)[2]) > MAX_GROUP:
        return f"groups of {smallest:,} nodes and more are too large for dense matrices"
    if any(form.z.separated for form in fit.equations):
        return "some regressors or instruments are too nearly collinear for linearmodels"
    if fit.model.form == "both" and len({len(form.z.redundant) for form in fit.equations}) > 1:
        return "an instrument adds nothing in one end's form, but does in the other's"
    return ""


def refit(sample: Arranged, model: Model, rates: Array, prune: bool = True) -> dict[str, Any]:
    """Estimates, their errors with the rates held fixed, and fitted values.

    `sample` is one as fitted (`Estimate.sample`), or some of its groups.
    """
    count, group = len(model.forms(sample)), sample.regressed(sample.group)
    if model.method == "adjusted" and weights_rows(model.terms(sample)):
        return _weighted_refit(sample, model, rates)
    x = sample.regressed(sample.covariates.values)
    levels = np.hstack(dummies(sample, model))
    # Dummies absorb the covariates' means, without which linearmodels keeps its digits.
    x = x - x.mean(axis=0) if levels.size else np.column_stack([x, np.ones(len(x))])
    effects = np.kron(np.eye(count), levels)
    y, group = np.tile(sample.regressed(sample.y), count), np.tile(group, count)
    rows, weights = len(y), np.tile(_weights(sample), count)
    if model.method == "ols":
        width = x.shape[1]
        arrays: list[Any] = [y, np.hstack([effects, x]), None, None]
    else:
        fitted_groups = np.unique(group)
        forms = [dense_form(sample, model, t, rates) for t in model.forms(sample)]
        regressors = _regressors(_rows_of(forms, "peer"), [x] * count)
        instruments = _instruments(model, [x] * count, _rows_of(forms, "instruments"))
        if model.shares_effects(sample):
            instruments = np.hstack([instruments, effects[:, : levels.shape[1]]])
            effects = np.vstack([levels, levels])
        keep = independent(effects, instruments) if prune else slice(None)
        width, arrays = regressors.shape[1], [y, effects, regressors, instruments]
        if forms[0][0].correction is not None:
            by_form: Any = [[part.correction for part in form] for form in forms]
            corrections = np.sum(by_form, axis=0) if model.form == "both" else np.hstack(by_form)
            arrays = _with_corrections(arrays, corrections)
            weights = np.append(weights, np.ones(len(arrays[0]) - rows))
            group = np.append(group, fitted_groups.repeat(corrections.shape[1]))
        y, effects, regressors, instruments = arrays
        arrays = [y, effects if effects.size else None, regressors, instruments[:, keep]]
    clusters = None if model.vcov == "classical" else _clusters(sample, group)
    found = _by_linearmodels(arrays, width, weights, clusters)
    return found | {"fitted": found["fitted"][:rows]}


def _weighted_refit(sample: Arranged, model: Model, rates: Array) -> dict[str, Any]:
    """With a mean. The moments z* are weighted as 2SLS would weight the plain instruments z, so
    linearmodels is given the combinations of z* that this makes, one for each regressor."""
    forms = [dense_form(sample, model, t, rates) for t in model.forms(sample)]
    shares, w = sparse.block_diag([part.shares for part in forms[0]], "csr"), _weights(sample)
    x, y = sample.regressed(sample.covariates.values), sample.regressed(sample.y)
    weights, plain = _rows_of(forms, "weights"), _rows_of(forms, "plain")
    inside, across = dummies(sample, model)
    x = np.column_stack([across, x, np.ones((len(x), int(not inside.size + across.size)))])
    own = [x] * len(forms)
    if inside.size:
        x, plain = x - shares @ x, [z - shares @ z for z in plain]
        own = [(shares @ s)[:, None] * x - shares @ (s[:, None] * x) for s in weights]
    levels, covariates = np.hsplit(x, [across.shape[1]])
    reported = _regressors(_rows_of(forms, "peer"), [s[:, None] * covariates for s in weights])
    regressors = np.hstack([linalg.block_diag(*(s[:, None] * levels for s in weights)), reported])
    z = _instruments(model, [x] * len(forms), plain, across.shape[1])
    lengths = np.linalg.norm(z, axis=0)
    keep = independent(z[:, :0], z)
    moments = _instruments(model, own, _rows_of(forms, "instruments"), across.shape[1])
    z, moments = (each[:, keep] / lengths[keep] for each in (z, moments))
    w = np.tile(w, len(forms))
    combined = moments @ np.linalg.solve((z.T * w) @ z, (moments.T * w) @ regressors)
    arrays = [np.concatenate([s * y for s in weights]), None, regressors, combined]
    clusters = _clusters(sample, np.tile(sample.regressed(sample.group), len(forms)))
    found = _by_linearmodels(arrays, reported.shape[1], w, clusters)
    effects, roots, fitted = np.hstack([inside, across]), np.sqrt(_weights(sample)), []
    for peer in _rows_of(forms, "observed"):
        part = np.hstack([peer, covariates]) @ found["estimates"]
        fitted.append(
            part + effects @ np.linalg.lstsq(effects * roots[:, None], (y - part) * roots)[0]
        )
    return found | {"fitted": np.concatenate(fitted)}


def _by_linearmodels(
    arrays: list[Any], width: int, weights: Array, clusters: Array | None
) -> dict[str, Any]:
    """`arrays` are IV2SLS's, and the coefficients wanted are the last `width`.

    With no clusters the errors are classical.
    """
    # linearmodels judges rank without regard to units, so each column is given the length 1.
    lengths = [None if part is None else np.linalg.norm(part, axis=0) for part in arrays]
    lengths[0] = 1
    problem = IV2SLS(
        *(None if part is None else part / by for part, by in zip(arrays, lengths, strict=True)),
        weights=weights,
    )
    units = np.concatenate([by for by in lengths[1:3] if by is not None])
    wanted = slice(len(units) - width, None)
    if clusters is None:
        result = problem.fit(cov_type="unadjusted", debiased=True)
    else:
        result = problem.fit(cov_type="clustered", clusters=clusters)
    return {
        "estimates": (result.params.to_numpy() / units)[wanted],
        "errors": (result.std_errors.to_numpy() / units)[wanted],
        "fitted": result.fitted_values.to_numpy().ravel(),
    }


def _weights(sample: Arranged) -> Array:
    return np.ones(sample.nobs) if sample.weights is None else sample.regressed(sample.weights)


def _clusters(sample: Arranged, group: Array) -> Array:
    return group if sample.cluster is None else sample.cluster[group]


def _rows_of(forms: list[list[DenseForm]], field: str) -> list[Array]:
    return [np.concatenate([getattr(part, field) for part in form]) for form in forms]


def _regressors(peers: list[Array], covariates: list[Array]) -> Array:
    return np.vstack([np.hstack(form) for form in zip(peers, covariates, strict=True)])


def _instruments(
    model: Model, covariates: list[Array], excluded: list[Array], levels: int = 0
) -> Array:
    """The first `levels` covariates are dummies of fixed effects, which no two forms share."""

    def stacked(parts: list[Array], shared: bool) -> Array:
        return np.vstack(parts) if shared else linalg.block_diag(*parts)

    both_ends = model.form == "both"
    own = stacked([x[:, :levels] for x in covariates], shared=False)
    shared = both_ends or model.stacked_covariates == "shared"
    included = stacked([x[:, levels:] for x in covariates], shared)
    return np.hstack([own, included, stacked(excluded, both_ends)])


def _with_corrections(arrays: list[Any], corrections: Array) -> list[Any]:
    """Append a row for each group and excluded instrument, which adds its correction to Z'R.

    The row's instrument is tiny and its regressor huge, so it leaves Z'Z and Z'y as they are.
    """
    groups, excluded, lagged = corrections.shape
    y, effects, regressors, instruments = (
        np.concatenate([part, np.zeros((groups * excluded, *part.shape[1:]))]) for part in arrays
    )
    norms = np.linalg.norm(instruments[:, -excluded:], axis=0)
    tiny = _TINY * np.where(norms > 0, norms, 1) / np.sqrt(groups)
    added = slice(-groups * excluded, None)
    instruments[added, -excluded:] = np.tile(np.diag(tiny), (groups, 1))
    regressors[added, :lagged] = (corrections / tiny[:, None]).reshape(-1, lagged)
    return [y, effects, regressors, instruments]
