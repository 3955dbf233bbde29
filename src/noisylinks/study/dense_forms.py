"""One group's peer regressors and instruments from dense matrices, for the cross-check.

Nothing here calls the estimator's code: these are the formulas of docs/method.md as written.
"""

from dataclasses import dataclass

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.model import Model
from noisylinks.method.sample import Sample


@dataclass(frozen=True, eq=False)
class DenseForm:
    peer: Array  # W v, as [node, variable]
    instruments: Array  # the excluded ones, as [node, instrument]
    correction: Array | None  # added to Z'W v, as [instrument, variable]


def dense_form(sample: Sample, model: Model, measure: int, rates: Array, nodes: slice) -> DenseForm:
    """The form of `measure` in the group that `nodes` spans. `rates` is [measure, a, b, 2]."""
    links, pair_rates, other = _reports(sample, model, measure, rates, nodes)
    if sample.filled is not None:
        other = other * ~sample.filled[nodes]
    p0, scale = pair_rates[..., 0], 1 - pair_rates.sum(axis=-1)
    plain = (links - p0) / scale * (1 - np.eye(len(links)))
    means, lagged = model.peers != "sum", sample.lagged.values[nodes]
    peer = (_row_normalised(plain, model.peers == "mean_filled") if means else plain) @ lagged

    mirrored = model.method == "adjusted" and len(sample.measures) == 1
    x, far = _sources(sample, model, nodes, model.degree_instrument or (mirrored and means))
    if means and not mirrored:
        other = other / np.maximum(other.sum(axis=1, keepdims=True), 1)
    instruments = other @ x
    if sample.contextual is not None:
        twice = other @ other
        instruments = np.hstack([instruments, (twice - mirrored * np.diag(np.diag(twice))) @ far])
    if not (mirrored and model.fixed_effects):
        return DenseForm(peer, instruments, None)

    rows = np.ones(len(x)) if sample.rows is None else 1.0 * sample.rows[nodes]
    slopes = [np.outer(column, rows) for column in x.T]  # of the group's total of Z, in H_ij
    if sample.contextual is not None:
        slopes += [_second_step_slope(other, column, rows) for column in far.T]
    covariances = [rows[:, None] * scale * _covariance(plain, v, model.peers) for v in lagged.T]
    return DenseForm(peer, instruments, np.einsum("lij,vij->lv", slopes, covariances) / rows.sum())


def _sources(sample: Sample, model: Model, nodes: slice, degree: bool) -> tuple[Array, Array]:
    """The variables that the instruments sum over one link, and over two."""
    x = sample.instruments.extended(sample.contextual or sample.instruments).values[nodes]
    with_one = np.column_stack([x, np.ones(len(x))])
    if model.cap is None or model.method == "naive" or sample.contextual is None:
        return (with_one, with_one) if degree else (x, x)
    named = sample.respondents[nodes] & (True if sample.filled is None else ~sample.filled[nodes])
    return with_one, x - x[named].mean(axis=0)


def _reports(
    sample: Sample, model: Model, measure: int, rates: Array, nodes: slice
) -> tuple[Array, Array, Array]:
    """The H of the peer term, its rates as [i, j, (p0, p1)], and the H of the instruments."""
    kinds, asked = sample.categories[nodes], sample.respondents[nodes]
    reports = [links[nodes, nodes].toarray() for links in sample.measures]
    pair_rates = [by_kind[np.ix_(kinds, kinds)] for by_kind in rates]
    if model.method == "naive":
        return reports[measure], pair_rates[measure], reports[measure]
    if len(reports) == 1:
        reports.append(reports[0].T)
        pair_rates.append(pair_rates[0].swapaxes(0, 1))
    if model.cap is None:
        return reports[measure], pair_rates[measure], reports[1 - measure]
    theirs = 1 if sample.by_target is None else sample.by_target
    own = 1 - theirs
    return (
        np.where(asked, reports[theirs], reports[own]),
        np.where(asked[:, None], pair_rates[theirs], pair_rates[own]),
        reports[own] * asked,
    )


def _quadrature(size: int) -> list[tuple[float, float]]:
    points, weights = np.polynomial.legendre.leggauss(size // 2 + 1)
    return list(zip((points + 1) / 2, weights / 2, strict=True))


def _row_normalised(plain: Array, filled: bool) -> Array:
    size = len(plain)
    result = np.zeros_like(plain)
    for u, weight in _quadrature(size):
        factors = 1 - u * plain
        result += weight * plain * factors.prod(axis=1, keepdims=True) / factors
    unlinked = (1 - plain).prod(axis=1, keepdims=True)
    return result + filled * unlinked * (1 - np.eye(size)) / (size - 1)


def _second_step_slope(other: Array, x: Array, rows: Array) -> Array:
    """The derivative in other[j, i], as [i, j], of the sum over `rows` of (other^2 x), less the
    paths that return to their start."""
    returning = other * (rows * x + (rows * x)[:, None])
    return np.outer(other @ x, rows) + np.outer(x, rows @ other) - returning


def _covariance(plain: Array, v: Array, peers: str) -> Array:
    """An unbiased estimate of Cov(W_ij, peer term of i | G): W_ij^2 - W_ij, which is one of
    W_ij's variance, times the peer term's derivative in W_ij."""
    variance = plain**2 - plain
    if peers == "sum":
        return variance * v
    slope = np.zeros_like(plain)
    for u, weight in _quadrature(len(plain)):
        factors = 1 - u * plain
        terms = v * plain / factors
        others = terms.sum(axis=1, keepdims=True) - terms
        slope += weight * factors.prod(axis=1, keepdims=True) / factors * (v - u * others)
    if peers == "mean":
        return variance * slope
    group_mean = (v.sum() - v[:, None]) / (len(v) - 1)
    return variance * slope + plain * (1 - plain).prod(axis=1, keepdims=True) * group_mean
