"""Each peer term's expectation, and that of the moments, by enumerating a small group's reports."""

from itertools import product

import numpy as np
import pytest

from noisylinks.method.model import Model
from noisylinks.method.moments.equations import equation
from noisylinks.method.moments.regressors import peer_blocks
from noisylinks.method.moments.sides import others_sides, own_sides
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.simulation.draw import block_diagonal
from termed import terms_of, with_terms

# Directed, and one node has no link.
TRUTH = np.array([[0, 1, 1, 0], [0, 0, 0, 0], [1, 1, 0, 1], [1, 0, 1, 0]])
OWN = {"x": np.array([0.3, -1.2, 2.0, 0.7]), "t": np.array([1.0, 1, 0, 1]), "1": np.ones(4)}


def every_report(text, y, rates, kind, rows=(1, 1, 1, 1), mirrored=False):
    """Each of the 4,096 possible reports is one group. Returns the sample and their chances."""
    off, count = ~np.eye(4, dtype=bool), 2**12
    reports = np.zeros((count, 4, 4), bool)
    reports[:, off] = list(product((False, True), repeat=12))
    pair_rates = rates[0][kind[:, None], kind]
    reported = np.where(TRUTH.T if mirrored else TRUTH, 1 - pair_rates[..., 1], pair_rates[..., 0])
    chances = np.where(reports, reported, 1 - reported)[:, off].prod(axis=1)
    x = Columns(np.tile(np.column_stack([OWN["x"], OWN["t"]]), (count, 1)), ("x", "t"))
    sample = Arranged(
        np.tile(y, count),
        x,
        x,
        np.full(count, 4),
        (block_diagonal(reports),),
        rows=np.tile(rows, count).astype(bool),
        category=np.tile(kind, count),
        category_names=tuple("ab"[: rates.shape[1]]),
    )
    return with_terms(sample, text), chances


def true_term(word, y):
    times, _, term = word.rpartition(":")
    kind, variable = term.split(".")
    total = TRUTH @ (OWN | {"y": y})[variable]
    value = {"sum": total, "any": total > 0, "mean": total / np.maximum(TRUTH.sum(axis=1), 1)}
    return value[kind] * OWN[times or "1"]


def drawn_rates(categories):
    rates = np.random.default_rng(0).uniform(0.05, 0.4, (1, categories, categories, 2))
    return rates, np.array([0, 1, 1, 0]) % categories


def expected_terms(text, y, categories):
    rates, kind = drawn_rates(categories)
    sample, chances = every_report(text, y, rates, kind)
    reports, values = own_sides(sample, 0)[0], np.empty((len(sample.y), len(sample.terms)))
    for columns, block in peer_blocks(sample, reports, sample.terms):
        values[:, columns] = block.at(reports.rates(rates))
    return np.tensordot(chances, values.reshape(len(chances), 4, -1), 1)


@pytest.mark.parametrize("categories", [1, 2])
def test_sums_counts_and_any_are_unbiased(categories):
    text, y = "sum.y any.t sum.x sum.1 t:any.t x:sum.y t:sum.1", np.array([3.0, -1, 4, 1.5])
    truth = np.column_stack([true_term(word, y) for word in text.split()])
    np.testing.assert_allclose(expected_terms(text, y, categories), truth, atol=1e-12)


def test_beside_a_mean_every_term_is_one_multiple_of_the_truth():
    text, y = "mean.1 mean.y sum.y mean.x sum.1 t:mean.y x:sum.t", np.array([3.0, -1, 4, 1.5])
    expected = expected_terms(text, y, 1)
    truth = np.column_stack([true_term(word, y) for word in text.split()])
    np.testing.assert_allclose(expected, expected[:, :1] * truth, atol=1e-12)
    np.testing.assert_array_equal(expected[:, 0] > 1e-9, TRUTH.any(axis=1))


@pytest.mark.parametrize(
    ("text", "categories"),
    [
        ("any.t sum.1 t:any.t", 2),
        ("sum.y t:sum.y sum.x", 2),
        ("sum.y any.t", 1),
        ("mean.y", 1),
        ("mean.y mean.x", 1),
        ("mean.t x:mean.t sum.1", 1),
        ("sum.y mean.x", 1),
    ],
)
@pytest.mark.parametrize("rows", [(1, 1, 1, 1), (1, 0, 1, 1)])
@pytest.mark.parametrize("others", [False, True])
def test_one_measure_moments_have_mean_zero_under_fixed_effects(text, categories, rows, others):
    effects = np.linspace(0.2, -0.1, len(terms_of(text)))
    y = np.zeros(4)
    for _ in range(200):
        y = effects @ [true_term(word, y) for word in text.split()] + OWN["x"] + 2 * OWN["t"] + 30
    rates, kind = drawn_rates(categories)
    sample, chances = every_report(text, y, rates, kind, rows, mirrored=others)
    sides = others_sides(sample) if others else own_sides(sample, 0)
    built = equation(sample, Model().form_of(sample, sides))
    zy, varying = built.products(rates)

    def mean_moments(params):
        return chances @ (zy - built.times(varying, np.array(params)[:, None])[..., 0])

    np.testing.assert_allclose(mean_moments([*effects, 1, 2]), 0, atol=1e-11)
    assert np.abs(mean_moments([*(1.1 * effects), 1, 2])).max() > 1e-4
