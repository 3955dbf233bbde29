"""The estimators for real surveys, against dense calculations and against a known truth."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import dense
from noisylinks import IdentificationError, InputError, simulate
from noisylinks.method.checks import diagnostics
from noisylinks.method.checks.notes import notes_for
from noisylinks.method.checks.sensitivity import assumed_rates
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.rates.closed_form import labelled
from noisylinks.method.sample import Columns
from noisylinks.output.wording import describe
from noisylinks.study.crosscheck import refit, uncovered

ONE, TWO = [(0.01, 0.2)], [(0.01, 0.2), (0.02, 0.15)]
ABSENT = {"not_asked": 0.25, "selection": 1.0}
DESIGNS = {
    "one": ({"rates": ONE}, {}),
    "one, absent": ({"rates": ONE, **ABSENT}, {}),
    "two, absent": ({"rates": TWO, **ABSENT}, {}),
    "symmetrized": ({"rates": TWO, "reported_by": "either_end", **ABSENT}, {}),
    "double": ({"rates": TWO, "reported_by": "each_end", **ABSENT}, {}),
    "merged": ({"rates": TWO * 2, "effort_spread": 0.5}, {"merge": True}),
    "filled": ({"rates": TWO, "no_outcome": 0.3}, {}),
    "capped": ({"rates": ONE, "cap": 5}, {"cap": 5}),
    "double, capped": ({"rates": TWO, "reported_by": "each_end", "cap": 5, **ABSENT}, {"cap": 5}),
    "all": ({"rates": TWO, "cap": 5, "no_outcome": 0.2, **ABSENT}, {"cap": 5, "merge": True}),
}
VARIANTS = [
    ({}, {}),
    ({}, {"method": "naive", "degree_instrument": True}),
    ({}, {"fixed_effects": False, "one_sided": True, "degree_instrument": True}),
    ({"rate_spread": 0.3, "contextual": (0, 0.1)}, {"rate_weights": "equal"}),
    ({"rate_spread": 0.3, "contextual": (0, 0.1)}, {"peers": "mean_filled"}),
    ({}, {"peers": "mean"}),
]


def survey(name, seed=0, **changes):
    base = {"groups": 40, "size": 16, "pi1": 0.5, "pi0": 0.1, "network": "undirected"}
    return simulate(**base | DESIGNS[name][0] | changes, seed=seed).sample()


def with_links(sample, *measures):
    return replace(sample, measures=tuple(sparse.csr_array(1.0 * h) for h in measures))


def reports(sample):
    return [links.toarray() > 0 for links in sample.measures]


@pytest.mark.parametrize(("data", "options"), VARIANTS)
@pytest.mark.parametrize("name", DESIGNS)
def test_equals_the_dense_calculation(name, data, options):
    sample = survey(name, groups=70, **data)
    model = Model(vcov="second_step", **DESIGNS[name][1] | options)
    rates = estimate(sample, model).rates.by_measure()
    ours = estimate(sample.of_groups(range(12)), replace(model, rates=rates))
    theirs = refit(ours.sample, model, rates)
    assert uncovered(ours) == ""
    np.testing.assert_allclose(ours.params, theirs["estimates"], rtol=1e-7, atol=1e-9)
    np.testing.assert_allclose(ours.std_errors, theirs["errors"], rtol=1e-7)
    np.testing.assert_allclose(ours.fitted().ravel(), theirs["fitted"], atol=1e-6)


@pytest.mark.parametrize("name", DESIGNS)
def test_resamples_equal_refitting_both_steps(name):
    sample = survey(name, groups=70, rate_spread=0.3)
    model = Model(draws=50, **DESIGNS[name][1])
    fit = estimate(sample, model)
    rest = estimate(sample.of_groups(range(1, 70)), model)
    redone = estimate(sample.of_groups(np.random.default_rng(0).integers(70, size=70)), model)
    # Resamples keep the whole sample's odds of answering, which may move them by a little of the
    # distance that a resample goes: one standard error, or 1 / sqrt(70) of it.
    slack = 0.3 * fit.std_errors if model.cap and sample.asked is not None else 0
    assert (
        abs(fit.left_out.params[0] - rest.params) <= 1e-7 * abs(rest.params) + slack / 70**0.5
    ).all()
    assert (
        abs(fit.bootstrapped.params[0] - redone.params) <= 1e-7 * abs(redone.params) + slack
    ).all()


@pytest.mark.parametrize("name", ["symmetrized", "double, capped", "all"])
def test_first_step_influence_is_the_effect_of_a_group_through_the_rates(name):
    sample = survey(name, groups=70, rate_spread=0.3)
    sample = replace(sample, instruments=Columns(sample.covariates.values[:, :1], ("x1",)))
    fit = estimate(sample, Model(form=1 if name == "symmetrized" else None, **DESIGNS[name][1]))
    step = 1e-3 * fit.rates.by_measure(fit.rates.influence[3])
    up, down = (fit.refit(rates=fit.rates.by_measure() + d).params for d in (step, -step))
    np.testing.assert_allclose(fit.solution.first_step[3], (up - down) / 2e-3, 1e-4, 1e-10)


@pytest.mark.parametrize(
    ("name", "cell", "targets"),
    [
        ("one, absent", (0, 0), "asked"),
        ("two, absent", (0, 0), "all"),
        ("double", (0, 0), "asked"),
        ("symmetrized", (0, 0), "asked"),
        ("symmetrized", (0, 1), "rest"),
    ],
)
def test_rates_come_from_the_pairs_with_two_reports(name, cell, targets):
    sample = survey(name)
    ends = {"asked": sample.asked, "rest": ~sample.asked, "all": sample.asked | True}
    expected = dense.rates(sample, pairs=np.outer(sample.asked, ends[targets]))
    np.testing.assert_allclose(estimate(sample, Model()).rates.values[cell], expected, atol=1e-9)


@pytest.mark.parametrize("name", DESIGNS)
def test_a_large_sample_recovers_the_truth_and_has_every_check(name):
    sample = survey(name, groups=700, size=24, pi1=0.3, degree_spread=0.5)
    fit = estimate(sample, Model(vcov="jackknife", **DESIGNS[name][1]))
    assert abs(fit.params[0] - 0.05) < 3 * fit.std_errors[0] < 0.01
    assert diagnostics.overidentification(fit).pvalue > 0.001
    assert diagnostics.first_stage_f(fit)[0].value > 10
    assert not diagnostics.weak_instrument_set(fit).reason
    agree = diagnostics.forms_agree(fit)
    assert "cap censors" in agree.reason if fit.model.cap else agree.pvalue > 0.001
    low, high = assumed_rates(fit, [0], [0, 0.3])[:, 2]
    assert high < low
    for method in ("naive", "ols"):
        assert fit.refit(method=method).sample is fit.sample


def test_own_and_others_reports_disagree_under_an_undeclared_cap():
    sample = survey("capped", groups=200, size=24, pi1=0.3, degree_spread=0.5, cap=4)
    assert diagnostics.forms_agree(estimate(sample, Model())).pvalue < 1e-4
    known = estimate(sample, Model(rates=np.reshape(ONE, (1, 1, 1, 2))))
    assert "true_network" in diagnostics.forms_agree(known).reason


def test_merging_is_fitting_the_union():
    sample = survey("merged")
    union = with_links(sample, np.any(reports(sample), axis=0))
    merged = estimate(sample, Model(merge=True))
    np.testing.assert_allclose(merged.params, estimate(union, Model()).params, rtol=1e-12)
    assert "4 questions are merged" in describe(merged)["estimator"]


def test_outcomes_missing_by_chance_take_their_groups_mean():
    sample = survey("filled")
    y = sample.y.reshape(40, 16)
    expected = np.where(np.isnan(y), np.nanmean(y, axis=1, keepdims=True), y)
    np.testing.assert_allclose(estimate(sample, Model()).sample.y, expected.ravel())


def test_outcomes_missing_by_the_covariates_are_predicted_from_them():
    sample = survey("one, absent", groups=600, size=24, pi1=0.3, degree_spread=0.5, absent=True)
    fit = estimate(sample, Model())
    assert abs(fit.params[0] - 0.05) < 3 * fit.std_errors[0] < 0.005
    assert "covariates predict" in describe(fit)["estimator"]
    blind = estimate(replace(sample, incomplete=~sample.asked), Model())
    assert not blind.sample.predicted
    assert blind.params[0] < fit.params[0] - 0.002


def test_measures_reported_by_their_targets_are_turned_round():
    for name, options in (("one, absent", {}), ("two, absent", {"true_network": "undirected"})):
        sample = survey(name)
        turned = estimate(with_links(sample, *(h.T for h in reports(sample))), Model(**options))
        np.testing.assert_allclose(turned.params, estimate(sample, Model()).params, rtol=1e-12)
        assert "other way round" in " ".join(notes_for(turned))


def test_the_order_of_double_sampled_measures_does_not_matter():
    for name, forms in (("double", (1,)), ("double, capped", (0,))):
        sample, model = survey(name), Model(**DESIGNS[name][1])
        swapped = estimate(replace(sample, measures=sample.measures[::-1]), model)
        np.testing.assert_allclose(swapped.params, estimate(sample, model).params, rtol=1e-9)
        assert model.forms(swapped.sample) == forms


def test_rates_by_kind_of_pair_have_readable_labels():
    fit = estimate(survey("symmetrized"), Model())
    names = labelled(fit.sample, fit.rates, fit.rates.values)
    assert {name.split("[")[1] for name in names} == {"asked, asked]", "asked, not asked]"}


@pytest.mark.parametrize("peers", ["sum", "mean"])
@pytest.mark.parametrize("name", ["one", "filled"])
def test_with_the_degree_the_coding_of_covariates_does_not_matter(name, peers):
    sample = survey(name)
    x = Columns(sample.covariates.values * [-1, 1] + [1, 1980], ("x1", "x2"))
    model = Model(degree_instrument=True, peers=peers)
    fit, other = (
        estimate(s, model) for s in (sample, replace(sample, covariates=x, instruments=x))
    )
    np.testing.assert_allclose(other.params, fit.params * [1, -1, 1], rtol=1e-7)
    np.testing.assert_allclose(other.std_errors, fit.std_errors, rtol=1e-7)


def together(sample):
    return (sample.group[:, None] == sample.group) & ~np.eye(len(sample.y), dtype=bool)


def unreported_links(sample):
    (h,) = reports(sample)
    return with_links(
        sample, h | np.triu(together(sample) & np.outer(~sample.asked, ~sample.asked))
    )


def unasked_reporters(sample):
    (h,) = reports(sample)
    return with_links(sample, h | (together(sample) & np.outer(~sample.asked, sample.asked)))


def each(change):
    return lambda sample: with_links(sample, *(change(h, sample) for h in reports(sample)))


def rare_category(sample):
    return replace(sample, category=1 * ~sample.asked, category_names=("in", "out"))


REFUSALS = [
    ("one, absent", unreported_links, {}, "links of which neither end was asked"),
    ("one, absent", unasked_reporters, {}, "nodes that were not asked name someone"),
    ("one, absent", each(lambda h, s: h & s.asked), {}, "their part of the peer term is unknown"),
    ("one, absent", rare_category, {}, "from 'in' to 'out' cannot be identified"),
    ("two, absent", each(lambda h, s: h.T), {}, "reported by their targets"),
    ("capped", None, {"cap": 4}, "nodes name more, and up to 5"),
    ("capped", None, {"cap": 5, "true_network": "directed"}, "about other links"),
    ("capped", each(lambda h, s: h | h.T), {"cap": 5}, "no longer shows who said what"),
    ("all", None, {"cap": 5}, "Add `merge`"),
    ("symmetrized", None, {"merge": True}, "cannot be merged"),
    ("merged", None, {}, "not 4.* with `merge`"),
    ("merged", None, {"merge": True, "form": 2}, "`merge` makes one"),
    ("merged", None, {"merge": True, "true_network": "directed"}, "needs known rates"),
    ("filled", None, {"merge": True, "rates": np.reshape(TWO, (2, 1, 1, 2))}, "give one pair"),
    ("double", None, {"form": 2}, "lacks every peer who was not asked"),
    ("double, capped", None, {"form": 1, "cap": 5}, "the cap censors"),
]


@pytest.mark.parametrize(("name", "change", "options", "message"), REFUSALS)
def test_refusal(name, change, options, message):
    sample = survey(name)
    with pytest.raises((InputError, IdentificationError), match=message):
        estimate(change(sample) if change else sample, Model(**options))


def test_contextual_effects_survive_a_cap():
    design = {"groups": 1200, "size": 24, "pi1": 0.3, "degree_spread": 0.5, "cap": 5}
    fit = estimate(survey("capped", **design, contextual=(0.1, 0.1)), Model(cap=5))
    # With H^2 X uncentred, the peer effect is too large by half.
    assert abs(fit.params[0] - 0.05) < 0.01


@pytest.mark.parametrize(("name", "part"), [("one", "instruments"), ("capped", "peer term")])
def test_with_one_measure_a_note_says_how_the_naive_fit_differs(name, part):
    fit = estimate(survey(name), Model(**DESIGNS[name][1]))
    assert f"differs in its {part} as well as its rates" in " ".join(notes_for(fit))
    assert "differs" not in " ".join(notes_for(fit.refit(method="naive")))
