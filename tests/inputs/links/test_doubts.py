"""Links that can be read, but are probably not all that was meant, or more."""

import pandas as pd
import pytest

from layouts import NODES, TRUTH, assert_read, edges, read

LATER = TRUTH & (NODES["group"] > 2).to_numpy()


@pytest.mark.parametrize("links", [edges(matrix=LATER), LATER], ids=["list", "matrix"])
def test_groups_without_links_are_named(links):
    assert_read(links, expected=LATER, warning="2 of the 6 groups have no link: '1', '2'.")
    warnings = read([edges(), links]).warnings
    assert [said[:12] for said in warnings] == ["In measure 2"]
    assert_read(links, NODES.assign(asked=NODES["group"] > 2), LATER, respondent="asked")


def test_a_small_group_may_have_no_link_by_chance():
    few = pd.DataFrame({"id": [1, 2, 3], "group": 7, "y": [7.0, 8, 9], "x": 0.0})
    data = read(edges(), pd.concat([NODES, few]))
    assert not data.warnings
    assert "In measure 1, 1 of the 7 groups has no link: '7'." in data.notes
