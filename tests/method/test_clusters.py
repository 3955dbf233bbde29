"""Clusters that contain the groups, groups that count for nothing, and a jackknife that fails."""

from dataclasses import replace

import numpy as np
import pytest

import dense
from noisylinks import IdentificationError, simulate
from noisylinks.method.checks import diagnostics
from noisylinks.method.checks.cautions import by_kind
from noisylinks.method.checks.notes import notes_for
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Columns
from noisylinks.output.wording import describe
from noisylinks.result.checks import Checks
from noisylinks.study.crosscheck import refit

KNOWN = np.array([0.03, 0.1, 0.03, 0.15]).reshape(2, 1, 1, 2)
CASES = [
    ({}, {}),
    ({}, {"method": "ols", "fixed_effects": False}),
    ({}, {"stacked_effects": "shared", "stacked_covariates": "shared"}),
    ({"measures": 1, "categories": 2, "contextual": True}, {}),
    ({"categories": 2}, {"peers": "mean_filled", "stacked_effects": "shared"}),
]


def clustered(seed=0, **data):
    """Twelve clusters, whose groups are scattered and whose codes have gaps."""
    sample = dense.random_sample(seed, groups=36, **data)
    return replace(sample, cluster=5 * np.random.default_rng(seed).permutation(np.arange(36) % 12))


@pytest.mark.parametrize(("data", "options"), CASES)
def test_errors_equal_linearmodels(data, options):
    fit = estimate(clustered(**data), Model(vcov="second_step", **options))
    theirs = refit(fit.sample, fit.model, fit.rates.by_measure())
    np.testing.assert_allclose(fit.params, theirs["estimates"], rtol=1e-7)
    np.testing.assert_allclose(fit.std_errors, theirs["errors"], rtol=1e-7)


@pytest.mark.parametrize(("data", "options"), CASES)
def test_resamples_take_whole_clusters(data, options):
    sample, model = clustered(**data), Model(draws=50, **options)
    fit = estimate(sample, model)
    rest = sample.of_groups(np.flatnonzero(sample.cluster != 15))
    np.testing.assert_allclose(fit.left_out.params[3], estimate(rest, model).params, rtol=1e-7)
    picks = 5 * np.random.default_rng(0).integers(12, size=12)
    drawn = sample.of_groups(np.concatenate([np.flatnonzero(sample.cluster == c) for c in picks]))
    np.testing.assert_allclose(fit.bootstrapped.params[0], estimate(drawn, model).params, 1e-7)


@pytest.mark.parametrize("vcov", ["cluster", "second_step", "jackknife", "bootstrap"])
@pytest.mark.parametrize("measures", [1, 2])
def test_a_copy_of_each_group_in_its_cluster_adds_no_information(vcov, measures):
    sample, model = dense.random_sample(1, measures=measures), Model(vcov=vcov, draws=50)
    twice = np.tile(np.arange(30), 2)
    once = estimate(sample, model)
    copied = estimate(replace(sample.of_groups(twice), cluster=twice), model)
    np.testing.assert_allclose(copied.std_errors, once.std_errors, rtol=1e-7)
    np.testing.assert_allclose(copied.rate_std_errors, once.rate_std_errors, rtol=1e-7)
    np.testing.assert_allclose(copied.conf_int(), once.conf_int(), rtol=1e-7)
    ours, expected = (Checks(fit, []).diagnostics() for fit in (copied, once))
    numbers = ["statistic", "df", "p_value"]
    np.testing.assert_allclose(ours[numbers], expected[numbers], rtol=1e-7)
    sets = [diagnostics.weak_instrument_set(fit).intervals for fit in (copied, once)]
    np.testing.assert_allclose(*sets, rtol=1e-6)


def test_clusters_are_what_is_counted_and_named():
    sample = replace(clustered(), cluster_names=[f"school {code}" for code in range(56)])
    plain, fit = (estimate(sample, Model(small_sample=flag)) for flag in (False, True))
    rows = 2 * sample.nobs
    np.testing.assert_allclose(fit.cov, plain.cov * 12 / 11 * (rows - 1) / (rows - 4))
    assert fit.dof == 11
    assert "only 12 clusters" in " ".join(by_kind(fit).values())
    assert "over the clusters of groups" in describe(fit)["errors"]
    assert Checks(fit, []).leave_one_out()["cluster"][2] == "school 10"
    with pytest.raises(IdentificationError, match="Too few clusters: 2"):
        estimate(replace(sample, cluster=sample.cluster % 2), Model())


@pytest.mark.parametrize("options", [{"small_sample": True}, {"vcov": "jackknife"}])
def test_a_group_with_one_row_counts_in_neither_the_groups_nor_the_rows(options):
    sample, model = dense.random_sample(2, holes=False), Model(rates=KNOWN, **options)
    rows = (sample.group >= 12) | (np.diff(sample.group, prepend=-1) > 0)
    fit = estimate(replace(sample, rows=rows), model)
    without = estimate(sample.of_groups(range(12, 30)), model)
    assert (fit.sample.nobs, fit.sample.clusters) == (without.sample.nobs, 18)
    np.testing.assert_allclose(fit.conf_int(), without.conf_int(), rtol=1e-9)
    assert "12 groups have a single regression row" in " ".join(notes_for(fit))
    assert fit.refit(fixed_effects=False).sample.clusters == 30


def test_a_failed_jackknife_names_the_group_that_the_instruments_rest_on():
    sample = dense.random_sample(3)
    only = Columns(sample.covariates.values[:, :1] * (sample.group == 7)[:, None], ("z",))
    sample = replace(sample, instruments=only, group_names=[f"v{s}" for s in range(30)])
    with pytest.raises(IdentificationError, match="Without the group 'v7', nothing identifies"):
        _ = estimate(sample, Model(form=1, vcov="jackknife")).cov
    assert np.isfinite(estimate(sample, Model(form=1, vcov="cluster")).cov).all()


def test_a_failed_jackknife_names_the_group_that_the_rates_rest_on():
    sample = simulate(groups=20, size=60, pi1=0.5).sample()
    sample = replace(sample, same=np.where(sample.group == 4, sample.same, -1))
    with pytest.raises(IdentificationError, match="Without the group '4', the rates have no"):
        _ = estimate(sample, Model(vcov="jackknife")).cov
