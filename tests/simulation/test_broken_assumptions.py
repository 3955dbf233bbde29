"""The simulator breaks each assumption in the way that a design says."""

import numpy as np
import pytest

from noisylinks import InputError, simulate

SURVEY = {"groups": 300, "size": 30, "network": "undirected", "rates": [[0.02, 0.3]], "peer": 0.0}


def survey(**changes):
    return simulate(**SURVEY | changes)


def test_the_kind_can_shift_a_covariate():
    plain, drawn = survey(group_effects=False), survey(group_effects=False, kind_shift=1.5)
    assert drawn.x[..., 1] - plain.x[..., 1] == pytest.approx(1.5 * plain.kind)
    assert drawn.y - plain.y == pytest.approx(2 * 1.5 * plain.kind)


def test_each_treated_peer_can_add_less_than_the_last():
    effects = {"peer_sum(treated)": 2.0, "peer_sum(x2)": 1.0}
    plain, drawn = survey(treated=0.3), survey(treated=0.3, effects=effects, diminishing=0.25)
    number = (plain.network & plain.treated[:, None, :]).sum(axis=2)
    totals = np.cumsum([0, *(2 * 0.75 ** np.arange(30))])
    assert drawn.y - plain.y == pytest.approx(
        totals[number] + (plain.network @ plain.x[..., 1:])[..., 0]
    )


def test_fewer_links_can_be_returned_between_the_unlike():
    drawn = survey(network="directed", mutual=0.7, mutual_across=0.4)
    links, x1 = drawn.network, drawn.x[..., 0]
    alike = x1[:, :, None] == x1[:, None, :]
    assert links.swapaxes(1, 2)[links & alike].mean() == pytest.approx(0.7, abs=0.02)
    assert links.swapaxes(1, 2)[links & ~alike].mean() == pytest.approx(0.4, abs=0.02)
    assert links[~alike].mean() == pytest.approx(0.1, abs=0.005)
    with pytest.raises(InputError, match="`mutual_across` needs"):
        survey(network="directed", mutual_across=0.4)


def test_a_few_can_name_many_strangers():
    drawn = survey(rates=[[0.0, 0.3]], lavish=0.1, lavish_names=12)
    false = (drawn.reports[0] & ~drawn.network).sum(axis=2)
    assert (false > 0).mean() == pytest.approx(0.1, abs=0.01)
    assert false[false > 0].mean() == pytest.approx(12, abs=0.3)
    assert drawn.reports[0][drawn.network & (false > 0)[..., None]].mean() == pytest.approx(
        0.7, abs=0.03
    )


def test_the_treatment_can_go_to_the_most_named():
    drawn = survey(treated=0.2, targeted=True)
    named = drawn.reports[0].sum(axis=1)
    assert (drawn.treated.sum(axis=1) == 6).all()
    least = np.where(drawn.treated, named, 99).min(axis=1)
    assert (least >= (named * ~drawn.treated).max(axis=1)).all()
    for changes in ({}, {"treated": 0.2, "treated_of_b": 0.5}):
        with pytest.raises(InputError, match="`targeted` needs"):
            survey(targeted=True, **changes)


def test_the_trait_can_be_unknown_for_the_less_linked():
    design = {"sizes": [20, 30], "degree_spread": 0.7}
    drawn = survey(**design, no_trait=0.4)
    nodes, (links,) = drawn.nodes, drawn.without_errors().links
    unknown, degrees = nodes["trait"].isna(), np.bincount(links["source"], minlength=len(nodes))
    assert unknown.mean() == pytest.approx(0.4)
    assert (nodes["trait"] == nodes["x1"])[~unknown].all()
    assert degrees[unknown].mean() < 0.75 * degrees[~unknown].mean()


def test_the_number_of_names_can_be_a_column():
    drawn = survey(sizes=[20, 30], count_names=True)
    given = np.bincount(drawn.links[0]["source"], minlength=len(drawn.nodes))
    assert drawn.nodes["names"].tolist() == given.tolist()
    assert drawn.nodes.drop(columns="names").equals(survey(sizes=[20, 30]).nodes)
