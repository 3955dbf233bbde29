"""A declared cap or filled outcomes draw a warning where the remedy falls short, and only there."""

import pytest

from noisylinks import fit, simulate
from noisylinks.method.checks.cautions import by_kind
from noisylinks.method.checks.remaining_bias import clustering
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model

BASE = {"groups": 400, "size": 20, "network": "undirected", "pi1": 0.36, "pi0": 0.17}
CLIQUES, MEANS = {"cliques": 5}, {"peers": "mean_filled", "peer": 0.4}


def fitted(changes):
    drawn = simulate(BASE | changes, rates=[(0.01, 0.25)])
    return estimate(drawn.sample(), Model(peers=drawn.design.peers, cap=drawn.design.cap))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"no_outcome": 0.35} | CLIQUES, "too large by about 1"),
        ({"unlisted": 0.35} | MEANS, "peer_mean() in the formula"),
        ({"cap": 2}, "as many names as the cap allows"),
        ({"cap": 4} | MEANS, "off by about 10%"),
        ({"cap": 4, "contextual": (0, 0.2)}, "off by about 10%"),
        ({"cap": 4, "cliques": 6}, "off by about 10%"),
        ({"no_outcome": 0.35}, ""),
        ({"no_outcome": 0.03} | CLIQUES, ""),
        ({"cap": 4, "not_asked": 0.3, "absent": True}, ""),
    ],
)
def test_the_warning_says_how_far_off_the_estimate_may_be(changes, words):
    said = by_kind(fitted(changes)).get("approximate", "")
    assert words in said
    assert bool(said) == bool(words)


@pytest.mark.filterwarnings("ignore::noisylinks.errors.NoisyLinksWarning")
@pytest.mark.parametrize(
    ("missed", "measures", "form", "warns"),
    [(0.6, 2, None, True), (0.6, 2, 1, False), (0.3, 2, None, False), (0.6, 1, "both", False)],
)
def test_stacking_a_noisy_any(missed, measures, form, warns):
    design = {"peer": 0, "treated": 0.2, "effects": {"peer_any(treated)": 1}, "degree_spread": 0.5}
    drawn = simulate(BASE | design, rates=[(0.02, missed)] * measures)
    formula = "y ~ peer_any(treated) + peer_count() + x1 + x2"
    result = fit(formula, drawn.nodes, drawn.links, same="x1", form=form)
    assert any("Give form=1" in text for text in result.warnings) == warns


def test_clustering_is_near_that_of_the_true_network():
    assert clustering(fitted({})) < 0.05
    truth = 1 - 3 / 18  # false links dilute it
    assert clustering(fitted(CLIQUES)) == pytest.approx(truth, abs=0.2)
