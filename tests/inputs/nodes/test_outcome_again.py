"""The outcome is known for what it is under another spelling, or as a copy."""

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
