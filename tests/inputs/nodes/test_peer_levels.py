"""Peers are counted by their yeses, whichever level comes first."""

import numpy as np
import pandas as pd
import pytest

from surveyed import assert_same, fit, on_columns, saved, survey

ANY = "y ~ peer_any({}) + peer_count() + x1 + x2"


@pytest.fixture(scope="module")
def trial(drawn):
    return survey(drawn).assign(t=lambda nodes: (nodes["educ"] == 0) * 1)


def worded(trial, no, yes):
    return trial.assign(t=np.where(trial["t"], yes, no))


@pytest.mark.parametrize("term", ["t", "C(t)"])
@pytest.mark.parametrize(
    ("suffix", "no", "yes", "labels"),
    [
        (".dta", 2, 1, {1: "Yes", 2: "No"}),
        (".sav", 1, 0, {0: "1. Yes", 1: "2. No"}),
        (".csv", "Unchecked", "Checked", None),
        (".dta", 2, 1, {1: "Yes, this year", 2: "No (never)"}),
        (".xlsx", "Nein", "Ja", None),
    ],
)
def test_peer_any_is_any_yes(drawn, trial, tmp_path, term, suffix, no, yes, labels):
    path = saved(worded(trial, no, yes), tmp_path, suffix, labels and {"t": labels})
    result, plain = fit(drawn, path, ANY.format(term)), fit(drawn, trial, ANY.format("t"))
    assert_same(result, plain)
    assert result.warnings == plain.warnings


def test_a_category_s_own_order_and_a_chosen_reference(drawn, trial):
    ordered = trial.assign(t=pd.Categorical(trial["t"] == 1, [True, False]))
    assert_same(fit(drawn, ordered, ANY.format("t")), fit(drawn, trial, ANY.format("t")))
    noes = fit(drawn, worded(trial, "no", "yes"), ANY.format("C(t, contr.treatment('yes'))"))
    assert_same(noes, fit(drawn, trial, ANY.format("t == 0")))


def test_peer_any_of_other_words_says_what_it_counts(drawn, trial):
    arms = worded(trial, "untreated", "treated")
    said = "Say which level counts, as in peer_any(t == 'untreated')"
    assert any(said in warning for warning in fit(drawn, arms, ANY.format("t")).warnings)


@pytest.mark.parametrize("kind", ["peer_sum", "peer_mean", "contextual"])
def test_a_sum_of_noes_says_so_and_its_advice_works(drawn, trial, kind):
    def fitted(nodes, term):
        if kind == "contextual":
            return fit(drawn, nodes, "y ~ x1 + x2", contextual=[term])
        return fit(drawn, nodes, f"y ~ {kind}({term}) + x1 + x2")

    boxes, advised = worded(trial, "Unchecked", "Checked"), "C(t, contr.treatment('Unchecked'))"
    result = fitted(boxes, "t")
    assert_same(result, fitted(trial, "I(1 - t)"))
    assert any("counts those with 'Unchecked'" in w and advised in w for w in result.warnings)
    assert_same(fitted(boxes, advised), fitted(trial, "t"))
    assert not any("counts those" in said for said in fitted(boxes, advised).warnings)


@pytest.mark.parametrize(
    ("suffix", "codes", "labels"),
    [
        *((".csv", ("No", "Yes", word), None) for word in ("Don't know", "Refused", "-99")),
        ("", ("No", "Yes", "NA"), None),
        (".dta", (2, 1, 0), {0: "Not sure", 1: "Yes", 2: "No"}),
        (".sav", (0, 1, -1), {-1: "Prefer not to say", 1: "Yes", 0: "No"}),
    ],
)
def test_no_answer_is_warned_of_and_is_no_reference(drawn, trial, tmp_path, suffix, codes, labels):
    trial = trial.assign(t=trial["t"].mask(trial.index == 5, 2))
    path = saved(
        trial.assign(t=[codes[k] for k in trial["t"]]), tmp_path, suffix, labels and {"t": labels}
    )
    result = fit(drawn, path, "y ~ peer_mean(t) + x1 + x2")
    assert_same(result, fit(drawn, trial, "y ~ peer_mean(C(t)) + x1 + x2"))
    assert result.params.index[0] == "peer_mean(t)[T.Yes]"
    for formula, options in (("y ~ t + x2", {}), ("y ~ x2", {"same": "t", "one_sided": True})):
        assert on_columns(fit(drawn, path, formula, **options)) == on_columns(result)
    assert "list it in `missing`" in on_columns(result)[0]
    assert not on_columns(fit(drawn, path, "y ~ t + x2", missing=[]))


def test_yes_keeps_its_term_beside_a_third_answer(drawn, trial):
    nodes = trial.assign(t=pd.Categorical.from_codes(trial["educ"] % 3, ["Yes", "No", "Maybe"]))
    assert fit(drawn, nodes, ANY.format("t")).params.index[0] == "peer_any(t)[T.Yes]"
    assert any("counts those with 'No'" in w for w in fit(drawn, nodes, "y ~ peer_sum(t)").warnings)


def test_a_peer_effect_is_not_that_on_those_who_gave_no_answer(drawn, trial):
    nodes = trial.assign(t=np.array(["No", "Yes", "Don't know"])[trial["educ"] % 3])
    result = fit(drawn, nodes, "y ~ t * peer_sum(x2)")
    chosen = fit(drawn, nodes, "y ~ C(t, contr.treatment('No')) * peer_sum(x2)")
    assert result.params["peer_sum(x2)"] == pytest.approx(chosen.params["peer_sum(x2)"])
