"""Each refusal names its culprit."""

import io

import numpy as np
import pandas as pd
import pytest

import noisylinks
from noisylinks.inputs.limits import LIMITS


def nodes(**columns):
    return lambda d: {"nodes": d.nodes.assign(**columns)}


def first_links(change):
    return lambda d: {"links": [change(d.links[0]), d.links[1]]}


def both(*cases):
    return lambda d: {
        k: v for case in cases for k, v in (case(d) if callable(case) else case).items()
    }


def one_measure(d):
    return {"links": d.links[0]}


CASES = [
    (nodes(id=lambda n: n["id"].replace(5, 4)), "duplicate ids: '4'"),
    (nodes(id=lambda n: n["id"] % 15), "needs a column 'group'"),
    (nodes(id=lambda n: n["id"].mask(n["id"] == 3)), "'id' of the node table is empty in 1 rows"),
    (nodes(id=lambda n: n["id"] + 2.0**53), "too long for floating point"),
    (
        nodes(id=lambda n: (n["id"] % 2).map({0: "", 1: "0"}) + (n["id"] // 2).astype(str)),
        "leading zeros",
    ),
    (nodes(group=lambda n: n["id"] % 2), "Too few groups: 2"),
    (nodes(group=lambda n: n["id"]), "No group .* has three nodes"),
    (nodes(id=lambda n: n["id"] + 10_000), "Measure 1 has no link"),
    (nodes(x2=lambda n: n["x2"].where(n["id"] % 15 == 0).fillna({1: 0.5})), "Too few rows: 31"),
    (nodes(y=1.0), "outcome does not vary"),
    (nodes(y="high"), "'y' of the node table has 'high' where a number"),
    (nodes(y=np.nan), "No node has a value in all of 'y'"),
    (nodes(x2=lambda n: n["x2"].mask(n["id"] == 0, np.inf)), "'x2' .* infinite"),
    (nodes(x2=lambda n: n["x2"].astype(str)), "'x2' .* numbers as text"),
    (nodes(x2=pd.Timestamp("2020-01-01")), "'x2' .* holds datetime"),
    (nodes(x2=lambda n: 3 * n["x1"] + n["group"]), "'x2' is collinear with 'x1'"),
    (nodes(x2=lambda n: n["group"] / 7), "'x2' is constant within every group"),
    (nodes(x2="same"), "'x2' has one category only"),
    (both(nodes(x2=lambda n: n["x2"].mask(n["id"] == 0)), {"contextual": "x2"}), "'x2' is unknown"),
    (both(nodes(peer=lambda n: n["x2"]), {"formula": "y ~ peer"}), "'peer' is that of a coeff"),
    (
        both(nodes(kind=lambda n: n["kind"].mask(n["id"] == 0)), {"rates_by": "kind"}),
        "'kind'.* empty",
    ),
    (first_links(lambda t: t.assign(Weight=t.index % 3 + 1)), "weighted links, such as '2'"),
    (first_links(lambda t: t.rename(columns={"source": "sorce"})), "nearest is 'sorce'"),
    (first_links(lambda t: np.eye(450) * 0.5), "weighted links, such as '0.5'"),
    (first_links(lambda t: t.to_numpy()), "square 0/1 matrix"),
    (first_links(lambda t: 3), "measure 1 as a DataFrame or a path"),
    (first_links(lambda t: "absent.csv"), "no file absent.csv"),
    (lambda d: {"links": [d.links[0], d.links[0][::-1]]}, "two measures are identical"),
    (lambda d: {"links": d.links * 2}, "one or two measures .* not 4"),
    (both(one_measure, {"undirected": True}), "single symmetric measure"),
    (both(one_measure, {"true_network": "directed"}), "one measure needs known rates"),
    (one_measure, "looks directed"),
    (both(one_measure, {"form": 2}), "form=2 needs a second measure"),
    ({"undirected": True, "true_network": "directed"}, r"assumption \(A1\)"),
    ({"formula": "y ~ x1 + x22"}, "no column 'x22'; the nearest is 'x2'"),
    ({"formula": "x1 + x2"}, "must look like"),
    ({"formula": "y | group ~ x1"}, "must (look like|have one outcome)"),
    ({"formula": "y + x2 ~ x1"}, "one outcome"),
    ({"formula": "y ~ x1 +* ("}, "Cannot read the formula"),
    ({"formula": "y ~ x1 + y"}, "cannot also explain"),
    ({"formula": "y ~ log(x1)"}, r"'log\(x1\)' is infinite"),
    ({"formula": "y ~ 1"}, "Too few instruments: 0"),
    ({"formula": "y ~ x1 - 1", "fixed_effects": False}, "always an intercept"),
    ({"formula": "y ~ C(id):C(group)"}, "beyond the limit of 500"),
    ({"same": None}, "needs `same`"),
    ({"same": "group"}, "equal for every pair"),
    ({"rates_by": "x1"}, "links from '0' to '0' cannot be identified"),
    ({"rates_by": "id"}, "450 categories of rates_by"),
    ({"rates": (0.1, 0.2)}, r"one \(p0, p1\) for each measure"),
    ({"rates": [(0.5, 0.6)] * 2}, r"p0 \+ p1 < 1"),
    ({"rates": [(10, 20)] * 2}, "must be probabilities"),
    ({"rates": {"p0": 0.1}}, "needs just 'p0_1', 'p1_1', 'p0_2'"),
    ({"rates": [(0.1, 0.2)] * 2, "one_sided": True}, "one_sided means p0 = 0"),
    ({"rates": [(0.1, 0.2)] * 2, "rates_by": "kind"}, "Known rates are a table"),
    ({"method": "naive", "one_sided": True}, "assumes no errors"),
    ({"vcov": "robust"}, "vcov='robust' is not an option"),
    ({"vcov": "classical"}, "vcov='classical' is not an option"),
    ({"vcov": ["cluster"]}, "is not an option"),
    ({"vcow": "cluster"}, "no option 'vcow'; the nearest is 'vcov'"),
    ({"same": ["x1"]}, "`same` takes one name"),
    ({"subset": "x2"}, "'x2' of the node table is `subset`"),
    ({"fixed_effects": "no"}, "fixed_effects='no'"),
    ({"draws": 3}, "draws must be"),
]


def call(drawn, case):
    arguments = {"formula": "y ~ x1 + x2", "nodes": drawn.nodes, "links": drawn.links, "same": "x1"}
    return noisylinks.fit(**arguments | both(case)(drawn))


@pytest.mark.parametrize(("case", "message"), CASES, ids=[message for _, message in CASES])
def test_refusal(drawn, case, message):
    with pytest.raises(noisylinks.NoisyLinksError, match=message):
        call(drawn, case)


@pytest.mark.parametrize("what", [name for name in LIMITS if "file" not in name])
def test_each_size_limit_is_enforced(drawn, monkeypatch, what):
    monkeypatch.setitem(LIMITS, what, 1)
    with pytest.raises(noisylinks.InputError, match=f"{what}, beyond the limit"):
        call(drawn, {"rates_by": "kind", "formula": "y ~ poly(x2, 2)"})


@pytest.mark.parametrize(
    "term",
    [
        "open('marker', 'w')",
        "I(open('marker', 'w').write('') + x2)",
        "{__import__('pathlib').Path('marker').touch()}",
        "np.savetxt('marker', x2)",
        "I(x2.to_csv('marker'))",
        "C(x1, levels=[open('marker', 'w') for _ in '1'])",
        "I((lambda: open('marker', 'w'))())",
        "C(x1, '`' + open('marker', 'w').name + '`')",
    ],
)
@pytest.mark.parametrize("place", ["formula", "instruments", "contextual"])
def test_a_formula_runs_no_code(drawn, tmp_path, monkeypatch, term, place):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(noisylinks.InputError, match="not allowed|Cannot read"):
        call(drawn, {place: f"y ~ {term}" if place == "formula" else [term]})
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("method", ["conf_int", "weak_instrument_set", "sensitivity", "to_csv"])
def test_a_result_names_an_argument_of_the_wrong_type(drawn, method):
    with pytest.raises(noisylinks.InputError, match="level|p0|path"):
        getattr(call(drawn, {}), method)(["95%"])


def test_a_result_takes_one_rate_and_an_open_file(drawn):
    result, file = call(drawn, {}), io.StringIO()
    assert result.sensitivity(0.01, 0.2).equals(result.sensitivity([0.01], [0.2]))
    assert result.to_csv(file) == file.getvalue()


@pytest.mark.parametrize("fixed_effects", [True, False])
@pytest.mark.parametrize(
    ("formula", "culprits"), [("x2 + score", "'score'"), ("x2 + rest + x1", "'x2', 'rest'")]
)
def test_the_outcome_in_another_form_is_named(drawn, fixed_effects, formula, culprits):
    nodes = drawn.nodes.assign(score=2 * drawn.nodes.y + 1, rest=drawn.nodes.y - drawn.nodes.x2)
    with pytest.raises(noisylinks.IdentificationError, match=f"fitted exactly by {culprits}"):
        noisylinks.fit(f"y ~ {formula}", nodes, drawn.links, same="x1", fixed_effects=fixed_effects)
