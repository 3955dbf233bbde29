"""Slow, literal versions of the paper's formulas, to test the fast ones against."""

from functools import reduce
from itertools import product

import numpy as np
from linearmodels.iv import IV2SLS
from scipy import linalg, optimize, sparse

from noisylinks.method.sample import Columns, Sample


def random_sample(
    seed, groups=30, sizes=(8, 20), measures=2, categories=1, contextual=False, holes=True
):
    """Ragged groups, an undirected truth, unknown phi, and nodes that are only peers."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(*sizes, size=groups)
    group = np.repeat(np.arange(groups), sizes)
    count = len(group)
    same = rng.integers(-1, 2, count)
    within = (group[:, None] == group) & ~np.eye(count, dtype=bool)
    chance = np.where((same[:, None] == same) & (same >= 0), 0.6, 0.15)
    truth = np.triu(within & (rng.random((count, count)) < chance))
    truth |= truth.T
    x = rng.normal(size=(count, 3)) + 1
    shocks = x @ [1, 2, -1] + rng.normal(size=count) + rng.normal(size=groups)[group]
    reports = [
        within & (rng.random((count, count)) < np.where(truth, 0.9 - 0.05 * t, 0.03))
        for t in range(measures)
    ]
    return Sample(
        y=np.linalg.solve(np.eye(count) - 0.05 * truth, shocks),
        covariates=Columns(x, ("x1", "x2", "x3")),
        instruments=Columns(x, ("x1", "x2", "x3")),
        group_sizes=sizes,
        measures=tuple(sparse.csr_array(h.astype(float)) for h in reports),
        rows=rng.random(count) < 0.85 if holes else None,
        contextual=Columns(x[:, :1], ("x1",)) if contextual else None,
        same=same,
        category=rng.integers(categories, size=count) if categories > 1 else None,
        category_names=tuple("abc"[:categories]) if categories > 1 else ("",),
    )


def take_groups(sample, picks):
    """A new sample of the picked groups, which may repeat."""
    members = [np.flatnonzero(sample.group == s) for s in picks]
    nodes = np.concatenate(members)

    def rows(values):
        if isinstance(values, Columns):
            return Columns(values.values[nodes], values.names)
        return None if values is None else values[nodes]

    names = ("y", "covariates", "instruments", "rows", "contextual", "same", "category")
    return Sample(
        **{name: rows(getattr(sample, name)) for name in names},
        group_sizes=sample.group_sizes[picks],
        measures=tuple(
            sparse.csr_array(linalg.block_diag(*(h[np.ix_(m, m)] for m in members)))
            for h in (measure.toarray() for measure in sample.measures)
        ),
        category_names=sample.category_names,
    )


def within(sample):
    return (sample.group[:, None] == sample.group) & ~np.eye(len(sample.y), dtype=bool)


def rates(sample, unknown="different", cell=(0, 0), group_weights=None, pairs=True):
    """Solve the paper's six moment equations numerically."""
    first = sample.measures[0].toarray()
    second = sample.measures[1].toarray() if len(sample.measures) == 2 else first.T
    known = sample.same >= 0
    phi = (sample.same[:, None] == sample.same) & (known | (unknown == "class"))
    sizes = sample.group_sizes
    per_group = (1 if group_weights is None else group_weights) / (sizes * (sizes - 1))
    weights = within(sample) * pairs * per_group[sample.group]
    weights *= np.outer(sample.categories == cell[0], sample.categories == cell[1])
    if unknown == "drop":
        weights *= np.outer(known, known)
    observed = [
        np.average(h, weights=weights * (phi == value))
        for value in (1, 0)
        for h in (first, second, first * second)
    ]

    def gaps(p):
        hits = np.array([1 - p[3], 1 - p[5], (1 - p[3]) * (1 - p[5])])
        slips = np.array([p[2], p[4], p[2] * p[4]])
        return np.concatenate([hits * pi + slips * (1 - pi) for pi in p[:2]]) - observed

    return optimize.root(gaps, [0.5, 0.2, 0.03, 0.1, 0.03, 0.1], tol=1e-14).x


def kronecker_row(reports, p0, p1, filled=False):
    """One row of the linear-in-means W, from the paper's system of 2^(n-1) equations."""
    support = np.array(list(product((0, 1), repeat=len(reports))))
    chances = reduce(np.kron, [[[1 - a, a], [b, 1 - b]] for a, b in zip(p0, p1, strict=True)])
    targets = support / np.maximum(support.sum(axis=1, keepdims=True), 1)
    targets[0] = filled / len(reports)
    return np.linalg.solve(chances, targets)[(support == reports).all(axis=1)][0]


def adjusted(sample, measure, by_measure, peers="sum"):
    links, peer_of = sample.measures[measure].toarray(), within(sample)
    pair_rates = by_measure[measure][sample.categories[:, None], sample.categories]
    p0, p1 = pair_rates[..., 0], pair_rates[..., 1]
    if peers == "sum":
        return peer_of * (links - p0) / (1 - p0 - p1)
    weights = np.zeros_like(links)
    for i, others in enumerate(peer_of):
        weights[i, others] = kronecker_row(
            links[i, others], p0[i, others], p1[i, others], peers == "mean_filled"
        )
    return weights


def fit(sample, model, by_measure):
    """The two-measure or naive estimator in linearmodels, with dummies for the groups."""
    x, forms = sample.regressed(sample.covariates.values), model.forms(sample)
    regressors, instruments = [], []
    for t in forms:
        lagged = adjusted(sample, t, by_measure, model.peers) @ np.column_stack(
            [sample.variable(t.variable) for t in model.terms(sample)]
        )
        links = sample.measures[t if model.method == "naive" else 1 - t].toarray()
        if model.peers != "sum":
            links = links / np.maximum(links.sum(axis=1, keepdims=True), 1)
        z = links @ sample.instruments.values
        if sample.contextual is not None:
            z = np.hstack([z, links @ z])
        constant = np.ones((len(x), 0 if model.fixed_effects else 1))
        regressors.append(np.hstack([sample.regressed(lagged), x, constant]))
        instruments.append(np.hstack([x, constant, sample.regressed(z)]))
    group = sample.regressed(sample.group)
    dummies = (group[:, None] == np.unique(group)).astype(float)
    own = linalg.block_diag(*[dummies] * len(forms))[:, : None if model.fixed_effects else 0]
    effects = np.vstack([dummies] * 2) if model.stacked_effects == "shared" else own
    stacked = linalg.block_diag(*instruments)
    if model.stacked_covariates == "shared":
        stacked = np.hstack(
            [np.vstack([x, x]), linalg.block_diag(*(z[:, 3:] for z in instruments))]
        )
    return IV2SLS(
        np.tile(sample.regressed(sample.y), len(forms)),
        None,
        np.hstack([effects, np.vstack(regressors)]),
        np.hstack([own, stacked]),
    ).fit(cov_type="clustered", clusters=np.tile(group, len(forms)), debiased=False)
