"""A missing code means the same in every format, type and role."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import noisylinks
from noisylinks.inputs.tables.table import ReadOptions, Table
from noisylinks.inputs.variables.missing_codes import codes_in_force, holds_code
from noisylinks.inputs.variables.odd_values import far_codes
from surveyed import assert_same, fit, on_columns, saved, survey

CELLS = [-99, 99, None, 0]
COLUMNS = [
    *(pd.Series(CELLS, dtype=t) for t in ("f8", "f4", "Int8", "int64[pyarrow]", "category", "O")),
    pd.Series([Decimal("-99.00"), Decimal(99), None, 0]),
    pd.Series([" -99", "99", None, "0"]),
    pd.Series(["-99.0", "-99.000", None, "no"], dtype="string"),
    pd.Series(["\u221299,00", "99", None, "0"], dtype=pd.ArrowDtype(pa.string())),
    pd.Series([-99.0, "refused", None, False]),
]


@pytest.mark.parametrize("code", [-99, -99.0, "-99", "-99.0", np.int16(-99)], ids=repr)
def test_a_code_is_found_in_any_type_of_column(code):
    for column in COLUMNS:
        assert list(holds_code(column, [code])) == [True, False, False, False], column.dtype


def test_codes_by_label_in_single_precision_and_of_stata():
    labels = {8: "Refused", 9: "Refused", 1: "Yes"}
    assert list(holds_code(pd.Series([1, 8, 9, 2]), ["Refused"], labels)) == [0, 1, 1, 0]
    assert list(holds_code(pd.Series([99.9, 99], dtype="f4"), ["99.9"])) == [1, 0]
    assert list(holds_code(pd.Series([".", ".a", ".z", ".5", ".ab"]), ["."])) == [1, 1, 1, 0, 0]
    assert list(holds_code(pd.Series([2**60, 2**60 + 1]), [str(2**60)])) == [1, 0]
    assert not holds_code(pd.Series([None, 1], dtype="Int8"), [0, 999]).any()


@pytest.mark.parametrize(
    ("untyped", "options", "found"),
    [(True, {}, "NA"), (False, {}, ""), *((u, {"missing": ["DK"]}, "DK") for u in (True, False))],
)
def test_default_words_hold_only_where_cells_have_no_type(untyped, options, found):
    table = Table("t", pd.DataFrame({"x": ["NA", "DK", "US"]}), ["x"], untyped=untyped)
    cells, codes = table.frame["x"], codes_in_force(table, ReadOptions(**options))
    assert "".join(cells[holds_code(cells, codes)]) == found


ROLES = ("y", "age", "x1", "educ", "owns")  # outcome, covariates, instrument and `same`


@pytest.mark.parametrize(
    ("suffix", "code", "declared"),
    [
        *((suffix, -99, "-99") for suffix in ("", ".csv", ".xlsx", ".parquet", ".dta")),
        *((suffix, "refused", "refused") for suffix in ("", ".csv", ".xlsx")),
        *((suffix, -99, "refused") for suffix in (".dta", ".sav")),
        (".csv", ".b", None),
        (".csv", "NA", None),
    ],
)
def test_a_code_is_an_empty_cell_in_every_format_and_role(drawn, tmp_path, suffix, code, declared):
    nodes = survey(drawn).assign(owns=lambda n: n["x1"])
    gaps = {name: nodes.index % 37 == k for k, name in enumerate(ROLES)}
    empty = nodes.assign(**{name: nodes[name].mask(gap) for name, gap in gaps.items()})
    typed = nodes.astype(dict.fromkeys(ROLES, object)) if isinstance(code, str) else nodes
    coded = typed.assign(**{name: typed[name].mask(gap, code) for name, gap in gaps.items()})
    source = saved(coded, tmp_path, suffix, dict.fromkeys(ROLES, {-99: "refused"}))
    missing = {"missing": [declared]} if declared else {}
    options = {"instruments": ["x1", "x2", "educ"], "same": "owns"}
    result = fit(drawn, source, **options, **missing)
    assert_same(result, fit(drawn, empty, **options))
    assert not on_columns(result)
    assert sum("was read as missing" in note for note in result.notes) == len(ROLES)


@pytest.mark.parametrize(
    ("role", "message"),
    [("contextual", "'owns' is unknown"), ("rates_by", "is empty"), ("subset", "no gaps")],
)
def test_a_code_is_a_gap_where_gaps_are_refused(drawn, role, message):
    nodes = survey(drawn).assign(owns=lambda n: n["owns"].mask(n.index == 5, 9))
    with pytest.raises(noisylinks.InputError, match=message):
        fit(drawn, nodes, missing=9, **{role: "owns"})


@pytest.mark.parametrize("suffix", ["", ".csv"])
def test_the_default_words_beside_codes_of_ones_own(drawn, tmp_path, suffix):
    nodes, gap = survey(drawn), drawn.nodes.index % 9 == 0
    worded = nodes.assign(age=nodes["age"].astype(object).mask(gap, "NA"))
    result = fit(drawn, saved(worded, tmp_path, suffix), missing=[-99])
    assert_same(result, fit(drawn, nodes.assign(age=nodes["age"].mask(gap))))
    # Among words, NA may be a value.
    source = saved(nodes.assign(kind=nodes["kind"].mask(gap, "NA")), tmp_path, suffix)
    kept, meant = (fit(drawn, source, "y ~ x2 + kind", missing=codes) for codes in ([-99], []))
    assert kept.nobs == meant.nobs == len(nodes)
    assert "'NA', which counts as a category" in on_columns(kept)[0]
    assert not on_columns(meant)
    assert fit(drawn, source, "y ~ x2 + kind", missing="NA").nobs == (~gap).sum()


@pytest.mark.parametrize(("name", "suffix"), [("y", ".csv"), ("age", ".dta"), ("x1", "")])
def test_an_undeclared_code_draws_a_warning(drawn, tmp_path, name, suffix):
    nodes = survey(drawn)
    nodes.loc[::30, name] = -999
    (warning,) = on_columns(fit(drawn, saved(nodes, tmp_path, suffix), "y ~ x2 + age"))
    assert f"{name!r} of" in warning
    assert "-999 in 15 rows" in warning


@pytest.mark.parametrize(
    ("draw", "codes"),
    [
        (lambda rng, n: rng.integers(18, 80, n), [-99]),
        (lambda rng, n: rng.integers(18, 80, n), [-2, -1, 998, 999]),
        (lambda rng, n: rng.integers(0, 2, n), [9]),
        (lambda rng, n: rng.integers(1, 6, n), [8, 9]),
        (lambda rng, n: rng.integers(0, 18, n), [-8, 97, 98, 99]),
        (lambda rng, n: rng.lognormal(8, 1, n), [-99]),
        (lambda rng, n: rng.lognormal(8, 1, n), [9999999]),
        (lambda rng, n: rng.normal(0, 1, n), [-1000, 99.9]),
    ],
)
def test_far_codes_are_found(draw, codes):
    numbers = np.r_[draw(np.random.default_rng(0), 200), np.repeat(codes, 4), np.nan]
    assert far_codes(numbers) == codes


def test_skewed_data_and_counts_seldom_look_like_codes():
    rng = np.random.default_rng(0)
    draws = [
        lambda n: rng.poisson(rng.uniform(0.1, 6), n),
        lambda n: rng.negative_binomial(0.3, rng.uniform(0.01, 0.5), n),
        lambda n: np.round(rng.lognormal(rng.uniform(0, 8), 1.5, n)),
        lambda n: np.round(rng.pareto(1.2, n)),
        lambda n: np.round(rng.standard_t(3, n) * 3),
        lambda n: np.round(rng.lognormal(7, 1, n), -2) * (rng.random(n) < 0.1),
        lambda n: rng.integers(-1, 2, n),
        lambda n: np.minimum(rng.integers(0, 105, n), 99),
    ]
    alarms = [bool(far_codes(draw(n) * 1.0)) for draw in draws for n in [100, 1000] * 40]
    assert np.mean(alarms) < 0.01
    assert not far_codes(np.repeat([7.0, 8, 11, 12], 20))
