"""The paper's model in one group: its means, its instruments and their correction."""

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.moments.form import Form
from noisylinks.method.peers.kind import Kind
from noisylinks.method.peers.paper_means import PAPER_MEAN
from noisylinks.method.peers.sums import SUM
from noisylinks.method.terms import Of, contextual_of
from noisylinks.study.dense.group import DenseGroup


def paper_instruments(group: DenseGroup, form: Form) -> tuple[Array, Array | None]:
    """The excluded instruments as [node, instrument], and what fixed effects add to Z'W v."""
    sample, other, mirrored = group.sample, group.other, group.mirrored
    terms = form.terms
    kind, contextual = terms[0].kind, bool(contextual_of(terms))
    means, counted = kind is not SUM, any(term.variable is Of.LINKS for term in terms)
    x, far = _sources(group, form, form.degree_instrument or counted or (mirrored and means))
    if means and not mirrored:
        other = other / np.maximum(other.sum(axis=1, keepdims=True), 1)
    instruments = other @ x
    if contextual:
        twice = other @ other
        instruments = np.hstack([instruments, (twice - mirrored * np.diag(np.diag(twice))) @ far])
    if not (mirrored and group.cells is not None):
        return instruments, None

    rows = group.weights
    slopes = [np.outer(column, rows) for column in x.T]  # of the group's total of Z, in H_ij
    if contextual:
        slopes += [_second_step_slope(other, column, rows) for column in far.T]
    lagged = (sample.variable(term.variable)[group.nodes] for term in terms)
    covariances = [
        rows[:, None] * group.scale * _covariance(group.adjusted, v, kind) for v in lagged
    ]
    return instruments, np.einsum("lij,vij->lv", slopes, covariances) / rows.sum()


def _sources(group: DenseGroup, form: Form, degree: bool) -> tuple[Array, Array]:
    """The variables that the instruments sum over one link, and over two."""
    sample, nodes = group.sample, group.nodes
    x = sample.exogenous.values[nodes]
    with_one = np.column_stack([x, np.ones(len(x))])
    if not form.other.censored or sample.contextual is None:
        return (with_one, with_one) if degree else (x, x)
    named = sample.respondents[nodes] & (True if sample.filled is None else ~sample.filled[nodes])
    return with_one, x - x[named].mean(axis=0)


def _quadrature(size: int) -> list[tuple[float, float]]:
    points, weights = np.polynomial.legendre.leggauss(size // 2 + 1)
    return list(zip((points + 1) / 2, weights / 2, strict=True))


def row_normalised(plain: Array, filled: bool) -> Array:
    size = len(plain)
    result = np.zeros_like(plain)
    for u, weight in _quadrature(size):
        factors = 1 - u * plain
        result += weight * plain * factors.prod(axis=1, keepdims=True) / factors
    unlinked = (1 - plain).prod(axis=1, keepdims=True)
    return result + filled * unlinked * (1 - np.eye(size)) / (size - 1)


def _second_step_slope(other: Array, x: Array, rows: Array) -> Array:
    """The derivative in other[j, i], as [i, j], of the sum of `rows` times (other^2 x), less
    the paths that return to their start."""
    returning = other * (rows * x + (rows * x)[:, None])
    return np.outer(other @ x, rows) + np.outer(x, rows @ other) - returning


def _covariance(plain: Array, v: Array, kind: Kind) -> Array:
    """An unbiased estimate of Cov(W_ij, peer term of i | G): W_ij^2 - W_ij, which is one of
    W_ij's variance, times the peer term's derivative in W_ij."""
    variance = plain**2 - plain
    if kind is SUM:
        return variance * v
    slope = np.zeros_like(plain)
    for u, weight in _quadrature(len(plain)):
        factors = 1 - u * plain
        terms = v * plain / factors
        others = terms.sum(axis=1, keepdims=True) - terms
        slope += weight * factors.prod(axis=1, keepdims=True) / factors * (v - u * others)
    if kind is PAPER_MEAN:
        return variance * slope
    group_mean = (v.sum() - v[:, None]) / (len(v) - 1)
    return variance * slope + plain * (1 - plain).prod(axis=1, keepdims=True) * group_mean
