"""Who was asked, peers without an outcome and clusters, from tables to the estimate."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import noisylinks
from layouts import NODES, ROLLS, SIZE, TRUTH, edges, nominations, read
from noisylinks import InputError, Links
from noisylinks.cli import main
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
FORMULA = "y ~ x1 + x2"


def fit(nodes, links, **options):
    return noisylinks.fit(FORMULA, nodes, links, same="x1", **options)


def assert_as(result, sample, **options):
    expected = estimate(sample, Model(**options))
    np.testing.assert_allclose(result.params, expected.params, rtol=1e-9)
    np.testing.assert_allclose(result.std_errors, expected.std_errors, rtol=1e-7)


def by(asked, links):
    return [table[asked[table["source"]]] for table in links]


def as_measures(sample, asked):
    measures = tuple(h.multiply(asked[:, None]).tocsr() for h in sample.measures)
    for matrix in measures:
        matrix.eliminate_zeros()
    return replace(sample, measures=measures, asked=asked)


def test_respondents_and_clusters_on_the_command_line(drawn, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    asked = (drawn.nodes["id"] % 4 > 0).to_numpy()
    group = drawn.nodes["group"]
    nodes = drawn.nodes.assign(asked=np.where(asked, "yes", "no"), town=group % 2, school=group % 5)
    nodes[::-1].to_csv("nodes.csv", index=False)
    for name, links in zip("ab", by(asked, drawn.links), strict=True):
        links.to_csv(f"{name}.csv", index=False)
    flags = (
        "--links a.csv --links b.csv --same x1 --respondent asked --cluster town --cluster school"
    )
    assert main(["fit", "nodes.csv", "--formula", FORMULA, "--format", "json", *flags.split()]) == 0
    printed = json.loads(capsys.readouterr().out)["coefficients"][0]
    sample = replace(as_measures(drawn.sample(), asked), cluster=np.arange(30) % 10)
    expected = estimate(sample, Model())
    assert printed["estimate"] == pytest.approx(expected.params[0])
    assert printed["std_error"] == pytest.approx(expected.std_errors[0])


def test_a_cluster_must_contain_whole_groups():
    with pytest.raises(InputError, match="group '2' spans the clusters '0', '1' of 'school'"):
        read(edges(), NODES.assign(school=NODES.index // 10), cluster="school")
    with pytest.raises(InputError, match="'school' .* is empty in 9 rows"):
        read(edges(), NODES.assign(school=NODES["group"].replace(2, np.nan)), cluster="school")
    with pytest.raises(InputError, match="'x' .* is `respondent`"):
        read(edges(), respondent="x")


def test_any_number_of_questions_are_merged(drawn):
    union = pd.concat(drawn.links)
    thirds = [union[k::3] for k in range(3)]
    rates = {"rates": [(0.1, 0.05)], "true_network": "undirected"}
    merged = fit(drawn.nodes, thirds, merge=True, **rates)
    np.testing.assert_allclose(merged.params, fit(drawn.nodes, union, **rates).params)
    with pytest.raises(InputError, match="not 3.*`merge`"):
        fit(drawn.nodes, thirds)


def test_nodes_without_an_outcome_stay_peers(drawn):
    known = (drawn.nodes["id"] % 5 > 0).to_numpy()
    nodes = drawn.nodes.assign(y=drawn.nodes["y"].where(known))
    result = fit(nodes, drawn.links, missing_outcome="fill")
    assert_as(result, replace(drawn.sample(), y=nodes["y"].to_numpy(), rows=known))
    assert result.set_aside["nodes without an outcome, kept as peers"] == 90
    assert not any("lead to" in said for said in result.warnings)
    said = "Of the links of measure 1, 2.% lead to peers with no outcome.*missing_outcome='fill'"
    with pytest.warns(noisylinks.NoisyLinksWarning, match=said):
        assert not any("same ids" in said for said in fit(nodes, drawn.links).warnings)


@pytest.mark.parametrize("options", [{}, {"undirected": True, "one_sided": True}], ids=str)
def test_a_name_outside_the_table_is_like_a_blank_row_that_was_not_asked(drawn, options):
    present = (drawn.nodes["id"] % 5 > 0).to_numpy()
    links = by(present, drawn.links)
    named = drawn.nodes["id"].isin(pd.concat(links)["target"])
    blank = drawn.nodes[["id", "group"]].join(drawn.nodes[present][["y", "x1", "x2"]])
    rows = blank.assign(asked=present)[present | named]
    options = options | {"missing_outcome": "fill"}
    result = fit(drawn.nodes[present], links, **options)
    np.testing.assert_allclose(
        result.params, fit(rows, links, respondent="asked", **options).params
    )
    assert (
        result.set_aside["names outside the node table, kept as peers"] == (named & ~present).sum()
    )
    shuffled = [table.sample(frac=1, random_state=1) for table in links]
    assert fit(drawn.nodes[present][::-1], shuffled, **options).to_json() == result.to_json()


def test_outsiders_are_peers_in_each_group_that_names_them():
    nodes, inside = ROLLS[ROLLS["id"] < SIZE], (ROLLS["id"] < SIZE).to_numpy()
    wide = nominations(ROLLS, nobody=0)
    for links in (edges(ROLLS), Links(wide, names="friend*", nobody=0)):
        data = read(links, nodes, missing_outcome="fill", contextual="x")
        stay = inside | TRUTH.any(axis=0)
        expected = (TRUTH & inside[:, None])[np.ix_(stay, stay)]
        np.testing.assert_array_equal(data.sample.measures[0].toarray(), expected)
        np.testing.assert_array_equal(data.sample.asked, inside[stay])
        for x in (data.variables["x"], data.sample.contextual.values[:, 0]):
            np.testing.assert_array_equal(x, NODES["x"].where(inside)[stay])


def test_names_outside_the_table_are_pointed_out():
    [said] = read(edges(), NODES[NODES.index % SIZE > 2]).warnings
    assert "outside the node table, such as '1" in said
    assert said.index("missing_outcome='fill'") < said.index("same ids")
    said, *_ = read(
        edges().assign(target=lambda t: t["target"] + 500), missing_outcome="fill"
    ).warnings
    assert "100% of the links of measure 1 lead to names outside" in said
    with pytest.raises(InputError, match="`rates_by` needs a category for every peer"):
        read(edges(), NODES[1:], missing_outcome="fill", rates_by="group")


@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_an_absent_peer_with_no_values_is_like_one_outside_the_table(drawn):
    absent = drawn.nodes["id"] % 7 == 0
    blank = drawn.nodes.assign(asked=~absent)
    blank.loc[absent, ["y", "x1", "x2"]] = np.nan
    links = [each[each["source"] % 7 != 0] for each in drawn.links]
    named = blank["id"].isin(pd.concat(links)["target"])
    options = {"rates": [(0.1, 0.2), (0.08, 0.16)], "contextual": "x2", "respondent": "asked"}
    inside, outside = (
        noisylinks.fit("y ~ x1 + x2", nodes, links, missing_outcome="fill", **options)
        for nodes in (blank[named | ~absent], blank[~absent])
    )
    np.testing.assert_allclose(inside.params, outside.params)
