"""Linear-in-means weights and the one-measure correction, by enumerating every report."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import stats

import dense
from noisylinks import simulate
from noisylinks.method.checks.noise import noisy_terms
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.moments.equations import equation
from noisylinks.method.peers.paper_means import PAPER_MEAN
from noisylinks.method.peers.reports import Profiles
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.simulation.draw import block_diagonal


def mean_weights(size, p0, p1, most=None):
    """[reported degree, (linked, unlinked)]"""
    degrees = np.arange(most or size)
    kinds = Profiles(degrees, 0 * degrees, np.column_stack([degrees, size - 1 - degrees]))
    return PAPER_MEAN.weights(kinds, np.array([[[[p0, p1]]]]))[0]


def test_example_1_of_the_paper():
    p0, p1 = 0.1, 0.25
    printed = [
        p0**2 / 2 - p0 * (1 - p1),
        p0 * p1 - p0 * (1 - p0) / 2,
        (1 - p1) * (1 - p0) - p0 * (1 - p0) / 2,
        (1 - p0) ** 2 / 2 - (1 - p0) * p1,
    ]
    ours = mean_weights(3, p0, p1)[[0, 1, 1, 2], [1, 1, 0, 0]]
    np.testing.assert_allclose(ours, np.array(printed) / (1 - p0 - p1) ** 2, atol=1e-14)


@pytest.mark.parametrize("size", range(3, 10))
def test_closed_form_equals_the_kronecker_solution(size):
    ours = mean_weights(size, 0.07, 0.3)
    for degree in range(size):
        reports = (np.arange(size - 1) < degree).astype(int)
        theirs = dense.kronecker_row(reports, [0.07] * (size - 1), [0.3] * (size - 1))
        np.testing.assert_allclose(ours[degree, 1 - reports], theirs, atol=1e-12)


def test_weights_are_unbiased_in_a_group_of_thousands():
    size, degree, p0, p1, most = 4000, 8, 0.0005, 0.15, 60
    weights = mean_weights(size, p0, p1, most)
    reports = np.arange(most - 1)
    others = np.convolve(
        stats.binom.pmf(reports, degree - 1, 1 - p1),
        stats.binom.pmf(reports, size - 1 - degree, p0),
    )[: most - 1]
    expected = others @ ((1 - p1) * weights[1:, 0] + p1 * weights[:-1, 1])
    assert expected == pytest.approx(1 / degree, abs=1e-10)


@pytest.mark.parametrize("peers", ["sum", "mean", "mean_filled"])
@pytest.mark.parametrize("contextual", [False, True])
@pytest.mark.parametrize("categories", [1, 2])
@pytest.mark.parametrize("rows", [[1, 1, 1, 1], [1, 0, 1, 1]])
def test_one_measure_moments_have_mean_zero_under_fixed_effects(
    peers, contextual, categories, rows
):
    rng = np.random.default_rng(0)
    truth = np.array([[0, 1, 1, 0], [1, 0, 0, 0], [0, 1, 0, 1], [1, 1, 1, 0]])
    truth[1] *= peers != "mean_filled"
    weights = truth + ~truth.any(axis=1, keepdims=True) * (1 - np.eye(4))
    weights /= 1 if peers == "sum" else weights.sum(axis=1, keepdims=True)
    x, kind = rng.normal(size=(4, 2)), np.array([0, 1, 1, 0]) % categories
    y = np.linalg.solve(np.eye(4) - 0.2 * weights, x @ [1, 2] + contextual * weights @ x[:, 0] + 3)
    rates = rng.uniform(0.05, 0.25, (1, categories, categories, 2))
    # Each of the 4,096 possible reports is one group.
    off, count = ~np.eye(4, dtype=bool), 2**12
    reports = np.zeros((count, 4, 4), bool)
    reports[:, off] = list(product((False, True), repeat=12))
    pair_rates = rates[0][kind[:, None], kind]
    reported = np.where(truth, 1 - pair_rates[..., 1], pair_rates[..., 0])
    chances = np.where(reports, reported, 1 - reported)[:, off].prod(axis=1)
    columns = Columns(np.tile(x, (count, 1)), ("x1", "x2"))
    sample = Arranged(
        np.tile(y, count),
        columns,
        columns,
        np.full(count, 4),
        (block_diagonal(reports),),
        rows=np.tile(rows, count).astype(bool),
        contextual=Columns(columns.values[:, :1], ("x1",)) if contextual else None,
        category=np.tile(kind, count),
        category_names=tuple("ab"[:categories]),
    )
    corrected = equation(sample, *Model(peers=peers).structural_forms(sample))
    params = np.array([0.2, *[1] * contextual, 1, 2])[:, None]

    def mean_moments(form):
        zy, varying = form.products(rates)
        return chances @ (zy - form.times(varying, params)[..., 0])

    np.testing.assert_allclose(mean_moments(corrected), 0, atol=1e-12)
    uncorrected = replace(corrected, summands=corrected.summands[:1])
    assert np.abs(mean_moments(uncorrected)).max() > 1e-3


@pytest.mark.parametrize(
    ("size", "rates", "noisy"),
    [(50, (0.02, 0.2), False), (50, (0.1, 0.2), True), (25, (0.2, 0.4), True)],
)
def test_noisy_linear_in_means_is_flagged(size, rates, noisy):
    for seed in range(3):
        drawn = simulate(size=size, rates=[rates, rates], peers="mean", peer=0.4, seed=seed)
        assert bool(noisy_terms(estimate(drawn.sample(), Model(peers="mean")))) == noisy
