"""Wald tests, fitted values and residuals, against linearmodels."""

import numpy as np
import pytest
from linearmodels.iv import IV2SLS

import noisylinks
from noisylinks.simulation.draw import block_diagonal

FORMULA = "y ~ x1 * peer_sum(x2) + x2"
pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")


@pytest.fixture(scope="module")
def both(drawn):
    nodes = drawn.nodes.assign(s=block_diagonal(drawn.reports[0]) @ drawn.nodes["x2"])
    nodes = nodes.eval("xs = x1 * s").eval("w = 1 + id % 3")
    ours = noisylinks.fit(
        FORMULA, nodes[::-1], drawn.links[0], method="naive", subset="id > 4", weights="w"
    )
    rows = nodes[5:]
    theirs = IV2SLS.from_formula("y ~ s + xs + x1 + x2 + C(group)", rows, weights=rows["w"])
    return ours, theirs.fit(cov_type="clustered", clusters=rows["group"])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("`peer_sum(x2)` + `x1:peer_sum(x2)` = 0.1", "s + xs = 0.1"),
        ("x1:peer_sum(x2)", "xs = 0"),
        (["2 * x1 = x2", "`peer_sum(x2)` = 0"], "2 * x1 - x2 = 0, s = 0"),
        ("x1 = 1, x2 = 2", "x1 = 1, x2 = 2"),
    ],
)
def test_a_wald_test_equals_that_of_linearmodels(both, ours, theirs):
    ours, theirs = both[0].wald_test(ours), both[1].wald_test(formula=theirs)
    assert (ours.statistic, ours.df, ours.pvalue) == pytest.approx(
        (theirs.stat, theirs.df, theirs.pval)
    )
    assert np.isnan(ours.estimate) == (ours.df > 1)


@pytest.mark.parametrize("vcov", ["cluster", "jackknife", "bootstrap"])
def test_one_restriction_is_the_coefficients_own_test(drawn, vcov):
    result = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1", vcov=vcov)
    test = result.wald_test("peer = 0")
    expected = (each["peer"] for each in (result.params, result.std_errors, result.pvalues))
    np.testing.assert_allclose([test.estimate, test.std_error, test.pvalue], list(expected))


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("x3 = 0", "no coefficient 'x3'; the nearest is 'x"),
        ("x1 * x2 = 0", "must be linear"),
        ("x1 = = 0", "Cannot read"),
        ("1 = 2", "involves no coefficient"),
        (["x1 = 0", "2 * x1 = 0"], "one follows from the others"),
        (3, "as text"),
    ],
)
def test_a_bad_restriction_is_named(both, written, message):
    with pytest.raises(noisylinks.NoisyLinksError, match=message):
        both[0].wald_test(written)


def test_fitted_values_and_residuals_are_by_node(both):
    ours, theirs = both
    assert ours.resids.index.name == "id"
    np.testing.assert_allclose(ours.resids[theirs.resids.index], theirs.resids, atol=1e-9)
    np.testing.assert_allclose(ours.fitted_values.sort_index(), theirs.fitted_values.iloc[:, 0])


def test_ids_that_repeat_come_with_their_group(drawn):
    nodes = drawn.nodes.assign(id=drawn.nodes["id"] % 15)
    links = [(each % 15).assign(group=each["source"] // 15) for each in drawn.links]
    result = noisylinks.fit("y ~ x1 + x2", nodes, links, same="x1")
    whole = nodes.join(
        result.fitted_values + result.resids.rename("fitted_values"), on=["group", "id"]
    )
    np.testing.assert_allclose(whole["fitted_values"], whole["y"])
