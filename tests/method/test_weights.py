"""Sampling weights, against linearmodels, dense matrices and the unweighted fit."""

from dataclasses import replace

import numpy as np
import pytest
from linearmodels.iv import IV2SLS

import noisylinks
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.simulation.draw import block_diagonal
from termed import CASES, ONE, SMALL, TWO, assert_equals_dense, case

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")


def weighted(sample):
    return replace(sample, weights=np.random.default_rng(1).lognormal(size=len(sample.y)))


@pytest.mark.parametrize(("text", "survey"), CASES[::2])
def test_peer_terms_equal_the_dense_calculation(text, survey):
    sample, model = case(text, survey)
    assert_equals_dense(weighted(sample), model)


@pytest.mark.parametrize(
    ("rates", "options"),
    [
        (ONE, {}),
        (ONE, {"peers": "mean_filled"}),
        (ONE, {"cap": 16}),
        (TWO, {"stacked_effects": "shared", "stacked_covariates": "shared"}),
        (TWO, {"fixed_effects": False}),
    ],
)
def test_the_papers_model_equals_the_dense_calculation(rates, options):
    drawn = noisylinks.simulate(SMALL, rates=rates, contextual=(0, 0.2), no_outcome=0.1)
    assert_equals_dense(weighted(drawn.sample()), Model(**options))


@pytest.mark.parametrize("text", ["sum.y", "mean.y", "any.t sum.1"])
def test_the_jackknife_equals_refits(text):
    sample, model = case(text, "one")
    sample = weighted(sample)
    without_first = estimate(sample.of_groups(range(1, 70)), model)
    np.testing.assert_allclose(estimate(sample, model).left_out.params[0], without_first.params)


@pytest.fixture(scope="module")
def survey():
    drawn = noisylinks.simulate(SMALL, rates=ONE, effects={"peer_sum(treated)": 0.3})
    nodes = drawn.nodes.assign(w=np.random.default_rng(2).lognormal(size=len(drawn.nodes)))
    return drawn, nodes


@pytest.mark.parametrize("formula", ["y ~ x1 + x2", "y ~ peer_mean(y) + peer_mean(x2) + x1 + x2"])
@pytest.mark.parametrize("vcov", ["cluster", "jackknife", "bootstrap"])
def test_constant_weights_give_the_unweighted_numbers(survey, formula, vcov):
    drawn, nodes = survey
    plain, scaled = (
        noisylinks.fit(formula, nodes.assign(w=3e7), drawn.links, same="x1", vcov=vcov, **option)
        for option in ({}, {"weights": "w"})
    )
    np.testing.assert_allclose([scaled.params, scaled.std_errors], [plain.params, plain.std_errors])
    assert "sampling weights" in scaled.summary.replace("\n ", "")


def test_a_naive_spillover_is_weighted_least_squares(survey):
    drawn, nodes = survey
    formula = "y ~ peer_sum(treated) + x2"
    ours = noisylinks.fit(formula, nodes, drawn.links, method="naive", weights="w")
    table = nodes.assign(exposed=block_diagonal(drawn.reports[0]) @ nodes["treated"])
    theirs = IV2SLS.from_formula("y ~ exposed + x2 + C(group)", table, weights=table["w"]).fit(
        cov_type="clustered", clusters=table["group"]
    )
    np.testing.assert_allclose(ours.params, theirs.params[["exposed", "x2"]])
    np.testing.assert_allclose(ours.std_errors, theirs.std_errors[["exposed", "x2"]])


def test_a_zero_weight_leaves_a_node_a_peer(survey):
    drawn, nodes = survey
    nodes = nodes.assign(used=nodes["id"] % 4 > 0)
    zeros = nodes.assign(w=nodes["w"] * nodes["used"])
    gaps = nodes.assign(w=nodes["w"].where(nodes["used"]))
    first = noisylinks.fit("y ~ x1 + x2", zeros, drawn.links, same="x1", weights="w")
    second = noisylinks.fit("y ~ x1 + x2", gaps, drawn.links, same="x1", weights="w", subset="used")
    np.testing.assert_allclose(first.params, second.params)
    assert first.set_aside["nodes with a weight of 0, kept as peers"] == len(nodes) // 4
    assert (first.nobs, first.n_nodes) == (len(nodes) * 3 // 4, len(nodes))


@pytest.mark.parametrize(("value", "fault"), [(-1, "negative"), (np.nan, "missing")])
def test_a_bad_weight_is_an_error_that_names_the_rows(survey, tmp_path, value, fault):
    drawn, nodes = survey
    nodes.assign(w=nodes["w"].mask(nodes["id"].isin([7, 300]), value)).to_csv(tmp_path / "n.csv")
    with pytest.raises(noisylinks.InputError, match=f"'w'.*n.csv.*{fault} in 2 .* '7', '300'"):
        noisylinks.fit("y ~ x1 + x2", tmp_path / "n.csv", drawn.links, same="x1", weights="w")
