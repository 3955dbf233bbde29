"""`Result.network()` against dense arrays and against the truth."""

import json
from dataclasses import replace

import numpy as np
import pytest

from noisylinks import simulate
from noisylinks.method.checks.network import describe_network
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.output.latex_table import latex_table
from noisylinks.output.network import network_table
from noisylinks.result import Result

SURVEY = {"groups": 60, "size": 20, "network": "undirected", "degree_spread": 0.5}
SURVEY |= {"pi1": 0.35, "pi0": 0.1}
QUESTION = [0.02, 0.25]


def result_of(sample, **options):
    names = range(sample.groups.count)
    return Result(estimate(sample, Model(**options)), outcome="y", group_names=names)


def figures(result, column="estimate"):
    return result.network().set_index(["measure", "statistic"])[column]


def test_the_measures_are_described_among_those_asked():
    drawn = simulate(**SURVEY, rates=[QUESTION] * 3, cap=4, not_asked=0.2)
    result = result_of(drawn.sample(), merge=True, cap=4)
    both_asked = drawn.asked[:, :, None] & drawn.asked[:, None, :]
    for t, links in enumerate(drawn.reports):
        degrees = links.sum(axis=2)[drawn.asked]
        others = np.delete(drawn.reports, t, axis=0).any(axis=0)
        expected = {
            "mean_degree": degrees.mean(),
            "max_degree": 4,
            "name_nobody": (degrees == 0).mean(),
            "at_maximum": (degrees == 4).mean(),
            "reciprocity": links.swapaxes(1, 2)[links & both_asked].mean(),
            "overlap": others[links].mean(),
        }
        assert figures(result)[str(t + 1)].to_dict() == pytest.approx(expected)
        assert result.to_dict()["degree_counts"][t] == np.bincount(degrees).tolist()


def test_the_adjusted_degree_is_the_mean_row_sum_of_the_dense_adjusted_networks():
    drawn = simulate(**SURVEY)
    result = result_of(drawn.sample())
    sums = []
    for t, links in enumerate(drawn.reports, 1):
        p0, p1 = result.rates[[f"p0_{t}", f"p1_{t}"]]
        sums.append(((links - p0 * (1 - np.eye(20))) / (1 - p0 - p1)).sum(axis=2).mean())
    found = figures(result)["adjusted"]
    assert found["mean_degree"] == pytest.approx(np.mean(sums))
    assert found["peer_times_degree"] == pytest.approx(np.mean(sums) * result.params["peer"])


@pytest.mark.parametrize(
    ("design", "options"),
    [
        ({}, {}),
        ({"rate_spread": 0.4}, {}),
        ({"rates": [QUESTION], "cap": 5, "not_asked": 0.2}, {"cap": 5}),
        ({"rates": [QUESTION] * 2, "not_asked": 0.4, "reported_by": "either_end"}, {}),
    ],
)
def test_the_errors_agree_with_leaving_out_one_group_at_a_time(design, options):
    sample = simulate(**SURVEY | design).sample()
    parts = (sample.of_groups(np.delete(np.arange(60), s)) for s in range(60))
    described = (describe_network(estimate(part, Model(**options))) for part in parts)
    left_out = [[figure.estimate for figure in network[-2:]] for network in described]
    found = figures(result_of(sample, vcov="jackknife", **options), "std_error")["adjusted"]
    assert found.to_numpy() == pytest.approx(np.std(left_out, axis=0) * 59**0.5, rel=0.1)


@pytest.mark.parametrize(
    ("design", "options"),
    [
        ({"rates": [QUESTION]}, {}),
        ({"rates": [QUESTION] * 2, "not_asked": 0.3}, {}),
        ({"rates": [QUESTION] * 2, "effort_spread": 0.4}, {"merge": True}),
    ],
)
def test_the_adjusted_degree_finds_the_true_one(design, options):
    drawn = simulate(**SURVEY | {"groups": 600} | design)
    result = result_of(drawn.sample(), **options)
    found, error = (
        figures(result, c)["adjusted", "mean_degree"] for c in ("estimate", "std_error")
    )
    truth = drawn.network.sum(axis=2).mean()
    assert abs(found - truth) < 3 * error < abs(figures(result)["1", "mean_degree"] - truth)


def test_known_rates_leave_only_the_error_of_the_links():
    drawn = simulate(**SURVEY, rates=[QUESTION])
    result = result_of(drawn.sample(), rates=drawn.rates)
    by_group = drawn.reports[0].sum(axis=2).mean(axis=1) / (1 - sum(QUESTION))
    error = figures(result, "std_error")["adjusted", "mean_degree"]
    assert error == pytest.approx(by_group.std() / 60**0.5)


def test_a_group_that_is_repeated_in_its_cluster_adds_no_precision():
    sample = simulate(**SURVEY).sample()
    twice = replace(sample, cluster=np.arange(60)).of_groups(np.tile(np.arange(60), 2))
    once, again = (figures(result_of(s), "std_error")["adjusted"] for s in (sample, twice))
    assert again.to_dict() == pytest.approx(once.to_dict())


def test_what_has_no_meaning_is_left_out():
    sample = simulate(**SURVEY, rates=[QUESTION] * 2).sample()
    assert "adjusted" not in figures(result_of(sample, method="naive"))
    assert list(figures(result_of(sample, peers="mean_filled"))["adjusted"].index) == [
        "mean_degree"
    ]
    one = replace(sample, measures=sample.measures[:1])
    assert "overlap" not in figures(result_of(one))["1"]


def test_the_summary_and_the_table_show_the_figures():
    result = result_of(simulate(**SURVEY).sample())
    latex = latex_table(network_table(json.loads(result.to_json())["network"]))
    found, errors = figures(result), figures(result, "std_error")
    assert result.summary.isascii()
    for text in (result.summary, latex):
        assert f"{100 * found['2', 'reciprocity']:.1f}" in text
        assert f"{found['adjusted', 'mean_degree']:.2f}" in text
        assert f"({errors['adjusted', 'peer_times_degree']:.3f})" in text


def test_a_result_counts_groups_and_clusters_apart():
    result = result_of(simulate(**SURVEY, cluster_size=2).sample())
    assert (result.n_groups, result.n_clusters) == (60, 30)
    assert "60 groups in 30 clusters" in result.summary
