"""A fit again, the slow way: a dense W, group dummies and linearmodels."""

from typing import Any

import numpy as np
from linearmodels.iv import IV2SLS
from scipy import linalg

from noisylinks.arrays import Array
from noisylinks.method.estimator import Estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Sample
from noisylinks.study.dense_forms import DenseForm, dense_form

MAX_GROUP = 2_000  # nodes
_TINY = 1e-6  # of an instrument's norm; its square is lost in Z'Z


def uncovered(fit: Estimate) -> str:
    """Why `refit` cannot check this fit; empty if it can."""
    if (smallest := np.sort(fit.sample.group_sizes)[2]) > MAX_GROUP:
        return f"groups of {smallest:,} nodes and more are too large for dense matrices"
    if any(form.z.separated for form in fit.forms):
        return "some regressors or instruments are too nearly collinear for linearmodels"
    return ""


def refit(sample: Sample, model: Model, rates: Array, prune: bool = True) -> dict[str, Any]:
    """Estimates, their errors with the rates held fixed, and fitted values.

    `sample` is one as fitted (`Estimate.sample`), or some of its groups.
    """
    count, group = len(model.forms(sample)), sample.regressed(sample.group)
    x = sample.regressed(sample.covariates.values)
    dummies = (group[:, None] == np.unique(group)).astype(float)
    if model.fixed_effects:
        x = x - x.mean(axis=0)  # the dummies absorb it, and linearmodels then keeps its digits
    else:
        x, dummies = np.column_stack([x, np.ones(len(x))]), dummies[:, :0]
    effects = np.kron(np.eye(count), dummies)
    y, group = np.tile(sample.regressed(sample.y), count), np.tile(group, count)
    rows = len(y)
    if model.method == "ols":
        width = x.shape[1]
        arrays: list[Any] = [y, np.hstack([effects, x]), None, None]
    else:
        fitted_groups = np.unique(group)
        spans = [slice(*sample.groups.bounds[s : s + 2]) for s in fitted_groups]
        forms = [
            [dense_form(sample, model, t, rates, nodes) for nodes in spans]
            for t in model.forms(sample)
        ]
        regressors, instruments = _stacked(sample, model, forms, x, np.isin(sample.group, group))
        if model.shares_effects(sample):
            instruments = np.hstack([instruments, effects[:, : dummies.shape[1]]])
            effects = np.vstack([dummies, dummies])
        keep = _independent(effects, instruments) if prune else slice(None)
        width, arrays = regressors.shape[1], [y, effects, regressors, instruments]
        if forms[0][0].correction is not None:
            arrays = _with_corrections(arrays, np.array([form.correction for form in forms[0]]))
            group = np.append(group, fitted_groups.repeat(forms[0][0].instruments.shape[1]))
        y, effects, regressors, instruments = arrays
        arrays = [y, effects if effects.size else None, regressors, instruments[:, keep]]
    # linearmodels judges rank without regard to units, so each column is given the length 1.
    lengths = [None if part is None else np.linalg.norm(part, axis=0) for part in arrays]
    lengths[0] = 1
    problem = IV2SLS(
        *(None if part is None else part / by for part, by in zip(arrays, lengths, strict=True))
    )
    units = np.concatenate([by for by in lengths[1:3] if by is not None])
    wanted = slice(len(units) - width, None)
    if model.vcov == "classical":
        result = problem.fit(cov_type="unadjusted", debiased=True)
    else:
        clusters = group if sample.cluster is None else sample.cluster[group]
        result = problem.fit(cov_type="clustered", clusters=clusters)
    return {
        "estimates": (result.params.to_numpy() / units)[wanted],
        "errors": (result.std_errors.to_numpy() / units)[wanted],
        "fitted": result.fitted_values.to_numpy().ravel()[:rows],
    }


def _stacked(
    sample: Sample, model: Model, forms: list[list[DenseForm]], x: Array, built: Array
) -> tuple[Array, Array]:
    """The regressors and the instruments of all forms. `built` marks the nodes that they cover."""
    rows: Any = slice(None) if sample.rows is None else sample.rows[built]
    peers = [np.vstack([part.peer for part in form])[rows] for form in forms]
    excluded = [np.vstack([part.instruments for part in form])[rows] for form in forms]
    shared = model.stacked_covariates == "shared"
    copies = np.ones((len(forms), 1)) if shared else np.eye(len(forms))
    return (
        np.vstack([np.hstack([peer, x]) for peer in peers]),
        np.hstack([np.kron(copies, x), linalg.block_diag(*excluded)]),
    )


def _independent(exogenous: Array, instruments: Array) -> Array:
    """linearmodels refuses an instrument that adds nothing."""
    rest = instruments - exogenous @ np.linalg.lstsq(exogenous, instruments)[0]
    norms = np.linalg.norm(instruments, axis=0)
    triangle, order = linalg.qr(rest / np.where(norms > 0, norms, 1), mode="r", pivoting=True)
    return np.sort(order[: len(triangle)][np.abs(np.diag(triangle)) > 1e-5])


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
