"""A cap with people who did not answer, and filled outcomes without fixed effects."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy import sparse

from noisylinks import simulate
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.witnesses import Witnesses

SURVEY = {"network": "undirected", "rates": [(0.005, 0.2)], "degree_spread": 0.5}


@pytest.mark.parametrize("compared", [1, 2])
def test_a_witness_stands_for_the_others_exactly_given_the_logit(compared):
    """Every set of four respondents among seven, as often as a logit in x makes it."""
    x = np.array([0.0, 1, 0, 1, 1, 0, 0])
    sets = [np.isin(range(7), chosen) for chosen in combinations(range(7), 4)]
    asked = np.array([each for each in sets for _ in range(20 * 3 ** int(x @ each))])
    columns, nodes = Columns(np.tile(x, len(asked))[:, None], ("x",)), asked.size
    sample = Arranged(
        np.zeros(nodes),
        columns,
        columns,
        np.full(len(asked), 7),
        (sparse.csr_array((nodes, nodes)),),
        asked=asked.ravel(),
    )
    witnesses = Witnesses.of(sample, 4.0 - asked.ravel(), compared)  # each names all the others
    weights = witnesses.for_all_peers(np.ones((nodes, 1))).reshape(asked.shape)
    rows_answered = asked[:, :compared].all(axis=1)
    np.testing.assert_allclose(weights[rows_answered, compared:].mean(axis=0), 1, rtol=2e-3)


@pytest.mark.parametrize(
    "changes",
    [
        {"not_asked": 0.5},
        {"not_asked": 0.5, "selection": 0.7},
        {"not_asked": 0.33, "selection": 0.7, "absent": True},
        {"unlisted": 0.33},
        {"not_asked": 0.3, "unlisted": 0.2, "no_outcome": 0.1},
    ],
)
def test_a_cap_with_absence_is_as_right_as_the_cap_alone(changes):
    design = SURVEY | {"groups": 4000, "size": 30, "pi1": 0.33, "pi0": 0.15, "cap": 5}
    fit = estimate(simulate(design | changes).sample(), Model(cap=5))
    # The cap alone is 3% low here. The rule that this replaced was 10% to 25% high.
    assert abs(fit.params[0] - 0.97 * 0.05) < 0.03 * 0.05 + 2 * fit.std_errors[0] < 0.09 * 0.05


def test_respondents_whose_covariates_alone_are_known_are_no_luckier_than_the_rest():
    design = SURVEY | {"groups": 3000, "size": 30, "pi1": 0.33, "pi0": 0.15, "not_asked": 0.5}
    sample = simulate(design, cap=5).sample()
    x = Columns(sample.covariates.values * sample.asked[:, None], sample.covariates.names)
    sample = replace(sample, covariates=x, instruments=x, incomplete=~sample.asked)
    fit = estimate(sample, Model(cap=5))
    assert abs(fit.params[0] - 0.05) < 0.03 * 0.05 + 2 * fit.std_errors[0] < 0.09 * 0.05


@pytest.mark.parametrize(("peers", "effect"), [("sum", 0.08), ("mean_filled", 0.4)])
@pytest.mark.parametrize("missing", ["no_outcome", "unlisted"])
def test_filling_without_fixed_effects_is_right_in_small_groups(peers, effect, missing):
    design = {"groups": 8000, "size": 12, "pi1": 0.5, "pi0": 0.2, "group_effects": False}
    drawn = simulate(SURVEY | design | {missing: 0.35}, peers=peers, peer=effect, degree_spread=0)
    fit = estimate(drawn.sample(), Model(peers=peers, fixed_effects=False))
    assert fit.std_errors[0] < 0.02 * effect
    # x1 takes up some of the effect of unlisted peers, who tend to share it.
    np.testing.assert_allclose(fit.params[[0, 2]], [effect, 2], rtol=0.05)
