"""Regressors that are many, far from zero or nearly collinear."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import dense
from noisylinks import IdentificationError, simulate
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Columns
from noisylinks.result.checks import Checks
from noisylinks.study.crosscheck import uncovered


def with_columns(sample, *columns, instruments=True):
    values = np.column_stack(columns)
    x = Columns(values, tuple(f"x{k}" for k in range(values.shape[1])))
    return replace(sample, covariates=x, instruments=x if instruments else sample.instruments)


def with_category(sample, levels):
    """The last level has one member."""
    codes = np.random.default_rng(0).integers(levels - 1, size=len(sample.y))
    codes[0] = levels - 1
    return with_columns(sample, sample.covariates.values, codes[:, None] == np.arange(1, levels))


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ({}, {}),
        ({"measures": 1}, {"peers": "mean_filled"}),
        ({}, {"fixed_effects": False, "stacked_covariates": "shared"}),
    ],
)
@pytest.mark.parametrize("cluster", [None, np.minimum(np.arange(150) % 110, 90)])
def test_going_back_to_the_rows_equals_storing_each_clusters_products(
    monkeypatch, data, options, cluster
):
    sample = with_category(dense.random_sample(0, 150, (4, 9), holes=False, **data), 12)
    sample, model = replace(sample, cluster=cluster), Model(draws=50, **options)
    stored = estimate(sample, model)
    monkeypatch.setattr("noisylinks.method.moments.grams._STORED", 0)
    lean = estimate(replace(sample), model)
    assert 0 < lean.solution.equations[0].z.grams.minor.mean() < 1
    np.testing.assert_allclose(lean.cov, stored.cov, rtol=1e-7, atol=1e-12)
    np.testing.assert_allclose(lean.left_out.params, stored.left_out.params, atol=1e-7)
    np.testing.assert_allclose(lean.bootstrapped.params, stored.bootstrapped.params, atol=1e-7)
    assert np.isnan(lean.left_out.params).sum() == 1
    ours, expected = (Checks(fit, []).diagnostics()["statistic"] for fit in (lean, stored))
    np.testing.assert_allclose(ours, expected, rtol=1e-6)


def test_memory_grows_with_the_rows_and_not_with_groups_times_squared_instruments():
    sample = with_category(simulate(groups=1500, size=6, pi1=0.6).sample(), 100)
    tracemalloc.start()
    errors = estimate(sample, Model(vcov="jackknife")).std_errors
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.isfinite(errors[0])
    assert peak < 0.25 * 8 * 1500 * 202**2


@pytest.mark.parametrize("fixed_effects", [True, False])
@pytest.mark.parametrize("origin", [1e4, 1e7, -1e10])
@pytest.mark.parametrize(("measures", "peers"), [(2, "sum"), (1, "sum"), (2, "mean")])
def test_the_origin_of_the_covariates_does_not_matter(fixed_effects, origin, measures, peers):
    sample = dense.random_sample(1, measures=measures)
    model = Model(fixed_effects=fixed_effects, peers=peers, degree_instrument=True)
    moved = with_columns(sample, sample.covariates.values + np.array([1, 2, 0]) * origin)
    fit, other = estimate(sample, model), estimate(moved, model)
    assert len(other.equations[0].z.names) == len(fit.equations[0].z.names)
    for vcov in ("cluster", "jackknife"):
        ours, expected = (each.with_errors(vcov).conf_int()[:4] for each in (other, fit))
        np.testing.assert_allclose(ours, expected, rtol=1e-3)
    np.testing.assert_allclose(other.fitted(), fit.fitted(), atol=1e-3)


def test_without_the_degree_far_covariates_keep_every_instrument():
    sample = dense.random_sample(1)
    x = sample.covariates.values
    far = estimate(with_columns(sample, x + 1e8), Model())
    spanned = Columns(np.column_stack([1 + x[:, 0] / 1e8, x[:, 1:] - x[:, :1]]), ("a", "b", "c"))
    expected = estimate(replace(sample, instruments=spanned), Model())
    assert not far.equations[0].z.redundant
    assert "too nearly collinear" in uncovered(far)
    np.testing.assert_allclose(far.conf_int(), expected.conf_int(), rtol=1e-5)


@pytest.mark.parametrize("fixed_effects", [True, False])
def test_a_cubic_in_the_year_is_not_collinear(fixed_effects):
    sample, model = dense.random_sample(2), Model(fixed_effects=fixed_effects, vcov="jackknife")
    age = np.random.default_rng(0).integers(-8, 8, len(sample.y))[:, None]
    raw, centred = (
        estimate(with_columns(sample, (age + zero) ** np.arange(1.0, 4), instruments=False), model)
        for zero in (2000, 0)
    )
    np.testing.assert_allclose(raw.conf_int()[[0, 3]], centred.conf_int()[[0, 3]], rtol=1e-5)


@pytest.mark.parametrize("fixed_effects", [True, False])
@pytest.mark.parametrize(("origin", "kind"), [(0, np.float32), (0, float), (1e9, float)])
def test_a_total_beside_its_parts_is_still_collinear(fixed_effects, origin, kind):
    sample = dense.random_sample(3)
    a, b, c = sample.covariates.values.T + origin
    with pytest.raises(IdentificationError, match="'x3' is collinear with 'x0', 'x2'"):
        estimate(
            with_columns(sample, a, b, c, (a + c).astype(kind)), Model(fixed_effects=fixed_effects)
        )
