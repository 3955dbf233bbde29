"""Recentred instruments: by enumerating assignments, against dense matrices, and from files."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

import noisylinks
from noisylinks import IdentificationError, InputError
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Columns, Sample
from noisylinks.method.surveys.arrangement import as_fitted
from noisylinks.simulation.draw import block_diagonal
from termed import CASES, ONE, SMALL, TWO, assert_equals_dense, case, with_terms

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
STRATA = np.array([0, 0, 0, 0, 1, 1, 1, 2])


def every_assignment(text, reports):
    """Two of four and one of three are treated, and the last node cannot be. Each is a group."""
    chosen = product(combinations(range(4), 2), range(4, 7))
    treated = np.array([np.isin(range(8), [*pair, one]) for pair, one in chosen], float)
    count, x = len(treated), Columns(treated.reshape(-1, 1), ("t",))
    measures = tuple(block_diagonal(np.tile(each, (count, 1, 1))) for each in reports)
    sample = Sample(np.zeros(8 * count), x, x, np.full(count, 8), measures, randomized=("t",))
    return with_terms(replace(sample, strata=np.tile(STRATA, count)), text), treated


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["sum", "mean", "any"])
def test_an_instrument_is_the_term_less_its_mean_over_all_assignments(kind, seed):
    reports = (np.random.default_rng(seed).random((2, 8, 8)) < 0.15 + 0.2 * seed) & ~np.eye(
        8, dtype=bool
    )
    sample, treated = every_assignment(f"{kind}.t", reports)
    sample = as_fitted(sample, Model())
    (lag,) = Model().structural_forms(sample)[0].lags(sample)
    total, names = treated @ reports[1].T, reports[1].sum(axis=1)
    term = {"sum": total, "mean": total / (names + 2), "any": total > 0}[kind]
    same_own = treated[:, None] == treated  # [assignment, another, node]
    expected = (same_own * term).sum(axis=1) / same_own.sum(axis=1)
    np.testing.assert_allclose(lag.columns().reshape(-1, 8), term - expected, atol=1e-12)


def declared(sample):
    strata = np.random.default_rng(0).integers(2, size=len(sample.y))
    return replace(sample, randomized=("t",), strata=strata)


@pytest.mark.parametrize(("text", "survey"), [each for each in CASES if ".t" in each[0]])
def test_equals_the_dense_calculation(text, survey):
    sample, model = case(text, survey)
    assert_equals_dense(declared(sample), replace(model, degree_instrument=False))


@pytest.mark.parametrize(("survey", "form"), [("one", "both"), ("two", None), ("absent", None)])
@pytest.mark.parametrize("text", ["any.t t:any.t", "mean.t", "sum.y sum.t"])
@pytest.mark.parametrize("by_treatment", [False, True])
def test_with_weights_cells_and_rates_by_arm_too(text, survey, form, by_treatment):
    sample, model = case(text, survey, groups=150, treated=0.4)
    rng, count = np.random.default_rng(1), len(sample.y)
    cells = Columns((2 * sample.group + rng.integers(2, size=count))[:, None], ("cells",))
    sample = replace(declared(sample), weights=rng.lognormal(size=count), effects=cells)
    if by_treatment:
        arm = sample.covariates["t"].astype(int)
        sample = replace(sample, category=arm, category_names=("no", "yes"))
        assert as_fitted(sample, model).rates_follow_treatment
    assert_equals_dense(sample, replace(model, form=form))


@pytest.mark.parametrize("survey", ["one", "two"])
def test_the_jackknife_equals_refits(survey):
    sample, model = case("any.t t:any.t", survey)
    without_first = estimate(declared(sample).of_groups(range(1, 70)), model)
    left_out = estimate(declared(sample), model).left_out.params[0]
    np.testing.assert_allclose(left_out, without_first.params)


@pytest.fixture(scope="module")
def trial():
    """No spillover, an outcome that is concave in the links, and strata treated at 10% and 50%."""
    changes = {"groups": 500, "size": 30, "pi1": 0.2, "degree_spread": 0.7, "kind_homophily": 2.0}
    effects = {"peer": 0.0, "concave": 2.0, "effects": {"treated": 1.0, "kind": 1.0}}
    return noisylinks.simulate(SMALL | changes | effects, rates=ONE, treated=0.1, treated_of_b=0.5)


def fit(drawn, formula, nodes=None, **options):
    nodes = drawn.nodes if nodes is None else nodes
    return noisylinks.fit(formula, nodes, drawn.links, same="x1", **options)


@pytest.mark.parametrize("term", ["peer_any(treated)", "peer_sum(treated)", "peer_mean(treated)"])
def test_it_finds_no_spillover_where_the_plain_fit_does(trial, term):
    formula = f"y ~ {term} + treated + x1 + x2"
    result = fit(trial, formula, randomized="treated", strata="kind")
    assert abs(result.tstats[term]) < 3
    assert abs(result.naive.tstats[term]) < 3
    assert "recentred" in result.naive.description["estimator"]
    assert fit(trial, formula).tstats[term] > 6


def test_dummies_and_other_spellings_of_the_treatment_are_recentred(trial, tmp_path):
    arms = np.array(["control", "cash", "loan"])[trial.nodes.eval("treated * (1 + id % 2)")]
    trial.nodes.assign(arm=arms).to_csv(tmp_path / "nodes.csv", index=False)
    formula = "y ~ x1 * peer_sum(C(arm, contr.treatment('control'))) + peer_any(arm == 'cash') + x2"
    result = fit(trial, formula, tmp_path / "nodes.csv", randomized="ARM", strata=["kind"])
    z = result._fit.equations[0].z
    assert len(z.names) == 7
    assert all("recentred" in name for name in z.names[z.covariates :])


@pytest.mark.parametrize(
    ("term", "options", "error", "message"),
    [
        ("peer_sum(village)", {"randomized": "village"}, IdentificationError, "within a group"),
        ("peer_sum(x1)", {"randomized": "x1", "strata": "x1"}, IdentificationError, "stratum"),
        ("peer_sum(x1)", {"randomized": "treated"}, InputError, "no peer term or instrument"),
        ("peer_sum(x1)", {"randomized": "tretaed"}, InputError, "the nearest is 'treated'"),
        (
            "peer_sum(x1)",
            {"randomized": "x1", "degree_instrument": True},
            IdentificationError,
            "bias",
        ),
        ("peer_sum(x1)", {"strata": "kind"}, InputError, "`strata` needs `randomized`"),
        ("peer_sum(I(treated * x1))", {"randomized": "treated"}, InputError, "add it to `strata`"),
        ("peer_sum(x1)", {"randomized": "x1", "strata": "gaps"}, InputError, "is empty for 10"),
    ],
)
def test_refusals(term, options, error, message):
    drawn = noisylinks.simulate(SMALL, rates=TWO)
    nodes = drawn.nodes.eval("village = group % 2").assign(
        gaps=lambda t: t["kind"].mask(t["id"] < 10)
    )
    with pytest.raises(error, match=message):
        fit(drawn, f"y ~ {term} + x2", nodes, **options)
