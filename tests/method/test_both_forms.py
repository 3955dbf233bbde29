"""Both ends' forms of one measure, stacked."""

from dataclasses import replace

import numpy as np
import pytest

import noisylinks
from noisylinks.cli import main
from noisylinks.method.checks.diagnostics import forms_agree
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Columns
from noisylinks.study.crosscheck import uncovered
from termed import MODELS, ONE, SMALL, TWO, assert_equals_dense, case, experiment, with_effects

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")


@pytest.mark.parametrize("text", ["sum.y", *MODELS])
@pytest.mark.parametrize("survey", ["one", "absent", "rates vary"])
def test_equals_the_dense_calculation(text, survey):
    sample, model = case(text, survey)
    assert_equals_dense(sample, replace(model, form="both"))


@pytest.mark.parametrize("text", ["sum.y", "any.t sum.1", "mean.y mean.x2"])
@pytest.mark.parametrize("layout", ["across", "cells crossed across"])
def test_with_further_effects_it_equals_the_dense_calculation_and_refits(text, layout):
    sample, model = case(text, "absent")
    sample, model = with_effects(sample, layout), replace(model, form="both")
    assert_equals_dense(sample, model)
    fit = estimate(sample, model)
    without_first_cluster = estimate(fit.sample.of_groups(range(2, 70)), model)
    np.testing.assert_allclose(fit.left_out.params[0], without_first_cluster.params, rtol=1e-6)


def test_instruments_that_are_nearly_collinear_or_add_nothing_change_no_estimate():
    drawn = noisylinks.simulate(SMALL, rates=ONE)
    nodes = drawn.nodes.eval("near = x1 + 1e-4 * x2").eval("total = x1 + x2")
    plain, *others = (
        noisylinks.fit("y ~ x1 + x2", nodes, drawn.links, same="x1", form="both", instruments=each)
        for each in (["x1", "x2"], ["x1", "near"], ["x1", "x2", "total"])
    )
    for other in others:
        np.testing.assert_allclose(other.params, plain.params, rtol=1e-6)
        np.testing.assert_allclose(other.std_errors, plain.std_errors, rtol=1e-6)


def test_an_instrument_that_is_zero_at_one_end_serves_the_other():
    sample, model = case("sum.y any.t", "one")
    names, named = (sample.measures[0].sum(axis=axis) for axis in (1, 0))
    silent = Columns(1.0 * ((names == 0) & (named > 0))[:, None], ("silent",))
    sample = replace(sample, instruments=sample.instruments.extended(silent))
    fit = estimate(sample, replace(model, form="both"))
    assert [form.z.redundant for form in fit.equations] == [("H' silent",), ()]
    assert_equals_dense(sample, fit.model)
    assert "one end's form" in uncovered(fit)


def test_a_noisy_any_is_not_pulled_toward_zero():
    """With a first stage for each form, the median of these estimates is 0.85."""
    design = {"groups": 50, "size": 28, "pi1": 0.25, "pi0": 0.12, "network": "undirected"}
    design |= {"peer": 0, "treated": 0.2, "effects": {"peer_any(treated)": 1}}
    draws = (noisylinks.simulate(design, rates=[(0.02, 0.6)], seed=seed) for seed in range(200))
    model = Model(form="both", rates=np.reshape([0.02, 0.6], (1, 1, 1, 2)))
    estimates = [estimate(experiment(each, "any.t sum.1"), model).params[0] for each in draws]
    assert np.median(estimates) == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize("contextual", [(0, 0), (0, 0.2)])
def test_it_does_not_matter_which_end_reported(contextual):
    sample = noisylinks.simulate(SMALL, rates=ONE, contextual=contextual).sample()
    turned = replace(sample, measures=(sample.measures[0].T.tocsr(),))
    first, second = (estimate(each, Model(form="both")) for each in (sample, turned))
    np.testing.assert_allclose([first.params, first.std_errors], [second.params, second.std_errors])
    assert forms_agree(first).value == pytest.approx(-forms_agree(second).value)


def test_one_way_links_make_the_forms_of_a_mean_disagree():
    changes = {"network": "directed", "mutual": 0.6, "peers": "mean", "peer": 0.4, "groups": 400}
    drawn = noisylinks.simulate(SMALL, rates=ONE, **changes)
    formula = "y ~ peer_mean(y) + x1 + x2"
    result = noisylinks.fit(formula, drawn.nodes, drawn.links, same="x1", form="both")
    assert result.forms_agree().pvalue < 0.001
    assert "not mutual" in result.symptoms["rejection"]


def test_the_command_line_takes_it(tmp_path, capsys):
    drawn = noisylinks.simulate(SMALL, rates=ONE)
    for name, table in {"nodes": drawn.nodes, "links": drawn.links[0]}.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    files = [str(tmp_path / "nodes.csv"), "--links", str(tmp_path / "links.csv")]
    main(["fit", *files, "--formula", "y ~ x1 + x2", "--same", "x1", "--form", "both"])
    assert "stacked adjusted 2SLS from both ends of one measure" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("rates", "options", "reason"),
    [
        (TWO, {}, "for one measure"),
        (ONE, {"cap": 16}, "a cap makes one of the two forms wrong"),
        (ONE, {"true_network": "directed"}, "in a directed network"),
        (ONE, {"stacked_covariates": "shared"}, "'shared' stacking"),
    ],
)
def test_it_is_refused_where_a_form_is_wrong(rates, options, reason):
    with pytest.raises(noisylinks.IdentificationError, match=reason):
        estimate(noisylinks.simulate(SMALL, rates=rates).sample(), Model(form="both", **options))
