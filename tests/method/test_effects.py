"""Further fixed effects, against linearmodels with dummies, dense matrices and refits."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from linearmodels.iv import IV2SLS

import noisylinks
from noisylinks import IdentificationError, InputError
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.simulation.draw import block_diagonal
from termed import CASES, ONE, SMALL, TWO, assert_equals_dense, case, with_effects

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
LAYOUTS = ["cells", "across", "cells crossed across"]


@pytest.mark.parametrize(
    ("text", "survey", "layout"),
    [(*each, LAYOUTS[k % 3]) for k, each in enumerate(CASES) if each[1] != "shared"],
)
def test_peer_terms_equal_the_dense_calculation(text, survey, layout):
    sample, model = case(text, survey)
    assert_equals_dense(with_effects(sample, layout), model)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("rates", "peers"), [(ONE, "sum"), (ONE, "mean_filled"), (TWO, "sum")])
def test_the_papers_model_equals_the_dense_calculation(layout, rates, peers):
    sample = noisylinks.simulate(SMALL, rates=rates, contextual=(0, 0.2)).sample()
    assert_equals_dense(with_effects(sample, layout, weights=False), Model(peers=peers))


@pytest.mark.parametrize("layout", LAYOUTS[1:])
@pytest.mark.parametrize(
    ("text", "survey"),
    [("sum.y", "two"), ("sum.y", "one"), ("mean.y", "two"), ("mean.y", "no effects")],
)
def test_the_jackknife_equals_refits(layout, text, survey):
    sample, model = case(text, survey)
    sample = estimate(with_effects(sample, layout), model).sample
    without_first = estimate(sample.of_groups(range(1, 70)), model)
    left_out = estimate(sample, model).left_out.params[0]
    np.testing.assert_allclose(left_out, without_first.params, rtol=1e-6)


@pytest.mark.parametrize("text", ["sum.x1 sum.x2", "mean.t", "any.t t:sum.1"])
@pytest.mark.parametrize("survey", ["one", "two"])
def test_any_effects_in_the_outcome_cancel(text, survey):
    sample, model = case(text, survey)
    sample = with_effects(sample, LAYOUTS[-1])
    shifts = np.random.default_rng(2).normal(size=(140, 3)) * 50
    shifted = replace(sample, y=sample.y + shifts[sample.effects.values, range(3)].sum(axis=1))
    plain, moved = estimate(sample, model), estimate(shifted, model)
    np.testing.assert_allclose(moved.std_errors, plain.std_errors, rtol=1e-6)
    np.testing.assert_allclose(moved.params, plain.params, rtol=1e-6)


@pytest.fixture(scope="module")
def survey():
    drawn = noisylinks.simulate(SMALL, rates=TWO, groups=40)
    rng, count = np.random.default_rng(3), len(drawn.nodes)
    nodes = drawn.nodes.assign(
        sex=rng.choice(["f", "m"], count),
        w=rng.lognormal(size=count),
        district=drawn.nodes["group"] // 5,
        **{"the enumerator": rng.choice(list("abcdef"), count)},
    )
    return drawn, nodes


def fit(survey, effects, nodes=None, **options):
    drawn, table = survey
    table = table if nodes is None else nodes
    return noisylinks.fit(f"y ~ x1 + x2 {effects}", table, drawn.links, same="x1", **options)


@pytest.mark.parametrize("groups", [True, False])
def test_a_naive_fit_from_files_equals_linearmodels_with_dummies(survey, tmp_path, groups):
    drawn, nodes = survey
    nodes.to_csv(tmp_path / "nodes.csv", index=False)
    written = "`the enumerator` + " + ("group^sex + group^kind" if groups else "district")
    ours = noisylinks.fit(
        f"y ~ x1 + x2 | {written}",
        tmp_path / "nodes.csv",
        drawn.links[0],
        method="naive",
        weights="w",
        fixed_effects=groups,
    )
    group = nodes["group"].astype(str)
    labels = [group + nodes["sex"], group + nodes["kind"]] if groups else [nodes["district"]]
    dummies = np.hstack([pd.get_dummies(each) for each in (*labels, nodes["the enumerator"])])
    left, sizes, _ = np.linalg.svd(1.0 * dummies, full_matrices=False)
    x, links = nodes[["x1", "x2"]].to_numpy(), block_diagonal(drawn.reports[0])
    exogenous = np.hstack([left[:, sizes > 1e-8], x])
    theirs = IV2SLS(nodes["y"], exogenous, links @ nodes["y"], links @ x, weights=nodes["w"]).fit(
        cov_type="clustered", clusters=nodes["group"]
    )
    np.testing.assert_allclose(ours.params, theirs.params.iloc[[-1, -3, -2]])
    np.testing.assert_allclose(ours.std_errors, theirs.std_errors.iloc[[-1, -3, -2]])


def test_effects_that_the_groups_absorb_change_nothing(survey):
    plain = fit(survey, "")
    np.testing.assert_allclose(fit(survey, "| group + district").std_errors, plain.std_errors)
    np.testing.assert_allclose(fit(survey, "| group", fixed_effects=False).params, plain.params)


def test_effects_are_no_instruments_and_take_one_line(survey):
    result = fit(survey, "| `the enumerator` + group^sex")
    assert list(result.params.index) == ["peer", "x1", "x2"]
    assert [test.df for test in result.first_stage()] == [2, 2]
    lines = noisylinks.compare([result, fit(survey, "")]).to_text().splitlines()
    (line,) = (line for line in lines if line.startswith("Fixed effects"))
    assert " ".join(line.split()) == "Fixed effects group, the enumerator, group^sex group"
    assert r"group\textasciicircum{}sex" in result.to_latex()


def test_thousands_of_cells_cost_no_column():
    drawn = noisylinks.simulate(SMALL, rates=ONE, groups=800)
    formula = "y ~ x2 | group^kind + group^x1"
    result = noisylinks.fit(formula, drawn.nodes, drawn.links, same="x1")
    assert result._fit.equations[0].z.names == ("x2", "H' x2")
    assert abs(result.params["peer"] - 0.05) < 3 * result.std_errors["peer"]
    assert any("share them all" in note for note in result.notes)
    with pytest.raises(InputError, match="effect of pair has .* beyond the limit"):
        noisylinks.fit("y ~ x2 | pair", drawn.nodes.eval("pair = id % 900"), drawn.links, same="x1")


def test_rows_without_a_value_or_a_companion_stay_peers(survey):
    nodes = survey[1].assign(team=lambda table: table["sex"].mask(table["id"] < 3))
    nodes.loc[5, "team"] = "alone"
    result = fit(survey, "| team", nodes)
    assert (result.nobs, result.n_nodes) == (len(nodes) - 4, len(nodes))
    assert result.set_aside["nodes without a fixed effect's value, kept as peers"] == 3
    assert any("being alone with it" in note for note in result.notes)


@pytest.mark.parametrize(
    ("effects", "options", "error", "message"),
    [
        ("| sex | x1 ~ w", {}, InputError, "can only name columns"),
        ("| C(sex)", {}, InputError, "can only name columns"),
        ("|", {}, InputError, "can only name columns"),
        ("| sx", {}, InputError, "no column 'sx'; the nearest is 'sex'"),
        ("| group^x1", {}, IdentificationError, "'x1' is constant within every cell"),
        ("| x1", {}, IdentificationError, "'x1' is collinear with"),
        ("| id", {}, IdentificationError, "Too few rows"),
        ("| sex", {"stacked_effects": "shared"}, IdentificationError, "each form needs its own"),
    ],
)
def test_refusals(survey, effects, options, error, message):
    with pytest.raises(error, match=message):
        fit(survey, effects, **options)
