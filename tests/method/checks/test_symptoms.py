"""A user who declares nothing is told what the survey lacks, and nobody else is."""

import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from noisylinks import NoisyLinksWarning, fit, simulate
from noisylinks.method.checks import symptoms as module
from noisylinks.method.checks.degree_patterns import pile_at_maximum, unexplained_silence
from noisylinks.method.checks.symptoms import symptoms
from noisylinks.method.checks.unlinked_block import unlinked_block
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.simulation.draw import block_diagonal
from noisylinks.simulation.links import bernoulli_links

QUESTION = [0.005, 0.25]
SURVEY = {"groups": 120, "size": 32, "network": "undirected", "degree_spread": 0.5}
SURVEY |= {"rates": [QUESTION] * 2}
ONE = {"rates": [QUESTION]}
ASKED = {"respondent": "asked"}


def fitted(drawn, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NoisyLinksWarning)
        return fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1", **options)


def undeclared(seed, **changes):
    sample = simulate(**SURVEY | changes, seed=seed).sample()
    return symptoms(estimate(replace(sample, asked=None, contextual=None), Model()))


FAULTS = [
    ("non_response", {"not_asked": 0.15} | ONE, ASKED, "do not name anybody"),
    ("non_response", {"not_asked": 0.25, "network": "directed"}, ASKED, "do not name anybody"),
    (
        "non_response",
        {"not_asked": 0.5, "reported_by": "either_end", "groups": 200},
        ASKED,
        "block of pairs",
    ),
    ("cap", {"cap": 7} | ONE, {"cap": 7}, "exactly 7 names"),
    ("cap", {"cap": 4}, {"cap": 4, "merge": True}, "`cap=4` and `merge`"),
    ("same_respondent", {"effort_spread": 0.3}, {"merge": True}, "same respondent repeats"),
    (
        "same_respondent",
        {"network": "directed", "mutual": 0.6},
        {"true_network": "directed"},
        "one way only",
    ),
    ("rejection", {"cap": 3} | ONE, {"cap": 3}, "links are not mutual"),
    ("rejection", {"contextual": (0.0, 0.4)}, {"contextual": "x2"}, "is not precision"),
]


@pytest.mark.parametrize(("kind", "design", "options", "evidence"), FAULTS)
def test_a_fault_is_named_with_its_option_until_that_is_given(kind, design, options, evidence):
    drawn = simulate(**SURVEY | design)
    with pytest.warns(NoisyLinksWarning) as said:
        result = fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1")
    text = result.symptoms[kind]
    assert evidence in text
    assert all(f"`{option}" in text for option in options)
    assert text in [str(warning.message) for warning in said]
    assert text in result.warnings
    assert result.to_dict()["symptoms"][kind] == text
    assert kind not in fitted(drawn, **options).symptoms
    assert sum(kind in undeclared(seed, **design) for seed in range(1, 6)) >= 4


def test_clean_samples_rarely_warn():
    designs = [
        ONE,
        {},
        {"network": "directed"},
        {"network": "directed", "pi1": 0.5, "pi0": 0.02, "peer": 0.02},
        {"symmetrized": True, "degree_spread": 1.0, "peer": 0.03},
        {"groups": 500, "size": 5, "pi1": 0.5, "pi0": 0.2},
        {"groups": 20, "size": 100, "pi1": 0.08, "pi0": 0.03},
        {"pi1": 0.07, "pi0": 0.02},
        {"pi1": 0.7, "pi0": 0.3, "peer": 0.02},
        {"rate_spread": 0.6},
    ]
    found = [kind for design in designs for seed in range(6) for kind in undeclared(seed, **design)]
    assert set(found) <= {"rejection"}
    assert len(found) <= 4  # 1.2 are expected of two tests at 1%


def _isolates(rng):
    linked = rng.random(32) < 0.8
    return 0.2 * np.outer(linked, linked)


@pytest.mark.parametrize(
    "chance",
    [
        _isolates,
        lambda rng: np.full((32, 32), rng.choice([0.02, 0.3])),
        lambda rng: 0.15 * np.outer(*[rng.gamma(0.5, 2, 32)] * 2),
        lambda rng: 0.15 * np.outer(rng.exponential(1, 32), np.ones(32)),
        lambda rng: nx.to_numpy_array(nx.cycle_graph(32)),
        lambda rng: nx.to_numpy_array(nx.watts_strogatz_graph(32, 4, 0.2, seed=rng)),
    ],
    ids=["isolates", "two densities", "many near zero", "unequal senders", "ring", "small world"],
)
def test_networks_that_the_simulator_cannot_draw_raise_no_alarm(chance):
    rng = np.random.default_rng(0)
    truth = bernoulli_links(rng, np.array([chance(rng) for _ in range(200)]), symmetric=True)
    links = block_diagonal(bernoulli_links(rng, np.where(truth, 0.75, 0.005), symmetric=False))
    groups = simulate(groups=200, size=32).sample().groups
    assert unexplained_silence(links) is None
    assert pile_at_maximum(links, np.full(links.shape[0], 32)) is None
    assert unlinked_block(links + links.T, groups) is None


def test_naming_the_whole_group_is_no_cap():
    links = block_diagonal(np.tile(~np.eye(4, dtype=bool), (100, 1, 1)))
    assert pile_at_maximum(links, np.full(400, 4)) is None
    assert pile_at_maximum(links, np.full(400, 9)) == (3, 1.0, 0)


def test_a_measure_without_links_shows_nothing():
    empty, groups = sparse.csr_array((30, 30)), simulate(groups=3, size=10).sample().groups
    assert unexplained_silence(empty) is None
    assert pile_at_maximum(empty, np.full(30, 10)) is None
    assert unlinked_block(empty, groups) is None


def test_one_fault_does_not_pass_for_another():
    assert set(undeclared(0, not_asked=0.25)) - {"rejection"} == {"non_response"}
    assert set(undeclared(0, cap=2, **ONE)) - {"rejection"} == {"cap"}


def test_a_large_sample_is_judged_on_some_of_its_groups(monkeypatch):
    monkeypatch.setattr(module, "_ENOUGH_LINKS", 10_000)
    assert {"non_response", "same_respondent"} <= set(
        undeclared(0, groups=400, not_asked=0.25, effort_spread=0.4)
    )


def test_the_summary_does_not_pass_a_rejection_off_as_precision():
    drawn = simulate(**SURVEY, contextual=(0.0, 0.4))
    for options, rejected in (({}, True), ({"contextual": "x2"}, False)):
        text = " ".join(fitted(drawn, **options).summary.split())
        assert ("no sign of precision" in text) == rejected


def test_the_naive_fit_has_no_symptoms():
    assert not fitted(simulate(**SURVEY, not_asked=0.25), method="naive").symptoms


def test_no_warning_recommends_an_option_that_is_in_use():
    merged = fitted(simulate(**SURVEY, cap=3), merge=True).symptoms
    assert "`cap=3`" in merged["cap"]
    assert not any("`merge`" in text for text in merged.values())
    partly = simulate(**SURVEY, contextual=(1.0, 1.0))
    assert "`contextual`" not in fitted(partly, contextual="x1").symptoms["rejection"]


def test_a_model_of_means_is_warned_only_of_what_harms_it():
    changes = {"sizes": [16, 32, 64], "cap": 4, "peers": "mean", "peer": 0.4, "contextual": (4, 0)}
    drawn = simulate(**SURVEY | ONE | changes)
    assert {"cap", "group_size"} <= fitted(drawn).symptoms.keys()
    with pytest.warns(NoisyLinksWarning):
        means = fit("y ~ peer_mean(y) + x1 + x2", drawn.nodes, drawn.links, same="x1").symptoms
    assert list(means) == ["rejection"]
    assert not any(f"`{option}`" in means["rejection"] for option in ("contextual", "cap"))
