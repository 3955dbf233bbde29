"""The outcome is known for what it is under another spelling, or as a copy."""

import numpy as np
import pytest

from noisylinks import InputError
from surveyed import assert_same, fit, saved, survey


@pytest.mark.parametrize("suffix", ["", ".csv", ".dta"])
@pytest.mark.parametrize(
    ("spelt", "options"),
    [
        ("y ~ peer_mean(Y) + x1 + x2", {}),
        ("Y ~ peer_sum(y) + x1:peer_sum(`Y`) + x1 + x2", {}),
        ("exp(y / 9) ~ peer_sum(exp(Y / 9)) + x1", {"instruments": ["x2"]}),
    ],
)
def test_a_peer_term_in_another_case_is_instrumented(drawn, tmp_path, suffix, spelt, options):
    result = fit(drawn, saved(drawn.nodes, tmp_path, suffix), spelt, **options)
    assert_same(result, fit(drawn, drawn.nodes, spelt.lower(), **options))
    assert result.params.index[0] == spelt.split(" ~ ")[1].split(" + ")[0]


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("y ~ x2", {"instruments": ["Y"]}, "instrument itself"),
        ("y ~ x2", {"contextual": ["I(Y > 0)"]}, "instrument itself"),
        ("y ~ x2 + I(Y**2)", {}, "instrument itself"),
        ("y ~ x2 + Y:peer_count()", {}, "instrument itself"),
        ("y ~ x2 + peer_any(Y > 0)", {}, "uses the outcome's column"),
    ],
)
def test_other_uses_in_another_case_are_refused(drawn, formula, options, message):
    with pytest.raises(InputError, match=message):
        fit(drawn, drawn.nodes, formula, **options)


def test_a_table_may_have_both_cases(drawn):
    nodes = survey(drawn).assign(Y=lambda table: table["age"])
    assert_same(*(fit(drawn, nodes, f"y ~ peer_sum({name}) + x2") for name in ("Y", "age")))


ROLES = {
    "peer term": ("y ~ peer_mean(z) + x1 + x2", {}),
    "multiplier": ("y ~ peer_sum(y) + z:peer_count() + x1 + x2", {}),
    "contextual": ("y ~ x1 + x2", {"contextual": ["z"]}),
    "instrument": ("y ~ x1 + x2", {"instruments": ["x2", "z"]}),
}


@pytest.mark.parametrize(("formula", "options"), ROLES.values(), ids=ROLES)
@pytest.mark.parametrize(
    "copy",
    [
        lambda n: n["y"] - n["y"].mean(),
        lambda n: (5 - 100 * n["y"]).astype("float32"),
        lambda n: n["y"] - n.groupby("group")["y"].transform("mean"),
        lambda n: n["y"] + n["x2"],  # as a score is its gain and its baseline
    ],
)
def test_a_copy_is_refused(drawn, formula, options, copy):
    with pytest.raises(InputError, match="'z' is the outcome in another form"):
        fit(drawn, drawn.nodes.assign(z=copy), formula, **options)


@pytest.mark.parametrize(("formula", "options"), ROLES.values(), ids=ROLES)
@pytest.mark.parametrize(
    "form",
    [
        lambda n: np.exp(n["y"] / 3),
        lambda n: n.groupby("group")["y"].rank(ascending=False),
        lambda n: n["y"] > n.groupby("group")["y"].transform("median"),
        lambda n: n["y"] / n.groupby("group")["y"].transform("std"),
    ],
)
def test_a_function_of_the_outcome_draws_a_warning(drawn, formula, options, form):
    result = fit(drawn, drawn.nodes.assign(z=form), formula, **options)
    assert any("'z' moves in step with the outcome" in said for said in result.warnings)


def test_a_baseline_and_an_offer_are_no_copies(drawn):
    nodes = survey(drawn)
    baseline = nodes.assign(z=nodes["y"] + nodes["age"] / 100)
    only_if_offered = nodes.assign(y=nodes["owns"] * (nodes["y"] > 1), z=nodes["owns"])
    for table in (baseline, only_if_offered):
        assert not any("in step" in w for w in fit(drawn, table, "y ~ peer_sum(z) + x2").warnings)
