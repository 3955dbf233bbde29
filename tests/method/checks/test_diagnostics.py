"""The tests against linearmodels where it has the same statistic, and by simulation elsewhere."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from linearmodels.iv import IV2SLS, IVGMM
from scipy import stats

import dense
from noisylinks import simulate
from noisylinks.method.checks import diagnostics
from noisylinks.method.checks.sensitivity import assumed_rates
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Columns

KNOWN = np.array([0.03, 0.1, 0.03, 0.15]).reshape(2, 1, 1, 2)


@pytest.fixture(scope="module")
def one_form():
    sample = dense.random_sample(1, holes=False)
    arrays = (
        sample.y,
        sample.covariates.values,
        dense.adjusted(sample, 0, KNOWN) @ sample.y,
        sample.measures[1] @ sample.covariates.values,
    )
    frames = map(pd.DataFrame, arrays)
    demeaned = [(f - f.groupby(sample.group).transform("mean")).to_numpy() for f in frames]
    return estimate(sample, Model(form=1, rates=KNOWN)), demeaned, sample.group


def test_first_stage_f_is_linearmodels_wald_over_the_instruments(one_form):
    fit, arrays, group = one_form
    theirs = IV2SLS(*arrays).fit(cov_type="clustered", clusters=group).first_stage.diagnostics
    (ours,) = diagnostics.first_stage_f(fit)
    assert (ours.value, ours.df) == (pytest.approx(theirs["f.stat"].iloc[0] / 3, rel=1e-9), 3)


def test_overidentification_is_linearmodels_clustered_j(one_form):
    fit, arrays, group = one_form
    theirs = IVGMM(*arrays, weight_type="clustered", clusters=group).fit(iter_limit=2).j_stat
    ours = diagnostics.overidentification(fit)
    assert (ours.value, ours.df) == (pytest.approx(theirs.stat, rel=1e-8), theirs.df)


def test_the_sets_ends_are_where_hotellings_test_has_p_of_five_percent(one_form):
    fit, (y, x, peer, z), group = one_form
    (ends,) = diagnostics.weak_instrument_set(fit).intervals

    def net(values):
        return values - x @ np.linalg.lstsq(x, values)[0]

    for end in ends:
        moments = pd.DataFrame(net(z) * net(y - end * peer)).groupby(group).sum().to_numpy()
        groups, mean = len(moments), moments.mean(axis=0)
        t_squared = groups * mean @ np.linalg.solve(np.cov(moments.T), mean)
        pvalue = stats.f.sf(t_squared * (groups - 3) / (3 * (groups - 1)), 3, groups - 3)
        assert pvalue == pytest.approx(0.05, abs=1e-8)


def test_sizes_are_near_five_percent_with_estimated_rates():
    rejections = []
    for seed in range(400):
        fit = estimate(simulate(groups=60, size=20, pi1=0.3, seed=seed).sample(), Model())
        rejections.append(
            [
                0.05 not in diagnostics.weak_instrument_set(fit),
                diagnostics.overidentification(fit).pvalue < 0.05,
                diagnostics.forms_agree(fit).pvalue < 0.05,
            ]
        )
    # Three binomial errors.
    np.testing.assert_allclose(np.mean(rejections, axis=0), 0.05, atol=0.033)


def test_irrelevant_instruments_give_unbounded_sets_that_still_cover():
    sets = []
    for seed in range(200):
        sample = simulate(groups=40, size=12, seed=seed).sample()
        noise = Columns(np.random.default_rng([1, seed]).normal(size=(480, 1)), ("noise",))
        known = np.array([0.1, 0.2, 0.08, 0.16]).reshape(2, 1, 1, 2)
        fit = estimate(replace(sample, instruments=noise), Model(rates=known, form=1))
        sets.append(diagnostics.weak_instrument_set(fit))
    assert np.mean([0.05 in found for found in sets]) == pytest.approx(0.95, abs=0.046)
    assert np.mean([1e9 in found for found in sets]) > 0.8


def test_wrong_rates_for_one_measure_are_detected():
    wrong = np.array([0.1, 0.55, 0.08, 0.16]).reshape(2, 1, 1, 2)
    fit = estimate(simulate(groups=300).sample(), Model(rates=wrong))
    assert diagnostics.forms_agree(fit).pvalue < 0.001
    assert diagnostics.overidentification(fit).pvalue < 0.001


def test_each_test_says_when_there_are_too_few_groups():
    fit = estimate(simulate(groups=5).sample(), Model())
    for result in (
        *diagnostics.first_stage_f(fit),
        diagnostics.weak_instrument_set(fit),
        diagnostics.overidentification(fit),
        diagnostics.forms_agree(fit),
    ):
        assert "too few groups" in result.reason


def test_sensitivity_equals_linearmodels_at_the_assumed_rates():
    sample = dense.random_sample(2)
    (row,) = assumed_rates(estimate(sample, Model()), [0.02], [0.3])
    theirs = dense.fit(sample, Model(), np.tile([0.02, 0.3], (2, 1, 1, 1)))
    np.testing.assert_allclose(row, [0.02, 0.3, theirs.params.iloc[-4], theirs.std_errors.iloc[-4]])
