"""The estimator against linearmodels on dense matrices, and against refitting from scratch."""

from dataclasses import replace

import numpy as np
import pytest
from linearmodels.iv import IV2SLS

import dense
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Columns

SMALL_GROUPS = {"sizes": (5, 8), "groups": 110}
TWO_MEASURES = [
    ({}, {}),
    ({}, {"form": 1}),
    ({}, {"form": 2}),
    ({}, {"method": "naive", "form": 2}),
    ({}, {"method": "naive"}),
    ({}, {"stacked_effects": "shared"}),
    ({}, {"fixed_effects": False}),
    ({}, {"one_sided": True}),
    ({"holes": False}, {}),
    ({"contextual": True}, {}),
    ({"categories": 2}, {}),
    ({"categories": 2, "contextual": True}, {"stacked_effects": "shared"}),
    (SMALL_GROUPS, {"peers": "mean"}),
    (SMALL_GROUPS, {"peers": "mean_filled"}),
    (SMALL_GROUPS, {"peers": "mean", "method": "naive"}),
    (SMALL_GROUPS | {"categories": 2, "contextual": True}, {"peers": "mean"}),
    ({}, {"stacked_effects": "shared", "stacked_covariates": "shared"}),
]
ONE_MEASURE = [
    ({"measures": 1}, {}),
    ({"measures": 1, "contextual": True, "categories": 2}, {}),
    ({"measures": 1, "contextual": True}, {"peers": "mean"}),
]


@pytest.mark.parametrize(("data", "options"), TWO_MEASURES)
def test_equals_linearmodels(data, options):
    sample, model = dense.random_sample(1, **data), Model(vcov="second_step", **options)
    ours = estimate(sample, model)
    theirs = dense.fit(sample, model, ours.rates.by_measure())
    count = len(ours.params)
    np.testing.assert_allclose(ours.params, theirs.params[-count:], atol=1e-9)
    np.testing.assert_allclose(ours.cov, theirs.cov.to_numpy()[-count:, -count:], atol=1e-9)
    np.testing.assert_allclose(ours.pvalues, theirs.pvalues[-count:], atol=1e-8)
    np.testing.assert_allclose(ours.conf_int(), theirs.conf_int()[-count:], atol=1e-8)
    np.testing.assert_allclose(ours.fitted().ravel(), theirs.fitted_values.squeeze(), atol=1e-8)


def test_one_measure_without_effects_is_2sls_with_the_transpose():
    sample = dense.random_sample(2, measures=1, holes=False)
    ours = estimate(sample, Model(fixed_effects=False, vcov="second_step"))
    x = sample.covariates.values
    theirs = IV2SLS(
        sample.y,
        np.column_stack([x, np.ones(len(x))]),
        dense.adjusted(sample, 0, ours.rates.by_measure()) @ sample.y,
        sample.measures[0].toarray().T @ x,
    ).fit(cov_type="clustered", clusters=sample.group)
    np.testing.assert_allclose(ours.params, np.roll(theirs.params, 1), atol=1e-10)
    np.testing.assert_allclose(ours.std_errors, np.roll(theirs.std_errors, 1), atol=1e-10)


def test_small_sample_factor_equals_linearmodels():
    sample = dense.random_sample(3, holes=False)
    ours = estimate(sample, Model(method="ols", fixed_effects=False, small_sample=True))
    x = np.column_stack([sample.covariates.values, np.ones(len(sample.y))])
    theirs = IV2SLS(sample.y, x, None, None).fit(
        cov_type="clustered", clusters=sample.group, debiased=True
    )
    np.testing.assert_allclose(ours.std_errors, theirs.std_errors, rtol=1e-10)


@pytest.mark.parametrize(("data", "options"), TWO_MEASURES + ONE_MEASURE)
def test_resamples_equal_refitting_both_steps(data, options):
    sample = dense.random_sample(4, **data)
    model, count = Model(draws=50, seed=7, **options), sample.groups.count
    fit = estimate(sample, model)
    for group in (0, count - 1):
        rest = dense.take_groups(sample, np.delete(np.arange(count), group))
        np.testing.assert_allclose(fit.left_out.params[group], estimate(rest, model).params, 1e-7)
    picks = np.random.default_rng(7).integers(count, size=count)
    redone = estimate(dense.take_groups(sample, picks), model)
    np.testing.assert_allclose(fit.bootstrapped.params[0], redone.params, rtol=1e-7)
    np.testing.assert_allclose(fit.bootstrapped.rates[0], redone.rates.values, atol=1e-9)


def test_resamples_do_not_depend_on_the_batch_size(monkeypatch):
    sample = dense.random_sample(4, categories=2)
    whole = estimate(sample, Model(draws=60))
    expected = whole.left_out.params, whole.bootstrapped.params
    monkeypatch.setattr("noisylinks.method.solve.resampling._CHUNK", 2000)
    split = estimate(sample, Model(draws=60))
    np.testing.assert_allclose(split.left_out.params, expected[0], rtol=1e-10)
    np.testing.assert_allclose(split.bootstrapped.params, expected[1], rtol=1e-10)


@pytest.mark.parametrize(("data", "options"), [TWO_MEASURES[0], TWO_MEASURES[12], *ONE_MEASURE])
def test_first_step_influence_is_the_effect_of_a_group_on_the_estimate(data, options):
    # Exactly identified, so that the derivative has no term beyond Proposition 5's.
    sample = dense.random_sample(5, **(data | {"contextual": False}))
    sample = replace(sample, instruments=Columns(sample.covariates.values[:, :1], ("x1",)))
    if options.get("peers") == "mean" and data.get("measures") == 1:
        sample = replace(sample, instruments=Columns(np.zeros((len(sample.y), 0)), ()))
    fit = estimate(sample, Model(form=1, **options))
    step = 1e-3 * fit.rates.by_measure(fit.rates.influence[3])
    up, down = (fit.refit(rates=fit.rates.by_measure() + d).params for d in (step, -step))
    np.testing.assert_allclose(fit.solution.first_step[3], (up - down) / 2e-3, 1e-4, 1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_units_and_the_order_of_measures_do_not_matter(seed):
    sample = dense.random_sample(seed)
    fit = estimate(sample, Model())
    units = np.array([1e-7, 1, 1e9])
    x = Columns(sample.covariates.values * units, sample.covariates.names)
    other = replace(sample, covariates=x, instruments=x, measures=sample.measures[::-1])
    refit = estimate(other, Model())
    np.testing.assert_allclose(refit.params * [1, *units], fit.params, rtol=1e-8)
    np.testing.assert_allclose(refit.std_errors * [1, *units], fit.std_errors, rtol=1e-7)


def test_a_dummy_of_one_group_leaves_the_peer_effect_its_jackknife():
    sample = dense.random_sample(6, holes=False)
    rare = (np.arange(len(sample.y)) == 0).astype(float)[:, None]
    with_rare = replace(sample, covariates=sample.covariates.extended(Columns(rare, ("rare",))))
    fit = estimate(with_rare, Model(vcov="jackknife"))
    rest = dense.take_groups(sample, np.arange(1, sample.groups.count))
    np.testing.assert_allclose(fit.left_out.params[0, :4], estimate(rest, Model()).params, 1e-7)
    assert np.isnan(fit.std_errors).tolist() == [False] * 4 + [True]


def test_a_group_of_peers_only_informs_the_rates_but_is_no_cluster():
    sample = dense.random_sample(7)
    sample = replace(sample, rows=sample.rows & (sample.group != 4))
    model = Model(vcov="second_step")
    fit = estimate(sample, model)
    assert sample.clusters == sample.groups.count - 1
    np.testing.assert_allclose(fit.rates.values[0, 0], dense.rates(sample), atol=1e-10)
    theirs = dense.fit(sample, model, fit.rates.by_measure())
    np.testing.assert_allclose(fit.std_errors, theirs.std_errors[-4:], atol=1e-10)
