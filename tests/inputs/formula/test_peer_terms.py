"""Peer terms in a formula become the sample's terms and columns, or are refused with a reason."""

import numpy as np
import pandas as pd
import pytest

import noisylinks
from noisylinks import InputError
from noisylinks.inputs import limits
from noisylinks.inputs.assemble import assemble
from noisylinks.method.peers.means import MEAN
from noisylinks.method.peers.sums import SUM
from noisylinks.method.terms import COUNT, Of, PeerTerm
from noisylinks.options.fit import Options

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")


@pytest.fixture(scope="module")
def nodes(drawn):
    rng, count = np.random.default_rng(0), len(drawn.nodes)
    return drawn.nodes.assign(
        y=drawn.nodes["y"] - drawn.nodes["y"].min() + 1,
        t=rng.integers(0, 2, count),
        said=rng.choice(["yes", "no"], count),
        caste=rng.choice(["a", "b", "c [x]"], count),
        peer_sum=rng.normal(size=count),
        **{"net income": rng.normal(size=count)},
    )


@pytest.fixture
def read(nodes, drawn):
    def assembled(formula, table=nodes, links=drawn.links, **options):
        return assemble(formula, table, links, Options(same="x1", **options))

    return assembled


@pytest.mark.parametrize(
    ("formula", "terms", "covariates"),
    [
        ("y ~ peer_mean(y) + peer_mean(x2)", ["peer_mean(y)", "peer_mean(x2)"], []),
        ("y ~ peer_any(t)", ["peer_any(t)"], []),
        (
            "y ~ t * peer_any(t) + peer_count()",
            ["peer_any(t)", "t:peer_any(t)", "peer_count()"],
            ["t"],
        ),
        ("y ~ peer_sum(t):x1 + peer_sum(t)", ["peer_sum(t):x1", "peer_sum(t)"], []),
        (
            "y ~ (x1 + x2)*peer_any(t)",
            ["peer_any(t)", "x1:peer_any(t)", "x2:peer_any(t)"],
            ["x1", "x2"],
        ),
        ("y ~ peer_mean(caste)", ["peer_mean(caste)[T.b]", "peer_mean(caste)[T.c [x]]"], []),
        ("y ~ kind:peer_count()", ["kind[a]:peer_count()", "kind[b]:peer_count()"], []),
        ("y ~ kind*peer_sum(y)", ["peer_sum(y)", "kind[T.b]:peer_sum(y)"], ["kind[T.b]"]),
        ("y ~ peer_sum(poly(x2, 2))", [f"peer_sum(poly(x2, 2))[{k}]" for k in (1, 2)], []),
        ("y ~ peer_sum(`net income`)", ["peer_sum(`net income`)"], []),
        ("y ~ peer_any(x2>0) + peer_sum", ["peer_any(x2 > 0)"], ["peer_sum"]),
        ("y ~ peer_sum(peer_sum) + peer_sum( peer_sum )", ["peer_sum(peer_sum)"], []),
        ("y ~ peer_sum + x1", [], ["peer_sum", "x1"]),
    ],
)
def test_coefficients_are_named_and_ordered_as_written(read, formula, terms, covariates):
    sample = read(formula).sample
    assert [term.name for term in sample.terms] == terms
    assert list(sample.covariates.names) == covariates


def test_each_term_says_what_it_is_of_and_each_column_is_kept_once(read, nodes):
    sample = read(
        "log(y) ~ peer_mean(log(y)) + t*(peer_sum(x2) + peer_count()) + peer_mean(x2)"
    ).sample
    assert sample.terms == (
        PeerTerm("peer_mean(log(y))", MEAN, Of.OUTCOME),
        PeerTerm("peer_sum(x2)", SUM, "x2"),
        COUNT,
        PeerTerm("t:peer_sum(x2)", SUM, "x2", "t"),
        PeerTerm("t:peer_count()", SUM, Of.LINKS, "t"),
        PeerTerm("peer_mean(x2)", MEAN, "x2"),
    )
    np.testing.assert_array_equal(sample.contextual.values, nodes[["x2"]])
    np.testing.assert_array_equal(sample.multipliers.values, nodes[["t"]])


@pytest.mark.parametrize("own", ["x2*", "caste:", "caste*x2*", "(caste + kind)*", "caste:kind:"])
@pytest.mark.parametrize("variable", ["t", "said", "caste", "C(t)", "poly(x2, 2)"])
def test_products_are_those_of_the_same_term_in_numbers(read, nodes, own, variable):
    """With any numbers for the peers' values, formulaic's own coding spans the same columns."""
    from formulaic import model_matrix

    sample = read(f"y ~ {own}peer_sum({variable})").sample
    names = sample.contextual.names
    made_up = pd.DataFrame(np.random.default_rng(1).normal(size=(len(nodes), len(names))))
    times = dict(zip(sample.multipliers.names, sample.multipliers.values.T, strict=True))
    products = [made_up[names.index(t.variable)] * times.get(t.times, 1) for t in sample.terms]
    ours = np.column_stack([np.ones(len(nodes)), sample.covariates.values, *products])
    table = pd.concat([nodes, made_up.add_prefix("p")], axis=1)
    theirs = model_matrix(f"{own}({' + '.join(made_up.add_prefix('p'))})", table).to_numpy(float)
    rank = np.linalg.matrix_rank
    assert ours.shape[1] == rank(ours) == rank(theirs) == rank(np.hstack([ours, theirs]))


def test_any_of_a_yes_or_no_column_is_any_yes(read, nodes):
    sample = read("y ~ peer_any(said)").sample
    np.testing.assert_array_equal(sample.contextual.values[:, 0], nodes["said"] == "yes")


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("y ~ peer_sum(log(y))", {}, "uses the outcome's column 'y'"),
        ("log(y) ~ peer_mean(y)", {}, r"as it stands before the ~, log\(y\)"),
        ("y ~ peer_any(y > 3)", {}, "uses the outcome's column"),
        ("y ~ y:peer_sum(x2)", {}, "cannot also explain"),
        ("t ~ peer_any(t)", {}, "peer_any of the outcome"),
        ("y ~ peer_any(x2)", {}, "yes or no"),
        ("y ~ peer_any(I(2 * t))", {}, "yes or no"),
        ("y ~ peer_sum(t):peer_count()", {}, "product of peer terms"),
        ("y ~ peer_sum(t)/peer_count()", {}, "product of peer terms"),
        ("y ~ log(peer_count())", {}, "cannot stand inside"),
        ("y ~ I(peer_sum(t) > 0)", {}, "cannot stand inside"),
        ("y ~ C(peer_count())", {}, "cannot stand inside"),
        ("y ~ peer_sum(peer_mean(t))", {}, "cannot stand inside"),
        ("y ~ peer_sum(I(t * peer_count()))", {}, "cannot stand inside"),
        ("peer_sum(y) ~ x1", {}, "not in the outcome"),
        ("y ~ x1", {"instruments": ["peer_sum(x2)"]}, "not in `instruments`"),
        ("y ~ x1", {"contextual": "peer_mean(x2)"}, "not in `contextual`"),
        ("y ~ peer_sum(t)", {"instruments": "x2"}, "no term of that"),
        ("y ~ peer_sum(y) + x1", {"contextual": ["x2"]}, "Leave out `contextual`"),
        ("y ~ peer_sum(y) + x1", {"peers": "mean"}, "Leave out peers='mean'"),
        ("y ~ peer_sum()", {}, "takes one variable"),
        ("y ~ peer_sum(x=t)", {}, "takes one variable"),
        ("y ~ peer_sum(x1, x2)", {}, "takes one variable"),
        ("y ~ peer_sum(x1 + x2)", {}, "Write a term for each"),
        ("y ~ peer_sum(1)", {}, "uses no column"),
        ("y ~ peer_count(t)", {}, "counts all peers"),
        ("y ~ (peer_count() - 1):t", {}, "where a column is expected"),
        ("y ~ peer_avg(y)", {}, "peer terms peer_sum, peer_mean"),
        ("y ~ peer_sum(x3)", {}, "x3"),
    ],
)
def test_what_has_no_estimator_is_refused(read, formula, options, message):
    with pytest.raises(InputError, match=message):
        read(formula, **options)


def test_a_column_cannot_take_a_terms_name(read, nodes):
    with pytest.raises(InputError, match="Rename the column"):
        read("y ~ peer_count() + `peer_count()`", nodes.assign(**{"peer_count()": nodes["x2"]}))


def test_peer_terms_count_toward_the_limits(read, nodes, monkeypatch):
    with pytest.raises(InputError, match="beyond the limit"):
        read("y ~ caste:peer_sum(C(k))", nodes.assign(k=nodes["id"] % 200))
    monkeypatch.setitem(limits.LIMITS, "nodes times instruments", 12 * len(nodes))
    read("y ~ peer_sum(t)")
    with pytest.raises(InputError, match="nodes times instruments"):
        read("y ~ caste:peer_sum(caste)")


def with_gaps(nodes, **rows):
    return nodes.assign(
        **{name: nodes[name].mask(nodes["id"].isin(at)) for name, at in rows.items()}
    )


def test_a_peer_needs_an_outcome_only_if_a_term_is_of_it(read, nodes):
    table = with_gaps(nodes, y=[0, 1, 2], t=[2])
    data = read("y ~ peer_sum(t) + x2", table)
    assert (len(data.sample.y), data.sample.nobs) == (len(nodes) - 1, len(nodes) - 3)
    assert np.isnan(data.sample.y[:2]).all()
    assert data.set_aside["nodes without an outcome, kept as peers"] == 2
    assert data.set_aside["nodes without an outcome"] == 1
    assert len(read("y ~ peer_sum(t) + peer_sum(y)", table).sample.y) == len(nodes) - 3


def test_a_gap_in_a_terms_variable_is_an_error_or_is_left_to_be_filled(read, nodes, drawn):
    table = with_gaps(nodes, x2=[4]).drop(index=20)
    formula = "y ~ peer_mean(x2) + x1:peer_sum(t)"
    with pytest.raises(InputError, match=r"'x2' of a peer term .*missing_outcome='fill'"):
        read(formula, table)
    sample = read(formula, table, missing_outcome="fill").sample
    outsider = np.flatnonzero(np.isnan(sample.y))
    unknown = [np.flatnonzero(np.isnan(column)).tolist() for column in sample.contextual.values.T]
    assert unknown == [[4, *outsider], [*outsider]]
    assert sample.multipliers.values[outsider].tolist() == [[0]]


def test_a_row_needs_what_multiplies_its_terms(read, nodes):
    sample = read("y ~ x2:peer_sum(t)", with_gaps(nodes, x2=[4])).sample
    assert np.flatnonzero(~sample.rows).tolist() == [4]


@pytest.mark.parametrize(("missing_outcome", "incomplete"), [("drop", [4, 5]), ("fill", [4])])
def test_incomplete_nodes_are_marked(read, nodes, missing_outcome, incomplete):
    table = with_gaps(nodes, x2=[4], t=[5])
    sample = read("y ~ x2", table, instruments="t", missing_outcome=missing_outcome).sample
    assert np.flatnonzero(sample.incomplete).tolist() == incomplete


@pytest.mark.parametrize(
    ("terms", "options"),
    [("peer_sum(y)", {}), ("peer_sum(y) + peer_sum(caste)", {"contextual": "caste"})],
)
def test_written_sums_give_the_numbers_of_the_options(nodes, drawn, terms, options):
    written = noisylinks.fit(f"y ~ {terms} + x1 + x2", nodes, drawn.links, same="x1")
    implied = noisylinks.fit("y ~ x1 + x2", nodes, drawn.links, same="x1", **options)
    np.testing.assert_array_equal(written.params, implied.params)
    np.testing.assert_array_equal(written.cov, implied.cov)


@pytest.mark.parametrize("missing_outcome", ["drop", "fill"])
def test_the_advice_on_a_gap_in_peer_any_works(nodes, drawn, missing_outcome):
    def fit(table):
        formula = "y ~ peer_any(t) + x2"
        return noisylinks.fit(
            formula, table, drawn.links, same="x1", missing_outcome=missing_outcome
        )

    gaps = nodes.assign(t=nodes["t"].mask(nodes.index % 50 == 0))
    with pytest.raises(InputError, match="Fill it in, or remove those nodes") as refusal:
        fit(gaps)
    assert "missing_outcome" not in str(refusal.value)
    assert fit(gaps.fillna({"t": 0})).nobs == len(nodes)
    missing_outcome = "drop"  # or those who are removed return as names outside the table
    assert fit(gaps.dropna()).nobs == len(gaps.dropna())
