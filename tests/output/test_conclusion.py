"""What a summary and a page open with, and what they show of an experiment."""

import re

import pytest

import noisylinks

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
TRIAL = {
    **{"groups": 100, "size": 32, "network": "undirected", "pi1": 0.22, "pi0": 0.1},
    **{"degree_spread": 0.5, "peer": 0.0, "treated": 0.3},
}


def fit(term, effect, rates, seed=0, **options):
    drawn = noisylinks.simulate(TRIAL, effects={term: effect}, rates=rates, seed=seed)
    formula = f"y ~ {term} + treated + x1 + x2"
    return noisylinks.fit(formula, drawn.nodes, drawn.links, same="x1", **options)


def lead(result):
    page = result.to_html()
    return re.search(r"</h1>\s*<p class=\"lead\">(.*?)</p>", page, re.DOTALL)[1], page


@pytest.mark.parametrize(
    ("effect", "options", "opening"),
    [
        (2.0, {}, "The correction changes the estimate"),
        (0.0, {}, "The correction makes no clear difference"),
        (2.0, {"method": "naive"}, "With the reported links taken as the truth"),
    ],
)
def test_a_precise_fit_opens_with_its_finding(effect, options, opening):
    result = fit("peer_mean(treated)", effect, [(0.02, 0.25)], **options)
    sentence, _ = lead(result)
    assert sentence.startswith(opening)
    assert result.summary.startswith(opening)
    assert f"<b>{result.params.iloc[0]:.4f}</b>".replace("-", "\u2212") in sentence
    if "changes" in opening:
        assert f"a difference of {result.against_naive().estimate:.4f}" in sentence


def test_an_imprecise_fit_has_no_number_in_bold():
    fits = (fit("peer_sum(treated)", 0.35, [(0.0, 0.95)], s, one_sided=True) for s in range(8))
    result = next(each for each in fits if "imprecise" in each.to_dict()["cautions"])
    sentence, page = lead(result)
    assert sentence.startswith("The correction is too imprecise to confirm or overturn")
    assert result.summary.startswith("The correction is too imprecise")
    assert "<b>" not in page


@pytest.mark.parametrize(
    ("measures", "row"), [(1, "Named by the peer alone"), (2, "second measure")]
)
def test_an_experiment_shows_its_ties(measures, row):
    result = fit("peer_sum(treated)", 0.4, [(0.01, 0.3)] * measures, randomized="treated")
    _, page = lead(result)
    for shown in (" ".join(result.summary.split()), page, result._repr_html_()):
        assert "There is a spillover" in shown
        assert ("correction from one measure assumes" in shown) == (measures == 1)
        assert row in shown
        assert f"{result.ties()['estimate']['other']:.4f}" in shown
    assert page.count("<img") == 2


def test_the_sensitivity_of_a_mean_runs_over_false_links():
    result = fit("peer_mean(treated)", 2.0, [(0.02, 0.25)])
    (axes,) = (each for each in result.plot().axes if each.get_xlabel().startswith("Assumed"))
    rates, estimates = axes.lines[0].get_data()
    assert axes.get_xlabel() == "Assumed rate of false links"
    assert len(rates) == 9
    assert abs(estimates[-1] / estimates[0] - 1) > 0.1
    names = float(re.search(r"about ([\d.]+) false names", result.summary)[1])
    assert names == pytest.approx(0.02 * 26, rel=0.25)
