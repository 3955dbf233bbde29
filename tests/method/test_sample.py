from dataclasses import replace

import numpy as np

import dense


def test_of_groups_keeps_each_picked_groups_nodes_and_links():
    sample = dense.random_sample(0, groups=6, categories=2, contextual=True)
    sample = replace(
        sample, asked=sample.y > 0, cluster=np.arange(6) // 2, group_names=list("abcdef")
    )
    picks = [4, 1, 4]
    ours, theirs = sample.of_groups(picks), dense.take_groups(sample, picks)
    for name in ("y", "rows", "same", "category", "group_sizes"):
        np.testing.assert_array_equal(getattr(ours, name), getattr(theirs, name))
    for cut, expected in zip(ours.measures, theirs.measures, strict=True):
        np.testing.assert_array_equal(cut.toarray(), expected.toarray())
    np.testing.assert_array_equal(ours.contextual.values, theirs.contextual.values)
    np.testing.assert_array_equal(ours.asked, ours.y > 0)
    assert (ours.cluster.tolist(), ours.group_names) == ([2, 0, 2], ["e", "b", "e"])
