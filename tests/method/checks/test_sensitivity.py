"""The default grid of assumed rates."""

import pytest

import noisylinks

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")


def grid(rates):
    drawn = noisylinks.simulate(groups=40, size=20, network="undirected", rates=[rates])
    return noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, rates=rates).sensitivity()


def test_it_ends_at_a_half_where_that_is_past_the_fitted_rate():
    assert grid((0.01, 0.49))["p1"].tolist() == [step / 20 for step in range(11)] * 3


@pytest.mark.parametrize("rates", [(0.01, 0.5), (0.01, 0.68), (0.2, 0.62), (0.001, 0.97)])
def test_it_reaches_past_the_fitted_rate_and_stays_admissible(rates):
    rows = grid(rates)
    assert rows.loc[rows["p0"] == rates[0], "p1"].max() > rates[1]
    assert (rows["p0"] + rows["p1"] < 1).all()
    assert rows["estimate"].notna().all()
