"""The simulator draws the experiments, the further effects and the weights that a design says."""

import numpy as np
import pytest

from noisylinks import InputError, simulate

SURVEY = {"groups": 300, "size": 30, "network": "undirected", "rates": [[0.02, 0.3]], "peer": 0.0}


def survey(**changes):
    return simulate(**SURVEY | changes)


def test_the_outcome_can_be_concave_in_the_links():
    plain, drawn = survey(), survey(concave=1.5)
    assert drawn.y - plain.y == pytest.approx(1.5 * np.log(1 + plain.network.sum(axis=2)))


def test_the_kind_can_have_effects():
    plain, drawn = survey(), survey(effects={"kind": 2.0, "peer_sum(kind)": 0.5})
    peers_of_b = (plain.network * plain.kind[:, None, :]).sum(axis=2)
    assert drawn.y - plain.y == pytest.approx(2 * plain.kind + 0.5 * peers_of_b)


def test_each_kind_in_each_group_can_have_an_effect():
    nodes = survey().nodes
    shifts = (survey(cell_effects=2.0).nodes["y"] - nodes["y"]).groupby([nodes.group, nodes.kind])
    assert shifts.std().max() < 1e-12
    assert shifts.mean().unstack().cov().to_numpy() == pytest.approx(4 * np.eye(2), abs=0.8)


def test_levels_are_a_column_with_no_effect():
    nodes = survey(levels=7).nodes
    assert nodes.drop(columns="level").equals(survey().nodes)
    assert np.bincount(nodes["level"]) == pytest.approx([9000 / 7] * 7, rel=0.1)


def test_weights_undo_a_sampling_that_follows_the_outcome():
    nodes = survey(sampling=3.0, group_effects=False).nodes
    sampled = nodes[nodes["weight"] > 0]
    assert sampled["weight"].between(1, 5).all()
    assert sampled["y"].mean() > nodes["y"].mean() + 0.5
    weighted = np.average(sampled["y"], weights=sampled["weight"])
    assert weighted == pytest.approx(nodes["y"].mean(), abs=0.1)


def test_the_kinds_can_be_treated_at_different_rates():
    shares = survey(treated=0.1, treated_of_b=0.5).nodes.groupby("kind")["treated"].mean()
    assert shares.to_dict() == pytest.approx({"a": 0.1, "b": 0.5}, abs=0.02)


def test_the_treated_can_answer_more_often():
    nodes = survey(treated=0.4, not_asked=0.4, treated_not_asked=0.1).nodes
    assert nodes.groupby("treated")["asked"].mean().tolist() == pytest.approx([0.6, 0.9], abs=0.02)


@pytest.mark.parametrize("end", ["target", "source", "both"])
def test_the_rates_can_differ_for_the_treated(end):
    drawn = survey(treated=0.5, treated_factors=(3.0, 0.5), treated_end=end)
    target, source = drawn.treated[:, None, :], drawn.treated[:, :, None]
    pairs = {"target": target, "source": source, "both": target & source}[end]
    named, truth = drawn.reports[0], drawn.network
    strangers = ~truth & ~np.eye(30, dtype=bool)
    for among, p0, p1 in ((pairs, 0.06, 0.15), (~pairs, 0.02, 0.3)):
        assert named[among & strangers].mean() == pytest.approx(p0, abs=0.003)
        assert 1 - named[among & truth].mean() == pytest.approx(p1, abs=0.012)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"treated_of_b": 0.5}, "need a share `treated`"),
        ({"treated": 0.3, "treated_not_asked": 0.1}, "needs the others' `not_asked`"),
    ],
)
def test_an_experiment_that_cannot_be_drawn_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        survey(**changes)
