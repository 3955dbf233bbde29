"""Links that can be read, but are probably not all that was meant, or more."""

import numpy as np
import pandas as pd
import pytest

from layouts import NAMED, NODES, ROLLS, TRUTH, assert_read, edges, nominations, read
from noisylinks import Links
from surveyed import saved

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


@pytest.mark.parametrize("role", ["group", "cluster"])
@pytest.mark.parametrize(
    ("code", "suffix", "labels"),
    [("NA", ".csv", None), ("NA", "", None), (-99, "", None), (99, ".dta", {99: "don't know"})],
)
def test_an_unknown_group_or_cluster(tmp_path, role, code, suffix, labels):
    place = NODES["group"].astype(type(code)).mask(NODES["group"] == 1, code)
    nodes = saved(NODES.assign(place=place), tmp_path, suffix, {"place": labels})
    assert_read(edges(), nodes, warning=f"is taken as one {role}", **{role: "place"})
    assert_read(edges(), nodes, missing=[], **{role: "place"})


@pytest.mark.parametrize("suffix", [".dta", ".sav"])
@pytest.mark.parametrize("label", ["don't know", "no sabe"])
@pytest.mark.parametrize("layout", ["nominations", "edge list"])
def test_one_labelled_code_among_the_names(tmp_path, suffix, label, layout):
    if layout == "nominations":
        table, column, keys = nominations(ROLLS).assign(friend0=np.nan), "friend0", {"names": "f*"}
        table.loc[0, column] = 99
        table.loc[1, column] = table.loc[1, "friend1"]
    else:
        table, column, keys = edges(ROLLS), "target", {}
        table.loc[len(table)] = [1, 99, 1]
    path = saved(table, tmp_path, suffix, {column: {99: label}})
    assert_read(Links(path, **keys), ROLLS, warning=f"99 is labelled {label!r}, and counts as a")
    assert_read(Links(path, nobody=label, **keys), ROLLS)
    assert_read(Links(path, **keys), ROLLS, missing=[99])


def test_a_labelled_code_that_is_an_id_too(tmp_path):
    path = saved(edges(ROLLS), tmp_path, ".dta", {"target": {9: "Refused"}})
    assert_read(path, ROLLS, warning="9 is labelled 'Refused'")


@pytest.mark.parametrize(("nodes", "code"), [(NODES, -9), (NAMED, "Don't know"), (NAMED, "none")])
def test_one_unlabelled_code_among_the_names(nodes, code):
    links = edges(nodes)
    links.loc[len(links)] = [links["source"][0], code]
    assert_read(links, nodes, warning=f"{str(code)!r} counts as a name")
    assert_read(Links(links, nobody=code), nodes)


def test_one_row_does_not_hide_that_links_run_one_way():
    half = np.triu(TRUTH | TRUTH.T)
    half[1, 0] = True
    assert_read(edges(matrix=half), expected=half, warning="set `undirected`")


def test_one_row_does_not_decide_whether_outsiders_links_are_kept():
    both = edges(matrix=TRUTH | TRUTH.T)
    inside = NODES[NODES.index % 3 > 0]
    stray = both.index[~both["source"].isin(inside["id"]) & both["target"].isin(inside["id"])][0]
    whole, less = (
        read(links, inside, missing_outcome="fill").sample.measures[0].nnz
        for links in (both, both.drop(stray))
    )
    assert less == whole - 1
