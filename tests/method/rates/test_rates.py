"""The closed-form rates against a numerical solution of the moment equations."""

from dataclasses import replace

import numpy as np
import pytest

import dense
from noisylinks import IdentificationError, simulate
from noisylinks.method.checks.cautions import by_kind
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.rates.closed_form import estimate_rates
from noisylinks.method.surveys.arrangement import as_fitted


@pytest.mark.parametrize("measures", [1, 2])
@pytest.mark.parametrize("unknown", ["different", "class", "drop"])
def test_closed_form_solves_the_moment_equations(measures, unknown):
    sample = dense.random_sample(1, measures=measures)
    values = estimate_rates(as_fitted(sample, Model()), unknown, False).values[0, 0]
    np.testing.assert_allclose(values, dense.rates(sample, unknown), atol=1e-10)


@pytest.mark.parametrize("measures", [1, 2])
def test_each_pair_of_categories_has_its_own_rates(measures):
    sample = dense.random_sample(2, measures=measures, categories=2, groups=50)
    values = estimate_rates(as_fitted(sample, Model()), "different", False).values
    for cell in np.ndindex(2, 2):
        np.testing.assert_allclose(values[cell], dense.rates(sample, cell=cell), atol=1e-10)


def test_influence_is_the_derivative_in_a_groups_weight():
    sample = dense.random_sample(3)
    step = 1e-4 * (np.arange(sample.groups.count) == 5)
    up, down = (dense.rates(sample, group_weights=1 + d) for d in (step, -step))
    influence = estimate_rates(as_fitted(sample, Model()), "different", False).influence[5, 0, 0]
    np.testing.assert_allclose(influence, (up - down) / 2e-4, atol=1e-8)


def test_one_sided_rates_need_no_phi():
    sample = replace(simulate(false_links=False, groups=200).sample(), same=None)
    rates = estimate_rates(as_fitted(sample, Model()), "different", True)
    errors = rates.std_errors[0, 0, [3, 5]]
    assert (np.abs(rates.values[0, 0, [3, 5]] - [0.2, 0.16]) < 4 * errors).all()
    assert errors.max() < 0.003


def test_categories_that_never_meet_need_no_rates():
    sample = simulate(groups=60).sample()
    by_group = replace(sample, category=sample.group % 2, category_names=("even", "odd"))
    fit = estimate(by_group, Model(vcov="jackknife"))
    assert np.isnan(fit.rates.values[0, 1]).all()
    assert abs(fit.params[0] - 0.05) < 4 * fit.std_errors[0] < 0.04


@pytest.mark.parametrize("seed", range(10))
def test_one_measure_of_a_directed_network_is_refused(seed):
    # The moments have a root here, in which phi passes for the network.
    sample = simulate(rates=[(0.1, 0.2)], seed=seed, groups=30).sample()
    with pytest.raises(IdentificationError, match="looks directed"):
        estimate_rates(as_fitted(sample, Model()), "different", False)


@pytest.mark.parametrize("seed", range(10))
def test_a_phi_that_predicts_nothing_never_passes_in_silence(seed):
    sample = simulate(pi1=0.15, pi0=0.15, seed=seed, groups=50, size=25).sample()
    try:
        said = " ".join(by_kind(estimate(sample, Model())).values())
    except IdentificationError as error:
        said = str(error)
    assert "predicts links more strongly" in said


def test_equal_weights_take_the_plain_mean_of_the_groups_shares():
    sample = dense.random_sample(4)
    shares = {True: [], False: []}
    for part in map(slice, sample.groups.bounds, sample.groups.bounds[1:]):
        first, second = (h[part, part].toarray() > 0 for h in sample.measures)
        same = sample.same[part]
        known = np.outer(same >= 0, same >= 0) & ~np.eye(len(same), dtype=bool)
        for alike, found in shares.items():
            if (pairs := known & ((same[:, None] == same) == alike)).any():
                found.append([h[pairs].mean() for h in (first, second, first & second)])
    rates = estimate(sample, Model(unknown="drop", rate_weights="equal")).rates
    pi1, pi0, *errors = rates.values[0, 0]
    false, kept = np.array(errors[::2]), 1 - np.array(errors[1::2])
    for pi, found in zip((pi1, pi0), shares.values(), strict=True):
        implied = pi * np.array([*kept, kept.prod()]) + (1 - pi) * np.array([*false, false.prod()])
        np.testing.assert_allclose(implied, np.mean(found, axis=0), atol=1e-12)


@pytest.mark.parametrize("vcov", ["jackknife", "bootstrap"])
def test_equal_weights_have_errors_of_every_kind(vcov):
    sample = simulate(groups=200, size=12, pi1=0.5, seed=1).sample()
    fit = estimate(sample, Model(rate_weights="equal"))
    resampled = fit.with_errors(vcov)
    np.testing.assert_allclose(resampled.rate_std_errors, fit.rate_std_errors, rtol=0.1)
    np.testing.assert_allclose(resampled.std_errors, fit.std_errors, rtol=0.1)
