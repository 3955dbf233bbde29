"""Peer terms with every option, against dense matrices, refits and a known truth."""

from dataclasses import replace

import numpy as np
import pytest
from linearmodels.iv import IV2SLS

from noisylinks import IdentificationError, simulate
from noisylinks.method.checks import cautions, diagnostics
from noisylinks.method.checks.count_control import count_control
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.within import Within
from termed import (
    CASES,
    MODELS,
    ONE,
    SMALL,
    TWO,
    assert_equals_dense,
    case,
    experiment,
    with_terms,
)


@pytest.mark.parametrize(("text", "survey"), CASES)
def test_equals_the_dense_calculation(text, survey):
    sample, model = case(text, survey)
    assert_equals_dense(sample, model)


@pytest.mark.parametrize("text", MODELS)
@pytest.mark.parametrize("survey", ["one", "two", "rates vary", "symmetrized", "shared"])
def test_resamples_equal_refitting_both_steps(text, survey):
    sample, model = case(text, survey)
    fit = estimate(sample, replace(model, draws=50))
    rest = estimate(sample.of_groups(range(1, 70)), model)
    np.testing.assert_allclose(fit.left_out.params[0], rest.params, rtol=1e-6)
    redone = estimate(sample.of_groups(np.random.default_rng(0).integers(70, size=70)), model)
    np.testing.assert_allclose(fit.bootstrapped.params[0], redone.params, rtol=1e-6)


@pytest.mark.parametrize("text", ["any.t t:any.t sum.1", "mean.t sum.1", "mean.t t:mean.x2"])
@pytest.mark.parametrize("survey", ["one", "rates vary"])
def test_first_step_influence_is_the_effect_of_a_group_through_the_rates(text, survey):
    fit = estimate(*case(text, survey))
    step = 1e-3 * fit.rates.by_measure(fit.rates.influence[3])
    up, down = (fit.refit(rates=fit.rates.by_measure() + d).params for d in (step, -step))
    np.testing.assert_allclose(fit.solution.first_step[3], (up - down) / 2e-3, 1e-4, 1e-10)


@pytest.mark.parametrize("rates", [ONE, TWO])
@pytest.mark.parametrize("contextual", [False, True])
def test_written_sums_are_those_of_the_options(rates, contextual):
    sample = simulate(SMALL, rates=rates, contextual=(0, 0.1 * contextual), no_outcome=0.1).sample()
    implied = estimate(sample, Model())
    written = estimate(with_terms(sample, "sum.y sum.x2" if contextual else "sum.y"), Model())
    np.testing.assert_array_equal(written.params, implied.params)
    np.testing.assert_array_equal(written.cov, implied.cov)


def test_a_mean_needs_only_p0():
    sample, model = case("mean.y mean.x2", "two")
    low, high, other = (
        estimate(sample, replace(model, rates=np.reshape([pair] * 2, (2, 1, 1, 2)))).params
        for pair in ((0.02, 0.1), (0.02, 0.7), (0.04, 0.1))
    )
    np.testing.assert_allclose(low, high, rtol=1e-9)
    assert abs(other[0] - low[0]) > 1e-3


def test_naive_without_the_outcome_is_least_squares_with_0_for_no_names():
    sample, _ = case("mean.t any.t sum.1", "one", pi1=0.2, pi0=0.05)
    links, treated = sample.measures[0].toarray(), sample.covariates["t"]
    names = links.sum(axis=1)
    assert (names == 0).any()
    terms = [links @ treated / np.maximum(names, 1), links @ treated > 0, names]
    regressors = Within(sample.groups).residual(np.column_stack([*terms, sample.covariates.values]))
    ols = IV2SLS(Within(sample.groups).residual(sample.y), regressors, None, None)
    theirs = ols.fit(cov_type="clustered", clusters=sample.group)
    ours = estimate(sample, Model(method="naive"))
    np.testing.assert_allclose(ours.params, theirs.params, rtol=1e-8)
    np.testing.assert_allclose(ours.std_errors, theirs.std_errors, rtol=1e-8)
    assert "least squares" in diagnostics.first_stage_f(ours)[0].reason


@pytest.mark.parametrize("text", ["sum.y sum.1", "mean.y", "sum.y mean.x2 sum.1"])
@pytest.mark.parametrize("survey", ["one", "two", "absent"])
def test_with_the_count_or_a_mean_the_zero_of_the_outcome_plays_no_part(text, survey):
    sample, model = case(text, survey)
    moved = estimate(replace(sample, y=sample.y + 100), model)
    assert moved.params[0] == pytest.approx(estimate(sample, model).params[0], rel=1e-7)


LARGE = {"groups": 1200, "size": 24, "pi1": 0.3, "pi0": 0.1, "peer": 0}


@pytest.mark.parametrize(
    ("text", "effects", "changes", "options"),
    [
        ("mean.y", {"peer_mean(y)": 0.4}, {"rates": [(0.02, 0.6)]}, {}),
        (
            "mean.y",
            {"peer_mean(y)": 0.4},
            {"network": "directed", "mutual": 0.6},
            {"true_network": "directed"},
        ),
        ("mean.y", {"peer_mean(y)": 0.4}, {"cap": 3, "not_asked": 0.3}, {"cap": 3}),
        ("mean.t sum.1", {"peer_mean(treated)": 2, "peer_count()": 0.2}, {"rate_spread": 0.5}, {}),
        (
            "any.t t:any.t sum.1",
            {"peer_any(treated)": 1, "treated:peer_any(treated)": 1, "peer_count()": 0.2},
            {"rates": [(0.01, 0.3)]},
            {},
        ),
    ],
)
def test_a_large_sample_recovers_the_truth(text, effects, changes, options):
    drawn = simulate(SMALL | LARGE | {"rates": ONE} | changes, effects=effects)
    fit = estimate(experiment(drawn, text), Model(vcov="jackknife", **options))
    truth, errors = np.array(list(effects.values())), fit.std_errors[: len(effects)]
    assert (abs(fit.params[: len(effects)] - truth) < 3 * errors).all()
    assert truth[0] in diagnostics.weak_instrument_set(fit, 0.997)
    assert abs(fit.refit(method="naive").params[0] - truth[0]) > 4 * errors[0]
    assert cautions.by_kind(fit) == {}


@pytest.mark.parametrize(
    ("text", "survey", "options", "reason"),
    [
        ("mean.t any.t", "one", {}, "cannot be adjusted beside peer_mean"),
        ("mean.t sum.1", "capped, absent", {}, "fit the means and the sums in two models"),
        ("mean.y", "two", {"stacked_effects": "shared"}, "Use 'separate'"),
        ("mean.t sum.1", "one", {"true_network": "directed"}, "needs known rates"),
    ],
)
def test_what_has_no_estimator_is_refused(text, survey, options, reason):
    sample, model = case(text, survey)
    with pytest.raises(IdentificationError, match=reason):
        estimate(sample, replace(model, **options))


def test_any_is_refused_where_a_peer_may_or_may_not_be_treated():
    sample = simulate(SMALL, rates=ONE, unlisted=0.1).sample()
    with pytest.raises(IdentificationError, match="a yes or a no for every peer"):
        estimate(with_terms(sample, "any.x1"), Model())


@pytest.mark.parametrize(("rates", "noisy"), [((0.01, 0.3), False), ((0.05, 0.65), True)])
def test_any_warns_when_it_is_noisy(rates, noisy):
    drawn = simulate(SMALL, groups=300, size=30, treated=0.5, rates=[rates])
    found = cautions.by_kind(estimate(experiment(drawn, "any.t sum.1"), Model()))
    assert ("noisy_adjustment" in found) == noisy


@pytest.mark.parametrize("effect", [0, 0.3])
def test_the_number_of_links_is_tested_where_the_outcome_is_summed(effect):
    sample = simulate(SMALL, groups=300, rates=TWO, effects={"peer_count()": effect}).sample()
    fit, counted = (estimate(each, Model()) for each in (sample, with_terms(sample, "sum.y sum.1")))
    control = count_control(fit)
    assert (control.estimate, control.count_estimate) == pytest.approx(counted.params[:2])
    assert control.std_error == pytest.approx(counted.std_errors[0])
    assert ("peer_count()" in cautions.by_kind(fit).get("count", "")) == bool(effect)
    assert count_control(counted) is None
    assert count_control(fit.refit(peers="mean_filled")) is None


@pytest.mark.parametrize("rates", [ONE, TWO])
@pytest.mark.parametrize("text", ["sum.y", "sum.y sum.x2", "t:sum.y any.t"])
def test_a_fit_cut_from_its_control_equals_one_built_alone(rates, text, monkeypatch):
    def fitted():
        return estimate(experiment(simulate(SMALL, rates=rates), text), Model(vcov="jackknife"))

    cut = fitted()
    built = sum(key[0] == "_built" for key in cut.sample.memo)
    assert count_control(cut)
    assert sum(key[0] == "_built" for key in cut.sample.memo) == built == len(rates)
    monkeypatch.setattr("noisylinks.method.moments.equations.rests_on_zero", lambda _: False)
    alone = fitted()
    np.testing.assert_allclose([cut.params, cut.std_errors], [alone.params, alone.std_errors])
