"""Rates by the size of the group, and the warning that asks for them."""

import numpy as np
import pandas as pd
import pytest

import noisylinks
from noisylinks import InputError, simulate
from noisylinks.method.surveys.sizes import size_classes
from noisylinks.study.crosscheck import refit

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
DESIGN = {"groups": 90, "size": 24, "sizes": [14, 24, 40], "network": "undirected", "pi1": 0.4}
DESIGN |= {"rates": [[0.02, 0.25]], "size_exponents": {"pi": -0.5, "p1": 0.8}}


def fit(drawn, nodes=None, **options):
    nodes = drawn.nodes if nodes is None else nodes
    return noisylinks.fit("y ~ x1 + x2", nodes, drawn.links, **{"same": "x1"} | options)


@pytest.fixture(scope="module")
def drawn():
    return simulate(DESIGN)


def test_classes_are_ordered_whole_and_large_enough():
    rng = np.random.default_rng(0)
    for _ in range(200):
        sizes = rng.integers(3, rng.integers(4, 400), rng.integers(3, 60))
        classes = size_classes(sizes)
        assert (np.diff(classes[np.argsort(sizes)]) >= 0).all()
        assert len(set(zip(sizes, classes, strict=True))) == len(set(sizes))
        assert classes.max() <= 2
        assert not classes.any() or np.bincount(classes).min() >= 5
    sizes = np.arange(10, 100)
    shares = np.bincount(size_classes(sizes), sizes) / sizes.sum()
    assert shares == pytest.approx([1 / 3] * 3, abs=0.02)


def test_each_class_has_the_rates_of_its_own_groups(drawn):
    result = fit(drawn, rates_by_size=True)
    sizes = drawn.nodes.groupby("group")["id"].transform("size")
    for size in DESIGN["sizes"]:
        alone = fit(drawn, drawn.nodes[sizes == size]).tidy_rates().set_index("rate")
        ours = result.tidy_rates().set_index("rate").loc[alone.index + f"[groups of {size}]"]
        np.testing.assert_allclose(ours, alone, rtol=1e-8)
    assert "3 classes of group size" in str(result.summary)
    assert len(result.sensitivity(p0=[0.01], p1=[0.2, 0.3])) == 2


@pytest.mark.parametrize("vcov", ["cluster", "second_step", "jackknife", "bootstrap"])
def test_it_is_rates_by_a_column_of_sizes(drawn, vcov):
    nodes = drawn.nodes.assign(size=drawn.nodes.groupby("group")["id"].transform("size"))
    ours = fit(drawn, rates_by_size=True, vcov=vcov, draws=50)
    theirs = fit(drawn, nodes, rates_by="size", vcov=vcov, draws=50)
    pd.testing.assert_frame_equal(ours.tidy(), theirs.tidy())
    assert "group_size" not in theirs.symptoms


@pytest.mark.parametrize(
    ("changes", "options", "label"),
    [
        ({"rate_spread": 0.3}, {"rates_by": "kind"}, "p1_1[a, b, groups of 14]"),
        ({"cap": 5}, {"cap": 5}, "p0_1[groups of 40]"),
        ({"not_asked": 0.3}, {"respondent": "asked"}, "p1_1[groups of 24]"),
        (
            {"not_asked": 0.3, "reported_by": "either_end", "rates": [[0.02, 0.25]] * 2},
            {"respondent": "asked"},
            "p1_2[asked, not asked, groups of 24]",
        ),
        ({"peers": "mean_filled"}, {"peers": "mean_filled"}, "p1_1[groups of 14]"),
    ],
)
def test_with_other_options_it_equals_the_dense_fit(changes, options, label):
    result = fit(simulate(DESIGN | changes), rates_by_size=True, vcov="second_step", **options)
    fitted = result._fit
    dense = refit(fitted.sample, fitted.model, fitted.rates.by_measure())
    np.testing.assert_allclose(result.params, dense["estimates"], rtol=1e-6)
    assert label in result.rates


def test_groups_of_one_size_have_one_class():
    drawn = simulate(groups=30, size=20)
    pd.testing.assert_series_equal(fit(drawn, rates_by_size=True).rates, fit(drawn).rates)


@pytest.mark.parametrize("options", [{"rates": (0.02, 0.25)}, {"method": "naive"}])
def test_rates_that_are_not_estimated_have_no_classes(drawn, options):
    with pytest.raises(InputError, match="`rates_by_size` estimates the rates"):
        fit(drawn, rates_by_size=True, **options)


@pytest.mark.parametrize(
    ("exponents", "words"), [({"p1": 0.8}, "missed links"), ({"p0": -1.5, "pi": -1}, "false links")]
)
def test_a_rate_that_varies_draws_the_warning(exponents, words):
    drawn = simulate(DESIGN | {"groups": 300, "size_exponents": exponents})
    assert words in fit(drawn).symptoms["group_size"]
    assert "group_size" not in fit(drawn, rates_by_size=True).symptoms


def test_equal_rates_rarely_draw_it():
    samples = (simulate(DESIGN | {"size_exponents": {}}, seed=seed) for seed in range(20))
    assert sum("group_size" in fit(drawn).symptoms for drawn in samples) <= 1
