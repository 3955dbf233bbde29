"""Suites and the sweep, from the config to the tables, and the parts that run alone."""

import json
import zlib

import numpy as np
import pandas as pd
import pytest

from noisylinks import InputError, fit, simulate
from noisylinks.cli import main
from noisylinks.pipeline.steps import validate, validation, validation_part
from noisylinks.simulation.validation.config import Validation, chosen
from noisylinks.simulation.validation.replications import run_trials
from noisylinks.simulation.validation.summaries import summary_of
from project import shipped

SHIPPED = shipped()["validation"]
DESIGN = {"groups": 60, "size": 20, "network": "undirected", "pi1": 0.4, "rates": [[0.01, 0.25]]}
CONTEXT = {"title": "Context", "design": {"contextual": [0.0, 0.3]}, "truth": {"peer:x2": 0.3}}
CONTEXT |= {"declare": {"contextual": "x2"}, "compare": {"flat": {"fixed_effects": False}}}
SUITE = {"title": "Mine", "replications": 3, "design": DESIGN, "cases": {"context": CONTEXT}}
SWEEP = {"tolerance": 0.05, "rates": [0.01, 0.4]}
SWEEP["design"] = {"groups": 1500, "size": 20, "network": "undirected", "pi1": 0.4}
SWEEP["design"] |= {"degree_spread": 0.7}
FEATURES = {
    "absent": {"design": {"not_asked": 0.3}, "declare": {"respondent": "asked"}},
    "unseen": {
        "design": {"strength_recall": 1.0, "strength_effect": 1.0},
        "excludes": ["symmetrized", "gaps"],
    },
    "gaps": {"design": {"no_outcome": 0.5}, "excludes": ["absent", "symmetrized"]},
    "symmetrized": {"design": {"symmetrized": True}},
}


def study_with(**changes):
    few = {"replications": 3, "shards": 1, "draws": 50, "points": SHIPPED["points"][:1]}
    few |= {"cases": {"a": {"title": "A"}}, "surveys": None, "suites": None, "sweep": None}
    return Validation.checked(SHIPPED | few | changes, "The config")


def summary(study, name):
    parts = chosen(study.parts(), name)
    records = [record for part in parts for record in run_trials(part.trials, part.sharding, 0)]
    return summary_of(study, parts, pd.DataFrame(records))


@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_a_suites_figures_are_those_of_a_users_fits():
    rows = summary(study_with(suites={"mine": SUITE}), "mine").set_index(["estimator", "term"])
    seeds = ([1, zlib.crc32(b"context"), q] for q in range(3))
    samples = (simulate(DESIGN | CONTEXT["design"], seed=seed) for seed in seeds)
    options = {"same": "x1", "contextual": "x2", "vcov": "jackknife"}
    fits = [fit("y ~ x1 + x2", drawn.nodes, drawn.links, **options) for drawn in samples]
    for term, truth in {"peer": 0.05, "peer:x2": 0.3}.items():
        misses = np.array([each.params[term] for each in fits]) - truth
        covers = [each.conf_int().loc[term].sub(truth).prod() < 0 for each in fits]
        ours = rows.loc["declared", term][["bias", "spread", "rmse", "covers_jackknife"]].tolist()
        assert ours == pytest.approx(
            [misses.mean(), misses.std(ddof=1), np.sqrt(np.mean(misses**2)), np.mean(covers)]
        )
        naive = np.mean([each.naive.params[term] for each in fits]) - truth
        assert rows["bias"]["naive", term] == pytest.approx(naive)
    assert rows["any_warning"]["declared", "peer"] == np.mean([bool(f.warnings) for f in fits])
    assert rows["bias"]["flat", "peer"] != rows["bias"]["declared", "peer"]


def test_the_sweep_tells_right_from_wrong():
    rows = summary(study_with(sweep=SWEEP | {"features": FEATURES}), "sweep")
    assert dict(zip(rows["combination"], rows["verdict"], strict=True)) == {
        "absent": "right",
        "unseen": "WRONG",
        "absent + unseen": "WRONG",
        "gaps": "warned",
        "symmetrized": "refused",
    }


def test_a_combination_answers_only_for_what_it_adds_to_a_feature_that_is_right():
    features = {"a": {}, "b": {}, "c": {}}
    estimates = {"a": 0.96, "b": 1.0, "c": 1.2, "a + b": 0.92, "a + c": 1.2, "b + c": 0.92}
    records = pd.DataFrame(
        {"design": label, "estimator": name, "term": "peer", "failure": "", "error_cluster": 1e-4}
        | {"estimate": 0.05 * share}
        for label, declared in estimates.items()
        for name, share in (("declared", declared), ("true", 1))
    )
    study = study_with(sweep=SWEEP | {"features": features})
    verdicts = summary_of(study, chosen(study.parts(), "sweep"), records)["verdict"]
    assert verdicts.tolist() == ["right", "right", "WRONG", "right", "WRONG", "WRONG"]


def test_the_sweep_has_every_pair_of_the_shipped_options():
    labels = {trial.label for trial in Validation.model_validate(SHIPPED).sweep.trials()}
    assert {"respondent + cap", "cap + outside", "fill + no_effects + mean_filled"} <= labels
    assert "mean + mean_filled" not in labels


def test_a_name_means_a_group_or_one_case():
    parts = Validation.model_validate(SHIPPED).parts()
    assert [part.case for part in chosen(parts, "clean")] == list(SHIPPED["surveys"]["clean"])
    assert [part.name for part in chosen(parts, "cap_4")] == ["surveys.cap_4"]
    assert [part.group for part in chosen(parts, "clean.directed")] == ["clean"]
    assert [part.case for part in chosen(parts, "sweep.cap")] == ["alone", "cap"]
    with pytest.raises(InputError, match=r"'estimators\.directed', 'clean\.directed'"):
        chosen(parts, "directed")
    with pytest.raises(InputError, match="the nearest is 'sweep'"):
        chosen(parts, "swep")


@pytest.mark.parametrize("arguments", [["--only", "a"], ["validation", "--only", "../a"]])
def test_a_misused_flag_is_refused(arguments, capsys):
    assert main(["replicate", *arguments]) == 2
    assert "error: --only" in capsys.readouterr().err


def test_the_steps_write_a_line_for_each_fit(tmp_path):
    surveys = SHIPPED["surveys"] | {"models": {"sum": {}}, "clean": {"two": {"title": "Clean"}}}
    surveys["cases"] = {"cap_4": SHIPPED["surveys"]["cases"]["cap_4"]}
    sweep = SWEEP | {"features": {"unseen": FEATURES["unseen"] | {"excludes": []}}}
    study = study_with(surveys=surveys, suites={"mine": SUITE}, sweep=sweep)
    files = [tmp_path / part.name / "shard0" for part in study.parts()]
    for part, path in zip(study.parts(), files, strict=True):
        path.parent.mkdir()
        keys = part.sharding if part.trials else study.of_estimators([part.case])
        validate.run(keys.model_dump(), 0, path, [trial.model_dump() for trial in part.trials])
    names = ["validation", "surveys", "warnings", "mine", "sweep"]
    lists = {
        "summary_files": [f"{name}.csv" for name in names if name != "warnings"],
        "table_files": [f"{name}.tex" for name in names],
        "figure_files": ["a.pdf", "a.svg", "b.pdf", "b.svg"],
    }
    paths = {key: [tmp_path / name for name in names] for key, names in lists.items()}
    paths |= {key: tmp_path / key for key in ("made_from", "document", "layout")}
    validation.run(study.model_dump(), "stamp", files, **paths)
    assert list(json.loads(paths["layout"].read_text())) == names
    lines = pd.read_csv(tmp_path / "surveys.csv").set_index(["case", "estimator"])
    assert lines["replications"].tolist() == [3] * 3
    bias = lines["bias"]["cap_4", "undeclared"] / 0.05
    texts = {name: (tmp_path / f"{name}.tex").read_text() for name in names}
    assert f"Cap of 4 names & {100 * bias:.1f} &" in texts["surveys"]
    assert "Clean &" in texts["warnings"]
    assert "The same, flat & peer &" in texts["mine"]
    assert "WRONG" in texts["sweep"]
    alone = tmp_path / "alone.csv", tmp_path / "alone.txt"
    validation_part.run(study.model_dump(), ["mine.context"], files[3:4], *alone)
    assert alone[0].read_bytes() == (tmp_path / "mine.csv").read_bytes()
    assert "peer:x2" in alone[1].read_text()


def test_the_true_networks_are_the_union_of_the_relations():
    households = pd.DataFrame({"village": [1, 1, 1, 2, 3, 3], "hhid": [13, 11, 12, 21, 31, 32]})
    pairs = ([(13, 11), (11, 13), (31, 32), (32, 31)], [(11, 12), (12, 11), (11, 13), (13, 11)])
    relations = [pd.DataFrame(each, columns=["source", "target"]) for each in pairs]
    first, second = validate.union_by_village(households, relations, [1, 3])
    assert (first == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]).all()
    assert (second == [[0, 1], [1, 0]]).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"suites": {"sweep": SUITE}}, "no suite may be named"),
        ({"suites": {"a": SUITE | {"compare": {"naive": {}}}}}, "may be named 'naive'"),
        ({"suites": {"a": SUITE | {"declare": {"caps": 3}}}}, "the nearest is 'cap'"),
        ({"sweep": SWEEP | {"features": {"a": {"excludes": ["b"]}}}}, "no feature 'b'"),
        ({"sweep": SWEEP | {"features": {"a": {"design": {"cap": 0}}}}}, "the design of `a`"),
        ({"sweep": SWEEP | {"features": {"a": {"formula": "y ~ peer_count()"}}}}, "`truth`"),
    ],
)
def test_a_bad_suite_or_sweep_is_refused_before_any_work(changes, message):
    with pytest.raises(InputError, match=message):
        study_with(**changes)


def test_a_truth_that_is_no_coefficient_is_named():
    with pytest.raises(InputError, match="`truth` of 'x3'"):
        summary(study_with(suites={"mine": SUITE | {"truth": {"x3": 1}}}), "mine")


@pytest.mark.parametrize("name", ["peer_means", "spillovers"])
def test_each_shipped_formula_has_the_coefficients_that_are_judged(name):
    suite = SHIPPED["suites"][name]
    # The cases that share a formula with an earlier one add nothing here.
    distinct = {case.get("formula"): (key, case) for key, case in reversed(suite["cases"].items())}
    changes = {"replications": 2, "cases": dict(distinct.values())}
    rows = summary(study_with(suites={name: suite | changes}), name)
    assert not rows["failed"].any()
    declared = rows[rows["estimator"] == "declared"]
    assert (declared["bias"].abs() < 0.6 * declared["truth"]).all()


def test_the_shipped_mistakes_draw_their_warnings_and_their_remedies_do_not():
    suite = SHIPPED["suites"]["warned"]
    names = ("shifted_outcome", "shifted_controlled", "names_control", "count_control")
    changes = {"cases": {name: suite["cases"][name] for name in names}}
    rows = summary(study_with(suites={"warned": suite | changes}), "warned")
    rows = rows[rows["estimator"] == "declared"].set_index("case")
    assert rows["warned_names_as_covariate"].tolist() == [0, 0, 1, 0]
    assert (rows["warned_outcome_zero"] > 0).tolist() == [True, False, False, False]
    assert ((rows["bias"] / rows["truth"]).abs() > 0.2).tolist() == [True, False, True, False]
