"""One row decides no refusal, no warning and no reading of a measure."""

import numpy as np
import pandas as pd
import pytest

import noisylinks
from noisylinks import IdentificationError, InputError, simulate

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
DESIGN = {"groups": 60, "size": 20, "network": "undirected", "pi1": 0.4, "rates": [[0.01, 0.25]]}
TWO = {"rates": [[0.01, 0.25]] * 2}


def survey(**changes):
    """With ids that are not the nodes' places."""
    drawn = simulate(DESIGN | changes)
    nodes = drawn.nodes.assign(id="p" + drawn.nodes["id"].astype(str))
    return nodes, *("p" + links.astype(str) for links in drawn.links)


def fit(nodes, links, **options):
    return noisylinks.fit("y ~ x1 + x2", nodes, links, same="x1", **options)


def plus(links, *pairs):
    return pd.concat([links, pd.DataFrame(pairs, columns=links.columns)]).drop_duplicates()


def ids(nodes, asked, group=0):
    return nodes.loc[(nodes["group"] == group) & (nodes["asked"] == asked), "id"].tolist()


def test_one_who_names_too_many_is_named_and_hides_no_cap():
    nodes, links = survey(cap=3)
    more = plus(links, *(("p21", f"p{k}") for k in range(22, 40)))
    said = fit(nodes, more, cap=3).symptoms["stray_rows"]
    assert "one node names more" in said
    assert "'p21' in the group '1'" in said
    assert "`cap=3`" in fit(nodes, more).symptoms["cap"]
    assert "stray_rows" not in fit(nodes, links, cap=3).symptoms
    with pytest.raises(InputError, match=r"cap=2, but .* nodes name more"):
        fit(nodes, links, cap=2)


@pytest.mark.parametrize("method", ["adjusted", "naive"])
@pytest.mark.parametrize(
    "changes", [{}, TWO, TWO | {"reported_by": "either_end"}, TWO | {"reported_by": "each_end"}]
)
def test_a_link_that_nobody_reported_is_named_and_left_out(changes, method):
    nodes, *measures = survey(not_asked=0.3, **changes)
    one, other = ids(nodes, asked=0)[:2]
    clean = fit(nodes, measures, respondent="asked", method=method)
    measures[-1] = plus(measures[-1], (one, other))
    result = fit(nodes, measures, respondent="asked", method=method)
    pd.testing.assert_frame_equal(result.tidy(), clean.tidy())
    assert f"the link from '{one}' to '{other}' in the group '0'" in result.symptoms["stray_rows"]


def test_many_links_that_nobody_reported_are_an_error():
    nodes, links = survey(not_asked=0.3)
    nodes.loc[nodes["group"] < 3, "asked"] = 0
    with pytest.raises(InputError, match="neither end was asked"):
        fit(nodes, links, respondent="asked")


def test_a_few_links_do_not_make_up_for_those_to_the_unasked():
    nodes, links = survey(not_asked=0.4)
    to_asked = links["target"].isin(nodes["id"][nodes["asked"] == 1]).to_numpy()
    place = np.cumsum(~to_asked)
    for count in (0, 1, 10):
        with pytest.raises(IdentificationError, match="o link of measure 1 involves"):
            fit(nodes, links[to_asked | (place <= count)], respondent="asked")
    partly = fit(nodes, links[to_asked | (place <= place[-1] / 4)], respondent="asked")
    assert "of the links that their number suggests" in partly.symptoms["non_response"]
    assert "non_response" not in fit(nodes, links, respondent="asked").symptoms


def test_names_that_are_each_given_once_are_no_such_fault():
    nodes, links = survey()
    typos = plus(links, *((f"p{k}", f"typo {k}") for k in range(0, 1200, 4)))
    assert "non_response" not in fit(nodes, typos, missing_outcome="fill").symptoms


def test_a_measure_stays_symmetric_without_one_row():
    nodes, first, second = survey(symmetrized=True, **TWO)
    with pytest.raises(IdentificationError, match="single symmetric measure"):
        fit(nodes, first[1:])
    for options in ({"merge": True}, {"cap": 19}, {"true_network": "directed"}):
        with pytest.raises(IdentificationError, match="is symmetric"):
            fit(nodes, [first[1:], second[1:]], **options)
    source, target = first.iloc[0]
    said = fit(nodes, [first[1:], second]).symptoms["stray_rows"]
    assert f"symmetric but for the link from '{target}' to '{source}'" in said
    edited = first.sample(frac=0.99, random_state=0)
    assert "adjusts for next to nothing" in fit(nodes, edited).symptoms["stray_rows"]


def test_two_measures_stay_identical_without_one_row():
    nodes, links = survey()
    with pytest.raises(IdentificationError, match="identical"):
        fit(nodes, [links, links[1:]])
    assert "the same but for 60 links" in fit(nodes, [links, links[60:]]).symptoms["stray_rows"]
