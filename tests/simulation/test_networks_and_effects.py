"""The simulator draws the networks, the uneven errors and the peer terms that a design says."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from noisylinks import Design, InputError, simulate
from noisylinks.api import prepare
from noisylinks.method.estimator import estimate
from noisylinks.options.fit import Options

SURVEY = {"groups": 300, "size": 30, "network": "undirected", "rates": [[0.02, 0.3]]}
STRANGERS = ~np.eye(30, dtype=bool)


def survey(**changes):
    return simulate(**SURVEY | changes)


def shared(trait):
    return trait[:, :, None] == trait[:, None, :]


def test_chances_change_with_the_size_of_the_group():
    exponents = {"pi": -1, "p0": -1, "p1": 0.5}
    drawn = survey(groups=901, sizes=[15, 30, 60], size_exponents=exponents)
    assert np.unique(drawn.sizes, return_counts=True)[1].tolist() == [301, 300, 300]
    for size in (15, 30, 60):
        truth, named = (
            a[drawn.sizes == size, :size, :size] for a in (drawn.network, *drawn.reports)
        )
        others, ratio = ~np.eye(size, dtype=bool), size / 30
        assert truth[:, others].mean() == pytest.approx(0.15 / ratio, rel=0.04)
        assert named[~truth & others].mean() == pytest.approx(0.02 / ratio, rel=0.08)
        assert 1 - named[truth].mean() == pytest.approx(0.3 * ratio**0.5, abs=0.012)


def test_the_tables_of_unequal_groups_hold_the_model():
    drawn = survey(sizes=[5, 40, 12], cluster_size=3)
    nodes, (links,) = drawn.nodes, drawn.without_errors().links
    assert nodes.groupby("group").size().tolist() == drawn.sizes.tolist()
    assert (nodes.groupby("cluster")["group"].nunique() <= 3).all()
    assert (nodes["group"].to_numpy()[links].std(axis=1) == 0).all()
    peers = np.bincount(links["source"], nodes["y"][links["target"]], len(nodes))
    errors = nodes["y"] - 0.05 * peers - nodes["x1"] - 2 * nodes["x2"]
    assert errors.groupby(nodes["group"]).var().mean() == pytest.approx(1, abs=0.07)


def test_cliques_are_closed_and_follow_x1():
    drawn = survey(cliques=5)
    closed = drawn.network | ~STRANGERS
    assert ((closed @ closed) == closed).all()
    assert drawn.network.sum(axis=2).mean() == pytest.approx(29 / 6, rel=0.03)
    assert shared(drawn.x[..., 0])[drawn.network].mean() > 0.6
    assert drawn.x[..., 0].mean() == pytest.approx(0.5, abs=0.03)


def test_given_networks_are_the_truth():
    rings = [np.roll(np.eye(n), 1, axis=0) + np.roll(np.eye(n), -1, axis=0) for n in (9, 5, 7)]
    drawn = survey(networks=[*rings[:2], sparse.csr_array(rings[2])])
    assert drawn.sizes.tolist() == [9, 5, 7]
    assert (drawn.sample(oracle=True).measures[0] != sparse.block_diag(rings)).nnz == 0


def test_a_second_trait_can_predict_links():
    drawn = survey(kind_homophily=2.0)
    alike = shared(drawn.kind)
    ratio = drawn.network[alike & STRANGERS].mean() / drawn.network[~alike].mean()
    assert ratio == pytest.approx(2, rel=0.05)


def test_the_unlisted_are_named_and_have_no_row():
    drawn = survey(unlisted=0.3, groups=100)
    (links,), ids = drawn.links, drawn.nodes["id"]
    assert len(ids) == pytest.approx(2100, rel=0.04)
    assert links["source"].isin(ids).all()
    assert links["target"].isin(ids).mean() == pytest.approx(0.7, abs=0.03)
    assert drawn.nodes["y"].notna().all()
    assert len(drawn.without_errors().nodes.dropna()) == 3000
    options = Options(rates=(0.0, 0.3), missing_outcome="fill")
    data, model = prepare("y ~ x1 + x2", drawn.nodes, links, options)
    from_arrays = estimate(drawn.sample(), model).params
    assert from_arrays == pytest.approx(estimate(data.sample, model).params, rel=0.02)


def test_rates_can_differ_where_x1_is_shared():
    drawn = survey(alike_factors=(3.0, 0.5))
    alike, named, truth = shared(drawn.x[..., 0]) & STRANGERS, drawn.reports[0], drawn.network
    assert named[alike & ~truth].mean() == pytest.approx(0.06, abs=0.003)
    assert named[alike & truth].mean() == pytest.approx(0.85, abs=0.01)
    assert named[~alike & truth].mean() == pytest.approx(0.70, abs=0.015)


def test_false_links_can_go_to_friends_of_friends_and_keep_their_number():
    drawn = survey(friends_of_friends=1.0)
    false = drawn.reports[0] & ~drawn.network
    assert (drawn.network @ drawn.network)[false].all()
    assert false[~drawn.network & STRANGERS].mean() == pytest.approx(0.02, rel=0.05)


def test_both_ends_forget_the_same_weak_ties():
    drawn = survey(strength_recall=1.0)
    named, truth = drawn.reports[0], drawn.network
    assert named[truth].mean() == pytest.approx(0.7, abs=0.01)
    # The rate is uniform from 0 to 0.6, and its variance is the covariance of two misses.
    both = np.cov(named[truth], named.swapaxes(1, 2)[truth])[0, 1]
    assert both == pytest.approx(0.6**2 / 12, abs=0.005)


def test_a_cap_can_keep_the_ties_that_matter_most():
    design = {"peer": 0.0, "cap": 2, "cap_keeps": "strongest", "rates": [[0.0, 0.0]]}
    plain = survey(**design, strength_effect=1.0)
    drawn = survey(**design, strength_effect=1.0, effects={"peer_sum(x2)": 1})
    named = drawn.reports[0]
    parts = [(links @ drawn.x[..., 1:]).ravel() for links in (named, drawn.network & ~named)]
    kept, cut = np.linalg.lstsq(np.transpose(parts), (drawn.y - plain.y).ravel(), rcond=None)[0]
    assert kept > 1.25
    assert cut < 0.75


def test_each_effect_enters_the_model_as_written():
    effects = {"treated": 1, "peer_count()": 0.1, "peer_sum(treated)": 0.2, "peer_mean(x2)": 0.3}
    effects |= {"treated:peer_any(treated)": 0.4, "peer_mean(y):treated": 0.5, "peer_sum(y)": 0.03}
    plain, drawn = (survey(peer=0.0, treated=0.3, effects=each) for each in ({}, effects))
    nodes, (links,) = drawn.nodes, drawn.without_errors().links
    peers = nodes.iloc[links["target"]].set_index(links["source"]).groupby(level=0)
    sums, means = (
        peers[["y", "x2", "treated"]].agg(how).reindex(nodes.index, fill_value=0)
        for how in ("sum", "mean")
    )
    expected = 0.1 * peers.size().reindex(nodes.index, fill_value=0) + 0.3 * means["x2"]
    expected += 0.2 * sums["treated"] + 0.03 * sums["y"]
    expected += nodes["treated"] * (1 + 0.4 * (sums["treated"] > 0) + 0.5 * means["y"])
    pd.testing.assert_series_equal(nodes["y"] - plain.nodes["y"], expected, check_names=False)
    assert nodes["treated"].mean() == pytest.approx(0.3, abs=0.02)


def test_groups_can_share_one_intercept():
    drawn = survey(peer=0.0, group_effects=False)
    levels = (drawn.y - drawn.x @ [1, 2]).mean(axis=1)
    assert (levels.mean(), levels.var()) == pytest.approx((1, 1 / 30), abs=0.03)


def test_a_design_can_be_a_key():
    assert {Design(effects={"x1": 1}): 1}[Design(effects={"x1": 1})] == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"effects": {"peer_any(y)": 1}}, "no term 'peer_any"),
        ({"effects": {"x1:x2:peer_count()": 1}}, "no term"),
        ({"effects": {"peer_sum(treated)": 1}}, "needs a share `treated`"),
        ({"sizes": [30, 900], "groups": 9, "size_exponents": {"p1": 0.5}}, r"p0 \+ p1 < 1"),
        ({"alike_factors": (1.0, 4.0)}, r"p0 \+ p1 < 1"),
        ({"cliques": 4, "degree_spread": 0.5}, "decide the links"),
        ({"cliques": 4, "network": "directed"}, "need `network: undirected`"),
        ({"cap_keeps": "strongest"}, "needs a `cap`"),
        ({"networks": [np.triu(np.ones((4, 4)), 1)] * 3}, r"networks\[0\] is no symmetric"),
        ({"networks": ["abc"] * 3}, r"networks\[0\] is no symmetric"),
        ({"networks": [np.zeros((4, 4))] * 3, "network": "directed"}, "undirected"),
    ],
)
def test_a_design_that_cannot_be_drawn_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        survey(**changes)
