"""A study's file is checked before any job, and any of its specifications gives its tables."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import noisylinks
from noisylinks.cli import main
from noisylinks.errors import CheckError
from noisylinks.options.declare import declared
from noisylinks.options.fit import Options
from noisylinks.output.cells import columns_of, read_cells
from noisylinks.output.files import read_json
from noisylinks.output.latex_table import latex_table
from noisylinks.output.nouns import plural
from noisylinks.pipeline.steps import fit, tables
from noisylinks.study import confirmation
from noisylinks.study.closing import peer_effect_lines
from noisylinks.study.figures import robustness_figure
from noisylinks.study.file import Study, StudySpec
from noisylinks.study.robustness import robustness_table
from noisylinks.study.user_case import UserCase

KEYS = {
    "nodes": "nodes.csv",
    "links": ["go.csv", "come.csv"],
    "formula": "y ~ x1 + x2",
    "same": "x1",
}


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(name="mine.yaml", design=None, columns=None, **keys):
        settings = {"groups": 40, "size": 12, "pi1": 0.5, "network": "undirected"} | (design or {})
        drawn = noisylinks.simulate(**settings)
        drawn.nodes.assign(**(columns or {})).to_csv("nodes.csv", index=False)
        for file, links in zip(KEYS["links"], drawn.links, strict=False):
            links.to_csv(file, index=False)
        Path(name).write_text(yaml.safe_dump(KEYS | keys))
        return Path(name)

    return written


def built(path):
    """The steps of the specification `main`, without Snakemake: its cells and its tables."""
    study = Study.read(path)
    spec = study.specs["main"].model_dump()
    data = {"spec": spec, "study": {"folder": str(study.folder)}}
    outputs = map(Path, ("cells", "details", "notes", "gaps", "tests", "grid", "left_out"))
    fit.run(*outputs, **data)
    found = tables.load_findings(spec, Path("cells"), Path("details"))
    tests, notes = read_json(Path("tests")), read_json(Path("notes"))
    made = tables.specification_tables(found, tests, notes)
    return read_cells(Path("cells")), {table.name: latex_table(table) for table in made}


def test_every_option_of_fit_is_a_key():
    assert set(declared(Options)) <= set(StudySpec.model_fields)


@pytest.mark.parametrize(
    ("keys", "columns"),
    [
        ({"form": 2}, "cd"),
        ({"method": "naive"}, "ace"),
        ({"links": "go.csv"}, "ab"),
        ({"links": "go.csv", "one_sided": True, "same": None}, "ab"),
        ({"merge": True, "degree_instrument": True}, "ab"),
        ({"rates": [[0.1, 0.2], [0.08, 0.16]], "fixed_effects": False}, "abcde"),
        ({"contextual": ["x2"], "rates_by": "kind", "vcov": "bootstrap", "draws": 50}, "abcde"),
        ({"links": [{"file": "go.csv", "reverse": True}, "come.csv"], "peers": "mean"}, "abcde"),
    ],
)
@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_the_columns_that_apply_end_with_the_fit_itself(write, keys, columns):
    path = write(design={"groups": 120}, **keys)
    cells, _ = built(path)
    assert "".join(columns_of(cells, "4", "peer")) == columns
    spec = Study.read(path).specs["main"]
    options = {name: getattr(spec, name) for name in declared(Options)}
    result = noisylinks.fit(spec.formula, spec.nodes, spec.measures, **options)
    assert cells["4", "peer", columns[-1], "estimate"] == result.params["peer"]


SURVEYS = [
    ({"not_asked": 0.2}, {"respondent": "asked"}, "abcde"),
    ({"not_asked": 0.2, "reported_by": "either_end"}, {"respondent": "asked"}, "abcde"),
    ({"not_asked": 0.2, "reported_by": "each_end"}, {"respondent": "asked"}, "ab"),
    ({"cap": 4, "reported_by": "each_end"}, {"cap": 4}, "cd"),
    (
        {"cap": 4, "not_asked": 0.15, "no_outcome": 0.15},
        {"cap": 4, "merge": True, "respondent": "asked", "missing_outcome": "fill"}
        | {"cluster": "school", "vcov": "jackknife"},
        "ab",
    ),
]


@pytest.mark.parametrize("groups", [100, 200], ids=["whole", "subset"])
@pytest.mark.parametrize(("design", "keys", "columns"), SURVEYS)
def test_real_surveys_get_their_tables_and_their_cross_check(write, design, keys, columns, groups):
    design = design | {"groups": groups, "size": 10, "rates": [(0.01, 0.2), (0.01, 0.25)]}
    cells, made = built(write(design=design, columns={"school": lambda n: n["group"] // 2}, **keys))
    assert "".join(columns_of(cells, "4", "peer")) == columns
    estimate, error = (cells["4", "peer", columns[-1], s] for s in ("estimate", "std_error"))
    assert abs(estimate - 0.05) < 4 * error
    assert "confirms every column" in Path("gaps").read_text()
    assert ("over schools" in made["table4"]) == ("cluster" in keys)


@pytest.mark.parametrize(
    "formula", ["y ~ x1 + year", "y ~ x1 + year + I(year**2)", "y ~ x1 + cents"]
)
@pytest.mark.parametrize("fixed_effects", [True, False])
def test_a_variables_units_do_not_fail_the_cross_check(write, formula, fixed_effects):
    columns = {"year": lambda n: 1980 + 3 * n["x2"], "cents": lambda n: 1e9 * (5 + n["x2"])}
    cells, _ = built(write(columns=columns, formula=formula, fixed_effects=fixed_effects))
    assert np.isfinite(cells["4", "peer", "e", "std_error"])


def test_awkward_variables_keep_their_rows_and_their_digits(write):
    columns = {
        "obs": lambda n: n["x2"] * 1e6,
        "peer_age": lambda n: 1980 + n["id"] % 7,
        "sign": lambda n: np.where(n["kind"] == "a", "=a", "+b"),
        "pass": lambda n: (n["y"] > n.groupby("group")["y"].transform("median")).astype(int),
    }
    formula = "`pass` ~ x1 + obs + peer_age + sign"
    cells, made = built(write(columns=columns, formula=formula, controls=["sign"]))
    assert f"\nobs & {cells['4', 'obs', 'ols', 'estimate']:.8f}" in made["table4"]
    assert "peer\\_age" in made["table4"]
    assert "Controls: sign." in made["table4"]
    assert "=a" not in made["table4"]
    assert ("2b", "sign", "=a", "count") in cells
    assert ",'=a," in Path("cells").read_text()
    assert "Probit" in made["table5"]


def test_a_large_study_is_cross_checked_on_some_groups_and_says_so(write, monkeypatch):
    rare = {"rare": lambda n: n["id"] == 5}
    study = Study.read(write(design={"groups": 400}, columns=rare, formula="y ~ x1 + x2 + rare"))
    fits = UserCase(study.specs["main"], study.folder).fits
    sizes, refit = [], confirmation.refit

    def watched(sample, model, rates):
        sizes.append(len(sample.group_sizes))
        return refit(sample, model, rates)

    monkeypatch.setattr(confirmation, "refit", watched)
    assert "on 150 of the 400 groups" in confirmation.confirm(fits, {}, relative=True)["note"]
    assert set(sizes) == {150}
    monkeypatch.setattr(
        confirmation, "refit", lambda s, m, r: refit(replace(s, y=s.y * 1.0001), m, r)
    )
    with pytest.raises(CheckError, match="from linearmodels"):
        confirmation.confirm(fits, {}, relative=True)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"vcow": "jackknife"}, "'main': unknown key 'vcow'; the nearest is 'vcov'"),
        ({"specs": {"b": {"vcov": "jack"}}}, "specification 'b', key `vcov`"),
        ({"specs": {"b": {"formula": "y ~ x3"}}}, "'b': nodes.csv has no column 'x3'"),
        ({"specs": {"b": {"formula": "y ~ ("}}}, "'b': Cannot read the formula"),
        ({"specs": {"b": {"links": ["gone.csv"]}}}, "'b', key `links`: there is no file gone.csv"),
        ({"specs": {"b": {"extends": "c"}}}, "there is no specification 'c'"),
        ({"specs": {"b": None}}, "must hold keys"),
        ({"specs": {"../b": {}}}, "names a folder"),
        ({"specs": {"Main": {}}}, "is taken"),
        ({"specs": {"logs": {}}}, "is taken"),
        ({"specs": ["b"]}, "under its name"),
        ({"links": [{"file": "go.csv", "sorce": "i"}]}, "the nearest is 'source'"),
        ({"controls": ["x"]}, "add it to `formula`"),
        ({"method": "naive", "one_sided": True}, "assumes no errors"),
        ({"name": "paper.yaml"}, "belongs to the paper's results"),
        ({"name": "Reference.yaml"}, "belongs to the paper's results"),
        ({"name": "..as_printed..yaml"}, "belongs to the paper's results"),
    ],
)
def test_a_bad_study_stops_before_any_job(write, capsys, keys, message):
    assert main(["study", str(write(**keys))]) == 2
    assert message in capsys.readouterr().err
    assert not Path("results").exists()


def test_what_is_not_the_studys_is_not_overwritten(write, capsys):
    path = write()
    assert main(["study", str(path), "--check"]) == 2
    assert "Make one with --freeze" in capsys.readouterr().err
    Path("mine.reference").mkdir()
    assert main(["study", str(path), "--freeze"]) == 2
    assert "is not a frozen study" in capsys.readouterr().err
    Path("results/mine/tables").mkdir(parents=True)
    assert main(["study", str(path)]) == 2
    assert "belongs to the paper's results" in capsys.readouterr().err


def test_reading_a_study_never_changes_the_current_folder(write, monkeypatch):
    path = write(links=["go.csv", "{group}_come.csv"])
    Path("come.csv").rename("7_come.csv")
    monkeypatch.delattr(os, "chdir")
    hashes = Study.read(path).hashes("main")
    monkeypatch.undo()
    assert list(hashes) == ["nodes.csv", "go.csv", "7_come.csv"]


@pytest.mark.parametrize(
    ("design", "keys"), [({}, {"links": "go.csv", "undirected": True}), ({"cap": 4}, {"cap": 4})]
)
@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_a_naive_fit_that_cannot_be_adjusted_has_its_tables_and_its_page(write, design, keys):
    cells, made = built(write(design=design, method="naive", **keys))
    assert "Naive two-stage" in made["table4"]
    result = noisylinks.fit(**KEYS | keys, method="naive")
    assert cells["4", "peer", "e" if design else "a", "estimate"] == result.params["peer"]
    assert "cannot be adjusted" in result.plot().axes[1].texts[0].get_text()
    with pytest.raises(noisylinks.IdentificationError):
        result.sensitivity()


@pytest.mark.parametrize(
    "keys",
    [
        {"formula": "y ~ 1", "instruments": ["x1", "x2"]},
        {"formula": "y ~ x1 + huge + tiny"},
        {"formula": "cents ~ x1 + huge + tiny", "links": "go.csv"},
    ],
)
def test_the_cross_check_takes_no_covariates_and_any_mix_of_units(write, keys):
    columns = {
        "huge": lambda n: 1e9 * n["x2"],
        "tiny": lambda n: 1e-9 * np.sin(n["id"]),
        "cents": lambda n: 1e9 * n["y"],
    }
    built(write(columns=columns, **keys))
    assert "confirms every column" in Path("gaps").read_text()


def test_those_not_asked_and_names_outside_the_table_are_counted_as_such(write):
    path = write(design={"not_asked": 0.2}, respondent="asked", missing_outcome="fill")
    nodes = pd.read_csv("nodes.csv")
    listed = nodes[nodes["asked"].astype(bool) | (nodes["id"] % 2 == 0)]
    listed.to_csv("nodes.csv", index=False)
    cells, made = built(path)
    named = pd.read_csv("go.csv")["source"].nunique()
    assert cells["3", "go", "0", "count"] == nodes["asked"].sum() - named
    assert "Nodes that were asked" in made["table3"]
    assert f"{nodes['asked'].sum()} nodes in 40 groups" in made["table2a"]
    assert f"Network & {len(listed)} &" in made["sample"]
    assert "With the peers named outside the data" in made["sample"]
    assert "Unknown values" not in made["sample"]
    assert "from the respondents' reports" in made["rates"]


def test_users_nouns_get_their_plurals():
    nouns = ["child", "woman", "human", "class", "county", "班级"]
    assert list(map(plural, nouns)) == [
        "children",
        "women",
        "humans",
        "classes",
        "counties",
        "班级",
    ]


@pytest.mark.parametrize("size", [12, 30])
def test_the_table_of_degrees_ends_where_the_degrees_do(write, size):
    cells, made = built(write(design={"size": size, "pi1": 0.3, "pi0": 0.05, "groups": 30}))
    highest = max(pd.read_csv(file)["source"].value_counts().max() for file in KEYS["links"])
    headings = [line for line in made["table3"].splitlines() if "{Degree}" in line]
    shown = [int(cell) for line in headings for cell in line[:-2].split("&")[1:] if cell.strip()]
    assert shown == list(range(highest + 1))
    assert cells["3", "go", "21+", "count"] == 0


@pytest.mark.parametrize(
    ("formula", "keys", "row"),
    [
        ("y ~ treated * peer_any(treated) + peer_count() + x2", {}, "Any peer: Trained"),
        ("y ~ peer_sum(treated)", {"links": "go.csv"}, "Peers' sum of Trained"),
        ("y ~ peer_sum(treated) + x2", {"method": "naive"}, "Peers' sum of Trained"),
        ("y ~ peer_mean(y) + peer_mean(kind) + x2", {"controls": ["kind"]}, "Peers' mean of kind"),
    ],
)
@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_peer_terms_get_every_table(write, formula, keys, row):
    labels = {"treated": "Trained"}
    cells, made = built(write(design={"treated": 0.3}, formula=formula, labels=labels, **keys))
    options = KEYS | {"formula": formula} | {k: v for k, v in keys.items() if k != "controls"}
    first = noisylinks.fit(**options).params.iloc[:1]
    last = columns_of(cells, "4", first.index[0])[-1]
    assert cells["4", first.index[0], last, "estimate"] == pytest.approx(first.iloc[0])
    assert ("4", first.index[0], "ols", "estimate") not in cells
    assert row in made["table4"]
    assert "lambda" not in made["table4"]
    assert "Peer effect" not in made["diagnostics"]


def test_specifications_with_other_headlines_get_panels_of_their_own(write):
    results = []
    for formula in ("y ~ x1 + x2", "y ~ peer_mean(x2) + x2", "y ~ peer_sum(y) + peer_count() + x2"):
        built(path := write(formula=formula))
        spec = Study.read(path).specs["main"].model_dump()
        results.append(tables.load_findings(spec, Path("cells"), Path("details")))
    sums, means = robustness_table(results).panels
    assert (sums[0][0].text, len(sums)) == ("Effect of the sum of the peers' outcomes", 5)
    assert means[1][5].key == ("4", "peer_mean(x2)", "e", "estimate")
    assert len(robustness_figure(results).axes) == 2


def test_an_estimate_that_cannot_be_trusted_leads_the_tables_and_the_closing_lines(write):
    noise = np.random.default_rng(0).normal(size=480)
    cells, made = built(write(columns={"noise": noise}, instruments="noise"))
    assert "\\footnotesize\nThe peer effect cannot be trusted" in made["table4"]
    lines = peer_effect_lines({"main": cells}, {"main": read_json(Path("details"))})
    assert lines[0].startswith("WARNING: main: The peer effect cannot be trusted")
    assert "not to be trusted" in lines[-1]


def test_the_closing_lines_give_standard_errors(write):
    cells, _ = built(write())
    lines = peer_effect_lines({"main": cells}, {"main": read_json(Path("details"))})
    shown = lines[-1].removeprefix("(standard error)").split()
    errors = [cells["4", "peer", column, "std_error"] for column in "abcde"]
    assert list(map(float, shown)) == pytest.approx(errors, abs=5e-5)
    assert "e-" not in lines[-1]


@pytest.mark.parametrize(
    ("keys", "empty"),
    [
        ({"formula": "y ~ x1 + x2 + kind"}, []),
        ({}, ["table2b"]),
        ({"method": "naive"}, ["table2b", "rates"]),
    ],
)
def test_the_tables_count_from_the_estimates_and_pass_over_empty_ones(write, keys, empty):
    _, made = built(path := write(**keys))
    assert [name for name, latex in made.items() if "caption" not in latex] == empty
    spec = Study.read(path).specs["main"].model_dump()
    found = tables.load_findings(spec, Path("cells"), Path("details"))
    every = tables.specification_tables(found, read_json(Path("tests")), [])
    shown = [table for table in [*every, robustness_table([found])] if table.panels]
    assert shown[0].name == "table4"
    assert [table.number for table in shown] == [str(k + 1) for k in range(10 - len(empty))]


def test_the_tables_describe_the_regressed_rows_and_the_cells_keep_all_nodes(write):
    columns = {"high": lambda n: (n["x2"] > 0).astype(int)}
    cells, made = built(write(columns=columns, subset="high", formula="y ~ x1 + x2 + kind"))
    nodes = pd.read_csv("nodes.csv")
    rows = nodes[nodes["high"] == 1].groupby("group").filter(lambda group: len(group) > 1)
    assert f"x2 & {rows['x2'].mean():.4f} & {rows['x2'].std():.4f}" in made["table2a"]
    assert f" a & {(rows['kind'] == 'a').sum()} &" in made["table2b"]
    assert f"has {len(rows)} nodes in {rows['group'].nunique()} groups" in made["table2a"]
    assert cells["2a", "x2", "", "mean"] == pytest.approx(nodes["x2"].mean())


@pytest.mark.parametrize("outcome", ["y", "high"])
def test_only_a_probability_is_counted_below_zero(write, outcome):
    columns = {"high": lambda n: (n["y"] > n["y"].median()).astype(int)}
    cells, made = built(write(columns=columns, formula=f"{outcome} ~ x1 + x2"))
    assert ("Below 0" in made["table5"]) == (outcome == "high")
    assert ("5", "negative", "e", "percent") in cells


@pytest.mark.parametrize(
    ("design", "keys", "sentence"),
    [
        ({}, {}, "instrumented from the other measure."),
        ({}, {"links": "go.csv"}, "instrumented from what others report of each employee."),
        ({}, {"formula": "y ~ peer_sum(x2) + x2"}, "not adjusted are least squares."),
        (
            {"treated": 0.3},
            {"formula": "y ~ peer_sum(treated) + x2", "randomized": "treated"},
            "the others have instruments built from the peers' treatments.",
        ),
        ({}, {"links": "go.csv", "form": "both"}, "take each end's reports in turn"),
        ({"cap": 4}, {"cap": 4, "merge": True}, "2 questions are merged into one measure."),
        ({"not_asked": 0.2}, {"respondent": "asked"}, "employees that were not asked are peers"),
    ],
)
def test_the_notes_are_sentences_in_her_words(write, design, keys, sentence):
    _, made = built(write(design=design, labels={"id": "employee", "group": "firm"}, **keys))
    assert sentence in made["table4"]
    assert " & No peers & " in made["table4"]
    assert "An employee's degree" in made["network"]
    assert not re.search(r"OLS|2SLS|H'X|H\^|\bnodes?\b|linear-in", made["table4"] + made["network"])


def test_the_keys_of_other_specifications_stay_out_of_the_note(write):
    results = []
    for keys in ({}, {"title": "Resampled", "vcov": "jackknife"}):
        built(path := write(**keys))
        spec = Study.read(path).specs["main"].model_dump()
        results.append(tables.load_findings(spec, Path("cells"), Path("details")))
    table = robustness_table(results)
    assert table.remarks == ["Resampled: vcov = jackknife."]
    assert "vcov" not in latex_table(table)
    assert "Resampled: Standard errors are from the jackknife" in latex_table(table)


@pytest.mark.parametrize("by_group", [True, False])
def test_the_tables_name_further_effects_and_weights(write, by_group):
    columns = {"w": lambda n: 1 + n["id"] % 3, "sex": lambda n: n["id"] % 2}
    keys = {"weights": "w", "ols_vcov": "classical", "fixed_effects": by_group}
    _, made = built(write(columns=columns, formula="y ~ x1 + x2 | group^sex", **keys))
    assert r"Group $\times$ sex effects & Yes" in made["table4"]
    assert "with separate fixed effects" in made["table4"]
    assert "The regression has sampling weights." in made["table4"]
    assert "classical" not in made["table4"]
    assert "without their weights" in made["table2a"]


@pytest.mark.parametrize("form", [None, "both"])
def test_an_experiment_with_weights_and_effects_is_confirmed(write, form):
    design = {"treated": 0.3, "sampling": 1.0, "levels": 4, "size": 24}
    formula = "y ~ peer_any(treated) + treated + x2 | level + group^kind"
    keys = {"weights": "weight", "randomized": "treated", "strata": "kind", "form": form}
    cells, _ = built(write(design=design, formula=formula, links=["go.csv"], **keys))
    assert ("4", "peer_any(treated)", "b", "estimate") in cells
    assert [row for table, row, _, s in cells if (table, s) == ("ties", "estimate")] == [
        *("both", "own", "other")
    ]
