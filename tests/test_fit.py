"""`fit` on tables in memory: every form of input gives one answer, and nothing is lost unsaid."""

import json
import re
import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import dense
import noisylinks
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Columns
from noisylinks.simulation.draw import block_diagonal


def fit(nodes, links, formula="y ~ x1 + x2", **options):
    return noisylinks.fit(formula, nodes, links, **{"same": "x1"} | options)


def assert_same(ours, theirs):
    np.testing.assert_allclose(ours.params, theirs.params, rtol=1e-9)
    np.testing.assert_allclose(ours.std_errors, theirs.std_errors, rtol=1e-7)


@pytest.fixture(scope="module")
def clean(drawn):
    return fit(drawn.nodes, drawn.links)


def test_equals_linearmodels_on_dense_matrices(drawn, clean):
    sample = drawn.sample()
    rates = dense.rates(sample)
    np.testing.assert_allclose(clean.rates, rates, atol=1e-10)
    theirs = dense.fit(sample, Model(), rates[2:].reshape(2, 1, 1, 2))
    np.testing.assert_allclose(clean.params, theirs.params[-3:], atol=1e-9)
    naive = dense.fit(sample, Model(method="naive"), np.zeros((2, 1, 1, 2)))
    np.testing.assert_allclose(clean.tidy()["naive_estimate"], naive.params[-3:], atol=1e-9)
    assert list(clean.params.index) == ["peer", "x1", "x2"]


@pytest.mark.parametrize("seed", range(3))
def test_row_order_changes_no_bit_and_inputs_are_untouched(drawn, seed):
    tables = [table.sample(frac=1, random_state=seed) for table in (drawn.nodes, *drawn.links)]
    before = [table.copy(deep=True) for table in tables]
    options = {"vcov": "bootstrap", "draws": 50}
    shuffled = fit(tables[0], tables[1:], **options)
    assert shuffled.to_json() == fit(drawn.nodes, drawn.links, **options).to_json()
    for table, copy in zip(tables, before, strict=True):
        pd.testing.assert_frame_equal(table, copy)


@pytest.mark.parametrize(
    "form", [sparse.csr_matrix, sparse.coo_array, sparse.dok_array, lambda h: h.toarray() > 0]
)
def test_matrices_follow_the_order_of_the_node_table(drawn, clean, form):
    order = np.random.default_rng(0).permutation(len(drawn.nodes))
    matrices = [form(block_diagonal(report)[order][:, order]) for report in drawn.reports]
    assert_same(fit(drawn.nodes.iloc[order], matrices), clean)


def test_graphs(drawn, clean):
    def graphs(kind):
        return [nx.from_pandas_edgelist(links, create_using=kind) for links in drawn.links]

    assert_same(fit(drawn.nodes, graphs(nx.DiGraph)), clean)
    both_ways = [pd.concat([t, t.set_axis(["target", "source"], axis=1)]) for t in drawn.links]
    assert_same(fit(drawn.nodes, graphs(nx.Graph)), fit(drawn.nodes, both_ways))
    assert_same(fit(drawn.nodes, drawn.links, undirected=True), fit(drawn.nodes, both_ways))
    paired = [nx.relabel_nodes(graph, lambda i: divmod(i, 15)) for graph in graphs(nx.DiGraph)]
    assert_same(fit(drawn.nodes.assign(id=drawn.nodes["id"] % 15), paired), clean)


@pytest.mark.parametrize(
    ("in_nodes", "in_links"),
    [
        ("hh {}".format, " hh {} ".format),
        ("{:04d}".format, int),
        (int, "{:04d}".format),
        (float, int),
        ("{}.0".format, str),
        (int, float),
        (lambda i: i * 10**12 - 5, lambda i: i * 10**12 - 5),
        (lambda i: "0" * (i % 2) + str(i // 2), lambda i: "0" * (i % 2) + str(i // 2)),
        (lambda i: f"{10**20 + i}", lambda i: f"{10**20 + i}"),
    ],
)
def test_ids_in_any_spelling(drawn, clean, in_nodes, in_links):
    nodes = drawn.nodes.assign(id=drawn.nodes["id"].map(in_nodes))
    assert_same(fit(nodes, [links.map(in_links) for links in drawn.links]), clean)


def test_ids_unique_only_within_a_group(drawn, clean):
    nodes = drawn.nodes.assign(
        id=drawn.nodes["id"] % 15, group="v" + drawn.nodes["group"].astype(str)
    )
    links = [(t % 15).assign(group="v" + (t["source"] // 15).astype(str)) for t in drawn.links]
    assert_same(fit(nodes, links), clean)


def test_index_and_extension_types(drawn, clean):
    nodes = drawn.nodes.convert_dtypes().astype({"group": "category", "x1": "boolean"})
    links = [drawn.links[0].astype("Int64"), drawn.links[1].astype("category")]
    assert_same(fit(nodes.set_index(["group", "id"]), links), clean)


def test_what_is_set_aside_is_counted(drawn, clean):
    extra = pd.DataFrame(
        {"id": [900, 901, 902], "group": [99, 99, 0], "y": [1, 2, np.nan], "x1": 0, "x2": 0}
    )
    odd = [(0, 0), (0, 777), (-1, 3), (0, 20), (1, 31), (2, 47), (900, 901), (902, 0)]
    links = pd.concat(
        [drawn.links[0], drawn.links[0][:4], pd.DataFrame(odd, columns=["source", "target"])]
    )
    result = fit(pd.concat([drawn.nodes, extra]), [links, drawn.links[1]])
    assert_same(result, clean)
    assert {what: count for what, count in result.set_aside.items() if count} == {
        "nodes without an outcome": 1,
        "groups under three members": 1,
        "nodes in groups under three members": 2,
        "links to unknown nodes in measure 1": 2,
        "links to nodes that were set aside in measure 1": 2,
        "self-links in measure 1": 1,
        "links across groups in measure 1": 3,
        "repeated links in measure 1": 4,
    }
    assert "repeated links in measure 1: 4" in result.summary


@pytest.mark.filterwarnings("ignore:The instruments are weak")
def test_a_node_without_a_covariate_stays_a_peer(drawn):
    nodes = drawn.nodes.assign(
        x2=drawn.nodes["x2"].mask(drawn.nodes.index % 7 == 0),
        kind=drawn.nodes["kind"].mask(drawn.nodes.index % 11 == 0),
    )
    result = fit(nodes, drawn.links, "y ~ x1 + x2 + kind")
    values = np.column_stack([nodes["x1"], nodes["x2"].fillna(0), nodes["kind"] == "b"])
    x, rows = Columns(values, ("1", "2", "3")), nodes.notna().all(axis=1).to_numpy()
    sample = replace(drawn.sample(), covariates=x, instruments=x, rows=rows)
    theirs = dense.fit(sample, Model(), result.rates.to_numpy()[2:].reshape(2, 1, 1, 2))
    np.testing.assert_allclose(result.params, theirs.params[-4:], atol=1e-9)
    assert result.set_aside["nodes without a covariate, kept as peers"] == (~rows).sum()


@pytest.mark.filterwarnings("ignore:The instruments are weak")
def test_a_category_seen_only_among_peers_counts_zero(drawn):
    lacking = drawn.nodes.index % 9 == 0
    nodes = drawn.nodes.assign(x2=drawn.nodes["x2"].mask(lacking))
    rare, unknown = (nodes.assign(kind=nodes["kind"].mask(lacking, v)) for v in ("c", None))
    formula = "y ~ x2 + C(kind)"
    assert_same(fit(rare, drawn.links, formula), fit(unknown, drawn.links, formula))


def test_formulas_equal_columns_made_by_hand(drawn):
    nodes = drawn.nodes.assign(k=drawn.nodes.index % 3, **{"my x": np.exp(drawn.nodes["x2"])})
    made = nodes.assign(
        y2=2 * nodes["y"], k1=nodes["k"] == 1, k2=nodes["k"] == 2, both=nodes["x1"] * nodes["x2"]
    )
    ours = fit(nodes, drawn.links, "I(2 * y) ~ log(`my x`) + C(k) + x1:x2")
    assert_same(ours, fit(made, drawn.links, "y2 ~ x2 + k1 + k2 + both"))
    assert list(ours.params.index[2:4]) == ["C(k)[T.1]", "C(k)[T.2]"]


def test_instruments_need_no_covariate(drawn):
    result = fit(drawn.nodes, drawn.links, "y ~ 1", instruments=["x2"])
    sample = drawn.sample()
    sample = replace(
        sample,
        covariates=Columns(np.zeros((450, 0)), ()),
        instruments=Columns(sample.covariates.values[:, 1:], ("x2",)),
    )
    np.testing.assert_allclose(result.params, estimate(sample, Model()).params)


@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
@pytest.mark.parametrize(
    "option",
    [
        {"method": "naive"},
        {"form": 2},
        {"instruments": ["x2"]},
        {"contextual": ["x2"]},
        {"peers": "mean"},
        {"peers": "mean_filled"},
        {"fixed_effects": False},
        {"stacked_effects": "shared"},
        {"rates": [(0.1, 0.2), (0.08, 0.16)]},
        {"rates_by": "kind"},
        {"one_sided": True},
        {"undirected": True},
        {"vcov": "second_step"},
        {"vcov": "jackknife"},
        {"vcov": "bootstrap"},
        {"small_sample": True},
    ],
    ids=str,
)
def test_every_option_changes_the_result_and_exports(drawn, clean, option):
    result = fit(drawn.nodes, drawn.links, **option)
    assert abs(result.std_errors["peer"] / clean.std_errors["peer"] - 1) > 1e-4
    assert json.loads(result.to_json())["coefficients"][0]["estimate"] == result.params["peer"]
    assert f"{result.params['peer']:.4f}" in result.summary
    assert f"{result.params['peer']:.4f}" in result.to_latex()
    assert result.sensitivity().shape == (33, 4)


def test_known_rates_in_each_form(drawn, clean):
    listed = fit(
        drawn.nodes, drawn.links, same=None, rates=clean.rates[2:].to_numpy().reshape(2, 2)
    )
    assert_same(fit(drawn.nodes, drawn.links, rates=clean.rates), listed)
    assert_same(fit(drawn.nodes, drawn.links, vcov="second_step"), listed)
    by_kind = fit(drawn.nodes, drawn.links, rates_by="kind", vcov="second_step")
    table = pd.DataFrame(
        {"source": a, "target": b} | {n: by_kind.rates[f"{n}[{a}, {b}]"] for n in clean.rates.index}
        for a, b in ("ba", "aa", "bb", "ab")
    )
    assert_same(fit(drawn.nodes, drawn.links, rates_by="kind", rates=table), by_kind)


def test_leave_one_out_is_labelled_by_group(drawn):
    nodes = drawn.nodes.assign(group="v" + drawn.nodes["group"].astype(str))
    left_out = fit(nodes, drawn.links).leave_one_out().set_index("group")["estimate"]
    without = fit(nodes[nodes["group"] != "v7"], drawn.links)
    assert left_out["v7"] == pytest.approx(without.params["peer"], rel=1e-9)


@pytest.mark.parametrize(
    ("change", "options", "said"),
    [
        (lambda n: n[n["group"] < 15], {}, "only 15 groups"),
        (lambda n: n[n["id"] % 15 > 1], {}, "links to unknown nodes"),
        (
            lambda n: n.assign(z=np.cos(n["id"] ** 2)),
            {"instruments": ["z"]},
            "instruments are weak",
        ),
        (
            lambda n: n.assign(kind=n["kind"].mask(n["id"] < 40, "A")),
            {"instruments": ["kind", "x2"]},
            "only in case",
        ),
    ],
)
def test_warnings(drawn, change, options, said):
    with pytest.warns(noisylinks.NoisyLinksWarning) as caught:
        result = fit(change(drawn.nodes), drawn.links, **options)
    assert any(said in str(warning.message) for warning in caught)
    assert any(said in warning for warning in result.warnings)


@pytest.mark.parametrize("method", ["adjusted", "naive"])
@pytest.mark.parametrize("term", ["peer_count()", "peer_mean(level)", "peer_any(everyone)"])
def test_a_peer_term_that_the_group_effects_absorb_is_refused(method, term):
    """Everyone names exactly three. Rounding error must not pass for variation."""
    drawn = noisylinks.simulate(size=20, network="undirected", pi1=0.8, pi0=0.5, cap=3)
    nodes = drawn.nodes.assign(level=np.sin(drawn.nodes["group"]), everyone=1)
    options = {"method": method, "rates": (0.1, 0.7) if method == "adjusted" else None}
    with warnings.catch_warnings(action="ignore"):
        plain = noisylinks.fit("y ~ x1 + x2", nodes, drawn.links[0], **options)
    assert plain.to_dict()["count_control"] is None
    with pytest.raises(noisylinks.IdentificationError, match=re.escape(f"'{term}' is constant")):
        noisylinks.fit(f"y ~ peer_sum(y) + {term} + x1 + x2", nodes, drawn.links[0], **options)


@pytest.mark.parametrize("fixed_effects", [True, False])
@pytest.mark.parametrize("absent", [0, 2])
@pytest.mark.parametrize("terms", ["C(band)", "C(band) * x2", "C(band) * peer_sum(y)"])
def test_a_level_that_no_regressed_row_has_gets_no_dummy(drawn, fixed_effects, absent, terms):
    nodes = drawn.nodes.eval("band = id % 4").eval(f"used = band != {absent}")
    options = {"subset": "used", "instruments": ["x1", "x2"], "fixed_effects": fixed_effects}
    with warnings.catch_warnings(action="ignore"):
        ours, recoded = (
            noisylinks.fit(f"y ~ x1 + {terms}", table, drawn.links, same="x1", **options)
            for table in (nodes, nodes.replace({"band": {absent: 3}}))
        )
    pd.testing.assert_series_equal(ours.params, recoded.params)
    assert [note for note in ours.notes if "dummy" in note or "absorb" in note] == [
        f"No regressed row has the level '{absent}' of 'C(band)', which therefore gets no dummy."
    ]
