"""A column is read as what it holds, whatever its type and its labels."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import noisylinks
from noisylinks.inputs.tables.table import ReadOptions, Table
from noisylinks.inputs.variables.column_reader import ColumnReader
from surveyed import assert_same, fit, on_columns, saved, survey

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=20)


def read(column, untyped=False, missing=("-99",), **use):
    table = Table("t", pd.DataFrame({"x": column}), ["x"], untyped=untyped)
    return ColumnReader(table, ReadOptions(missing=missing), ["x"]).variable("x", **use)


def arrow(cells, kind):
    return pd.Series(pd.arrays.ArrowExtensionArray(pa.array(cells).cast(kind)))


def each(cells, change):
    return pd.Series([None if cell is None else change(cell) for cell in cells], dtype=object)


def with_gaps(values):
    return st.tuples(values, st.lists(values | st.none(), max_size=8)).map(lambda t: [t[0], *t[1]])


@SEEDED
@given(with_gaps(st.integers(-120, 120) | st.just(-99)))
def test_numbers_in_any_type(cells):
    expected = [np.nan if cell in (None, -99) else cell for cell in cells]
    floats = pd.Series(cells, dtype=float)
    typed = [
        *map(floats.astype, ("f2", "f4", "Int8", "Float32", "category", "Sparse[float]", object)),
        *(arrow(cells, kind) for kind in (pa.int8(), pa.float32(), pa.decimal128(21, 2))),
        pd.Series(pd.arrays.ArrowExtensionArray(pa.array(cells).dictionary_encode())),
        *(each(cells, kind) for kind in (int, Decimal, np.float32)),
        each(cells, int).fillna(pd.NA),
    ]
    for column in typed:
        np.testing.assert_array_equal(read(column, numeric=True), expected, str(column.dtype))
    for spelling in ("{}", " {}.0", "{},00\u00a0", "{:+e}", "{:04d}"):
        column = each(cells, spelling.format).fillna("NA")
        np.testing.assert_array_equal(read(column, untyped=True), expected, spelling)


@SEEDED
@given(with_gaps(st.sampled_from(["a", "é", " é", "b  c", "b c", "nan", "None", "", "-99"])))
def test_text_in_any_type(cells):
    cells = [*cells, "z"]
    words = [None if cell in (None, "", "-99") else " ".join(cell.split()) for cell in cells]
    plain = each(cells, str)
    for column in (
        *map(plain.astype, (object, "string[python]", "string[pyarrow]", "category")),
        *(arrow(cells, kind) for kind in (pa.string(), pa.large_string(), pa.binary())),
        pd.Series(pd.arrays.ArrowExtensionArray(pa.array(cells).dictionary_encode())),
        each(cells, str.encode),
        plain.where(plain.notna(), np.nan),
    ):
        category = read(column)
        assert [None if pd.isna(word) else word for word in category] == words, column.dtype
        assert set(category.cat.categories) == set(words) - {None}


@SEEDED
@given(with_gaps(st.booleans()))
def test_yes_and_no_in_any_type(cells):
    words = [("no", "yes"), ("No", "YES"), ("N", "Y"), ("False", "True"), ("F", "T")]
    for column in (
        pd.Series(cells, dtype="boolean"),
        arrow(cells, pa.bool_()),
        each(cells, np.bool_),
        each(cells, bool).astype("category"),
        *(each(cells, pair.__getitem__) for pair in words),
        each(cells, words[0].__getitem__).astype("category"),
    ):
        np.testing.assert_array_equal(read(column, numeric=True), np.array(cells, float))


def test_arrow_string_views_and_long_codes():
    views = pd.arrays.ArrowExtensionArray(pa.array(["b", None, "a"], pa.string_view()))
    assert list(read(pd.Series(views)).cat.codes) == [1, -1, 0]
    long = pd.Series([2**60, 2**60 + 1, -99])
    assert list(read(long, categorical=True).cat.codes) == [0, 1, -1]


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["0.5"] * 300 + ["1,234.5"], [0.5, 1234.5]),
        (["1"] * 300 + ["2,5"], [1, 2.5]),
        (["1.234"] * 300 + ["1.234.567"], [1234, 1234567]),
        (["1 000", "\u22122"], [1000, -2]),
    ],
)
def test_a_spelling_far_down_a_column_counts(cells, numbers):
    assert list(read(pd.Series(cells), untyped=True).iloc[[0, -1]]) == numbers


@pytest.mark.parametrize("word", ["inf", "infinity", "0x10", "1_0"])
def test_a_word_far_down_a_column_is_no_number(word):
    with pytest.raises(noisylinks.InputError, match=f"{word!r} where a number"):
        read(pd.Series(["1"] * 300 + [word]), untyped=True)


def test_a_column_typed_by_the_reader_settles_the_decimal_mark():
    frame = pd.DataFrame({"x": ["1,234", "2,500"], "z": [0.25, 3.0]})
    table = Table("t", frame, ["x", "z"], untyped=True, delimiter=",")
    assert list(ColumnReader(table, ReadOptions(), ["x", "z"]).variable("x")) == [1234, 2500]


@pytest.mark.parametrize("suffix", ["", ".csv", ".dta"])
def test_a_yes_or_no_outcome(drawn, tmp_path, suffix):
    nodes = survey(drawn).assign(y=lambda n: n["y"] > n["y"].median())
    worded = nodes.assign(y=np.where(nodes["y"], "Yes", "No"))
    assert_same(fit(drawn, saved(worded, tmp_path, suffix)), fit(drawn, nodes))


def test_a_table_of_arrow_types_and_one_of_categories(drawn):
    nodes = survey(drawn).assign(owns=lambda n: n["owns"] == 1, asked="yes")
    formula = "y ~ x2 + age + kind + owns + C(educ)"
    expected = fit(drawn, nodes, formula)
    for typed in (
        nodes.convert_dtypes(dtype_backend="pyarrow"),
        nodes.astype(dict.fromkeys(["y", "x1", "kind", "owns", "educ", "asked"], "category")),
        nodes.astype(object),
    ):
        assert_same(fit(drawn, typed, formula, subset="asked"), expected)


@pytest.mark.parametrize(
    ("spell", "warns"),
    [
        (lambda n: "Rs. " + n["age"].astype(str), True),
        (lambda n: n["age"].astype(str) + " years", True),
        (lambda n: "Rs. " + (n["educ"] * 50).astype(str), True),
        (lambda n: n["educ"].astype(str).mask(n.index % 5 < 3, "Don't know"), True),
        (lambda n: "Class " + n["educ"].astype(str), False),
        (lambda n: n["educ"].map({0: "0-4", 1: "5-9", 2: "10-14", 3: "15+"}), False),
    ],
)
def test_numbers_with_words_are_no_silent_category(drawn, tmp_path, spell, warns):
    path = saved(survey(drawn).assign(age=spell), tmp_path, ".csv")

    def doubts(*formula):
        return [
            w for w in on_columns(fit(drawn, path, *formula)) if 'has "Don\'t know", which' not in w
        ]

    assert ["'age' of" in w and "C(age)" in w for w in doubts()] == [True] * warns
    assert not doubts("y ~ x1 + x2 + C(age)")


def test_amounts_that_all_differ_are_refused(drawn):
    nodes = drawn.nodes.assign(x2=drawn.nodes["x2"].map("Rs. {:.4f}".format))
    with pytest.raises(noisylinks.InputError, match="'x2' .* numbers with text"):
        fit(drawn, nodes, "y ~ x2")


LABELS = {"educ": {0: "none", 1: "some", 2: "some", 3: "degree"}, "age": {79: "79 or more"}}


@pytest.mark.parametrize("suffix", [".dta", ".sav"])
def test_labels_show_and_change_no_number(drawn, tmp_path, suffix):
    nodes = survey(drawn)
    result = fit(drawn, saved(nodes, tmp_path, suffix, LABELS), "y ~ x2 + educ + age")
    assert_same(result, fit(drawn, nodes, "y ~ x2 + C(educ) + age"))
    names = ["educ[T.some (1)]", "educ[T.some (2)]", "educ[T.degree]", "age"]
    assert list(result.params.index[2:]) == names
    (warning,) = on_columns(result)
    assert "'age' of" in warning
    assert "labels only some" in warning


def test_a_labelled_refusal_among_numbers(drawn, tmp_path):
    nodes = survey(drawn).assign(owns=lambda n: n["owns"].mask(n.index % 20 == 0, -99))
    labels = {"owns": {0: "no", 1: "yes", -99: "refused"}, "educ": {3: "Don't know"}}
    path = saved(nodes, tmp_path, ".dta", labels)
    with pytest.raises(noisylinks.InputError, match="'owns' .* -99 .labelled 'refused'"):
        fit(drawn, path, "owns ~ x2")
    assert "3 (labelled" in on_columns(fit(drawn, path, "y ~ x2 + educ"))[0]
    expected = fit(drawn, nodes, "owns ~ x2", missing=[-99])
    for source in (path, pd.read_stata(path)):
        assert_same(fit(drawn, source, "owns ~ x2", missing=["refused"]), expected)


@pytest.mark.parametrize(
    "option",
    [
        {"instruments": kind(["x1", "x2"])} | {"missing": kind([-99]), "draws": np.int64(60)}
        for kind in (set, np.array, pd.Index, pd.Series, iter)
    ],
)
def test_options_in_the_types_of_numpy_and_pandas(drawn, option):
    nodes = survey(drawn).assign(age=lambda n: n["age"].mask(n.index == 3, -99))
    plain = {"instruments": ["x1", "x2"], "missing": ["-99"], "form": 2}
    result = fit(drawn, nodes, **option, form=np.float64(2), fixed_effects=np.True_)
    assert result.to_json() == fit(drawn, nodes, **plain).to_json()


def test_rates_by_shows_labels_and_known_rates_take_either(drawn, tmp_path):
    nodes = survey(drawn).assign(kind=lambda n: (n["kind"] == "b") + 1)
    path = saved(nodes, tmp_path, ".dta", {"kind": {1: "poor", 2: "landed"}})
    result = fit(drawn, path, rates_by="kind", vcov="second_step")
    words = {"poor": 1, "landed": 2}
    by_label = pd.DataFrame(
        {"source": a, "target": b}
        | {name: result.rates[f"{name}[{a}, {b}]"] for name in ("p0_1", "p1_1", "p0_2", "p1_2")}
        for a in words
        for b in words
    )
    by_code = by_label.assign(**{end: by_label[end].map(words) for end in ("source", "target")})
    for rates in (by_label, by_code):
        assert_same(fit(drawn, path, rates_by="kind", rates=rates), result)


def test_the_first_row_does_not_choose_an_arrow_categorys_reference(drawn):
    nodes = survey(drawn).sort_values("educ", ascending=False, ignore_index=True)
    nodes["kind"] = nodes["educ"].map(dict(enumerate("abcd")))
    expected = fit(drawn, nodes, "y ~ x2 + kind")
    encoded = pa.array(list(nodes["kind"])).dictionary_encode()
    table = pa.table({name: nodes[name] for name in nodes} | {"kind": encoded})
    for form in (table, table.to_pandas(types_mapper=pd.ArrowDtype)):
        assert_same(fit(drawn, form, "y ~ x2 + kind"), expected)


@pytest.mark.parametrize("suffix", ["", ".csv", ".dta"])
@pytest.mark.parametrize("role", [{"formula": "y ~ x2 + kind"}, {"same": "kind"}])
def test_a_code_among_words(drawn, tmp_path, suffix, role):
    nodes = survey(drawn)
    nodes["kind"] = np.where(nodes["age"] > 77, "-99", np.where(nodes["x1"] == 1, "a", "b"))
    nodes = saved(nodes, tmp_path, suffix)
    [warning] = on_columns(fit(drawn, nodes, **role))
    assert "'-99', which counts as a category" in warning
    assert not on_columns(fit(drawn, nodes, missing=[-99], **role))


def born(nodes):
    return pd.Timestamp("2008-01-01") + pd.to_timedelta(nodes.index * 7 % 20, "D")


@pytest.mark.parametrize(
    ("suffix", "cells"),
    [
        *((suffix, lambda days: days.date) for suffix in ("", ".parquet", ".sav", ".csv", ".xlsx")),
        ("", lambda days: days),
        ("", lambda days: days.to_period("D").astype(object)),
        ("", lambda days: pd.array(days.date, "date32[pyarrow]")),
        ("", lambda days: (days - days[0]).astype(object)),
        (".parquet", lambda days: (days + (days - days[0]) / 100).time),
        *(
            (".csv", lambda days, form=form: days.strftime(form))
            for form in ("%m/%d/%Y", "%d.%m.%y", "%d%b%Y", "%B %d, %Y", "%Y-%m-%dT%H:%M:%SZ")
        ),
    ],
)
def test_dates_are_dummies_only_when_asked_for(drawn, tmp_path, suffix, cells):
    nodes = drawn.nodes
    path = saved(nodes.assign(born=cells(born(nodes))), tmp_path, suffix)
    with pytest.raises(
        noisylinks.InputError, match="'born' .* holds (date|time|period).* as numbers"
    ):
        fit(drawn, path, "y ~ x2 + born")
    by_day = fit(drawn, nodes.assign(born=born(nodes).day), "y ~ x2 + C(born)")
    dummies = fit(drawn, path, "y ~ x2 + C(born)").params  # in the order of their text
    np.testing.assert_allclose(np.sort(dummies), np.sort(by_day.params), rtol=1e-8)


def test_dates_inside_i_are_no_dummies(drawn):
    with pytest.raises(noisylinks.InputError, match="does not make numbers of dates"):
        fit(drawn, drawn.nodes.assign(born=born(drawn.nodes).date), "y ~ x2 + I(born)")


@pytest.mark.parametrize(
    "day", [lambda n: (n.index % 3).map("2020-03-1{}".format), lambda n: pd.Categorical(born(n))]
)
def test_a_few_dates_in_text_or_a_category_of_them_draw_a_warning(drawn, day):
    nodes = drawn.nodes.assign(day=day)
    result = fit(drawn, nodes, "y ~ x2 + day")
    assert_same(result, fit(drawn, nodes, "y ~ x2 + C(day)"))
    assert ["holds dates" in said for said in on_columns(result)] == [True]
