"""A condition as `subset`."""

import numpy as np
import pytest

from noisylinks import InputError
from surveyed import WRITERS, assert_same, fit, saved, survey


@pytest.mark.parametrize("suffix", ["", *WRITERS])
def test_a_condition_equals_its_column(drawn, tmp_path, suffix):
    nodes = survey(drawn).eval("used = 1 * ((kind == 'a') | (educ > 1))")
    path = saved(nodes, tmp_path, suffix)
    by_condition = fit(drawn, path, subset="(kind == 'a') | (educ > 1)")
    assert_same(by_condition, fit(drawn, path, subset="used"))
    assert by_condition.nobs == nodes["used"].sum()


@pytest.mark.parametrize("name", ["age > 40", "adult (yes=1)", "older > 40"])
def test_a_column_of_that_name_comes_first(drawn, name):
    nodes = survey(drawn)
    assert fit(drawn, nodes.assign(**{name: nodes["owns"]}), subset=name).nobs == sum(nodes["owns"])


def test_nodes_for_which_it_is_unknown_are_counted(drawn):
    nodes = survey(drawn).assign(
        educ=lambda table: np.where(table["id"] < 9, np.nan, table["educ"])
    )
    result = fit(drawn, nodes, subset="educ != 1")
    assert result.set_aside["nodes without a value for the subset's condition, kept as peers"] == 9
    assert result.nobs == nodes["educ"].isin([0, 2, 3]).sum()


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("agee > 30", "no column 'agee'; the nearest is 'age'"),
        ("age > 300", "must be true for some nodes"),
        ("(age + 1)", "must be true for some nodes"),
        ("age > 30 and owns == 1", "Join comparisons with &"),
        ("age > 30 & owns == 1", "`subset` is read as in I.*each in parentheses"),
        ("owns = 1", "equality with =="),
        ("age > ", "`subset` .* Cannot read the condition"),
    ],
)
def test_a_bad_condition_is_named(drawn, condition, message):
    with pytest.raises(InputError, match=message):
        fit(drawn, survey(drawn), subset=condition)
