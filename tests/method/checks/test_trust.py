"""Each case in which a fit would mislead: it says so, and its remedy works."""

from pathlib import Path

import numpy as np
import pytest

import noisylinks

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
SCHOOLS = Path(__file__).parents[3] / "examples" / "schools"
BASE = {
    **{"groups": 120, "size": 32, "network": "undirected", "pi1": 0.22, "pi0": 0.1},
    **{"degree_spread": 0.5, "rates": [(0.005, 0.25)]},
}


def fit(drawn, formula="y ~ x1 + x2", nodes=None, **options):
    nodes = drawn.nodes if nodes is None else nodes
    return noisylinks.fit(formula, nodes, drawn.links, **{"same": "x1"} | options)


def cautions(result):
    return result.to_dict()["cautions"]


def test_many_instruments():
    drawn = noisylinks.simulate(BASE, groups=60, size=20, levels=40, rates=[(0.01, 0.3)] * 2)
    said = cautions(fit(drawn, "y ~ x1 + x2 + C(level)"))
    assert "after a |" in said["many_instruments"]
    assert "`instruments`" in said["many_instruments"]
    assert not fit(drawn, "y ~ x1 + x2 | level").warnings


def test_few_instruments_cost_no_jackknife():
    assert "left_out" not in vars(fit(noisylinks.simulate(BASE))._fit)


def test_a_first_stage_that_cannot_be_computed_is_not_taken_as_strong():
    links = [SCHOOLS / "friends.csv", SCHOOLS / "helpers.csv"]
    result = noisylinks.fit(
        "grade ~ C(age) + girl", SCHOOLS / "pupils.csv", links, group="class", same="girl"
    )
    assert all(test.reason for test in result.first_stage())
    assert {"unknown_strength", "many_instruments"} <= cautions(result).keys()


def test_a_sum_that_rests_on_the_outcomes_zero():
    drawn = noisylinks.simulate(BASE, peer=0.0, beta=(0.0, 0.0))
    nodes = drawn.nodes.eval("y = y + 3").eval("age = x2 + 12")
    result = fit(drawn, "y ~ age + x1", nodes)
    assert result.first_stage()[0].value > 10
    assert "peer_count()" in cautions(result)["outcome_zero"]
    weak = cautions(fit(drawn, "y ~ peer_sum(y) + peer_count() + age + x1", nodes))
    assert "covariates explain only" in weak["weak_instruments"]
    assert "true links" not in weak["weak_instruments"]


def test_absurd_rates_make_an_estimate_untrusted():
    drawn, found = noisylinks.simulate(BASE, groups=30, pi1=0.15, pi0=0.15), []
    for seed in range(25):
        noise = np.random.default_rng(seed).integers(2, size=len(drawn.nodes))
        try:
            result = fit(drawn, nodes=drawn.nodes.assign(noise=noise), same="noise")
        except noisylinks.IdentificationError:
            continue
        found.append((result.rates["p0_1"], "absurd_rates" in result.to_dict()["untrusted"]))
    assert min(found)[0] < -0.2
    assert all(flagged for p0, flagged in found if p0 < -0.2)
    assert not fit(drawn, one_sided=True).to_dict()["untrusted"]


@pytest.mark.parametrize("options", [{"one_sided": True}, {"rates": [(0.005, 0.25)]}])
def test_a_wrong_p0_for_a_mean(options):
    drawn = noisylinks.simulate(BASE, peers="mean", peer=0.4, rates=[(0.025, 0.25)])
    formula = "y ~ peer_mean(y) + x1 + x2"
    assert (
        f"Leave out `{next(iter(options))}`"
        in cautions(fit(drawn, formula, **options))["assumed_p0"]
    )
    assert not fit(drawn, formula).warnings
    assert not fit(drawn, formula, rates=[(0.025, 0.25)]).warnings


def test_an_unknown_trait_under_a_cap():
    drawn = noisylinks.simulate(BASE, cap=6)
    nodes = drawn.nodes.assign(trait=drawn.nodes["x1"].where(drawn.nodes["id"] % 2 == 0))
    said = cautions(fit(drawn, nodes=nodes, same="trait", cap=6))
    assert "unknown for 50%" in said["unknown_under_cap"]
    assert not cautions(fit(drawn, nodes=nodes, same="trait", cap=6, unknown="drop"))


@pytest.mark.parametrize("control", ["names", "log(1 + names)", "C(names)", "x2 | names"])
def test_the_number_of_names_as_a_covariate(control):
    effects = {"peer_count()": 0.1, "peer_sum(treated)": 0.3}
    drawn = noisylinks.simulate(BASE, peer=0.0, treated=0.3, effects=effects)
    nodes = drawn.nodes.assign(names=drawn.reports[0].sum(axis=2).ravel())
    formula = f"y ~ peer_sum(treated) + treated + {control}"
    assert "names" in cautions(fit(drawn, formula, nodes))["names_as_covariate"].split(" is, or")[0]
    assert "names_as_covariate" not in cautions(fit(drawn, formula, nodes, randomized="treated"))


@pytest.mark.parametrize("power", [-1, 0, 1])
def test_weights_made_of_the_reports(power):
    drawn = noisylinks.simulate(BASE)
    nodes = drawn.nodes.assign(w=(1.0 + drawn.reports[0].sum(axis=2).ravel()) ** power)
    assert ("names_as_weights" in cautions(fit(drawn, nodes=nodes, weights="w"))) == bool(power)


def test_noise_in_very_unequal_groups_names_rates_by_size():
    sizes = {"sizes": [8, 16, 25, 50, 100, 200], "size_exponents": {"pi": -1, "p0": -1}}
    drawn = noisylinks.simulate(BASE | sizes, groups=42, rates=[(0.03, 0.6)], treated=0.4)
    said = cautions(fit(drawn, "y ~ peer_any(treated) + peer_count() + x1 + x2"))
    assert "`rates_by_size`" in said["noisy_adjustment"]


def spillover(effect, rates, seed=0):
    effects = {"peer_sum(treated)": effect}
    drawn = noisylinks.simulate(
        BASE, peer=0.0, treated=0.3, effects=effects, rates=rates, seed=seed
    )
    return fit(drawn, "y ~ peer_sum(treated) + peer_count() + x1 + x2", rates=rates)


@pytest.mark.parametrize(("effect", "verdict"), [(0.5, "changes"), (0.0, "no_clear_difference")])
def test_what_a_precise_correction_shows(effect, verdict):
    result = spillover(effect, [(0.05, 0.25)])
    assert result.to_dict()["against_naive"]["verdict"] == verdict
    assert "imprecise" not in cautions(result)


def test_an_interval_that_holds_zero_and_a_clear_naive_estimate_shows_nothing():
    verdicts = []
    for result in (spillover(0.35, [(0.0, 0.95)], seed) for seed in range(8)):
        (low, high), naive = result.conf_int().iloc[0], result.naive
        if naive.pvalues.iloc[0] < 0.01:
            verdicts.append(low <= 0 and naive.params.iloc[0] <= high)
            assert (result.to_dict()["against_naive"]["verdict"] == "imprecise") == verdicts[-1]
            assert ("imprecise" in cautions(result)) == verdicts[-1]
            advised = "form='both'" in cautions(result).get("imprecise", "")
            assert advised == (verdicts[-1] and "weak_instruments" not in cautions(result))
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize("vcov", ["cluster", "second_step", "jackknife", "bootstrap"])
def test_the_difference_has_the_error_of_refitted_differences(vcov):
    drawn = noisylinks.simulate(BASE, groups=60, rates=[(0.02, 0.3)] * 2)
    result = fit(drawn, vcov=vcov)
    found = result.against_naive()
    assert found.estimate == pytest.approx(result.params["peer"] - result.naive.params["peer"])
    gaps = result.leave_one_out()["estimate"] - result.naive.leave_one_out()["estimate"]
    by_hand = np.sqrt(59 * gaps.var(ddof=0))
    assert found.std_error == pytest.approx(by_hand, rel=1e-9 if vcov == "jackknife" else 0.15)
    with pytest.raises(noisylinks.IdentificationError, match="is naive itself"):
        result.naive.against_naive()
