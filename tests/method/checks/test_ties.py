"""An experiment's effects by kind of tie, and the warnings that an experiment may need."""

import numpy as np
import pytest
from linearmodels.iv import IV2SLS

import noisylinks

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
TRIAL = {
    **{"groups": 70, "size": 44, "network": "undirected", "pi1": 0.15, "pi0": 0.07},
    **{"degree_spread": 0.7, "rates": [(0.005, 0.3)], "peer": 0.0, "treated": 0.25},
    "effects": {"treated": 1.0, "peer_sum(treated)": 0.4},
}
SUM = "y ~ peer_sum(treated) + treated + x1 + x2"


def fit(drawn, formula=SUM, **options):
    return noisylinks.fit(formula, drawn.nodes, drawn.links, same="x1", **options)


@pytest.mark.parametrize("measures", [1, 2])
def test_it_is_least_squares_on_the_recentred_counts(measures):
    drawn = noisylinks.simulate(TRIAL, groups=25, not_asked=0.2, rates=[(0.005, 0.3)] * measures)
    ours = fit(drawn, randomized="treated", strata="kind", respondent="asked").ties()
    own, t, others = drawn.reports[0], 1.0 * drawn.treated, 1 - np.eye(44)
    other = own.swapaxes(1, 2) if measures == 1 else drawn.reports[1]
    cell = 2 * drawn.kind + drawn.asked
    alike = 1.0 * (cell[:, :, None] == cell[:, None])
    surprise = t[:, None] - (others * t[:, None]) @ alike / np.maximum(others @ alike, 1)
    could_return = drawn.asked[:, None] | (measures == 2)
    kinds = {"both": own & other, "own": own & ~other & could_return, "other": other & ~own}
    if measures == 1:
        kinds["unasked"] = own & ~could_return
    counts = {kind: (links * surprise).sum(axis=2).ravel() for kind, links in kinds.items()}
    rows = drawn.nodes.assign(**counts).query("asked == 1")
    theirs = IV2SLS.from_formula(f"y ~ {' + '.join(kinds)} + treated + x1 + x2 + C(group)", rows)
    theirs = theirs.fit(cov_type="clustered", clusters=rows["group"])
    assert (list(ours.index), list(ours.columns)) == (list(kinds), ["estimate", "std_error"])
    np.testing.assert_allclose(ours["estimate"], theirs.params[list(kinds)])
    np.testing.assert_allclose(ours["std_error"], theirs.std_errors[list(kinds)])


def test_one_way_links_show_in_the_ties_and_draw_a_warning():
    mutual, partly = (
        fit(noisylinks.simulate(TRIAL | changes, groups=200), randomized="treated")
        for changes in ({}, {"network": "directed", "mutual": 0.6})
    )
    assert mutual.to_dict()["ties"]["any_spillover"]["p_value"] < 1e-6
    assert not mutual.warnings
    assert partly.ties()["estimate"]["own"] > 2 * partly.ties()["estimate"]["other"]
    assert "mutual" in partly.symptoms["ends_differ"]


def test_ties_need_an_experiment():
    result = fit(noisylinks.simulate(TRIAL, groups=20))
    assert result.to_dict()["ties"] is None
    with pytest.raises(noisylinks.InputError, match="Give `randomized`"):
        result.ties()


@pytest.fixture(scope="module")
def named_more():
    """No spillover, and the treated are missed less."""
    changes = {"rates": [(0.005, 0.35)] * 2, "treated_factors": (1, 0.43), "concave": 1.5}
    return noisylinks.simulate(TRIAL | changes, effects={"treated": 1.0}, groups=150)


def test_rates_that_follow_the_treatment_are_warned_of_and_mended(named_more):
    plain = fit(named_more, randomized="treated")
    assert "`rates_by`" in plain.symptoms["rates_by_treatment"]
    assert plain.tstats.iloc[0] > 5
    assert "rates_by_treatment" in fit(named_more).symptoms
    mended = fit(named_more, randomized="treated", rates_by="treated")
    assert abs(mended.tstats.iloc[0]) < 3
    assert mended.to_dict()["ties"]["any_spillover"]["p_value"] > 0.01
    assert "rates_by_treatment" not in mended.symptoms


def test_a_mean_under_rates_by_arm_says_that_it_is_approximate(named_more):
    options = {"randomized": "treated", "rates_by": "treated"}
    (warning,) = fit(named_more, SUM.replace("sum", "mean"), **options).warnings
    assert "peer_sum() has no such trouble" in warning


def test_the_errors_allow_for_rates_inside_the_instrument(named_more):
    options = {"same": "x1", "randomized": "treated", "rates_by": "treated"}
    whole = noisylinks.fit(SUM, named_more.nodes, named_more.links, **options)
    refits = []
    for group in range(12):
        kept = named_more.nodes.query(f"group != {group}")
        links = [each[each["source"] // 44 != group] for each in named_more.links]
        refits.append(noisylinks.fit(SUM, kept, links, **options).params.iloc[0])
    shifts = np.array([refits, whole.leave_one_out()["estimate"][:12]]) - whole.params.iloc[0]
    assert np.linalg.norm(shifts[0] - shifts[1]) < 0.05 * np.linalg.norm(shifts[0])


@pytest.mark.parametrize("concave", [0.0, 1.5])
def test_any_that_rests_on_the_number_of_links_names_randomized(concave):
    drawn = noisylinks.simulate(TRIAL, concave=concave, effects={"peer_count()": 0.1})
    formula = "y ~ peer_any(treated) + peer_count() + treated + x1 + x2"
    assert any("`randomized`" in each for each in fit(drawn, formula).warnings) == bool(concave)
    assert not fit(drawn, formula, randomized="treated").warnings
