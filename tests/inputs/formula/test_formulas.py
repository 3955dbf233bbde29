"""A formula fits what was written, or is refused."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from formulaic import Formula
from hypothesis import given, settings
from hypothesis import strategies as st

import noisylinks
from noisylinks.inputs.nodes.regressors import read_outcome, read_regressors
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.nodes.roster import Roster
from noisylinks.inputs.tables.table import ReadOptions, Table, Wanted
from noisylinks.inputs.variables.column_reader import ColumnReader
from noisylinks.options.fit import Options
from surveyed import assert_same, fit, saved, survey

SEEDED = settings(derandomize=True, deadline=None, database=None)
_RNG = np.random.default_rng(0)
SMALL = pd.DataFrame(
    {name: _RNG.uniform(1, 3, 60) for name in ("y", "x", "z", "my x")}
    | {"a": _RNG.choice([*"pqr"], 60), "b": _RNG.choice([*"uv"], 60), "k": _RNG.integers(0, 3, 60)}
).astype({"a": object, "b": object})


def regressors(formula, nodes, labels=None, **options):
    return reader(formula, nodes, labels, **options)()


def reader(formula, nodes, labels=None, **options):
    """A function that builds the regressors, once the nodes have their ids and order."""
    roles = Roles.of(formula, Options(**{"fixed_effects": False} | options))
    Wanted(roles.variables).locate(list(nodes), "t")
    nodes = nodes.assign(id=range(len(nodes)), group=0)
    table = Table("t", nodes, list(nodes), value_labels=labels or {})
    everyone = np.ones(len(nodes), bool)
    roster = Roster(table, roles, everyone, everyone, ReadOptions())

    def read():
        values = ColumnReader(table, ReadOptions(), roles.variables)
        read_outcome(values, roles.outcome)
        return read_regressors(values, roles, roster, 1)

    return read


FACTORS = [
    *("x", "`my x`", "a", "b", "C(k, contr.treatment(1))", "log(z)", "poly(z, 2)", "C(x > 2)"),
    *("scale(x, ddof=0)", "I((a == 'p') | (z > 2))", "poly(x, 2, raw=True)", "{x * z}"),
    *("C(a, levels=['r', 'p', 'q'])", "C(a, [[1, 0], [0, 1], [-1, -1]])"),
]
SHAPES = [
    *("{} + {} + {}", "{} * {} + {}", "{}:{} + {}", "{}:{}:{}", "{} * {} * {}", "{} / {} + {}"),
    *("({} + {}):{}", "({} + {} + {})**2", "{0}:{1} + {0}:{2}", "{0} * {1} - {0} + {2} %in% {0}"),
]


@settings(SEEDED, max_examples=100)
@given(st.sampled_from(SHAPES), st.permutations(FACTORS))
def test_columns_are_those_of_formulaic(shape, factors):
    side = shape.format(*factors)
    ours = regressors(f"y ~ {side}", SMALL).covariates
    theirs = Formula(side).get_model_matrix(SMALL).iloc[:, 1:]
    assert ours.names == tuple(theirs.columns)
    np.testing.assert_allclose(ours.values, theirs.to_numpy(float), atol=1e-12)


@pytest.mark.parametrize(
    "side",
    [
        *("(x + z)*(x + k)", "(x + z):(x + k)", "(x*z)*(x*k)", "a*(a + x)", "(x + z)/(x + k)"),
        *("x*(x + z)", "x:z:x", "x*z - x:k", "x + z - z - z", "(1 + x):z", "(1 + x) + z", "x:1"),
        *("(0 + a):x", "(0 + z):x", "(a - 1):x", "I(C(a))", "C(C(a))", "C(data=a)"),
        *("C(a, spans_intercept=True)", "poly(x, 1 + 1)", "scale(x, scale=1 / 2)"),
        *("x*x", "x**2", "a*a", "(x:z)^2", "x + z - k", "-x + z", "x:(z - k)"),
        *("scale(x, center=z)", "scale(x, log(z), ddof=0)", "scale(x, scale=z)", "scale(x, k, z)"),
        *("I(poly(x, 2))", "scale(poly(x, 2))", "center(poly(x, 2, raw=True))"),
    ],
)
def test_rarer_notation_expands_as_in_formulaic(side):
    ours = regressors(f"y ~ {side}", SMALL).covariates
    theirs = Formula(side).get_model_matrix(SMALL).iloc[:, 1:]
    assert ours.names == tuple(theirs.columns)
    np.testing.assert_allclose(ours.values, theirs.to_numpy(float), atol=1e-12)


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("I((x > 1.5) + (x > 2))", lambda n: np.digitize(n["x"], [1.5, 2])),
        ("I((x > 2) - (z > 2))", lambda n: (n["x"] > 2) * 1 - (n["z"] > 2)),
        ("I(-(x > 2))", lambda n: (n["x"] > 2) * -1),
        ("I(1.5 < x < 2)", lambda n: n["x"].between(1.5, 2)),
        ("I((x > 2) & (k % 2))", lambda n: (n["x"] > 2) & (n["k"] == 1)),
        ("log(`g`)", lambda n: np.log(n["x"])),
        ("I(`my x y` - `my x`)", lambda n: n["x"] - n["my x"]),
        ("I(log + C)", lambda n: n["x"] + n["z"]),
        ("`1`", lambda n: n["x"]),
        ("I(k) - 1", lambda n: n["k"]),
        ("I((k == 2) | (x > 2))", lambda n: (n["k"] == 2) | (n["x"] > 2)),
        ("I(k**2 * (k != 'one'))", lambda n: 4 * (n["k"] == 2)),
    ],
)
def test_an_expression_means_what_it_says(term, expected):
    nodes = SMALL.assign(**dict.fromkeys(["g", "my x y", "log", "1"], SMALL["x"]), C=SMALL["z"])
    labels = {"k": {0: "none", 1: "one", 2: "two"}}
    columns = regressors(f"y ~ {term}", nodes, labels, fixed_effects=True).covariates
    np.testing.assert_allclose(columns.values, np.array(expected(nodes), float)[:, None])


def test_an_unknown_value_counts_zero_among_peers_whatever_the_term():
    nodes = SMALL.assign(**{name: SMALL[name].mask(SMALL.index == 0) for name in "xa"})
    read = regressors("y ~ I(x != 2) + I(~(x > 2)) + I(a != 'p') + exp(x) + a + a:z", nodes)
    assert not read.rows.regressed[0]
    assert not read.covariates.values[0].any()


@pytest.mark.parametrize("outcome", ["+y", "y + 0", "0 + y"])
def test_idle_signs_around_the_outcome(drawn, outcome):
    assert_same(fit(drawn, drawn.nodes, f"{outcome} ~ x2"), fit(drawn, drawn.nodes, "y ~ x2"))


def test_the_reference_is_named_by_code_or_by_label(drawn, tmp_path):
    path = saved(survey(drawn), tmp_path, ".dta", {"educ": dict(enumerate("abcd"))})
    by_code, by_label = (
        fit(drawn, path, f"y ~ x2 + C(educ, contr.treatment({base!r}))") for base in (2, "c")
    )
    assert_same(by_code, by_label)
    assert [name[-2] for name in by_code.params.index[2:]] == ["a", "b", "d"]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        *((f"y ~ {t}", r"I\(x\*\*2\)") for t in ("x + x^2", "x**2 + x", "x + z + x:x")),
        ("y ~ peer_sum(x)**2", "has no square"),
        ("y ~ log(x) + log(x)^2", r"I\(log\(x\)\*\*2\)"),
        ("y ~ x**0.5", r"I\(age\*\*0.5\)"),
        *((f"{t} ~ x", r"one outcome.*I\(") for t in ("y - z", "y - 1", "-y", "y / z", "y**2")),
        *((f"y ~ {t}", "a number or quoted") for t in ("2:x", "x + 2019", "(x - 1):z")),
        ("y ~ C(a) + Intercept", "'Intercept' is that of a coefficient"),
        ("y ~ x + [z ~ k]", "`instruments`"),
        ("y ~ .", "Name each"),
        ("y ~ c.x#c.z", "a:b"),
        ("y ~ x *-- z", "three operators"),
        ("y ~ I(x^2)", r"power with \*\*"),
        *((f"y ~ I({t})", "in parentheses") for t in ("k == 1 | k == 2", "x > 1 and z > 1")),
        *((f"y ~ I({t})", "text with numbers") for t in ("a == 1", "x == '1'", "a == x")),
        ("y ~ I(a == 'P')", "no node has the value 'P'"),
        ("y ~ I(a > 'p')", "without an order"),
        ("y ~ I(a * 2)", "'a' is a category"),
        ("y ~ I(2)", "uses no column"),
        ("y ~ log(x, z)", "takes one variable"),
        ("y ~ C(a, levels=['p', 'q'])", "each level that occurs"),
        ("y ~ C(a, contr.treatment('s'))", "none of the levels"),
        ("y ~ C(log(x - 2))", "undefined"),
        ("y ~ poly(k, 3)", "number of distinct values, 3"),
        ("y ~ x:z + `x:z`", "Two terms have the name 'x:z'"),
        ("y ~ I(x * 9**9**9)", "too large"),
        ("y ~ I(x**400)", "huge"),
        (f"y ~ scale(x, {10**400})", "too large"),
        ("y ~ poly(x, 100000)", "100,000 degrees"),
        ("y ~ (x + z)**999999999", "degrees"),
        ("y ~ ({})**9".format("+".join(f"v{k}" for k in range(12))), "limit of 500"),
        ("y ~ {}".format("*".join(f"v{k}" for k in range(40))), "limit of 500"),
        ("y ~ {}".format("*".join(f"poly({v}, 20)" for v in "xz") + "*a"), "limit of 500"),
    ],
)
def test_refusals(formula, message):
    with pytest.raises(noisylinks.InputError, match=message):
        regressors(formula, SMALL.assign(Intercept=SMALL["x"], **{"x:z": SMALL["x"]}))


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("y ~ x2 + age + x2", "'x2' is written twice"),
        ("y ~ x2 * (x2 + age)", "Write a square as I(x2**2)"),
        ("y ~ x2 * age - x2:educ", "no 'x2:educ' before it"),
        *((f"y ~ age + {t}", "Write a square as I(x2**2)") for t in ("x2*x2", "x2**2", "x2^3")),
        ("y ~ x2 + age - educ", "no 'educ' before it"),
        ("y ~ x2 / age", "Write a ratio as I(x2 / b)"),
        ("y ~ x2 + I((kind == 'a') | (kind == 'B'))", "no node has the value 'B'"),
    ],
)
def test_a_likely_slip_draws_a_warning(drawn, formula, said):
    assert any(said in warning for warning in fit(drawn, survey(drawn), formula).warnings)


@pytest.mark.parametrize("term", ["district", "C(group)", "district * region"])
def test_a_category_that_is_constant_within_groups_is_dropped_with_a_note(drawn, term):
    group = drawn.nodes["group"]
    nodes = drawn.nodes.assign(
        district=group.mod(3).map("d{}".format), region=group.mod(2).map("r{}".format)
    )
    result = fit(drawn, nodes, f"y ~ x1 + {term} + x2")
    assert_same(result, fit(drawn, nodes, "y ~ x1 + x2"))
    assert any("the group effects absorb them" in note for note in result.notes)
    if term == "district":
        assert len(fit(drawn, nodes, "y ~ x2 + district", fixed_effects=False).params) == 5


def test_levels_that_share_no_group_get_a_reference_each(drawn):
    group, kind = drawn.nodes["group"], drawn.nodes["kind"]
    caste = kind.mask(group > 20, kind.map({"a": "c", "b": "d"})).mask(group == 0, "e")
    nodes = drawn.nodes.assign(caste=caste, b=caste == "b", d=caste == "d")
    result = fit(drawn, nodes, "y ~ x2 + caste")
    assert_same(result, fit(drawn, nodes, "y ~ x2 + b + d"))
    assert any("'caste[T.c]', 'caste[T.e]'" in note for note in result.notes)


def test_a_level_of_nodes_without_an_outcome_has_no_dummy(drawn):
    lacking = drawn.nodes.index % 9 == 0
    nodes = drawn.nodes.assign(y=drawn.nodes["y"].mask(lacking))
    nodes["kind"] = nodes["kind"].mask(nodes.index % 18 == 0, "c")
    result = fit(drawn, nodes, "y ~ x2 + kind", missing_outcome="fill", fixed_effects=False)
    assert list(result.params.index) == ["peer", "x2", "kind[T.b]", "Intercept"]
    assert result.nobs == (~lacking).sum()


def peak_bytes(function):
    tracemalloc.start()
    try:
        function()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_dummies_take_little_more_than_their_matrix_and_are_counted_first():
    count, rng = 30_000, np.random.default_rng(0)
    levels = {name: rng.integers(0, 200, count) for name in "abc"}
    nodes = pd.DataFrame(levels | {"y": 1.0})
    assert peak_bytes(reader("y ~ C(a)", nodes)) < 1.25 * count * 200 * 8
    too_many = reader("y ~ C(a) + C(b) + C(c)", nodes)

    def refused():
        with pytest.raises(noisylinks.InputError, match="597 regressors"):
            too_many()

    assert peak_bytes(refused) < 0.1 * count * 200 * 8
    with pytest.raises(noisylinks.InputError, match=r"'C\(a \* 200 \+ b\)' has .* Merge"):
        regressors("y ~ C(a * 200 + b)", nodes)


ATOMS = st.sampled_from(
    [
        *"xzabk012.",
        "`my x`",
        "'p'",
        "1e400",
        "9" * 400,
        "-0.5",
        "True",
        "None",
        "1j",
        "[1, 2]",
        "[]",
    ]
)
SIGNS = st.sampled_from([*"+-*/:^|&~%<,=@", "**", "==", "//", " in ", " if ", "%in%"])
CALLS = st.sampled_from(
    [
        *("I({})", "C({})", "log({})", "scale({})", "center({})", "poly({})", "np.abs({})"),
        *("({})", "[{}]", "{{{}}}", "-{}", "~{}", "C(a, {})", "C(k, levels={})", "poly(x, {})"),
        *("scale(x, {})", "scale(x, ddof={})", "C(k, contr.treatment({}))", "I(*{})", "open({})"),
    ]
)
EXPRESSIONS = st.recursive(
    ATOMS,
    lambda inner: st.builds(str.format, CALLS, inner) | st.tuples(inner, SIGNS, inner).map("".join),
    max_leaves=5,
)


@pytest.mark.filterwarnings("error")
@settings(SEEDED, max_examples=400)
@given(
    st.sampled_from(["y ~ {}", "y ~ I({})", "y ~ x + C({})", "{} ~ z", "I({}) ~ z"]),
    EXPRESSIONS | st.text("xa1 +-*:~()`'\"\\{}[],.\n\0é", max_size=12),
)
def test_any_formula_gives_finite_columns_or_an_error_of_ours(frame, text):
    try:
        columns = regressors(frame.format(text), SMALL).covariates
    except noisylinks.InputError:
        return
    assert columns.values.shape == (len(SMALL), len(set(columns.names)))
    assert np.isfinite(columns.values).all()


@pytest.mark.parametrize("stored", [bool, int, lambda yes: "yes" if yes else "no"])
def test_a_yes_no_column_stands_for_a_comparison(drawn, stored):
    nodes = survey(drawn)
    owns, old = nodes["owns"] == 1, nodes["age"] > 50
    nodes = nodes.assign(owns=owns.map(stored), both=owns & old, either=~owns | old)
    ours = fit(drawn, nodes, "y ~ x2 + I((age > 50) & owns) + I(~owns | (age > 50))")
    assert_same(ours, fit(drawn, nodes, "y ~ x2 + both + either"))
    for term in ("age & owns", "~educ", "owns & both == 0"):
        with pytest.raises(noisylinks.InputError, match="each in parentheses"):
            fit(drawn, nodes, f"y ~ x2 + I({term})")
