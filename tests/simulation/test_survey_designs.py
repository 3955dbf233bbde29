"""The simulator draws what a survey design says."""

import numpy as np
import pytest

from noisylinks import InputError, simulate

SURVEY = {"groups": 300, "size": 30, "network": "undirected", "rates": [[0, 0.25], [0, 0.25]]}


def survey(**changes):
    return simulate(**SURVEY | changes)


def reverse(links):
    return links.swapaxes(1, 2)


def test_a_seed_keeps_its_sample():
    drawn = simulate(groups=4, size=10, rate_spread=0.5, cross_links=1.0, seed=7)
    assert [len(links) for links in drawn.links] == [70, 76]
    assert drawn.y.sum() == pytest.approx(78.37106077075917, rel=1e-12)
    assert list(drawn.nodes) == ["id", "group", "y", "x1", "x2", "kind"]


def test_unequal_degrees_keep_their_mean():
    equal, unequal = (survey(degree_spread=s).network.sum(axis=2) for s in (0.0, 0.5))
    assert unequal.mean() == pytest.approx(equal.mean(), rel=0.04)
    assert unequal.var() > 2 * equal.var()


@pytest.mark.parametrize("share", [0.0, 0.6, 1.0])
def test_a_share_of_the_true_links_is_mutual(share):
    network = survey(network="directed", mutual=share).network
    assert reverse(network)[network].mean() == pytest.approx(share, abs=0.01)
    assert network.sum(axis=2).mean() == pytest.approx(29 * 0.15, rel=0.02)
    assert np.triu(network).sum() == pytest.approx(network.sum() / 2, rel=0.02)


def test_those_not_asked_name_nobody_and_differ_in_their_covariates():
    drawn = survey(not_asked=0.25, selection=1.0, absent=True)
    nodes = drawn.nodes
    assert nodes["asked"].mean() == pytest.approx(0.75, abs=0.001)
    assert (nodes.groupby("asked")[["x1", "x2"]].mean().diff().iloc[1] > 0.15).all()
    assert (nodes["y"].isna() == (nodes["asked"] == 0)).all()
    for links in drawn.links:
        assert nodes["asked"][links["source"]].all()
        assert not nodes["asked"][links["target"]].all()
    sample = drawn.sample()
    assert (sample.asked == nodes["asked"]).all()
    assert (sample.rows == nodes["y"].notna()).all()


def test_a_symmetrized_pair_has_two_reporters_one_or_none():
    drawn = survey(not_asked=0.5, reported_by="either_end")
    report, asked = drawn.reports[0], drawn.asked.astype(int)
    reporters = asked[:, :, None] + asked[:, None, :]
    assert (report == reverse(report)).all()
    found = [report[drawn.network & (reporters == count)].mean() for count in range(3)]
    assert found == pytest.approx([0, 0.75, 1 - 0.25**2], abs=0.015)


def test_double_sampling_asks_each_end_about_the_same_directed_link():
    drawn = survey(network="directed", not_asked=0.25, reported_by="each_end")
    first, second = drawn.reports
    assert not (second & ~drawn.network).any()
    assert not first[~drawn.asked].any()
    assert not reverse(second)[~drawn.asked].any()
    assert second[drawn.network & drawn.asked[:, None, :]].mean() == pytest.approx(0.75, abs=0.01)


def test_effort_ties_one_persons_misses_together_but_not_two_persons():
    drawn = survey(effort_spread=0.4, rates=[[0, 0.25]] * 3)
    first, _, third = drawn.reports
    assert first[drawn.network].mean() == pytest.approx(0.75, abs=0.015)
    within, across = (
        np.corrcoef(first[drawn.network], other[drawn.network])[0, 1]
        for other in (third, reverse(third))
    )
    assert (within, across) == pytest.approx((0.4, 0), abs=0.025)


def test_a_cap_keeps_as_many_names_as_it_allows():
    free, capped = (survey(cap=cap).reports[0] for cap in (None, 3))
    assert not (capped & ~free).any()
    assert (capped.sum(axis=2) == np.minimum(free.sum(axis=2), 3)).all()
    assert capped[..., :15].sum() == pytest.approx(capped[..., 15:].sum(), rel=0.04)


def test_missing_outcomes_still_move_their_peers():
    whole, partial = survey().y, survey(no_outcome=0.4).y
    assert np.isnan(partial).mean() == pytest.approx(0.4, abs=0.02)
    assert (partial == whole)[~np.isnan(partial)].all()


def test_the_groups_of_a_cluster_share_a_shock():
    plain, drawn = survey(peer=0.0), survey(peer=0.0, cluster_size=4, cluster_shock=0.3)
    from_peers = (drawn.network @ drawn.x[..., 1:])[..., 0]
    shocks = (((drawn.y - plain.y) * from_peers).sum(1) / (from_peers**2).sum(1)).reshape(-1, 4)
    assert np.ptp(shocks, axis=1).max() < 1e-9
    assert shocks.std() == pytest.approx(0.3, rel=0.25)
    assert (drawn.nodes["cluster"] == drawn.nodes["group"] // 4).all()
    assert (drawn.sample().cluster == np.arange(300) // 4).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"symmetrized": True, "cap": 3}, "reported_by: either_end"),
        ({"reported_by": "either_end", "network": "directed"}, "needs `network: undirected`"),
        ({"reported_by": "each_end", "rates": [[0, 0.2]]}, "two measures"),
        ({"mutual": 0.5}, "needs `network: directed`"),
        ({"absent": True}, "need a share `not_asked`"),
        ({"cluster_size": 301}, "at most `groups`"),
        ({"size": 3, "pi1": 1.0, "pi0": 1.0, "peer": 0.5}, "no solution"),
    ],
)
def test_a_survey_that_cannot_be_drawn_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        survey(**changes)
